"""The lexer for the second try of `split: words`, which offers every split, longest token first."""

import re
from array import array
from collections.abc import Callable
from functools import cache

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.vectors import gather
from parsewood.parsers.lexer.candidates import Lexer, TooManySplits
from parsewood.parsers.lexer.characters import WRITTEN_WITHOUT_SPACES, is_accent
from parsewood.parsers.lexer.segments import Segments, is_letter, offsets_of
from parsewood.parsers.lexer.sentence import Offsets, Sentence
from parsewood.parsers.lexer.tokenizer import spaced_segments
from parsewood.parsers.lexer.vocabulary import Vocabulary

_NOT = re.compile(r"n['’]t(?!\w)", re.IGNORECASE)
_HALF_TYPED_NOT = re.compile(rf"{_NOT.pattern}|n['’]?$", re.IGNORECASE)
_PLAIN_WORDS = re.compile(r"(?: (?:[a-zA-Z]++|[0-9]++|[!-&(-~]))*+")
# A pattern such as /[a-z.]+/ matches between any two cuts of a piece, and they can be many.
_MOST_CHARACTERS_MATCHED = 2_000_000
_MOST_PER_CHARACTER = 16


def is_only_split(first_try: Sentence, last: int, vocabulary: Vocabulary) -> bool:
    """A quick test for the usual case: up to the token `last`, plain words between spaces."""
    assert first_try.offsets is not None
    words, text = first_try.words[: last + 1], first_try.offsets.text
    return (
        not vocabulary.has_only_letters
        and text.split(maxsplit=len(words))[: len(words)] == words
        and _PLAIN_WORDS.fullmatch(" ".join(["", *words])) is not None
        and vocabulary.phrase_first_words.isdisjoint(map(str.lower, words))
    )


class WordLexer(Lexer):
    """Places are numbers of segments. `first_try` is the tokenizer's split of the text.

    The text may end inside a terminal of several words, and if `partial` inside any token.
    """

    def __init__(
        self, first_try: Sentence, vocabulary: Vocabulary, partial: bool, budget: Budget
    ) -> None:
        assert first_try.offsets is not None
        text = first_try.offsets.text
        body = text.lstrip("\ufeff")
        pieces = body.split()
        stands_alone = cache(lambda character: _stands_alone(character, vocabulary, budget))
        segments_of = {piece: _cut(piece, _NOT, stands_alone, budget) for piece in set(pieces)}
        if partial and pieces:
            segments_of[pieces[-1]] = _cut(pieces[-1], _HALF_TYPED_NOT, stands_alone, budget)
        segments = spaced_segments(pieces, segments_of, budget)
        super().__init__(text, 0, len(segments), budget)
        self._segments = Segments(segments, vocabulary, True, budget)
        self._starts, self._ends = offsets_of(segments, self.text, len(self.text) - len(body))
        self._vocabulary = vocabulary
        self._matches = cache(lambda word: vocabulary.lenient_matches(word, budget))
        self._is_partial = partial and not self.text[-1:].isspace()
        self._allowance = _MOST_CHARACTERS_MATCHED + _MOST_PER_CHARACTER * len(body)
        # Only the tokenizer can tell what an unknown word is.
        _, starts, ends = first_try.offsets
        self._guesses = {(starts[t], ends[t]): first_try.matches(t) for t in first_try.guessed}
        self._guess_ends = dict(self._guesses.keys())

    def close(self) -> None:
        self._segments.close()

    def span(self, start: int, end: int) -> tuple[int, int]:
        return self._starts[start], self._ends[end - 1]

    def match(self, place: int) -> None:
        self.budget.tick(4)
        self._add_unfinished(place)
        for end in self._segments.possible_ends(place):
            self._allowance -= self._ends[end - 1] - self._starts[place]
            if self._allowance < 0:
                raise TooManySplits
            self.budget.tick(2 + (end - place) // 8)
            if len(word := self._segments.text(place, end)) <= LONGEST_SYMBOL:
                for terminal in self._matches(word):
                    self.add(place, end, terminal, 0, 0)
        if stop := self._guess_ends.get(start := self._starts[place]):
            for terminal in self._guesses[start, stop]:
                self.add(place, self._ends.index(stop, place) + 1, terminal, 0, -1)

    def sentence(
        self, starts: "array[int]", ends: "array[int]", at: "array[int]", terminals: "array[int]"
    ) -> Sentence:
        self.budget.tick(len(starts))
        lasts = array("i", [end - 1 for end in ends])
        offsets = Offsets(self.text, gather(self._starts, starts), gather(self._ends, lasts))
        spans = enumerate(zip(offsets.starts, offsets.ends, strict=True))
        guessed = tuple(token for token, span in spans if span in self._guesses)
        words = list(map(self._segments.text, starts, ends))
        return Sentence(words, at, terminals, guessed, (), offsets)

    def _add_unfinished(self, place: int) -> None:
        terminals = self._segments.unfinished_patterns(place) if self._is_partial else []
        if self._segments.may_begin_word(place):
            rest = self._segments.text(place, self.length) + ("" if self._is_partial else " ")
            terminals += self._vocabulary.beginning_with(rest, self.budget)
        for terminal in terminals:
            self.add_unfinished(place, terminal)


def _cut(
    piece: str, negation: re.Pattern[str], stands_alone: Callable[[str], bool], budget: Budget
) -> list[str]:
    budget.tick(len(piece))
    segments, first, before = [], 0, piece[0]
    for place in range(1, len(piece)):
        character = piece[place]
        if is_accent(character):
            continue
        if (
            not (is_letter(before) and character.isalnum())
            or before.isdigit() != character.isdigit()
            or stands_alone(before)
            or stands_alone(character)
            or (character in "nN" and negation.match(piece, place))
        ):
            segments.append(piece[first:place])
            first = place
        before = character
    return [*segments, piece[first:]]


def _stands_alone(character: str, vocabulary: Vocabulary, budget: Budget) -> bool:
    """Where all words are single characters, a match of /[a-z]+/ is still not cut in two."""
    if WRITTEN_WITHOUT_SPACES.match(character):
        return True
    return vocabulary.has_only_letters and (
        not vocabulary.patterns
        or bool(vocabulary.literals(character))
        or not set(vocabulary.single_characters).isdisjoint(vocabulary.matches(character, budget))
    )
