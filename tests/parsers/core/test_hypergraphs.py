"""Each search against iteration over all edges until nothing changes."""

import itertools
import math
import random

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.hypergraphs import derivable, fixed_point, shortest_derivations

NODES = "abcdef"
SEEDS = range(40)


def random_hypergraph(seed):
    """Edges with cycles and repeated nodes in a tail, and a length for each."""
    chance = random.Random(seed)
    edges = [
        (chance.choice(NODES), chance.choices(NODES, k=chance.choice((0, 1, 1, 2, 3))))
        for _ in range(chance.randint(0, 14))
    ]
    return edges, [chance.randint(0, 3) for _ in edges]


def lengths_by_iteration(edges, lengths):
    least = dict.fromkeys(NODES, math.inf)
    for _ in NODES:
        for (head, tail), length in zip(edges, lengths, strict=True):
            least[head] = min(least[head], length + sum(map(least.get, tail)))
    return {node: length for node, length in least.items() if length < math.inf}


@pytest.mark.parametrize("seed", SEEDS)
def test_derivable_edges_come_once_and_after_their_tails(seed):
    edges, lengths = random_hypergraph(seed)
    nodes = set(lengths_by_iteration(edges, lengths))
    found = derivable(edges, Budget())
    assert sorted(found) == [edge for edge, (_, tail) in enumerate(edges) if nodes >= set(tail)]
    for place, edge in enumerate(found):
        assert set(edges[edge][1]) <= {edges[earlier][0] for earlier in found[:place]}


@pytest.mark.parametrize("cap", [2, 1000])
@pytest.mark.parametrize("seed", SEEDS)
def test_shortest_derivations(seed, cap):
    edges, lengths = random_hypergraph(seed)
    least = lengths_by_iteration(edges, lengths)
    seen = {}
    for node, (length, edge) in shortest_derivations(edges, lengths, cap, Budget()).items():
        head, tail = edges[edge]
        assert head == node
        assert length == min(cap, lengths[edge] + sum(seen[child] for child in tail))
        seen[node] = length
    assert seen == {node: min(cap, length) for node, length in least.items()}
    assert list(seen.values()) == sorted(seen.values())


@pytest.mark.parametrize("seed", SEEDS)
def test_fixed_point_finds_every_length_modulo_five(seed):
    edges, lengths = random_hypergraph(seed)

    def update(values, edge):
        head, tail = edges[edge]
        choices = itertools.product(*map(values.get, tail))
        new = {(lengths[edge] + sum(choice)) % 5 for choice in choices} - values[head]
        values[head] |= new
        return bool(new)

    expected, found = ({node: set() for node in NODES} for _ in range(2))
    while sum(update(expected, edge) for edge in range(len(edges))):
        pass
    fixed_point(edges, lambda edge: update(found, edge), Budget())
    assert found == expected


def test_a_long_chain_that_doubles_stops_at_the_cap():
    size = 5_000
    edges = [(node, (node + 1, node + 1)) for node in range(size)] + [(size, ())]
    assert derivable(edges, Budget()) == list(range(size, -1, -1))
    assert shortest_derivations(edges, [1] * len(edges), 99, Budget())[0] == (99, 0)


def test_the_deadline_holds():
    with pytest.raises(BudgetExceeded):
        fixed_point([("a", ""), ("a", "a")], lambda edge: True, Budget(timeout_ms=5))
