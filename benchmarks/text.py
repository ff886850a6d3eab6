"""From text to a tree: JSON over HTTP beside Lark's LALR parser, and words without spaces."""

import argparse
import contextlib
import http.client
import json
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import lark

from benchmarks.measure import fastest, isolated, megabytes, peak_megabytes
from parsewood import Grammar
from tests.support.servers import Server

SUMS = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | /[0-9]+/"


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


def over_http(grammar, size):
    fields = {"include": ["trees"], "max_trees": 1, "tree_formats": ["json"]}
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
    return seconds, peaks, answer.count(b'{"symbol":'), len(json.loads(answer)["tokens"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    grammar = (parser.parse_args().data / "notations/json_parser.lark").read_text()
    print("| JSON | parser | tokens | seconds | MB | the web worker's MB |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    ours = {size: over_http(grammar, size * 10**6) for size in (1, 10)}
    for size, (seconds, (child, worker), _, tokens) in ours.items():
        print(f"| {size} MB | ours | {tokens:,} | {seconds:.2f} | {child:,.0f} | {worker:.0f} |")
    theirs, their_peak, their_nodes = isolated(with_lark, grammar, 10**6)
    seconds, _, nodes, _ = ours[1]
    if nodes != their_nodes:
        raise SystemExit(f"Our tree has {nodes} nodes, and Lark's {their_nodes}.")
    print(f"| 1 MB | Lark | | {theirs:.2f} | {their_peak:.0f} | |")
    print(f"\nLark takes {theirs / seconds:.1f} times as long.")
    sums, text = Grammar(SUMS), "+".join(["(1*2)"] * 33_000)
    dense, spaced = (
        fastest(lambda each=each: sums.parse(each, include=["trees"], max_trees=1))[0]
        for each in (text, " ".join(text))
    )
    print(
        "\n| tokens | without spaces, s | with spaces, s | ratio |\n| ---: | ---: | ---: | ---: |"
    )
    print(f"| {len(text):,} | {dense:.3f} | {spaced:.3f} | {dense / spaced:.2f} |")


if __name__ == "__main__":
    main()
