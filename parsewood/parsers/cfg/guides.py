# cython: infer_types=True
"""Parsers that guide a lexer, by choosing among the tokens that it offers."""

from parsewood.parsers.cfg.earley.linked import LinkedSets
from parsewood.parsers.cfg.lr.stacks import Stacks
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
        table, terminals = self._stacks.table, self.lexer.terminals
        column = table.unknown
        for index in range(terminals.size):
            column = table.wider(column, terminals.data[index])
        return self._stacks.read(column)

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
        _look_ahead(sets, self.lexer.terminals)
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
    """Takes every token that an item can scan, and so finds all splits that begin a sentence.

    Each place where a token ends is one *state*, the number of its set.

    sources, targets  The states of each edge. The target is NONE if no item could scan the token.
    came_by           For each state, the edge with the longest token that leads there.
    at_end            The states that only ignored text follows.
    finals            Those that end a sentence, each with whether ending is the first choice.
    unfinished        The state, start and terminals of each token that the text's end cuts short.
    stuck             The states that look farthest, up to `reach`, and can take no token there.
    """

    def __init__(self, trie: Trie, lexer: Lexer, budget: Budget) -> None:
        Guide.__init__(self, lexer)
        self.sets = LinkedSets(trie, _MOST_LINKS, budget)
        self.sources, self.targets, self.came_by = Ints(), Ints(), Ints()
        self.at_end: list[int] = []
        self.finals: dict[int, bool] = {}
        self.unfinished: list[tuple[int, int, list[int]]] = []
        self.stuck: list[int] = []
        self.reach = 0
        # For each place, a list of the edges that end there. It is joined by `_next_arrival`.
        self._arrivals = large_ints(lexer.length + 1, NONE, budget)
        self._next_arrival, self._tokens = Ints(), Ints()

    def run(self) -> None:
        lexer, sets = self.lexer, self.sets
        self.came_by.push(NONE)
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

    def _leave(self, place: int) -> None:
        lexer, sets = self.lexer, self.sets
        state, first, edges_before_end = sets.position, self.starts.size, NONE
        is_near_end = False
        sets.lookahead.clear()
        lexer.move_to(place)
        while lexer.next_token():
            is_near_end = is_near_end or lexer.end >= lexer.length
            if lexer.is_at_end():
                edges_before_end = self.starts.size - first
            elif lexer.is_unfinished():
                self.unfinished.append((state, lexer.start, list(lexer.terminals.to_array())))
            else:
                _look_ahead(sets, lexer.terminals)
                self.add_edge()
        is_stuck = self._scan(first) < lexer.reach and lexer.reach >= self.reach
        if is_stuck or is_near_end:
            sets.finish_set()
        if is_stuck:
            if lexer.reach > self.reach:
                self.reach, self.stuck = lexer.reach, []
            self.stuck.append(state)
        if edges_before_end != NONE:
            self.at_end.append(state)
            if sets.spans_prefix():
                self.finals[state] = edges_before_end == 0

    def _scan(self, first: int) -> int:
        """Scan the edges from `first` on. Returns the latest start of one that was taken."""
        token, latest = self.sets.scan_tokens(first), NONE
        for edge in range(first, self.starts.size):
            self.sources.push(self.sets.position)
            self.targets.push(NONE)
            self._tokens.push(token + edge - first)
            self._next_arrival.push(self._arrivals[self.ends.data[edge]])
            if token != NONE and self.sets.is_awaited(token + edge - first):
                self._arrivals[self.ends.data[edge]] = edge
                latest = max(latest, self.starts.data[edge])
        return latest


def _look_ahead(sets: LinkedSets, terminals: Ints) -> None:
    for index in range(terminals.size):
        sets.lookahead.matches.push(terminals.data[index])
    sets.lookahead.end_token()
