"""Binarization of context-free rules.

Left   A -> X1 ... Xk   =>   A -> <X1 ... Xk-1> Xk,   <X1 ... Xk-1> -> X1 ... Xk-1
Right  A -> X1 ... Xk   =>   A -> X1 <X2 ... Xk>,     <X2 ... Xk> -> X2 ... Xk

Each applies while k > 2. Rules share the helper for a common run, and its one rule weighs 1, so
derivations and their weights correspond one to one. Time O(|G|).
"""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Grammar, Symbol
from parsewood.parsers.grammar.names import sequence_name
from parsewood.parsers.tools.transforms.builder import GrammarBuilder

RightSide = tuple[Symbol, ...]


class Runs:
    """The helpers that stand for runs of symbols, one for each right side."""

    def __init__(self, builder: GrammarBuilder, budget: Budget) -> None:
        self._builder = builder
        self._budget = budget
        self._helpers: dict[RightSide, str] = {}

    def helper(self, rhs: RightSide, symbols: RightSide, begin: int, end: int) -> str:
        """The helper whose only rule has `rhs`, which derives `symbols[begin:end]`."""
        self._budget.tick()
        if rhs not in self._helpers:
            self._budget.tick(8)
            self._helpers[rhs] = self._builder.helper(f"_{sequence_name(symbols, begin, end)}")
            self._builder.add(self._helpers[rhs], rhs)
        return self._helpers[rhs]


def binarize_left(grammar: Grammar, budget: Budget) -> Grammar:
    builder = GrammarBuilder(grammar, budget)
    runs = Runs(builder, budget)
    for rule in grammar.rules:
        rhs = rule.rhs[:2]
        for end in range(2, len(rule.rhs)):
            rhs = (runs.helper(rhs, rule.rhs, 0, end), rule.rhs[end])
        builder.add(rule.lhs, rhs, rule.log_weight, rule.alias)
    return builder.finish()


def binarize_right(grammar: Grammar, budget: Budget) -> Grammar:
    builder = GrammarBuilder(grammar, budget)
    runs = Runs(builder, budget)
    for rule in grammar.rules:
        rhs = rule.rhs[-2:]
        for begin in range(len(rule.rhs) - 2, 0, -1):
            rhs = (rule.rhs[begin - 1], runs.helper(rhs, rule.rhs, begin, len(rule.rhs)))
        builder.add(rule.lhs, rhs, rule.log_weight, rule.alias)
    return builder.finish()
