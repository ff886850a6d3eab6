"""Brings out the operators, operands and optional tails that EBNF has put into helpers.

    e -> e ('+' | '-') e          e -> e '+' e | e '-' e
    s -> 'if' c s ('else' s)?     s -> 'if' c s | 'if' c s 'else' s

Only the helpers that decide a rule's two ends or its last terminal are inlined, so a rule with n
optional clauses becomes n + 1 rules and not 2^n. Trees leave helpers out, so no tree changes.
"""

from collections.abc import Callable, Iterator, Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import TooLarge
from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.grammar.disambiguation.corners import Corners, gather
from parsewood.parsers.grammar.disambiguation.productions import (
    NUMBERED,
    Part,
    Production,
    Token,
    by_left_side,
)
from parsewood.parsers.grammar.model import Grammar


def check_rule_count(count: int, max_rules: int) -> None:
    if count > max_rules:
        raise TooLarge("The number of rules, once precedence is applied,", "max_rules", max_rules)


class Inliner:
    def __init__(
        self,
        grammar: Grammar,
        productions: Sequence[Production],
        declared: int,
        max_rules: int,
        budget: Budget,
    ) -> None:
        self._declared = declared
        self._budget = budget
        self._productions = productions
        self._max_rules, self._count = max_rules, len(productions)
        self._corners = corners = Corners(productions, budget)
        self._alternatives = by_left_side(productions, budget)
        helpers = (grammar.helpers & self._alternatives.keys()) - {grammar.start}
        repeats = corners.cycle_numbers(lambda p: p.rhs if p.lhs in helpers else ())
        self._finite = helpers - repeats.keys()
        # A helper that recurs at both ends is an operand in its own right, as Lark's `_expr` is.
        operands = corners.left_cycles.keys() & corners.right_cycles.keys()
        self._inlinable = self._finite - operands
        self._terminals = gather(corners.edges(lambda p: p.rhs if p.lhs in helpers else ()), budget)
        self.roots = self._roots(grammar.start)

    def with_open_ends(self) -> list[Production]:
        """The productions that are still in use once their first and last parts are in view."""
        opened: list[Production] = []
        for production in self._productions:
            self._budget.tick(1 + len(production.rhs))
            if production.rule.prec is not None or any(map(self._has_operator, production.rhs)):
                opened += self._inline(production, self._helper_at_an_end)
            else:
                opened.append(production)
        used = reachable(self.roots, self._children(opened), self._budget)
        return [production for production in opened if production.lhs in used]

    def with_last_terminal(self, production: Production) -> Iterator[Production]:
        """One production for each terminal that may give this one its precedence."""
        return self._inline(production, self._helper_with_last_terminal)

    def _inline(
        self, production: Production, choose: Callable[[Production], int | None]
    ) -> Iterator[Production]:
        pending = [production]
        while pending:
            host = pending.pop()
            self._budget.tick(4 + len(host.rhs))
            at = choose(host)
            if at is None:
                yield host
                continue
            alternatives = self._alternatives[str(host.rhs[at])]
            self._count += len(alternatives) - 1
            check_rule_count(self._count, self._max_rules)
            for inner in reversed(alternatives):
                self._budget.tick(1 + len(host.rhs) // 8)
                rhs = host.rhs[:at] + inner.rhs + host.rhs[at + 1 :]
                rule = host.rule
                if rule.prec is None and inner.rule.prec is not None:
                    rule = rule._replace(prec=inner.rule.prec)
                pending.append(Production(host.lhs, rhs, rule, host.log_weight + inner.log_weight))

    def _helper_at_an_end(self, production: Production) -> int | None:
        lhs, rhs, corners = production.lhs, production.rhs, self._corners
        if not rhs:
            return None
        if len(rhs) == 1 and rhs[0] in self._finite and production.rule.prec is not None:
            return 0
        if rhs[-1] in self._inlinable and (
            rhs[-1] in corners.nullable
            or self._has_operator(rhs[-1])
            or corners.is_right_recursive(production)
        ):
            return len(rhs) - 1
        if rhs[0] in self._inlinable and corners.left_cycles.get(lhs, -1) in map(
            corners.left_cycles.get, corners.left(production)
        ):
            return 0
        return None

    def _helper_with_last_terminal(self, production: Production) -> int | None:
        """Words without precedence do not count in `e 'is' 'not'? e`, which has another."""
        if production.rule.prec is None:
            wanted = self._declared if production.last_terminal() else NUMBERED
            for at, part in reversed(list(enumerate(production.rhs))):
                if isinstance(part, Token):
                    break
                if part in self._inlinable and self._terminals[part] & wanted:
                    return at
        return None

    def _has_operator(self, part: Part) -> bool:
        return bool(NUMBERED & (part.bit if isinstance(part, Token) else self._terminals[part]))

    def _roots(self, start: str) -> list[str]:
        """The start symbol, and what it does not reach, which analysis should still report."""
        used = reachable([start], self._children(self._productions), self._budget)
        return [start, *(name for name in self._alternatives if name not in used)]

    def _children(self, productions: Sequence[Production]) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for lhs, rhs, *_ in productions:
            self._budget.tick(1 + len(rhs))
            children.setdefault(lhs, []).extend(part for part in rhs if isinstance(part, str))
        return children
