"""The difference of two regular expressions, as one that derives each of its strings once.

The product of their DFAs is minimized (Moore 1956), and its states are then eliminated one by one
(Brzozowski and McCluskey 1963). Removing the state q gives, for each p and r,

    p -> r   =   (p -> q) (q -> q)* (q -> r)  |  the old p -> r

The way through q comes first, since on any one text it is the longer of the two. So as a pattern,
the result prefers the longest match.
"""

from collections import defaultdict
from functools import cache, partial
from heapq import heapify, heappop, heappush

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.expressions import (
    CharacterSet,
    Choice,
    Expression,
    Repeat,
    Sequence,
    extent_of,
    fold,
    with_children,
)
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import expression_of, ranges_of
from parsewood.parsers.lexer.dfa import Dfa, Row
from parsewood.parsers.lexer.nfa import Nfa
from parsewood.parsers.lexer.pattern_rules import character_classes, steps_by_target

EMPTY = Sequence(())
_MOST_NODES = 100_000
_MOST_STATES = 1_500  # Minimizing takes up to their square.
_DEAD, _START, _BEFORE, _AFTER = 0, 1, -1, -2

_Table = list[tuple[bool, list[int]]]  # Whether a state is final, and its target for each class.


class TooComplex(ValueError):
    """An automaton or an expression would be too large."""


def difference(
    kept: Expression, removed: Expression, budget: Budget
) -> tuple[Expression | None, bool]:
    """The result, or None if nothing is left, and whether anything was removed.

    The leaves of all three expressions are terminals.
    """
    nfas = [Nfa([_over_characters(each, budget)], budget) for each in (kept, removed)]
    sets = dict.fromkeys(test for nfa in nfas for test in nfa.tests)
    ranges = [ranges_of(each, budget) for each in sets if isinstance(each, CharacterSet)]
    classes = character_classes(ranges, budget)
    codes = [members[0][0] for members in classes]
    left, right = (Dfa(nfa, True, budget).whole_table(codes, budget) for nfa in nfas)
    if left is None or right is None or max(len(left), len(right)) > _MOST_STATES:
        raise TooComplex
    table, overlaps = _product(left, right, budget)
    blocks = _equivalent_states(table, budget)
    if blocks[_START] == blocks[_DEAD]:
        return None, overlaps
    graph = _Graph(budget)
    graph.add(_BEFORE, blocks[_START], EMPTY)
    for block, (is_final, targets) in dict(zip(blocks, table, strict=True)).items():
        steps = steps_by_target([blocks[target] for target in targets], classes, budget)
        for target, characters in steps.items():
            if target != blocks[_DEAD]:
                graph.add(block, target, characters)
        if is_final:
            graph.add(block, _AFTER, EMPTY)
    return graph.expression(), overlaps


def _over_characters(expression: Expression, budget: Budget) -> Expression:
    spelt_out = cache(partial(expression_of, ignore_case=False, budget=budget))

    def spell_out(node: Expression, children: list[Expression]) -> Expression:
        return spelt_out(node) if isinstance(node, Terminal) else with_children(node, children)

    return _checked(fold(_checked(expression), spell_out, budget))


def _checked(expression: Expression) -> Expression:
    if extent_of(expression).size > _MOST_NODES:
        raise TooComplex
    return expression


def _product(left: list[Row], right: list[Row], budget: Budget) -> tuple[_Table, bool]:
    """The table of the difference, and whether some string is in both."""
    pairs = [(_DEAD, _DEAD), (_START, _START)]
    numbers = {pair: number for number, pair in enumerate(pairs)}
    table, overlaps = [], False
    for one, other in pairs:  # The list grows as pairs are found.
        (kept, targets), (removed, others) = left[one], right[other]
        budget.tick(1 + len(targets))
        row = []
        for pair in zip(targets, others, strict=True):
            if numbers.setdefault(pair, len(pairs)) == len(pairs):
                pairs.append(pair)
            row.append(numbers[pair])
        table.append((bool(kept) and not removed, row))
        overlaps = overlaps or bool(kept and removed)
    return table, overlaps


def _equivalent_states(table: _Table, budget: Budget) -> list[int]:
    """For each state, a number that it shares with the states that accept the same strings."""
    blocks, count = [0] * len(table), 1
    while True:
        numbers: dict[tuple[int, ...], int] = {}
        refined = []
        for is_final, targets in table:
            budget.tick(1 + len(targets) // 16)
            signature = (is_final, *map(blocks.__getitem__, targets))
            refined.append(numbers.setdefault(signature, len(numbers)))
        if len(numbers) == count:
            return blocks
        blocks, count = refined, len(numbers)


class _Graph:
    """States, with an expression on each edge."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._ways = 0
        self._leaving = defaultdict[int, dict[int, Expression]](dict)
        self._entering = defaultdict[int, dict[int, Expression]](dict)

    def add(self, source: int, target: int, way: Expression) -> None:
        self._budget.tick(4)
        self._ways += 1
        if self._ways > _MOST_NODES // 4:  # Each one adds nodes to the result.
            raise TooComplex
        if (old := self._leaving[source].get(target)) is not None:
            way = Repeat(way, 0, 1) if old is EMPTY else Choice((way, old))
        self._leaving[source][target] = self._entering[target][source] = _checked(way)

    def expression(self) -> Expression:
        """The state that adds least goes first, which keeps the result short."""
        queue = [(0.0, state) for state in self._leaving if state != _BEFORE]
        heapify(queue)
        while queue:
            known, state = heappop(queue)
            if (growth := self._growth(state)) > known:
                heappush(queue, (growth, state))
            else:
                self._eliminate(state)
        return self._leaving[_BEFORE][_AFTER]

    def _growth(self, state: int) -> float:
        """How many nodes would be copied (Delgado and Morais 2004)."""
        entering, leaving = (
            [extent_of(way).size for other, way in edges[state].items() if other != state]
            for edges in (self._entering, self._leaving)
        )
        self._budget.tick(len(entering) + len(leaving))
        loop = self._leaving[state].get(state)
        copies = (len(entering) * len(leaving) - 1) * (extent_of(loop).size if loop else 0)
        return copies + sum(entering) * (len(leaving) - 1) + sum(leaving) * (len(entering) - 1)

    def _eliminate(self, state: int) -> None:
        entering, leaving = self._entering.pop(state), self._leaving.pop(state)
        entering.pop(state, None)
        loop = leaving.pop(state, None)
        for target in leaving:
            del self._entering[target][state]
        for source, before in entering.items():
            del self._leaving[source][state]
            if loop:
                before = Repeat(loop, 1, None) if before == loop else _joined(before, _star(loop))
            for target, after in leaving.items():
                self.add(source, target, _joined(before, after))


def _star(item: Expression) -> Expression:
    return Repeat(item, 0, None)


def _joined(first: Expression, second: Expression) -> Expression:
    if first is EMPTY or second is EMPTY:
        return second if first is EMPTY else first
    return Sequence((first, second))
