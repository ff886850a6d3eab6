"""A sentence as the parsers see it: a graph whose edges are tokens, and mostly a straight line."""

from array import array
from dataclasses import dataclass
from typing import NamedTuple


class TaggedWord(NamedTuple):
    word: str
    tag: str


Token = str | TaggedWord


class Offsets(NamedTuple):
    """Token i was cut from `text[starts[i]:ends[i]]`."""

    text: str
    starts: "array[int]"
    ends: "array[int]"


class Graph(NamedTuple):
    """Token i leads from the state `sources[i]` to the later state `targets[i]`.

    Paths run from state 0 to `final`, the last state. Tokens are in the order of their sources,
    and those that leave one state are in order of preference.
    """

    final: int
    sources: "array[int]"
    targets: "array[int]"
    log_weights: "array[float]"


@dataclass(frozen=True, slots=True)
class Sentence:
    """Words in the user's spelling, each with the ids of the terminals that it matches.

    Word i matches `terminals[at[i]:at[i + 1]]`. With regexes or `ignore_case` a word can match
    several; an unknown word matches none. `guessed` are the positions matched by class or tag only.
    `tags` is empty unless some word came with a tag; then an untagged word has the empty tag.
    `offsets` is None if the input was tokens.

    Without a `graph`, word i leads from i to i + 1 at weight 1. Only Earley's kernel takes a graph.
    """

    words: list[str]
    at: "array[int]"
    terminals: "array[int]"
    guessed: tuple[int, ...] = ()
    tags: tuple[str, ...] = ()
    offsets: Offsets | None = None
    graph: Graph | None = None

    def __len__(self) -> int:
        return len(self.words)

    @property
    def final(self) -> int:
        return len(self.words) if self.graph is None else self.graph.final

    def matches(self, position: int) -> "array[int]":
        return self.terminals[self.at[position] : self.at[position + 1]]
