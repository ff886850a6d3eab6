# cython: infer_types=True
"""The packed forest: nodes with their alternatives, in flat arrays.

A node is a token, a nonterminal over its spans, or a partial node, which stands for a run of its
parent's children. Each alternative has a rule and at most two children, so a longer rule goes
through partial nodes. A child may be its own ancestor: the sentence then has infinitely many trees.

The forest is read from a parser's chart on demand, from the root down (Schmid 2004). Every node is
therefore part of a full parse, and finding the best tree reads only the nodes of that tree.
"""

from array import array
from collections.abc import Callable
from typing import Any

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, Ints, Table, ints
from parsewood.parsers.grammar.compiled import CompiledGrammar

ROOT = 0
NONE = -1  # as a child or a rule
TOKEN = -1  # as a symbol
PARTIAL = -2  # as a symbol
# Compiled, these two are C integers, which other modules could not import.
_NONE, _TOKEN = NONE, TOKEN


class Chart:
    """What a forest is read from."""

    def expand(self, forest: "Forest", node: int) -> None:
        """Give the forest each alternative of `node`, adding the children that it lacks."""
        raise NotImplementedError


class Forest:
    """The alternatives of an opened node are the indices from `first[node]` up to `last[node]`.

    scored      The chart has put each node's best log weight in `best`, and no tree that goes round
                a cycle can tie with that weight.
    item        The chart's own name for each node.
    bounds      Set by an LCFRS parser to each node's spans, flattened. `start` and `end` are then
                the outermost bounds.
    order       Where `order.order_of` caches its result.
    first_tree  Set by a parser that can give the tree of first alternatives with no node opened.
                It may also know that the forest `is_one_tree`.

    Over a lattice, positions are states, and arc a is rule `rule_count + a` of some partial nodes.
    """

    def __init__(
        self,
        grammar: CompiledGrammar,
        words: list[str],
        chart: Chart,
        budget: Budget,
        arc_weights: "array[float] | None" = None,
    ) -> None:
        self.grammar = grammar
        self.words = words
        self.budget = budget
        self.scored = self.is_one_tree = False
        self.bounds: list[tuple[int, ...]] | None = [] if grammar.formalism == "lcfrs" else None
        self.arc_weights, self.rule_count = arc_weights, grammar.rule_count
        self.weighted = grammar.weighted or arc_weights is not None
        self.log_weights = grammar.log_weights + arc_weights if arc_weights else grammar.log_weights
        self.symbol, self.start, self.end, self.item = Ints(), Ints(), Ints(), Ints()
        self.first, self.last = Ints(), Ints()
        self.best = Floats()
        self._nodes = Table(self.start, self.end, self.item, self.best, self.first, self.last)
        self.rule, self.left, self.right = Ints(), Ints(), Ints()
        self._chart = chart
        self._tokens = Ints()
        self._tokens.extend(len(words), _NONE)
        self._opened = 0
        self.order: object = None
        self.first_tree: Callable[[], Any] | None = None

    def add_node(self, symbol: int, start: int, end: int, item: int, best: float) -> int:
        """The first node to be added is the root."""
        node = self._nodes.add_row()
        self.start.data[node], self.end.data[node] = start, end
        self.item.data[node], self.best.data[node] = item, best
        self.first.data[node], self.last.data[node] = 0 if symbol == _TOKEN else _NONE, 0
        return self.symbol.push(symbol)

    def token(self, position: int) -> int:
        if self._tokens.data[position] == _NONE:
            self._tokens.data[position] = self.add_node(_TOKEN, position, position + 1, _NONE, 0.0)
        return self._tokens.data[position]

    def word_of(self, token: int) -> int:
        """Where `words` has the word of a token node."""
        return self.start.data[token] if self.arc_weights is None else self.item.data[token]

    def add_alternative(self, rule: int, left: int, right: int) -> None:
        """An only child goes on the right."""
        alternative = self.rule.size
        if alternative == len(self.rule.data):
            # The three arrays grow in step, so the common case needs one test and no call.
            self.rule.push(rule)
            self.left.push(left)
            self.right.push(right)
        self.rule.data[alternative] = rule
        self.left.data[alternative] = left
        self.right.data[alternative] = right
        self.rule.size = self.left.size = self.right.size = alternative + 1

    def open(self, node: int) -> None:
        """Make sure that the alternatives of `node` have been read from the chart."""
        if self.first.data[node] != _NONE:
            return
        first = self.rule.size
        self._chart.expand(self, node)
        last = self.rule.size
        self.budget.spend(8 * (1 + last - first))
        for alternative in range(first + 1, last):
            if self._precedes(alternative, alternative - 1):
                self._sort(first, last)
                break
        self.first.data[node] = first
        self.last.data[node] = last

    def open_all(self, most: int = 2**31 - 1) -> bool:
        """Read the whole forest; False once the forest has over `most` nodes and alternatives."""
        while self._opened < self.symbol.size and self.symbol.size + self.rule.size <= most:
            self.open(self._opened)
            self._opened += 1
        if self._opened == self.symbol.size:
            self._chart = Chart()  # The parser's is no longer needed, and may be the larger.
        return self.symbol.size + self.rule.size <= most

    def use_counts(self) -> "array[int]":
        """How often each node is a child of an opened node. Node v is at v + 1, and NONE at 0."""
        counts = result = ints(self.symbol.size + 1)
        for alternative in range(self.rule.size):
            counts[self.left.data[alternative] + 1] += 1
            counts[self.right.data[alternative] + 1] += 1
        return result

    def log_weight(self, alternative: int) -> float:
        rule = self.rule.data[alternative]
        return 0.0 if rule == _NONE else self.log_weights[rule]

    def spans(self, node: int) -> list[tuple[int, int]]:
        if self.bounds is None:
            return [(self.start.data[node], self.end.data[node])]
        bounds = self.bounds[node]
        return list(zip(bounds[::2], bounds[1::2], strict=True))

    def _precedes(self, one: int, other: int) -> bool:
        """By rule and then by split, so that the order of trees does not depend on the parser."""
        if self.rule.data[one] != self.rule.data[other]:
            return self.rule.data[one] < self.rule.data[other]
        if self.left.data[one] == _NONE or self.left.data[other] == _NONE:
            return False
        return self.end.data[self.left.data[one]] < self.end.data[self.left.data[other]]

    def _sort(self, first: int, last: int) -> None:
        """Shell sort: in place over the three arrays, and quick on the usual few elements."""
        gap = 1
        while 3 * gap < last - first:
            gap = 3 * gap + 1
        while gap:
            for alternative in range(first + gap, last):
                at = alternative
                while at - gap >= first and self._precedes(at, at - gap):
                    _swap(self.rule, at, at - gap)
                    _swap(self.left, at, at - gap)
                    _swap(self.right, at, at - gap)
                    at -= gap
            self.budget.spend(4 * (last - first))
            gap //= 3


def _swap(values: Ints, one: int, other: int) -> None:
    values.data[one], values.data[other] = values.data[other], values.data[one]
