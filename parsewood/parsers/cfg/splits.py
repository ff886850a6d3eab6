"""The grammar decides how a text is split, among the tokens that a lexer offers.

Of the splits that parse, the one with the lexer's better token at the first difference wins.
Nearly always that is the greedy split. Otherwise it is the first path in the forest of all splits.
"""

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from parsewood.parsers.cfg import lr
from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.cfg.earley.reader import read_forest
from parsewood.parsers.cfg.guides import (
    EarleyGuide,
    ExhaustiveEarleyGuide,
    ExhaustiveGuide,
    ExhaustiveLrGuide,
    GreedyGuide,
    Guide,
    LrGuide,
)
from parsewood.parsers.cfg.lr.stacks import Crowded
from parsewood.parsers.cfg.trie import trie_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import floats, gather, group_by
from parsewood.parsers.forest.first_path import first_path
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.candidates import SKIP, BrokenToken, Lexer
from parsewood.parsers.lexer.scanner import Scanner
from parsewood.parsers.lexer.sentence import Graph, Offsets, Sentence
from parsewood.parsers.parsing.task import Stop, Task

_STRAY = re.compile(r"\w{1,60}|.", re.DOTALL)
_CHARACTERS_PER_TOKEN = 3  # a guess, for how much work a text is worth before it is split


class Ending(NamedTuple):
    """The text from the offset `start` on is a match of each of `terminals`, or begins one.

    There are no terminals if only ignored text can end so, as an open comment does.
    """

    state: int
    start: int
    terminals: list[int]


class DeadEnd(NamedTuple):
    """Why no split parses. The token at the stop may be `cut_short` by the end, or `broken` off."""

    stop: Stop
    cut_short: Ending | None = None
    broken: BrokenToken | None = None


