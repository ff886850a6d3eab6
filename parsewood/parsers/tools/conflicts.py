"""Whether a grammar is deterministic, which is to say LR(1), and where it first is not.

One token may match several terminals, so the automaton is explored by *kinds* of token.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations_with_replacement, islice
from typing import Any

from parsewood.parsers.cfg.items import DOT
from parsewood.parsers.cfg.lr.automaton import INITIAL, Automaton, Item, OutOfRoom
from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.disambiguation.layers import origin_of
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.tools.token_kinds import Kind, TokenKinds

_MOST_CONFLICTS, _MOST_RULES = 5, 6
_MOST_ITEMS, _MOST_MS = 1_000_000, 4_000


def determinism(grammar: CompiledGrammar, budget: Budget) -> dict[str, Any]:
    """`deterministic` is None unless the grammar is context-free, and small enough to tell."""
    conflicts: list[dict[str, Any]] = []
    is_complete = grammar.formalism == "cfg"
    # With half of the time that is left, a search that is given up spares the rest of the analysis.
    timeout_ms = max(1, int(min(_MOST_MS, 500 * (budget.deadline - clock.now()))))
    share = Budget(budget.limits, timeout_ms, watcher=lambda _: budget.check())
    try:
        if is_complete:
            kinds = TokenKinds(grammar, share)
            conflicts.extend(islice(_Search(grammar, kinds, share).conflicts(), _MOST_CONFLICTS))
            is_complete = kinds.is_complete
    except (OutOfRoom, BudgetExceeded):
        is_complete = False
    return {"deterministic": False if conflicts else is_complete or None, "conflicts": conflicts}


class _Search:
    """Breadth first, so that each conflict is shown after the fewest symbols."""

    def __init__(
        self, grammar: CompiledGrammar, every_kind: Iterable[Kind], budget: Budget
    ) -> None:
        self._grammar = grammar
        self._automaton = automaton = Automaton(grammar, False, _MOST_ITEMS, budget)
        distinct: dict[tuple[int, ...], Kind] = {}
        for kind in (*every_kind, Kind(None, (automaton.end,))):
            equals = map(automaton.representatives.__getitem__, kind.terminals)
            distinct.setdefault(tuple(sorted(equals)), kind)
        kinds = distinct.values()
        self._kinds_with: dict[int, list[Kind]] = defaultdict(list)
        for kind in kinds:
            for terminal in kind.terminals:
                self._kinds_with[terminal].append(kind)
        overlapping = (kind.terminals for kind in kinds if kind.terminals[1:])
        self._overlaps = list(map(automaton.as_lookaheads, overlapping))
        self._with_overlaps = cache(self._add_overlaps)
        self._came_from: dict[int, tuple[int, str]] = {}
        self._shared: dict[tuple[Item, ...], list[int]] = {}

    def conflicts(self) -> Iterator[dict[str, Any]]:
        """One for each set of rules, whatever the token and the state."""
        automaton, agenda, seen = self._automaton, deque([INITIAL]), set()
        while agenda:
            state = agenda.popleft()
            for kind in self._contested(state):
                reductions = automaton.reductions(state, kind.terminals)
                shifts = self._shifts(state, kind) if reductions else []
                if len(reductions) + bool(shifts) > 1:
                    rules = self._dotted([*reductions, *shifts][:_MOST_RULES])
                    if tuple(rules) not in seen:
                        seen.add(tuple(rules))
                        yield self._conflict(state, kind, bool(shifts), rules)
            for shown, symbols in self._moves(state):
                if (target := automaton.goto(state, symbols)) not in self._came_from:
                    self._came_from[target] = state, shown
                    if self._is_news(target):
                        agenda.append(target)

    def _contested(self, state: int) -> list[Kind]:
        """The kinds of token that may have a conflict. Most states show at once that none has."""
        automaton = self._automaton
        finished = [lookaheads for _, lookaheads in automaton.items_before(state, None)]
        if not finished:
            return []
        shifted = (~symbol for symbol in automaton.next_symbols(state) if symbol < 0)
        taken = self._with_overlaps(automaton.as_lookaheads(shifted))
        for lookaheads in map(self._with_overlaps, finished):
            if taken & lookaheads:
                return self._kinds_of(automaton.terminals_in(automaton.expected(state)))
            taken |= lookaheads
        return []

    def _moves(self, state: int) -> Iterator[tuple[str, list[int]]]:
        symbols = sorted(self._automaton.next_symbols(state))
        yield from ((self._name(symbol), [symbol]) for symbol in symbols if symbol >= 0)
        for kind in self._kinds_of([~symbol for symbol in reversed(symbols) if symbol < 0]):
            if kind.shown is not None:
                yield kind.shown, [~terminal for terminal in kind.terminals]

    def _is_news(self, state: int) -> bool:
        """Whether the state may lead to a conflict that those with the same items do not.

        A conflict comes of a lookahead that one item has or two share. So most of the canonical
        automaton, which for a programming language has tens of thousands of states, is skipped.
        """
        kernel = sorted(self._automaton.kernel(state))
        self._automaton.grow(len(kernel) ** 2 // 8)
        sets = [self._with_overlaps(lookaheads) for _, lookaheads in kernel]
        shared = [one & other for one, other in combinations_with_replacement(sets, 2)]
        core = tuple(item for item, _ in kernel)
        before = self._shared.get(core)
        self._shared[core] = list(map(int.__or__, before or shared, shared))
        return self._shared[core] != before

    def _add_overlaps(self, lookaheads: int) -> int:
        """One more bit for each kind of several terminals, as two items may share only that."""
        self._automaton.grow(len(self._overlaps) // 8)
        met = (place for place, terminals in enumerate(self._overlaps) if terminals & lookaheads)
        return lookaheads | sum(1 << place for place in met) << self._automaton.width

    def _kinds_of(self, terminals: list[int]) -> list[Kind]:
        self._automaton.budget.tick(len(terminals))
        return list(dict.fromkeys(kind for each in terminals for kind in self._kinds_with[each]))

    def _shifts(self, state: int, kind: Kind) -> list[Item]:
        groups = (self._automaton.items_before(state, ~terminal) for terminal in kind.terminals)
        return sorted({item for group in groups for item, _ in group})

    def _conflict(
        self, state: int, kind: Kind, shifts: bool, rules: list[tuple[str, int | None]]
    ) -> dict[str, Any]:
        path = []
        while state != INITIAL:
            state, shown = self._came_from[state]
            path.append(shown)
        return {
            "kind": "shift/reduce" if shifts else "reduce/reduce",
            "after": path[::-1],
            "on": kind.shown,
            "rules": [text for text, _ in rules],
            "lines": [line for _, line in rules],
        }

    def _dotted(self, items: list[Item]) -> list[tuple[str, int | None]]:
        """Each item's text and line. The automaton's own rule is named as in Earley's trace."""
        grammar, found = self._grammar, list[tuple[str, int | None]]()
        for rule, dot, _ in items:
            if rule == self._automaton.goal:
                found.append((f"γ -> {grammar.start} {DOT}", None))
            else:
                lhs, *rhs = map(self._name, (grammar.lhs[rule], *grammar.right_side(rule)))
                text = " ".join([lhs, "->", *rhs[:dot], DOT, *rhs[dot:]])
                found.append((text, grammar.forms["rules"]["lines"][rule] or None))
        return found

    def _name(self, code: int) -> str:
        symbol = self._grammar.symbol(code)
        return origin_of(symbol) if isinstance(symbol, str) else symbol_text(symbol)
