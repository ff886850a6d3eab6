"""Warnings about conflicts that are left, and about declarations that have no effect."""

import json
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import Notice
from parsewood.parsers.grammar.disambiguation.decisions import Decisions, Unsettled
from parsewood.parsers.grammar.disambiguation.productions import identity
from parsewood.parsers.grammar.disambiguation.suggestions import suggested_levels
from parsewood.parsers.grammar.model import Grammar, Level, Rule, Symbol, Terminal
from parsewood.parsers.grammar.spelling import clip, spell
from parsewood.parsers.grammar.writer import rule_text, symbol_text

AMBIGUOUS = "ambiguous_operator"
UNUSED = "unused_precedence"
_MOST_OF_A_KIND = 50


def conflict_notices(grammar: Grammar, decisions: Decisions, budget: Budget) -> Iterator[Notice]:
    """One for all that declarations can settle, with those on further lines. Then one to a rule."""
    curable: list[Unsettled] = []
    others: dict[Rule, Notice] = {}
    for conflict in decisions.unsettled:
        budget.tick(4 + len(conflict.production.rhs))
        production, lookahead, is_tail = conflict
        rule, symbol = production.rule, production.precedence_symbol()
        is_declared = decisions.rank(lookahead) is not None
        if not (is_declared or decisions.corners.is_right_recursive(production)):
            continue  # It is no operator, and further lookahead may tell the readings apart.
        if symbol is not None and not (
            is_tail and is_declared and decisions.rank(symbol) is not None
        ):
            curable.append(conflict)
        elif rule not in others and (is_declared or not rule.rhs):
            message = f"{_ambiguity(conflict, grammar)} {_cure(conflict, grammar)}"
            others[rule] = Notice(AMBIGUOUS, message, rule.line or None)
    if curable:
        levels = suggested_levels(curable, decisions, budget)
        place = "in place of the grammar's own" if decisions.levels else "to the grammar"
        advice = f"Add these declarations {place}, and check their order. Later ones bind tighter."
        lines = [_declaration(level, grammar.format, budget) for level in levels]
        example = min(curable, key=lambda conflict: conflict.production.lhs in grammar.helpers)
        message = "\n".join([f"{_ambiguity(example, grammar)} {advice}", *lines])
        yield Notice(AMBIGUOUS, message, example.production.rule.line or None)
    yield from _first_few(others.values(), AMBIGUOUS)


def unused_notices(grammar: Grammar, decisions: Decisions, budget: Budget) -> Iterator[Notice]:
    return _first_few(_unused(grammar, decisions, budget), UNUSED)


def _unused(grammar: Grammar, decisions: Decisions, budget: Budget) -> Iterator[Notice]:
    in_rules: set[Hashable] = set()
    behind: dict[Hashable, str] = {}
    for rule in grammar.rules:
        budget.tick(1 + len(rule.rhs))
        in_rules.update(map(identity, rule.terminals()))
        if len(rule.rhs) == 1 and rule.lhs not in grammar.helpers:
            behind.setdefault(identity(rule.rhs[0]), rule.lhs)
        if rule.prec is not None:
            in_rules.add(identity(rule.prec))
    contested: set[Hashable] = set()  # These are reported with their conflicts.
    for production, lookahead, _ in decisions.unsettled:
        budget.tick(2 + len(production.rhs))
        if (own := production.precedence_symbol()) is not None:
            contested |= {identity(own), identity(lookahead)}
    for level in decisions.levels:
        for symbol in level.symbols:
            budget.tick(4)
            key, name = identity(symbol), clip(_spelt(symbol, grammar.format))
            if key in decisions.used or key in contested:
                continue
            if key not in in_rules:
                reason = "no rule has that terminal, or names it after %prec."
            elif key in behind:
                reason = (
                    f"it stands behind {clip(behind[key])}, and a rule has the precedence of its "
                    "own last terminal. Write the operator in the rule that has its operands."
                )
            else:
                reason = "it settles no conflict between two readings."
            message = f"The precedence of {name} has no effect, since {reason}"
            yield Notice(UNUSED, message, level.line or None)


def _ambiguity(conflict: Unsettled, grammar: Grammar) -> str:
    rule, lookahead = (
        rule_text(conflict.production.rule),
        _spelt(conflict.lookahead, grammar.format),
    )
    return f"{clip(rule)} is ambiguous before {clip(lookahead)}."


def _cure(conflict: Unsettled, grammar: Grammar) -> str:
    lookahead = clip(_spelt(conflict.lookahead, grammar.format))
    symbol = conflict.production.precedence_symbol()
    if symbol is not None:
        is_own = identity(symbol) == identity(conflict.lookahead)
        where = "with %right" if is_own else f"later than {clip(_spelt(symbol, grammar.format))}"
        return (
            f"As declared, Bison would never take {lookahead} there, so both readings are kept. "
            f"Declare {lookahead} {where}."
        )
    if conflict.is_tail:
        return f"End the rule with %prec SHORT, and declare SHORT and then {lookahead} with %right."
    return (
        "The rule has no terminal to give it a precedence. "
        "Write its operators in the rule itself, or end it with %prec."
    )


def _declaration(level: Level, notation: str, budget: Budget) -> str:
    budget.tick(4 * len(level.symbols))
    return " ".join([f"%{level.associativity}", *(_spelt(s, notation) for s in level.symbols)])


def _spelt(symbol: Symbol, notation: str) -> str:
    if not isinstance(symbol, Terminal):
        return symbol
    if symbol.name.isidentifier():
        return symbol.name
    flag = "i" if symbol.ignore_case else ""
    if notation == "lark" and symbol.is_pattern:
        return f"/{symbol.text}/{flag}"
    if notation == "lark":
        return json.dumps(symbol.text, ensure_ascii=False) + flag
    return (symbol_text if notation == "ebnf" else spell)(symbol)


def _first_few(notices: Iterable[Notice], code: str) -> Iterator[Notice]:
    rest = iter(notices)
    yield from islice(rest, _MOST_OF_A_KIND)
    if more := sum(1 for _ in rest):
        yield Notice(code, f"{more:,} more of this kind are not listed.")
