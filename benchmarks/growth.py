"""How time and memory grow with the sentence and with the grammar, and what output costs."""

import argparse
import re
from functools import partial
from pathlib import Path

import orjson

from benchmarks.measure import fastest, isolated, peak_megabytes
from benchmarks.peers.work import UNHURRIED, large_grammar, penn_grammar, treebank_sentences
from parsewood.parsers.api import operations
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.source import GrammarSource

LENGTHS = (1_000, 10_000, 100_000)
STATEMENTS = "P -> P S | S\nS -> 'x' ';' | 'if' S | 'if' S 'else' S"


def measure(source, sentences, include, max_trees=1, parser="auto"):
    """Milliseconds to answer as JSON, and the process's peak memory."""
    grammar = compile_source(source, Budget(UNHURRIED))
    request = ParseRequest(parser=parser, include=frozenset(include), max_trees=max_trees)

    def answer_all():
        for tokens in sentences:
            orjson.dumps(operations.parse(grammar, tokens, request, Budget(UNHURRIED)))

    yield 1000 * fastest(answer_all)[0], peak_megabytes()


def print_series(name, sizes, run):
    cells = [f"{size:,}: {ms:.3g} ms, {mb:.0f} MB" for size in sizes for ms, mb in [run(size)]]
    print("|", " | ".join([name, *cells]), "|", flush=True)


def repeated(text, include, length, words=("a",)):
    return isolated(measure, GrammarSource(text), [[*words] * (length // len(words))], include)


def statements(middle, length):
    half = ["if", "x", ";", "x", ";"] * (length // 10)
    tokens = [*half, *middle.split(), *half]
    return isolated(measure, GrammarSource(STATEMENTS), [tokens], ["count", "trees"])


def penn(data, parser, length):
    """Past 40 words, sentences are joined by semicolons."""
    pieces = treebank_sentences(data, "penn", min(length, 40))[: max(1, length // 40)]
    tokens = [word for piece in pieces for word in [*piece[:-1], ";"]][:-1] + pieces[-1][-1:]
    return isolated(measure, penn_grammar(data), [tokens], ["trees"], 1, parser)


def copies_of_atis(data, copies):
    """Each copy has its own nonterminals and is live on every sentence."""
    source, sentences = large_grammar(data, "atis")
    rules = re.sub(r"(?m)^[#%].*", "", source.text)
    name = re.compile(r"(?<!\S)[A-Za-z]\S*")
    top = "TOP -> " + " | ".join(f"SIGMA_{copy}" for copy in range(copies))
    text = "\n".join([top, *(name.sub(rf"\g<0>_{copy}", rules) for copy in range(copies))])
    return isolated(measure, GrammarSource(text), sentences, ["count"])


def print_output_costs(data):
    print("| work, ms | recognize | count | 10 trees | forest as JSON |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, work in {
        "ATIS": large_grammar(data, "atis"),
        "CommandTalk": large_grammar(data, "commandtalk"),
        "Right list, 10,000 tokens": (GrammarSource("S -> 'a' S | 'a'"), [["a"] * 10_000]),
        "Catalan, 100 tokens": (GrammarSource("S -> S S | 'a'"), [["a"] * 100]),
    }.items():
        includes = ([], ["count"], ["trees"], ["forest"])
        cells = [f"{isolated(measure, *work, include, 10)[0]:.3g}" for include in includes]
        print("|", " | ".join([name, *cells]), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    data = parser.parse_args().data
    print("| work | size: time, peak memory | | |")
    print("| --- | --- | --- | --- |")
    for side, text in (("Left", "S -> S 'a' | 'a'"), ("Right", "S -> 'a' S | 'a'")):
        run = partial(repeated, text, ["count", "trees"])
        print_series(f"{side} list, count and tree, by tokens", LENGTHS, run)
    print_series("Statements, count and tree, by tokens", LENGTHS, partial(statements, ""))
    run = partial(statements, "if if x ; else x ;")
    print_series("The same with one dangling `else`", LENGTHS, run)
    run = partial(repeated, "L -> 'a' (',' L)? ','?", ["trees"], words=("a", ","))
    print_series("`L -> 'a' (',' L)? ','?`, first tree", LENGTHS, run)
    run = partial(repeated, "S -> 'a'* 'a'*", ["trees"])
    print_series("`S -> 'a'* 'a'*`, first tree", LENGTHS, run)
    run = partial(repeated, "S -> S S | 'a'", ["trees"])
    print_series("Catalan, first tree, by tokens", (100, 200, 400), run)
    print_series("Penn, best tree, by words", (20, 40, 80), partial(penn, data, "auto"))
    print_series("The same with `earley`", (20, 40, 80), partial(penn, data, "earley"))
    print_series(
        "ATIS, counts, by copies of the grammar", (1, 4, 16), partial(copies_of_atis, data)
    )
    print()
    print_output_costs(data)


if __name__ == "__main__":
    main()
