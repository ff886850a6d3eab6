"""Words that an RE2 pattern matches.

The pattern is read only for its groups, alternatives and repeats. What a single item such as `\\pL`
or `[^a-z]` matches is found with RE2, which also checks each finished word.
"""

import re
import string
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from random import Random

import re2

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.patterns import compile_pattern
from parsewood.parsers.grammar.spelling import nfc

ATTEMPTS = 40
EXTRA_REPEATS = 3  # beyond a repeat's least count
LONG = 8  # A piece of this many characters is repeated only its least count.
CHOICES = 26  # characters that an item chooses from
BLOCK = 256

_COMMON = string.ascii_lowercase + string.digits + string.ascii_uppercase + string.punctuation
_PIECE = re.compile(
    r"""
      \\Q (?P<quoted> .*? ) (?: \\E | \Z )
    | (?P<ignored> [$^] | \\[AbBz] | \(\?[-imsU]*\) )
    | (?P<open> \( (?: \?P?<\w+> | \?[-imsU]*: )? )
    | (?P<close> \) )
    | (?P<bar> \| )
    | (?P<repeat> [*+?] | \{ (?:0|[1-9][0-9]{0,3}) (?: , (?:0|[1-9][0-9]{0,3})? )? \} ) \??
    | (?P<item> \[ \^? \]? (?: \[:\^?[a-z]+:\] | \\. | [^]] )*+ \]
              | \\[pPx] \{[^}]*\} | \\[pP]. | \\x.. | \\[0-7]{1,3} | \\. | \. )
    | (?P<literal> . )
    """,
    re.VERBOSE | re.DOTALL,
)
_REPEATS = {"*": "0,", "+": "1,", "?": "0,1"}


@dataclass(slots=True)
class _Group:
    """An open group: its finished alternatives, and the choices for each piece of the next."""

    alternatives: list[str] = field(default_factory=list)
    pieces: list[list[str]] = field(default_factory=list)

    def end_alternative(self, random: Random) -> None:
        self.alternatives.append("".join(map(random.choice, self.pieces)))
        self.pieces = []

    def close(self, random: Random) -> str:
        self.end_alternative(random)
        return random.choice(self.alternatives)


def regex_examples(pattern: str, budget: Budget) -> Iterator[str]:
    """Distinct non-empty matches, the same on every call."""
    matches = compile_pattern(pattern)
    characters = cache(lambda item: _characters(item, budget))
    random = Random(0)
    seen = {""}
    for _ in range(ATTEMPTS):
        word = nfc(_draw(pattern, characters, random, budget))
        if word not in seen and matches(word.encode()):
            seen.add(word)
            yield word


def _draw(
    pattern: str, characters: Callable[[str], list[str]], random: Random, budget: Budget
) -> str:
    groups = [_Group()]
    for piece in _PIECE.finditer(pattern):
        budget.tick(2)
        pieces = groups[-1].pieces
        match piece.lastgroup:
            case "open":
                groups.append(_Group())
            case "close":
                chosen = groups.pop().close(random)
                groups[-1].pieces.append([chosen])
            case "bar":
                groups[-1].end_alternative(random)
            case "repeat" if pieces:
                least, most = _bounds(piece["repeat"])
                # Nested repeats would otherwise grow exponentially.
                times = random.randint(least, most) if len(pieces[-1][0]) < LONG else least
                budget.tick(times)
                pieces[-1] = ["".join(random.choices(pieces[-1], k=times))]
            case "item":
                pieces.append(characters(piece[0]) or [""])
            case _:
                pieces.extend([char] for char in piece["quoted"] or piece["literal"] or "")
    return groups[0].close(random)


def _bounds(repeat: str) -> tuple[int, int]:
    least, comma, most = _REPEATS.get(repeat, repeat.strip("{}")).partition(",")
    limit = int(least) + (EXTRA_REPEATS if comma else 0)
    return int(least), min(limit, int(most or limit))


def _characters(item: str, budget: Budget) -> list[str]:
    """Some characters that the item matches. ASCII and printable characters are preferred."""
    regex = re2.compile(item)
    for block in _blocks():
        budget.tick(len(block))
        found: list[str] = regex.findall(block)
        if found:
            return ([char for char in found if char.isprintable()] or found)[:CHOICES]
    return []


def _blocks() -> Iterator[str]:
    yield _COMMON
    for begin in range(0, 0x110000, BLOCK):
        if not 0xD800 <= begin < 0xE000:
            yield "".join(map(chr, range(begin, begin + BLOCK)))
