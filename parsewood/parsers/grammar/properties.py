"""Which rules and symbols of a CFG or an LCFRS can take part in a derivation.

Productive  A -> α, every nonterminal of α productive            =>  A productive
Nullable    A -> α without words, every symbol of α nullable     =>  A nullable
Reachable   A reachable, A -> α B β                              =>  B reachable

Each takes time O(|G|). A is left-recursive if it is on a cycle of `left_corners`, and derives
just itself if it is on a cycle of `unit_children`. The kernels have their own versions in `facts`.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import TypeVar

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.core.hypergraphs import derivable
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar, Rule, Symbol

S = TypeVar("S")  # a symbol of the model, or its code in a compiled grammar


def all_nonterminals(grammar: Grammar, budget: Budget) -> list[str]:
    """`grammar.nonterminals`, after checking that the budget has time for finding them."""
    allow_for_items(len(grammar.rules), budget)
    allow_for_items(sum(2 + len(rule.rhs) for rule in grammar.rules), budget)
    return list(grammar.nonterminals)


def names_without_rules(rules: Sequence[Rule], budget: Budget) -> dict[str, int]:
    """The nonterminals that are used but have no rule, each with the line of its first use."""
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
    """The rules that can begin a finite derivation by these rules alone, in their order."""
    found = derivable(_edges(rules, budget), budget)
    allow_for_items(len(found), budget)
    return [rules[index] for index in sorted(found)]


def nullable_rules(rules: Sequence[Rule], budget: Budget) -> list[Rule]:
    """The rules that can begin a derivation of the empty string."""
    wordless = []
    for rule in rules:
        allow_for_items(len(rule.rhs), budget)
        if not has_words(rule):
            wordless.append(rule)
    return productive_rules(wordless, budget)


def reachable_symbols(start: str, rules: Sequence[Rule], budget: Budget) -> set[str]:
    children: defaultdict[str, set[str]] = defaultdict(set)
    for lhs, nonterminals in _edges(rules, budget):
        children[lhs].update(nonterminals)
    return reachable([start], children, budget)


def left_corners(rhs: Sequence[S], nullable: Container[S]) -> Iterator[S]:
    """The symbols that can come first: the right side up to its first that cannot be empty."""
    for symbol in rhs:
        yield symbol
        if symbol not in nullable:
            return


def unit_children(rhs: Sequence[S], nullable: Container[S]) -> Sequence[S]:
    """The symbols that can cover all that the right side covers, since the others can be empty."""
    required = [symbol for symbol in rhs if symbol not in nullable]
    return () if len(required) > 1 else required or rhs


def has_words(rule: Rule) -> bool:
    return next(rule.terminals(), None) is not None


def nonterminals_of(rule: Rule) -> list[str]:
    """The nonterminals of the right side, in order."""
    return [symbol for symbol in rule.rhs if isinstance(symbol, str)]


def _edges(rules: Sequence[Rule], budget: Budget) -> Iterator[tuple[str, list[str]]]:
    for rule in rules:
        allow_for_items(len(rule.rhs), budget)
        yield rule.lhs, nonterminals_of(rule)
