"""The sums over derivations that read no word, for a CFG or an LCFRS.

A sentence has infinitely many derivations only through empty constituents and through chains of
rules that hand all their words to one child. So two systems decide whether its weight is finite:

    empty[A] = Σ over wordless rules A -> B1 ... Bn   of  w · Π empty[Bi]
    chain[A] = 1 where a chain can end at A
             + Σ over wordless rules and their children Bi  of  w · chain[Bi] · Π(j ≠ i) empty[Bj]

The total weight of all sentences may be infinite, as it is for counts; no transform needs it.
"""

import math
from collections.abc import Mapping

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.equations import solve
from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.properties import (
    all_nonterminals,
    has_words,
    nonterminals_of,
    nullable_rules,
    unit_children,
)

# A log coefficient, and the symbols whose values it multiplies.
Term = tuple[float, tuple[str, ...]]


def empty_weights(grammar: Grammar, budget: Budget) -> dict[str, float]:
    """For each nullable symbol, the log weight of all its empty derivations; 0 without weights."""
    system: dict[str, list[Term]] = {}
    for rule in nullable_rules(grammar.rules, budget):
        allow_for_items(len(rule.rhs), budget)
        system.setdefault(rule.lhs, []).append((rule.log_weight, tuple(nonterminals_of(rule))))
    return finite_solution(system, budget) if grammar.weighted else dict.fromkeys(system, 0.0)


def check_convergence(grammar: Grammar, budget: Budget) -> None:
    """Raise if some sentence of a reduced grammar has an infinite weight."""
    empty = empty_weights(grammar, budget)
    chains: dict[str, list[Term]] = {name: [] for name in all_nonterminals(grammar, budget)}
    ends = set()
    for rule in grammar.rules:
        allow_for_items(len(rule.rhs), budget)
        children = nonterminals_of(rule)
        units = unit_children(children, empty)
        if has_words(rule) or (children and not units):
            ends.add(rule.lhs)
            continue
        weight = rule.log_weight + sum(empty.get(child, 0.0) for child in children)
        chains[rule.lhs].extend((weight - empty.get(child, 0.0), (child,)) for child in units)
    for name in ends:
        chains[name].append((0.0, ()))
    finite_solution(chains, budget)


def finite_solution(system: Mapping[str, list[Term]], budget: Budget) -> dict[str, float]:
    """The least solution of one equation per symbol. It is an error if a value is infinite."""
    ids = {name: index for index, name in enumerate(system)}
    equations = []
    for terms in system.values():
        budget.tick(1 + len(terms))
        equations.append([(weight, tuple(ids[name] for name in names)) for weight, names in terms])
    solution = dict(zip(system, solve(equations, budget), strict=True))
    if math.inf in solution.values():
        name = _symbol_on_divergent_cycle(system, solution)
        raise UnsupportedGrammar(
            f"The weights diverge: cycles through {name} that read no word "
            "give some sentence an infinite total weight. "
            "Lower the weights of the unit rules and empty rules on them."
        )
    return solution


def _symbol_on_divergent_cycle(
    system: Mapping[str, list[Term]], solution: Mapping[str, float]
) -> str:
    """Follow infinite values downward until the path closes a cycle."""
    infinite = {name for name, value in solution.items() if value == math.inf}
    name = next(name for name in system if name in infinite)
    seen = set()
    while name not in seen:
        seen.add(name)
        below = [child for _, children in system[name] for child in children if child in infinite]
        name = next((child for child in below if child != name), name)
    return name
