"""A JSON list of rules: `[{"lhs": "S", "rhs": ["NP", {"token": "runs"}], "weight": 1.0}]`.

The rules are decoded one by one, so that each has a line and column, and so that the budget is
checked between them.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeGuard

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_one_pass
from parsewood.parsers.grammar.model import Symbol, Terminal
from parsewood.parsers.grammar.spelling import clip, is_unicode, nfc
from parsewood.parsers.grammar.weights import is_number
from parsewood.parsers.notations.draft import Draft

_EXAMPLE = '{"lhs": "S", "rhs": ["NP", {"token": "runs"}]}'
_DELIMITER = re.compile(r"\s*+(.?)\s*+", re.DOTALL)


@dataclass(frozen=True, slots=True)
class _Number:
    """A number as it was written. As a float, 1e-400 would be zero."""

    text: str


class _BadRule(ValueError):
    pass


def read(draft: Draft) -> None:
    text = draft.source.text
    line, line_start, seen = 1, 0, 0
    try:
        for number, (offset, entry) in enumerate(_entries(text, draft.budget), 1):
            if breaks := text.count("\n", seen, offset):
                line, line_start = line + breaks, text.rindex("\n", seen, offset) + 1
            seen, column = offset, offset - line_start + 1
            try:
                _add_rule(draft, entry, line, column)
            except _BadRule as error:
                draft.fail(f"Rule {number}: {error}", line, column)
    except json.JSONDecodeError as error:
        message = f"This is not a JSON list of rules such as [{_EXAMPLE}]. {error.msg}."
        draft.fail(message, error.lineno, error.colno)


def _entries(text: str, budget: Budget) -> Iterator[tuple[int, object]]:
    def number(written: str) -> _Number:
        budget.tick()
        return _Number(written)

    decoder = json.JSONDecoder(parse_float=number, parse_int=number)
    delimiter, offset = _take_delimiter(text, 0, "[")
    if text.startswith("]", offset):
        delimiter, offset = _take_delimiter(text, offset, "]")
    while delimiter != "]":
        allow_for_one_pass(len(text) - offset, budget)
        try:
            entry, end = decoder.raw_decode(text, offset)
        except RecursionError:
            raise json.JSONDecodeError("It is nested too deeply", text, offset) from None
        yield offset, entry
        delimiter, offset = _take_delimiter(text, end, ",]")
    if offset < len(text):
        raise json.JSONDecodeError("Something follows the list", text, offset)


def _take_delimiter(text: str, offset: int, delimiters: str) -> tuple[str, int]:
    found = _DELIMITER.match(text, offset)
    if not found or not found[1] or found[1] not in delimiters:
        at = found.start(1) if found else offset
        raise json.JSONDecodeError(f"Expecting {' or '.join(delimiters)}", text, at)
    return found[1], found.end()


def _add_rule(draft: Draft, entry: object, line: int, column: int) -> None:
    draft.budget.tick(4)
    if not isinstance(entry, dict):
        raise _BadRule(f"Write a rule as {_EXAMPLE}.")
    if unknown := entry.keys() - {"lhs", "rhs", "weight"}:
        raise _BadRule(f'"{clip(min(unknown))}" is not a field. Use lhs, rhs and weight.')
    lhs, rhs, weight = entry.get("lhs"), entry.get("rhs"), entry.get("weight")
    if not _is_text(lhs) or not lhs:
        raise _BadRule('"lhs" must be the name of a nonterminal.')
    if not isinstance(rhs, list):
        raise _BadRule('"rhs" must be a list of symbols, which is [] for the empty string.')
    number = weight.text if isinstance(weight, _Number) else weight
    if number is not None and not (isinstance(number, str) and is_number(number)):
        raise _BadRule('"weight" must be a number.')
    draft.check_symbol(lhs, line, column)
    symbols = tuple(symbol for item in rhs for symbol in _symbols(draft, item, line, column))
    draft.add(nfc(lhs), symbols, draft.weight(number, line, column) if number else None, line)


def _symbols(draft: Draft, item: object, line: int, column: int) -> tuple[Symbol, ...]:
    draft.budget.tick()
    if _is_text(item) and item:
        draft.check_symbol(item, line, column)
        return (nfc(item),)
    if isinstance(item, dict) and len(item) == 1:
        ((kind, text),) = item.items()
        if isinstance(text, str):
            draft.check_symbol(text, line, column)
        if kind == "token" and _is_text(text):
            return (Terminal(nfc(text)),) if text else ()
        if kind == "regex" and _is_text(text) and text:
            return (draft.regex(nfc(text), line, column),)
    raise _BadRule('Each symbol is a name, {"token": "word"} or {"regex": "pattern"}.')


def _is_text(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and is_unicode(value)
