# cython: infer_types=True
"""Earley sets that choose among the tokens that a lexer offers.

`follow_first` takes at each place the first token that an item can scan, and never goes back.
`follow_all` takes every such token, and so finds the graph of all splits that begin a sentence.
Each place is visited once, so that too is linear for most grammars.
"""

from parsewood.parsers.cfg.earley.linked import LinkedSets
from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, large_ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lexer.candidates import Lexer


class Splitter:
    """Edge e is a token from the place `starts[e]` to `ends[e]`, with terminals as in `Sentence`.

    While it `keeps_links`, a forest can be read from its sets.

    `follow_all` also fills in the rest. A *state* is the number of a set.

    sources, targets  The states of each edge. The target is NONE if no item could scan the token.
    came_by           For each state, the edge with the longest token that leads there.
    at_end            The states that only ignored text follows.
    finals            Those that end a sentence, each with whether ending is the first choice.
    unfinished        The state, start and terminals of each token that the text's end cuts short.
    stuck             The states that look farthest, up to `reach`, and can take no token there.
    """

    def __init__(self, trie: Trie, lexer: Lexer, most_links: int, budget: Budget) -> None:
        self.sets = LinkedSets(trie, most_links, budget)
        self.keeps_links = most_links > 0
        self._lexer = lexer
        self.starts, self.ends, self.at, self.terminals = Ints(), Ints(), Ints(), Ints()
        self.at.push(0)
        self.sources, self.targets, self.came_by = Ints(), Ints(), Ints()
        self.at_end: list[int] = []
        self.finals: dict[int, bool] = {}
        self.unfinished: list[tuple[int, int, list[int]]] = []
        self.stuck: list[int] = []
        self.reach = 0

    def follow_first(self) -> bool:
        """Whether the edges are those of a sentence."""
        lexer, sets = self._lexer, self.sets
        lexer.move_to(lexer.first)
        while lexer.next_token():
            if lexer.start == lexer.length:
                sets.finish_set()
                if sets.spans_prefix():
                    return True
            elif lexer.end <= lexer.length:
                sets.lookahead.clear()
                self._look_ahead()
                token = sets.scan_tokens(0)
                if token != NONE:
                    self._add_edge()
                    self._next_set()
                    sets.arrive(token, 0.0)
                    lexer.move_to(lexer.end)
        return False

    def follow_all(self) -> None:
        lexer, sets = self._lexer, self.sets
        # For each place, a list of the edges that end there. It is joined by `_next_arrival`.
        self._arrivals = large_ints(lexer.length + 1, NONE, sets.budget)
        self._next_arrival, self._tokens = Ints(), Ints()
        self.came_by.push(NONE)
        self._leave(lexer.first)
        for place in range(lexer.first + 1, lexer.length + 1):
            edge = self._arrivals[place]
            if edge != NONE:
                self._next_set()
                self.came_by.push(edge)
                while edge != NONE:
                    sets.arrive(self._tokens.data[edge], 0.0)
                    self.targets.data[edge] = sets.position
                    self.came_by.data[sets.position] = edge
                    edge = self._next_arrival.data[edge]
                self._leave(place)

    def _leave(self, place: int) -> None:
        lexer, sets = self._lexer, self.sets
        state, first, edges_before_end = sets.position, self.starts.size, NONE
        is_near_end = False
        sets.lookahead.clear()
        lexer.move_to(place)
        while lexer.next_token():
            is_near_end = is_near_end or lexer.end >= lexer.length
            if lexer.start == lexer.length:
                edges_before_end = self.starts.size - first
            elif lexer.end > lexer.length:
                self.unfinished.append((state, lexer.start, list(lexer.terminals.to_array())))
            else:
                self._look_ahead()
                self._add_edge()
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

    def _look_ahead(self) -> None:
        terminals = self._lexer.terminals
        for index in range(terminals.size):
            self.sets.lookahead.matches.push(terminals.data[index])
        self.sets.lookahead.end_token()

    def _add_edge(self) -> None:
        lexer = self._lexer
        self.starts.push(lexer.start)
        self.ends.push(lexer.end)
        for index in range(lexer.terminals.size):
            self.terminals.push(lexer.terminals.data[index])
        self.at.push(self.terminals.size)

    def _next_set(self) -> None:
        self.keeps_links = self.keeps_links and not self.sets.gives_up()
        if not self.keeps_links:
            self.sets.forget_links()
        self.sets.next_set()
