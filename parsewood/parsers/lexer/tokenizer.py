# cython: infer_types=True
"""The first try at splitting a sentence into words, guided by the grammar's own terminals.

1. The text is split at white space into pieces.
2. A piece that the grammar does not know is cut at its punctuation into segments, such as
   `x+1` into `x`, `+` and `1`.
3. Adjacent segments are joined wherever they spell a terminal, leftmost and longest first.
"""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.lexer.segments import Segments, cut_at_punctuation, is_letter
from parsewood.parsers.lexer.vocabulary import Vocabulary, loose

# Unless the grammar says otherwise, these stay inside a word: `well-known`, `3.5`, `o'clock`.
_INSIDE_WORDS = frozenset("-‐'’.,_/:&")
_BYTES_PER_SEGMENT = 64


def tokenize(text: str, vocabulary: Vocabulary, budget: Budget) -> list[str]:
    most = budget.limits.max_tokens
    most_pieces = most * vocabulary.longest_phrase
    budget.reserve(32 * min(len(text), 2 * most_pieces))
    pieces = text.split(maxsplit=min(most_pieces, len(text)))
    if len(pieces) > most_pieces:
        raise TooLarge("The number of tokens", "max_tokens", most)
    distinct = set(pieces)
    if distinct <= vocabulary.words.keys() and not vocabulary.phrase_first_words:
        return pieces
    segments_of: dict[str, list[str]] = {}
    may_join = False
    for piece in distinct:
        allow_for(len(piece), budget)
        if len(piece) > LONGEST_SYMBOL or not (
            piece.isalnum() or vocabulary.matches(piece, budget)
        ):
            segments_of[piece] = cut_at_punctuation(piece, budget)
        elif vocabulary.phrase_first_words and not may_join:
            may_join = loose(piece) in vocabulary.phrase_first_words
    if not segments_of and not may_join:
        return pieces
    return _Joiner(spaced_segments(pieces, segments_of, budget), vocabulary, budget).tokens(most)


def spaced_segments(
    pieces: list[str], segments_of: dict[str, list[str]], budget: Budget
) -> list[str]:
    """All segments in order. A piece that is not in `segments_of` is one segment."""
    segments: list[str] = []
    for piece in pieces:
        parts = segments_of.get(piece) or [piece]
        budget.spend(32 * len(parts))
        if len(piece) > LONGEST_SYMBOL:
            check_token(max(parts, key=len), budget)
            budget.reserve(_BYTES_PER_SEGMENT * len(parts))
        segments.append(" " + parts[0])
        segments += parts[1:]
    return segments


def check_token(text: str, budget: Budget) -> None:
    """Refuse a huge token, so that any work on one token takes a few milliseconds at most."""
    if len(text) > LONGEST_SYMBOL:
        raise InvalidRequest(
            f"A token has over {LONGEST_SYMBOL:,} characters. Put spaces between the words."
        )
    allow_for(len(text), budget)


class _Joiner:
    def __init__(self, segments: list[str], vocabulary: Vocabulary, budget: Budget) -> None:
        self._segments = Segments(segments, vocabulary, False, budget)
        self._vocabulary = vocabulary
        self._budget = budget
        self._known: dict[str, bool] = {}

    def tokens(self, most: int) -> list[str]:
        tokens: list[str] = []
        segments, first = self._segments, 0
        while first < segments.size:
            end = segments.longest(first)
            if end == first or self._goes_on(end):  # At most the beginning of the word is known.
                end = first + 1
                while self._goes_on(end):
                    end += 2
            tokens.append(segments.text(first, end))
            if len(tokens) > most:
                raise TooLarge("The number of tokens", "max_tokens", most)
            first = end
        segments.close()
        return tokens

    def _goes_on(self, end: int) -> bool:
        """Whether the segment `end` is a mark inside a word, between two runs of letters."""
        segments = self._segments.segments
        if end + 1 >= len(segments) or segments[end] not in _INSIDE_WORDS:
            return False
        before: str = segments[end - 1].lstrip()
        mark: str = segments[end]
        after: str = segments[end + 1]
        last = before[len(before) - 1]
        if not (is_letter(last) and is_letter(after[0])) or self._is_known(mark + after):
            return False
        if not self._vocabulary.classes:
            return not (self._is_known(mark) or self._is_known(before + mark))
        # An open vocabulary has a class for `3.5` and `well-known`, whose parts it also knows.
        return mark != "," or (last.isdigit() and after[0].isdigit())

    def _is_known(self, text: str) -> bool:
        self._budget.spend(32)
        if text not in self._known:
            self._budget.tick(4)
            self._known[text] = bool(self._vocabulary.matches(text, self._budget))
        return self._known[text]
