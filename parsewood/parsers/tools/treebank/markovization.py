"""Markovization: more context for a node's label, and less for the sequence of its children.

vertical = 2     (S (NP ...))        =>  (S (NP^S ...))
horizontal = 1   (NP DT JJ JJ NN)    =>  (NP DT (NP<JJ> JJ (NP<JJ> JJ NN)))

A helper is known by its parent and by the first `horizontal` children that it covers, as in NLTK
and disco-dop.
"""

from collections.abc import Iterator
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.tools.treebank.brackets import Node, Word


class Category(NamedTuple):
    """A nonterminal before it has a name. Only a helper has `upcoming` children."""

    label: str
    ancestors: tuple[str, ...] = ()
    upcoming: tuple[str | Terminal, ...] | None = None
    fan_out: int = 1


def categorize(
    nodes: list[Node], horizontal: int | None, vertical: int, budget: Budget
) -> dict[Node, Category]:
    """Binarize a tree in place if asked. Give each node's category, parents before children."""
    categories = {nodes[0]: Category(nodes[0].label)}
    for node in nodes:
        category = categories[node]
        ancestors = (node.label, *category.ancestors)[: vertical - 1]
        children = node.children
        budget.tick(1 + len(children) + len(ancestors))
        if horizontal is not None and len(children) > 2:
            categories.update(_binarize(node, category, horizontal, budget))
        for child in children:
            if isinstance(child, Node):
                context = ancestors if ancestors and not _is_tag(child) else ()
                categories[child] = Category(child.label, context)
    return categories


def _binarize(
    node: Node, category: Category, horizontal: int, budget: Budget
) -> Iterator[tuple[Node, Category]]:
    children = node.children
    names = [child.label if isinstance(child, Node) else Terminal(child.text) for child in children]
    for index in range(1, len(children) - 1):
        upcoming = tuple(names[index : index + horizontal])
        budget.tick(2 + len(upcoming))
        helper = Node(node.label, node.offset, children[index : index + 2])
        node.children = [children[index - 1], helper]
        node = helper
        yield helper, category._replace(upcoming=upcoming)


def _is_tag(node: Node) -> bool:
    return len(node.children) == 1 and isinstance(node.children[0], Word)
