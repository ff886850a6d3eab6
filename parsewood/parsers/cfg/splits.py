"""The grammar decides how a text is split, among the tokens that a lexer offers.

Of the splits that parse, the one with the lexer's better token at the first difference wins.
Nearly always that is the split which takes the first token that fits at each place.
"""

from array import array
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.cfg.earley.reader import read_forest
from parsewood.parsers.cfg.earley.sets import EarleySets
from parsewood.parsers.cfg.earley.splitter import Splitter
from parsewood.parsers.cfg.trie import trie_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import floats, gather, group_by
from parsewood.parsers.forest.first_path import first_path
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.candidates import SKIP, Lexer
from parsewood.parsers.lexer.sentence import Graph, Sentence

_MOST_LINKS = 1_000  # unless they are few beside the items


class Ending(NamedTuple):
    """The text from the offset `start` on is a match of each of `terminals`, or begins one.

    There are no terminals if only ignored text can end so, as an open comment does.
    """

    state: int
    start: int
    terminals: list[int]


class Splits:
    def __init__(self, grammar: CompiledGrammar, lexer: Lexer, budget: Budget) -> None:
        self.lexer = lexer
        self.sets: EarleySets | None = None
        self._grammar = grammar
        self._budget = budget

    def best(self) -> Sentence | None:
        """If the sentence was easy to find, `sets` are those that Earley's parser would fill."""
        splitter = self._splitter(_MOST_LINKS)
        if splitter.follow_first():
            self.sets = splitter.sets if splitter.keeps_links else None
            return self._sentence(splitter)
        del splitter  # Its sets are as large as the next ones.
        if not self.all.finals:
            return None
        graph = self._graph()
        if self.all.finals.keys() == {0}:
            return graph.select([])
        sets = recognize(self._grammar, graph, self._budget)
        return graph.select(first_path(read_forest(sets, self._grammar, graph.words)))

    def paths(self) -> Iterator[Sentence]:
        """In order, each split whose tokens can all stand where they do in some sentence."""
        sentence = self._graph()
        assert sentence.graph is not None
        final, sources, targets, _ = sentence.graph
        leaving_at = group_by(sources, final + 1)[0]
        alive = {final}
        for edge in reversed(range(len(sentence))):
            self._budget.tick()
            if targets[edge] in alive:
                alive.add(sources[edge])
        path: list[int] = []
        stack = [(0, edge) for edge in reversed(range(leaving_at[1]))]
        while stack:
            self._budget.tick(2)
            depth, edge = stack.pop()
            path[depth:], state = [edge], targets[edge]
            if state == final:
                yield sentence.select(path)
            elif state in alive:
                leaving = reversed(range(leaving_at[state], leaving_at[state + 1]))
                stack += [(depth + 1, following) for following in leaving]
        if 0 in self.all.finals:
            yield sentence.select([])

    @cached_property
    def all(self) -> Splitter:
        splitter = self._splitter(0)
        splitter.follow_all()
        return splitter

    def expected(self, states: list[int]) -> list[int]:
        return sorted({terminal for state in states for terminal in self.all.sets.expected(state)})

    def unfinished(self) -> Iterator[Ending]:
        """The tokens that the end of the text cuts short, the latest first."""
        expected = cache(lambda state: {SKIP, *self.all.sets.expected(state)})
        for state, start, terminals in reversed(self.all.unfinished):
            if fitting := expected(state).intersection(terminals):
                yield Ending(state, self.lexer.span(start, start + 1)[0], sorted(fitting - {SKIP}))

    def last_tokens(self) -> Iterator[Ending]:
        """The whole tokens that end where the text does."""
        edges, sources = self._edges, self.all.sources.to_array()
        assert edges.offsets is not None
        text, starts, ends = edges.offsets
        for edge, end in enumerate(ends):
            self._budget.tick()
            if end == len(text):
                fitting = set(self.expected([sources[edge]])).intersection(edges.matches(edge))
                yield Ending(sources[edge], starts[edge], sorted(fitting))

    def offset_after(self, state: int) -> int:
        edge = self.all.came_by.data[state]
        return self.lexer.span(self.all.starts.data[edge], self.all.ends.data[edge])[1]

    def path_to(self, state: int, last: int | None = None) -> Sentence:
        """Tokens that lead to a state, and then the best one that begins at the place `last`."""
        splitter = self.all
        leaving_at = group_by(splitter.sources.to_array(), splitter.came_by.size)[0]
        leaving = range(leaving_at[state], leaving_at[state + 1])
        path = [edge for edge in leaving if splitter.starts.data[edge] == last][:1]
        while state:
            self._budget.tick()
            path.append(splitter.came_by.data[state])
            state = splitter.sources.data[path[-1]]
        return self._edges.select(path[::-1])

    def _splitter(self, most_links: int) -> Splitter:
        return Splitter(trie_of(self._grammar, self._budget), self.lexer, most_links, self._budget)

    def _sentence(self, splitter: Splitter) -> Sentence:
        columns = splitter.starts, splitter.ends, splitter.at, splitter.terminals
        return self.lexer.sentence(*(column.to_array() for column in columns))

    @cached_property
    def _edges(self) -> Sentence:
        return self._sentence(self.all)

    def _graph(self) -> Sentence:
        """An edge into a state that may end the sentence gets a twin, into the one final state."""
        splitter, final = self.all, self.all.came_by.size
        edges, targets = array("i"), array("i")
        for edge, target in enumerate(splitter.targets.to_array()):
            self._budget.tick(2)
            if target in splitter.finals:
                edges.extend((edge, edge))
                targets.extend((final, target) if splitter.finals[target] else (target, final))
            elif target != NONE:
                edges.append(edge)
                targets.append(target)
        sources = gather(splitter.sources.to_array(), edges)
        return self._edges.select(edges, Graph(final, sources, targets, floats(len(edges))))
