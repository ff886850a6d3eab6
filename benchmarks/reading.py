"""How fast grammars are read, and whether ten times the text takes ten times as long."""

import argparse
import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nltk

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.core.text_files import decode
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.notations.reader import read_grammar

SCALE = 10
LONG_LINES: dict[str, Callable[[int], str]] = {
    "alternatives": lambda n: "S -> " + " | ".join(f"'w{i}'" for i in range(n)),
    "symbols": lambda n: "S -> " + " ".join(f"w{i}" for i in range(n)),
    "rules": lambda n: " ".join(f"A{i} : 'a' ;" for i in range(n)),
    "nested EBNF groups": lambda n: "S -> " + "('a' " * n + ")?" * n,
    "LCFRS variables": lambda n: (
        f"S({' '.join(f'X{i}' for i in range(n))}) -> {' '.join(f'A(X{i})' for i in range(n))}"
    ),
    "JSON rules": lambda n: f"[{','.join(map(_json_rule, range(n)))}]",
}


def _json_rule(number: int) -> str:
    return f'{{"lhs": "S", "rhs": [{{"token": "w{number}"}}]}}'


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def read(text: str) -> None:
    read_grammar(GrammarSource(text), Budget(Limits(timeout_ms=600_000)))


def copies(text: str, count: int) -> str:
    """Copies with their own nonterminals, so that no rule is a duplicate."""
    others = re.sub(r"(?m)^%start.*", "", text)
    name = re.compile(r"(?<!\S)[A-Za-z]\S*")
    return "\n".join([text, *(name.sub(rf"\g<0>_{copy}", others) for copy in range(1, count))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    seconds = partial(cpu_seconds, repeats=arguments.repeats)
    commandtalk = decode((arguments.data / "large_grammars" / "commandtalk.cfg").read_bytes())
    texts = {"CommandTalk": partial(copies, commandtalk)}
    for name, line in LONG_LINES.items():
        texts[f"One line of 10,000 {name}"] = lambda scale, line=line: line(10_000 * scale)

    print(f"| Text | CPU s | {SCALE} times the size, CPU s | Ratio |")
    print("| --- | ---: | ---: | ---: |")
    for name, text in texts.items():
        small, large = (seconds(partial(read, text(scale))) for scale in (1, SCALE))
        print(f"| {name} | {small:.3f} | {large:.3f} | {large / small:.1f} |")
    ours = seconds(partial(read, commandtalk))
    theirs = seconds(partial(nltk.CFG.fromstring, commandtalk))
    print(f"\nNLTK reads CommandTalk in {theirs:.2f} s, {theirs / ours:.1f} times as long.")


if __name__ == "__main__":
    main()
