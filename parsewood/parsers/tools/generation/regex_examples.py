"""Words that a pattern matches: drawn from its expression, and then checked by its automaton."""

import string
from collections.abc import Callable, Iterator
from functools import cache, partial
from random import Random

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.expressions import (
    CharacterSet,
    Choice,
    Expression,
    Repeat,
    Sequence,
    fold,
)
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import expression_of, members
from parsewood.parsers.grammar.spelling import nfc
from parsewood.parsers.lexer.alphabet import BLOCK
from parsewood.parsers.lexer.automaton import Automaton

ATTEMPTS = 40
EXTRA_REPEATS = 3  # beyond a repeat's least count
LONG = 8  # A piece of this many characters is repeated only its least count.
CHOICES = 26  # characters that a set chooses from

_COMMON = string.ascii_lowercase + string.digits + string.ascii_uppercase + string.punctuation


def regex_examples(terminal: Terminal, on_raw_text: bool, budget: Budget) -> Iterator[str]:
    """Distinct non-empty matches, the same on every call."""
    expression = expression_of(terminal, False, budget)
    automaton = Automaton([expression], not on_raw_text, budget)
    characters = cache(lambda each: _characters(each, budget))
    draw = partial(_draw, characters, Random(0), budget)
    seen = {""}
    for _ in range(ATTEMPTS):
        word = "".join(fold(expression, draw, budget))
        word = word if on_raw_text else nfc(word)
        if word not in seen and automaton.whole_matches(word, budget):
            seen.add(word)
            yield word


def _draw(
    characters: Callable[[CharacterSet], str],
    random: Random,
    budget: Budget,
    expression: Expression,
    below: list[list[str]],
) -> list[str]:
    """The words to choose from for an expression, given those of its children.

    Any change to the order of the draws changes the sentences that a seed gives.
    """
    match expression:
        case CharacterSet():
            return list(characters(expression._replace(flags=""))) or [""]
        case Sequence():
            parts = [random.choice(words) for words in below if words]
            return ["".join(parts)] if parts or not below else []
        case Choice() if any(below):
            return [random.choice([words[0] if words else "" for words in below])]
        case Repeat(least=least, most=most) if words := below[0]:
            most = least + EXTRA_REPEATS if most is None else min(most, least + EXTRA_REPEATS)
            # Nested repeats would otherwise grow exponentially.
            times = random.randint(least, most) if len(words[0]) < LONG else least
            budget.tick(times)
            return ["".join(random.choices(words, k=times))]
    return []  # An assertion, which the automaton checks.


def _characters(characters: CharacterSet, budget: Budget) -> str:
    """Some members of the set. ASCII and printable characters are preferred."""
    if characters.dialect == "literal":
        return characters.text
    for block in _blocks():
        budget.tick(len(block))
        if found := members(characters, block):
            return ("".join(filter(str.isprintable, found)) or found)[:CHOICES]
    return ""


def _blocks() -> Iterator[str]:
    yield _COMMON
    for begin in range(0, 0x110000, BLOCK):
        if not 0xD800 <= begin < 0xE000:
            yield "".join(map(chr, range(begin, begin + BLOCK)))
