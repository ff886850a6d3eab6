"""The children of one rule application, packed two at a time from the left."""

from collections.abc import Hashable, Iterator, Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.builder import Node
from parsewood.parsers.forest.forest import NONE, PARTIAL
from parsewood.parsers.lcfrs.clauses import Clause, cuts_of
from parsewood.parsers.lcfrs.ordering import left_to_right


class Packing:
    """Applications of a rule share a partial node if their first children cover the same spans."""

    def __init__(self, clause: Clause, budget: Budget) -> None:
        self._rule = clause.rule
        self._cuts = cuts_of(clause.components)
        order = left_to_right(self._cuts, budget)
        assert order is not None
        self._prefixes = order.groups[len(clause.children) : -1]

    def alternatives(
        self, parent: Node, children: Sequence[Node], scope: Hashable = None
    ) -> Iterator[tuple[Node, int, Sequence[Node]]]:
        """Each node with its rule and its own children. Only nodes of one `scope` are shared."""
        if not self._prefixes:
            yield parent, self._rule, children
            return
        positions: dict[int, int] = {}
        for cuts, child in zip(self._cuts.children, children, strict=True):
            positions.update(zip(cuts, child.bounds, strict=True))
        left = children[0]
        for count, prefix in enumerate(self._prefixes, 1):
            bounds = tuple(map(positions.__getitem__, prefix))
            partial = Node(PARTIAL, bounds, (scope, self._rule, count))
            yield partial, NONE, (left, children[count])
            left = partial
        yield parent, self._rule, (left, children[-1])
