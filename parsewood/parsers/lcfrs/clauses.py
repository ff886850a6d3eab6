"""Rules in the one shape that generation and the LCFRS parsers work on, for a CFG too."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Terminal, Variable
from parsewood.parsers.lcfrs.ranges import Bounds, ranges_of

Components = tuple[tuple[Variable, ...], ...]

ONLY_CHILD: Components = ((Variable(0, 0),),)


class Clause(NamedTuple):
    """A rule on symbol ids in which a terminal, coded as ~t, is a child of fan-out 1.

    `children` are in the forest's order. `rule` is the user's rule, or NONE for a helper's clause.
    """

    lhs: int
    children: tuple[int, ...]
    components: Components
    rule: int


class Cuts(NamedTuple):
    """The places before, between and after the variables of a clause, numbered from the left.

    To instantiate a clause is to give each cut a position. `lhs` and each of `children` name the
    cuts that are that symbol's bounds.
    """

    size: int
    lhs: tuple[int, ...]
    children: tuple[tuple[int, ...], ...]


def _concatenation(size: int) -> Components:
    return (tuple(Variable(child, 0) for child in range(size)),)


def clause_of(
    grammar: CompiledGrammar, rule: int, concatenation: Callable[[int], Components] = _concatenation
) -> Clause:
    children, parts = grammar.right_side(rule), grammar.parts(rule)
    if not parts:
        return Clause(grammar.lhs[rule], tuple(children), concatenation(len(children)), rule)
    if len(parts) == 2 and parts[0] < 0:  # A word, as most rules of a large grammar are.
        return Clause(grammar.lhs[rule], (parts[0],), ONLY_CHILD, rule)

    def as_variable(part: Variable | Terminal) -> Variable:
        if isinstance(part, Variable):
            return part
        children.append(~grammar.terminal_ids[part])
        return Variable(len(children) - 1, 0)

    components = tuple(tuple(map(as_variable, part)) for part in grammar.components(rule))
    return Clause(grammar.lhs[rule], tuple(children), components, rule)


def clauses_of(grammar: CompiledGrammar, budget: Budget) -> list[Clause]:
    @cache  # The CFG rules of one length share their components.
    def concatenation(size: int) -> Components:
        allow_for_items(4 * size, budget)
        return _concatenation(size)

    clauses = []
    for rule in range(grammar.rule_count):
        clauses.append(clause_of(grammar, rule, concatenation))
        budget.tick(2 + len(clauses[-1].children))
    return clauses


def is_word(clause: Clause) -> bool:
    return clause.components == ONLY_CHILD and clause.children[0] < 0


def cuts_of(components: Components) -> Cuts:
    lhs: list[int] = []
    starts: dict[Variable, int] = {}
    cut = 0
    for component in components:
        starts.update(zip(component, range(cut, cut + len(component)), strict=True))
        lhs += cut, cut + len(component)
        cut += len(component) + 1
    children: dict[int, list[int]] = {}
    for variable, start in sorted(starts.items()):
        children.setdefault(variable.child, []).extend((start, start + 1))
    return Cuts(cut, tuple(lhs), tuple(map(tuple, children.values())))


def runs(groups: Iterable[Bounds]) -> Bounds:
    """The bounds of the longest stretches of a clause that the given groups cover together."""
    joined: list[int] = []
    for start, end in sorted(span for group in groups for span in ranges_of(group)):
        if joined and joined[-1] == start:
            joined[-1] = end
        else:
            joined += start, end
    return tuple(joined)


def regroup(whole: Bounds, *children: Bounds) -> Components:
    """The variables of the children, grouped by the stretch of `whole` that holds them."""
    starts = whole[::2]
    components: list[list[Variable]] = [[] for _ in starts]
    for start, variable in sorted(
        (start, Variable(child, component))
        for child, group in enumerate(children)
        for component, start in enumerate(group[::2])
    ):
        components[bisect_right(starts, start) - 1].append(variable)
    return tuple(map(tuple, components))
