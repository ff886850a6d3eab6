"""Steps that wait to be taken, cheapest first: a binary heap over flat arrays."""

import math

from parsewood.parsers.core.vectors import Floats, Ints


class Agenda:
    """`pop` leaves the step in `rule`, `left` and `right`."""

    def __init__(self) -> None:
        self.rule = self.left = self.right = 0
        self._costs = Floats()
        self._places = Ints()
        self._steps = Ints()

    def cheapest(self) -> float:
        return self._costs.data[0] if self._costs.size else math.inf

    def push(self, cost: float, rule: int, left: int, right: int) -> None:
        place = self._steps.push(rule)
        self._steps.push(left)
        self._steps.push(right)
        self._costs.push(cost)
        self._rise(self._places.push(place), cost, place)

    def pop(self, most_cost: float) -> bool:
        """False if no step costs that little."""
        if not self._costs.size or self._costs.data[0] > most_cost:
            return False
        place = self._places.data[0]
        self.rule, self.left = self._steps.data[place], self._steps.data[place + 1]
        self.right = self._steps.data[place + 2]
        last = self._costs.size = self._places.size = self._costs.size - 1
        hole, child = 0, 1
        while child < last:
            child += child + 1 < last and self._costs.data[child + 1] < self._costs.data[child]
            self._move(child, hole)
            hole, child = child, 2 * child + 1
        self._rise(hole, self._costs.data[last], self._places.data[last])
        return True

    def _rise(self, hole: int, cost: float, place: int) -> None:
        while hole and cost < self._costs.data[(hole - 1) // 2]:
            self._move((hole - 1) // 2, hole)
            hole = (hole - 1) // 2
        self._costs.data[hole] = cost
        self._places.data[hole] = place

    def _move(self, source: int, target: int) -> None:
        self._costs.data[target] = self._costs.data[source]
        self._places.data[target] = self._places.data[source]
