"""The rules that a tree uses: context-free ones, or LCFRS rules where nodes may have gaps.

In an LCFRS each unbroken run of a node's words is one component.
"""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Component, Terminal, Variable
from parsewood.parsers.tools.treebank.brackets import Node, Word
from parsewood.parsers.tools.treebank.markovization import Category

Span = tuple[int, int]

_POSITION = attrgetter("position")


class Production(NamedTuple):
    """A `Rule` whose nonterminals have no names yet."""

    lhs: Category
    rhs: tuple[Category | Terminal, ...]
    components: tuple[Component, ...] | None = None

    @property
    def symbols(self) -> list[Category | Terminal]:
        parts = (part for component in self.components or () for part in component)
        return [*self.rhs, *(part for part in parts if isinstance(part, Terminal))]


def cfg_productions(categories: dict[Node, Category], budget: Budget) -> Iterator[Production]:
    for node, category in categories.items():
        budget.tick(1 + len(node.children))
        rhs = [
            categories[child] if isinstance(child, Node) else Terminal(child.text)
            for child in node.children
        ]
        yield Production(category, tuple(rhs))


def put_in_word_order(nodes: list[Node], budget: Budget) -> None:
    """Sort each node's children by their first word, so that equal rules are written alike.

    The words are renumbered too, so that a dropped trace does not split the nodes around it.
    """
    words = [child for node in nodes for child in node.children if isinstance(child, Word)]
    for position, word in enumerate(sorted(words, key=_POSITION)):
        word.position = position
    for node in reversed(nodes):
        budget.tick(len(node.children))
        node.children.sort(key=_POSITION)
        node.position = node.children[0].position


def lcfrs_productions(categories: dict[Node, Category], budget: Budget) -> Iterator[Production]:
    """Children's rules come first. Each category gets its fan-out on the way."""
    spans: dict[Node, list[Span]] = {}
    for node in reversed(categories):
        budget.tick()
        first = node.children[0]
        if len(node.children) == 1 and isinstance(first, Word):  # Two nodes in three are tags.
            spans[node] = [(first.position, first.position + 1)]
            yield Production(categories[node], (), ((Terminal(first.text),),))
            continue
        rhs: list[Category] = []
        pieces: list[tuple[Span, Variable | Terminal]] = []
        for child in node.children:
            if isinstance(child, Word):
                pieces.append(((child.position, child.position + 1), Terminal(child.text)))
            else:
                for component, span in enumerate(spans.pop(child)):
                    pieces.append((span, Variable(len(rhs), component)))
                rhs.append(categories[child])
        budget.tick(2 + len(pieces))
        spans[node], components = _join(pieces)
        if len(components) > 1:
            categories[node] = categories[node]._replace(fan_out=len(components))
        yield Production(categories[node], tuple(rhs), components)


def _join(
    pieces: list[tuple[Span, Variable | Terminal]],
) -> tuple[list[Span], tuple[Component, ...]]:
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
