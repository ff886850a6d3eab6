"""From text to a tree, beside deterministic parsers: JSON over HTTP, and arithmetic."""

import argparse
import contextlib
import http.client
import json
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

import lark
import tree_sitter
import tree_sitter_json

from benchmarks.measure import fastest, isolated, megabytes, peak_megabytes
from parsewood import Grammar
from tests.support.servers import Server

SUMS = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | /[0-9]+/"
LARK_SUMS = 'e: e "+" t | t\nt: t "*" f | f\nf: "(" e ")" | /[0-9]+/\n%ignore " "'
COUNT = {"include": ["count"]}
TREE = {"include": ["trees"], "max_trees": 1}
JSON_TREE = TREE | {"tree_formats": ["json"]}


def json_text(size):
    """Seeded records, with about 280,000 tokens in a megabyte."""
    chance, records, length = random.Random(0), [], 0
    while length < size:
        record = {
            "id": chance.randrange(10**5),
            "name": " ".join(chance.choices(["ash", "birch", "cedar", 'the "oak"'], k=5)),
            "tags": chance.choices("abcdef", k=3),
            "at": {"x": round(chance.uniform(-90, 90), 2), "y": chance.randrange(99)},
            "open": chance.choice([True, False, None]),
        }
        records.append(json.dumps(record))
        length += len(records[-1]) + 2
    return "[" + ",\n".join(records) + "]"


def with_lark(grammar, size):
    parser = lark.Lark(grammar, parser="lalr", propagate_positions=True, maybe_placeholders=False)
    text = json_text(size)
    yield None
    seconds, tree = fastest(lambda: parser.parse(text))
    yield seconds, peak_megabytes(), sum(1 for _ in tree.iter_subtrees())


def with_tree_sitter(size):
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_json.language()))
    text = json_text(size).encode()
    yield None
    seconds, tree = fastest(lambda: parser.parse(text))
    yield seconds, peak_megabytes(), not tree.root_node.has_error


def over_http(grammar, size, fields):
    body = json.dumps(fields | {"grammar": grammar, "sentence": json_text(size)}).encode()
    limits = {"timeout_ms": 120_000, "max_memory_bytes": "4GB"}
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder), 1, **limits) as server:

        def post():
            connection = http.client.HTTPConnection("127.0.0.1", server.port)
            connection.request("POST", "/v1/parse", body, {"Content-Type": "application/json"})
            answer = connection.getresponse().read()
            connection.close()
            return answer

        # A child that has grown large is replaced, so its peak is read while it works.
        with ThreadPoolExecutor() as threads:
            first, child_peak = threads.submit(post), 0
            while not wait([first], timeout=0.01).done:
                with contextlib.suppress(OSError, IndexError):
                    child_peak = max(
                        0, *(megabytes(each.pid, "VmHWM") for each in server.children()), child_peak
                    )
        seconds, answer = fastest(post)
        peaks = child_peak, megabytes(server.worker_pids()[0], "VmHWM")
    return seconds, peaks, answer


def print_json(grammar):
    def print_ours(work, size, fields):
        seconds, (child, worker), answer = over_http(grammar, size, fields)
        print(f"| {work} | ours | {seconds:.3f} | {child:,.0f} | {worker:.0f} | |", flush=True)
        return seconds, answer

    def print_peer(work, name, seconds, peak, ours):
        print(f"| {work} | {name} | {seconds:.3f} | {peak:.0f} | | {seconds / ours:.1f}× |")

    print("| JSON | parser | seconds | MB | the web worker's MB | ratio |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    ours, answer = print_ours("1 MB, count", 10**6, COUNT)
    seconds, peak, is_accepted = isolated(with_tree_sitter, 10**6)
    if not is_accepted or json.loads(answer)["tree_count"] != "1":
        raise SystemExit("The text has one tree, but a parser disagrees.")
    print_peer("1 MB", "tree-sitter", seconds, peak, ours)
    ours, answer = print_ours("1 MB, tree", 10**6, JSON_TREE)
    seconds, peak, their_nodes = isolated(with_lark, grammar, 10**6)
    if (nodes := answer.count(b'{"symbol":')) != their_nodes:
        raise SystemExit(f"Our tree has {nodes} nodes, and Lark's {their_nodes}.")
    print_peer("1 MB, tree", "Lark", seconds, peak, ours)
    print_ours("10 MB, tree", 10**7, JSON_TREE)


def print_arithmetic():
    sums, text = Grammar(SUMS), "+".join(["(1*2)"] * 16_667)
    spaced, theirs = " ".join(text), lark.Lark(LARK_SUMS, start="e", parser="lalr")
    lark_seconds, _ = fastest(lambda: theirs.parse(spaced))
    print(f"| {len(text):,} tokens | ms | Lark's LALR takes |\n| --- | ---: | ---: |")
    for name, sentence, split in [
        ("a list of tokens", list(text), "words"),
        ("words with spaces", spaced, "words"),
        ("words without spaces", text, "words"),
        ("`split: text`", spaced, "text"),
    ]:
        seconds, result = fastest(partial(sums.parse, sentence, split=split, **TREE))
        if not result.accepted:
            raise SystemExit("The expression was rejected.")
        print(f"| {name} | {1000 * seconds:.0f} | {lark_seconds / seconds:.0f}× |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    print_json((parser.parse_args().data / "notations/json_parser.lark").read_text())
    print()
    print_arithmetic()


if __name__ == "__main__":
    main()
