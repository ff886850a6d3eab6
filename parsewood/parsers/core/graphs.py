"""Searches of a directed graph, in linear time and without recursion."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from parsewood.parsers.core.budget import Budget

Node = TypeVar("Node", bound=Hashable)


def reachable(
    roots: Iterable[Node],
    successors: Mapping[Node, Iterable[Node]],
    budget: Budget,
    reached: set[Node] | None = None,
) -> set[Node]:
    """The roots and all nodes that they lead to.

    Given `reached`, the result of an earlier call, the search skips those nodes and adds to it.
    """
    reached = set() if reached is None else reached
    pending = list(roots)
    while pending:
        budget.tick()
        node = pending.pop()
        if node not in reached:
            reached.add(node)
            pending += successors.get(node, ())
    return reached


def cycles(edges: Iterable[tuple[Node, Node]], budget: Budget) -> list[list[Node]]:
    """The strongly connected components that have an edge."""
    numbers: dict[Node, int] = {}
    successors: list[list[int]] = []
    for source, target in edges:
        budget.tick()
        for node in (source, target):
            if numbers.setdefault(node, len(numbers)) == len(successors):
                successors.append([])
        successors[numbers[source]].append(numbers[target])
    nodes = list(numbers)
    return [
        [nodes[number] for number in group]
        for group in components(successors, budget)
        if len(group) > 1 or group[0] in successors[group[0]]
    ]


def components(successors: Sequence[Sequence[int]], budget: Budget) -> list[list[int]]:
    """The strongly connected components (Tarjan 1972), each after all that it has an edge into."""
    finished = len(successors) + 1
    rank = [0] * len(successors)
    low = rank[:]
    open_nodes: list[int] = []
    found = []
    path: list[tuple[int, Iterator[int]]] = []

    def enter(node: int) -> None:
        open_nodes.append(node)
        rank[node] = low[node] = len(open_nodes)
        path.append((node, iter(successors[node])))

    for root in range(len(successors)):
        if not rank[root]:
            enter(root)
        while path:
            node, remaining = path[-1]
            for successor in remaining:
                budget.tick()
                if not rank[successor]:
                    enter(successor)
                    break
                low[node] = min(low[node], low[successor])
            else:
                budget.tick()
                path.pop()
                if low[node] == rank[node]:
                    found.append(open_nodes[rank[node] - 1 :])
                    del open_nodes[rank[node] - 1 :]
                    for member in found[-1]:
                        low[member] = finished
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
    return found
