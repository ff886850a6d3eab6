"""Which rules and symbols of a CFG or an LCFRS can take part in a derivation.

Productive  A -> α, every nonterminal of α productive            =>  A productive
Nullable    A -> α without words, every symbol of α nullable     =>  A nullable
Reachable   A reachable, A -> α B β                              =>  B reachable

Each takes time O(|G|).
"""

from collections import defaultdict
from collections.abc import Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar, Rule, Symbol


def all_nonterminals(grammar: Grammar, budget: Budget) -> list[str]:
    """`grammar.nonterminals`, once there is time to find them."""
    allow_for_items(len(grammar.rules), budget)
    allow_for_items(sum(2 + len(rule.rhs) for rule in grammar.rules), budget)
    return list(grammar.nonterminals)


def names_without_rules(rules: Sequence[Rule], budget: Budget) -> dict[str, int]:
    """Each with the line of its first use."""
    seen: set[Symbol] = {rule.lhs for rule in rules}
    lines = {}
    for rule in rules:
        budget.tick()
        if not seen.issuperset(rule.rhs):
            for symbol in rule.rhs:
                budget.tick()
                if isinstance(symbol, str) and symbol not in seen:
                    lines[symbol] = rule.line
                seen.add(symbol)
    return lines


def productive_rules(rules: Sequence[Rule], budget: Budget) -> list[Rule]:
    """Those of the rules that can begin a finite derivation by these rules alone."""
    missing = [0] * len(rules)
    waiting = defaultdict(list)
    agenda = []
    for index, rule in enumerate(rules):
        budget.tick()
        for symbol in rule.rhs:
            budget.tick()
            if isinstance(symbol, str):
                waiting[symbol].append(index)
                missing[index] += 1
        if not missing[index]:
            agenda.append(rule.lhs)
    while agenda:
        budget.tick()
        for index in waiting.pop(agenda.pop(), ()):
            budget.tick()
            missing[index] -= 1
            if not missing[index]:
                agenda.append(rules[index].lhs)
    allow_for_items(len(rules), budget)
    return [rule for rule, count in zip(rules, missing, strict=True) if not count]


def nullable_rules(rules: Sequence[Rule], budget: Budget) -> list[Rule]:
    """Those of the rules that can begin a derivation of the empty string."""
    wordless = []
    for rule in rules:
        allow_for_items(len(rule.rhs), budget)
        if not has_words(rule):
            wordless.append(rule)
    return productive_rules(wordless, budget)


def reachable_symbols(start: str, rules: Sequence[Rule], budget: Budget) -> set[str]:
    children: defaultdict[str, set[str]] = defaultdict(set)
    for rule in rules:
        allow_for_items(len(rule.rhs), budget)
        children[rule.lhs].update(nonterminals_of(rule))
    reached, agenda = {start}, [start]
    while agenda:
        found = children[agenda.pop()] - reached
        budget.tick(1 + len(found))
        reached |= found
        agenda.extend(found)
    return reached


def has_words(rule: Rule) -> bool:
    return next(rule.terminals(), None) is not None


def nonterminals_of(rule: Rule) -> list[str]:
    """Those on the right side, in order."""
    return [symbol for symbol in rule.rhs if isinstance(symbol, str)]
