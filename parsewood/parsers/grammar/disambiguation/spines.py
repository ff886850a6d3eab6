"""Variants of nonterminals that keep given productions off their left and right spines.

An LR parser reduces the right spine of a symbol with the next token as its lookahead, and shifts
the operators on the left spine of a rule's last symbol while it could reduce the rule. So:

Shift wins    r is banned from the right spine of any symbol before that lookahead
Reduce wins   the operator is banned from the left spine of r's last symbol

A first child inherits the bans on the left spine, and a last child those on the right. Where bans
depend on a lookahead inside a nonterminal, that nonterminal is split by what it begins with.
A variant remembers only the bans that it can meet, so n levels of infix operators make about n
variants, and each level of prefix or postfix operators among them adds at most as many again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import and_, or_
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.disambiguation.corners import Corners, Parts, gather
from parsewood.parsers.grammar.disambiguation.inlining import check_rule_count
from parsewood.parsers.grammar.disambiguation.productions import (
    ANY,
    EMPTY,
    Part,
    Production,
    Token,
    bits,
)
from parsewood.parsers.grammar.model import Terminal


class Bans(NamedTuple):
    """Productions are named by index.

    `before` has the lookaheads that a production may not end before. `inside` has, for a production
    and a place on its right side, the productions that the symbol there may not begin with.
    """

    before: dict[int, int]
    inside: dict[tuple[int, int], list[int]]


class Variant(NamedTuple):
    """The trees of `name` that begin with a lookahead of `first`.

    The productions in `allowed` may stand at the top, or below unit rules only. Further down, the
    spines avoid those in `left` and `right`.
    """

    name: str
    allowed: int
    left: int
    right: int
    first: int


class Expansion(NamedTuple):
    """A production, by index, with a variant for each nonterminal."""

    production: int
    rhs: tuple[Variant | Terminal, ...]


class Spines:
    def __init__(
        self, productions: Sequence[Production], bans: Bans, corners: Corners, budget: Budget
    ) -> None:
        self._productions = productions
        self._corners = corners
        self._budget = budget
        self._alternatives: defaultdict[str, list[int]] = defaultdict(list)
        for index, production in enumerate(productions):
            budget.tick()
            self._alternatives[production.lhs].append(index)
        self._firsts = [corners.suffix_firsts(production.rhs) for production in productions]
        self._bits = self._number(bans)
        self._inside = {place: self._set(banned) for place, banned in bans.inside.items()}
        self._before: defaultdict[int, int] = defaultdict(int)
        for index, lookaheads in bans.before.items():
            for lookahead in bits(lookaheads):
                budget.tick()
                self._before[lookahead] |= self._bits[index]
        self._contested = reduce(or_, bans.before.values(), 0)
        self._tops = self._reachable(lambda p: p.rhs if len(p.rhs) == 1 else (), self._bits)
        self._right_spines = self._reachable(corners.right, self._bits)
        self._classes = cache(self._lookahead_classes)
        self.variant = cache(self._variant)
        self._first_children = self._children(self._first_child)
        self._last_children = self._children(self._last_child)

    def expand(self, roots: Iterable[Variant]) -> dict[Variant, list[Expansion]]:
        """The rules of the roots, and of all the variants that they use."""
        queue = list(roots)
        expansions: dict[Variant, list[Expansion]] = {root: [] for root in queue}
        count = 0
        for variant in queue:
            for index in self._alternatives[variant.name]:
                self._budget.tick()
                if self._bits[index] & ~variant.allowed:
                    continue
                for rhs in self._right_sides(variant, index):
                    count += 1
                    check_rule_count(count, self._budget.limits.max_rules)
                    expansions[variant].append(Expansion(index, rhs))
                    for child in rhs:
                        if isinstance(child, Variant) and child not in expansions:
                            expansions[child] = []
                            queue.append(child)
        return expansions

    def _right_sides(self, parent: Variant, index: int) -> Iterator[tuple[Variant | Terminal, ...]]:
        """From left to right. Each choice of bans narrows what the rest may begin with."""
        production, firsts = self._productions[index], self._firsts[index]
        rhs: list[Variant | Terminal] = []
        pending = list(self._choices(parent, index, 0, parent.first)) if production.rhs else []
        if not production.rhs and parent.first & firsts[0]:
            yield ()
        while pending:
            self._budget.tick(4)
            at, child, rest = pending.pop()
            rhs[at:] = [child]
            if len(rhs) == len(production.rhs):
                yield tuple(rhs)
            else:
                pending += self._choices(parent, index, at + 1, rest)

    def _choices(
        self, parent: Variant, index: int, at: int, first: int
    ) -> Iterator[tuple[int, Variant | Terminal, int]]:
        """The ways to fill a place so that the rest, from there on, begins with one of `first`."""
        production, firsts = self._productions[index], self._firsts[index]
        part = production.rhs[at]
        following = firsts[at + 1] & (ANY if at else production.lookahead)
        if firsts[at] & ~first:
            own = self._corners.first(part)
            splits = [(own & first & ~EMPTY, following), (own & EMPTY, following & first)]
        else:
            splits = [(ANY, following)]
        for begins, rest in splits:
            if not (begins and rest):
                continue
            if isinstance(part, Token):
                yield at, part.terminal, rest
                continue
            allowed = parent.allowed if len(production.rhs) == 1 else ANY
            left = (0 if at else parent.left) | self._inside.get((index, at), 0)
            for right, lookaheads in self._classes(part, rest, parent.right if rest & EMPTY else 0):
                yield at, self.variant(part, allowed, left, right, begins), lookaheads

    def _lookahead_classes(self, name: str, lookaheads: int, at_end: int) -> list[tuple[int, int]]:
        """The sets of bans on the name's right spine, each with the lookaheads that call for it."""
        spine = self._right_spines[name]
        classes: defaultdict[int, int] = defaultdict(int)
        classes[0] = lookaheads & ~self._contested & ~EMPTY
        classes[at_end & spine] |= lookaheads & EMPTY
        for lookahead in bits(lookaheads & self._contested):
            self._budget.tick()
            classes[self._before[lookahead] & spine] |= lookahead
        return [(bans, members) for bans, members in classes.items() if members]

    def _variant(
        self, name: str, allowed: int = ANY, left: int = 0, right: int = 0, first: int = ANY
    ) -> Variant:
        allowed &= self._tops[name] & ~left & ~right
        left = self._met(left, allowed, self._first_children)
        right = self._met(right, allowed, self._last_children)
        return Variant(name, allowed, left, right, first & self._corners.first(name))

    def _met(self, bans: int, tops: int, children: dict[int, int]) -> int:
        """The bans that a walk down one spine from the `tops` runs into."""
        reached, frontier = 0, tops
        while bans and frontier:
            self._budget.tick(1 + frontier.bit_count() // 4)
            below = reduce(or_, map(children.__getitem__, bits(frontier)))
            frontier = below & ~reached & ~bans & ~tops
            reached |= below
        return reached & bans

    def _children(self, child: Callable[[int], int]) -> dict[int, int]:
        """By each production's bit. A unit rule has none, since its child counts as a top."""
        return {
            bit: child(index) if len(self._productions[index].rhs) > 1 else 0
            for index, bit in enumerate(self._bits)
            if bit
        }

    def _first_child(self, index: int) -> int:
        production = self._productions[index]
        part = production.rhs[0]
        if isinstance(part, Token):
            return 0
        classes = self._classes(part, self._firsts[index][1] & production.lookahead, 0)
        return self._tops[part] & ~reduce(and_, (bans for bans, _ in classes), ANY)

    def _last_child(self, index: int) -> int:
        production = self._productions[index]
        last, *others = map(self._tops_of, self._corners.right(production))
        return reduce(or_, others, last & ~self._inside.get((index, len(production.rhs) - 1), 0))

    def _tops_of(self, part: Part) -> int:
        self._budget.tick()
        return self._tops[part] if isinstance(part, str) else 0

    def _number(self, bans: Bans) -> list[int]:
        """A bit for each production whose left side can meet a ban, and 0 for the others."""
        banned = [int(index in bans.before) for index in range(len(self._productions))]
        for indices in bans.inside.values():
            self._budget.tick(1 + len(indices) // 8)
            for index in indices:
                banned[index] = 1
        meets = self._reachable(lambda p: (*p.rhs[:1], *self._corners.right(p)), banned)
        numbers, bit = [], 1
        for production in self._productions:
            self._budget.tick(1 + (bit.bit_length() >> 10))
            numbers.append(bit if meets[production.lhs] else 0)
            bit <<= meets[production.lhs]
        return numbers

    def _set(self, indices: Sequence[int]) -> int:
        self._budget.tick(1 + len(indices) // 8)
        return reduce(or_, map(self._bits.__getitem__, indices), 0)

    def _reachable(self, parts: Parts, sets: Sequence[int]) -> defaultdict[str, int]:
        """For each name, the union of `sets` over the productions that it reaches by `parts`."""

        def edges() -> Iterator[tuple[str, str | int]]:
            for production, own in zip(self._productions, sets, strict=True):
                yield production.lhs, own
                yield from ((production.lhs, p) for p in parts(production) if isinstance(p, str))

        return gather(edges(), self._budget)
