"""Run parsewood and its peers on the same work, check that they agree, and print the ratios."""

import argparse
import math
import sys
import tempfile
from pathlib import Path

import orjson

from benchmarks.http_overhead import measure_rates
from benchmarks.measure import fastest, isolated
from benchmarks.peers import contestants
from benchmarks.peers.contestants import Result
from benchmarks.peers.work import UNHURRIED, all_work
from parsewood.parsers.api.load import compile_source, is_compiled
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.packing import pack, unpack
from parsewood.service.stores.sqlite import SqliteStore
from tests.support.servers import Server

COLUMNS = ("work", "parsewood", "peak MB", "peer", "its time", "its peak MB", "ratio")
ROUNDS = 4
SLOW_SECONDS = 5  # A peer that takes longer runs only once.


class Disagreement(Exception):
    pass


def print_row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def times(ratio):
    return f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2g}×"


def require_agreement(work, peer, ours, theirs):
    for tokens, our, their in zip(work.sentences, ours, theirs, strict=True):
        our = bool(our) if isinstance(their, bool) else our
        if not math.isclose(our, their, abs_tol=1e-5):
            raise Disagreement(f"{peer} gives {their}, not {our}, for: {' '.join(tokens)}")


def take_turns(work, cap):
    """Our best result, and each peer's or its error. Turns even out the machine's drift."""
    ours, peers = [], {}
    for _ in range(ROUNDS):
        ours.append(isolated(contestants.parsewood, work))
        for peer in work.peers:
            best = peers.get(peer)
            if best is None or (isinstance(best, Result) and best.seconds < SLOW_SECONDS):
                try:
                    result = isolated(contestants.PEERS[peer], work, cap=cap)
                    peers[peer] = min(result, best or result)
                except (ImportError, ChildProcessError, TimeoutError) as error:
                    peers[peer] = error
    return min(ours), peers


def compare(work, cap):
    """A best tree's time is for one sentence on average. Other times are for the whole row."""
    share = len(work.sentences) if work.goal == "best" else 1
    ours, peers = take_turns(work, cap)
    left = (work.name, duration(ours.seconds / share), f"{ours.megabytes:.0f}")
    for peer, theirs in peers.items():
        if isinstance(theirs, ImportError):
            print_row(*left, peer, "not installed", "", "")
        elif isinstance(theirs, ChildProcessError):
            print_row(*left, peer, theirs, "", "")
        elif isinstance(theirs, TimeoutError):
            ratio = times(cap / ours.seconds)
            print_row(*left, peer, f"over {duration(cap / share)}", "", f"over {ratio}")
        else:
            require_agreement(work, peer, ours.answers, theirs.answers)
            ratio = theirs.seconds / ours.seconds
            right = (duration(theirs.seconds / share), f"{theirs.megabytes:.0f}", times(ratio))
            print_row(*left, peer, *right)
    if work.goal == "count" and isinstance(peers.get("Marpa"), Result):
        compare_batch(work, ours.answers, peers["Marpa"].seconds)
    if work.goal == "ready":
        compare_store(work, ours.seconds)


def compare_batch(work, counts, marpa_seconds):
    with tempfile.TemporaryDirectory() as folder, Server(folder, workers=1) as server:
        stored = server.post("/v1/grammars", json={"grammar": work.source.text}).json()["id"]
        body = {"grammar_id": stored, "sentences": work.sentences, "include": ["count"]}
        seconds, lines = fastest(lambda: server.post("/v1/parse/batch", json=body).content)
    answers = [int(orjson.loads(line)["tree_count"]) for line in lines.splitlines()]
    require_agreement(work, "The batch route", counts, answers)
    ratio = marpa_seconds / seconds
    peer = ("Marpa", duration(marpa_seconds), "", times(ratio))
    print_row(f"{work.name}, one HTTP batch", duration(seconds), "", *peer)


def compare_store(work, compile_seconds):
    with tempfile.TemporaryDirectory() as folder:
        store = SqliteStore(Path(folder), cache_ttl_s=3600, cache_bytes=1 << 30)
        store.put_compiled("key", pack(compile_source(work.source, Budget(UNHURRIED))))
        seconds, loaded = fastest(lambda: unpack(store.get_compiled("key")))
    assert loaded is not None
    ratio = compile_seconds / seconds
    peer = ("our compile", duration(compile_seconds), "", times(ratio))
    print_row("CommandTalk from SQLite", duration(seconds), "", *peer)


def compare_http():
    ours, bare = measure_rates()
    peer = ("bare Flask", f"{bare:,.0f}/s", "", times(ours / bare))
    print_row("Small parse over HTTP", f"{ours:,.0f}/s", "", *peer)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--cap", type=float, default=120, help="seconds for a peer on one row")
    parser.add_argument("--only", default="", help="run the rows with this in their name")
    arguments = parser.parse_args()
    if not is_compiled():
        sys.exit("The kernels are not compiled. Install a C compiler and run `make clean kernels`.")
    print_row(*COLUMNS)
    print_row("---", "---:", "---:", "---", "---:", "---:", "---:")
    for work in all_work(arguments.data):
        if arguments.only in work.name:
            compare(work, arguments.cap)
    if arguments.only in "Small parse over HTTP":
        compare_http()


if __name__ == "__main__":
    main()
