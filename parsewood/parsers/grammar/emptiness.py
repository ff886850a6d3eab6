"""Why a start symbol derives no sentence: rules are missing, or a recursion has no end."""

from collections.abc import Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.features import UNNAMED
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.properties import (
    names_without_rules,
    productive_rules,
    reachable_symbols,
)
from parsewood.parsers.grammar.spelling import clip

_MOST_NAMED = 5


def missing_below_start(grammar: Grammar, budget: Budget) -> list[str]:
    """The symbols without rules that keep the start symbol from deriving a sentence."""
    productive = {rule.lhs for rule in productive_rules(grammar.rules, budget)}
    allow_for_items(2 * len(grammar.rules), budget)
    blocked = [rule for rule in grammar.rules if rule.lhs not in productive]
    if grammar.start not in productive and all(rule.lhs != grammar.start for rule in blocked):
        return [grammar.start]
    needed = reachable_symbols(grammar.start, blocked, budget) - grammar.helpers - {UNNAMED}
    return [name for name in names_without_rules(grammar.rules, budget) if name in needed]


def why_empty(grammar: Grammar, budget: Budget) -> str:
    start = clip(grammar.start)
    if missing := missing_below_start(grammar, budget):
        return lacking_rules(missing, f"so the start symbol {start} derives no sentence")
    return f"{start} is the start symbol and derives no sentence. Give its recursion a way to end."


def lacking_rules(names: Sequence[str], consequence: str) -> str:
    *first, last = map(clip, names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        first, last = [*first, last], f"{len(names) - _MOST_NAMED} more"
    if first:
        listed = f"{', '.join(first)} and {last}"
        return f"{listed} have no rules, {consequence}. Add some, or quote those that are words."
    return f"{last} has no rules, {consequence}. Add some, or quote it if it is a word."
