"""CKY as it is taught (Younger 1967), with unit and empty rules (Lange and Leiß 2009).

scan      A -> w[i]                           =>  A [i, i+1]
complete  A -> B C,  B [i, k],  C [k, j]      =>  A [i, j]
unary     A -> B,  B [i, j]                   =>  A [i, j]
empty     A -> ε                              =>  A [i, i]
Goal      S [0, n]

The table's loops supply `complete` for i < k < j, by one of the four methods of Song, Ding and Lin
2008. An inference with a premise in the cell being filled goes through the agenda instead.

Time O(|G| n^3), or until both views are full.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

from parsewood.parsers.cfg.items import Constituent, Describer, span_fields
from parsewood.parsers.cfg.rule_index import rule_index_of, terminal_codes
from parsewood.parsers.cfg.textbook.binarized import Binarized, BinaryRule, binarized
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.parsing.deduction import Conclusion, Inference, InferenceRule, deduce
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Json, Recorder

Cell = dict[int, Constituent]
# A method names the rules worth testing at one split, in groups. Each group costs one look-up more.
Method = Callable[[Binarized, Cell, Cell], Iterator[list[BinaryRule]]]

# A sparse table can take cubic time without ever filling a view, so its work has a cap too.
LOOKUPS_PER_ENTRY = 200
_LOOKUPS_PER_SPLIT = 4


def _all_rules(grammar: Binarized, left: Cell, right: Cell) -> Iterator[list[BinaryRule]]:
    yield grammar.binary


def _by_left_child(grammar: Binarized, left: Cell, right: Cell) -> Iterator[list[BinaryRule]]:
    return (grammar.by_left.get(b, []) for b in left)


def _by_right_child(grammar: Binarized, left: Cell, right: Cell) -> Iterator[list[BinaryRule]]:
    return (grammar.by_right.get(c, []) for c in right)


def _by_pairs(grammar: Binarized, left: Cell, right: Cell) -> Iterator[list[BinaryRule]]:
    return (grammar.by_pair.get((b, c), []) for b in left for c in right)


METHODS: dict[int, Method] = {1: _all_rules, 2: _by_left_child, 3: _by_right_child, 4: _by_pairs}


def explain(task: Task, outcome: Outcome) -> None:
    """Add the `trace` and `chart` views to `outcome`, whichever were asked for."""
    table = _Table(task)
    recorder = Recorder(task, table.describe)
    try:
        recorder.record_while_open(table.inferences())
    except _OutOfLookups:
        recorder.truncate()
    recorder.report(outcome, [Constituent(START, 0, len(task.sentence))], _cells)


class _OutOfLookups(Exception):
    pass


class _Table:
    def __init__(self, task: Task) -> None:
        self._budget = task.budget
        self._length = len(task.sentence)
        self._terminals = terminal_codes(task.sentence, task.budget)
        self._lhs = task.grammar.lhs
        self._rules = rule_index_of(task.grammar, task.budget)
        self._grammar = binarized(task.grammar, task.options["binarization"], task.budget)
        self._method = METHODS[task.options["method"] or 2]
        self._order = task.options["order"] or "length"
        self._describer = Describer(task)
        self._cells: dict[tuple[int, int], Cell] = {}
        limits = task.budget.limits
        entries = max(limits.max_trace_steps, limits.max_chart_entries)
        self._lookups_left = LOOKUPS_PER_ENTRY * entries

    def inferences(self) -> Iterator[Inference[Constituent]]:
        rules = [
            InferenceRule("unary", Constituent, self._unary),
            InferenceRule("complete", Constituent, self._complete_beside_empty),
        ]
        return deduce(self._axioms(), rules, self._store, self._budget)

    def describe(self, item: Constituent) -> Json:
        if not self._grammar.is_piece(item.symbol):
            return self._describer.item(item)
        symbols = [self._describer.symbol(code) for code in self._grammar.spell_out(item.symbol)]
        fields = span_fields(f"⟨{' '.join(symbols)}⟩", item.start, item.end)
        return fields | {"partial": True, "symbols": symbols}

    def _axioms(self) -> Iterator[Inference[Constituent]]:
        for i, j in self._spans():
            self._look_up(_LOOKUPS_PER_SPLIT * max(1, j - i))
            if i == j:
                for rule in self._rules.empty_rules:
                    yield Inference("empty", Constituent(self._lhs[rule], i, i), (), rule)
            elif i + 1 == j:
                yield from self._scan(i)
            for k in range(i + 1, j):
                if (i, k) in self._cells and (k, j) in self._cells:
                    yield from self._complete(self._cells[i, k], self._cells[k, j])

    def _spans(self) -> Iterator[tuple[int, int]]:
        n = self._length
        if self._order == "length":
            return ((i, i + length) for length in range(n + 1) for i in range(n + 1 - length))
        return ((i, j) for j in range(n + 1) for i in range(j, -1, -1))

    def _scan(self, i: int) -> Iterator[Inference[Constituent]]:
        for rule in self._rules.lexical_rules(self._terminals[i]):
            yield Inference("scan", Constituent(self._lhs[rule], i, i + 1), (), rule)
        for terminal in self._terminals[i]:
            if terminal in self._rules.phrasal_terminals:
                yield Inference("scan", Constituent(terminal, i, i + 1))

    def _complete(self, left: Cell, right: Cell) -> Iterator[Inference[Constituent]]:
        for rules in self._method(self._grammar, left, right):
            self._look_up(1 + len(rules))
            for rule in rules:
                if rule.left in left and rule.right in right:
                    yield Inference("complete", *_join(rule, left[rule.left], right[rule.right]))

    def _unary(self, child: Constituent) -> Iterator[Conclusion[Constituent]]:
        for rule in self._grammar.unit_by_child.get(child.symbol, ()):
            yield Constituent(self._lhs[rule], child.start, child.end), (child,), rule

    def _complete_beside_empty(self, child: Constituent) -> Iterator[Conclusion[Constituent]]:
        symbol, i, j = child
        if empty := self._cells.get((j, j)):
            for rule in self._grammar.by_left.get(symbol, ()):
                self._look_up(1)
                if rule.right in empty:
                    yield _join(rule, child, empty[rule.right])
        if empty := self._cells.get((i, i)):
            for rule in self._grammar.by_right.get(symbol, ()):
                self._look_up(1)
                # An empty child that is its own sibling was met by the loop above.
                if rule.left in empty and empty[rule.left] != child:
                    yield _join(rule, empty[rule.left], child)

    def _store(self, item: Constituent) -> None:
        self._cells.setdefault((item.start, item.end), {})[item.symbol] = item

    def _look_up(self, count: int) -> None:
        self._budget.tick(1 + count // 8)
        self._lookups_left -= count
        if self._lookups_left < 0:
            raise _OutOfLookups


def _join(rule: BinaryRule, left: Constituent, right: Constituent) -> Conclusion[Constituent]:
    return Constituent(rule.parent, left.start, right.end), (left, right), rule.rule


def _cells(entries: list[Json]) -> Json:
    cells: dict[tuple[int, ...], list[Json]] = defaultdict(list)
    for entry in entries:
        cells[tuple(entry["span"])].append(entry)
    return {"kind": "cky", "cells": [{"span": [*span], "entries": cells[span]} for span in cells]}
