# cython: infer_types=True
"""Segments: the parts of a text that tokens are joined from, when it is read by words.

A *piece* is a run of characters between white space. The first segment of each piece begins with
a space, so that joined segments spell a terminal of several words.
"""

from array import array
from collections.abc import Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.grammar.spelling import nfc
from parsewood.parsers.lexer.alphabet import BREAK, CUT
from parsewood.parsers.lexer.characters import FIRST_ACCENT, is_accent
from parsewood.parsers.lexer.vocabulary import Vocabulary, straight

_IS_WORD, _BEGINS_WORD = 1, 2
_CUT, _BREAK = ord(CUT), ord(BREAK)


class Segments:
    """Finds where the terminals that begin at a segment end. `close` it after use.

    If `lenient`, a curly apostrophe and a straight one are the same.
    """

    def __init__(
        self, segments: list[str], vocabulary: Vocabulary, lenient: bool, budget: Budget
    ) -> None:
        self.segments = segments
        self.size = len(segments)
        self._vocabulary = vocabulary
        self._budget = budget
        self._lookups: dict[str, int] = {}
        self._has_patterns = vocabulary.automaton is not None
        if vocabulary.automaton is not None:
            marked = CUT.join(["", *segments]).replace(CUT + " ", BREAK)
            allow_for(len(marked) // 4, budget)
            marked = nfc(straight(marked) if lenient else marked)
            self._matcher = vocabulary.automaton.borrow(marked, budget)
            self._find_marks(marked)

    def close(self) -> None:
        if self._vocabulary.automaton is not None:
            self._vocabulary.automaton.give_back(self._matcher)

    def text(self, first: int, end: int) -> str:
        if end == first + 1:
            return self.segments[first].lstrip()
        return "".join(self.segments[first:end]).lstrip()

    def longest(self, first: int) -> int:
        """Where the longest terminal ends, or `first`."""
        longest = first
        if self._has_patterns:
            start = self._marks.data[first] + 1
            longest = self._segment_at[self._matcher.longest(start)]
        text, end = self.segments[first].lstrip(), first + 1
        while True:
            found = self._look_up(text)
            if found & _IS_WORD:
                longest = max(longest, end)
            if end == self.size or not found & _BEGINS_WORD:
                return longest
            text, end = text + self.segments[end], end + 1

    def possible_ends(self, first: int) -> list[int]:
        """Ascending, every place where a terminal ends, and some where none does."""
        ends = {first + 1}
        text, end = self.segments[first].lstrip(), first + 1
        while end < self.size and self._look_up(text) & _BEGINS_WORD:
            text, end = text + self.segments[end], end + 1
            ends.add(end)
        if self._has_patterns:
            start = self._marks.data[first] + 1
            for place in self._matcher.all_ends(start, self._matcher.longest(start)):
                ends.add(self._segment_at[place])
        return sorted(ends - {first})

    def may_begin_word(self, first: int) -> bool:
        """Whether a word may begin with all the segments from here on."""
        text, end = self.segments[first].lstrip(), first + 1
        while self._look_up(text) & _BEGINS_WORD:
            if end == self.size:
                return True
            text, end = text + self.segments[end], end + 1
        return False

    def unfinished_patterns(self, first: int) -> list[int]:
        """The terminals whose match from this segment could go on after the last."""
        if not self._has_patterns:
            return []
        matcher, patterns = self._matcher, self._vocabulary.patterns
        matcher.scan(self._marks.data[first] + 1)
        terminals = []
        for report in matcher.found.to_array():
            if report >= len(patterns) and self._segment_at[matcher.ends[report]] == self.size:
                terminals.append(patterns[report - len(patterns)])
        return terminals

    def _find_marks(self, marked: str) -> None:
        """`marked` has a mark before each segment."""
        self._marks, self._segment_at = Ints(), ints(len(marked) + 1, self.size)
        for place in range(len(marked)):
            if ord(marked[place]) in (_CUT, _BREAK):
                self._marks.push(place)
            self._segment_at[place] = self._marks.size - 1

    def _look_up(self, text: str) -> int:
        self._budget.spend(64 + len(text))
        found = self._lookups.get(text)
        if found is None:
            self._budget.tick(4 + len(text) // 16)
            found = self._lookups[text] = (_IS_WORD if self._vocabulary.literals(text) else 0) | (
                _BEGINS_WORD if self._vocabulary.begins_word(text) else 0
            )
        return found


def cut_at_punctuation(piece: str, budget: Budget) -> list[str]:
    """Runs of letters and digits, and single other characters, each with its accents."""
    segments = []
    first, in_run = 0, is_letter(piece[0])
    for index in range(1, len(piece)):
        budget.spend(8)
        character = piece[index]
        if not (in_run and character.isalnum()) and (
            character < FIRST_ACCENT or not is_accent(character)
        ):
            segments.append(piece[first:index])
            first, in_run = index, character.isalnum()
    segments.append(piece[first:])
    return segments


def letters_of(text: str, budget: Budget) -> Iterator[str]:
    """Each character but white space, with the accents that follow it."""
    letter: list[str] = []
    for character in text:
        budget.tick()
        if character.isspace():
            continue
        if letter and not is_accent(character):
            yield "".join(letter)
            letter.clear()
        letter.append(character)
    if letter:
        yield "".join(letter)


def offsets_of(tokens: list[str], text: str, place: int) -> "tuple[array[int], array[int]]":
    """The starts and ends of tokens that differ from `text[place:]` only in white space."""
    starts, ends = result = ints(len(tokens)), ints(len(tokens))
    for index in range(len(tokens)):
        token: str = tokens[index]
        starts[index] = -1
        for character in token:
            if character != " ":
                while text[place].isspace():
                    place += 1
                if starts[index] < 0:
                    starts[index] = place
                place += 1
        ends[index] = place
    return result


def is_letter(character: str) -> bool:
    return character.isalnum() or is_accent(character)
