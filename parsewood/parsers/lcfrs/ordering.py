"""In which order to join the children of a long rule, two at a time.

A group of children has one component for each stretch of the left side that it covers, so the
order decides the fan-out of the helper symbols. Up to `MOST_FOR_EXACT_SEARCH` children, a search
over subsets finds the lowest in O(3^rank) steps. Longer rules are joined greedily.
"""

import heapq
from collections import Counter
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.lcfrs.clauses import Cuts, runs
from parsewood.parsers.lcfrs.ranges import Bounds, ranges_of

MOST_FOR_EXACT_SEARCH = 10


class JoinOrder(NamedTuple):
    """`groups` has the cuts of each child, then of each join. A join is two indices into it."""

    groups: list[Bounds]
    joins: list[tuple[int, int]]

    def join(self, left: int, right: int, budget: Budget) -> int:
        self.joins.append((left, right))
        self.groups.append(runs((self.groups[left], self.groups[right])))
        budget.tick(len(self.groups[left]) + len(self.groups[right]))
        return len(self.groups) - 1

    def fan_out(self) -> int:
        """The highest among the helpers. The last join makes the left side, which is given."""
        helpers = self.groups[-len(self.joins) : -1]
        return max(map(len, helpers), default=0) // 2

    def degree(self) -> int:
        """The most boundaries that one join ranges over, which is the exponent of its time."""
        return max(len({*self.groups[left], *self.groups[right]}) for left, right in self.joins)


def left_to_right(cuts: Cuts, budget: Budget, most_degree: int | None = None) -> JoinOrder | None:
    """The order in which the forest packs children, or None if it is above the given degree."""
    order = JoinOrder(list(cuts.children), [])
    prefix = 0
    for child in range(1, len(cuts.children)):
        if most_degree and len({*order.groups[prefix], *order.groups[child]}) > most_degree:
            return None
        prefix = order.join(prefix, child, budget)
    return order


def lowest_fan_out(cuts: Cuts, budget: Budget) -> JoinOrder:
    greedy = _greedy(cuts, budget)
    if greedy.fan_out() <= 1 or len(cuts.children) > MOST_FOR_EXACT_SEARCH:
        return greedy
    return min(greedy, _exact(cuts, budget), key=JoinOrder.fan_out)


def _greedy(cuts: Cuts, budget: Budget) -> JoinOrder:
    """Join the neighbours that give the fewest components, then the groups that touch nothing."""
    order = JoinOrder(list(cuts.children), [])
    unjoined: set[int] = set()
    starting: dict[int, int] = {}
    ending: dict[int, int] = {}
    candidates: list[tuple[int, int, int]] = []

    def enter(group: int) -> None:
        spans = ranges_of(runs([order.groups[group]]))
        touching = Counter(
            other
            for start, end in spans
            for other in (ending.get(start), starting.get(end))
            if other in unjoined
        )
        for other, shared in touching.items():
            assert other is not None
            fan_out = len(spans) + len(runs([order.groups[other]])) // 2 - shared
            budget.tick(fan_out)
            heapq.heappush(candidates, (fan_out, other, group))
        unjoined.add(group)
        for start, end in spans:
            starting[start] = ending[end] = group

    for child in range(len(cuts.children)):
        enter(child)
    while candidates:
        _, left, right = heapq.heappop(candidates)
        if left in unjoined and right in unjoined:
            unjoined -= {left, right}
            enter(order.join(left, right, budget))
    apart = sorted((len(order.groups[group]), group) for group in unjoined)
    while len(apart) > 1:
        group = order.join(heapq.heappop(apart)[1], heapq.heappop(apart)[1], budget)
        heapq.heappush(apart, (len(order.groups[group]), group))
    return order


def _exact(cuts: Cuts, budget: Budget) -> JoinOrder:
    """A subset of the children is a bit mask, and so are the variables that it covers."""
    all_children = (1 << len(cuts.children)) - 1
    covers = [0]
    for child in cuts.children:
        own = sum(1 << start for start in child[::2])
        covers += [cover | own for cover in covers]
    worst = [0] * (all_children + 1)
    best_part = [0] * (all_children + 1)
    for subset in range(1, all_children + 1):
        if subset.bit_count() > 1:
            budget.tick(1 << subset.bit_count() >> 2)
            below, best_part[subset] = min(
                (max(worst[part], worst[subset ^ part]), part) for part in _halves(subset)
            )
            worst[subset] = max(below, (covers[subset] & ~(covers[subset] << 1)).bit_count())

    order = JoinOrder(list(cuts.children), [])

    def build(subset: int) -> int:
        part = best_part[subset]
        if not part:
            return subset.bit_length() - 1
        return order.join(build(part), build(subset ^ part), budget)

    build(all_children)
    return order


def _halves(subset: int) -> list[int]:
    """One side of each split of a subset in two."""
    part = rest = subset ^ (1 << subset.bit_length() - 1)
    parts = []
    while part:
        parts.append(part)
        part = (part - 1) & rest
    return parts
