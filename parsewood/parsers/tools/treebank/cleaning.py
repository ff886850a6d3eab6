"""The usual preparation of treebank trees: no traces, no function tags, no indices."""

import re
from functools import lru_cache

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.treebank.brackets import Node, Word

TRACE = "-NONE-"

_CATEGORY = re.compile(r"-[A-Za-z]+-|[-=|]+$|.[^-=|]*")
_INDEX = re.compile(r"[-=][0-9]+(?=[-=]|$)")


def clean(tree: Node, budget: Budget, *, function_tags: bool = False, empty: bool = True) -> bool:
    """Clean the tree in place, and tell whether any of it is left.

    `empty` keeps constituents that were written without children, as in `(Det)`.
    """
    dropped: set[Node] = set()
    for node in reversed(tree.walk(budget)):
        budget.tick(1 + len(node.children))
        node.label = _bare(node.label, function_tags)
        may_be_empty = empty and not node.children and node is not tree
        if dropped:
            node.children = [
                child for child in node.children if isinstance(child, Word) or child not in dropped
            ]
        if node.label == TRACE or not (node.children or may_be_empty):
            dropped.add(node)
    return tree not in dropped


@lru_cache(maxsize=1024)
def _bare(label: str, function_tags: bool) -> str:
    match = _CATEGORY.match(label)
    category = match[0] if match else label
    return category + _INDEX.sub("", label[len(category) :]) if function_tags else category
