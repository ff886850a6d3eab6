# cython: infer_types=True
"""Runs a list of patterns at places of a text, in time that is linear in the whole text.

A pattern may read far past its match before it fails, as `a*b` does at each `a` of a long run. So
a long scan notes its state at checkpoints, and a later scan that has the same state there takes
over the earlier scan's matches (after Reps 1998).
"""

from collections.abc import Iterable

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints, ints
from parsewood.parsers.grammar.expressions import Expression
from parsewood.parsers.lexer.alphabet import BLOCK, EDGE_CLASS, LAST_NEWLINE_CLASS
from parsewood.parsers.lexer.dfa import DEAD, START, Dfa
from parsewood.parsers.lexer.nfa import Nfa

_NO_MATCH = -1
_CHECKPOINT = 64
_NEWLINE = ord("\n")
_BYTES_PER_NODE, _BYTES_PER_TEST = 20, 400
_MULTIPLIER, _WORD = 0x9E3779B97F4A7C15, 0xFFFFFFFFFFFFFFFF


class Automaton:
    """Threads may share it: each borrows a matcher, and one idle matcher keeps its DFA."""

    def __init__(self, patterns: Iterable[Expression], whole_tokens: bool, budget: Budget) -> None:
        self._nfa = Nfa(patterns, budget)
        self._whole_tokens = whole_tokens
        self._idle: Matcher | None = None

    @property
    def extra_bytes(self) -> int:
        own = _BYTES_PER_NODE * len(self._nfa.kind) + _BYTES_PER_TEST * len(self._nfa.tests)
        return own + (0 if self._idle is None else self._idle.dfa.held_bytes())

    def borrow(self, text: str, budget: Budget) -> "Matcher":
        matcher, self._idle = self._idle, None
        if matcher is None:
            matcher = Matcher(Dfa(self._nfa, self._whole_tokens, budget))
        matcher.begin(text, budget)
        return matcher

    def give_back(self, matcher: "Matcher") -> None:
        """Not after an error, which may have left the DFA half built."""
        matcher.begin("", matcher.budget)
        self._idle = matcher

    def whole_matches(self, token: str, budget: Budget) -> list[int]:
        """The patterns that match all of a token, in order."""
        matcher = self.borrow(token, budget)
        matcher.scan(0)
        found = []
        for index in range(matcher.found.size):
            report = matcher.found.data[index]
            if report < matcher.dfa.patterns and matcher.ends[report] == len(token):
                found.append(report)
        self.give_back(matcher)
        return sorted(found)


class Matcher:
    """After a scan, `found` has what the DFA reported, and `ends` the last place of each report."""

    def __init__(self, dfa: Dfa) -> None:
        self.dfa = dfa
        self.found, self._results = Ints(), Ints()
        self.ends = ints(2 * dfa.patterns, _NO_MATCH)

    def begin(self, text: str, budget: Budget) -> None:
        self.text, self._length = text, len(text)
        self.budget = budget
        # For a state at a checkpoint, where the matches of its scan begin in `_results`.
        self._checkpoints: IntMap | None = None
        if self._results.size:
            self._results = Ints()

    def scan(self, start: int) -> None:
        dfa, length = self.dfa, self._length
        for index in range(self.found.size):
            self.ends[self.found.data[index]] = _NO_MATCH
        self.found.size = 0
        state, place = self._start_state(start), start
        while state != DEAD and place <= length:
            is_checkpoint = place - start >= _CHECKPOINT and place % _CHECKPOINT == 0
            if is_checkpoint and self._recall(state, place):
                break
            state = self._step(state, self._class_at(place))
            for row in range(dfa.reports_at.data[state], dfa.threads_at.data[state]):
                self._note(dfa.rows.data[row], place)
            place += 1
        self.budget.spend(16 + min(place - start, 2 * _CHECKPOINT))
        if place - start >= _CHECKPOINT and self._checkpoints is not None:
            self._remember()

    def longest(self, start: int) -> int:
        """Where the longest match ends, or `start`."""
        self.scan(start)
        end = start
        for index in range(self.found.size):
            if self.found.data[index] < self.dfa.patterns:
                end = max(end, self.ends[self.found.data[index]])
        return end

    def all_ends(self, start: int, last: int) -> list[int]:
        """Each place up to `last` at which a match ends."""
        dfa, state, places = self.dfa, self._start_state(start), []
        for place in range(start, last + 1):
            self.budget.spend(4)
            state = self._step(state, self._class_at(place))
            for row in range(dfa.reports_at.data[state], dfa.threads_at.data[state]):
                if dfa.rows.data[row] < dfa.patterns:
                    places.append(place)
                    break
        return places

    def reach(self, start: int) -> list[int]:
        """For each pattern, the place of the first character that it cannot read."""
        dfa, state, place = self.dfa, self._start_state(start), start
        reached = [start] * dfa.patterns
        while state != DEAD and place < len(self.text):
            state = self._step(state, self._class_at(place))
            place += 1
            for row in range(dfa.threads_at.data[state], dfa.reports_at.data[state + 1]):
                self.budget.spend(8)
                reached[dfa.owner[dfa.rows.data[row]]] = place
        return reached

    def _start_state(self, start: int) -> int:
        is_alone = self.dfa.whole_tokens or start == 0
        before = EDGE_CLASS if is_alone else self._class_at(start - 1)
        return self._step(START, before)

    def _step(self, state: int, character_class: int) -> int:
        """The cached case is spelt out, here and below, as a call for each character would show."""
        target = self.dfa.table.data[state * self.dfa.width + character_class]
        return target if target >= 0 else self.dfa.step(state, character_class, self.budget)

    def _class_at(self, place: int) -> int:
        if place == self._length:
            return EDGE_CLASS
        code = ord(self.text[place])
        if code == _NEWLINE and place == self._length - 1:
            return LAST_NEWLINE_CLASS
        if code < BLOCK:
            return self.dfa.classes.data[code]
        return self.dfa.class_of(code, self.budget)

    def _note(self, report: int, place: int) -> None:
        if self.ends[report] == _NO_MATCH:
            self.found.push(report)
        self.ends[report] = place

    def _recall(self, state: int, place: int) -> bool:
        """Take over the matches of a scan that came by here, or else leave word of this scan."""
        self.budget.spend(2 * _CHECKPOINT)
        if self._checkpoints is None:
            self._checkpoints = IntMap(self.budget)
        results = self._results
        key = (self.dfa.fingerprint(state) + place * _MULTIPLIER) & _WORD
        row = self._checkpoints.setdefault(key, results.size)
        if row == results.size:
            return False
        while results.data[row] != _NO_MATCH:
            if results.data[row + 1] >= place:
                self._note(results.data[row], results.data[row + 1])
            row += 2
        return True

    def _remember(self) -> None:
        for index in range(self.found.size):
            self._results.push(self.found.data[index])
            self._results.push(self.ends[self.found.data[index]])
        self._results.push(_NO_MATCH)
