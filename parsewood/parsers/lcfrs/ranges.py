"""Ranges, range vectors and the instantiations of a rule on a sentence (Boullier 2000)."""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Component, Rule, Terminal, Variable


class Range(NamedTuple):
    """The tokens from position `left` up to `right`. Position 0 is before the first token."""

    left: int
    right: int

    def of(self, words: Sequence[str]) -> tuple[str, ...]:
        return tuple(words[self.left : self.right])

    def concatenate(self, other: "Range") -> "Range | None":
        """None unless `other` begins where this range ends."""
        return Range(self.left, other.right) if self.right == other.left else None

    def precedes(self, other: "Range") -> bool:
        return self.right <= other.left

    def overlaps(self, other: "Range") -> bool:
        """An empty range overlaps only a range that it lies strictly inside."""
        return not (self.precedes(other) or other.precedes(self))


RangeVector = tuple[Range, ...]
# A range vector flattened, as a forest keeps it: (left, right, left, right, ...).
Bounds = tuple[int, ...]


class Instantiation(NamedTuple):
    """A rule laid over a sentence: the range vector of its left side and of each child."""

    lhs: RangeVector
    rhs: tuple[RangeVector, ...]


def ranges_of(bounds: Sequence[int]) -> RangeVector:
    return tuple(map(Range, bounds[::2], bounds[1::2]))


def bounds_of(vector: RangeVector) -> Bounds:
    return tuple(chain.from_iterable(vector))


def denotation(vector: RangeVector, words: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    return tuple(part.of(words) for part in vector)


def is_simple(vector: RangeVector) -> bool:
    return not any(one.overlaps(other) for one, other in combinations(vector, 2))


def instantiations(
    rule: Rule,
    words: Sequence[str],
    budget: Budget,
    *,
    monotone: bool = True,
    empty_variables: bool = False,
) -> Iterator[Instantiation]:
    """Every instantiation of an LCFRS rule on the words in which its components do not overlap.

    By default the components lie in the order of writing, and each variable covers a token.
    """
    components = rule.components or ()
    placements = [list(_placements(part, words, empty_variables, budget)) for part in components]
    todo: list[tuple[tuple[int, ...], ...]] = [()]
    while todo:
        placed = todo.pop()
        lhs = tuple(Range(cuts[0], cuts[-1]) for cuts in placed)
        if len(placed) == len(components):
            yield Instantiation(lhs, _right_side(rule, placed))
            continue
        for cuts in reversed(placements[len(placed)]):
            budget.tick(1 + len(lhs))
            in_order = not (monotone and lhs) or lhs[-1].right <= cuts[0]
            if in_order and not any(map(Range(cuts[0], cuts[-1]).overlaps, lhs)):
                todo.append((*placed, cuts))


def _placements(
    component: Component, words: Sequence[str], empty_variables: bool, budget: Budget
) -> Iterator[tuple[int, ...]]:
    """The positions before, between and after the parts of one component."""
    todo: list[tuple[int, ...]] = [(start,) for start in range(len(words), -1, -1)]
    while todo:
        cuts = todo.pop()
        budget.tick(len(cuts))
        if len(cuts) > len(component):
            yield cuts
            continue
        part, position = component[len(cuts) - 1], cuts[-1]
        if not isinstance(part, Terminal):
            todo += [(*cuts, end) for end in range(len(words), position - empty_variables, -1)]
        elif Range(position, position + 1).of(words) == (part.text,):
            todo.append((*cuts, position + 1))


def _right_side(rule: Rule, placed: Sequence[tuple[int, ...]]) -> tuple[RangeVector, ...]:
    bindings = {
        part: Range(*cuts[index : index + 2])
        for component, cuts in zip(rule.components or (), placed, strict=True)
        for index, part in enumerate(component)
        if isinstance(part, Variable)
    }
    vectors: list[list[Range]] = [[] for _ in rule.rhs]
    for variable in sorted(bindings):
        vectors[variable.child].append(bindings[variable])
    return tuple(map(tuple, vectors))
