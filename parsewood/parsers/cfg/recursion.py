"""The kinds of recursion that can keep a search from ending. Only useful rules count."""

from collections.abc import Iterator
from typing import NamedTuple

from parsewood.parsers.cfg.rulebook import Index, Rulebook, rulebook
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import components
from parsewood.parsers.grammar.compiled import CompiledGrammar


class Recursion(NamedTuple):
    """With A for a rule's left side and β for nullable symbols, of which there is at least one:

    left_recursive   each A with A =>+ A ...
    hidden_rule      the first rule that begins A =>+ β A ... by putting down some of the β
    cyclic_rule      the first rule that begins A =>+ A
    """

    left_recursive: set[int]
    hidden_rule: int | None
    cyclic_rule: int | None


class _Link(NamedTuple):
    """From the left side of `rule` to the nonterminal at `place` on its right side."""

    rule: int
    place: int


def recursion_of(grammar: CompiledGrammar, budget: Budget) -> Recursion:
    return grammar.derived("recursion", lambda: _survey(grammar, budget))


def _survey(grammar: CompiledGrammar, budget: Budget) -> Recursion:
    rules = rulebook(grammar, budget)
    first: list[_Link] = []
    alone: list[_Link] = []
    for rule in rules.useful_rules():
        budget.tick(1 + len(rules.rhs[rule]))
        first += (_Link(rule, place) for place, code in enumerate(rules.corners(rule)) if code >= 0)
        alone += _lone_children(rules, rule)
    leftward = _on_cycles(grammar, first, budget)
    return Recursion(
        {rules.lhs[link.rule] for link in leftward},
        min((link.rule for link in leftward if link.place > 0), default=None),
        min((link.rule for link in _on_cycles(grammar, alone, budget)), default=None),
    )


def _lone_children(rules: Rulebook, rule: int) -> Iterator[_Link]:
    """The nonterminals that can make up the whole yield of the rule."""
    rhs = rules.rhs[rule]
    solid = [place for place, symbol in enumerate(rhs) if not rules.is_nullable(symbol)]
    if len(solid) <= 1:
        yield from (_Link(rule, place) for place in solid or range(len(rhs)) if rhs[place] >= 0)


def _on_cycles(grammar: CompiledGrammar, links: list[_Link], budget: Budget) -> list[_Link]:
    rhs = rulebook(grammar, budget).rhs
    successors: Index = {}
    for rule, place in links:
        budget.tick()
        successors.setdefault(grammar.lhs[rule], []).append(rhs[rule][place])
    graph = [successors.get(symbol, ()) for symbol in range(len(grammar.names))]
    number = {}
    for index, component in enumerate(components(graph, budget)):
        budget.tick()
        number.update(dict.fromkeys(component, index))
    found = []
    for link in links:
        budget.tick()
        if number[grammar.lhs[link.rule]] == number[rhs[link.rule][link.place]]:
            found.append(link)
    return found
