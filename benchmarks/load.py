"""Short, medium and over-budget requests together: each kind's latency, and the server's memory.

With --data, also the throughput of long Penn sentences as the number of clients grows.
"""

import argparse
import contextlib
import json
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks.http_overhead import small_parse
from benchmarks.jobs import penn_sentences
from benchmarks.loopback import Connection, post_bytes
from tests.support.servers import Server

TIMEOUT_MS = 2000
SECONDS_BETWEEN_SAMPLES = 0.25
PENN_CLIENTS = (2, 4, 8, 32)
PENN_ROUNDS = 4

_AMBIGUOUS = "S -> S S | 'a'"
_TOWER = "S -> A40\nA0 ->\n" + "".join(f"A{n + 1} -> A{n} A{n}\n" for n in range(40))
MEDIUM = {"grammar": _AMBIGUOUS, "tokens": ["a"] * 36, "parser": "chart", "include": ["count"]}
OVER_BUDGET = [
    {"grammar": _AMBIGUOUS, "tokens": ["a"] * 3000, "parser": "cky", "include": ["count"]},
    {"grammar": _AMBIGUOUS, "tokens": ["a"] * 20_000, "parser": "earley"},
    {"grammar": _AMBIGUOUS, "tokens": ["a"] * 1000, "parser": "chart"},
    {"grammar": _TOWER, "tokens": [], "include": ["trees"]},
]


class Exchange(NamedTuple):
    ms: float
    ending: str


def send_until(port, requests, end):
    exchanges = []
    with Connection(port) as connection:
        while (started := time.perf_counter()) < end:
            status, body = connection.exchange(requests[len(exchanges) % len(requests)])
            ms = 1000 * (time.perf_counter() - started)
            limit = json.loads(body).get("limit", "") if status == 422 else ""
            exchanges.append(Exchange(ms, f"{status} {limit}".strip()))
    return exchanges


def resident_megabytes(server):
    """Of all the server's processes. Pages that they share count for each."""
    total = 0
    for process in psutil.Process(server.process.pid).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total >> 20


def run_mix(server, seconds, mix):
    """`mix` gives each kind its requests and its number of clients, who start at different ones."""
    end, memory = time.perf_counter() + seconds, []
    with ThreadPoolExecutor(sum(clients for _, clients in mix.values())) as threads:
        running = [
            (kind, threads.submit(send_until, server.port, requests[n:] + requests[:n], end))
            for kind, (requests, clients) in mix.items()
            for n in (client * len(requests) // clients for client in range(clients))
        ]
        while time.perf_counter() < end:
            memory.append(resident_megabytes(server))
            time.sleep(max(0, min(SECONDS_BETWEEN_SAMPLES, end - time.perf_counter())))
    exchanges = {kind: [] for kind in mix}
    for kind, client in running:
        exchanges[kind] += client.result()
    return exchanges, memory


def print_head(*labels):
    figures = "requests/s | median ms | 99th percentile ms | slowest ms"
    print(f"\n| {' | '.join(labels)} | {figures} | answers |")
    print("| --- " * len(labels) + "| ---: " * 4 + "| --- |")


def print_row(labels, exchanges, seconds):
    times = sorted(each.ms for each in exchanges)
    endings = Counter(each.ending for each in exchanges).most_common()
    figures = (len(times) / seconds, median(times), times[len(times) * 99 // 100], times[-1])
    cells = (f"{figure:,.1f}" if figure < 100 else f"{figure:,.0f}" for figure in figures)
    answers = ", ".join(f"{count:,} × {ending}" for ending, count in endings)
    print(f"| {' | '.join([*labels, *cells, answers])} |", flush=True)


def measure_mix(server, given):
    over_budget = [fields | {"timeout_ms": TIMEOUT_MS} for fields in OVER_BUDGET]
    short = {"short": ([small_parse(server)], given.short_clients)}
    medium = {"medium": ([post_bytes("/v1/parse", MEDIUM)], given.medium_clients)}
    heavy = {
        "over budget": ([post_bytes("/v1/parse", f) for f in over_budget], given.heavy_clients)
    }
    print_head("mix", "kind")
    for label, share, mix in [
        ("alone", 1 / 12, short),
        ("alone", 1 / 12, medium),
        ("beside one over budget", 1 / 6, medium | {"over budget": (heavy["over budget"][0], 1)}),
        ("all together", 2 / 3, short | medium | heavy),
    ]:
        exchanges, memory = run_mix(server, share * given.seconds, mix)
        for kind in mix:
            print_row((label, kind), exchanges[kind], share * given.seconds)
    first, second = memory[: len(memory) // 2], memory[len(memory) // 2 :]
    print(
        f"\nAll processes together held {min(first):,} to {max(first):,} MB in the first half of "
        f"that mix, and {min(second):,} to {max(second):,} MB in the second."
    )
    print(f"Workers that had to be restarted: {len(server.worker_pids()) - given.workers}")


def measure_penn(server, data, seconds):
    grammar = (data / "penn" / "penn.pcfg").read_bytes()
    fields = {"grammar_id": server.post("/v1/grammars", data=grammar).json()["id"], "max_trees": 1}
    requests = [
        post_bytes("/v1/parse", fields | {"tokens": tokens, "include": ["trees"]})
        for tokens in penn_sentences(data)
        if 40 <= len(tokens) <= 80
    ]
    run_mix(server, seconds / 3, {"warming up": (requests, max(PENN_CLIENTS))})
    exchanges, elapsed = defaultdict(list), Counter()
    # In rounds, so that a change in the machine's speed hits every number of clients alike.
    for clients in PENN_CLIENTS * PENN_ROUNDS:
        started = time.perf_counter()
        mix = {"penn": (requests, clients)}
        exchanges[clients] += run_mix(server, seconds / PENN_ROUNDS, mix)[0]["penn"]
        elapsed[clients] += time.perf_counter() - started
    print_head("clients with Penn sentences of 40 to 80 words")
    for clients in PENN_CLIENTS:
        print_row((str(clients),), exchanges[clients], elapsed[clients])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="for the mixes in all")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--short-clients", type=int, default=4)
    parser.add_argument("--medium-clients", type=int, default=1)
    parser.add_argument("--heavy-clients", type=int, default=2)
    parser.add_argument("--data", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory, Server(directory, given.workers) as server:
        measure_mix(server, given)
        if given.data is not None:
            measure_penn(server, given.data, given.seconds / 8)


if __name__ == "__main__":
    main()
