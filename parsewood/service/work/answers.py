"""Writing an answer as JSON, within the request's budget."""

from typing import Any

import orjson

from parsewood.parsers.core.budget import Budget
from parsewood.service.work.spool import PIECE_BYTES, Spool

_BYTES_PER_VALUE = 8
_VALUES_PER_CHECK = 1 << 13


def json_line(value: Any) -> bytes:
    """The newline parts a batch's answers, and keeps a shell's prompt off the end of any other."""
    return orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE)


def written(answer: dict[str, Any], budget: Budget) -> bytes | Spool:
    """Large answers are spooled. Raises `BudgetExceeded` before writing one that would not fit."""
    budget.reserve(_least_size(answer, budget))
    text = json_line(answer)
    if len(text) <= PIECE_BYTES:
        return text
    budget.check()
    return Spool(text)


def _least_size(answer: dict[str, Any], budget: Budget) -> int:
    """An answer that is small in memory can be huge as text: it may name one symbol many times."""
    size = seen = 0
    pending: list[Any] = [answer.values()]
    while pending:
        values = pending.pop()
        seen += len(values)
        for value in values:
            kind = type(value)
            if kind is str:
                size += len(value)
            elif kind is dict:
                size += sum(map(len, value))
                pending.append(value.values())
            elif kind is list and len(value) > _VALUES_PER_CHECK and {*map(type, value)} == {str}:
                size += sum(map(len, value))  # the tokens of a long text
            elif kind is list or kind is tuple:
                pending.append(value)
        if seen > _VALUES_PER_CHECK:
            size, seen = size + _BYTES_PER_VALUE * seen, 0
            budget.check()
    return size
