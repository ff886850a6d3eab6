# cython: infer_types=True
"""A text as a sentence whose tokens are its code points."""

from array import array
from bisect import bisect_right

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints, count_up, large_ints
from parsewood.parsers.grammar.character_sets import LAST_CODE_POINT, Ranges
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.character_grammar import members_of
from parsewood.parsers.lexer.sentence import Offsets, Sentence


def read_code_points(grammar: CompiledGrammar, text: str, budget: Budget) -> Sentence:
    """For a grammar from `character_grammar`."""
    index = grammar.derived("character index", lambda: _Index(members_of(grammar, budget), budget))
    words, at, terminals = _match(text, index, budget)
    starts, ends = large_ints(len(text), 0, budget), large_ints(len(text), 0, budget)
    count_up(starts, 0)
    count_up(ends, 1)
    return Sentence(words, at, terminals, offsets=Offsets(text, starts, ends))


def _match(
    text: str, index: "_Index", budget: Budget
) -> "tuple[list[str], array[int], array[int]]":
    """A character is looked up once. After that, its first place lends it a string and matches."""
    words: list[str] = []
    at = result = large_ints(len(text) + 1, 0, budget)
    terminals, first_places = Ints(), IntMap(budget)
    for place in range(len(text)):
        first = first_places.setdefault(ord(text[place]), place)
        if first == place:
            words.append(text[place])
            for terminal in index.matches(ord(text[place]), budget):
                terminals.push(terminal)
        else:
            words.append(words[first])
            for match in range(at[first], at[first + 1]):
                terminals.push(terminals.data[match])
        at[place + 1] = terminals.size
        budget.spend(4 + at[place + 1] - at[place])
    return words, result, terminals.to_array()


class _Index:
    """The terminals that match a code point. Words may be thousands, so they are looked up."""

    def __init__(self, members: list[Ranges], budget: Budget) -> None:
        self._single: dict[int, list[int]] = {}
        self._sets: list[tuple[int, Ranges]] = []
        for terminal, ranges in enumerate(members):
            budget.tick(len(ranges))
            if all(first == last for first, last in ranges):
                for code, _ in ranges:
                    self._single.setdefault(code, []).append(terminal)
            else:
                self._sets.append((terminal, ranges))

    def matches(self, code: int, budget: Budget) -> "array[int]":
        budget.tick(1 + len(self._sets))
        found = self._single.get(code, [])[:]
        for terminal, ranges in self._sets:
            before = bisect_right(ranges, (code, LAST_CODE_POINT))
            if before and code <= ranges[before - 1][1]:
                found.append(terminal)
        return array("i", sorted(found))
