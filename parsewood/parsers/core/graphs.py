"""Strongly connected components (Tarjan 1972), without recursion."""

from collections.abc import Iterator, Sequence

from parsewood.parsers.core.budget import Budget


def components(successors: Sequence[Sequence[int]], budget: Budget) -> list[list[int]]:
    """Each component comes after every component that it has an edge into."""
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
