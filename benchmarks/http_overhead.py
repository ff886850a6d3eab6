"""A small parse by `grammar_id` beside a bare Flask route: requests a second on one worker."""

import argparse
import contextlib
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.loopback import Connection, post_bytes
from tests.support.servers import RedisServer, Server

GRAMMAR = """\
S -> NP VP
VP -> V NP | VP PP
NP -> Det N | NP PP | 'she'
PP -> P NP
V -> 'saw'
Det -> 'the'
N -> 'cat' | 'glasses'
P -> 'with'
"""
SENTENCE = "she saw the cat with the glasses"
ROUNDS = 10


class Rates(NamedTuple):
    parsewood: float
    bare_flask: float


class BareServer(Server):
    command = (sys.executable, str(Path(__file__).with_name("bare_flask.py")))


def small_parse(server):
    """A request for the count, both trees and the forest of a seven-word sentence."""
    grammar_id = server.post("/v1/grammars", data=GRAMMAR).json()["id"]
    fields = {"grammar_id": grammar_id, "sentence": SENTENCE}
    assert server.post("/v1/parse", json=fields).json()["tree_count"] == "2"
    return post_bytes("/v1/parse", fields)


def measure_rates(seconds=5.0, redis=False):
    """Medians of short rounds in turn, so that a change in the machine's load hits both alike."""
    with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as running:
        store = {"redis_url": running.enter_context(RedisServer(directory)).url} if redis else {}
        ours = running.enter_context(Server(directory, workers=1, **store))
        bare = running.enter_context(BareServer(directory, workers=1))
        request = small_parse(ours)
        rounds = [
            [_rate(server, request, seconds / ROUNDS / 2) for server in (ours, bare)]
            for _ in range(ROUNDS)
        ]
    return Rates(*map(median, zip(*rounds, strict=True)))


def _rate(server, request, seconds):
    with Connection(server.port) as connection:
        answered, started = 0, time.perf_counter()
        while (elapsed := time.perf_counter() - started) < seconds:
            status, body = connection.exchange(request)
            assert status == 200, body
            answered += 1
    return answered / elapsed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each store")
    parser.add_argument("--data", help="not needed here")
    seconds = parser.parse_args().seconds
    print("| store | parsewood, requests/s | bare Flask, requests/s | ratio |")
    print("| --- | ---: | ---: | ---: |")
    for store in ("SQLite", "Redis"):
        if store == "Redis" and shutil.which("redis-server") is None:
            print("| Redis | redis-server is not installed | | |")
            continue
        ours, bare = measure_rates(seconds, redis=store == "Redis")
        print(f"| {store} | {ours:,.0f} | {bare:,.0f} | {ours / bare:.2f} |")


if __name__ == "__main__":
    main()
