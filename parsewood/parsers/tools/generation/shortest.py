"""Distinct sentences in order of length, by A* over each symbol's distinct yields.

Combine  A -> f(B, C), the i-th yield of B, the j-th yield of C   =>   a yield of A

A candidate's priority is the length of the shortest sentence around its yield, which is known
exactly. Taking (i, j) offers only its neighbours, as in lazy k-best (Huang and Chiang 2005).
Yields are kept and derivations are not, so cycles and ambiguity add no items.

Once a symbol has k yields whose components have the same lengths, it is closed: in a sentence with
a later yield, each of the k could take its place without making the sentence longer. For k
sentences of a binary CFG, that leaves at most O(|G| k²) candidates.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.tools.generation.rules import WORD_SIZE, GenerationRules, Yield

# A clause, and for each of its children the rank of a yield.
Candidate = tuple[int, tuple[int, ...]]


class ShortestFirst:
    def __init__(self, rules: GenerationRules, count: int, budget: Budget) -> None:
        self._rules = rules
        self._count = count
        self._budget = budget
        self._context = _shortest_contexts(rules, budget)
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
        rules = self._rules
        for symbol in self._context:
            for index in rules.by_lhs[symbol]:
                self._offer((index, (0,) * len(rules.clauses[index].children)))
        while self._agenda:
            self._budget.tick()
            length, _, (index, ranks) = heapq.heappop(self._agenda)
            clause = rules.clauses[index]
            if clause.lhs in self._closed:
                continue
            self._budget.spend(length)
            parts = [self._yields[c][rank] for c, rank in zip(clause.children, ranks, strict=True)]
            found = rules.apply(index, parts)
            if self._record(clause.lhs, found) and clause.lhs == START:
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
        """Raise the last rank that is not 0, or a later rank, so no candidate is offered twice."""
        for at in reversed(range(len(ranks))):
            self._offer((index, (*ranks[:at], ranks[at] + 1, *ranks[at + 1 :])))
            if ranks[at]:
                break

    def _offer(self, candidate: Candidate) -> None:
        index, ranks = candidate
        clause = self._rules.clauses[index]
        self._budget.tick(2 + len(ranks))
        length = self._context[clause.lhs] + bool(self._rules.words[index])
        for child, rank in zip(clause.children, ranks, strict=True):
            sizes = self._sizes[child]
            if rank == len(sizes):
                self._waiting[child].append(candidate)
                return
            length += sizes[rank]
        if length <= self._rules.max_length:
            heapq.heappush(self._agenda, (length, self._depth[clause.lhs], candidate))


def _shortest_contexts(rules: GenerationRules, budget: Budget) -> dict[int, int]:
    """For each symbol that fits in a sentence, the fewest tokens around it. Parents first."""
    context: dict[int, int] = {}
    allow_for_items(len(rules.by_lhs), budget)
    first_use = {symbol: place for place, symbol in enumerate(rules.by_lhs)}
    agenda = [(0, first_use[START], START)]
    while agenda:
        budget.tick()
        around, _, symbol = heapq.heappop(agenda)
        if symbol in context:
            continue
        context[symbol] = around
        for index in rules.by_lhs[symbol]:
            children = rules.clauses[index].children
            budget.tick(1 + len(children))
            length = around + rules.length(index)
            if length <= rules.max_length:
                for child in children:
                    if child not in context:
                        around_child = length - rules.shortest[child].length
                        heapq.heappush(agenda, (around_child, first_use[child], child))
    return context
