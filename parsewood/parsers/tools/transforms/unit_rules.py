"""Removal of unit rules.

Lift  A =>* B by unit rules, B -> α [w] not a unit rule   =>   A -> α [chains[A, B] · w]

chains[A, B] sums over all such paths, cycles included. Only the symbols that the result reaches
get rules, so a long chain costs no more than its length. Time O(|N| |G|) at worst.
"""

from collections import defaultdict
from collections.abc import Mapping

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Grammar, Rule
from parsewood.parsers.grammar.properties import productive_rules
from parsewood.parsers.tools.transforms.builder import GrammarBuilder
from parsewood.parsers.tools.transforms.convergence import Term, finite_solution

Units = Mapping[str, Mapping[str, float]]


def remove_unit_rules(grammar: Grammar, budget: Budget) -> Grammar:
    units, others = _partition_rules(grammar, budget)
    builder = GrammarBuilder(grammar, budget)
    agenda, reached, lifted = [grammar.start], {grammar.start}, set()
    for lhs in agenda:
        for below, weight in _chains(lhs, units, grammar.weighted, budget).items():
            for rule in others[below]:
                builder.add(lhs, rule.rhs, weight + rule.log_weight)
            if below not in lifted:
                lifted.add(below)
                for symbol in (symbol for rule in others[below] for symbol in rule.rhs):
                    if isinstance(symbol, str) and symbol not in reached:
                        reached.add(symbol)
                        agenda.append(symbol)
    return builder.finish()


def _partition_rules(grammar: Grammar, budget: Budget) -> tuple[Units, Mapping[str, list[Rule]]]:
    units: defaultdict[str, dict[str, float]] = defaultdict(dict)
    others = defaultdict(list)
    for rule in productive_rules(grammar.rules, budget):
        budget.tick()
        match rule.rhs:
            case (str(child),):
                units[rule.lhs][child] = rule.log_weight
            case _:
                others[rule.lhs].append(rule)
    return units, others


def _chains(top: str, units: Units, weighted: bool, budget: Budget) -> dict[str, float]:
    """The log weight of all chains from `top` to each symbol that they lead to."""
    arrivals: dict[str, list[Term]] = {top: [(0.0, ())]}
    agenda = [top]
    for parent in agenda:
        for child, weight in units[parent].items():
            budget.tick()
            if child not in arrivals:
                arrivals[child] = []
                agenda.append(child)
            arrivals[child].append((weight, (parent,)))
    if weighted and units[top]:
        return finite_solution(arrivals, budget)
    return dict.fromkeys(arrivals, 0.0)
