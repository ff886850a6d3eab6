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

    Word i matches `terminals[at[i]:at[i + 1]]`. With regexes or `ignore_case` a word can match
    several; an unknown word matches none. `guessed` are the positions matched by class or tag only.
    `tags` is empty unless some word came with a tag; then an untagged word has the empty tag.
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
