"""What the declarations make of each conflict, by Bison's rules.

A rule has the level of its `%prec` symbol, or else of its last terminal. If the rule or the
lookahead has no level, nothing is settled. Otherwise the higher level wins. On one level, `%left`
reduces, `%right` shifts, `%nonassoc` does neither, and `%precedence` settles nothing.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.disambiguation.conflicts import Conflict, Conflicts
from parsewood.parsers.grammar.disambiguation.inlining import Inliner
from parsewood.parsers.grammar.disambiguation.productions import (
    NUMBERED,
    Lookaheads,
    Production,
    bits,
    identity,
)
from parsewood.parsers.grammar.disambiguation.spines import Bans
from parsewood.parsers.grammar.model import Grammar, Level, Symbol, Terminal

# Sets of lookaheads grow with this number. A grammar that has more is not one of operators.
_MOST_PLACES = 5_000


class Unsettled(NamedTuple):
    """A conflict that is left. Against a tail such as `else`, only shifting could settle it."""

    production: Production
    lookahead: Terminal
    is_tail: bool


class _Outcome(NamedTuple):
    """What rules of one level have in common, if they have the same conflicts."""

    no_reducing: int
    banned: list[int]
    unsettled: int


class Decisions:
    """The `bans` on the `productions`, the symbols `used` for those, and what is `unsettled`."""

    def __init__(
        self, grammar: Grammar, levels: Sequence[Level], max_rules: int, budget: Budget
    ) -> None:
        self.levels = levels
        self._budget = budget
        self._ranks: dict[Hashable, int] = {}
        for rank, level in enumerate(levels):
            for symbol in level.symbols:
                budget.tick()
                self._ranks.setdefault(identity(symbol), rank)
        wanted = self._ranks.keys() | possible_operators(grammar, budget)
        self._lookaheads = lookaheads = Lookaheads(grammar.rules, wanted, budget)
        declared = 0
        for level in levels:
            for symbol in level.symbols:
                budget.tick()
                declared |= lookaheads.places(symbol)
        inliner = Inliner(grammar, lookaheads.productions, declared, max_rules, budget)
        self._conflicts = Conflicts(inliner.with_open_ends(), grammar.start, lookaheads, budget)
        self.roots, self.corners = inliner.roots, self._conflicts.corners
        cases = [case for conflict in self._conflicts for case in self._cases(conflict, inliner)]
        self.productions = [case.production for case in cases]
        self.operators: defaultdict[str | None, list[int]] = defaultdict(list)
        for index, production in enumerate(self.productions):
            if operand := self._conflicts.left_operand(production):
                self.operators[operand].append(index)
        self.bans = Bans({}, {})
        self.used: set[Hashable] = set()
        self.unsettled: list[Unsettled] = []
        self._outcomes: dict[Hashable, _Outcome] = {}
        for index, case in enumerate(cases):
            self._decide(index, case)
        self._ban_before_tails()

    def rank(self, symbol: Symbol | None) -> int | None:
        return None if symbol is None else self._ranks.get(identity(symbol))

    def _cases(self, conflict: Conflict, inliner: Inliner) -> Iterator[Conflict]:
        """The production, split so that each part has one level, and so has its operator."""
        whole = conflict.production
        for production in inliner.with_last_terminal(whole) if conflict.lookaheads else [whole]:
            if not self._conflicts.left_operand(production):
                yield conflict._replace(production=production)
                continue
            first = self.corners.suffix_firsts(production.rhs)[1]
            by_rank: defaultdict[int | None, int] = defaultdict(int, {None: first & ~NUMBERED})
            for bit in bits(first & NUMBERED):
                self._budget.tick()
                by_rank[self.rank(self._lookaheads.terminal(bit))] |= bit
            for lookahead in filter(None, by_rank.values()):
                yield conflict._replace(production=production._replace(lookahead=lookahead))

    def _decide(self, index: int, conflict: Conflict) -> None:
        production, lookaheads, reducible = conflict
        self._budget.tick()
        if not lookaheads:
            return
        symbol = production.precedence_symbol()
        key = self.rank(symbol), lookaheads, reducible, self._conflicts.right_operand(production)
        is_new = key not in self._outcomes
        if is_new:
            self._outcomes[key] = self._outcome(*key)
        no_reducing, banned, unsettled = self._outcomes[key]
        if no_reducing:
            self.bans.before[index] = no_reducing
        if banned:
            self.bans.inside[index, len(production.rhs) - 1] = banned
        if symbol is not None and unsettled != lookaheads:
            self.used.add(identity(symbol))
        if not is_new:  # One operator will do, or n of them would make n^2 entries.
            unsettled = unsettled & ~reducible | next(bits(unsettled & reducible), 0)
        for bit in bits(unsettled):
            self._budget.tick(2)
            terminal = self._lookaheads.terminal(bit)
            self.unsettled.append(Unsettled(production, terminal, not bit & reducible))

    def _outcome(
        self, rank: int | None, lookaheads: int, reducible: int, operand: str | None
    ) -> _Outcome:
        no_reducing = no_shifting = 0
        for bit in bits(lookaheads):
            self._budget.tick(4)
            terminal = self._lookaheads.terminal(bit)
            action = self._associativity(rank, self.rank(terminal))
            if action == "right" or (action != "precedence" and bit & reducible):
                self.used.add(identity(terminal))
                no_reducing |= 0 if action == "left" else bit
                no_shifting |= 0 if action == "right" else bit
        operators = self.operators[operand]
        self._budget.tick(len(operators) // 4)
        banned = [at for at in operators if self.productions[at].lookahead & no_shifting]
        return _Outcome(no_reducing, banned, lookaheads & ~no_reducing & ~no_shifting)

    def _ban_before_tails(self) -> None:
        """After `if c then e`, an operator ends the `if` even though an `else` may yet come."""
        shorter = {
            tuple(map(identity, self.productions[index].rhs)): (self.productions[index].lhs, banned)
            for (index, _), banned in self.bans.inside.items()
        }
        lengths = sorted({len(rhs) for rhs in shorter})
        for index, (lhs, rhs, *_) in enumerate(self.productions):
            for length in takewhile(len(rhs).__gt__, lengths):
                self._budget.tick(length)
                found = shorter.get(tuple(map(identity, rhs[:length])))
                if found and self._conflicts.can_replace(found[0], lhs):
                    self.bans.inside[index, length - 1] = found[1]

    def _associativity(self, rule: int | None, lookahead: int | None) -> str:
        """How a rule and a lookahead of these ranks group."""
        if rule is None or lookahead is None:
            return "precedence"
        if rule == lookahead:
            return self.levels[rule].associativity
        return "left" if rule > lookahead else "right"


def possible_operators(grammar: Grammar, budget: Budget) -> set[Hashable]:
    """The terminals after a nonterminal, in a helper, or in a symbol that has an empty rule."""
    optional = grammar.helpers | {rule.lhs for rule in grammar.rules if not rule.rhs}
    found: set[Hashable] = set()
    for rule in grammar.rules:
        budget.tick(1 + len(rule.rhs))
        is_possible = rule.lhs in optional
        for symbol in rule.rhs:
            if is_possible and isinstance(symbol, Terminal):
                found.add(identity(symbol))
            is_possible = isinstance(symbol, str)
    places = 0
    for rule in grammar.rules if found else ():
        budget.tick(1 + len(rule.rhs))
        places += sum(identity(symbol) in found for symbol in rule.rhs)
    return found if places <= _MOST_PLACES else set()
