"""Chomsky normal form: A -> B C, A -> 'a', and S -> ε for a start symbol on no right side.

Binarizing before empty rules are removed keeps the result within O(|G|²); the other order is
exponential.
"""

from functools import cache

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar, Symbol
from parsewood.parsers.grammar.names import plain
from parsewood.parsers.tools.transforms.binarization import binarize_left
from parsewood.parsers.tools.transforms.builder import GrammarBuilder
from parsewood.parsers.tools.transforms.empty_rules import (
    pair_up_nullable_rules,
    remove_empty_rules,
)
from parsewood.parsers.tools.transforms.reduction import reduce_grammar
from parsewood.parsers.tools.transforms.start_symbol import isolate_start
from parsewood.parsers.tools.transforms.unit_rules import remove_unit_rules


def chomsky_normal_form(grammar: Grammar, budget: Budget) -> Grammar:
    for step in (
        reduce_grammar,
        pair_up_nullable_rules,
        binarize_left,
        remove_empty_rules,
        _isolate_terminals,
        remove_unit_rules,
        isolate_start,
    ):
        grammar = step(grammar, budget)
    return grammar


def _isolate_terminals(grammar: Grammar, budget: Budget) -> Grammar:
    """Give each terminal that has a neighbour a helper of its own."""
    builder = GrammarBuilder(grammar, budget)

    @cache
    def nonterminal(symbol: Symbol) -> str:
        if isinstance(symbol, str):
            return symbol
        helper = builder.helper(f"T_{plain(symbol)}")
        builder.add(helper, (symbol,))
        return helper

    for rule in grammar.rules:
        allow_for_items(len(rule.rhs), budget)
        rhs = tuple(map(nonterminal, rule.rhs)) if len(rule.rhs) > 1 else rule.rhs
        builder.add(rule.lhs, rhs, rule.log_weight, rule.alias)
    return builder.finish()
