"""What can stand at the two ends of a nonterminal, and what can follow it.

Each table is one pass over the strongly connected components of a graph of nonterminals
(DeRemer and Pennello 1982), so it takes O(|G|) unions of sets.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import components, cycles
from parsewood.parsers.core.hypergraphs import derivable
from parsewood.parsers.grammar.disambiguation.productions import (
    EMPTY,
    OTHER,
    Part,
    Production,
    Token,
)
from parsewood.parsers.grammar.properties import left_corners

Parts = Callable[[Production], Iterable[Part]]


def gather(edges: Iterable[tuple[str, str | int]], budget: Budget) -> defaultdict[str, int]:
    """For each name, the union of the sets that it leads to. An edge ends at a name or a set."""
    numbers: dict[str, int] = {}
    successors: list[list[int]] = []
    sets: list[int] = []

    def number(name: str) -> int:
        if numbers.setdefault(name, len(numbers)) == len(sets):
            successors.append([])
            sets.append(0)
        return numbers[name]

    for name, target in edges:
        budget.tick()
        source = number(name)
        if isinstance(target, str):
            successors[source].append(number(target))
        else:
            sets[source] |= target
    for group in components(successors, budget):
        union = 0
        for node in group:
            budget.tick(1 + len(successors[node]))
            for reached in (node, *successors[node]):
                union |= sets[reached]
        for node in group:
            sets[node] = union
    return defaultdict(int, zip(numbers, sets, strict=True))


class Corners:
    def __init__(self, productions: Sequence[Production], budget: Budget) -> None:
        self._productions = productions
        self._budget = budget
        self.nullable = self._derivable(lambda production: production.rhs)

    def left(self, production: Production) -> Iterator[Part]:
        return left_corners(production.rhs, self.nullable)

    def right(self, production: Production) -> Iterator[Part]:
        return left_corners(production.rhs[::-1], self.nullable)

    @cached_property
    def left_cycles(self) -> dict[Part, int]:
        """The left-recursive nonterminals. Those that can begin each other have one number."""
        return self.cycle_numbers(self.left)

    @cached_property
    def right_cycles(self) -> dict[Part, int]:
        return self.cycle_numbers(self.right)

    def is_right_recursive(self, production: Production) -> bool:
        """An empty rule counts if its left side is right-recursive, as an optional `else` is."""
        last = production.rhs[-1] if production.rhs else production.lhs
        return self.right_cycles.get(last) == self.right_cycles.get(production.lhs, -1)

    @cached_property
    def dead_ends(self) -> set[str]:
        """The nonterminals that derive no string, which includes those without rules."""
        names = {
            name for edge in self.edges(_nonterminals) for name in edge if isinstance(name, str)
        }
        return names - self._derivable(_nonterminals)

    def first(self, part: Part) -> int:
        """FIRST, with EMPTY for a nullable symbol."""
        if isinstance(part, Token):
            return part.bit
        return self._first[part] | (EMPTY if part in self.nullable else 0)

    def suffix_firsts(self, rhs: Sequence[Part]) -> list[int]:
        """FIRST of `rhs[i:]`, for each i up to the length."""
        self._budget.tick(1 + len(rhs))
        firsts = [EMPTY]
        for part in reversed(rhs):
            first = self.first(part)
            firsts.append(first & ~EMPTY | firsts[-1] if first & EMPTY else first)
        return firsts[::-1]

    @cached_property
    def leading(self) -> defaultdict[str, int]:
        """What a nonterminal can begin with if nothing empty comes first."""
        return gather(self.edges(lambda production: production.rhs[:1]), self._budget)

    @cached_property
    def follow(self) -> defaultdict[str, int]:
        return gather(self._follow_edges(), self._budget)

    def edges(self, parts: Parts) -> Iterator[tuple[str, str | int]]:
        """From each left side to the given parts: to a nonterminal, or to a token's bit."""
        for production in self._productions:
            self._budget.tick(1 + len(production.rhs))
            for part in parts(production):
                yield production.lhs, part if isinstance(part, str) else part.bit

    def cycle_numbers(self, parts: Parts) -> dict[Part, int]:
        edges = ((lhs, child) for lhs, child in self.edges(parts) if isinstance(child, str))
        groups = enumerate(cycles(edges, self._budget))
        return {name: number for number, group in groups for name in group}

    @cached_property
    def _first(self) -> defaultdict[str, int]:
        # A tagged token can stand for a nonterminal without rules.
        unknown = ((name, OTHER) for name in self.dead_ends)
        return gather([*self.edges(self.left), *unknown], self._budget)

    def _follow_edges(self) -> Iterator[tuple[str, str | int]]:
        for production in self._productions:
            firsts = self.suffix_firsts(production.rhs)
            for part, rest in zip(production.rhs, firsts[1:], strict=True):
                if isinstance(part, str):
                    yield part, rest & ~EMPTY
                    if rest & EMPTY:
                        yield part, production.lhs

    def _derivable(self, needs: Callable[[Production], Sequence[Part]]) -> set[str]:
        found = derivable(((p.lhs, needs(p)) for p in self._productions), self._budget)
        return {self._productions[index].lhs for index in found}


def _nonterminals(production: Production) -> list[Part]:
    return [part for part in production.rhs if isinstance(part, str)]
