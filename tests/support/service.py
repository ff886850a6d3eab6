"""Grammars and checks that the service's tests share."""

from prometheus_client.parser import text_string_to_metric_families

GRAMMAR = "S -> NP VP\nNP -> 'she' | 'Zoë'\nVP -> 'runs' | VP 'fast'\n"
PARSE = {"grammar": GRAMMAR, "sentence": "she runs"}
TREE = "(S (NP she) (VP runs))"
# Work that outlasts any deadline in little memory.
ENDLESS = {"grammar": "S -> S S | 'a'", "tokens": ["a"] * 3000, "parser": "cky"}


def numbered(number):
    """A grammar that no other number gives, a sentence of it, and its tree."""
    return f"S -> 'word{number}'", f"word{number}", f"(S word{number})"


def document(response):
    """The JSON of a response from Flask's test client or from `requests`."""
    return response.json() if callable(response.json) else response.json


def trees(response):
    assert response.status_code == 200, response.text
    return [tree["bracketed"] for tree in document(response)["trees"]]


def problem(response, status, code):
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    assert ("Retry-After" in response.headers) == (status == 503)
    found = document(response)
    assert (found["status"], found["code"]) == (status, code)
    assert found["title"]
    assert found["detail"]
    return found


def store(client, grammar=GRAMMAR):
    response = client.post("/v1/grammars", json={"grammar": grammar})
    assert response.status_code == 201, response.text
    return document(response)["id"]


def parse_stored(client, grammar_id, sentence="she runs", **fields):
    return client.post("/v1/parse", json={"grammar_id": grammar_id, "sentence": sentence, **fields})


def metric(client, name, **labels):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return sum(
        sample.value
        for family in families
        for sample in family.samples
        if sample.name == f"parsewood_{name}" and labels.items() <= sample.labels.items()
    )
