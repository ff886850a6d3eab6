"""The kinds of recursion that can keep a search from ending. Only useful rules count."""

from typing import NamedTuple

from parsewood.parsers.cfg.prediction import prediction_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import cycles
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.properties import left_corners, unit_children


class Recursion(NamedTuple):
    """With A for a rule's left side and β for one or more nullable symbols:

    left_recursive   each A with A =>+ A ...
    hidden_rule      the first rule that begins A =>+ β A ... and has some of the β itself
    cyclic_rule      the first rule that begins A =>+ A
    """

    left_recursive: set[int]
    hidden_rule: int | None
    cyclic_rule: int | None


class _Edge(NamedTuple):
    """From the left side of `rule` to a nonterminal on its right side."""

    lhs: int
    child: int
    rule: int
    is_hidden: bool = False  # behind a nullable symbol


def recursion_of(grammar: CompiledGrammar, budget: Budget) -> Recursion:
    return grammar.derived("recursion", lambda: _find_recursion(grammar, budget))


def _find_recursion(grammar: CompiledGrammar, budget: Budget) -> Recursion:
    prediction = prediction_of(grammar, budget)
    left: list[_Edge] = []
    unit: list[_Edge] = []
    for lhs, rule in prediction.useful_rules():
        rhs = grammar.right_side(rule)
        budget.tick(1 + len(rhs))
        corners = enumerate(left_corners(rhs, prediction.nullable))
        left += [_Edge(lhs, child, rule, place > 0) for place, child in corners if child >= 0]
        children = unit_children(rhs, prediction.nullable)
        unit += [_Edge(lhs, child, rule) for child in children if child >= 0]
    left, unit = _on_cycles(left, budget), _on_cycles(unit, budget)
    return Recursion(
        {edge.lhs for edge in left},
        min((edge.rule for edge in left if edge.is_hidden), default=None),
        min((edge.rule for edge in unit), default=None),
    )


def _on_cycles(edges: list[_Edge], budget: Budget) -> list[_Edge]:
    found = cycles(((edge.lhs, edge.child) for edge in edges), budget)
    allow_for_items(2 * len(edges), budget)
    number = {symbol: index for index, cycle in enumerate(found) for symbol in cycle}
    return [e for e in edges if e.lhs in number and number[e.lhs] == number.get(e.child)]
