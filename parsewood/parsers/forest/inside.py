# cython: infer_types=True
"""Sums over all trees: inside weights, and how often a tree uses each node on average.

    inside[v]   = sum over alternatives v -> a b of  weight * inside[a] * inside[b]
    expected[a] = sum over alternatives v -> a b of  expected[v] * P(that alternative | v)

On a cycle these form a system of equations, which is solved. Inside weights are logarithms.
"""

import math
from array import array
from math import inf

from parsewood.parsers.core.equations import Term, solve
from parsewood.parsers.core.vectors import floats, ints
from parsewood.parsers.forest.forest import NONE, ROOT, TOKEN, Forest
from parsewood.parsers.forest.order import order_of


class Inside:
    """`total` is the log of the sentence's summed weight, or infinity if the sum diverges."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        order = order_of(forest)
        self.nodes, self.cycle_end = order.nodes, order.cycle_end
        self.inside = floats(forest.symbol.size)
        self._member = ints(forest.symbol.size, NONE)  # a node's place in the current cycle
        self.total = self._sum_upwards()

    def expected_counts(self) -> "array[float]":
        """How often a tree uses each node, on average. `total` must be finite."""
        counts = floats(self.forest.symbol.size)
        self._expected = counts
        self._expected[ROOT] = 1.0
        starts = ints(self.nodes.size + 1, NONE)
        for place in range(self.nodes.size):
            if self.cycle_end.data[place]:
                starts[self.cycle_end.data[place]] = place
        last = self.nodes.size
        while last:
            first = last - 1 if starts[last] == NONE else starts[last]
            if starts[last] != NONE:
                self._mark_cycle(first, last, True)
                self._solve_expected_counts(first, last)
            for place in range(first, last):
                self._propagate_to_children(self.nodes.data[place])
            self._mark_cycle(first, last, False)
            last = first
        return counts

    def _sum_upwards(self) -> float:
        place = 0
        while place < self.nodes.size:
            node, last = self.nodes.data[place], self.cycle_end.data[place]
            if last:
                self._solve_inside_weights(place, last)
            elif self.forest.symbol.data[node] != TOKEN:
                self.inside[node] = self._sum_leaving_cycle(node)
            # Every node is in a full parse, so the root diverges if any node does.
            if self.inside[node] == inf:
                return inf
            place = max(last, place + 1)
        return self.inside[ROOT]

    def _sum_leaving_cycle(self, node: int) -> float:
        """The sum over the alternatives that have no child in the current cycle."""
        forest = self.forest
        forest.budget.spend(8 * (forest.last.data[node] - forest.first.data[node]))
        highest, total = -inf, 0.0
        for alternative in range(forest.first.data[node], forest.last.data[node]):
            if not self._stays_in_cycle(alternative):
                weight = self._inside_of(alternative)
                if weight > highest:
                    highest, total = weight, 1.0 + total * math.exp(highest - weight)
                else:
                    total += math.exp(weight - highest)
        return highest + math.log(total) if total else -inf

    def _solve_inside_weights(self, first: int, last: int) -> None:
        """Unsolved members have a log weight of 0, so `_inside_of` gives a term's coefficient."""
        forest = self.forest
        self._mark_cycle(first, last, True)
        system = []
        for place in range(first, last):
            node = self.nodes.data[place]
            terms: list[Term] = [(self._sum_leaving_cycle(node), ())]
            for alternative in range(forest.first.data[node], forest.last.data[node]):
                if self._stays_in_cycle(alternative):
                    coefficient = self._inside_of(alternative)
                    terms.append((coefficient, self._children_in_cycle(alternative)))
            system.append(terms)
        values = solve(system, forest.budget)
        for place in range(first, last):
            self.inside[self.nodes.data[place]] = values[place - first]
        self._mark_cycle(first, last, False)

    def _solve_expected_counts(self, first: int, last: int) -> None:
        """Add the uses inside a cycle to the counts that its members got from outside."""
        forest = self.forest
        system: list[list[Term]] = []
        for place in range(first, last):
            inflow = self._expected[self.nodes.data[place]]
            system.append([(math.log(inflow), ())] if inflow else [])
        for place in range(first, last):
            node = self.nodes.data[place]
            for alternative in range(forest.first.data[node], forest.last.data[node]):
                if self._stays_in_cycle(alternative):
                    share = self._inside_of(alternative) - self.inside[node]
                    for child in self._children_in_cycle(alternative):
                        system[child].append((share, (place - first,)))
        values = solve(system, forest.budget)
        for place in range(first, last):
            self._expected[self.nodes.data[place]] = math.exp(values[place - first])

    def _propagate_to_children(self, node: int) -> None:
        forest = self.forest
        forest.budget.spend(8 * (forest.last.data[node] - forest.first.data[node]))
        for alternative in range(forest.first.data[node], forest.last.data[node]):
            flow = self._expected[node] * math.exp(self._inside_of(alternative) - self.inside[node])
            left, right = forest.left.data[alternative], forest.right.data[alternative]
            if left != NONE and self._member[left] == NONE:
                self._expected[left] += flow
            if right != NONE and self._member[right] == NONE:
                self._expected[right] += flow

    def _inside_of(self, alternative: int) -> float:
        left, right = self.forest.left.data[alternative], self.forest.right.data[alternative]
        weight = self.forest.log_weight(alternative)
        if left != NONE:
            weight += self.inside[left]
        return weight if right == NONE else weight + self.inside[right]

    def _stays_in_cycle(self, alternative: int) -> bool:
        left, right = self.forest.left.data[alternative], self.forest.right.data[alternative]
        return self._is_member(left) or self._is_member(right)

    def _is_member(self, node: int) -> bool:
        return node != NONE and self._member[node] != NONE

    def _children_in_cycle(self, alternative: int) -> tuple[int, ...]:
        self.forest.budget.tick()
        children = [self.forest.left.data[alternative], self.forest.right.data[alternative]]
        return tuple([self._member[child] for child in children if self._is_member(child)])

    def _mark_cycle(self, first: int, last: int, is_current: bool) -> None:
        for place in range(first, last):
            self._member[self.nodes.data[place]] = place - first if is_current else NONE
