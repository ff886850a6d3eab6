"""Forms and query strings, turned into the values that JSON would have carried.

Values stay bytes until they are whole, since any of them may be a file, gzipped and in any
encoding. That is why Werkzeug's `request.form`, which assumes UTF-8, is not used.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import unquote_to_bytes

import orjson
from werkzeug.http import parse_options_header
from werkzeug.sansio.multipart import Data, Epilogue, Field, File, MultipartDecoder

from parsewood.parsers.api.fields import (
    FieldType,
    Flag,
    Integer,
    Names,
    Options,
    Probability,
    Seed,
)
from parsewood.parsers.api.registry import OPTIONS
from parsewood.parsers.api.sentences import Sentences, Tokens
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, quoted
from parsewood.parsers.core.text_files import decode
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.http.schemas.base import RequestSchema

BYTES_PER_JSON_VALUE = 100
LARGE_JSON_BYTES = 1 << 16
CHUNK_BYTES = 1 << 14
_PAIR = re.compile(rb"(?=[^&])([^&=]*)=?([^&]*)")
_OPTION = re.compile(r"options(?:\.(\w+)|\[(\w+)\])")
_TRUTHS = {"true": True, "1": True, "yes": True, "on": True}
_TRUTHS |= {"false": False, "0": False, "no": False, "off": False}
# Browsers send a blank field as an empty one, so any other empty field counts as left out.
_MAY_BE_EMPTY = frozenset({"grammar", "sentence", "sentences", "tokens", "include", "treebank"})


class Part(NamedTuple):
    name: str
    value: bytes = b""
    charset: str = ""
    is_file: bool = False


def load_json(text: bytes | str, budget: Budget) -> Any:
    """Reading cannot be interrupted, and `[[],[],...]` takes twenty times its size in memory."""
    if len(text) > LARGE_JSON_BYTES:
        marks: Any = ",[{" if isinstance(text, str) else b",[{"
        budget.reserve(BYTES_PER_JSON_VALUE * sum(map(text.count, marks)))
    return orjson.loads(text)


def urlencoded(body: bytes, budget: Budget) -> Iterator[tuple[str, bytes]]:
    for pair in _PAIR.finditer(body):
        yield decode(_unescape(pair[1], budget)), _unescape(pair[2], budget)


def multipart(body: bytes, boundary: str, budget: Budget) -> Iterator[Part]:
    try:
        decoder = MultipartDecoder(boundary.encode())
        decoder.receive_data(body)
        decoder.receive_data(None)
        part = Part("")
        pieces: list[bytes] = []
        while not isinstance(event := decoder.next_event(), Epilogue):
            budget.tick(4)
            if isinstance(event, Field | File):
                _, parameters = parse_options_header(event.headers.get("Content-Type"))
                charset, pieces = parameters.get("charset", ""), []
                part = Part(event.name or "", b"", charset, isinstance(event, File))
            elif isinstance(event, Data):
                pieces.append(event.data)
                if not event.more_data:
                    yield part._replace(value=b"".join(pieces))
    except ValueError:
        raise MalformedRequest(
            "The body is not the multipart form that its Content-Type announces. "
            "Let the client set that header itself, as curl -F does."
        ) from None


def typed(
    pairs: Iterable[tuple[str, str]], schema: RequestSchema, budget: Budget
) -> dict[str, Any]:
    """What cannot be converted is passed on as text, for the schema to complain about."""
    texts: dict[str, list[str]] = {}
    for name, value in pairs:
        budget.tick()
        if value or name in _MAY_BE_EMPTY or name.removesuffix("[]") not in schema.fields:
            texts.setdefault(name.removesuffix("[]"), []).append(value)
    values: dict[str, Any] = {}
    options = {}
    for name, given in texts.items():
        budget.tick()
        if option := _OPTION.fullmatch(name):
            options[option[1] or option[2]] = _option(option[1] or option[2], given, budget)
        else:
            values[name] = _value(
                name, getattr(schema.fields.get(name), "field_type", None), given, budget
            )
    if options and isinstance(values.setdefault("options", {}), dict):
        values["options"] |= options
    return values


def _unescape(escaped: bytes, budget: Budget) -> bytes:
    pieces = []
    start = 0
    while start < len(escaped):
        end = start + CHUNK_BYTES
        # Never cut through an escape.
        if (percent := escaped.find(b"%", end - 2, end)) >= 0:
            end = percent
        pieces.append(unquote_to_bytes(escaped[start:end].replace(b"+", b" ")))
        budget.tick(1 + len(pieces[-1]) // 16)
        start = end
    return b"".join(pieces)


def _value(name: str, field_type: FieldType | None, given: list[str], budget: Budget) -> Any:
    if isinstance(field_type, Names):
        return _names(given, budget)
    if isinstance(field_type, Tokens):
        return _items(given, budget)
    if isinstance(field_type, Sentences):
        items = _items(given, budget)
        return given[0] if items is given and len(given) == 1 else items
    if field_type is not None and len(given) > 1:
        raise InvalidRequest(f"The field {quoted(name)} is sent {len(given)} times. Send it once.")
    if isinstance(field_type, Flag):
        return _TRUTHS.get(given[0].strip().lower(), given[0])
    if isinstance(field_type, Integer | Seed | Probability | Options):
        return _json_or_text(given[0], budget)
    return given[0]


def _option(name: str, given: list[str], budget: Budget) -> Any:
    if name in OPTIONS and OPTIONS[name].many:
        return _names(given, budget)
    if len(given) > 1:
        return given
    return _json_or_text(given[0].lower(), budget)


def _items(given: list[str], budget: Budget) -> list[Any]:
    """A list is a field that is repeated, or one field that holds a JSON array or nothing."""
    if given == [""]:
        return []
    array = _json_or_text(given[0], budget) if len(given) == 1 else None
    return array if isinstance(array, list) else given


def _names(given: list[str], budget: Budget) -> list[Any]:
    """Names may also be separated by commas or spaces."""
    items = _items(given, budget)
    if items is not given:
        return items
    budget.reserve(BYTES_PER_JSON_VALUE * sum(map(len, given)))
    return " ".join(given).replace(",", " ").split()


def _json_or_text(text: str, budget: Budget) -> Any:
    try:
        value = load_json(text, budget)
    except orjson.JSONDecodeError:
        return text
    return text if value is None else value
