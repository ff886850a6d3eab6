"""A request's body, as the fields of a schema: JSON, a form, or one file sent raw.

Clients often declare the wrong type (`curl -d` calls anything a form, `fetch` calls it text), so
only multipart and JSON are taken at their word, and the rest is told by how it looks.
"""

import codecs
import re
from collections.abc import Collection
from typing import Any

import orjson
from flask import Request, g
from gunicorn.http.errors import ParseException
from werkzeug.exceptions import ClientDisconnected

from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.text_files import decode
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.http import forms
from parsewood.service.http.schemas.base import RequestSchema
from parsewood.service.http.spool import Spool
from parsewood.service.work.service import Service

SMALL_BYTES = 1 << 16
COPIES_OF_BODY = 4

_FORM = "application/x-www-form-urlencoded"
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_BRACE = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{")
_JSON_OBJECT = re.compile(_BRACE.pattern + rb"""[\s\0]*(?:["'}]|\w+:)""")
# `S=>a` is a rule, and a form has no bare spaces unless it was typed by hand.
_FIRST_FIELD = re.compile(rb"([\w.]+)=(?!>)")
_ENCODED_FORM = re.compile(rb"[\w.%+&=*~-]+")


def load_fields(request: Request, schema: RequestSchema, service: Service) -> dict[str, Any]:
    """The validated fields of the body and of the query string together."""
    limit = service.settings.max_body_bytes
    announced = request.content_length or 0
    if announced > limit:
        raise _too_large(limit)
    if request.environ.get("HTTP_CONTENT_ENCODING", "identity").lower() != "identity":
        raise MalformedRequest("Compressed bodies are not read. Leave out Content-Encoding.")

    def load(body: bytes, budget: Budget) -> dict[str, Any]:
        if len(body) < announced:
            raise _cut_off()
        g.decoding_began = clock.now()
        return schema.checked(_fields(request, body, schema, budget))

    piece = _read(request)
    if len(piece) < SMALL_BYTES and len(piece) <= limit:
        return load(piece, Budget(service.settings.limits))
    with Spool() as spool:
        while piece and spool.size + len(piece) <= limit:
            spool.add(piece)
            piece = _read(request)
        if piece:
            raise _too_large(limit)

        def load_large(budget: Budget) -> dict[str, Any]:
            budget.reserve(COPIES_OF_BODY * spool.size)
            return load(spool.read(), budget)

        return service.admission.run(load_large)


def _read(request: Request) -> bytes:
    try:
        piece = request.stream.read(SMALL_BYTES)
        while len(piece) < SMALL_BYTES and (more := request.stream.read(SMALL_BYTES)):
            piece += more
    except (OSError, ParseException, ClientDisconnected):
        raise _cut_off() from None
    return piece


def _fields(request: Request, body: bytes, schema: RequestSchema, budget: Budget) -> dict[str, Any]:
    fields = _body_fields(request, body, schema, budget)
    if request.query_string:
        query = forms.typed(forms.urlencoded(request.query_string, budget), schema, budget)
        if twice := sorted(query.keys() & fields.keys()):
            raise InvalidRequest(f"{twice[0]} is in both the URL and the body. Send it once.")
        fields |= query
    return fields


def _body_fields(
    request: Request, body: bytes, schema: RequestSchema, budget: Budget
) -> dict[str, Any]:
    if not body:
        return {}
    if request.is_json:
        return _json_fields(body, schema, budget)
    if request.mimetype == "multipart/form-data":
        boundary = request.mimetype_params.get("boundary", "")
        return forms.typed(forms.multipart(body, boundary, budget), schema, budget)
    # A content type other than a form's, with the fields in the URL, means that the body is a file.
    is_file = request.mimetype not in ("", _FORM) and bool(request.query_string)
    # Only a file of sentences may open with a brace, and its grammar is then in the URL.
    json_start = _JSON_OBJECT if request.query_string else _BRACE
    if not is_file and json_start.match(body):
        return _json_fields(body, schema, budget)
    if schema.raw_field is None or (not is_file and _is_form(body, schema.fields)):
        return forms.typed(forms.urlencoded(body, budget), schema, budget)
    if request.mimetype == _FORM and b"\n" not in body:
        g.grammar_hint = "curl -d @FILE removes a file's line ends. Use --data-binary @FILE."
    return {schema.raw_field: decode(body)}


def _is_form(body: bytes, names: Collection[str]) -> bool:
    first = _FIRST_FIELD.match(body)
    return first is not None and (
        first[1].decode() in names
        or any(b"&%s=" % name.encode() in body for name in names)
        or _ENCODED_FORM.fullmatch(body) is not None
    )


def _json_fields(body: bytes, schema: RequestSchema, budget: Budget) -> dict[str, Any]:
    text = decode(body) if body.startswith(_BYTE_ORDER_MARKS) else body
    try:
        value = forms.load_json(text, budget)
    except orjson.JSONDecodeError as error:
        raise MalformedRequest(
            f"The body is not valid JSON in UTF-8: {error}. "
            "To send a file as it is, use Content-Type: text/plain."
        ) from None
    if isinstance(value, dict):
        return value
    if schema.raw_field == "grammar" and _is_rule_list(value):
        return {"grammar": decode(body)}
    raise InvalidRequest('The body must be a JSON object of fields, such as {"grammar": "..."}.')


def _is_rule_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _too_large(limit: int) -> TooLarge:
    return TooLarge("The request's body", "max_body_bytes", limit)


def _cut_off() -> MalformedRequest:
    return MalformedRequest("The body was cut off, badly chunked or too slow. Send it again.")
