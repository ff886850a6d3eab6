"""The incremental Earley deduction for an LCFRS (Kallmeyer and Maier 2009).

An active item is a rule with a dot in its left side and the ranges of all before the dot.

Predict   The dot is before B's first component                 =>  each B rule, dot at its start
Scan      The dot is before the terminal w[pos]                 =>  the dot after it
Suspend   A B item ends a component that is not its last, and
          an item waits for it with the same ranges so far      =>  that item's dot moves on
Resume    The dot is before a later component of B, and a
          suspended B item has the same ranges so far           =>  the B item goes on at pos
Convert   A B item ends its last component                      =>  [B, ρ]
Complete  [B, ρ], and an item waits for its last component      =>  that item's dot moves on
Goal      [S, ⟨0, n⟩]

With fan-out k and rank m, there are O(|G| n^((m+1)k)) items. Only Convert leaves a backpointer:
Suspend and Resume match ranges, so a path through them can mix two derivations of B.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.model import Variable
from parsewood.parsers.lcfrs.clauses import is_word
from parsewood.parsers.lcfrs.filters import Filters
from parsewood.parsers.lcfrs.monotone import Backpointers, MonotoneGrammar, Passive
from parsewood.parsers.lcfrs.normal import GOAL
from parsewood.parsers.lcfrs.ranges import (
    Bounds,
    Instantiation,
    RangeVector,
    bounds_of,
    ranges_of,
)
from parsewood.parsers.parsing.deduction import Conclusion, Inference, InferenceRule, deduce
from parsewood.parsers.parsing.task import Stop, Task

# Of a symbol with more words than this, only the words that match the next token are predicted.
MOST_PREDICTED_WORDS = 32


class Active(NamedTuple):
    """A position for each cut up to the dot. With this field order no `Passive` equals it."""

    positions: tuple[int, ...]
    clause: int

    def advanced(self, position: int) -> "Active":
        return Active((*self.positions, position), self.clause)

    def ranges(self, cuts: Bounds) -> RangeVector:
        return ranges_of([self.positions[cut] for cut in cuts])


Item = Active | Passive
Conclusions = Iterator[Conclusion[Item]]
# A variant with the bounds of its first components, and perhaps the start of the next.
Call = tuple[int, Bounds]


def position_of(item: Item) -> int:
    return item.positions[-1] if isinstance(item, Active) else item.ranges[-1].right


class Parser:
    def __init__(self, task: Task, grammar: MonotoneGrammar, filters: Filters | None) -> None:
        self.backpointers = Backpointers(task, grammar)
        self.stats = {"items": 0, "active": 0, "passive": 0}
        self._grammar = grammar
        self._sentence = task.sentence
        self._budget = task.budget
        self._filters = filters
        self._predictions = _Predictions(grammar, task.budget)
        self._parts: dict[int, list[Variable | None]] = {}
        self._waiting: dict[Call, list[Active]] = defaultdict(list)
        self._found: dict[Call, list[Item]] = defaultdict(list)
        self._suspended: dict[Call, list[Active]] = defaultdict(list)
        self._resumers: dict[Call, list[Active]] = defaultdict(list)
        self._furthest = 0
        # The call that the current item waits for, and the call after which it is suspended.
        self._awaited: Call | None = None
        self._finished: Call | None = None

    def run(self) -> Iterator[Inference[Item]]:
        rules: list[InferenceRule[Item]] = [
            InferenceRule("predict", Active, self._predict, licenses=True),
            InferenceRule("scan", Active, self._scan),
            InferenceRule("suspend", Active, self._suspend),
            InferenceRule("resume", Active, self._resume),
            InferenceRule("convert", Active, self._convert),
            InferenceRule("complete", Active, self._complete_waiting),
            InferenceRule("complete", Passive, self._complete),
        ]
        axioms = (Inference[Item]("initialize", item) for item in self._predicted(GOAL, 0))
        return deduce(axioms, rules, self._store, self._budget, position_of)

    def stop(self) -> Stop:
        """Exact after a whole run without filters: every item can lead to some sentence."""
        expected = set(self._predictions.held_back(GOAL)) if not self._furthest else set()
        for symbol, bounds in self._waiting:
            self._budget.tick()
            if bounds[-1] == self._furthest:
                expected.update(self._predictions.held_back(symbol) if symbol >= 0 else [~symbol])
        return Stop(self._furthest, sorted(expected))

    def _store(self, item: Item) -> None:
        self.stats["items"] += 1
        if isinstance(item, Passive):
            self.stats["passive"] += 1
            self._found[item.variant, bounds_of(item.ranges)[:-1]].append(item)
            return
        self.stats["active"] += 1
        self._furthest = max(self._furthest, item.positions[-1])
        self._budget.tick(2 + len(item.positions) // 16)
        self._awaited, self._finished = self._calls(item)
        if self._awaited:
            symbol, bounds = self._awaited
            self._waiting[self._awaited].append(item)
            if len(bounds) > 1 and self._is_first_to_wait():
                self._resumers[symbol, bounds[:-1]].append(item)
        elif self._finished:
            symbol, bounds = self._finished
            self._found[symbol, bounds[:-1]].append(item)
            self._suspended[self._finished].append(item)

    def _calls(self, item: Active) -> tuple[Call | None, Call | None]:
        """What the item waits for, or else the components after which it is suspended."""
        clause, cuts = self._grammar.clauses[item.clause], self._grammar.cuts[item.clause]
        if item.clause not in self._parts:
            self._parts[item.clause] = [x for part in clause.components for x in (*part, None)]
        dot = len(item.positions) - 1
        if variable := self._parts[item.clause][dot]:
            known = cuts.children[variable.child][: 2 * variable.component + 1]
            return (clause.children[variable.child], tuple(item.positions[c] for c in known)), None
        if dot < cuts.size - 1:
            return None, (clause.lhs, tuple(item.positions[c] for c in cuts.lhs if c <= dot))
        return None, None

    def _predict(self, item: Active) -> Conclusions:
        if self._awaited and self._is_first_to_wait():
            symbol, bounds = self._awaited
            if symbol >= 0 and len(bounds) == 1:
                for predicted in self._predicted(symbol, bounds[0]):
                    yield predicted, (item,), NONE

    def _scan(self, item: Active) -> Conclusions:
        position = item.positions[-1]
        if self._awaited and self._awaited[0] < 0 and ~self._awaited[0] in self._matches(position):
            yield from self._advance(item, position + 1, item)

    def _suspend(self, item: Active) -> Conclusions:
        if self._awaited:
            for found in self._found.get(self._awaited, ()):
                if isinstance(found, Active):
                    yield from self._advance(item, found.positions[-1], item, found)
        elif self._finished:
            symbol, bounds = self._finished
            for waiting in self._waiting.get((symbol, bounds[:-1]), ()):
                yield from self._advance(waiting, bounds[-1], waiting, item)

    def _resume(self, item: Active) -> Conclusions:
        if self._awaited and self._is_first_to_wait():
            symbol, bounds = self._awaited
            for suspended in self._suspended.get((symbol, bounds[:-1]), ()):
                yield from self._advance(suspended, bounds[-1], suspended, item)
        elif self._finished:
            for resumer in self._resumers.get(self._finished, ()):
                yield from self._advance(item, resumer.positions[-1], item, resumer)

    def _convert(self, item: Active) -> Conclusions:
        if not self._awaited and not self._finished:
            rule, cuts = self._grammar.clauses[item.clause].rule, self._grammar.cuts[item.clause]
            found = Instantiation(item.ranges(cuts.lhs), tuple(map(item.ranges, cuts.children)))
            yield self.backpointers.add(item.clause, found), (item,), rule

    def _complete(self, item: Passive) -> Conclusions:
        for waiting in self._waiting.get((item.variant, bounds_of(item.ranges)[:-1]), ()):
            yield from self._advance(waiting, position_of(item), waiting, item)

    def _complete_waiting(self, item: Active) -> Conclusions:
        """A constituent whose last component is empty can be there before it is awaited."""
        for found in self._found.get(self._awaited, ()) if self._awaited else ():
            if isinstance(found, Passive):
                yield from self._advance(item, position_of(found), item, found)

    def _is_first_to_wait(self) -> bool:
        return self._awaited is not None and len(self._waiting[self._awaited]) == 1

    def _predicted(self, symbol: int, position: int) -> Iterator[Active]:
        for clause in self._predictions.clauses(symbol, self._matches(position)):
            self._budget.tick()
            if not self._filters or self._filters.allow(clause, 0, position):
                yield Active((position,), clause)

    def _advance(self, item: Active, position: int, *premises: Item) -> Conclusions:
        self._budget.tick(1 + len(item.positions) // 16)
        if not self._filters or self._filters.allow(item.clause, len(item.positions), position):
            yield item.advanced(position), premises, NONE

    def _matches(self, position: int) -> list[int]:
        return list(self._sentence.matches(position)) if position < len(self._sentence) else []


class _Predictions:
    """The clauses of each symbol, with the words of a large lexicon held back (Moore 2000)."""

    def __init__(self, grammar: MonotoneGrammar, budget: Budget) -> None:
        self._grammar = grammar
        self._budget = budget
        self._sorted: dict[int, tuple[list[int], dict[int, list[int]]]] = {}

    def clauses(self, symbol: int, terminals: list[int]) -> list[int]:
        always, by_word = self._sort(symbol)
        return always + [clause for terminal in terminals for clause in by_word.get(terminal, ())]

    def held_back(self, symbol: int) -> list[int]:
        return list(self._sort(symbol)[1])

    def _sort(self, symbol: int) -> tuple[list[int], dict[int, list[int]]]:
        if symbol not in self._sorted:
            others: list[int] = []
            by_word: dict[int, list[int]] = {}
            for index in self._grammar.by_lhs[symbol]:
                self._budget.tick()
                clause = self._grammar.clauses[index]
                into = by_word.setdefault(~clause.children[0], []) if is_word(clause) else others
                into.append(index)
            few = len(by_word) <= MOST_PREDICTED_WORDS
            self._sorted[symbol] = (self._grammar.by_lhs[symbol], {}) if few else (others, by_word)
        return self._sorted[symbol]
