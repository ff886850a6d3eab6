"""Rules in the one shape that the LCFRS parsers work on, whatever the grammar's formalism."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Terminal, Variable

Components = tuple[tuple[Variable, ...], ...]
# The spans of an item, flattened: (left, right, left, right, ...).
Bounds = tuple[int, ...]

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


def clause_of(grammar: CompiledGrammar, rule: int) -> Clause:
    children = list(grammar.right_side(rule))
    if grammar.formalism == "cfg":
        only = tuple(Variable(child, 0) for child in range(len(children)))
        return Clause(grammar.lhs[rule], tuple(children), (only,), rule)
    parts, parts_at = grammar.forms["rules"]["parts"], grammar.forms["rules"]["parts_at"]
    first, last = parts_at[rule], parts_at[rule + 1]
    if last - first == 2 and parts[first] < 0:  # A word, as most rules of a large grammar are.
        return Clause(grammar.lhs[rule], (parts[first],), ONLY_CHILD, rule)

    def as_variable(part: Variable | Terminal) -> Variable:
        if isinstance(part, Variable):
            return part
        children.append(~grammar.terminal_ids[part])
        return Variable(len(children) - 1, 0)

    written = grammar.rule(rule).components or ()
    components = tuple(tuple(map(as_variable, component)) for component in written)
    return Clause(grammar.lhs[rule], tuple(children), components, rule)


def clauses_of(grammar: CompiledGrammar, budget: Budget) -> list[Clause]:
    clauses = []
    for rule in range(grammar.rule_count):
        clauses.append(clause_of(grammar, rule))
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


def pairs(bounds: Bounds) -> list[tuple[int, int]]:
    return list(zip(bounds[::2], bounds[1::2], strict=True))


def runs(groups: Iterable[Bounds]) -> Bounds:
    """The bounds of the longest stretches of a clause that the given groups cover together."""
    joined: list[int] = []
    for start, end in sorted(span for group in groups for span in pairs(group)):
        if joined and joined[-1] == start:
            joined[-1] = end
        else:
            joined += start, end
    return tuple(joined)


def regroup(whole: Bounds, *children: Bounds) -> Components:
    """The variables of the children, dealt out to the stretches of `whole` that hold them."""
    starts = whole[::2]
    components: list[list[Variable]] = [[] for _ in starts]
    for start, variable in sorted(
        (start, Variable(child, component))
        for child, group in enumerate(children)
        for component, (start, _) in enumerate(pairs(group))
    ):
        components[bisect_right(starts, start) - 1].append(variable)
    return tuple(map(tuple, components))
