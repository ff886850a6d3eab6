# cython: infer_types=True
"""Parsers that guide a lexer, by choosing among the tokens that it offers."""

from array import array

from parsewood.parsers.cfg.earley.linked import LinkedSets
from parsewood.parsers.cfg.lr.stacks import Crowded, Stacks
from parsewood.parsers.cfg.lr.table import ActionTable
from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, large_ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lexer.candidates import Lexer

_MOST_LINKS = 1_000  # unless they are few beside the items


class Guide:
    """Edge e is a token from the place `starts[e]` to `ends[e]`. The rest is as in `Sentence`."""

    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.starts, self.ends, self.at, self.terminals = Ints(), Ints(), Ints(), Ints()
        self.at.push(0)

    def add_edge(self) -> None:
        lexer = self.lexer
        self.starts.push(lexer.start)
        self.ends.push(lexer.end)
        for index in range(lexer.terminals.size):
            self.terminals.push(lexer.terminals.data[index])
        self.at.push(self.terminals.size)

    def matches(self, edges: "array[int]") -> "tuple[array[int], array[int]]":
        """The `at` and `terminals` of a sentence of these edges."""
        at, terminals = Ints(), Ints()
        at.push(0)
        for place in range(len(edges)):
            first, last = self.at.data[edges[place]], self.at.data[edges[place] + 1]
            self.lexer.budget.spend(4 + last - first)
            for index in range(first, last):
                terminals.push(self.terminals.data[index])
            at.push(terminals.size)
        return at.to_array(), terminals.to_array()


class GreedyGuide(Guide):
    """Takes at each place the first token that can come next, and never goes back.

    With no parser behind it, any token can.
    """

    def run(self) -> bool:
        """Whether the edges are those of a sentence."""
        lexer = self.lexer
        lexer.move_to(lexer.first)
        while lexer.next_token():
            if lexer.is_at_end():
                if self.can_end():
                    return True
            elif not lexer.is_unfinished() and self.take():
                self.add_edge()
                lexer.move_to(lexer.end)
        return False

    def take(self) -> bool:
        """Read the lexer's token, if it can come next."""
        return True

    def can_end(self) -> bool:
        return True


class LrGuide(GreedyGuide):
    def __init__(self, lexer: Lexer, likely_tokens: int) -> None:
        GreedyGuide.__init__(self, lexer)
        self._likely_tokens = likely_tokens

    def read(self, table: ActionTable) -> Stacks:
        self._stacks = Stacks(table, self._likely_tokens, self.lexer.budget)
        self.run()
        return self._stacks

    def take(self) -> bool:
        terminals = self.lexer.terminals
        return self._stacks.read(_column(self._stacks.table, terminals, 0, terminals.size))

    def can_end(self) -> bool:
        return self._stacks.finish()


class EarleyGuide(GreedyGuide):
    """While it `keeps_links`, a forest can be read from its sets."""

    def __init__(self, trie: Trie, lexer: Lexer, budget: Budget) -> None:
        GreedyGuide.__init__(self, lexer)
        self.sets, self.keeps_links = LinkedSets(trie, _MOST_LINKS, budget), True

    def take(self) -> bool:
        sets = self.sets
        sets.lookahead.clear()
        _look_ahead(sets, self.lexer.terminals, 0, self.lexer.terminals.size)
        token = sets.scan_tokens(0)
        if token == NONE:
            return False
        self.keeps_links = self.keeps_links and not sets.gives_up()
        if not self.keeps_links:
            sets.forget_links()
        sets.next_set()
        sets.arrive(token, 0.0)
        return True

    def can_end(self) -> bool:
        self.sets.finish_set()
        return self.sets.spans_prefix()


class ExhaustiveGuide(Guide):
    """Takes every token that can come next, and so finds all splits that begin a sentence.

    Each place where a token ends is one *state*. They are numbered from the left.

    sources, targets  The states of each edge. The target is NONE if the token could not be taken.
    came_by           For each state, the edge with the longest token that leads there.
    at_end            The states that only ignored text follows.
    finals            Those that end a sentence, each with whether ending is the first choice.
    unfinished        The state, start and terminals of each token that the text's end cuts short.
    stuck             The states that look farthest, up to `reach`, and can take no token there.
    """

    def __init__(self, lexer: Lexer) -> None:
        Guide.__init__(self, lexer)
        self.sources, self.targets, self.came_by = Ints(), Ints(), Ints()
        self.came_by.push(NONE)
        self.at_end: list[int] = []
        self.finals: dict[int, bool] = {}
        self.unfinished: list[tuple[int, int, list[int]]] = []
        self.stuck: list[int] = []
        self.reach = 0

    def expected(self, state: int) -> list[int]:
        """For a state that is stuck, or from which some token reaches the end of the text."""
        raise NotImplementedError

    def path_to(self, state: int) -> "array[int]":
        backwards = Ints()
        while state:
            self.lexer.budget.spend(4)
            backwards.push(self.came_by.data[state])
            state = self.sources.data[self.came_by.data[state]]
        return backwards.to_array()[::-1]

    def _leave(self, place: int) -> None:
        lexer = self.lexer
        state, first, edges_before_end = self.came_by.size - 1, self.starts.size, NONE
        is_near_end = False
        lexer.move_to(place)
        while lexer.next_token():
            is_near_end = is_near_end or lexer.end >= lexer.length
            if lexer.is_at_end():
                edges_before_end = self.starts.size - first
            elif lexer.is_unfinished():
                self.unfinished.append((state, lexer.start, list(lexer.terminals.to_array())))
            else:
                self.add_edge()
                self.sources.push(state)
                self.targets.push(NONE)
        is_stuck = self._scan(first) < lexer.reach and lexer.reach >= self.reach
        if is_stuck or is_near_end:
            self._finish(state)
        if is_stuck:
            if lexer.reach > self.reach:
                self.reach, self.stuck = lexer.reach, []
            self.stuck.append(state)
        if edges_before_end != NONE:
            self.at_end.append(state)
            if self._can_end():
                self.finals[state] = edges_before_end == 0

    def _scan(self, first: int) -> int:
        """Try the edges from `first` on. Returns the latest start of one that is taken."""
        raise NotImplementedError

    def _finish(self, state: int) -> None:
        """Prepare the newest state for `expected` and `_can_end`."""
        raise NotImplementedError

    def _can_end(self) -> bool:
        raise NotImplementedError


