# cython: infer_types=True
"""The order in which passes visit a forest: children first, each cycle's nodes together.

This is Tarjan's (1972) search for strongly connected components, which reads the forest as it goes.
"""

from parsewood.parsers.core.vectors import Ints
from parsewood.parsers.forest.forest import NONE, ROOT, Forest

_FINISHED = 2**31 - 1


class Order:
    """Where `cycle_end[place]` is set, `nodes[place:cycle_end[place]]` are one cycle."""

    def __init__(self) -> None:
        self.nodes, self.cycle_end = Ints(), Ints()
        self.is_cyclic = False


def order_of(forest: Forest) -> Order:
    if not isinstance(forest.order, Order):
        forest.order = _Search(forest).run(False)
    return forest.order


def is_cyclic(forest: Forest) -> bool:
    """Stops at the first cycle, which in a treebank's forest is found after a few nodes."""
    order = forest.order if isinstance(forest.order, Order) else _Search(forest).run(True)
    if not order.is_cyclic:
        forest.order = order
    return order.is_cyclic


class _Search:
    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.order = Order()
        self.low = Ints()  # 0 until a node is entered, then the least rank that it reaches
        self.unfinished = Ints()
        self.path, self.path_rank, self.path_way, self.path_loops = Ints(), Ints(), Ints(), Ints()

    def run(self, stop_at_cycle: bool) -> Order:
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
        self.path_way.push(forest.first.data[node])
        self.path_loops.push(0)

    def _next_new_child(self) -> int:
        forest, low = self.forest, self.low
        top = self.path.size - 1
        node = self.path.data[top]
        for way in range(self.path_way.data[top], forest.last.data[node]):
            left, right = forest.left.data[way], forest.right.data[way]
            left_low = _FINISHED if left == NONE else low.data[left]
            right_low = _FINISHED if right == NONE else low.data[right]
            reached = min(left_low, right_low)
            if reached == 0:
                self.path_way.data[top] = way
                return left if left_low == 0 else right
            if reached != _FINISHED:
                low.data[node] = min(low.data[node], reached)
                self.path_loops.data[top] = 1
                self.order.is_cyclic = True
        return NONE

    def _leave(self) -> None:
        order = self.order
        node, rank, loops = self.path.pop(), self.path_rank.pop(), self.path_loops.pop()
        self.path_way.pop()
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
