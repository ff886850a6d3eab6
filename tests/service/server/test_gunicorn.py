"""End to end: `requests` and bare sockets against `parsewood serve`."""

import contextlib
import json
import os
import signal
import socket
import threading
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import psutil
import pytest
import requests

from benchmarks.loopback import Connection, post_bytes
from parsewood.parsers.api.load import is_compiled
from tests.support.servers import connect, is_alive, wait_until
from tests.support.service import (
    ENDLESS,
    GRAMMAR,
    PARSE,
    TREE,
    metric,
    numbered,
    parse_stored,
    problem,
    store,
    trees,
)

HEAD = b"POST /v1/parse HTTP/1.1\r\nHost: test\r\n"


def read_to_end(connection):
    with connection, connection.makefile("rb") as stream:
        return stream.read()


def test_json_forms_files_and_chunks(server):
    upload = {"files": {"grammar": GRAMMAR.encode("latin-1")}, "data": {"sentence": "she runs"}}
    chunks = (bytes([byte]) for byte in json.dumps(PARSE).encode())
    for way in ({"json": PARSE}, {"data": PARSE}, upload, {"data": chunks}):
        assert trees(server.post("/v1/parse", **way)) == [TREE]
    assert server.get("/healthz").json()["compiled"] == is_compiled()


def test_a_body_over_the_limit_gets_its_413(server):
    megabyte = b"x" * (1 << 20)
    problem(server.post("/v1/parse", data=iter([megabyte] * 33)), 413, "too_large")
    # Unlike `requests`, urllib reads no answer unless it could send the whole body.
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="413") as caught:
        opener.open(server.url + "/v1/parse", megabyte * 40)
    caught.value.close()


@pytest.mark.parametrize(
    "sent",
    [
        b"NOT HTTP\r\n\r\n",
        HEAD + b"Content-Length: many\r\n\r\n",
        HEAD + b"Transfer-Encoding: chunked\r\n\r\nzz\r\n",
        HEAD + b"Transfer-Encoding: chunked\r\n\r\n5\r\nab",
        b"POST /v1/grammars HTTP/1.1\r\nHost: test\r\nContent-Length: 99\r\n\r\nS -> 'cut'",
        b"GET /%b HTTP/1.1\r\n\r\n" % (b"x" * 9000),
    ],
    ids=range(6),
)
def test_broken_http_gets_a_problem_document(server, sent):
    connection = connect(server, sent)
    connection.shutdown(socket.SHUT_WR)
    head, _, body = read_to_end(connection).partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 400")
    assert json.loads(body)["code"] == "malformed_request"


def test_busy_connections_keep_their_own_answers_and_are_all_counted(start_server):
    server = start_server()

    def converse(number):
        grammar, sentence, tree = numbered(number)
        with requests.Session() as session:
            session.trust_env = False
            for _ in range(25):
                fields = {"grammar": grammar, "sentence": sentence}
                assert trees(session.post(server.url + "/v1/parse", json=fields)) == [tree]

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(converse, range(8)))
    assert metric(server, "requests_total", route="/v1/parse", status="200") == 200
    assert metric(server, "grammar_lookups_total") == 200
    os.kill(server.worker_pids()[0], signal.SIGKILL)
    wait_until(lambda: len(server.worker_pids()) == 3, "a new worker")
    assert metric(server, "request_duration_seconds_count", route="/v1/parse") == 200
    assert len(server.events()) == len(server.log().splitlines())


def test_idle_and_slow_connections_hold_nobody_up_and_are_dropped(start_server):
    server = start_server(workers=1, max_concurrent_requests=1, client_timeout_s=1)
    beginnings = [b"", HEAD, HEAD + b"Content-Length: 99\r\n\r\n{"]
    connections = [connect(server, sent) for sent in beginnings * 30]
    assert trees(server.post("/v1/parse", json=PARSE)) == [TREE]
    endings = {read_to_end(connection)[:12] for connection in connections}
    assert endings == {b"", b"HTTP/1.1 400"}


def test_a_trickle_of_headers_is_dropped_but_a_kept_connection_gets_new_time(start_server):
    server = start_server(workers=1, client_timeout_s=1)
    with Connection(server.port) as kept, connect(server, HEAD) as trickle:
        assert kept.exchange(post_bytes("/v1/parse", PARSE))[0] == 200

        def is_dropped():
            try:
                trickle.sendall(b"x")
            except ConnectionError:
                return True

        wait_until(is_dropped, "the trickle to be dropped", 30)
        assert kept.exchange(post_bytes("/v1/parse", PARSE))[0] == 200


