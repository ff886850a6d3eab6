"""C's 15 levels of operators, declared and layered by hand: `python -m benchmarks.precedence`."""

import random
import time
from collections.abc import Callable
from functools import partial

from parsewood import Grammar

# Loosest first.
INFIX = [
    ("left", ","),
    ("right", "= += -= *= /= %= &= ^= |= <<= >>="),
    ("right", "?"),
    ("left", "||"),
    ("left", "&&"),
    ("left", "|"),
    ("left", "^"),
    ("left", "&"),
    ("left", "== !="),
    ("left", "< > <= >="),
    ("left", "<< >>"),
    ("left", "+ -"),
    ("left", "* / %"),
]
PREFIX = ["-", "+", "!", "~", "*", "&", "++", "--"]
POSTFIX = ["'++'", "'--'", "'[' e ']'", "'(' e ')'", "'.' 'x'", "'->' 'x'"]


def spelt(word: str) -> str:
    return "'?' e ':'" if word == "?" else f"'{word}'"


def declared() -> str:
    lines = [f"%{kind} " + " ".join(map(spelt, words.split())) for kind, words in INFIX]
    lines[2] = "%right '?' ':'"
    lines += ["%right UNARY", "%left '++' '--' '[' '(' '.' '->'"]
    lines += [f"e -> e {spelt(word)} e" for _, words in INFIX for word in words.split()]
    lines += [f"e -> '{word}' e %prec UNARY" for word in PREFIX]
    lines += [f"e -> e {tail}" for tail in POSTFIX]
    return "\n".join([*lines, "e -> '(' e ')' | 'x'"])


def layered() -> str:
    lines = ["e -> e0"]
    for at, (kind, words) in enumerate(INFIX):
        own, tighter = f"e{at}", f"e{at + 1}"
        left, right = (own, tighter) if kind == "left" else (tighter, own)
        lines += [f"{own} -> {left} {spelt(word)} {right}" for word in words.split()]
        lines.append(f"{own} -> {tighter}")
    lines += [f"e13 -> '{word}' e13" for word in PREFIX] + ["e13 -> e14"]
    lines += [f"e14 -> e14 {tail}" for tail in POSTFIX]
    return "\n".join([*lines, "e14 -> '(' e ')' | 'x'"])


def mixed(length: int) -> list[str]:
    rng = random.Random(0)
    operators = [word for _, words in INFIX for word in words.split()[:2] if word != "?"]
    operands = ["x", "x", "- x", "x [ x ]", "( x ? x : x )", "x . x"]
    tokens = ["x"]
    while len(tokens) < length:
        tokens += [rng.choice(operators), *rng.choice(operands).split()]
    return tokens


def best_of_three(work: Callable[[], object]) -> str:
    times = []
    for _ in range(3):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return f"{min(times) * 1000:,.0f} ms"


def main() -> None:
    texts = declared(), layered()
    grammars = [Grammar(text) for text in texts]
    print("| | declared | by hand |\n| --- | --- | --- |")
    print("| loading |", *(f"{best_of_three(partial(Grammar, text))} |" for text in texts))
    length = 100_000
    inputs = {
        "mixed operators": mixed(length),
        "`x + x + …`": ["x", *["+", "x"] * (length // 2)],
        "`x = x = …`": ["x", *["=", "x"] * (length // 2)],
    }
    for name, tokens in inputs.items():
        parses = [partial(each.parse, tokens, include=["count", "trees"]) for each in grammars]
        assert all(parse().tree_count == 1 for parse in parses)
        print(f"| {name}, {length:,} tokens |", *(f"{best_of_three(parse)} |" for parse in parses))


if __name__ == "__main__":
    main()
