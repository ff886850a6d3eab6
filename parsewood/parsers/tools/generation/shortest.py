"""Distinct sentences in order of length, by A* over each symbol's distinct yields.

Combine  A -> f(B, C), the i-th yield of B, the j-th yield of C   =>   a yield of A

A candidate's priority is the length of the shortest sentence around its yield, which is known
exactly. Taking (i, j) offers only its neighbours, as in lazy k-best (Huang and Chiang 2005).
Yields are kept and derivations are not, so cycles and ambiguity add no items.

Once a symbol has k yields whose components have the same lengths, it is closed: any sentence that
a later yield is part of has k distinct rivals that are no longer. For k sentences of a binary
CFG, that leaves at most O(|G| k²) candidates.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.generation.recipes import START, WORD_SIZE, Cookbook, Yield

# A recipe, and for each of its children the rank of a yield.
Candidate = tuple[int, tuple[int, ...]]


class ShortestFirst:
    def __init__(self, book: Cookbook, count: int, budget: Budget) -> None:
        self._book = book
        self._count = count
        self._budget = budget
        self._context = _shortest_contexts(book, budget)
        # Of equally short candidates, those nearer the start symbol go first and end a sentence.
        self._depth = {symbol: depth for depth, symbol in enumerate(self._context)}
        self._yields: defaultdict[int, list[Yield]] = defaultdict(list)
        self._sizes: defaultdict[int, list[int]] = defaultdict(list)
        self._known: set[tuple[int, Yield]] = set()
        self._shapes: Counter[tuple[int, ...]] = Counter()
        self._closed: set[int] = set()
        self._waiting: defaultdict[int, list[Candidate]] = defaultdict(list)
        self._agenda: list[tuple[int, int, Candidate]] = []

    def sentences(self) -> Iterator[bytes]:
        book = self._book
        for symbol in self._context:
            for index in book.of[symbol]:
                self._offer((index, (0,) * len(book.recipes[index].children)))
        while self._agenda:
            self._budget.tick()
            length, _, (index, ranks) = heapq.heappop(self._agenda)
            recipe = book.recipes[index]
            if recipe.lhs in self._closed:
                continue
            self._budget.spend(length)
            parts = [self._yields[c][rank] for c, rank in zip(recipe.children, ranks, strict=True)]
            found = recipe.apply(parts)
            if self._record(recipe.lhs, found) and recipe.lhs == START:
                yield found[0]
            self._offer_neighbours(index, ranks)

    def _record(self, symbol: int, found: Yield) -> bool:
        if (symbol, found) in self._known:
            return False
        self._known.add((symbol, found))
        self._yields[symbol].append(found)
        self._sizes[symbol].append(sum(map(len, found)) // WORD_SIZE)
        shape = (symbol, *map(len, found))
        self._shapes[shape] += 1
        if self._shapes[shape] >= self._count:
            self._closed.add(symbol)
        for candidate in self._waiting.pop(symbol, ()):
            self._offer(candidate)
        return True

    def _offer_neighbours(self, index: int, ranks: tuple[int, ...]) -> None:
        """Raise one rank, but none before the last raised one: each candidate then comes once."""
        for at in reversed(range(len(ranks))):
            self._offer((index, (*ranks[:at], ranks[at] + 1, *ranks[at + 1 :])))
            if ranks[at]:
                break

    def _offer(self, candidate: Candidate) -> None:
        index, ranks = candidate
        recipe = self._book.recipes[index]
        self._budget.tick(2 + len(ranks))
        length = self._context[recipe.lhs] + bool(recipe.word)
        for child, rank in zip(recipe.children, ranks, strict=True):
            sizes = self._sizes[child]
            if rank == len(sizes):
                self._waiting[child].append(candidate)
                return
            length += sizes[rank]
        if length <= self._book.max_length:
            heapq.heappush(self._agenda, (length, self._depth[recipe.lhs], candidate))


def _shortest_contexts(book: Cookbook, budget: Budget) -> dict[int, int]:
    """For each symbol that fits in a sentence, the fewest tokens around it. Parents first."""
    context: dict[int, int] = {}
    agenda = [(0, START)]
    while agenda:
        budget.tick()
        around, symbol = heapq.heappop(agenda)
        if symbol in context:
            continue
        context[symbol] = around
        for index in book.of[symbol]:
            children = book.recipes[index].children
            budget.tick(1 + len(children))
            length = around + book.lengths[index]
            if length <= book.max_length:
                for child in children:
                    if child not in context:
                        heapq.heappush(agenda, (length - book.shortest[child], child))
    return context
