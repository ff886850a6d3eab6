# cython: infer_types=True
"""A DFA over many patterns, built as a text asks for its states (as in RE2; Cox 2010).

A state is a list of *threads*, which are NFA nodes in order of preference, with the context that
the previous character left. An assertion may look at the next character, so a match is seen one
step late: a state `reports` the patterns whose match ended before the character that led to it.

On raw text a match ends the pattern's less preferred threads, which gives the match that Perl and
Python find. For `whole_tokens` every match counts, but only at the marks CUT and BREAK.

A step costs O(1) once it is cached, and O(NFA) the first time. A full cache is emptied.
"""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, ints, large_ints
from parsewood.parsers.lexer.alphabet import BLOCK, CUT_CLASS, EDGE_CLASS, Alphabet
from parsewood.parsers.lexer.nfa import ACCEPT, ASSERT, ENTER, LEAVE, NO_NODE, READ, Nfa

DEAD = 0
START = 1  # The step from here reads the character before the match.
_DEAD, _START = DEAD, START  # as C integers
_UNKNOWN = -1
_BLOCKS = 0x110000 // BLOCK
_MOST_BYTES = 1 << 22
_BYTES_PER_STATE = 150

Row = tuple[list[int], list[int]]


class Dfa:
    """State s reports `rows[reports_at[s]:threads_at[s]]`. Its threads follow in `rows`.

    Pattern p is reported as `patterns + p` if the text ends where p could have gone on.
    """

    def __init__(self, nfa: Nfa, whole_tokens: bool, budget: Budget) -> None:
        self.kind, self.next, self.other, self.owner = nfa.kind, nfa.next, nfa.other, nfa.owner
        self.starts, self.patterns = nfa.starts, len(nfa.starts)
        self.whole_tokens = whole_tokens
        self._alphabet = Alphabet(nfa)
        self._block_at, self.classes = ints(_BLOCKS, _UNKNOWN), Ints()
        self.width = 16
        self._levels = nfa.depth + 1
        # These hold the number of the step at which each was last true.
        self._visited = large_ints(len(nfa.kind) * self._levels, 0, budget, "q")
        self._added = large_ints(len(nfa.kind), 0, budget, "q")
        self._passed = large_ints(len(nfa.tests), 0, budget, "q")
        self._reported = large_ints(2 * self.patterns, 0, budget, "q")
        self._steps = 0
        self._stack, self._reports, self._threads = Ints(), Ints(), Ints()
        self._clear()
        self._add_block(0, budget)  # So a Latin-1 character's class is at its code point.

    def held_bytes(self) -> int:
        """Vectors grow by doubling, so they may hold twice their size."""
        fixed = 8 * (len(self._visited) + len(self._added) + self.classes.size) + 4 * _BLOCKS
        return fixed + 200 * len(self._alphabet.passes) + self._cached_bytes()

    def class_of(self, code: int, budget: Budget) -> int:
        if self._block_at[code // BLOCK] == _UNKNOWN:
            self._add_block(code // BLOCK, budget)
        return self.classes.data[self._block_at[code // BLOCK] + code % BLOCK]

    def step(self, state: int, character_class: int, budget: Budget) -> int:
        """Any other state that the caller holds may be void afterwards."""
        target = self.table.data[state * self.width + character_class]
        return self._build_step(state, character_class, budget) if target == _UNKNOWN else target

    def fingerprint(self, state: int) -> int:
        """Unlike the state's number, this outlasts the cache."""
        return hash(self._keys[state])

    def whole_table(self, codes: list[int], budget: Budget) -> list[Row] | None:
        """For each state, the patterns that match there and the row that each character leads to.

        A match begins at row 1, and row 0 is DEAD. None if the states do not fit the cache.
        """
        classes = [self.class_of(code, budget) for code in codes]
        keys, states = self._keys, [_DEAD, self.step(_START, EDGE_CLASS, budget)]
        rows, table = {state: row for row, state in enumerate(states)}, []
        for state in states:  # The list grows as states are found.
            budget.tick(len(classes))
            targets = []
            for character_class in [*classes, EDGE_CLASS]:
                targets.append(self.step(state, character_class, budget))
                if self._keys is not keys:
                    return None
            last, matched = targets.pop(), []
            for report in range(self.reports_at.data[last], self.threads_at.data[last]):
                if self.rows.data[report] < self.patterns:
                    matched.append(self.rows.data[report])
            for target in targets:
                if rows.setdefault(target, len(states)) == len(states):
                    states.append(target)
            table.append((matched, [rows[target] for target in targets]))
        return table

    def _cached_bytes(self) -> int:
        return _BYTES_PER_STATE * len(self._keys) + 8 * self.table.size + 12 * self.rows.size

    def _clear(self) -> None:
        self._numbers: dict[bytes, int] = {}
        self._keys: list[bytes] = []
        self.table, self._context = Ints(), Ints()
        self.rows, self.reports_at, self.threads_at = Ints(), Ints(), Ints()
        self.reports_at.push(0)
        for _ in range(_START + 1):
            self._end_state(b"", 0, 0)

    def _add_block(self, block: int, budget: Budget) -> None:
        classes = self._alphabet.classify(block, budget)
        self._block_at[block] = self.classes.size
        for character_class in classes:
            self.classes.push(character_class)
        if len(self._alphabet.passes) > self.width:
            self.width = 5 * len(self._alphabet.passes) // 4
            self.table = Ints()
            budget.reserve(4.0 * self.width * len(self._keys))
            self.table.extend(self.width * len(self._keys), _UNKNOWN)

    def _build_step(self, state: int, character_class: int, budget: Budget) -> int:
        self._reports.size = self._threads.size = 0
        context = self._alphabet.context[character_class]
        if state == _START:
            for pattern in range(self.patterns):
                self._threads.push(self.starts[pattern])
        else:
            self._advance(state, character_class, budget)
            if character_class == CUT_CLASS:
                context = self._context.data[state]
                for row in range(self.threads_at.data[state], self.reports_at.data[state + 1]):
                    self._threads.push(self.rows.data[row])
        budget.spend(256 + 4 * self._threads.size + self.width)
        if self._cached_bytes() > _MOST_BYTES + 64 * len(self.kind):
            self._clear()
            return self._state_for(context)
        target = self._state_for(context)
        self.table.data[state * self.width + character_class] = target
        return target

    def _advance(self, state: int, character_class: int, budget: Budget) -> None:
        """Fill `_threads` and `_reports` with what the state's threads do at this character."""
        self._steps += 1
        for test in self._alphabet.passes[character_class]:
            self._passed[test] = self._steps
        for test in self._alphabet.contexts[self._context.data[state]]:
            self._passed[test] = self._steps
        for row in range(self.threads_at.data[state], self.reports_at.data[state + 1]):
            self._stack.size = 0
            self._push(self.rows.data[row], 0)
            while self._stack.size:
                budget.spend(2)
                fresh, node = self._stack.pop(), self._stack.pop()
                if self.whole_tokens or self._reported[self.owner[node]] != self._steps:
                    self._visit(node, fresh, character_class)

    def _visit(self, node: int, fresh: int, character_class: int) -> None:
        """`fresh` counts the iterations around the node that have read nothing yet."""
        if self._visited[node * self._levels + fresh] == self._steps:
            return
        self._visited[node * self._levels + fresh] = self._steps
        kind, following, other = self.kind[node], self.next[node], self.other[node]
        if kind in (READ, ASSERT):
            if self._passed[other] != self._steps:
                if character_class == EDGE_CLASS:
                    self._report(self.patterns + self.owner[node])
            elif kind == ASSERT:
                self._push(following, fresh)
            elif self._added[following] != self._steps:
                self._added[following] = self._steps
                self._threads.push(following)
        elif kind == ACCEPT:
            if not self.whole_tokens or character_class in (EDGE_CLASS, CUT_CLASS):
                self._report(self.owner[node])
        elif kind == ENTER:
            self._push(following, fresh + 1)
        elif kind == LEAVE:
            self._push(other if fresh else following, max(fresh - 1, 0))
        else:
            if other != NO_NODE:
                self._push(other, fresh)
            self._push(following, fresh)

    def _push(self, node: int, fresh: int) -> None:
        self._stack.push(node)
        self._stack.push(fresh)

    def _report(self, report: int) -> None:
        if self._reported[report] != self._steps:
            self._reported[report] = self._steps
            self._reports.push(report)

    def _state_for(self, context: int) -> int:
        """The state with `_reports` and `_threads`."""
        reports, threads = self._reports, self._threads
        if not (reports.size or threads.size):
            return _DEAD
        nodes = (reports.to_array() + threads.to_array()).tobytes()
        key = b"%d %d %b" % (context, reports.size, nodes)
        if key not in self._numbers:
            self._numbers[key] = len(self._keys)
            for place in range(reports.size):
                self.rows.push(reports.data[place])
            for place in range(threads.size):
                self.rows.push(threads.data[place])
            self._end_state(key, context, threads.size)
        return self._numbers[key]

    def _end_state(self, key: bytes, context: int, threads: int) -> None:
        self._keys.append(key)
        self._context.push(context)
        self.threads_at.push(self.rows.size - threads)
        self.reports_at.push(self.rows.size)
        self.table.extend(self.width, _UNKNOWN)
