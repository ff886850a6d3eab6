"""Splits a sentence into tokens, guided by the grammar's own terminals.

1. The text is split at white space into pieces.
2. A piece that the grammar does not know is cut at its punctuation into segments, such as
   `x+1` into `x`, `+` and `1`.
3. Adjacent segments are joined wherever they spell a terminal, leftmost and longest first.

A token spans a bounded number of segments, so the time is linear in the text.
"""

import unicodedata
from collections.abc import Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.lexer.vocabulary import Vocabulary

# How many segments a pattern may join, as in `-3.5e-2` or a URL.
_MOST_SEGMENTS_IN_A_MATCH = 16
# Unless the grammar says otherwise, these stay inside a word: `well-known`, `3.5`, `o'clock`.
_INSIDE_WORDS = frozenset("-‐'’.,_/:&")


class Tokenizer:
    def __init__(self, vocabulary: Vocabulary, budget: Budget) -> None:
        self._vocabulary = vocabulary
        # The hash of each proper prefix of a terminal, where the prefix is made of whole segments.
        self._prefixes: set[int] = set()
        self._phrase_first_words: set[str] = set()
        self._longest_phrase = 1
        for word in vocabulary.words:
            budget.tick()
            if not word.isalnum():
                self._index_prefixes(word, budget)

    def split(self, text: str, budget: Budget) -> list[str]:
        most = budget.limits.max_tokens
        most_pieces = most * self._longest_phrase
        budget.reserve(32 * min(len(text), 2 * most_pieces))
        pieces = text.split(maxsplit=min(most_pieces, len(text)))
        if len(pieces) > most_pieces:
            raise TooLarge("The number of tokens", "max_tokens", most)
        vocabulary = self._vocabulary
        distinct = set(pieces)
        if distinct <= vocabulary.words.keys() and distinct.isdisjoint(self._phrase_first_words):
            return pieces
        segments_of: dict[str, list[str]] = {}
        may_join = False
        for piece in distinct:
            allow_for(len(piece), budget)
            if len(piece) > LONGEST_SYMBOL or not (
                piece.isalnum() or vocabulary.matches(piece, budget)
            ):
                segments_of[piece] = list(_segments(piece, budget))
            elif self._phrase_first_words and not may_join:
                may_join = vocabulary.key(piece) in self._phrase_first_words
        if not segments_of and not may_join:
            return pieces
        tokens = []
        for token in self._join(_spaced_segments(pieces, segments_of, budget), budget):
            tokens.append(token)
            if len(tokens) > most:
                raise TooLarge("The number of tokens", "max_tokens", most)
        return tokens

    def _index_prefixes(self, word: str, budget: Budget) -> None:
        pieces = word.split()
        if len(pieces) > 1:
            self._phrase_first_words.add(pieces[0])
            self._longest_phrase = max(self._longest_phrase, len(pieces))
        state = 0
        for index, piece in enumerate(pieces):
            for position, segment in enumerate(_segments(piece, budget)):
                self._prefixes.add(state)
                state = hash((state, bool(index) and not position, segment))

    def _advance(self, state: int, segment: str, budget: Budget) -> int:
        """The hash of a token's prefix, after one more segment or whole piece."""
        spaced = segment[0] == " " and state != 0
        for part in _segments(self._vocabulary.key(segment.lstrip()), budget):
            state, spaced = hash((state, spaced, part)), False
        return state

    def _join(self, segments: list[str], budget: Budget) -> Iterator[str]:
        first = 0
        while first < len(segments):
            end = self._known_end(segments, first, budget) or self._unknown_end(
                segments, first, budget
            )
            yield "".join(segments[first:end]).lstrip()
            first = end

    def _known_end(self, segments: list[str], first: int, budget: Budget) -> int:
        """Where the longest terminal that begins at this segment ends, or 0."""
        vocabulary = self._vocabulary
        longest, state, text = 0, 0, ""
        spelling_a_word, in_one_piece = True, bool(vocabulary.patterns)
        for index in range(first, len(segments)):
            segment = segments[index]
            if index > first and (segment[0] == " " or index - first >= _MOST_SEGMENTS_IN_A_MATCH):
                in_one_piece = False
            if not spelling_a_word and not in_one_piece:
                break
            text = text + segment if text else segment.lstrip()
            budget.tick(1 + len(text) // 64)
            if vocabulary.key(text) in vocabulary.words or (
                in_one_piece and vocabulary.matches(text, budget)
            ):
                longest = index + 1
            if spelling_a_word:
                state = self._advance(state, segment, budget)
                spelling_a_word = state in self._prefixes
        if longest and self._unknown_end(segments, longest - 1, budget) > longest:
            return 0  # Only a prefix of a longer word is known.
        return longest

    def _unknown_end(self, segments: list[str], first: int, budget: Budget) -> int:
        """Where a word ends if no terminal matches it with its inner punctuation."""
        end = first + 1
        while (
            end + 1 < len(segments)
            and segments[end] in _INSIDE_WORDS
            and _is_letter(segments[end - 1][-1])
            and _is_letter(segments[end + 1][0])
            and not self._is_token_boundary(
                segments[end - 1], segments[end], segments[end + 1], budget
            )
        ):
            end += 2
        return end

    def _is_token_boundary(self, before: str, mark: str, after: str, budget: Budget) -> bool:
        """Whether a mark between two runs of letters or digits separates two tokens."""
        before = before.lstrip()

        def known(text: str) -> bool:
            budget.tick()
            return bool(self._vocabulary.matches(text, budget))

        if known(mark + after):
            return True
        if not self._vocabulary.classes:
            return known(mark) or known(before + mark)
        # An open vocabulary has a class for `3.5` and `well-known`, whose parts it also knows.
        return mark == "," and not (before[-1].isdigit() and after[0].isdigit())


def check_token(text: str, budget: Budget) -> None:
    """Refuse a huge token, so that any work on one token takes a few milliseconds at most."""
    if len(text) > LONGEST_SYMBOL:
        raise InvalidRequest(
            f"A token has over {LONGEST_SYMBOL:,} characters. Put spaces between the words."
        )
    allow_for(len(text), budget)


def letters_of(text: str, budget: Budget) -> Iterator[str]:
    """Each character but white space, with the accents that follow it."""
    letter: list[str] = []
    for character in text:
        budget.tick()
        if character.isspace():
            continue
        if letter and not _is_accent(character):
            yield "".join(letter)
            letter.clear()
        letter.append(character)
    if letter:
        yield "".join(letter)


def _spaced_segments(
    pieces: list[str], segments_of: dict[str, list[str]], budget: Budget
) -> list[str]:
    """All segments in order. The first segment of each piece gets a leading space."""
    segments = []
    for piece in pieces:
        for index, segment in enumerate(segments_of.get(piece) or [piece]):
            check_token(segment, budget)
            segments.append(segment if index else f" {segment}")
    return segments


def _segments(piece: str, budget: Budget) -> Iterator[str]:
    """Runs of letters and digits, and single other characters, each with its accents."""
    if piece.isalnum():
        yield piece
        return
    first, in_run = 0, _is_letter(piece[0])
    for index in range(1, len(piece)):
        budget.tick()
        character = piece[index]
        if not _is_accent(character) and not (in_run and character.isalnum()):
            yield piece[first:index]
            first, in_run = index, character.isalnum()
    yield piece[first:]


def _is_letter(character: str) -> bool:
    return character.isalnum() or _is_accent(character)


def _is_accent(character: str) -> bool:
    """Combining marks, and the joiners that Persian and Indic words contain."""
    return unicodedata.category(character)[0] == "M" or character in "\u200c\u200d"
