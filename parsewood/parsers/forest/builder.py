"""Builds a forest for the parsers that keep their backpointers as Python values."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE, PARTIAL, TOKEN, Chart, Forest
from parsewood.parsers.grammar.compiled import START, CompiledGrammar


class Node(NamedTuple):
    """A forest node by value. `bounds` are its spans, flattened: (i, j) in a CFG.

    `name` tells apart the partial nodes that have the same spans.
    """

    symbol: int
    bounds: tuple[int, ...]
    name: Hashable = None


def token_node(position: int) -> Node:
    return Node(TOKEN, (position, position + 1))


def prefix_node(prefix: Hashable, start: int, end: int) -> Node:
    """The partial node for the first two or more children of a CFG rule."""
    return Node(PARTIAL, (start, end), prefix)


Alternative = tuple[int, Node | None, Node | None]  # the rule, the left child and the right child


class ForestBuilder(Chart):
    """Collects backpointers in any order. Drops repeats, and nodes that no full parse uses.

    Every child must be a token or be given a derivation of its own.
    """

    def __init__(self, grammar: CompiledGrammar, words: list[str], budget: Budget) -> None:
        self._grammar = grammar
        self._words = words
        self._budget = budget
        self._alternatives: dict[Node, dict[Alternative, None]] = {}
        self._ids: dict[Node, int] = {}
        self._nodes: list[Node] = []

    def add(self, parent: Node, rule: int, children: Sequence[Node]) -> None:
        """Record that `parent` is made of `children`, by `rule`, which is NONE for a partial node.

        More than two children are packed from the left. In a CFG, all the ways to fill the start
        of a rule share one partial node, as they do in a chart.
        """
        self._budget.tick(1 + len(children))
        left = children[0] if len(children) > 1 else None
        for count in range(2, len(children)):
            assert left is not None
            child = children[count - 1]
            if self._grammar.formalism == "cfg":
                partial = prefix_node((rule, count), left.bounds[0], child.bounds[1])
            else:
                bounds = tuple(bound for node in children[:count] for bound in node.bounds)
                partial = Node(PARTIAL, bounds, tuple(children[:count]))
            self._alternatives.setdefault(partial, {})[NONE, left, child] = None
            left = partial
        right = children[-1] if children else None
        self._alternatives.setdefault(parent, {})[rule, left, right] = None

    def build(self) -> Forest | None:
        """The forest under the start symbol over the whole sentence, if it was derived."""
        root = Node(START, (0, len(self._words)))
        if root not in self._alternatives:
            return None
        forest = Forest(self._grammar, self._words, self, self._budget)
        self._number(forest, root)
        return forest

    def expand(self, forest: Forest, node: int) -> None:
        for rule, left, right in self._alternatives[self._nodes[node]]:
            self._budget.tick()
            forest.add_alternative(rule, self._number(forest, left), self._number(forest, right))

    def _number(self, forest: Forest, node: Node | None) -> int:
        if node is None:
            return NONE
        if node not in self._ids:
            start, end = min(node.bounds), max(node.bounds)
            self._ids[node] = forest.add_node(node.symbol, start, end, NONE, 0.0)
            self._nodes.append(node)
            if forest.bounds is not None:
                forest.bounds.append(node.bounds)
        return self._ids[node]
