"""Earley's algorithm as it is taught (Earley 1970; parts of speech as in Jurafsky and Martin).

Start     γ -> • S [0, 0]
predict   A -> α • B β [i, j],  B -> δ                =>  B -> • δ [j, j]
scan      A -> α • B β [i, j],  B -> w[j]             =>  B -> w[j] • [j, j+1]
          A -> α • w[j] β [i, j]                      =>  A -> α w[j] • β [i, j+1]
complete  A -> α • B β [i, j],  B -> δ • [j, k]       =>  A -> α B • β [i, k]
Goal      S -> δ • [0, n]

A lexical rule is scanned and never predicted. Set j holds the items that end at j.

Time O(|G|^2 n^3), or until both views are full.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from parsewood.parsers.cfg.items import Describer, Dotted, dotted_fields
from parsewood.parsers.cfg.rule_index import rule_index_of, terminal_codes
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.parsing.deduction import Conclusion, Inference, InferenceRule, deduce
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Json, Recorder


class _Start(NamedTuple):
    """The dummy item, which awaits the start symbol."""

    end: int = 0


Item = Dotted | _Start


def explain(task: Task, outcome: Outcome) -> None:
    """Add the `trace` and `chart` views to `outcome`, whichever were asked for."""
    describer = Describer(task)

    def describe(item: Item) -> Json:
        if isinstance(item, _Start):
            return dotted_fields("γ", [task.grammar.start], 0, 0, 0)
        return describer.item(item)

    recorder: Recorder[Item] = Recorder(task, describe)
    if recorder.open:
        parser = _Earley(task)
        recorder.record_while_open(parser.inferences())
        recorder.report(outcome, parser.goals(), _sets)


class _Earley:
    def __init__(self, task: Task) -> None:
        self._budget = task.budget
        self._length = len(task.sentence)
        self._grammar = task.grammar
        self._rules = rule_index_of(task.grammar, task.budget)
        self._terminals = terminal_codes(task.sentence, task.budget)
        # By a position and a symbol: the items that await the symbol there, and the finished
        # items of the symbol that start there.
        self._waiting: dict[tuple[int, int], list[Item]] = defaultdict(list)
        self._finished: dict[tuple[int, int], list[Dotted]] = defaultdict(list)

    def inferences(self) -> Iterator[Inference[Item]]:
        rules: list[InferenceRule[Item]] = [
            InferenceRule("predict", _Start, self._predict, licenses=True),
            InferenceRule("predict", Dotted, self._predict, licenses=True),
            InferenceRule("scan", _Start, self._scan_part_of_speech, licenses=True),
            InferenceRule("scan", Dotted, self._scan_part_of_speech, licenses=True),
            InferenceRule("scan", Dotted, self._scan_terminal),
            InferenceRule("complete", Dotted, self._complete),
        ]
        start: Inference[Item] = Inference("predict", _Start())
        return deduce([start], rules, self._store, self._budget, priority=lambda item: item.end)

    def goals(self) -> list[Item]:
        return [item for item in self._finished[0, START] if item.end == self._length]

    def _predict(self, item: Item) -> Iterator[Conclusion[Item]]:
        if (symbol := self._first_to_await(item)) is not None:
            for rule in self._rules.phrasal_by_lhs.get(symbol, ()):
                yield Dotted(rule, 0, item.end, item.end), (item,), rule

    def _scan_part_of_speech(self, item: Item) -> Iterator[Conclusion[Item]]:
        if (symbol := self._first_to_await(item)) is not None:
            for rule in self._rules.lexical_rules(self._terminals[item.end]):
                self._budget.tick()
                if self._grammar.lhs[rule] == symbol:
                    yield Dotted(rule, 1, item.end, item.end + 1), (item,), rule

    def _scan_terminal(self, item: Dotted) -> Iterator[Conclusion[Item]]:
        if self._awaited(item) in self._terminals[item.end]:
            yield _advance(item, item.end + 1), (item,), NONE

    def _complete(self, item: Dotted) -> Iterator[Conclusion[Item]]:
        symbol = self._awaited(item)
        if symbol is None:
            for waiting in self._waiting.get((item.start, self._grammar.lhs[item.rule]), ()):
                if isinstance(waiting, Dotted):
                    yield _advance(waiting, item.end), (waiting, item), NONE
        else:
            # An empty constituent can be finished before the last item comes to await it.
            for finished in self._finished.get((item.end, symbol), ()):
                yield _advance(item, finished.end), (item, finished), NONE

    def _store(self, item: Item) -> None:
        if (symbol := self._awaited(item)) is not None:
            self._waiting[item.end, symbol].append(item)
        elif isinstance(item, Dotted):
            self._finished[item.start, self._grammar.lhs[item.rule]].append(item)

    def _awaited(self, item: Item) -> int | None:
        if isinstance(item, _Start):
            return START
        rhs = self._grammar.right_side(item.rule)
        return rhs[item.dot] if item.dot < len(rhs) else None

    def _first_to_await(self, item: Item) -> int | None:
        """The awaited symbol, unless an earlier item of this set has already called for it."""
        symbol = self._awaited(item)
        return symbol if symbol is not None and self._waiting[item.end, symbol][0] == item else None


def _advance(item: Dotted, end: int) -> Dotted:
    return Dotted(item.rule, item.dot + 1, item.start, end)


def _sets(entries: list[Json]) -> Json:
    sets: dict[int, list[Json]] = defaultdict(list)
    for entry in entries:
        sets[entry["span"][1]].append(entry)
    return {"kind": "earley", "sets": [{"position": j, "entries": sets[j]} for j in sorted(sets)]}
