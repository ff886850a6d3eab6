"""The *kinds* of token that a grammar's lexer can give, each with the terminals that it matches."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.character_sets import LAST_CODE_POINT
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import expression_of, ranges_of
from parsewood.parsers.grammar.spelling import nfc
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.lexer.character_grammar import has_character_terminals, members_of
from parsewood.parsers.lexer.code_points import read_code_points
from parsewood.parsers.lexer.dfa import DEAD, Row
from parsewood.parsers.lexer.pattern_rules import START_ROW, table_by_classes
from parsewood.parsers.lexer.vocabulary import folded, vocabularies

_CASED_CODE_POINTS = 0x20000  # Only the first two planes have letters with case.
_LONGEST_FOLD = 3  # as the ligature ﬃ has


class Kind(NamedTuple):
    """The terminals that some token matches, and how to show that token. None is the end."""

    shown: str | None
    terminals: tuple[int, ...]


class TokenKinds:
    """After a pass, `is_complete` is false if some patterns had too many states to compare."""

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self._grammar, self._budget = grammar, budget
        self._is_text = grammar.lexing.split == "text"
        self.is_complete = True

    def __iter__(self) -> Iterator[Kind]:
        if has_character_terminals(self._grammar):
            yield from self._of_characters()
            return
        alike: dict[tuple[str, str, str], list[int]] = defaultdict(list)
        rivals: dict[tuple[str, int], list[int]] = defaultdict(list)
        for index, terminal in enumerate(self._grammar.terminals):
            self._budget.tick(4)
            if terminal.kind == "word":
                yield self._of_word(index)
            else:
                alike[terminal.text, terminal.kind, terminal.tag].append(index)
            if terminal.is_pattern:  # On raw text, only equal priorities compete.
                rivals[terminal.tag, terminal.priority * self._is_text].append(index)
        for terminals in alike.values():
            yield Kind(symbol_text(self._grammar.terminals[terminals[0]]), tuple(terminals))
        for (tag, _), patterns in rivals.items():
            yield from self._of_overlaps(tag, patterns)

    def _of_word(self, index: int) -> Kind:
        terminals, word = self._grammar.terminals, self._grammar.terminals[index]
        vocabulary = vocabularies(self._grammar, False, self._budget)[word.tag]
        if self._is_text:  # A word is offered before the patterns that match it.
            literals = vocabulary.literals(word.text)
            rivals = tuple(each for each in literals if terminals[each].priority == word.priority)
        else:
            rivals = vocabulary.matches(word.text, self._budget)
        return Kind(symbol_text(word), tuple(sorted({index, *rivals})))

    def _of_overlaps(self, tag: str, patterns: list[int]) -> Iterator[Kind]:
        """Of the tokens that match several patterns, or a pattern and a word that ignores case."""
        terminals, budget = self._grammar.terminals, self._budget
        vocabulary = vocabularies(self._grammar, False, budget)[tag]
        caseless = {} if self._is_text else vocabulary.caseless
        if not (patterns[1:] or caseless):
            return
        expressions = [expression_of(terminals[each], False, budget) for each in patterns]
        classes, table = table_by_classes(expressions, partial(ranges_of, budget=budget), budget)
        if table is None:
            self.is_complete = False
            return
        for matched in sorted({tuple(sorted(set(row))) for row, _ in table if row[1:]}):
            found = tuple(patterns[place] for place in matched)
            yield Kind(" and ".join(symbol_text(terminals[each]) for each in found), found)
        speller = _Speller(classes, table, budget)
        # A reserved spelling matches no pattern, so one more is tried for each of those.
        reserved = Counter(folded(word.text) for word in self._grammar.lexing.reserved)
        for word in caseless:
            for spelling in speller.matched_spellings(word, 1 + reserved[word]):
                found = tuple(sorted(set(vocabulary.matches(spelling, budget))))
                yield Kind(symbol_text(Terminal(spelling)), found)

    def _of_characters(self) -> Iterator[Kind]:
        """The matches change only where some range begins or ends."""
        grammar, budget = self._grammar, self._budget
        ranges = (bounds for members in members_of(grammar, budget) for bounds in members)
        codes = {code for first, last in ranges for code in (first, last + 1)}
        codes.discard(LAST_CODE_POINT + 1)
        characters = sorted(map(chr, codes), key=lambda each: (not each.isprintable(), each))
        sentence, seen = read_code_points(grammar, "".join(characters), budget), set()
        for place, character in enumerate(characters):
            if (terminals := tuple(sentence.matches(place))) not in seen:
                seen.add(terminals)
                yield Kind(symbol_text(Terminal(character)), terminals)


class _Speller:
    """Runs all the spellings of a word through the table of some patterns at once."""

    def __init__(
        self, classes: list[list[tuple[int, int]]], table: list[Row], budget: Budget
    ) -> None:
        self._classes, self._table, self._budget = classes, table, budget
        self._columns = cache(self._find_columns)

    def matched_spellings(self, word: str, most: int) -> list[str]:
        """Of the spellings that fold to `word`, at most so many for each row that has a match."""
        prefixes: list[dict[int, list[str]]] = [{START_ROW: [""]}]
        for end in range(1, len(word) + 1):
            reached: dict[int, list[str]] = defaultdict(list)
            for start in reversed(range(max(0, end - _LONGEST_FOLD), end)):
                for character, column in self._columns(word[start:end]):
                    self._budget.tick(1 + len(prefixes[start]))
                    for row, texts in prefixes[start].items():
                        if (target := self._table[row][1][column]) != DEAD:
                            reached[target] += (text + character for text in texts[:most])
            prefixes.append(reached)
        ends = (texts for row, texts in prefixes[-1].items() if self._table[row][0])
        return [text for texts in ends for text in texts[:most]]

    def _find_columns(self, piece: str) -> list[tuple[str, int]]:
        """The characters that fold to `piece`, with their columns."""
        characters = [piece] * (len(piece) == 1) + _unfoldings().get(piece, [])
        return [
            (character, column)
            for character in characters
            for column, ranges in enumerate(self._classes)
            if any(first <= ord(character) <= last for first, last in ranges)
        ]


@cache
def _unfoldings() -> dict[str, list[str]]:
    """The inverse of `folded`, for the characters that it changes and that a token in NFC has."""
    found = defaultdict(list)
    for character in map(chr, range(_CASED_CODE_POINTS)):
        if character.casefold() != character and nfc(character) == character != folded(character):
            found[folded(character)].append(character)
    return dict(found)
