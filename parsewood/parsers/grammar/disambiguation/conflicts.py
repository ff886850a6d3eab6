"""The shift/reduce conflicts that precedence can settle, found without an LR automaton.

A rule `A -> α` can be reduced before a lookahead t of FOLLOW(A), while t could also be shifted:

Operator  α ends in B,  C -> B • γ,  B can begin with C,  γ can begin with t     e + e • * e
Tail      C -> α • γ,  C can stand wherever A t can,  γ can begin with t         if c s • else s

The t that follows A must be that very t, or the t of an operator or tail that reads the same. So
both actions lead on to a tree, and to choose one loses no sentence. `%prec` on a rule that has no
such conflict has no other meaning than Bison's, so there any t counts.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterator, Sequence
from functools import cache, partial, reduce
from operator import or_
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.grammar.disambiguation.corners import Corners
from parsewood.parsers.grammar.disambiguation.productions import (
    EMPTY,
    NUMBERED,
    Lookaheads,
    Part,
    Production,
    bits,
    by_left_side,
    identity,
)


class Conflict(NamedTuple):
    """The `lookaheads` that a production is in conflict with, and those where reducing may win.

    Where reducing won against a tail, the tail could never be used.
    """

    production: Production
    lookaheads: int
    reducible: int


class Conflicts:
    def __init__(
        self, productions: Sequence[Production], start: str, lookaheads: Lookaheads, budget: Budget
    ) -> None:
        self._productions = productions
        self._start = start
        self._lookaheads = lookaheads
        self._budget = budget
        self.corners = Corners(productions, budget)
        self._uses: defaultdict[Part, list[tuple[Production, int]]] = defaultdict(list)
        self._unit_parents: defaultdict[str, list[str]] = defaultdict(list)
        self._unit_children: defaultdict[str, list[str]] = defaultdict(list)
        for production in productions:
            budget.tick(1 + len(production.rhs))
            for at, part in enumerate(production.rhs):
                if isinstance(part, str):
                    self._uses[part].append((production, at))
                    if len(production.rhs) == 1:
                        self._unit_parents[part].append(production.lhs)
                        self._unit_children[production.lhs].append(part)
        self._synonyms = self._find_synonyms()
        self._closures: dict[tuple[str, bool], set[str]] = {}

    def __iter__(self) -> Iterator[Conflict]:
        """One for each production, in order. Most have no lookaheads."""
        operators: defaultdict[Part | None, int] = defaultdict(int)
        for production in self._productions:
            if operand := self.left_operand(production):
                operators[operand] |= self.corners.suffix_firsts(production.rhs)[1] & NUMBERED
        tails = self._tails()
        detachable = reduce(or_, [*operators.values(), *tails], 0)
        contested = cache(partial(self._contested, detachable))
        for production, tail in zip(self._productions, tails, strict=True):
            self._budget.tick(4)
            follow, has_prec = self.corners.follow[production.lhs], production.rule.prec is not None
            operand = self.right_operand(production)
            with_operators = contested(operators[operand], follow, has_prec)
            lookaheads = with_operators | contested(tail, follow, has_prec)
            reducible = with_operators & (operators[operand] | ~tail)
            if reducible and not self._ends_an_operand(production.lhs, str(operand)):
                reducible = 0
            yield Conflict(production, lookaheads, reducible)

    def left_operand(self, production: Production) -> str | None:
        """The first symbol of an infix or postfix operator's rule."""
        self._budget.tick()
        cycles = self.corners.left_cycles
        match production.rhs:
            case (str(first), _, *_) if cycles.get(first) == cycles.get(production.lhs, -1):
                return self._synonyms.get(first, first)
        return None

    def right_operand(self, production: Production) -> str | None:
        match production.rhs:
            case (*_, str(last)) if production.lhs not in self._synonyms:
                return self._synonyms.get(last, last)
        return None

    def can_replace(self, name: str, other: str) -> bool:
        """Whether the name can stand wherever the other does."""
        return not any(self._uses_outside(other, self._unit_closure(name, upward=True)))

    def _contested(self, detachable: int, shiftable: int, follow: int, has_prec: bool) -> int:
        contested = 0
        for bit in bits(shiftable):
            self._budget.tick()
            contested |= self._lookaheads.same_suffix(bit) & detachable & follow
        if has_prec:
            for bit in bits(shiftable):
                self._budget.tick()
                same_terminal = self._lookaheads.places(self._lookaheads.terminal(bit))
                if not contested & same_terminal:
                    contested |= same_terminal & follow
        return contested

    def _tails(self) -> list[int]:
        """For each production, the lookaheads with which a longer one goes on."""
        trie: dict[tuple[int, Hashable], int] = {}
        goes_on: defaultdict[int, defaultdict[str, int]] = defaultdict(lambda: defaultdict(int))
        ends = []
        for production in self._productions:
            node, firsts = 0, self.corners.suffix_firsts(production.rhs)
            for part, first in zip(production.rhs, firsts, strict=False):
                self._budget.tick()
                if node and first & NUMBERED:
                    goes_on[node][production.lhs] |= first & NUMBERED
                node = trie.setdefault((node, identity(part)), len(trie) + 1)
            ends.append(node)
        tails = []
        followers_without = cache(self._followers_without)
        for (lhs, *_), node in zip(self._productions, ends, strict=True):
            self._budget.tick()
            tail = 0 if node else self.corners.leading[lhs] & NUMBERED
            for longer, lookaheads in goes_on.get(node, {}).items():
                elsewhere = followers_without(longer, lhs)
                for bit in bits(lookaheads):
                    self._budget.tick()
                    if not elsewhere & self._lookaheads.places(self._lookaheads.terminal(bit)):
                        tail |= bit
            tails.append(tail)
        return tails

    def _followers_without(self, longer: str, name: str) -> int:
        """The lookaheads that follow the name in places where `longer` cannot stand."""
        followers = 0
        for production, at in self._uses_outside(name, self._unit_closure(longer, upward=True)):
            if production:
                rest = self.corners.suffix_firsts(production.rhs)[at + 1]
                followers |= rest | (self.corners.follow[production.lhs] if rest & EMPTY else 0)
        return followers & NUMBERED

    def _ends_an_operand(self, name: str, operand: str) -> bool:
        """Whether an operator that is kept out of the name's rules can attach above them."""
        operands = self._unit_closure(operand, upward=False)
        return not any(self._uses_outside(name, operands, or_at_end=True))

    def _uses_outside(
        self, name: str, hosts: Container[str], or_at_end: bool = False
    ) -> Iterator[tuple[Production | None, int]]:
        """The places where a node of this name is not the whole of a host, or else its end.

        The place of the start symbol has no production.
        """
        pending, seen = [name], {name}
        while pending:
            self._budget.tick()
            name = pending.pop()
            if name in hosts:
                continue
            if name == self._start:
                yield None, 0
            for production, at in self._uses[name]:
                self._budget.tick()
                if at < len(production.rhs) - 1 or (at and not or_at_end):
                    yield production, at
                elif production.lhs not in seen:
                    seen.add(production.lhs)
                    pending.append(production.lhs)

    def _unit_closure(self, name: str, upward: bool) -> set[str]:
        if (name, upward) not in self._closures:
            edges = self._unit_parents if upward else self._unit_children
            self._closures[name, upward] = reachable([name], edges, self._budget)
        return self._closures[name, upward]

    def _find_synonyms(self) -> dict[str, str]:
        """A symbol whose only rule is like `left -> e` is just another name for an operand."""
        synonyms = {}
        for name, alternatives in by_left_side(self._productions, self._budget).items():
            match alternatives:
                case [Production(rhs=(str(other),), rule=rule)] if rule.prec is None:
                    synonyms[name] = other
        resolved: dict[str, str] = {}
        for name in synonyms:
            chain: dict[str, None] = {}
            while name in synonyms and name not in resolved and name not in chain:
                self._budget.tick()
                chain[name] = None
                name = synonyms[name]
            resolved |= dict.fromkeys(chain, resolved.get(name, name))
        return resolved
