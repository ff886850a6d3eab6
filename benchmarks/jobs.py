"""The best tree of each Penn sample sentence: in the library alone, and as a job on workers.

A job is timed from its submission to the last line of its results. Needs `redis-server`, Linux,
and two idle cores.
"""

import argparse
import contextlib
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.accuracy import tagged_words
from benchmarks.measure import megabytes
from benchmarks.peers.work import UNHURRIED, penn_grammar, text_of
from parsewood import Grammar
from parsewood.client import Client
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.treebank.cleaning import clean
from parsewood.parsers.tools.treebank.reader import Treebank
from tests.support.deployment import JobWorker
from tests.support.servers import RedisServer, Server

BEST_TREE = {"include": ["trees"], "max_trees": 1}
LIMITS = {"timeout_ms": UNHURRIED.timeout_ms, "max_memory_bytes": UNHURRIED.max_memory_bytes}


def penn_sentences(data):
    budget = Budget(UNHURRIED)
    trees = Treebank(text_of(data / "penn" / "penn-sample.mrg"), "penn", budget)
    return [[str(word) for word, _ in tagged_words(tree)] for tree in trees if clean(tree, budget)]


def in_library(text, sentences):
    grammar = Grammar(text, limits=UNHURRIED)
    started = time.perf_counter()
    trees = [grammar.parse(sentence, **BEST_TREE)["trees"] for sentence in sentences]
    return time.perf_counter() - started, trees


def as_job(api, workers, grammar_id, sentences):
    """Seconds, trees, and the largest peak and final size of any worker."""
    started = time.perf_counter()
    job_id = api.submit_job(sentences, grammar_id=grammar_id, **BEST_TREE)["id"]
    api.wait_for_job(job_id, poll_seconds=0.1)
    trees = [line["trees"] for line in api.job_results(job_id)]
    seconds = time.perf_counter() - started
    sizes = [max(size_of(worker, gauge) for worker in workers) for gauge in ("VmHWM", "VmRSS")]
    return seconds, trees, sizes


def size_of(worker, gauge):
    """Summed with the processes under it that are still alive."""
    process = psutil.Process(worker.process.pid)
    return sum(megabytes(each.pid, gauge) for each in [process, *process.children(recursive=True)])


@contextlib.contextmanager
def fresh_workers(count, directory, redis_url):
    with contextlib.ExitStack() as running:
        yield [
            running.enter_context(JobWorker(directory, redis_url=redis_url, **LIMITS))
            for _ in range(count)
        ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="holds the folder penn")
    parser.add_argument("--sentences", type=int, help="use only the first so many")
    arguments = parser.parse_args()
    text = penn_grammar(arguments.data).text
    sentences = penn_sentences(arguments.data)[: arguments.sentences]

    alone, expected = in_library(text, sentences)
    print("| run | sentences | seconds | speed, library = 1 | worker's peak MB | at the end, MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    print(f"| library alone | {len(sentences):,} | {alone:.1f} | 1.00 | | |", flush=True)
    with (
        tempfile.TemporaryDirectory() as directory,
        RedisServer(directory) as redis,
        Server(directory, workers=1, redis_url=redis.url) as server,
        Client(server.url) as api,
    ):
        grammar_id = api.add_grammar(text)["id"]
        for name, count, copies in [
            ("one worker", 1, 1),
            ("two workers", 2, 1),
            ("one worker", 1, 10),
        ]:
            with fresh_workers(count, directory, redis.url) as workers:
                seconds, trees, (peak, last) = as_job(api, workers, grammar_id, sentences * copies)
            if trees != expected * copies:
                raise SystemExit(f"{name}: the trees differ from the library's.")
            figures = f"{seconds:.1f} | {alone * copies / seconds:.2f} | {peak:.0f} | {last:.0f}"
            print(f"| {name} | {len(trees):,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
