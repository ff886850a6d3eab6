"""Whether a grammar is deterministic, which is to say LR(1), and where it first is not.

One token may match several terminals, so the automaton is explored by *kinds* of token.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations_with_replacement, islice
from typing import Any, NamedTuple

from parsewood.parsers.cfg.items import DOT
from parsewood.parsers.cfg.lr.automaton import INITIAL, Automaton, Item, OutOfRoom
from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.grammar.character_sets import LAST_CODE_POINT
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.disambiguation.layers import origin_of
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import expression_of, ranges_of
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.lexer.character_grammar import has_character_terminals, members_of
from parsewood.parsers.lexer.code_points import read_code_points
from parsewood.parsers.lexer.pattern_rules import table_by_classes
from parsewood.parsers.lexer.vocabulary import folded, vocabularies

_MOST_CONFLICTS, _MOST_RULES = 5, 6
_MOST_ITEMS, _MOST_MS = 1_000_000, 4_000


class _Kind(NamedTuple):
    """The terminals that some token matches, and how to show that token. None is the end."""

    shown: str | None
    terminals: tuple[int, ...]


def determinism(grammar: CompiledGrammar, budget: Budget) -> dict[str, Any]:
    """`deterministic` is None unless the grammar is context-free, and small enough to tell."""
    conflicts: list[dict[str, Any]] = []
    is_complete = grammar.formalism == "cfg"
    # With half of the time that is left, a search that is given up spares the rest of the analysis.
    timeout_ms = max(1, int(min(_MOST_MS, 500 * (budget.deadline - clock.now()))))
    share = Budget(budget.limits, timeout_ms, watcher=lambda _: budget.check())
    try:
        if is_complete:
            conflicts.extend(islice(_Search(grammar, share).conflicts(), _MOST_CONFLICTS))
    except (OutOfRoom, BudgetExceeded):
        is_complete = False
    return {"deterministic": False if conflicts else is_complete or None, "conflicts": conflicts}


class _Search:
    """Breadth first, so that each conflict is shown after the fewest symbols."""

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self._grammar = grammar
        self._automaton = automaton = Automaton(grammar, False, _MOST_ITEMS, budget)
        distinct: dict[tuple[int, ...], _Kind] = {}
        for kind in (*_kinds(grammar, budget), _Kind(None, (automaton.end,))):
            equals = map(automaton.representatives.__getitem__, kind.terminals)
            distinct.setdefault(tuple(sorted(equals)), kind)
        kinds = distinct.values()
        self._kinds_with: dict[int, list[_Kind]] = defaultdict(list)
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

    def _contested(self, state: int) -> list[_Kind]:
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

    def _kinds_of(self, terminals: list[int]) -> list[_Kind]:
        self._automaton.budget.tick(len(terminals))
        return list(dict.fromkeys(kind for each in terminals for kind in self._kinds_with[each]))

    def _shifts(self, state: int, kind: _Kind) -> list[Item]:
        groups = (self._automaton.items_before(state, ~terminal) for terminal in kind.terminals)
        return sorted({item for group in groups for item, _ in group})

    def _conflict(
        self, state: int, kind: _Kind, shifts: bool, rules: list[tuple[str, int | None]]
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


def _kinds(grammar: CompiledGrammar, budget: Budget) -> Iterator[_Kind]:
    if has_character_terminals(grammar):
        yield from _kinds_of_characters(grammar, budget)
        return
    alike: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for index, terminal in enumerate(grammar.terminals):
        budget.tick(4)
        if terminal.kind == "word":
            yield _kind_of_word(grammar, index, budget)
        else:
            alike[terminal.text, terminal.kind, terminal.tag].append(index)
    for terminals in alike.values():
        yield _Kind(symbol_text(grammar.terminals[terminals[0]]), tuple(terminals))
    yield from _kinds_of_overlaps(grammar, budget)


def _kind_of_word(grammar: CompiledGrammar, index: int, budget: Budget) -> _Kind:
    word = grammar.terminals[index]
    vocabulary = vocabularies(grammar, False, budget)[word.tag]
    if grammar.lexing.split == "words":
        rivals = vocabulary.matches(word.text, budget)
    else:  # On raw text, a word is offered before the patterns that match it.
        literals = vocabulary.literals(word.text)
        rivals = tuple(t for t in literals if grammar.terminals[t].priority == word.priority)
    return _Kind(symbol_text(word), tuple(sorted({index, *rivals})))


def _kinds_of_overlaps(grammar: CompiledGrammar, budget: Budget) -> Iterator[_Kind]:
    """Of the tokens that several patterns match. On raw text, only equal priorities compete.

    Between spaces, a word that ignores case is one more pattern, unless it is reserved.
    """
    is_text = grammar.lexing.split == "text"
    meets_words = not is_text and any(terminal.is_pattern for terminal in grammar.terminals)
    reserved = {folded(word.text) for word in grammar.lexing.reserved}
    rivals: dict[tuple[str, int], list[int]] = defaultdict(list)
    for index, terminal in enumerate(grammar.terminals):
        is_rival = meets_words and terminal.ignore_case and folded(terminal.text) not in reserved
        if terminal.is_pattern or is_rival:
            rivals[terminal.tag, terminal.priority * is_text].append(index)
    for terminals in (group for group in rivals.values() if group[1:]):
        patterns = [expression_of(grammar.terminals[each], False, budget) for each in terminals]
        _, table = table_by_classes(patterns, partial(ranges_of, budget=budget), budget)
        if table is None:
            raise OutOfRoom
        for matched in sorted({tuple(sorted(set(row))) for row, _ in table if row[1:]}):
            found = tuple(terminals[pattern] for pattern in matched)
            yield _Kind(" and ".join(symbol_text(grammar.terminals[t]) for t in found), found)


def _kinds_of_characters(grammar: CompiledGrammar, budget: Budget) -> Iterator[_Kind]:
    """The matches change only where some range begins or ends."""
    ranges = (bounds for members in members_of(grammar, budget) for bounds in members)
    codes = {code for first, last in ranges for code in (first, last + 1)} - {LAST_CODE_POINT + 1}
    characters = sorted(map(chr, codes), key=lambda each: (not each.isprintable(), each))
    sentence, seen = read_code_points(grammar, "".join(characters), budget), set()
    for place, character in enumerate(characters):
        if (terminals := tuple(sentence.matches(place))) not in seen:
            seen.add(terminals)
            yield _Kind(symbol_text(Terminal(character)), terminals)
