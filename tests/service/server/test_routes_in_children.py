"""A route answers alike in the web worker and in a child. Spaces make a body too large to stay."""

import gzip
import json

import pytest

from parsewood.service.http.isolation import MOST_INLINE_BYTES
from tests.support.batches import PAIRS, catalan, lines_of, outcomes
from tests.support.service import GRAMMAR, PARSE, metric, problem, store

pytestmark = pytest.mark.slow
SPACES = " " * MOST_INLINE_BYTES


def post(client, path, fields, padding):
    body = json.dumps(fields) + padding
    with client.post(path, data=body, content_type="application/json") as response:
        answers = lines_of(response.data.rstrip() + b"\n")
    for answer in answers:
        answer.pop("timings_ms", None)
        answer.pop("cache", None)
    return response.status, response.content_type, response.location, answers


@pytest.mark.parametrize(
    ("path", "fields"),
    [
        ("/v1/parse", PARSE),
        ("/v1/parse", PARSE | {"grammar": "S -> 'a"}),
        ("/v1/parse", PARSE | {"max_trees": -1}),
        ("/v1/parse", {"grammar_id": "0" * 64, "sentence": ""}),
        ("/v1/complete", PARSE),
        ("/v1/parse/batch", {"grammar": GRAMMAR, "sentences": ["she runs", 7, "Zoë"]}),
        ("/v1/analyze", {"grammar": GRAMMAR}),
        ("/v1/transform", {"grammar": GRAMMAR, "to": "cnf"}),
        ("/v1/generate", {"grammar": GRAMMAR}),
        ("/v1/induce", {"treebank": "(S (N she) (V runs))"}),
        ("/v1/grammars", {"grammar": GRAMMAR}),
    ],
)
def test_the_answer_is_the_same(shared_client, path, fields):
    post(shared_client, path, fields, "")
    assert post(shared_client, path, fields, SPACES) == post(shared_client, path, fields, "")


def test_a_child_has_the_hint_the_name_and_the_counts(client):
    unended = client.post(
        "/v1/grammars", data="S -> 'a" + SPACES, content_type="application/x-www-form-urlencoded"
    )
    assert problem(unended, 422, "invalid_grammar")["detail"].count("--data-binary") == 1

    grammar_id = store(client, GRAMMAR + SPACES)
    assert metric(client, "grammar_lookups_total", cache="miss") == 1
    client.put("/v1/names/toy", json={"grammar_id": grammar_id})
    named = {"grammar_name": "toy", "sentence": "she runs" + SPACES}
    assert client.post("/v1/parse", json=named).json["grammar_id"] == grammar_id

    packed = client.get(f"/v1/grammars/{grammar_id}", headers={"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(packed.data))["grammar"] == GRAMMAR + SPACES


def test_a_grammar_that_the_first_try_compiled_is_still_a_miss(shared_client):
    fields = {"grammar": PAIRS + " | 'new'", "tokens": ["a"] * 40, "parser": "chart", "include": []}
    assert shared_client.post("/v1/parse", json=fields).json["cache"] == "miss"


def test_a_batch_outlives_its_grammar(client):
    grammar_id = store(client, PAIRS)
    fields = {"grammar_id": grammar_id, "sentences": ["a " * 20] * 20, "parser": "chart"}
    with client.post("/v1/parse/batch", json=fields | {"include": ["count"]}) as response:
        assert client.delete(f"/v1/grammars/{grammar_id}").status_code == 204
        assert outcomes(lines_of(response.data)) == [catalan(20)] * 20
        assert response.headers["X-Line-Count"] == "20"
