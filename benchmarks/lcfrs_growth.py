"""How the time and memory of the LCFRS parsers grow, on aⁿbⁿcⁿ and on the copy language.

Each run parses one sentence and counts its trees, in a fresh process and under the default limits.
"""

import argparse
import math
import random
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from benchmarks.measure import fastest, isolated
from parsewood.parsers.api import operations
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.source import GrammarSource

SHORT, LONG = 30, 300
COUNT = frozenset({"count"})
PARSERS = {
    "kernel": ParseRequest(parser="lcfrs-cyk", include=COUNT),
    "general CYK": ParseRequest(parser="lcfrs-cyk", options={"binarize": False}, include=COUNT),
    "Earley": ParseRequest(
        parser="lcfrs-earley", options={"filters": ["length", "preterminal"]}, include=COUNT
    ),
}


class Language(NamedTuple):
    grammar: str
    fan_out: int
    sentence: Callable[[int], list[str]]


class Figures(NamedTuple):
    items: int
    milliseconds: float
    megabytes: float


def counted(length: int) -> list[str]:
    return [letter for letter in "abc" for _ in range(length // 3)]


def copied(length: int) -> list[str]:
    return 2 * random.Random(0).choices("ab", k=length // 2)


LANGUAGES = {
    "aⁿbⁿcⁿ": Language(
        """S(X Y Z) -> A(X, Y, Z)
        A('a' X, 'b' Y, 'c' Z) -> A(X, Y, Z)
        A(ε, ε, ε) -> ε""",
        3,
        counted,
    ),
    "copy, one tree": Language(
        """S(X Y) -> A(X, Y)
        A('a' X, 'a' Y) -> A(X, Y)
        A('b' X, 'b' Y) -> A(X, Y)
        A(ε, ε) -> ε""",
        2,
        copied,
    ),
    "copy, all bracketings": Language(
        """S(X Y) -> A(X, Y)
        A(X U, Y V) -> A(X, Y) A(U, V)
        A('a', 'a') -> ε
        A('b', 'b') -> ε""",
        2,
        copied,
    ),
}


def measure(language: Language, request: ParseRequest, length: int) -> Iterator[Figures | None]:
    """Memory is the peak of what the parse allocates: a short one moves no resident size."""
    grammar = compile_source(GrammarSource(language.grammar), Budget())
    parse = partial(operations.parse, grammar, language.sentence(length), request)
    yield None
    try:
        seconds, answer = fastest(lambda: parse(Budget()))
    except BudgetExceeded:
        return
    assert answer["accepted"]
    tracemalloc.start()
    parse(Budget(Limits(timeout_ms=600_000, max_memory_bytes=1 << 32)))
    peak = tracemalloc.get_traced_memory()[1]
    yield Figures(answer["stats"]["items"], 1000 * seconds, peak / 2**20)


def growth(short: Any, long: Any, field: str, style: str) -> str:
    if short is None:
        return "over budget"
    first = getattr(short, field)
    if long is None:
        return f"{first:{style}} → over budget"
    last = getattr(long, field)
    return f"{first:{style}} → {last:{style}} (n^{math.log(last / first, LONG / SHORT):.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="not needed")
    parser.add_argument("--kernel-only", action="store_true", help="skip the two slow parsers")
    names = ["kernel"] if parser.parse_args().kernel_only else list(PARSERS)
    print(f"From {SHORT} to {LONG} tokens.\n")
    print("| language | n^3k | parser | items | ms | MB |")
    print("| --- | --- | --- | --- | --- | --- |")
    for title, language in LANGUAGES.items():
        for name in names:
            short, long = (isolated(measure, language, PARSERS[name], n) for n in (SHORT, LONG))
            styles = zip(Figures._fields, (",", ",.1f", ",.2f"), strict=True)
            cells = " | ".join(growth(short, long, *style) for style in styles)
            print(f"| {title} | n^{3 * language.fan_out} | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
