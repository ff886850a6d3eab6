# cython: infer_types=True
"""The forest's first tree, read straight from the ways. No node of the forest is made for it."""

from array import array
from functools import partial
from math import inf

from parsewood.parsers.cfg.lr.reader import WayChart
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.forest.printing import Preorder
from parsewood.parsers.grammar.compiled import START, CompiledGrammar
from parsewood.parsers.grammar.facts import facts_of

_EMPTY, _CLOSE = -1, -2  # in place of a way
_END = 2**31 - 1  # as a position
_FREE_EMPTY_NODES, _EMPTY_NODES_PER_WAY = 1_000, 16


class FirstTree:
    """For a grammar with no cycle. The stack has pairs: a symbol and its way, or a row to close."""

    def __init__(self, chart: WayChart, grammar: CompiledGrammar, words: list[str]) -> None:
        self._chart, self._grammar, self._words = chart, grammar, words

    def __call__(self) -> Preorder | None:
        """None if it is huge beside the text, as a tree of shared empty nodes can be."""
        grammar, budget = self._grammar, self._chart.budget
        labels = labels_of(grammar, budget)
        self._label_of, self._label_ids, self._hidden = labels.of_rule, labels.ids, labels.hidden
        self._is_shaped, self._rhs_at, self._rhs = labels.is_shaped, grammar.rhs_at, grammar.rhs
        self._empty_rule = grammar.derived("empty rules", partial(_empty_rules, grammar, budget))
        return self._read(Preorder(grammar, self._words, budget), Ints())

    def _read(self, tree: Preorder, stack: Ints) -> Preorder | None:
        chart, position = self._chart, 0
        empty_nodes_left = _FREE_EMPTY_NODES + _EMPTY_NODES_PER_WAY * chart.ways.size
        tree.reserve(chart.ways.size)
        stack.push(START)
        stack.push(chart.root if chart.position else _EMPTY)
        while stack.size:
            stack.size -= 2
            symbol, way = stack.data[stack.size], stack.data[stack.size + 1]
            if symbol < 0:
                if not self._hidden[~symbol]:
                    tree.add(symbol if self._is_shaped else NONE, position, position + 1)
                position += 1
            elif way == _CLOSE:
                tree.end.data[symbol] = position
                tree.close(symbol)
            else:
                if way != _EMPTY:
                    way = self._first_way(way)
                    rule = self._rule(way)
                elif empty_nodes_left:
                    rule, empty_nodes_left = self._empty_rule[symbol], empty_nodes_left - 1
                else:
                    return None
                if self._label_ids[self._label_of[rule]] != NONE:
                    stack.push(tree.add(self._label_of[rule], position, position))
                    stack.push(_CLOSE)
                self._push_children(rule, way, stack)
        return tree.finish()

    def _push_children(self, rule: int, way: int, stack: Ints) -> None:
        chart, first = self._chart, self._rhs_at[rule]
        symbols = self._rhs_at[rule + 1] - first
        chart.budget.spend(8 + symbols)
        top = stack.extend(2 * symbols, _EMPTY) + 2 * symbols
        for index in range(symbols):
            stack.data[top - 2 * index - 2] = self._rhs[first + index]
        if way != _EMPTY:
            steps, place = chart.steps_at[chart.ways.reduction.data[way]], chart.ways.at.data[way]
            for index in range(symbols):
                if chart.steps[steps + index] >= 0:
                    stack.data[top - 2 * index - 1] = chart.ways.children.data[place]
                    place += 1

    def _rule(self, way: int) -> int:
        return self._chart.rule[self._chart.ways.reduction.data[way]]

    def _first_way(self, way: int) -> int:
        other = self._chart.ways.next.data[way]
        while other >= 0:
            if self._rank(other) < self._rank(way):
                way = other
            other = self._chart.ways.next.data[other]
        return way

    def _rank(self, way: int) -> list[int]:
        """As the forest orders alternatives: by rule, and then by the splits from the right."""
        chart, reduction = self._chart, self._chart.ways.reduction.data[way]
        rank, split = [self._rule(way)], _END
        place = chart.ways.at.data[way] + chart.length[reduction]
        for step in range(chart.steps_at[reduction + 1] - 1, chart.steps_at[reduction], -1):
            chart.budget.spend(16)
            if chart.steps[step] >= 0:
                place -= 1
                split = chart.start_of(chart.ways.children.data[place])
            rank.append(split)
        return rank


def _empty_rules(grammar: CompiledGrammar, budget: Budget) -> "array[int]":
    """For each nullable nonterminal, its first rule that can be empty."""
    empty, first = facts_of(grammar, budget)["empty"], ints(len(grammar.names), NONE)
    for rule in reversed(range(grammar.rule_count)):
        budget.tick()
        for symbol in grammar.right_side(rule):
            if symbol < 0 or empty[symbol] == -inf:
                break
        else:
            first[grammar.lhs[rule]] = rule
    return first
