"""The rules that a tree uses: context-free ones, or LCFRS rules where nodes may have gaps.

In an LCFRS each unbroken run of a node's words is one component.
"""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Component, Terminal, Variable
from parsewood.parsers.tools.treebank.markovization import CategorizedTree, Category
from parsewood.parsers.trees.tree import Leaf, Tree

Span = tuple[int, int]

_START = attrgetter("start")


class Production(NamedTuple):
    """A `Rule` whose nonterminals have no names yet."""

    lhs: Category
    rhs: tuple[Category | Terminal, ...]
    components: tuple[Component, ...] | None = None

    @property
    def symbols(self) -> list[Category | Terminal]:
        parts = (part for component in self.components or () for part in component)
        return [*self.rhs, *(part for part in parts if isinstance(part, Terminal))]


def cfg_productions(tree: CategorizedTree, budget: Budget) -> Iterator[Production]:
    nodes, categories = tree
    for node in nodes:
        budget.tick(1 + len(node.children))
        rhs = [
            categories[id(child)] if isinstance(child, Tree) else Terminal(str(child))
            for child in node.children
        ]
        yield Production(categories[id(node)], tuple(rhs))


def put_in_word_order(nodes: list[Tree], budget: Budget) -> None:
    """Sort each node's children by their first word, so that equal rules are written alike.

    The words are renumbered too, so that a dropped trace does not split the nodes around it.
    A node's `start` follows the new numbers. Its `end` does not, as induction never reads it.
    """
    words = [child for node in nodes for child in node.children if isinstance(child, Leaf)]
    for position, word in enumerate(sorted(words, key=_START)):
        word.position = word.start = position
        word.end = position + 1
    for node in reversed(nodes):
        budget.tick(len(node.children))
        if len(node.children) > 1:
            node.children.sort(key=_START)
        node.start = node.children[0].start


def lcfrs_productions(tree: CategorizedTree, budget: Budget) -> Iterator[Production]:
    """The rules, children's first. Making a node's rule also sets the fan-out of its category."""
    nodes, categories = tree
    spans: dict[int, list[Span]] = {}
    for node in reversed(nodes):
        budget.tick()
        first = node.children[0]
        if len(node.children) == 1 and isinstance(first, Leaf):  # Two nodes in three are tags.
            spans[id(node)] = [(first.start, first.end)]
            yield Production(categories[id(node)], (), ((Terminal(str(first)),),))
            continue
        rhs: list[Category] = []
        pieces: list[tuple[Span, Variable | Terminal]] = []
        for child in node.children:
            if isinstance(child, Leaf):
                pieces.append(((child.start, child.end), Terminal(str(child))))
            else:
                for component, span in enumerate(spans.pop(id(child))):
                    pieces.append((span, Variable(len(rhs), component)))
                rhs.append(categories[id(child)])
        budget.tick(2 + len(pieces))
        spans[id(node)], components = _join(pieces)
        if len(components) > 1:
            categories[id(node)] = categories[id(node)]._replace(fan_out=len(components))
        yield Production(categories[id(node)], tuple(rhs), components)


def _join(
    pieces: list[tuple[Span, Variable | Terminal]],
) -> tuple[list[Span], tuple[Component, ...]]:
    """Merge adjacent pieces. Each unbroken run gives a span and a component."""
    spans: list[Span] = []
    components: list[list[Variable | Terminal]] = []
    for (begin, end), part in sorted(pieces):
        if spans and spans[-1][1] == begin:
            spans[-1] = (spans[-1][0], end)
            components[-1].append(part)
        else:
            spans.append((begin, end))
            components.append([part])
    return spans, tuple(map(tuple, components))
