"""Removal of empty rules. Only the start symbol keeps its own, and is then on no right side.

Drop  A -> α B β [w], B nullable   =>   A -> α β [w · empty[B]]

A rule with n nullable symbols has 2^n variants, so a rule with many is first cut into pairs.
Time O(|G|), plus the time to solve for the weights of the empty derivations.
"""

import math
from collections.abc import Container, Iterator, Mapping
from itertools import product

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar, Rule, Symbol
from parsewood.parsers.grammar.properties import nullable_rules
from parsewood.parsers.tools.transforms.binarization import RightSide, Runs
from parsewood.parsers.tools.transforms.builder import GrammarBuilder
from parsewood.parsers.tools.transforms.convergence import empty_weights
from parsewood.parsers.tools.transforms.reduction import reduce_grammar
from parsewood.parsers.tools.transforms.start_symbol import isolate_start

MOST_NULLABLE = 4
# Rounding can leave this much weight on the non-empty yields of a symbol that is always empty.
NEGLIGIBLE = 1e-9


def remove_empty_rules(grammar: Grammar, budget: Budget) -> Grammar:
    grammar = pair_up_nullable_rules(reduce_grammar(grammar, budget), budget)
    empty = empty_weights(grammar, budget)
    # Each symbol's rules are divided by 1 - empty[symbol], and each use of the symbol is multiplied
    # by the same. The factors cancel in every tree, and weights that summed to 1 still do.
    left = {name: _log_remainder(weight) for name, weight in empty.items()}
    builder = GrammarBuilder(grammar, budget)
    for rule in grammar.rules:
        allow_for_items(2 * len(rule.rhs), budget)
        for rhs, weight in _variants(rule, empty, left):
            if rhs and (grammar.weighted or rhs != (rule.lhs,)):
                builder.add(rule.lhs, rhs, weight - left.get(rule.lhs, 0.0), rule.alias)
    result = reduce_grammar(builder.finish(), budget)
    if grammar.start not in empty:
        return result
    start = grammar.start
    alias = next(r.alias for r in nullable_rules(grammar.rules, budget) if r.lhs == start)
    return _restore_empty_sentence(result, empty[start], left[start], alias, budget)


def pair_up_nullable_rules(grammar: Grammar, budget: Budget) -> Grammar:
    """Cut each rule with many nullable symbols into a balanced tree of pairs.

    Dropping symbols leaves unit rules. A balanced tree keeps their chains short, so that removing
    them in turn gives O(n log n) rules for n symbols, where a one-sided tree gives O(n²).
    """
    nullable: Container[Symbol] = empty_weights(grammar, budget)
    builder = GrammarBuilder(grammar, budget)
    runs = Runs(builder, budget)
    for rule in grammar.rules:
        allow_for_items(len(rule.rhs), budget)
        has_many = sum(symbol in nullable for symbol in rule.rhs) > MOST_NULLABLE
        rhs = _pair_up(rule.rhs, runs) if has_many else rule.rhs
        builder.add(rule.lhs, rhs, rule.log_weight, rule.alias)
    return builder.finish()


def _pair_up(symbols: RightSide, runs: Runs) -> RightSide:
    level, width = symbols, 1
    while len(level) > 2:
        width *= 2
        pairs = [level[at : at + 2] for at in range(0, len(level), 2)]
        level = tuple(
            runs.helper(pair, symbols, index * width, min((index + 1) * width, len(symbols)))
            if len(pair) == 2
            else pair[0]
            for index, pair in enumerate(pairs)
        )
    return level


def _variants(
    rule: Rule, empty: Mapping[str, float], left: Mapping[str, float]
) -> Iterator[tuple[RightSide, float]]:
    """The rule with each choice of its nullable symbols dropped."""
    choices: list[list[tuple[RightSide, float]]] = [
        [((symbol,), left[symbol]), ((), empty[symbol])]
        if isinstance(symbol, str) and symbol in empty
        else [((symbol,), 0.0)]
        for symbol in rule.rhs
    ]
    for choice in product(*choices):
        rhs = tuple(symbol for kept, _ in choice for symbol in kept)
        yield rhs, rule.log_weight + sum(weight for _, weight in choice)


def _log_remainder(log_weight: float) -> float:
    """The log of 1 - weight, or 0 where nothing remains."""
    return math.log(-math.expm1(log_weight)) if log_weight < -NEGLIGIBLE else 0.0


def _restore_empty_sentence(
    grammar: Grammar, empty: float, left: float, alias: str, budget: Budget
) -> Grammar:
    grammar = isolate_start(grammar, budget)
    builder = GrammarBuilder(grammar, budget)
    for rule in grammar.rules:
        log_weight = rule.log_weight + (left if rule.lhs == grammar.start else 0)
        builder.add(rule.lhs, rule.rhs, log_weight, rule.alias)
    builder.add(grammar.start, (), empty, alias)
    return builder.finish()
