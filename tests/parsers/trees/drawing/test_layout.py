import itertools
import random

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.trees.drawing.layout import Kind, lay_out
from parsewood.parsers.trees.drawing.text import width_in_ems
from tests.parsers.trees.drawing.trees import CROSSING, SHE_RUNS, random_tree, tree


def extent(node):
    half = width_in_ems(node.text) / 2
    return node.x - half, node.x + half


@pytest.mark.parametrize("crossing", [False, True])
def test_nothing_meets_a_label(crossing):
    for seed in range(400):
        layout = lay_out(random_tree(random.Random(seed), crossing), Budget())
        leaves = [node for node in layout.nodes if not node.children]
        rows = [leaves]
        for depth in {node.depth for node in layout.nodes}:
            # A leaf's branch comes straight down through every row from its own.
            labels = [node for node in layout.nodes if node.children and node.depth == depth]
            rows.append(labels + [leaf for leaf in leaves if leaf.depth <= depth])
        for row in rows:
            extents = sorted(map(extent, row))
            assert extents[0][0] > 0, seed
            assert extents[-1][1] < layout.width, seed
            assert all(one[1] < other[0] for one, other in itertools.pairwise(extents)), seed


@pytest.mark.parametrize("crossing", [False, True])
def test_words_keep_the_order_of_the_sentence(crossing):
    for seed in range(100):
        layout = lay_out(random_tree(random.Random(seed), crossing), Budget())
        words = [n.text for n in sorted(layout.nodes, key=lambda n: n.x) if n.kind is Kind.WORD]
        assert words == sorted(words), seed
        assert crossing or not layout.has_crossings, seed


def test_a_node_is_centred_over_its_children():
    root = lay_out(SHE_RUNS, Budget()).nodes[0]
    assert root.x == pytest.approx(sum(child.x for child in root.children) / 2)


def test_only_nodes_with_a_gap_cross():
    nodes = lay_out(CROSSING, Budget()).nodes
    assert [node.text for node in nodes if node.has_gap] == ["A", "B"]


def test_an_empty_constituent_has_a_column_between_its_neighbours():
    layout = lay_out(tree("S", tree("A"), (0, "a"), tree("B"), (1, "b")), Budget())
    leaves = sorted((node.x, node.text) for node in layout.nodes if not node.children)
    assert [text for _, text in leaves] == ["ε", "a", "ε", "b"]


def test_wide_characters_take_more_room_and_combining_marks_none():
    assert width_in_ems("日本語") >= 3
    assert width_in_ems("e\u0301") == width_in_ems("e") < 1
