"""Thompson's (1968) automaton for a list of patterns, with its choices in order of preference.

A backtracking matcher leaves a loop after an iteration that read nothing, so `(a*|b)*` matches
only the `a` of `ab`. To agree with that, an iteration that can be empty stands between ENTER and
LEAVE.
"""

from array import array
from collections.abc import Iterable

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.expressions import (
    Assertion,
    CharacterSet,
    Choice,
    Expression,
    Repeat,
    Sequence,
    extent_of,
)

# What a node does, with the node's `next` and its `other`:
READ = 0  # Read a character that passes the test `other`.
ASSERT = 1  # Go on if the test `other` passes here.
SPLIT = 2  # Try `next`, and then `other` if there is one.
ENTER = 3  # Begin an iteration.
LEAVE = 4  # End an iteration. Go to `other` if the iteration read nothing.
ACCEPT = 5
NO_NODE = -1


class Nfa:
    """Pattern p begins at `starts[p]`, and is the `owner` of its nodes.

    `tests` numbers the character sets and assertions. `depth` is how deep ENTER nests.
    """

    def __init__(self, patterns: Iterable[Expression], budget: Budget) -> None:
        self.kind, self.next, self.other = array("i"), array("i"), array("i")
        self.owner, self.starts = array("i"), array("i")
        self.tests: dict[CharacterSet | Assertion, int] = {}
        self.depth = 0
        self._unbuilt: list[tuple[Expression, int, int, int]] = []
        for pattern in patterns:
            budget.reserve(100 * extent_of(pattern).size)
            start = self._plan(pattern, self._add(ACCEPT), 0)
            while self._unbuilt:
                budget.tick()
                self._build(*self._unbuilt.pop())
            self.starts.append(start)

    def _add(self, kind: int, following: int = NO_NODE, other: int = NO_NODE) -> int:
        self.kind.append(kind)
        self.next.append(following)
        self.other.append(other)
        self.owner.append(len(self.starts))
        return len(self.kind) - 1

    def _plan(self, expression: Expression, following: int, depth: int) -> int:
        """The node that matches `expression` and goes on to `following`. `_build` fills it in."""
        if isinstance(expression, CharacterSet | Assertion):
            test = self.tests.setdefault(expression, len(self.tests))
            return self._add(ASSERT if isinstance(expression, Assertion) else READ, following, test)
        node = self._add(SPLIT)
        self._unbuilt.append((expression, node, following, depth))
        return node

    def _build(self, expression: Expression, node: int, following: int, depth: int) -> None:
        if isinstance(expression, Repeat):
            first = self._repeat(expression, following, depth)
        elif isinstance(expression, Choice):
            first = NO_NODE
            for item in reversed(expression.items):
                first = self._add(SPLIT, self._plan(item, following, depth), first)
        else:
            assert isinstance(expression, Sequence)
            first = following
            for item in reversed(expression.items):
                first = self._plan(item, first, depth)
        self.next[node] = first

    def _repeat(self, repeat: Repeat, following: int, depth: int) -> int:
        first, required = following, repeat.least
        if repeat.most is None:
            first = self._add(SPLIT)
            body = self._iteration(repeat, first, first, following, depth)
            if required and extent_of(repeat.item).shortest:
                first, required = body, required - 1
        else:
            for _ in range(repeat.most - repeat.least):
                first, rest = self._add(SPLIT), first
                self._iteration(repeat, first, rest, following, depth)
        for _ in range(required):
            first = self._plan(repeat.item, first, depth)
        return first

    def _iteration(self, repeat: Repeat, split: int, rest: int, following: int, depth: int) -> int:
        """Let `split` choose between leaving for `following`, and the item and then `rest`."""
        if extent_of(repeat.item).shortest:
            body = self._plan(repeat.item, rest, depth)
        else:
            self.depth = max(self.depth, depth + 1)
            leave = self._add(LEAVE, rest, following)
            body = self._add(ENTER, self._plan(repeat.item, leave, depth + 1))
        self.next[split], self.other[split] = (
            (following, body) if repeat.lazy else (body, following)
        )
        return body
