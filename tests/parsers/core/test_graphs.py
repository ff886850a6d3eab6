import random

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import components, cycles, reachable


def random_graph(seed):
    """Successors by node, and the pairs of nodes that a path of one edge or more joins."""
    chance = random.Random(seed)
    nodes = "abcdefg"
    successors = {node: chance.choices(nodes, k=chance.randint(0, 2)) for node in nodes[:-1]}
    paths = {(source, target) for source in successors for target in successors[source]}
    while longer := {(a, d) for a, b in paths for c, d in paths if b == c} - paths:
        paths |= longer
    return successors, paths


@pytest.mark.parametrize("seed", range(30))
def test_reachable_nodes_are_the_ends_of_paths(seed):
    successors, paths = random_graph(seed)
    reached = reachable("a", successors, Budget())
    assert reached == {"a"} | {target for source, target in paths if source == "a"}
    assert reachable("b", successors, Budget(), reached) is reached
    assert reached == {"a", "b"} | {target for source, target in paths if source in "ab"}


@pytest.mark.parametrize("seed", range(30))
def test_cycles_group_the_nodes_that_reach_each_other(seed):
    successors, paths = random_graph(seed)
    edges = [(source, target) for source in successors for target in successors[source]]
    expected = {
        tuple(sorted(b for a, b in paths if a == node and (b, a) in paths)) for node in successors
    }
    found = [tuple(sorted(cycle)) for cycle in cycles(edges, Budget())]
    assert sorted(found) == sorted(expected - {()})


def test_components_come_after_those_they_reach():
    found = components([[1], [2, 3], [1], [3], [0]], Budget())
    assert [sorted(component) for component in found] == [[3], [1, 2], [0], [4]]


def test_a_long_ring_is_one_component():
    size = 20_000
    assert len(components([[(node + 1) % size] for node in range(size)], Budget())) == 1
