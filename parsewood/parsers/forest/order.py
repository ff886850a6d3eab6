# cython: infer_types=True
"""The order in which passes visit a forest: children first, each cycle's nodes together.

A *cycle* here is a strongly connected component. Tarjan's (1972) search finds the components,
and opens each node on reaching it.
"""

from parsewood.parsers.core.vectors import Ints
from parsewood.parsers.forest.forest import NONE, ROOT, Forest

_FINISHED = 2**31 - 1


class TopologicalOrder:
    """Where `cycle_end[place]` is set, `nodes[place:cycle_end[place]]` are one cycle."""

    def __init__(self) -> None:
        self.nodes, self.cycle_end = Ints(), Ints()
        self.is_cyclic = False


def order_of(forest: Forest) -> TopologicalOrder:
    if not isinstance(forest.order, TopologicalOrder):
        forest.order = _TarjanSearch(forest).run(False)
    return forest.order


def is_cyclic(forest: Forest) -> bool:
    """Stops at the first cycle, which in a treebank's forest is found after a few nodes."""
    if isinstance(forest.order, TopologicalOrder):
        return forest.order.is_cyclic
    order = _TarjanSearch(forest).run(True)
    if not order.is_cyclic:
        forest.order = order
    return order.is_cyclic


class _TarjanSearch:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.order = TopologicalOrder()
        self.low = Ints()  # 0 until a node is entered, then the least rank that the node reaches
        self.unfinished = Ints()
        self.path, self.path_rank = Ints(), Ints()
        self.path_alternative, self.path_loops = Ints(), Ints()

    def run(self, stop_at_cycle: bool) -> TopologicalOrder:
        self._enter(ROOT)
        while self.path.size and not (stop_at_cycle and self.order.is_cyclic):
            child = self._next_new_child()
            if child == NONE:
                self._leave()
            else:
                self._enter(child)
        return self.order

    def _enter(self, node: int) -> None:
        forest = self.forest
        forest.open(node)
        forest.budget.spend(16 + forest.last.data[node] - forest.first.data[node])
        self.low.extend(forest.symbol.size - self.low.size, 0)
        self.low.data[node] = self.unfinished.push(node) + 1
        self.path.push(node)
        self.path_rank.push(self.unfinished.size)
        self.path_alternative.push(forest.first.data[node])
        self.path_loops.push(0)

    def _next_new_child(self) -> int:
        forest, low = self.forest, self.low
        top = self.path.size - 1
        node = self.path.data[top]
        for alternative in range(self.path_alternative.data[top], forest.last.data[node]):
            left, right = forest.left.data[alternative], forest.right.data[alternative]
            left_low = _FINISHED if left == NONE else low.data[left]
            right_low = _FINISHED if right == NONE else low.data[right]
            reached = min(left_low, right_low)
            if reached == 0:
                self.path_alternative.data[top] = alternative
                return left if left_low == 0 else right
            if reached != _FINISHED:
                low.data[node] = min(low.data[node], reached)
                self.path_loops.data[top] = 1
                self.order.is_cyclic = True
        return NONE

    def _leave(self) -> None:
        order = self.order
        node, rank, loops = self.path.pop(), self.path_rank.pop(), self.path_loops.pop()
        self.path_alternative.pop()
        if self.low.data[node] < rank:
            return
        place = order.nodes.size
        while self.unfinished.size >= rank:
            member = self.unfinished.pop()
            self.low.data[member] = _FINISHED
            order.nodes.push(member)
            order.cycle_end.push(0)
        if loops:
            order.cycle_end.data[place] = order.nodes.size
