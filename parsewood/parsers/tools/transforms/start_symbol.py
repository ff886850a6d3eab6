"""A start symbol that is on no right side."""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.names import plain
from parsewood.parsers.tools.transforms.builder import GrammarBuilder


def isolate_start(grammar: Grammar, budget: Budget) -> Grammar:
    """If needed, add a start symbol with the same rules and label, so that trees stay alike."""
    allow_for_items(len(grammar.rules), budget)
    if not any(grammar.start in rule.rhs for rule in grammar.rules):
        return grammar
    builder = GrammarBuilder(grammar, budget)
    start = builder.twin(grammar.start, f"{plain(grammar.start)}0")
    for rule in grammar.rules:
        builder.add(rule.lhs, rule.rhs, rule.log_weight, rule.alias)
        if rule.lhs == grammar.start:
            builder.add(start, rule.rhs, rule.log_weight, rule.alias)
    return builder.finish(start)
