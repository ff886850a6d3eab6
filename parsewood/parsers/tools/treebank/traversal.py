"""A walk over a treebank's tree that draws on the budget."""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.trees.tree import Tree


def breadth_first(tree: Tree, budget: Budget) -> list[Tree]:
    """The constituents, level by level. This order decides the order of the induced rules."""
    nodes = [tree]
    for node in nodes:
        budget.tick(len(node.children))
        for child in node.children:
            if isinstance(child, Tree):
                nodes.append(child)
    return nodes
