"""A sentence as the parsers see it."""

from array import array
from dataclasses import dataclass
from typing import NamedTuple


class TaggedWord(NamedTuple):
    word: str
    tag: str


Token = str | TaggedWord


@dataclass(frozen=True, slots=True)
class Sentence:
    """Words in the user's spelling, each with the ids of the terminals that it matches.

    Those of word i are `terminals[at[i]:at[i + 1]]`. Regexes and `ignore_case` can make them
    several; an unknown word has none. `guessed` are the positions matched by class or tag alone.
    `tags` is empty unless some word came with one; then a plain word has the empty tag.
    """

    words: list[str]
    at: "array[int]"
    terminals: "array[int]"
    guessed: tuple[int, ...] = ()
    tags: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.words)

    def matches(self, position: int) -> "array[int]":
        return self.terminals[self.at[position] : self.at[position + 1]]
