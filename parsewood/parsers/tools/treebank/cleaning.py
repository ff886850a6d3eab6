"""The usual preparation of treebank trees: no traces, no function tags, no indices."""

import re
from functools import lru_cache

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.treebank.traversal import breadth_first
from parsewood.parsers.trees.tree import Tree

TRACE = "-NONE-"

# A label up to its first function tag: `NP` of `NP-SBJ-1`. `-LRB-` and `--` are categories too.
_CATEGORY = re.compile(r"-[A-Za-z]+-|[-=|]+$|.[^-=|]*")
# The `-1` of `NP-SBJ-1`, or the `=2` of `NP=2`.
_INDEX = re.compile(r"[-=][0-9]+(?=[-=]|$)")


def clean(tree: Tree, budget: Budget, *, function_tags: bool = False, empty: bool = True) -> bool:
    """Clean the tree in place, and tell whether any of it is left.

    `empty` keeps constituents that were written without children, as in `(Det)`.
    Positions and spans are left as they were, so they still count the dropped traces.
    """
    dropped: set[int] = set()  # By `id`, since trees compare by structure.
    nodes = breadth_first(tree, budget)
    for node in reversed(nodes):
        budget.tick(1 + len(node.children))
        node.symbol = _cleaned_label(node.symbol, function_tags)
        may_be_empty = empty and not node.children and node is not tree
        if dropped:
            node.children = [child for child in node.children if id(child) not in dropped]
        if node.symbol == TRACE or not (node.children or may_be_empty):
            dropped.add(id(node))
    return id(tree) not in dropped


@lru_cache(maxsize=1024)
def _cleaned_label(label: str, function_tags: bool) -> str:
    match = _CATEGORY.match(label)
    category = match[0] if match else label
    return category + _INDEX.sub("", label[len(category) :]) if function_tags else category
