"""Splits a sentence into tokens, guided by the grammar's own terminals.

The text is split at white space. A piece that the grammar does not know is cut at its punctuation
into atoms. Then neighbours join wherever they spell a terminal, leftmost and longest first.
A token spans a bounded number of atoms, so the time is linear in the text.
"""

import unicodedata
from collections.abc import Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.lexer.vocabulary import Vocabulary

# How many atoms a pattern may join, as in `-3.5e-2` or a URL.
_MOST_ATOMS_IN_A_MATCH = 16
# These stay inside a word that nothing else explains: `well-known`, `3.5`, `o'clock`.
_INSIDE_WORDS = frozenset("-‐'’.,_/:&")


class Tokenizer:
    def __init__(self, vocabulary: Vocabulary, budget: Budget) -> None:
        self._vocabulary = vocabulary
        # Each proper beginning of a terminal that ends between two of its atoms, by its hash.
        self._beginnings: set[int] = set()
        self._phrase_openers: set[str] = set()
        self._longest_phrase = 1
        for word in vocabulary.words:
            budget.tick()
            if not word.isalnum():
                self._note_beginnings(word, budget)

    def split(self, text: str, budget: Budget) -> list[str]:
        most = budget.limits.max_tokens
        most_pieces = most * self._longest_phrase
        budget.reserve(32 * min(len(text), 2 * most_pieces))
        pieces = text.split(maxsplit=min(most_pieces, len(text)))
        if len(pieces) > most_pieces:
            raise TooLarge("The number of tokens", "max_tokens", most)
        vocabulary = self._vocabulary
        distinct = set(pieces)
        if distinct <= vocabulary.words.keys() and distinct.isdisjoint(self._phrase_openers):
            return pieces
        atoms_of: dict[str, list[str]] = {}
        may_join = False
        for piece in distinct:
            allow_for(len(piece), budget)
            if len(piece) > LONGEST_SYMBOL or not (
                piece.isalnum() or vocabulary.matches(piece, budget)
            ):
                atoms_of[piece] = list(_atoms(piece, budget))
            elif self._phrase_openers and not may_join:
                may_join = vocabulary.key(piece) in self._phrase_openers
        if not atoms_of and not may_join:
            return pieces
        tokens = []
        for token in self._join(_spaced_atoms(pieces, atoms_of, budget), budget):
            tokens.append(token)
            if len(tokens) > most:
                raise TooLarge("The number of tokens", "max_tokens", most)
        return tokens

    def _note_beginnings(self, word: str, budget: Budget) -> None:
        pieces = word.split()
        if len(pieces) > 1:
            self._phrase_openers.add(pieces[0])
            self._longest_phrase = max(self._longest_phrase, len(pieces))
        state = 0
        for index, piece in enumerate(pieces):
            for position, atom in enumerate(_atoms(piece, budget)):
                self._beginnings.add(state)
                state = hash((state, bool(index) and not position, atom))

    def _advance(self, state: int, atom: str, budget: Budget) -> int:
        """The hash of a token's beginning, after one more atom or whole piece."""
        spaced = atom[0] == " " and state != 0
        for part in _atoms(self._vocabulary.key(atom.lstrip()), budget):
            state, spaced = hash((state, spaced, part)), False
        return state

    def _join(self, atoms: list[str], budget: Budget) -> Iterator[str]:
        first = 0
        while first < len(atoms):
            end = self._known_end(atoms, first, budget) or self._unknown_end(atoms, first, budget)
            yield "".join(atoms[first:end]).lstrip()
            first = end

    def _known_end(self, atoms: list[str], first: int, budget: Budget) -> int:
        """Where the longest terminal that begins at this atom ends, or 0."""
        vocabulary = self._vocabulary
        longest, state, text = 0, 0, ""
        spelling_a_word, in_one_piece = True, bool(vocabulary.patterns)
        for index in range(first, len(atoms)):
            atom = atoms[index]
            if index > first and (atom[0] == " " or index - first >= _MOST_ATOMS_IN_A_MATCH):
                in_one_piece = False
            if not spelling_a_word and not in_one_piece:
                break
            text = text + atom if text else atom.lstrip()
            budget.tick(1 + len(text) // 64)
            if vocabulary.key(text) in vocabulary.words or (
                in_one_piece and vocabulary.matches(text, budget)
            ):
                longest = index + 1
            if spelling_a_word:
                state = self._advance(state, atom, budget)
                spelling_a_word = state in self._beginnings
        if longest and self._unknown_end(atoms, longest - 1, budget) > longest:
            return 0  # Only the front of a longer word is known.
        return longest

    def _unknown_end(self, atoms: list[str], first: int, budget: Budget) -> int:
        """Where a word ends if no terminal explains its inner punctuation."""
        end = first + 1
        while (
            end + 1 < len(atoms)
            and atoms[end] in _INSIDE_WORDS
            and _is_letter(atoms[end - 1][-1])
            and _is_letter(atoms[end + 1][0])
            and not self._is_a_seam(atoms[end - 1], atoms[end], atoms[end + 1], budget)
        ):
            end += 2
        return end

    def _is_a_seam(self, before: str, mark: str, after: str, budget: Budget) -> bool:
        """Whether a mark between two runs of letters or digits parts two tokens."""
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
    """Whatever is done with one token then takes a few milliseconds at most."""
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


def _spaced_atoms(pieces: list[str], atoms_of: dict[str, list[str]], budget: Budget) -> list[str]:
    """All atoms in order. The first of each piece begins with a space."""
    atoms = []
    for piece in pieces:
        for index, atom in enumerate(atoms_of.get(piece) or [piece]):
            check_token(atom, budget)
            atoms.append(atom if index else f" {atom}")
    return atoms


def _atoms(piece: str, budget: Budget) -> Iterator[str]:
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
