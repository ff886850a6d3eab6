"""Where a rejected sentence stopped, and what could have come next."""

import re
import unicodedata
from operator import attrgetter
from typing import Any, NamedTuple

from parsewood.parsers.api.splitting import Reading
from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import quoted
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.parsing.task import Stop

_MOST_NAMED = 8
_ASCII_CLASS = re.compile(r"(?<!\\)(?:\\\\)*\\([wd])")


class Place(NamedTuple):
    """In code points. Lines and columns count from 1."""

    offset: int
    line: int
    column: int


def find_stop(reading: Reading, budget: Budget) -> Stop:
    """For a context-free parser that does not know where it stopped."""
    sets = recognize(reading.grammar, reading.sentence, budget)
    return Stop(sets.position, sets.expected(sets.position))


def describe_failure(reading: Reading, stop: Stop) -> dict[str, Any]:
    sentence, offsets = reading.sentence, reading.sentence.offsets
    if reading.unfinished and reading.stop is None:  # The last words begin a longer terminal.
        stop = Stop(len(sentence), reading.unfinished)
    position = stop.position
    token = sentence.words[position] if position < len(sentence) else None
    place, where = {}, f"position {position}"
    if offsets is not None:
        offset = len(offsets.text) if token is None else offsets.starts[position]
        place, where = place_of(offsets.text, offset)._asdict(), _in_words(offsets.text, offset)
    expected = [reading.grammar.terminals[terminal] for terminal in stop.expected]
    expected.sort(key=attrgetter("name"))
    reason, problem = _problem(reading, position, where)
    is_explained = reading.broken or (token is not None and reading.unfinished is not None)
    advice = [] if is_explained else [_advice(reading, expected, position)]
    return {
        "reason": reason,
        "position": position,
        "token": token,
        "expected": list(dict.fromkeys(spelling(each) for each in expected if not each.tag)),
        **place,
        "message": " ".join([problem, *advice, *_hints(reading, expected, position, reason)]),
    }


def place_of(text: str, offset: int) -> Place:
    """A line ends in LF, CR or both. A byte order mark takes no column."""
    ends = text.count("\n", 0, offset) + text.count("\r", 0, offset)
    line = 1 + ends - text.count("\r\n", 0, offset + 1)
    before = offset - 1 if text.startswith("\r\n", offset - 1) else offset
    first = max(text.rfind("\n", 0, before), text.rfind("\r", 0, before)) + 1
    return Place(offset, line, 1 + offset - (first or min(offset, text.startswith("\ufeff"))))


def spelling(terminal: Terminal) -> str:
    """What users call a terminal."""
    if terminal.name or terminal.kind == "word":
        return terminal.name or terminal.text
    return f"/{terminal.text}/" if terminal.is_pattern else f"<{terminal.text}>"


def _in_words(text: str, offset: int) -> str:
    _, line, column = place_of(text, offset)
    return f"line {line}, column {column}" if line > 1 or "\n" in text else f"column {column}"


def _problem(reading: Reading, position: int, where: str) -> tuple[str, str]:
    sentence, terminals = reading.sentence, reading.grammar.terminals
    if position == len(sentence):
        return "incomplete", "The sentence ends too early."
    token, tag = quoted(sentence.words[position]), sentence.tags[position] if sentence.tags else ""
    if reading.unfinished is not None:
        named = _listed([terminals[each] for each in reading.unfinished]) or "a comment"
        return "incomplete", f"{token}, at {where}, begins {named}, but the text ends inside it."
    if reading.broken and sentence.offsets:
        terminal, offset = reading.broken
        text = sentence.offsets.text
        culprit = "the line's end" if text[offset] in "\r\n" else quoted(text[offset])
        return "unknown_token", (
            f"{quoted(text[sentence.offsets.starts[position] : offset])}, at {where}, begins "
            f"{_listed([terminals[terminal]])}, but {culprit} at {_in_words(text, offset)} "
            "breaks it off."
        )
    if sentence.matches(position):
        tagged = f" tagged {quoted(tag)}" if tag else ""
        return "unexpected_token", f"{token}{tagged} cannot stand at {where}."
    if tag:
        problem = f"The tag {quoted(tag)} of {token}, at {where}, is no part of speech"
        return "unknown_token", f"{problem} of the grammar."
    word = sentence.words[position]
    if len(word) == 1 and not word.isprintable() and (name := unicodedata.name(word, "")):
        token += f" ({name.lower()})"
    return "unknown_token", f"{token}, at {where}, is nowhere in the grammar."


def _advice(reading: Reading, expected: list[Terminal], position: int) -> str:
    is_tagged = any(reading.sentence.tags[position : position + 1])
    plain = [terminal for terminal in expected if not terminal.tag]
    tags = sorted({terminal.tag for terminal in expected} - {""})
    if tags and (is_tagged or not plain):
        return f"Expected a word tagged {_listed(list(map(Terminal, tags)))}."
    if plain:
        return f"Expected {_listed(plain)}."
    return "The sentence had to end there." if position else "No sentence begins with a word."


def _hints(reading: Reading, expected: list[Terminal], position: int, reason: str) -> list[str]:
    hints = []
    if reason == "unknown_token" and _needs_unicode_classes(reading, expected, position):
        hints.append(r"In this notation \w and \d are ASCII: \pL is any letter, and \pN any digit.")
    if reading.parses_as_text:
        hints.append('With "split": "text", which matches patterns across spaces, it would parse.')
    return hints


def _needs_unicode_classes(reading: Reading, expected: list[Terminal], position: int) -> bool:
    sentence, offsets = reading.sentence, reading.sentence.offsets
    culprits = sentence.words[position]
    if offsets and reading.broken:
        culprits = offsets.text[reading.broken[1]]
    elif offsets and position and offsets.ends[position - 1] == offsets.starts[position]:
        # On raw text, the pattern took the ASCII letters before the culprit.
        expected = expected + [reading.grammar.terminals[t] for t in sentence.matches(position - 1)]
    foreign = [c for c in culprits if c.isalnum() and not c.isascii()]
    classes = {c for t in expected if t.kind == "regex" for c in _ASCII_CLASS.findall(t.text)}
    return any("w" in classes or ("d" in classes and c.isdigit()) for c in foreign)


def _listed(terminals: list[Terminal]) -> str:
    """Words are in quotes, so that a name is not taken for what to type."""
    shown = {
        (clip if terminal.name or terminal.is_pattern else quoted)(spelling(terminal)): None
        for terminal in terminals
    }
    named, others = ", ".join(list(shown)[:_MOST_NAMED]), len(shown) - _MOST_NAMED
    return f"{named} or one of {others} more" if others > 0 else named
