"""The log: one JSON object a line on standard error. Of what users send, only ids are logged."""

import contextlib
import logging
import sys
import traceback
from datetime import UTC, datetime
from typing import Any

import orjson


def write(level: str, event: str, **facts: Any) -> None:
    line = _line(level, event, facts)
    # A full disk or a closed pipe behind standard error must not fail the request.
    with contextlib.suppress(OSError):
        sys.stderr.write(line + "\n")


def report_bug(error: BaseException, request_id: str | None = None) -> None:
    write("error", "bug", request_id=request_id, **_type_and_stack(error))


class JsonFormatter(logging.Formatter):
    """Puts gunicorn's and RQ's own messages in the same form."""

    def format(self, record: logging.LogRecord) -> str:
        facts: dict[str, Any] = {"message": record.getMessage()}
        if record.exc_info and record.exc_info[1]:
            facts |= _type_and_stack(record.exc_info[1])
        return _line(record.levelname.lower(), "server", facts)


def _line(level: str, event: str, facts: dict[str, Any]) -> str:
    entry = {"time": datetime.now(UTC), "level": level, "event": event, **facts}
    return orjson.dumps(entry, option=orjson.OPT_UTC_Z).decode()


def _type_and_stack(error: BaseException) -> dict[str, Any]:
    """The error's message is left out, since it may quote the request."""
    frames = traceback.extract_tb(error.__traceback__)
    return {
        "error": type(error).__name__,
        "stack": [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames],
    }
