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
ROUNDS = 30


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
    with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as running:
        store = {"redis_url": running.enter_context(RedisServer(directory)).url} if redis else {}
        ours = running.enter_context(Server(directory, workers=1, **store))
        bare = running.enter_context(BareServer(directory, workers=1))
        return Rates(*_medians(dict.fromkeys((ours, bare), small_parse(ours)), seconds))


def compare_with(checkout, seconds):
    """Our rate and that of another checkout with compiled kernels, on SQLite."""
    with tempfile.TemporaryDirectory() as directory:
        ours, theirs = (Server(Path(directory, name), workers=1) for name in ("ours", "theirs"))
        theirs.command = ("env", f"PYTHONPATH={checkout.resolve()}", *theirs.command)
        with ours, theirs:
            return _medians({server: small_parse(server) for server in (ours, theirs)}, seconds)


def _medians(requests, seconds):
    """Of short rounds in turn, so that a change in the machine's load hits all servers alike."""
    each = seconds / ROUNDS / len(requests)
    rounds = [[_rate(*pair, each) for pair in requests.items()] for _ in range(ROUNDS)]
    return list(map(median, zip(*rounds, strict=True)))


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
    parser.add_argument("--beside", type=Path, help="another checkout to compare with instead")
    given = parser.parse_args()
    seconds = given.seconds
    if given.beside is not None:
        ours, theirs = compare_with(given.beside, seconds)
        print(f"{ours:,.0f} requests/s here, and {theirs:,.0f} there: {ours / theirs:.2f} times.")
        return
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
