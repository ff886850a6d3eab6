"""Removal of the rules that no derivation of a sentence uses, for a CFG or an LCFRS."""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.properties import productive_rules, reachable_symbols
from parsewood.parsers.tools.transforms.builder import with_rules


def reduce_grammar(grammar: Grammar, budget: Budget) -> Grammar:
    """The useful rules in their order. None are left if the language is empty."""
    rules = productive_rules(grammar.rules, budget)
    reachable = reachable_symbols(grammar.start, rules, budget)
    allow_for_items(len(rules), budget)
    return with_rules(grammar, [rule for rule in rules if rule.lhs in reachable], budget)
