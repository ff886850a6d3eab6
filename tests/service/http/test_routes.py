"""Each route, through Flask's test client."""

import math
import re

import pytest

from parsewood.parsers.api import operations
from parsewood.parsers.api.registry import PARSERS
from tests.support.service import (
    GRAMMAR,
    PARSE,
    TREE,
    numbered,
    parse_stored,
    problem,
    store,
    trees,
)


def test_parse_answers_in_full(client):
    answer = client.post("/v1/parse", json=PARSE).json
    assert (answer["accepted"], answer["tree_count"], answer["cache"]) == (True, "1", "miss")
    assert answer["trees"] == [{"bracketed": TREE}]
    assert answer["forest"]["nodes"][answer["forest"]["root"]]["spans"] == [[0, 2]]
    assert answer["timings_ms"].keys() == {"grammar", "parse", "output"}
    assert client.post("/v1/parse", json=PARSE).json["cache"] == "memory"


def test_a_rejected_sentence_is_an_answer(client):
    answer = client.post("/v1/parse", json=PARSE | {"sentence": "she fast"}).json
    assert (answer["accepted"], answer["trees"], answer["forest"]) == (False, [], None)
    assert (answer["failure"]["position"], answer["failure"]["expected"]) == (1, ["runs"])


def test_tagged_tokens_and_drawings(client):
    tokens = [{"word": "<Kim>", "tag": "NP"}, "runs"]
    fields = {"grammar": GRAMMAR, "tokens": tokens, "tree_formats": ["svg", "latex"]}
    (tree,) = client.post("/v1/parse", json=fields).json["trees"]
    assert tree["bracketed"] == "(S (NP <Kim>) (VP runs))"
    assert "&lt;Kim&gt;" in tree["svg"]
    assert "forest" in tree["latex"]


def test_min_posterior_cuts_the_forest(client):
    grammar = "S -> A [0.9] | B [0.1]\nA -> 'x' [1]\nB -> 'x' [1]"
    fields = {"grammar": grammar, "sentence": "x", "min_posterior": 0.5}
    nodes = client.post("/v1/parse", json=fields).json["forest"]["nodes"]
    assert {node["symbol"] for node in nodes if "symbol" in node} == {"S", "A"}


def test_a_grammar_is_stored_read_and_deleted(client):
    first = client.post("/v1/grammars", json={"grammar": GRAMMAR + "VP -> Adv"})
    facts = {"formalism": "cfg", "format": "cfg", "start": "S", "rules": 6}
    assert first.status_code == 201
    assert facts.items() <= first.json.items()
    assert [warning["code"] for warning in first.json["warnings"]] == ["undefined_nonterminal"]
    again = client.post("/v1/grammars", data=GRAMMAR + "VP -> Adv")
    assert (again.status_code, again.json) == (200, first.json)
    source = {"grammar": GRAMMAR + "VP -> Adv", "lexicon": None}
    assert client.get(first.location).json == first.json | source
    assert trees(parse_stored(client, first.json["id"])) == [TREE]
    assert client.delete(first.location).status_code == 204
    for gone in (client.get(first.location), client.delete(first.location)):
        problem(gone, 404, "grammar_not_found")


def test_only_a_valid_grammar_sent_to_the_store_is_kept(client):
    inline_id = client.post("/v1/parse", json=PARSE).json["grammar_id"]
    problem(parse_stored(client, inline_id), 404, "grammar_not_found")
    found = problem(client.post("/v1/grammars", data="S -> 'a'\n-> 'b'"), 422, "invalid_grammar")
    assert (found["line"], found["column"]) == (2, 1)
    assert client.get("/v1/grammars").json == {"grammars": [], "total": 0, "next": None}


def test_start_overrides_that_of_a_stored_grammar(client):
    grammar_id = store(client)
    assert parse_stored(client, grammar_id, start="S").json["cache"] == "memory"
    assert trees(parse_stored(client, grammar_id, "runs", start="VP")) == ["(VP runs)"]
    assert trees(parse_stored(client, grammar_id)) == [TREE]
    problem(parse_stored(client, grammar_id, start="T"), 422, "invalid_grammar")
    client.delete(f"/v1/grammars/{grammar_id}")
    problem(parse_stored(client, grammar_id, "runs", start="VP"), 404, "grammar_not_found")


def test_parsers_and_limits_are_listed(make_client):
    listing = make_client(max_trees=7).get("/v1/parsers").json
    parsers = {parser["name"]: parser for parser in listing["parsers"]}
    assert list(parsers) == list(PARSERS)
    assert parsers["cky"]["options"]["method"]["choices"] == [1, 2, 3, 4]
    assert parsers["lcfrs-cyk"]["formalism"] == "lcfrs"
    limits = {"max_body_bytes": 32 << 20, "max_rules": 10**6, "max_tokens": 200_000, "max_trees": 7}
    limits |= {"timeout_ms": 10_000, "max_memory_bytes": 1 << 30}
    assert limits.items() <= listing["limits"].items()


def test_a_transformed_grammar_loads_again(client):
    text = client.post("/v1/transform?to=cnf", data=GRAMMAR).json["grammar"]
    assert client.post("/v1/analyze", data=GRAMMAR).json["is_cnf"] is False
    assert client.post("/v1/analyze", data=text).json["is_cnf"] is True
    assert client.post("/v1/parse?sentence=she+runs+fast", data=text).json["accepted"]


