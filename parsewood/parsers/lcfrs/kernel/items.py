"""CYK for a binary, monotone, ε-free LCFRS (Kallmeyer and Maier 2010).

Scan    A(w[i]) -> ε                                                   =>  [A, ⟨i, i+1⟩]
Unary   A(ρ) -> B(σ) is an instantiated rule, [B, σ]                   =>  [A, ρ]
Binary  A(ρ) -> B(σ) C(τ) is an instantiated rule, [B, σ], [C, τ]      =>  [A, ρ]
Goal    [S, ⟨0, n⟩]

With fan-out k, time is O(|G| n^3k), with O(|N| n^2k) items and a backpointer for each step.
A label whose components are all empty has one item, without ranges.
"""

import math

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, IntMap, Ints, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lcfrs.kernel.agenda import Agenda
from parsewood.parsers.lcfrs.kernel.estimates import Estimates
from parsewood.parsers.lcfrs.kernel.gaps import PRIME
from parsewood.parsers.lcfrs.kernel.rules import Rules
from parsewood.parsers.lcfrs.kernel.tables import END, LEFT
from parsewood.parsers.lcfrs.normal import EMPTY_GOAL, GOAL
from parsewood.parsers.lexer.sentence import Sentence

# The same constants as C numbers.
_NONE, _END, _LEFT, _PRIME, _INFINITY = NONE, END, LEFT, PRIME, math.inf
_SPREAD = 1_000_003
_HASH_BITS = 2**62 - 1
_SHORT_HASH_BITS = 2**32 - 1
# In units of `work`: entering a step costs about as much as trying this many steps.
_WORK_PER_STEP = 4


