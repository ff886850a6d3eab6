# cython: infer_types=True
"""The fewest constituents that cover a sentence, as a shortest path. Time O(n^2)."""

from array import array

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import ints


def shortest_cover(spanned: "array[int]", length: int, budget: Budget) -> list[tuple[int, int]]:
    """`spanned[i * (length + 1) + j]` is set if there is a constituent from i to j.

    A bare word is a piece too. Of the shortest covers this takes one with the fewest bare words,
    and of those the one whose widest pieces come first.
    """
    piece = length + 1  # costs more than all the bare words together
    costs, ends = ints(length + 1), ints(length)
    for i in range(length - 1, -1, -1):
        budget.spend(length - i)
        row = i * (length + 1)
        costs[i], ends[i] = costs[i + 1] + piece + 1, i + 1
        for j in range(i + 1, length + 1):
            if spanned[row + j] and costs[j] + piece <= costs[i]:
                costs[i], ends[i] = costs[j] + piece, j
    cover = []
    i = 0
    while i < length:
        cover.append((i, ends[i]))
        i = ends[i]
    return cover