def test_complete(client):
    fields = {"grammar_id": store(client), "sentence": "SHE runs", "ignore_case": True}
    answer = client.post("/v1/complete", json=fields).json
    assert (answer["viable"], answer["complete"]) == (True, True)
    assert [one["token"] for one in answer["next"]] == ["fast"]


def test_generate(client):
    def sentences(**fields):
        return client.post("/v1/generate", json={"grammar": "S -> 'a' S | 'b'", **fields}).json

    assert sentences(count=2)["sentences"] == [["b"], ["a", "b"]]
    assert sentences(max_length=1)["sentences"] == [["b"]]
    first, again, other = (sentences(order="random", seed=n)["sentences"] for n in (1, 1, 2))
    assert first == again != other


def test_an_induced_grammar_parses_with_its_frequencies(client):
    treebank = "(S (N she) (V runs))\n(S (N she) (V sings))\n"
    grammar = client.post("/v1/induce?vertical=2", data=treebank).json["grammar"]
    (tree,) = client.post("/v1/parse?sentence=she+runs", data=grammar).json["trees"]
    assert "(S (N she) (V runs))" in tree["bracketed"]
    assert tree["log_prob"] == pytest.approx(math.log(0.5))
    assert (
        problem(client.post("/v1/induce", data=treebank + "(S"), 422, "invalid_grammar")["line"]
        == 3
    )


@pytest.mark.parametrize(
    ("limit", "path", "fields"),
    [
        ("max_body_bytes", "/v1/parse", PARSE),
        ("max_rules", "/v1/grammars", {"grammar": GRAMMAR}),
        ("max_tokens", "/v1/parse", PARSE | {"sentence": "she runs fast"}),
        ("max_tokens", "/v1/parse", {"grammar": "never read", "tokens": ["a"] * 3}),
        ("max_tokens", "/v1/complete", PARSE | {"sentence": "she runs fast"}),
        ("max_tokens", "/v1/generate", {"grammar": GRAMMAR, "max_length": 3}),
        ("max_trees", "/v1/parse", PARSE | {"grammar": "never read", "max_trees": 3}),
        ("max_generated", "/v1/generate", {"grammar": GRAMMAR, "count": 3}),
    ],
)
def test_a_limit_is_named(make_client, limit, path, fields):
    found = problem(make_client(**{limit: 2}).post(path, json=fields), 413, "too_large")
    assert (found["limit"], found["value"]) == (limit, 2)


def test_defaults_keep_within_lowered_limits(make_client):
    client = make_client(max_trees=2, max_tokens=3, max_generated=2)
    fields = {"grammar": "S -> S | 'a'"}
    assert len(trees(client.post("/v1/parse", json=fields | {"sentence": "a"}))) == 2
    assert client.post("/v1/generate", json=fields).json["sentences"] == [["a"]]


MANY_RULES = "S -> A0\n" + "".join(f"A{n} -> {numbered(n)[1]!r} A{n + 1} |\n" for n in range(9000))


@pytest.mark.parametrize(
    ("path", "fields"),
    [
        ("/v1/parse", {"grammar": MANY_RULES, "sentence": ""}),
        ("/v1/grammars", {"grammar": MANY_RULES}),
        ("/v1/analyze", {"grammar": MANY_RULES}),
        ("/v1/transform", {"grammar": MANY_RULES, "to": "cnf"}),
        ("/v1/complete", {"grammar": "S -> S S | 'a'", "tokens": ["a"] * 5000}),
        ("/v1/generate", {"grammar": "S -> S S | 'a' | 'b'", "count": 10_000}),
        ("/v1/induce", {"treebank": "(S (N she) (V runs))\n" * 50_000}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_route_keeps_to_the_deadline(client, path, fields):
    found = problem(client.post(path, json=fields | {"timeout_ms": 2}), 422, "budget_exceeded")
    assert (found["limit"], found["value"]) == ("timeout_ms", 2)
    assert client.get("/v1/grammars").json["total"] == 0


def test_wrong_routes_and_methods_are_problems(client):
    problem(client.get("/v1/nothing"), 404, "not_found")
    problem(client.get("/docs/nothing.js"), 404, "not_found")
    response = client.get("/v1/parse")
    problem(response, 405, "method_not_allowed")
    assert "POST" in response.headers["Allow"]


def test_a_bug_is_logged_without_its_message(client, monkeypatch, capsys):
    def fail(_grammar, sentence, *_):
        raise KeyError(sentence)

    monkeypatch.setattr(operations, "parse", fail)
    response = client.post("/v1/parse", json=PARSE)
    assert response.headers["X-Request-ID"] in problem(response, 500, "internal_error")["detail"]
    log = capsys.readouterr().err
    assert "KeyError" in log
    assert "she runs" not in log + response.text


def test_every_kind_of_answer_is_one_whole_line(client):
    fields = {"grammar": "S -> 'a'", "sentence": "a"}
    answers = [client.post("/v1/parse", json=fields), client.get("/healthz"), client.get("/none")]
    for answer in answers:
        assert answer.data.partition(b"\n")[1:] == (b"\n", b"")


def test_the_viewer_loads_only_local_assets(client):
    with client.get("/docs") as page:
        assets = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert len(assets) >= 3
    for asset in assets:
        assert asset.startswith("/docs/")
        with client.get(asset) as response:
            assert response.status_code == 200
