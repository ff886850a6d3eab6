"""Short parses beside requests that exhaust their budget: latency, overshoot and worker memory.

Linux only, since memory is read from /proc.
"""

import argparse
import itertools
import json
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles

from benchmarks.http_overhead import small_parse
from benchmarks.loopback import Connection, post_bytes
from benchmarks.measure import megabytes
from tests.support.servers import Server

TIMEOUT_MS = 2000
PERIODS = 6
SECONDS_BETWEEN_SAMPLES = 0.05

_AMBIGUOUS = "S -> S S | 'a'"
_TOWER = "S -> A40\nA0 ->\n" + "".join(f"A{n + 1} -> A{n} A{n}\n" for n in range(40))
HEAVY = [
    {"grammar": _AMBIGUOUS, "tokens": ["a"] * 3000, "parser": "cky", "include": ["count"]},
    {"grammar": _AMBIGUOUS, "tokens": ["a"] * 20_000, "parser": "earley"},
    {"grammar": _AMBIGUOUS, "tokens": ["a"] * 1000, "parser": "chart"},
    {"grammar": _TOWER, "tokens": [], "include": ["trees"]},
]


def send_until(port, requests, end):
    """The seconds, the status and any problem of each exchange."""
    results = []
    with Connection(port) as connection:
        while (started := time.perf_counter()) < end:
            status, body = connection.exchange(requests[len(results) % len(requests)])
            seconds = time.perf_counter() - started
            results.append((seconds, status, None if status == 200 else json.loads(body)))
    return results


def sample_memory(pids, seconds):
    """For each period, the resident megabytes of every worker at every sample."""
    periods = []
    for _ in range(PERIODS):
        samples, end = [], time.perf_counter() + seconds / PERIODS
        while time.perf_counter() < end:
            samples += [int(megabytes(pid, "VmRSS")) for pid in pids]
            time.sleep(SECONDS_BETWEEN_SAMPLES)
        periods.append(samples)
    return periods


def run_mix(server, seconds, short_clients, heavy_clients):
    short = [small_parse(server)]
    heavy = [post_bytes("/v1/parse", fields | {"timeout_ms": TIMEOUT_MS}) for fields in HEAVY]
    scripts = [short] * short_clients + [heavy[n:] + heavy[:n] for n in range(heavy_clients)]
    end = time.perf_counter() + seconds
    with ThreadPoolExecutor(len(scripts)) as pool:
        clients = [pool.submit(send_until, server.port, script, end) for script in scripts]
        memory = sample_memory(server.worker_pids(), seconds)
    results = [client.result() for client in clients]
    flatten = itertools.chain.from_iterable
    return list(flatten(results[:short_clients])), list(flatten(results[short_clients:])), memory


def print_short(label, results, seconds):
    times = [1000 * taken for taken, _, _ in results]
    failed = sum(status != 200 for _, status, _ in results)
    figures = (len(times) / seconds, median(times), quantiles(times, n=100)[-1], max(times))
    print("| {} | {:,.0f} | {:.1f} | {:.1f} | {:.0f} | {} |".format(label, *figures, failed))


def print_heavy(results):
    endings = Counter(
        f"{status} {problem.get('limit', problem['code']) if problem else ''}"
        for _, status, problem in results
    )
    print("\nHeavy requests:", ", ".join(f"{n} × {ending}" for ending, n in endings.items()))
    late = [
        1000 * taken - TIMEOUT_MS
        for taken, _, problem in results
        if problem and problem.get("limit") == "timeout_ms"
    ]
    if late:
        print(
            f"From the deadline to the answer, any wait in the queue included: "
            f"median {median(late):.0f} ms, at most {max(late):.0f} ms; "
            f"{sum(ms <= 100 for ms in late)} of {len(late)} within 100 ms."
        )


def print_memory(periods, seconds):
    print("\n| until second | a worker's least MB | most MB |\n| ---: | ---: | ---: |")
    for number, samples in enumerate(periods, 1):
        print(f"| {number * seconds / PERIODS:.0f} | {min(samples)} | {max(samples)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--short-clients", type=int, default=4)
    parser.add_argument("--heavy-clients", type=int, default=2)
    parser.add_argument("--data", help="not needed here")
    given = parser.parse_args()
    alone_seconds = given.seconds / 12
    with tempfile.TemporaryDirectory() as directory, Server(directory, given.workers) as server:
        alone, _, _ = run_mix(server, alone_seconds, given.short_clients, 0)
        short, heavy, memory = run_mix(
            server, given.seconds, given.short_clients, given.heavy_clients
        )
        restarts = len(server.worker_pids()) - given.workers
    print("| short parses | requests/s | median ms | 99th percentile ms | slowest ms | failed |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    print_short("alone", alone, alone_seconds)
    print_short(f"beside {given.heavy_clients} heavy clients", short, given.seconds)
    print_heavy(heavy)
    print_memory(memory, given.seconds)
    print(f"\nWorkers that had to be restarted: {restarts}")


if __name__ == "__main__":
    main()
