import contextlib
import json
import math
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from nltk import Tree

from parsewood.client import Client, ServiceError
from tests.support.batches import PAIRS, TOY, outcomes

OVERLOADED = {"status": 503, "title": "Overloaded", "code": "overloaded", "detail": "Busy."}


@contextlib.contextmanager
def scripted(*answers, **options):
    """A client of a server that gives these (status, headers, body) in turn, and what it saw."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            seen.append(self.rfile.read(int(self.headers["Content-Length"])))
            status, headers, body = answers[len(seen) - 1]
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            with Client(f"127.0.0.1:{server.server_port}", **options) as client:
                yield client, seen
        finally:
            server.shutdown()


def test_trees_load_in_nltk(api):
    answer = api.parse("( a )", grammar="S -> '(' A E ')'\nA -> 'a'\nE -> ε")
    tree = Tree.fromstring(answer["trees"][0]["bracketed"])
    assert tree == Tree("S", ["-LRB-", Tree("A", ["a"]), Tree("E", []), "-RRB-"])


def test_a_sentence_is_text_or_tokens_or_tagged_words(api):
    for sentence in ("she runs", ["she", "runs"], ("she", "runs"), [("he", "NP"), ("is", "VP")]):
        assert api.parse(sentence, grammar=TOY, include={"count"})["tree_count"] == "1"
    assert not api.parse([], grammar=TOY)["accepted"]


def test_paths_are_read_in_any_encoding(api, tmp_path):
    grammar, sentences = tmp_path / "g.cfg", tmp_path / "s.txt"
    grammar.write_bytes(TOY.encode("latin-1"))
    sentences.write_bytes("café runs\r\n\r\nshe runs".encode("utf-16"))
    assert outcomes(list(api.parse_batch(sentences, grammar=grammar))) == ["1", "0", "1"]


def test_a_batch_takes_any_iterable_and_gives_long_lines_whole(api):
    lines = list(api.parse_batch(iter([["a"] * 40, 3, "a"]), grammar=PAIRS))
    assert outcomes(lines)[1:] == ["invalid_request", "1"]
    assert len(json.dumps(lines[0])) > 100_000


def test_grammars_are_stored_listed_and_deleted(api):
    text = "S -> 'kept' 'by' 'the' 'client'"
    grammar_id = api.add_grammar(text)["id"]
    assert api.get_grammar(grammar_id)["grammar"] == text
    assert grammar_id in [grammar["id"] for grammar in api.list_grammars()]
    assert api.complete("kept", grammar_id=grammar_id)["next"][0]["token"] == "by"
    api.delete_grammar(grammar_id)
    for missing in (grammar_id, "a?b#c"):
        with pytest.raises(ServiceError) as raised:
            api.get_grammar(missing)
        assert (raised.value.status, raised.value.code) == (404, "grammar_not_found")


def test_names_are_put_listed_and_deleted(api):
    old, new = (api.add_grammar(f"{start} -> 'named'")["id"] for start in ("Old", "New"))
    api.put_name("client:live", old)
    moved = api.put_name("client:live", new, if_match=old)
    assert api.get_name("client:live") == moved
    assert moved in api.list_names()
    assert str(api.parse("named", grammar_name="client:live").tree) == "(New named)"
    with pytest.raises(ServiceError) as raised:
        api.delete_name("client:live", if_match=old)
    assert (raised.value.status, raised.value.members["grammar_id"]) == (412, new)
    api.delete_name("client:live", if_match=new)
    assert moved not in api.list_names()


def test_the_tools(api):
    assert api.analyze(grammar=api.transform("cnf", grammar=TOY)["grammar"])["is_cnf"]
    assert api.generate(grammar=PAIRS, count=2)["sentences"] == [["a"], ["a", "a"]]
    induced = api.induce("(S (A a) (A b))")["grammar"]
    assert api.parse("b b", grammar=induced)["trees"][0]["log_prob"] == pytest.approx(
        math.log(0.25)
    )
    assert "earley" in [parser["name"] for parser in api.parsers()["parsers"]]


def test_an_error_carries_its_problem(api):
    with pytest.raises(ServiceError, match="line 2") as raised:
        api.parse_batch(["a"], grammar="S -> A\nA -> 'a")
    assert (raised.value.code, raised.value.members["line"]) == ("invalid_grammar", 2)


def test_the_key_is_sent_whatever_netrc_says(start_server, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("default login someone password else")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    url = start_server(workers=1, api_keys="k1").url
    with Client(url, api_key="k1\n") as api:
        assert api.parse("a", grammar=PAIRS)["accepted"]
    with Client(url, api_key="k2") as api, pytest.raises(ServiceError) as raised:
        api.parsers()
    assert raised.value.code == "unauthorized"


def test_a_503_is_tried_again_after_its_retry_after(monkeypatch):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    busy = (503, {"Retry-After": "7"}, OVERLOADED)
    with scripted(busy, busy, (200, {}, {"accepted": True})) as (api, seen):
        assert api.parse("a", grammar=PAIRS) == {"accepted": True}
    assert pauses == [7, 7]
    assert seen == [seen[0]] * 3
    with scripted(busy, busy, retries=1) as (api, seen), pytest.raises(ServiceError) as raised:
        api.parse("a", grammar=PAIRS)
    assert (raised.value.code, len(seen)) == ("overloaded", 2)


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        ((502, {}, b"<html>Bad gateway</html>"), "unexpected_answer"),
        ((404, {}, {"message": "Not here"}), "unexpected_answer"),
        ((301, {"Location": "/elsewhere"}, b""), "unexpected_answer"),
        ((200, {}, b'{"index": 0}\n{"ind'), "unexpected_answer"),
        ((200, {"Transfer-Encoding": "chunked"}, b'd\r\n{"index": 0}\n\r\n'), "unreachable"),
        ((200, {"X-Line-Count": "2"}, b'{"index": 0}\n'), "unreachable"),
        ((200, {"X-Line-Count": "2"}, b'{"index": 0}\n{"ind'), "unreachable"),
        ((200, {"Content-Encoding": "gzip"}, b'{"index": 0}\n'), "unreachable"),
        ((200, {}, {"error": OVERLOADED}), "overloaded"),
    ],
)
def test_a_broken_answer_is_an_error_and_is_not_sent_again(answer, code):
    with scripted(answer) as (api, seen), pytest.raises(ServiceError) as raised:
        list(api.parse_batch(["a", "a"], grammar=PAIRS))
    assert (raised.value.code, len(seen)) == (code, 1)


def test_a_silent_server_times_out():
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        Client(f"127.0.0.1:{silent.getsockname()[1]}", timeout=0.05) as api,
        pytest.raises(ServiceError, match="timed out") as raised,
    ):
        api.parsers()
    assert raised.value.code == "unreachable"
