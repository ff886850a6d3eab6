"""A start symbol that is on no right side."""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.names import plain
from parsewood.parsers.tools.transforms.draft import Draft


def isolate_start(grammar: Grammar, budget: Budget) -> Grammar:
    """If need be, add one with the old one's rules and label, so that trees stay alike."""
    allow_for_items(len(grammar.rules), budget)
    if not any(grammar.start in rule.rhs for rule in grammar.rules):
        return grammar
    draft = Draft(grammar, budget)
    start = draft.alias(grammar.start, f"{plain(grammar.start)}0")
    for rule in grammar.rules:
        draft.add(rule.lhs, rule.rhs, rule.log_weight)
        if rule.lhs == grammar.start:
            draft.add(start, rule.rhs, rule.log_weight)
    return draft.finish(start)
