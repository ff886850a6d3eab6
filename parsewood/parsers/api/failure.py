"""Where a rejected sentence stopped, and what could have come next."""

import re
import unicodedata
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from parsewood.parsers.api.characters import rejection
from parsewood.parsers.api.lattices import lattice_rejection
from parsewood.parsers.api.missing_rules import find_gap
from parsewood.parsers.api.splitting import Reading
from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.cfg.splits import DeadEnd
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import quoted
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.lexer.vocabulary import folded
from parsewood.parsers.parsing.task import Stop

T = TypeVar("T")

_MOST_NAMED = 8
_ASCII_CLASS = re.compile(r"(?<!\\)(?:\\\\)*\\([wd])")


class Place(NamedTuple):
    """In code points. Lines and columns count from 1."""

    offset: int
    line: int
    column: int


def find_stop(reading: Reading, budget: Budget) -> Stop:
    """For a context-free parser that does not know where it stopped."""
    if reading.dead_end is not None:
        return reading.dead_end.stop
    sets = recognize(reading.grammar, reading.sentence, budget)
    return Stop(sets.position, sets.expected(sets.position))


def describe_failure(reading: Reading, stop: Stop, budget: Budget) -> dict[str, Any]:
    sentence, offsets = reading.sentence, reading.sentence.offsets
    dead_end = reading.dead_end or DeadEnd(stop)
    disagreement = stop.disagreement
    position = (disagreement or dead_end.stop).position
    token = sentence.words[position] if position < len(sentence) else None
    place, where = {}, f"position {position}"
    if offsets is not None:
        offset = len(offsets.text) if token is None else offsets.starts[position]
        at = place_of(offsets.text, offset)
        place, where = at._asdict(), _in_words(offsets.text, at)
    expected = _picked(reading.grammar.terminals, dead_end.stop.expected)
    names, shown, tags = _as_shown(reading.grammar, dead_end.stop.expected, expected)
    is_reserved = token is not None and _is_reserved(token, reading, expected)
    if disagreement:
        reason, problem = "feature_clash", disagreement.message
    elif reading.by_characters:
        reason, problem = rejection(reading.grammar, sentence, stop, where, budget)
    elif sentence.lattice is not None:
        reason, token, problem = lattice_rejection(sentence.lattice, position)
        advice = _advice(any(sentence.lattice.tokens.tags), shown, tags, position)
        problem += f" {advice}"
    elif not is_reserved and (problem := _spoilt_token(reading, dead_end, where)):
        reason = "incomplete" if dead_end.cut_short else "unknown_token"
    else:
        reason, problem = _problem(sentence, position, is_reserved, where)
        is_tagged = any(sentence.tags[position : position + 1])
        if is_tagged and not tags and any(word.text == token for word in shown):
            problem += " The word itself would fit here, so send it without a tag."
        else:
            problem += f" {_advice(is_tagged, shown, tags, position)}"
    message = " ".join([problem, *_hints(reading, dead_end, expected, reason)])
    gap = None if disagreement else find_gap(reading.grammar, sentence, dead_end.stop, budget)
    if gap:
        message = gap.message if gap.is_whole_cause else f"{gap.message} {message}"
    return {
        "reason": reason,
        "position": position,
        "token": token,
        "expected": names,
        **place,
        **({"clashes": disagreement.clashes} if disagreement else {}),
        **(gap.members() if gap else {}),
        "message": message,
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


class _Spellings(NamedTuple):
    """`of_terminal` has None where only tagged tokens match a terminal."""

    of_terminal: list[Any]
    has_names: bool
    are_distinct: bool  # and none is None


def _spellings_of(terminals: list[Terminal]) -> _Spellings:
    spelt = [None if each.tag else spelling(each) for each in terminals]
    has_names = any(each.name for each in terminals)
    return _Spellings(spelt, has_names, len({*spelt, None}) > len(spelt))


def _as_shown(
    grammar: CompiledGrammar, ids: list[int], expected: list[Terminal]
) -> tuple[list[str], list[Terminal], list[str]]:
    """The distinct spellings of what is expected, a terminal for each, and the expected tags.

    Thousands of words may be expected, so no loop in Python goes over them.
    """
    spellings = grammar.derived("spellings", lambda: _spellings_of(grammar.terminals))
    names = _picked(spellings.of_terminal, ids)
    if spellings.are_distinct and not spellings.has_names:
        return names, expected, []
    shown = dict(zip(names, expected, strict=True))
    has_tags = shown.pop(None, None) is not None
    tags = sorted({terminal.tag for terminal in expected} - {""}) if has_tags else []
    if spellings.has_names:
        shown = dict(sorted(shown.items(), key=lambda entry: entry[1].name))
    return list(shown), list(shown.values()), tags


def _picked(values: list[T], indices: list[int]) -> list[T]:
    """`itemgetter` is the quickest way, but gives a tuple only for two indices or more."""
    return list(itemgetter(*indices)(values)) if len(indices) > 1 else [values[i] for i in indices]


def _in_words(text: str, place: Place) -> str:
    _, line, column = place
    return f"line {line}, column {column}" if line > 1 or "\n" in text else f"column {column}"


def _is_reserved(token: str, reading: Reading, expected: list[Terminal]) -> bool:
    return any(
        token == word.text or (word.ignore_case and folded(token) == folded(word.text))
        for word in reading.grammar.lexing.reserved
    ) and any(terminal.is_pattern for terminal in expected)


def _spoilt_token(reading: Reading, dead_end: DeadEnd, where: str) -> str:
    """What is wrong with a token that begins well, such as a string that is not closed."""
    if reading.sentence.offsets is None or not (dead_end.cut_short or dead_end.broken):
        return ""
    (text, starts, _), terminals = reading.sentence.offsets, reading.grammar.terminals
    if dead_end.broken:
        terminal, end = dead_end.broken
        culprit = "the line's end" if text[end] in "\r\n" else quoted(text[end])
        named = _listed([terminals[terminal]])
        fault = f"{culprit} at {_in_words(text, place_of(text, end))} breaks it off"
    elif dead_end.cut_short:
        end, fault = len(text.rstrip()), "the text ends inside it"
        named = _listed([terminals[each] for each in dead_end.cut_short.terminals]) or "a comment"
    return f"{quoted(text[starts[-1] : end])}, at {where}, begins {named}, but {fault}."


def _problem(sentence: Sentence, position: int, is_reserved: bool, where: str) -> tuple[str, str]:
    if position == len(sentence):
        return "incomplete", "The sentence ends too early."
    token, tag = quoted(sentence.words[position]), sentence.tags[position] if sentence.tags else ""
    if is_reserved:
        return "unexpected_token", f"{token} is a reserved word, and cannot stand at {where}."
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


def _advice(is_tagged: bool, plain: list[Terminal], tags: list[str], position: int) -> str:
    if tags and (is_tagged or not plain):
        return f"Expected a word tagged {_listed(list(map(Terminal, tags)))}."
    if plain:
        return f"Expected {_listed(plain)}."
    return "The sentence had to end there." if position else "No sentence begins with a word."


def _hints(reading: Reading, dead_end: DeadEnd, expected: list[Terminal], reason: str) -> list[str]:
    hints = []
    is_line = reading.sentence.lattice is None
    if (
        is_line
        and reason == "unknown_token"
        and _needs_unicode_classes(reading, dead_end, expected)
    ):
        hints.append(r"In this notation \w and \d are ASCII: \pL is any letter, and \pN any digit.")
    if reading.parses_as_text:
        hints.append('With "split": "text", which matches patterns across spaces, it would parse.')
    return hints


def _needs_unicode_classes(reading: Reading, dead_end: DeadEnd, expected: list[Terminal]) -> bool:
    sentence, offsets, position = reading.sentence, reading.sentence.offsets, dead_end.stop.position
    culprits = sentence.words[position]
    if offsets and dead_end.broken:
        culprits = offsets.text[dead_end.broken.offset]
    elif offsets and position and offsets.ends[position - 1] == offsets.starts[position]:
        # On raw text, the pattern took the ASCII letters before the culprit.
        expected = expected + [reading.grammar.terminals[t] for t in sentence.matches(position - 1)]
    foreign = [c for c in culprits if c.isalnum() and not c.isascii()]
    if not foreign:
        return False
    classes = {c for t in expected if t.kind == "regex" for c in _ASCII_CLASS.findall(t.text)}
    return any("w" in classes or ("d" in classes and c.isdigit()) for c in foreign)


def _listed(terminals: list[Terminal]) -> str:
    """Words are in quotes, so that a name is not taken for what to type."""
    shown = {
        (clip if terminal.name or terminal.is_pattern else quoted)(spelling(terminal)): None
        for terminal in terminals[:_MOST_NAMED]
    }
    named, others = ", ".join(shown), len(terminals) - _MOST_NAMED
    return f"{named} or one of {others} more" if others > 0 else named