class Items:
    """A chart that is filled a part at a time, by calls of `run`.

    The bounds of an item start at `bounds[bounds_at[item]]`. Its backpointers are the steps from
    `last_step[item]` along `earlier_step`. With `useful_only`, items must satisfy their gap
    equations. With an `agenda`, steps are taken by lowest estimate for a whole parse, and `cost`
    is each item's lowest cost.
    """

    def __init__(
        self,
        rules: Rules,
        sentence: Sentence,
        budget: Budget,
        useful_only: bool,
        estimates: Estimates | None = None,
        agenda: Agenda | None = None,
    ) -> None:
        self.rules = rules
        self.goal = _NONE
        self.work = 0
        self.label, self.bounds_at, self.bounds, self.last_step = Ints(), Ints(), Ints(), Ints()
        self.cost = Floats()
        self.step_rule, self.step_left, self.step_right = Ints(), Ints(), Ints()
        self.earlier_step = Ints()
        self._budget = budget
        self._length = len(sentence)
        self._goal_label = GOAL if self._length else EMPTY_GOAL
        self._useful_only = useful_only
        self._estimates = estimates
        self._agenda = agenda
        self._turn = 0
        self._numbers = IntMap(budget)
        self._buckets = IntMap(budget)
        self._last_entry, self._entry_item, self._earlier_entry = Ints(), Ints(), Ints()
        self._is_filled = ints(rules.index_count)
        self._candidate = Ints()
        self._candidate.extend(2 * rules.most_components, 0)
        for rule in rules.axioms:
            self._compose(rule, _NONE, _NONE)
            self._propose(rule, _NONE, _NONE)
        for position in range(self._length):
            for terminal in sentence.matches(position):
                self._scan(terminal, position)

    def run(self, most_work: float, most_cost: float) -> bool:
        """False if `work` passed `most_work` first. An agenda is run only up to `most_cost`."""
        while self.work <= most_work:
            if self._turn < self.label.size:
                self._unary(self._turn)
                self._meet_siblings(self._turn)
                self._turn += 1
            elif self._agenda is None or not self._agenda.pop(most_cost):
                return True
            else:
                self._compose(self._agenda.rule, self._agenda.left, self._agenda.right)
                self._enter(self._agenda.rule, self._agenda.left, self._agenda.right)
        return False

    def finish_unary(self) -> None:
        """End a search by taking each unary step, at any cost, so that the chart shows cycles."""
        agenda = self._agenda
        while agenda is not None and agenda.pop(_INFINITY):
            self._spend(_WORK_PER_STEP)
            if agenda.left == _NONE:
                self._compose(agenda.rule, _NONE, agenda.right)
                self._enter(agenda.rule, _NONE, agenda.right)
            while self._turn < self.label.size:
                self._unary(self._turn)
                self._turn += 1

    def spans(self, item: int) -> list[tuple[int, int] | None]:
        """In the order of the user's symbol, with None for an empty component."""
        rules, label, at = self.rules, self.label.data[item], self.bounds_at.data[item]
        spans: list[tuple[int, int] | None] = [None] * rules.width[label]
        for part in range(rules.order_at[label], rules.order_at[label + 1]):
            spans[rules.order[part]] = self.bounds.data[at], self.bounds.data[at + 1]
            at += 2
        return spans

    def _scan(self, terminal: int, position: int) -> None:
        """A scan has the position of its token in the place of a right child."""
        for at in range(self.rules.scans_at[terminal], self.rules.scans_at[terminal + 1]):
            self._compose(self.rules.scans[at], _NONE, position)
            self._propose(self.rules.scans[at], _NONE, position)

    def _unary(self, item: int) -> None:
        rules, label = self.rules, self.label.data[item]
        for at in range(rules.unary_at[label], rules.unary_at[label + 1]):
            if self._compose(rules.unary[at], _NONE, item):
                self._propose(rules.unary[at], _NONE, item)

    def _meet_siblings(self, item: int) -> None:
        rules, label = self.rules, self.label.data[item]
        for at in range(rules.indexes_at[label], rules.indexes_at[label + 1]):
            index = rules.indexes[at]
            key = self._add_to_index(item, index)
            self._spend(1 + (rules.joins_at[index + 1] - rules.joins_at[index]) // 2)
            for place in range(rules.joins_at[index], rules.joins_at[index + 1]):
                join = rules.joins[place]
                if self._is_filled[rules.partner[join]]:
                    bucket = self._buckets.get(key + rules.partner[join])
                    if bucket != _NONE:
                        self._binary(item, join, self._last_entry.data[bucket])

    def _add_to_index(self, item: int, index: int) -> int:
        """Returns the key of the item's positions, to which the number of an index is added."""
        rules, first = self.rules, self.bounds_at.data[item]
        key = 0
        for at in range(rules.boundaries_at[index], rules.boundaries_at[index + 1]):
            key = (
                key * _SPREAD + self.bounds.data[first + rules.boundaries[at]]
            ) & _SHORT_HASH_BITS
        key *= rules.index_count
        bucket = self._buckets.setdefault(key + index, self._last_entry.size)
        if bucket == self._last_entry.size:
            self._last_entry.push(_NONE)
        self._earlier_entry.push(self._last_entry.data[bucket])
        entry = self._entry_item.push(item)
        self._last_entry.data[bucket] = entry
        self._is_filled[index] = True
        return key

    def _binary(self, item: int, join: int, entry: int) -> None:
        rules = self.rules
        first, last = rules.binary_at[join // 2], rules.binary_at[join // 2 + 1]
        while entry != _NONE:
            sibling = self._entry_item.data[entry]
            entry = self._earlier_entry.data[entry]
            left = item if join % 2 == _LEFT else sibling
            right = sibling if join % 2 == _LEFT else item
            # An empty item can be its own sibling, and would find itself from both sides.
            is_repeat = sibling == item and join % 2 != _LEFT
            if not is_repeat and self._compose(rules.binary[first], left, right):
                for at in range(first, last):
                    self._propose(rules.binary[at], left, right)

    def _compose(self, rule: int, left: int, right: int) -> bool:
        """Put the left side's bounds in `_candidate`. False if the children do not fit together."""
        self._spend(1)
        rules = self.rules
        if rules.right[rule] == _NONE:
            self._candidate.size = 0 if right == _NONE else 2
            self._candidate.data[0], self._candidate.data[1] = right, right + 1
            return True
        left_at = 0 if left == _NONE else self.bounds_at.data[left]
        right_at = self.bounds_at.data[right]
        size = reach = 0
        for place in range(rules.pattern_at[rule], rules.pattern_at[rule + 1]):
            if rules.pattern[place] == _END:
                self._candidate.data[size] = reach
                size += 1
                continue
            if rules.pattern[place] == _LEFT:
                at, left_at = left_at, left_at + 2
            else:
                at, right_at = right_at, right_at + 2
            start = self.bounds.data[at]
            if start < reach or (start > reach and size % 2):
                return False
            if not size % 2:
                self._candidate.data[size] = start
                size += 1
            reach = self.bounds.data[at + 1]
        self._candidate.size = size
        return True

    def _propose(self, rule: int, left: int, right: int) -> None:
        self._spend(1)
        label = self.rules.lhs[rule]
        around = 0.0 if self._estimates is None else self._estimates.around(label, self._candidate)
        if around == _INFINITY or (self._useful_only and not self._fits_gaps(label)):
            return
        if self._agenda is None:
            self._enter(rule, left, right)
        else:
            self._agenda.push(self._cost_of(rule, left, right) + around, rule, left, right)

    def _fits_gaps(self, label: int) -> bool:
        rules, size = self.rules, self._candidate.size
        at = rules.equations_at[label]
        while at < rules.equations_at[label + 1]:
            total = reach = 0
            for gap in range(size // 2):
                total += rules.equations[at + gap] * (self._candidate.data[2 * gap] - reach)
                reach = self._candidate.data[2 * gap + 1]
            at += size // 2 + 2
            total += rules.equations[at - 2] * (self._length - reach) + rules.equations[at - 1]
            if total % _PRIME:
                return False
        return True

    def _cost_of(self, rule: int, left: int, right: int) -> float:
        cost: float = self.rules.cost[rule]
        if self.rules.right[rule] != _NONE:
            cost += self.cost.data[right]
        return cost if left == _NONE else cost + self.cost.data[left]

    def _enter(self, rule: int, left: int, right: int) -> None:
        self._spend(_WORK_PER_STEP)
        item = self._number(self.rules.lhs[rule])
        if item == self.label.size:
            self._add_item(self.rules.lhs[rule], self._cost_of(rule, left, right))
        self.step_left.push(left)
        self.step_right.push(right)
        self.earlier_step.push(self.last_step.data[item])
        self.last_step.data[item] = self.step_rule.push(rule)

    def _number(self, label: int) -> int:
        """The item with the bounds in `_candidate`. A new item gets the next number."""
        key = label
        for at in range(self._candidate.size):
            key = (key * _SPREAD + self._candidate.data[at]) & _HASH_BITS
        while True:
            item = self._numbers.setdefault(key, self.label.size)
            if item == self.label.size or self._is_candidate(item, label):
                return item
            key += 1

    def _is_candidate(self, item: int, label: int) -> bool:
        if self.label.data[item] != label:
            return False
        first, at = self.bounds_at.data[item], 0
        while (
            at < self._candidate.size and self.bounds.data[first + at] == self._candidate.data[at]
        ):
            at += 1
        return at == self._candidate.size

    def _add_item(self, label: int, cost: float) -> None:
        item = self.label.push(label)
        self.cost.push(cost)
        self.last_step.push(_NONE)
        self.bounds_at.push(self.bounds.size)
        for at in range(self._candidate.size):
            self.bounds.push(self._candidate.data[at])
        covered = self._candidate.data[1] - self._candidate.data[0] if self._candidate.size else 0
        if label == self._goal_label and covered == self._length:
            self.goal = item

    def _spend(self, work: int) -> None:
        self.work += work
        self._budget.spend(4 * work)
