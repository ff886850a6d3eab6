# cython: infer_types=True
"""What every lexer shares: the tokens that could come next, best first, for a parser to try.

A lexer cannot decide alone, since `-4` is one token after `(` and two after `9`.
"""

from array import array
from typing import NamedTuple, Self

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, large_ints
from parsewood.parsers.lexer.sentence import Sentence

# In place of a terminal: text that is ignored, a reserved word, and the end of the text.
SKIP, RESERVED, _END_OF_TEXT = -1, -2, -3
_SKIP = SKIP  # as a C integer
_LOWEST = -(2**31) + 1
# A row of the stack. Of two rows with one start, the greater in the first three fields is better.
_PRIORITY, _END, _RANK, _START, _TERMINAL = 0, 1, 2, 3, 4
_FIELDS = 5


class TooManySplits(Exception):
    """The search for a split was given up, so the answer without it stands, with a warning."""


class BrokenToken(NamedTuple):
    """The text begins a match of the terminal, until the character at `offset`."""

    terminal: int
    offset: int


class Lexer:
    """Places run from `first` to `length`. Use a lexer in a `with` block, as it borrows a matcher.

    After `next_token`, the candidate is a token from `start` to `end` that matches `terminals`,
    unless it `is_at_end` of the text or `is_unfinished` there. Ignored text gives way to the
    candidates after it. `reach` is the farthest place looked at.
    """

    def __init__(self, text: str, first: int, length: int, budget: Budget) -> None:
        self.text, self.first, self.length = text, first, length
        self.budget = budget
        self.start = self.end = self.reach = first
        self.terminals = Ints()
        self._stack = Ints()
        self._visited, self.moves = large_ints(length + 1, 0, budget), 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:  # An error may have left the matcher's DFA half built.
            self.close()

    def match(self, place: int) -> None:
        """`add` each match that begins exactly here."""
        raise NotImplementedError

    def sentence(
        self, starts: "array[int]", ends: "array[int]", at: "array[int]", terminals: "array[int]"
    ) -> Sentence:
        """The tokens between these places, with their words and offsets."""
        raise NotImplementedError

    def span(self, start: int, end: int) -> tuple[int, int]:
        """The offsets in the text of a token between two places."""
        return start, end

    def broken_token(self, start: int, terminals: set[int]) -> BrokenToken | None:
        """Of these terminals, the one that reads farthest from a place, if any reads at all."""
        return None

    def close(self) -> None:
        """Give back what was borrowed."""
        raise NotImplementedError

    def move_to(self, place: int) -> None:
        self._stack.size = 0
        self.moves += 1
        self.reach = place
        self._visit(place)

    def next_token(self) -> bool:
        stack = self._stack
        while stack.size:
            stack.size -= _FIELDS
            row = stack.size
            self.start, self.end = stack.data[row + _START], stack.data[row + _END]
            if stack.data[row + _TERMINAL] == _SKIP and self.end <= self.length:
                self._visit(self.end)
                continue
            self.terminals.size = 0
            self.terminals.push(stack.data[row + _TERMINAL])
            while stack.size and self._ties(stack.size - _FIELDS, row):
                stack.size -= _FIELDS
                self.terminals.push(stack.data[stack.size + _TERMINAL])
            return True
        return False

    def is_at_end(self) -> bool:
        return self.start == self.length

    def is_unfinished(self) -> bool:
        """SKIP may then be among the terminals."""
        return self.end > self.length

    def add(self, start: int, end: int, terminal: int, priority: int, rank: int) -> None:
        """The higher priority is better, then the later end, then the higher rank."""
        stack = self._stack
        row = stack.extend(_FIELDS, start)
        stack.data[row + _PRIORITY], stack.data[row + _END] = priority, end
        stack.data[row + _RANK], stack.data[row + _TERMINAL] = rank, terminal
        while row and self._is_better(row - _FIELDS, row):
            self.budget.spend(8)
            for field in range(row, row + _FIELDS):
                below = field - _FIELDS
                stack.data[field], stack.data[below] = stack.data[below], stack.data[field]
            row -= _FIELDS

    def add_unfinished(self, start: int, terminal: int) -> None:
        self.add(start, self.length + 1, terminal, _LOWEST, 0)

    def _visit(self, place: int) -> None:
        if self._visited[place] != self.moves:
            self._visited[place] = self.moves
            self.reach = max(self.reach, place)
            if place == self.length:
                self.add(place, place, _END_OF_TEXT, 0, 0)
            else:
                self.match(place)

    def _is_better(self, one: int, other: int) -> bool:
        stack = self._stack
        if stack.data[one + _START] == stack.data[other + _START]:
            for field in range(_START):
                if stack.data[one + field] != stack.data[other + field]:
                    return stack.data[one + field] > stack.data[other + field]
        return False

    def _ties(self, one: int, other: int) -> bool:
        stack = self._stack
        return stack.data[one + _START] == stack.data[other + _START] and not self._is_better(
            other, one
        )
