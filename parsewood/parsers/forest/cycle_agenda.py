# cython: infer_types=True
"""Brings a cycle of the forest to a fixed point, by retrying only what a change can affect.

Sweeping the whole cycle until nothing changes would be quadratic on a long cycle.
"""

from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE, Forest

_OUTSIDE = -2  # as a node's latest use: the node is not in the current cycle


class CycleAgenda:
    """`pop` sets `alternative`, of `node`, for the caller to try. If it helps, call `changed`.

    A *use* is an alternative of one member of the cycle that has another member as a child.
    """

    def __init__(self, forest: Forest, nodes: Ints) -> None:
        self.forest = forest
        self.nodes = nodes
        self.node = self.alternative = NONE
        self._latest_use = ints(forest.symbol.size, _OUTSIDE)
        self._use_node, self._use_alternative, self._earlier_use = Ints(), Ints(), Ints()
        self._is_queued = ints(forest.symbol.size)
        self._round, self._next_round = Ints(), Ints()
        self._use = NONE
        self._first = self._last = 0

    def begin(self, first: int, last: int) -> None:
        """Start on the cycle `nodes[first:last]`. All its members count as changed."""
        forest = self.forest
        for place in range(self._first, self._last):
            self._latest_use[self.nodes.data[place]] = _OUTSIDE
        self._first, self._last = first, last
        self._use_node.size = self._use_alternative.size = self._earlier_use.size = 0
        for place in range(first, last):
            self._latest_use[self.nodes.data[place]] = NONE
            self.changed(self.nodes.data[place])
        for place in range(first, last):
            node = self.nodes.data[place]
            forest.budget.spend(4 * (forest.last.data[node] - forest.first.data[node]))
            for alternative in range(forest.first.data[node], forest.last.data[node]):
                self._add_use(forest.left.data[alternative], node, alternative)
                self._add_use(forest.right.data[alternative], node, alternative)

    def changed(self, node: int) -> None:
        if not self._is_queued[node]:
            self._is_queued[node] = 1
            self._next_round.push(node)

    def pop(self) -> bool:
        """False once the cycle is at a fixed point."""
        while self._use == NONE:
            if not self._round.size:
                self._round, self._next_round = self._next_round, self._round
            if not self._round.size:
                return False
            child = self._round.pop()
            self._is_queued[child] = 0
            self._use = self._latest_use[child]
        self.forest.budget.spend(8)
        self.node = self._use_node.data[self._use]
        self.alternative = self._use_alternative.data[self._use]
        self._use = self._earlier_use.data[self._use]
        return True

    def _add_use(self, child: int, node: int, alternative: int) -> None:
        if child != NONE and self._latest_use[child] != _OUTSIDE:
            self._use_node.push(node)
            self._use_alternative.push(alternative)
            self._latest_use[child] = self._earlier_use.push(self._latest_use[child])