class ExhaustiveEarleyGuide(ExhaustiveGuide):
    """A state is the number of its set."""

    def __init__(self, trie: Trie, lexer: Lexer, budget: Budget) -> None:
        ExhaustiveGuide.__init__(self, lexer)
        self._sets = LinkedSets(trie, _MOST_LINKS, budget)
        # For each place, a list of the edges that end there. It is joined by `_next_arrival`.
        self._arrivals = large_ints(lexer.length + 1, NONE, budget)
        self._next_arrival, self._tokens = Ints(), Ints()

    def run(self) -> None:
        lexer, sets = self.lexer, self._sets
        self._leave(lexer.first)
        for place in range(lexer.first + 1, lexer.length + 1):
            edge = self._arrivals[place]
            if edge != NONE:
                sets.forget_links()
                sets.next_set()
                self.came_by.push(edge)
                while edge != NONE:
                    sets.arrive(self._tokens.data[edge], 0.0)
                    self.targets.data[edge] = sets.position
                    self.came_by.data[sets.position] = edge
                    edge = self._next_arrival.data[edge]
                self._leave(place)

    def expected(self, state: int) -> list[int]:
        return self._sets.expected(state)

    def _scan(self, first: int) -> int:
        sets = self._sets
        sets.lookahead.clear()
        for edge in range(first, self.starts.size):
            _look_ahead(sets, self.terminals, self.at.data[edge], self.at.data[edge + 1])
        token, latest = sets.scan_tokens(first), NONE
        for edge in range(first, self.starts.size):
            self._tokens.push(token + edge - first)
            self._next_arrival.push(self._arrivals[self.ends.data[edge]])
            if token != NONE and sets.is_awaited(token + edge - first):
                self._arrivals[self.ends.data[edge]] = edge
                latest = max(latest, self.starts.data[edge])
        return latest

    def _finish(self, state: int) -> None:
        self._sets.finish_set()

    def _can_end(self) -> bool:
        return self._sets.spans_prefix()


class ExhaustiveLrGuide(ExhaustiveGuide):
    """For a text with one split, as most have. Raises `Crowded` where two tokens can come next."""

    def __init__(self, lexer: Lexer, likely_tokens: int) -> None:
        ExhaustiveGuide.__init__(self, lexer)
        self._likely_tokens = likely_tokens
        self._expected: dict[int, int] = {}  # As lists of a lexicon's words, they would be huge.

    def read(self, table: ActionTable) -> Stacks:
        self._stacks = Stacks(table, self._likely_tokens, self.lexer.budget, False, True)
        self._leave(self.lexer.first)
        while (edge := self._taken) != NONE:
            self._stacks.read(self._column_of(edge))
            self.targets.data[edge] = self.came_by.push(edge)
            self._leave(self.ends.data[edge])
        return self._stacks

    def expected(self, state: int) -> list[int]:
        return self._stacks.terminals_in(self._expected[state])

    def _scan(self, first: int) -> int:
        self._taken = NONE
        for edge in range(first, self.starts.size):
            if self._stacks.can_read(self._column_of(edge)):
                if self._taken != NONE:
                    raise Crowded
                self._taken = edge
        return NONE if self._taken == NONE else self.starts.data[self._taken]

    def _finish(self, state: int) -> None:
        self._expected[state] = self._stacks.expected()

    def _can_end(self) -> bool:
        return self._stacks.can_read(self._stacks.table.end)

    def _column_of(self, edge: int) -> int:
        first, last = self.at.data[edge], self.at.data[edge + 1]
        return _column(self._stacks.table, self.terminals, first, last)


def _column(table: ActionTable, terminals: Ints, first: int, last: int) -> int:
    column = table.unknown
    for index in range(first, last):
        column = table.wider(column, terminals.data[index])
    return column


def _look_ahead(sets: LinkedSets, terminals: Ints, first: int, last: int) -> None:
    for index in range(first, last):
        sets.lookahead.matches.push(terminals.data[index])
    sets.lookahead.end_token()
