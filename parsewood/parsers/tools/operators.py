"""The ambiguous operators of a grammar that declares no precedence."""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import Notice, TooLarge
from parsewood.parsers.grammar.disambiguation.advice import conflict_notices
from parsewood.parsers.grammar.disambiguation.decisions import Decisions, possible_operators
from parsewood.parsers.grammar.model import Grammar

_NOTATIONS_WITH_PRECEDENCE = ("cfg", "ebnf", "lark", "yacc")
# The search is not linear, so it is kept to grammars of a size that people write by hand.
_MOST_RULES = 10_000
_LONGEST_RULE = 100


def ambiguous_operators(grammar: Grammar, budget: Budget) -> list[Notice]:
    if (
        grammar.format not in _NOTATIONS_WITH_PRECEDENCE
        or len(grammar.rules) > _MOST_RULES
        or any(len(rule.rhs) > _LONGEST_RULE for rule in grammar.rules)
        or not possible_operators(grammar, budget)
    ):
        return []
    try:
        decisions = Decisions(grammar, (), 2 * _MOST_RULES, budget)
    except TooLarge:
        return []
    return list(conflict_notices(grammar, decisions, budget))
