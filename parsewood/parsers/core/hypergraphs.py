"""Bottom-up searches of a directed hypergraph, such as a grammar or a system of equations.

An edge has a head and a tail of any number of nodes, as a rule has a left and a right side.

Derive  head <- tail, every node of the tail derived   =>   head derived

Each edge counts the nodes of its tail that are not derived yet (Dowling and Gallier 1984), so the
closure takes linear time. Edges are numbered in the order in which they are given.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import Node
from parsewood.parsers.core.pacing import allow_for_items

Edges = Iterable[tuple[Node, Collection[Node]]]


class Shortest(NamedTuple):
    """The length of a node's shortest derivation, and the edge at the top of that derivation."""

    length: int
    edge: int


def derivable(edges: Edges[Node], budget: Budget) -> list[int]:
    """The edges whose whole tail can be derived, breadth first from those with an empty tail."""
    found: list[int] = []
    fixed_point(edges, found.append, budget)
    return found


def fixed_point(edges: Edges[Node], update: Callable[[int], bool | None], budget: Budget) -> None:
    """Call `update` with each edge once its whole tail is derived, breadth first.

    A caller that keeps a value for each node returns true from `update` if the head's value grew.
    The edges with that node in their tail are then updated again.
    """
    heads, missing, users = _index(edges, budget)
    is_queued = [not count for count in missing]
    agenda = deque(edge for edge, count in enumerate(missing) if not count)
    derived: set[Node] = set()
    while agenda:
        budget.tick()
        edge = agenda.popleft()
        is_queued[edge] = False
        head = heads[edge]
        is_new = head not in derived
        if update(edge) or is_new:
            derived.add(head)
            for user in users.get(head, ()):
                budget.tick()
                missing[user] -= is_new
                if not missing[user] and not is_queued[user]:
                    is_queued[user] = True
                    agenda.append(user)


def shortest_derivations(
    edges: Edges[Node], own_lengths: Iterable[int], cap: int, budget: Budget
) -> dict[Node, Shortest]:
    """Each derivable node, shortest first, by Knuth's (1977) generalization of Dijkstra's search.

    A derivation's length is the sum of the `own_lengths` of its edges. Lengths can double with
    each edge, so they stop growing at `cap`. Of the edges on the agenda, the earliest wins a tie.
    """
    heads, missing, users = _index(edges, budget)
    lengths = list(own_lengths)
    agenda = [(lengths[edge], edge) for edge, count in enumerate(missing) if not count]
    heapify(agenda)
    shortest: dict[Node, Shortest] = {}
    while agenda:
        budget.tick()
        length, edge = heappop(agenda)
        if heads[edge] not in shortest:
            length = min(length, cap)
            shortest[heads[edge]] = Shortest(length, edge)
            for user in users.get(heads[edge], ()):
                budget.tick()
                lengths[user] += length
                missing[user] -= 1
                if not missing[user] and heads[user] not in shortest:
                    heappush(agenda, (lengths[user], user))
    return shortest


def _index(
    edges: Edges[Node], budget: Budget
) -> tuple[list[Node], list[int], dict[Node, list[int]]]:
    """Each edge's head, the size of its tail, and for each node the edges with it in their tail."""
    heads, sizes = [], []
    users = defaultdict(list)
    for edge, (head, tail) in enumerate(edges):
        budget.tick()
        for node in tail:
            budget.tick()
            users[node].append(edge)
        heads.append(head)
        sizes.append(len(tail))
    allow_for_items(len(heads), budget)  # For the caller's first agenda.
    return heads, sizes, users
