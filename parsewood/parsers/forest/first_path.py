# cython: infer_types=True
"""Of the paths through a graph of tokens that a forest derives, the one that comes first.

Two paths compare as their tokens do where they part. Paths between the same two states are never
prefixes of each other, so a node's first path is made of first paths of its children.
"""

from parsewood.parsers.core.vectors import Ints, ints, large_ints
from parsewood.parsers.forest.forest import NONE, ROOT, TOKEN, Forest
from parsewood.parsers.forest.order import order_of

_MULTIPLIER, _WORD = 0x9E3779B97F4A7C15, 0xFFFFFFFFFFFFFFFF


def first_path(forest: Forest) -> list[int]:
    """The edges, from left to right. A token node's `item` is its edge."""
    return _Search(forest).run()


class _Search:
    """A node's first path is that of its `_choice`, and `_hash` is a sum over the path's edges.

    Paths with the same 64-bit hash are taken to be the same.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        order = order_of(forest)
        self._nodes, self._cycle_end = order.nodes, order.cycle_end
        self._choice = ints(forest.symbol.size, NONE)
        self._hash = large_ints(forest.symbol.size + 1, 0, forest.budget, "Q")  # NONE is at 0
        self._one, self._other = Ints(), Ints()

    def run(self) -> list[int]:
        forest, place = self.forest, 0
        while place < self._nodes.size:
            end = max(place + 1, self._cycle_end.data[place])
            self._choose(place, end)
            place = end
        edges = []
        self._one.size = 0
        self._push(self._one, ROOT)
        while self._one.size:
            node = self._one.pop()
            if forest.symbol.data[node] == TOKEN:
                edges.append(forest.item.data[node])
            else:
                self._push_children(self._one, self._choice[node])
        return edges

    def _choose(self, first: int, last: int) -> None:
        """The nodes of a cycle derive each other, so they share their paths and their choice."""
        forest, best = self.forest, NONE
        for place in range(first, last):
            node = self._nodes.data[place]
            if forest.symbol.data[node] == TOKEN:
                self._hash[node + 1] = _scrambled(forest.item.data[node])
                return
            for alternative in range(forest.first.data[node], forest.last.data[node]):
                forest.budget.spend(4)
                if self._is_ready(alternative) and (best == NONE or self._beats(alternative, best)):
                    best = alternative
        for place in range(first, last):
            self._choice[self._nodes.data[place]] = best
            self._hash[self._nodes.data[place] + 1] = self._hash_of(best)

    def _is_ready(self, alternative: int) -> bool:
        forest = self.forest
        return self._has_path(forest.left.data[alternative]) and self._has_path(
            forest.right.data[alternative]
        )

    def _has_path(self, node: int) -> bool:
        return node == NONE or self.forest.symbol.data[node] == TOKEN or self._choice[node] != NONE

    def _hash_of(self, alternative: int) -> int:
        left, right = self.forest.left.data[alternative], self.forest.right.data[alternative]
        return (self._hash[left + 1] + self._hash[right + 1]) & _WORD

    def _beats(self, alternative: int, rival: int) -> bool:
        """Unfold both from the left, the wider node first, and pass over what they share."""
        if self._hash_of(alternative) == self._hash_of(rival):
            return False
        forest, ones, others = self.forest, self._one, self._other
        ones.size = others.size = 0
        self._push_children(ones, alternative)
        self._push_children(others, rival)
        while ones.size and others.size:
            forest.budget.spend(8)
            one, other = ones.data[ones.size - 1], others.data[others.size - 1]
            if self._hash[one + 1] == self._hash[other + 1]:
                ones.size, others.size = ones.size - 1, others.size - 1
            elif forest.symbol.data[other] != TOKEN and (
                forest.symbol.data[one] == TOKEN or forest.end.data[one] < forest.end.data[other]
            ):
                self._push_children(others, self._choice[others.pop()])
            elif forest.symbol.data[one] != TOKEN:
                self._push_children(ones, self._choice[ones.pop()])
            else:
                return forest.item.data[one] < forest.item.data[other]
        return False

    def _push_children(self, stack: Ints, alternative: int) -> None:
        self._push(stack, self.forest.right.data[alternative])
        self._push(stack, self.forest.left.data[alternative])

    def _push(self, stack: Ints, node: int) -> None:
        if node != NONE and self.forest.start.data[node] != self.forest.end.data[node]:
            stack.push(node)


def _scrambled(edge: int) -> int:
    value = ((edge + 1) * _MULTIPLIER) & _WORD
    value = ((value ^ (value >> 31)) * _MULTIPLIER) & _WORD
    return value ^ (value >> 29)
