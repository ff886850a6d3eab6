"""Removal of unit rules.

Lift  A =>* B by unit rules, B -> α [w] not a unit rule   =>   A -> α [chains[A, B] · w]

chains[A, B] sums over all such paths, cycles included. Only the symbols that the result reaches
get rules, so a long chain costs no more than its length. Time O(|N| |G|) at worst.

The lifted rule shows in trees as the highest node of its chain did.
"""

from collections import defaultdict
from collections.abc import Mapping

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Grammar, Rule
from parsewood.parsers.grammar.properties import productive_rules
from parsewood.parsers.tools.transforms.builder import GrammarBuilder
from parsewood.parsers.tools.transforms.convergence import Term, finite_solution

Units = Mapping[str, Mapping[str, Rule]]


def remove_unit_rules(grammar: Grammar, budget: Budget) -> Grammar:
    units, others = _partition_rules(grammar, budget)
    builder = GrammarBuilder(grammar, budget)
    agenda, reached, lifted = [grammar.start], {grammar.start}, set()
    for lhs in agenda:
        above = _labels_above(lhs, units, grammar, budget)
        for below, weight in _chains(lhs, units, grammar.weighted, budget).items():
            for rule in others[below]:
                label = above.get(below) or _label(rule, grammar)
                alias = _alias(lhs, label, rule, grammar)
                builder.add(lhs, rule.rhs, weight + rule.log_weight, alias)
            if below not in lifted:
                lifted.add(below)
                for symbol in (symbol for rule in others[below] for symbol in rule.rhs):
                    if isinstance(symbol, str) and symbol not in reached:
                        reached.add(symbol)
                        agenda.append(symbol)
    return builder.finish()


def _partition_rules(grammar: Grammar, budget: Budget) -> tuple[Units, Mapping[str, list[Rule]]]:
    units: defaultdict[str, dict[str, Rule]] = defaultdict(dict)
    others = defaultdict(list)
    for rule in productive_rules(grammar.rules, budget):
        budget.tick()
        match rule.rhs:
            case (str(child),):
                units[rule.lhs][child] = rule
            case _:
                others[rule.lhs].append(rule)
    return units, others


def _labels_above(top: str, units: Units, grammar: Grammar, budget: Budget) -> dict[str, str]:
    """For each symbol below `top`, the label of the highest node on the way to it, if any."""
    labels = {top: ""}
    agenda = [top]
    for parent in agenda:
        for child, rule in units[parent].items():
            budget.tick()
            if child not in labels:
                labels[child] = labels[parent] or _label(rule, grammar)
                agenda.append(child)
    return labels


def _label(rule: Rule, grammar: Grammar) -> str:
    """The label of the rule's node. Empty for a helper, and for a node that may collapse."""
    if rule.lhs in grammar.helpers and rule.lhs != grammar.start:
        return ""
    if rule.lhs in grammar.collapsible and not rule.alias:
        shown = (s not in grammar.helpers if isinstance(s, str) else not s.hidden for s in rule.rhs)
        if sum(shown) < 2:
            return ""
    return rule.alias or grammar.labels.get(rule.lhs, rule.lhs)


def _alias(lhs: str, label: str, rule: Rule, grammar: Grammar) -> str:
    """The alias that a rule lifted to `lhs` needs for its node to have this label."""
    if lhs in grammar.helpers or label == _label(Rule(lhs, rule.rhs), grammar):
        return ""
    return label


def _chains(top: str, units: Units, weighted: bool, budget: Budget) -> dict[str, float]:
    """The log weight of all chains from `top` to each symbol that they lead to."""
    arrivals: dict[str, list[Term]] = {top: [(0.0, ())]}
    agenda = [top]
    for parent in agenda:
        for child, rule in units[parent].items():
            budget.tick()
            if child not in arrivals:
                arrivals[child] = []
                agenda.append(child)
            arrivals[child].append((rule.log_weight, (parent,)))
    if weighted and units[top]:
        return finite_solution(arrivals, budget)
    return dict.fromkeys(arrivals, 0.0)
