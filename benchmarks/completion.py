"""Completing each prefix of each CommandTalk sentence, beside parsing that prefix."""

import argparse
from pathlib import Path

import orjson

from benchmarks.measure import fastest
from benchmarks.peers.work import large_grammar
from parsewood.parsers.api import operations
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.requests import CompleteRequest, ParseRequest
from parsewood.parsers.core.budget import Budget


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    source, sentences = large_grammar(parser.parse_args().data, "commandtalk")
    grammar = compile_source(source, Budget())
    prefixes = [words[:length] for words in sentences for length in range(len(words) + 1)]
    recognizing = ParseRequest(include=frozenset())

    def each_prefix(answer):
        seconds, _ = fastest(lambda: [orjson.dumps(answer(prefix)) for prefix in prefixes])
        return 1e6 * seconds / len(prefixes)

    completing = each_prefix(
        lambda prefix: operations.complete(grammar, prefix, CompleteRequest(), Budget())
    )
    parsing = each_prefix(lambda prefix: operations.parse(grammar, prefix, recognizing, Budget()))
    print("| prefixes | complete, µs | parse with `include: []`, µs | ratio |")
    print("| ---: | ---: | ---: | ---: |")
    print(f"| {len(prefixes):,} | {completing:.0f} | {parsing:.0f} | {completing / parsing:.2f} |")


if __name__ == "__main__":
    main()