def test_clients_that_do_not_close_after_their_answer_hold_nobody_up(server):
    """Gunicorn alone waits 2 s for each in turn, so the last answers would time out."""
    request = b"GET /healthz HTTP/1.0\r\n\r\n"
    with contextlib.ExitStack() as unclosed:
        give_up_at = time.monotonic() + 60
        for _ in range(100):
            assert unclosed.enter_context(connect(server, request)).recv(12) == b"HTTP/1.0 200"
            assert time.monotonic() < give_up_at


def test_silent_connections_make_room_when_there_are_too_many(start_server):
    server = start_server(workers=1, client_timeout_s=3600)
    with contextlib.ExitStack() as opened:
        silent = [opened.enter_context(connect(server)) for _ in range(550)]
        assert silent[0].recv(1) == b""
        silent[-1].sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
        assert silent[-1].recv(12) == b"HTTP/1.0 200"


def test_sigterm_finishes_the_requests_in_hand(start_server):
    server = start_server(workers=1, timeout_ms=1000)
    with ThreadPoolExecutor() as pool, connect(server):
        in_hand = pool.submit(server.post, "/v1/parse", json=ENDLESS)
        wait_until(lambda: metric(server, "long_requests") or in_hand.done(), "the request")
        family = psutil.Process(server.process.pid).children(recursive=True)
        os.killpg(server.process.pid, signal.SIGTERM)  # As systemd does.
        problem(in_hand.result(), 422, "budget_exceeded")
        assert server.process.wait(20) == 0
    assert not list(server.directory.glob("parsewood-metrics-*"))
    wait_until(lambda: not any(map(is_alive, family)), "the supervisor and its children to end")


class Traffic:
    """Clients that store and parse without pause, and check every answer that they get."""

    def __init__(self, server):
        self.server = server
        self.acknowledged = {}
        self.refusals = 0
        self.numbers = count()
        self.stopped = threading.Event()

    def run(self):
        while not self.stopped.is_set():
            # A killed worker takes the requests in its hands with it.
            with contextlib.suppress(requests.RequestException):
                self.visit(next(self.numbers))

    def visit(self, number):
        grammar, sentence, tree = numbered(number)
        inline = self.server.post("/v1/parse", json={"grammar": grammar, "sentence": sentence})
        assert trees(inline) == [tree]
        response = self.server.post("/v1/grammars", json={"grammar": grammar})
        if response.status_code == 201:
            self.acknowledged[number] = response.json()["id"]
            response = parse_stored(self.server, self.acknowledged[number], sentence)
        if response.status_code == 200:
            assert trees(response) == [tree]
        else:
            problem(response, 503, "store_unavailable")
            self.refusals += 1

    def await_more(self, measure):
        target = measure() + 8
        wait_until(lambda: measure() >= target or self.stopped.is_set(), "more traffic")

    def await_successes(self):
        self.await_more(lambda: len(self.acknowledged))

    def await_refusals(self):
        self.await_more(lambda: self.refusals)


@contextlib.contextmanager
def traffic_on(server):
    """Afterwards, every grammar that got a 201 must still be there."""
    traffic = Traffic(server)
    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(traffic.run) for _ in range(4)]
        for client in clients:
            client.add_done_callback(lambda _: traffic.stopped.set())
        try:
            traffic.await_successes()
            yield traffic
            traffic.await_successes()
        finally:
            traffic.stopped.set()
    for client in clients:
        client.result()
    for number, grammar_id in traffic.acknowledged.items():
        _, sentence, tree = numbered(number)
        assert trees(parse_stored(server, grammar_id, sentence)) == [tree]


def kill_each_worker(server, traffic):
    for started, worker in enumerate(server.worker_pids(), server.workers + 1):
        os.kill(worker, signal.SIGKILL)
        wait_until(lambda started=started: len(server.worker_pids()) == started, "a new worker")
        traffic.await_successes()


def test_redis_and_workers_are_killed_in_mid_traffic(start_server, redis_server):
    server = start_server(redis_url=redis_server.hasty_url)
    with traffic_on(server) as traffic:
        for fault, cure in (("pause", "resume"), ("kill", "start")):
            getattr(redis_server, fault)()
            traffic.await_refusals()
            getattr(redis_server, cure)()
            traffic.await_successes()
        kill_each_worker(server, traffic)


def test_workers_on_sqlite_are_killed_in_mid_traffic(start_server):
    server = start_server()
    with traffic_on(server) as traffic:
        kill_each_worker(server, traffic)
    grammar_id = store(server)
    server.kill()
    assert trees(parse_stored(server.start(), grammar_id)) == [TREE]
