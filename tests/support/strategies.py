"""Small random grammars with every awkward feature, and sentences that they mostly accept."""

import math
import os
from typing import NamedTuple

from hypothesis import HealthCheck, assume, settings
from hypothesis import strategies as st

from parsewood.parsers.grammar.model import Grammar, Rule, Terminal
from tests.support.reference import matches

NAMES = ("S", "A", "B", "C")
UNDEFINED = "U"
TOKENS = ("a", "b", "c")
UNKNOWN = "z"
WORDS = (Terminal("a"), Terminal("b"))
OVERLAPPING = (Terminal("a"), Terminal("b"), Terminal("[ab]", "regex"), Terminal("b|c", "regex"))
# No product of these is 1, so a cycle either gains weight or loses it.
HEAVY_WEIGHTS = (0.03, 0.11, 0.7, 1.3, 2.3)


def seeded(examples):
    """Repeatable settings. PARSEWOOD_EXAMPLES raises the number of examples for a longer hunt."""
    return settings(
        max_examples=max(examples, int(os.environ.get("PARSEWOOD_EXAMPLES", 0))),
        derandomize=True,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )


class Case(NamedTuple):
    grammar: Grammar
    tokens: list[str]

    def __repr__(self):
        rules = "; ".join(_show(rule, self.grammar.weighted) for rule in self.grammar.rules)
        return f"{rules}; helpers {sorted(self.grammar.helpers)}; tokens {self.tokens}"

    def _repr_pretty_(self, printer, _):
        printer.text(repr(self))


def _show(rule, weighted):
    rhs = [symbol if isinstance(symbol, str) else repr(symbol.text) for symbol in rule.rhs]
    weight = [f"[{math.exp(rule.log_weight):.6g}]"] if weighted else []
    return " ".join([rule.lhs, "->", *rhs, *weight])


def sometimes(one_in):
    return st.sampled_from([False] * (one_in - 1) + [True])


@st.composite
def grammars(draw, *, weights=None, plain=False):
    """`weights` is None, "light" (each symbol's sum is below 1) or "heavy" (any).

    A `plain` grammar has no empty rule and no cycle, so that every parser must take it.
    """
    names = NAMES[: draw(st.integers(1, len(NAMES)))]
    terminals = OVERLAPPING if draw(sometimes(4)) else WORDS
    symbols = [*terminals, *names, *names, *[UNDEFINED] * draw(sometimes(8))]
    lengths = [1, 1, 2, 2, 2, 3, 3, 4, 5] + ([] if plain or draw(sometimes(3)) else [0, 0])
    sides = st.sampled_from(lengths).flatmap(lambda n: st.tuples(*[st.sampled_from(symbols)] * n))
    rules = []
    for name in names:
        alternatives = draw(st.lists(sides, min_size=1 + (name == "S"), max_size=3))
        if plain:
            earlier = [(other,) for other in names if names.index(other) <= names.index(name)]
            alternatives = [rhs for rhs in alternatives if rhs not in earlier]
        if not alternatives or not draw(sometimes(4)):
            alternatives.append((draw(st.sampled_from(terminals)),))
        alternatives = list(dict.fromkeys(alternatives))
        log_weights = draw(_log_weights(weights, len(alternatives)))
        rules += [
            Rule(name, rhs, None, w) for rhs, w in zip(alternatives, log_weights, strict=True)
        ]
    helpers = frozenset(name for name in names[1:] if draw(sometimes(6)))
    return Grammar(tuple(rules), "S", weighted=weights is not None, helpers=helpers)


@st.composite
def _log_weights(draw, kind, count):
    if kind is None:
        return [0.0] * count
    if kind == "heavy":
        return [math.log(draw(st.sampled_from(HEAVY_WEIGHTS))) for _ in range(count)]
    shares = [draw(st.integers(1, 5)) for _ in range(count)]
    return [math.log(0.8 * share / sum(shares)) for share in shares]


@st.composite
def sentences(draw, grammar, most_tokens):
    """The longest of a few random derivations, now and then cut short or with a token changed."""
    chance = draw(st.randoms(use_true_random=True))
    attempts = [_derive(grammar, chance, 7 * most_tokens) for _ in range(20)]
    found = [tokens for tokens in attempts if tokens is not None and len(tokens) <= most_tokens]
    tokens = max(found[: chance.choice([1, 3, 20, 20])], key=len, default=[])
    # Hypothesis favours tiny grammars, which would leave most sentences at one token.
    assume(len(tokens) > 1 or chance.random() < 0.15)
    if draw(sometimes(4)):
        start = draw(st.integers(0, len(tokens)))
        end = draw(st.integers(start, len(tokens)))
        tokens[start:end] = draw(st.lists(st.sampled_from([*TOKENS, UNKNOWN]), max_size=2))
    return tokens[:most_tokens]


def _derive(grammar, chance, steps):
    """Favours the longer of two rules at first, and the shorter later."""
    tokens, pending = [], [grammar.start]
    turn = chance.randrange(steps // 4)
    for step in range(steps):
        if not pending:
            return tokens
        symbol = pending.pop()
        if isinstance(symbol, Terminal):
            tokens.append(chance.choice([token for token in TOKENS if matches(symbol, token)]))
        elif rules := [rule for rule in grammar.rules if rule.lhs == symbol]:
            sides = [rule.rhs for rule in chance.choices(rules, k=2)]
            pending += reversed((max if step < turn else min)(sides, key=len))
        else:
            return None
    return None


@st.composite
def cases(draw, most_tokens=6, **features):
    grammar = draw(grammars(**features))
    return Case(grammar, draw(sentences(grammar, most_tokens)))