class Splits:
    def __init__(self, grammar: CompiledGrammar, lexer: Lexer, budget: Budget) -> None:
        self.chart: object = None
        self._grammar = grammar
        self._lexer = lexer
        self._budget = budget
        self._tokens = lexer.length // _CHARACTERS_PER_TOKEN
        self._suits_table = lexer.length >= lr.SHORTEST_WORTHWHILE

    def best(self) -> Sentence | None:
        """If that is the greedy split, `chart` may be what a parser would build for it."""
        if (greedy := self._greedy()) is not None or not self.has_sentence:
            return greedy
        if self._all.finals.keys() == {0}:
            return self._line([])
        edges, sentence = self._graph[0], self.all_tokens()
        sets = recognize(self._grammar, sentence, self._budget)
        path = first_path(read_forest(sets, self._grammar, sentence.words))
        return self._line(gather(edges, array("i", path)))

    def all_tokens(self) -> Sentence:
        """The graph of every split that begins a sentence. Its words are blank."""
        edges, graph = self._graph
        return Sentence([""] * len(edges), *self._all.matches(edges), graph=graph)

    def paths(self) -> Iterator[Sentence]:
        """In order, each split whose tokens can all stand where they do in some sentence."""
        edges, (final, sources, targets, _) = self._graph
        leaving_at = group_by(sources, final + 1)[0]
        alive = {final}
        for arc in reversed(range(len(edges))):
            self._budget.tick()
            if targets[arc] in alive:
                alive.add(sources[arc])
        path: list[int] = []
        stack = [(0, arc) for arc in reversed(range(leaving_at[1]))]
        while stack:
            self._budget.tick(2)
            depth, arc = stack.pop()
            path[depth:], state = [edges[arc]], targets[arc]
            if state == final:
                yield self._line(path)
            elif state in alive:
                leaving = reversed(range(leaving_at[state], leaving_at[state + 1]))
                stack += [(depth + 1, following) for following in leaving]
        if 0 in self._all.finals:
            yield self._line([])

    @property
    def has_sentence(self) -> bool:
        return bool(self._all.finals)

    def end_states(self) -> dict[int, int]:
        """The states that only ignored text follows, each with the offset after its last token."""
        came_by = self._all.came_by.data
        return {state: state and self._span(came_by[state])[1] for state in self._all.at_end}

    def expected(self, states: Sequence[int]) -> list[int]:
        return sorted({each for state in states for each in self._all.expected(state)})

    def unfinished(self) -> Iterator[Ending]:
        """The tokens that the end of the text cuts short, the latest first."""
        expected = cache(lambda state: {SKIP, *self._all.expected(state)})
        for state, start, terminals in reversed(self._all.unfinished):
            if fitting := expected(state).intersection(terminals):
                yield Ending(state, self._lexer.span(start, start + 1)[0], sorted(fitting - {SKIP}))

    def last_tokens(self) -> Iterator[Ending]:
        """The whole tokens that end where the text does."""
        for edge, end in enumerate(self._all.ends.to_array()):
            self._budget.tick()
            if end == self._lexer.length and self._span(edge)[1] == len(self._lexer.text):
                state = self._all.sources.data[edge]
                _, terminals = self._all.matches(array("i", [edge]))
                fitting = set(self.expected([state])).intersection(terminals)
                yield Ending(state, self._span(edge)[0], sorted(fitting))

    def dead_end(self) -> tuple[Sentence, DeadEnd]:
        """The split that gets farthest. Unless the text just ends, its last token is at fault."""
        guide, text = self._all, self._lexer.text
        if guide.at_end:
            path = guide.path_to(guide.at_end[0])
            return self._line(path), DeadEnd(Stop(len(path), self.expected(guide.at_end)))
        if ending := next(self.unfinished(), None):
            path = guide.path_to(ending.state)
            sentence = _with_stray_token(self._line(path), ending.start, len(text.rstrip()))
            return sentence, DeadEnd(Stop(len(path), self.expected([ending.state])), ending)
        state, path = guide.stuck[0], guide.path_to(guide.stuck[0])
        stop = Stop(len(path), self.expected(guide.stuck))
        leaving_at = group_by(guide.sources.to_array(), guide.came_by.size)[0]
        for edge in range(leaving_at[state], leaving_at[state + 1]):
            if guide.starts.data[edge] == guide.reach:
                return self._line(path + array("i", [edge])), DeadEnd(stop)
        stray = _STRAY.match(text, self._lexer.span(guide.reach, guide.reach + 1)[0])
        assert stray is not None
        broken = self._lexer.broken_token(guide.reach, set(stop.expected))
        return _with_stray_token(self._line(path), *stray.span()), DeadEnd(stop, None, broken)

    def _greedy(self) -> Sentence | None:
        grammar, lexer, budget = self._grammar, self._lexer, self._budget
        if self._suits_table:
            by_table = LrGuide(lexer, self._tokens)
            try:
                if chart := lr.run(grammar, by_table.read, self._tokens, budget):
                    return self._chosen(by_table, chart) if chart.is_accepted else None
            except Crowded:
                if (sentence := self._unguided()) is not None:
                    return sentence
            self._suits_table = False
        guide = EarleyGuide(trie_of(grammar, budget), lexer, budget)
        if not guide.run():
            return None
        return self._chosen(guide, guide.sets if guide.keeps_links else None)

    def _unguided(self) -> Sentence | None:
        """The lexer's first choices, if they parse. LR has more means when it knows all tokens."""
        if not (guide := GreedyGuide(self._lexer)).run():
            return None
        task = Task(self._grammar, self._chosen(guide, None), {}, frozenset(), 0, self._budget)
        outcome = lr.try_to_parse(task)
        return task.sentence if outcome and outcome.forest else None

    def _chosen(self, guide: Guide, chart: object) -> Sentence:
        self.chart = chart
        columns = guide.starts, guide.ends, guide.at, guide.terminals
        return self._lexer.sentence(*(column.to_array() for column in columns))

    @cached_property
    def _all(self) -> ExhaustiveGuide:
        grammar, lexer, budget = self._grammar, self._lexer, self._budget
        # A lexer of words has one allowance for all its readings, so it spends none on a try.
        if self._suits_table and isinstance(lexer, Scanner):
            by_table = ExhaustiveLrGuide(lexer, self._tokens)
            with suppress(Crowded):
                if lr.run(grammar, by_table.read, self._tokens, budget):
                    return by_table
        guide = ExhaustiveEarleyGuide(trie_of(grammar, budget), lexer, budget)
        guide.run()
        return guide

    @cached_property
    def _graph(self) -> "tuple[array[int], Graph]":
        """The edges that were taken. One that may end the sentence gets a twin into the final."""
        guide, final = self._all, self._all.came_by.size
        edges, targets = array("i"), array("i")
        for edge, target in enumerate(guide.targets.to_array()):
            self._budget.tick(2)
            if target in guide.finals:
                edges.extend((edge, edge))
                targets.extend((final, target) if guide.finals[target] else (target, final))
            elif target != NONE:
                edges.append(edge)
                targets.append(target)
        sources = gather(guide.sources.to_array(), edges)
        return edges, Graph(final, sources, targets, floats(len(edges)))

    def _line(self, edges: Sequence[int]) -> Sentence:
        rows, guide = array("i", edges), self._all
        starts, ends = gather(guide.starts.to_array(), rows), gather(guide.ends.to_array(), rows)
        return self._lexer.sentence(starts, ends, *guide.matches(rows))

    def _span(self, edge: int) -> tuple[int, int]:
        return self._lexer.span(self._all.starts.data[edge], self._all.ends.data[edge])


def _with_stray_token(sentence: Sentence, start: int, end: int) -> Sentence:
    """The sentence, and then a token that matches nothing."""
    assert sentence.offsets is not None
    text, starts, ends = sentence.offsets
    end = max(end, start + 1)
    return replace(
        sentence,
        words=[*sentence.words, text[start:end]],
        at=sentence.at + sentence.at[-1:],
        offsets=Offsets(text, starts + array("i", [start]), ends + array("i", [end])),
    )
