import io
import json

import pytest
from werkzeug.datastructures import MultiDict

from parsewood.parsers.api import operations
from tests.support.batches import PAIRS, SLOW, SLOWLY, TOY, catalan, lines_of, outcomes
from tests.support.servers import wait_until
from tests.support.service import metric

BATCH = "/v1/parse/batch"


def batch(client, **options):
    with client.post(BATCH, **options) as response:
        assert response.status_code == 200, response.text
        assert response.content_type == "application/x-ndjson"
        return lines_of(response.data)


def test_each_line_is_the_answer_of_a_single_parse(client):
    inputs = [("sentence", "she sees café"), ("tokens", ["she", "runs"]), ("sentence", "runs")]
    lines = batch(client, json={"grammar": TOY, "sentences": [value for _, value in inputs]})
    assert outcomes(lines) == ["1", "1", "0"]
    for line, (field, value) in zip(lines, inputs, strict=True):
        single = client.post("/v1/parse", json={"grammar": TOY, field: value}).json
        assert line.keys() == single.keys() | {"index"}
        assert all(line[name] == single[name] for name in single.keys() - {"cache", "timings_ms"})


def test_no_sentences_give_no_lines(client):
    assert batch(client, json={"grammar": TOY, "sentences": []}) == []


@pytest.mark.parametrize("bad", [7, None, True, {"word": "a"}, ["a", 1], [["a"]]])
def test_a_badly_typed_sentence_spoils_only_its_line(client, bad):
    lines = batch(client, json={"grammar": PAIRS, "sentences": ["a", bad, "a a a"]})
    assert outcomes(lines) == ["1", "invalid_request", "2"]
    assert lines[1]["error"]["status"] == 422


def test_limits_hold_for_each_sentence_and_not_for_their_sum(make_client):
    sentences = ["a a a a"] * 5 + ["a a a a a", ["a"] * 5, "a"]
    lines = batch(make_client(max_tokens=4), json={"grammar": PAIRS, "sentences": sentences})
    assert outcomes(lines) == [catalan(4)] * 5 + ["too_large", "too_large", "1"]


def test_each_sentence_has_its_own_deadline(client):
    lines = batch(
        client, json=SLOWLY | {"sentences": [SLOW, "a a a", SLOW, "a"], "timeout_ms": 200}
    )
    assert outcomes(lines) == ["budget_exceeded", "2", "budget_exceeded", "1"]


def test_each_sentence_has_its_own_memory(start_server):
    server = start_server(workers=1, max_memory_bytes="8MB", timeout_ms=60_000)
    lines = lines_of(server.post(BATCH, json=SLOWLY | {"sentences": [SLOW, "a a a"]}).content)
    assert outcomes(lines) == ["budget_exceeded", "2"]
    assert lines[0]["error"]["limit"] == "max_memory_bytes"


def test_a_bug_spoils_only_its_line_and_logs_no_sentence(client, monkeypatch, capsys):
    parse = operations.parse

    def faulty(grammar, sentence, *rest):
        if sentence == "secret":
            raise KeyError(sentence)
        return parse(grammar, sentence, *rest)

    monkeypatch.setattr(operations, "parse", faulty)
    lines = batch(client, json={"grammar": PAIRS, "sentences": ["secret", "a"]})
    assert outcomes(lines) == ["internal_error", "1"]
    log = capsys.readouterr().err
    assert "KeyError" in log
    assert "secret" not in log


@pytest.mark.parametrize(
    ("fields", "status", "code"),
    [
        ({"grammar": "S -> 'a"}, 422, "invalid_grammar"),
        ({"grammar": None, "grammar_id": "0" * 64}, 404, "grammar_not_found"),
        ({"parser": "cky", "options": {"method": 9}}, 422, "invalid_request"),
        (
            {"grammar": "S(X Y) -> A(X, Y)\nA('a', 'b') -> ε", "parser": "cky"},
            422,
            "unsupported_grammar",
        ),
        ({"max_trees": 10**6}, 413, "too_large"),
        ({"sentences": 3}, 422, "invalid_request"),
        ({"sentences": None}, 422, "invalid_request"),
        ({"sentences": ["a"] * 4}, 413, "too_large"),
        ({"sentences": "a\na\na\na"}, 413, "too_large"),
        ({"sentences": "\r" * 9}, 413, "too_large"),
    ],
)
def test_what_would_spoil_every_line_fails_the_request(make_client, fields, status, code):
    fields = {"grammar": PAIRS, "sentences": "a\r\na\r\na\r\n"} | fields
    response = make_client(max_sentences=3).post(BATCH, json=fields)
    assert (response.status_code, response.json["code"]) == (status, code)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_files_lines_stay_aligned(client, encoding, end):
    grammar_id = client.post("/v1/grammars", json={"grammar": TOY}).json["id"]
    text = end.join(["", "café runs", "", "  ", "she\fruns", "runs"])
    raw = {"query_string": {"grammar_id": grammar_id}, "data": (text + end).encode(encoding)}
    form = {"data": {"grammar": TOY, "sentences": (io.BytesIO(text.encode(encoding)), "s.txt")}}
    for options in (raw, form):
        assert outcomes(batch(client, **options)) == ["0", "1", "0", "0", "1", "0"]


@pytest.mark.parametrize("values", [["a", "a a a"], ['["a", ["a", "a", "a"]]'], ["a\na a a"]])
def test_a_form_may_repeat_the_field_or_hold_json(client, values):
    form = MultiDict([("grammar", PAIRS), *(("sentences", value) for value in values)])
    assert outcomes(batch(client, data=form)) == ["1", "2"]


def test_a_line_comes_at_once_and_work_stops_when_the_client_leaves(start_server):
    server = start_server(workers=1, timeout_ms=3_600_000)
    fields = SLOWLY | {"sentences": ["a a a", *[SLOW] * 100]}
    with server.post(BATCH, json=fields, stream=True) as response:
        pieces = response.iter_content(None)
        assert json.loads(next(pieces))["tree_count"] == "2"
        wait_until(lambda: metric(server, "long_requests") == 1, "the second sentence")
    wait_until(lambda: any(event.get("route") == BATCH for event in server.events()), "the end")
    wait_until(lambda: metric(server, "long_requests") == 0, "the worker to be free")
    assert metric(server, "problems_total") == 0  # The second sentence reached no limit.
    assert [event for event in server.events() if event["level"] == "error"] == []
