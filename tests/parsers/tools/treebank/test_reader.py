"""The trees that the reader yields. Its errors are tested through `induce`."""

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.treebank.reader import Treebank
from parsewood.parsers.trees.tree import Tree, preorder


def nodes_of(text):
    (tree,) = Treebank(text, None, Budget())
    return [node for node in preorder(tree) if isinstance(node, Tree)]


def spans(nodes):
    return [f"{node.symbol} {node.start}-{node.end}" for node in nodes]


def test_spans_count_words():
    nodes = nodes_of("( (S (NP (Det) she) (VP runs (Adv far))))")
    assert spans(nodes) == ["ROOT 0-3", "S 0-3", "NP 0-1", "Det 0-0", "VP 1-3", "Adv 2-3"]
    assert not any(node.discbracket for node in nodes)


@pytest.mark.parametrize(
    "text",
    [
        "(S (N 1=John) (VP (A 2=rich) (V 0=Is)))",
        "(S (N 2=John) (VP (A 3=rich) (V 1=Is)))",
        "(S (N 1) (VP (A 2) (V 0)))\tIs John rich",
    ],
)
def test_a_discontinuous_node_has_its_outermost_bounds(text):
    nodes = nodes_of(text)
    assert spans(nodes) == ["S 0-3", "N 1-2", "VP 0-3", "A 2-3", "V 0-1"]
    assert all(node.discbracket for node in nodes)
    assert str(nodes[0]) == "(S (N 1=John) (VP (A 2=rich) (V 0=Is)))"
    leaves = [(leaf, leaf.start, leaf.end) for leaf in nodes[0].leaves()]
    assert leaves == [("Is", 0, 1), ("John", 1, 2), ("rich", 2, 3)]


def test_an_empty_node_does_not_widen_its_parent():
    nodes = nodes_of("(S (A (E (F)) 1=b) (B 0=a))")
    assert spans(nodes) == ["S 0-2", "A 1-2", "E 1-1", "F 1-1", "B 0-1"]
