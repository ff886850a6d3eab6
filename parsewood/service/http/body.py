"""A request's body, as the fields of a schema: JSON, a form, or one file sent raw.

Clients often declare the wrong type (`curl -d` calls anything a form, `fetch` calls it text), so
only multipart and JSON are taken at their word, and the rest is told by how it looks.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import orjson
from flask import Request, g

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, quoted
from parsewood.parsers.core.text_files import BYTE_ORDER_MARKS, decode, stray_byte
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.http import forms
from parsewood.service.http.content import COPIES_OF_BODY, SMALL_BYTES, Unpacker, codec_for, text_of
from parsewood.service.http.schemas.base import RequestSchema
from parsewood.service.http.upload import uploaded
from parsewood.service.work.service import Service

_FORM = "application/x-www-form-urlencoded"
_BODY = "The body"
_BRACE = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{")
_JSON_OBJECT = re.compile(_BRACE.pattern + rb"""[\s\0]*(?:["'}]|\w+:)""")
# `S=>a` is a rule, and a form has no bare spaces unless it was typed by hand.
_FIRST_FIELD = re.compile(rb"([\w.]+)=(?!>)")
_ENCODED_FORM = re.compile(rb"[\w.%+&=*~-]+")


def load_fields(request: Request, schema: RequestSchema, service: Service) -> dict[str, Any]:
    """The validated fields of the body and of the query string together."""
    is_gzipped = _is_gzipped(request)
    spool = uploaded(request, service)

    def load(budget: Budget) -> dict[str, Any]:
        budget.reserve(COPIES_OF_BODY * spool.size)
        unpacker = Unpacker(spool.size, schema.raw_field is not None, service.settings, budget)
        body = spool.read()
        if is_gzipped:
            body = unpacker.gunzip(body, _BODY)
        fields = _body_fields(request, unpacker.file(body, _BODY), schema, unpacker, budget)
        return schema.checked(_with_query(fields, request.query_string, schema, budget))

    if spool.size < SMALL_BYTES and not _may_hold_gzip(spool.read()):
        return load(Budget(service.settings.limits))
    return service.admission.run(load)


def _is_gzipped(request: Request) -> bool:
    coding: str = request.environ.get("HTTP_CONTENT_ENCODING", "").lower()
    if coding not in ("", "identity", "gzip", "x-gzip"):
        raise MalformedRequest(
            f"Content-Encoding {quoted(coding)} is not read. Use gzip, or send the body as it is."
        )
    return coding.endswith("gzip")


def _may_hold_gzip(body: bytes) -> bool:
    """Whether gzip's first byte is anywhere in it, as it is or escaped for a form."""
    return b"\x1f" in body or b"%1F" in body or b"%1f" in body


def _with_query(
    fields: dict[str, Any], query_string: bytes, schema: RequestSchema, budget: Budget
) -> dict[str, Any]:
    if not query_string:
        return fields
    pairs = ((name, decode(value)) for name, value in forms.urlencoded(query_string, budget))
    query = forms.typed(pairs, schema, budget)
    if twice := sorted(query.keys() & fields.keys()):
        raise InvalidRequest(f"{twice[0]} is in both the URL and the body. Send it once.")
    return fields | query


def _body_fields(
    request: Request, body: bytes, schema: RequestSchema, unpacker: Unpacker, budget: Budget
) -> dict[str, Any]:
    if not body:
        return {}
    if request.environ.get("CONTENT_TYPE") == "application/json":  # which needs no parsing
        return _json_fields(body, None, schema, budget)
    codec = codec_for(request.mimetype_params.get("charset", ""))
    if request.is_json:
        return _json_fields(body, codec, schema, budget)
    if request.mimetype == "multipart/form-data":
        parts = forms.multipart(body, request.mimetype_params.get("boundary", ""), budget)
        return forms.typed(_texts(parts, codec, unpacker), schema, budget)
    # A content type other than a form's, with the fields in the URL, means that the body is a file.
    is_file = request.mimetype not in ("", _FORM) and bool(request.query_string)
    # Only a file of sentences may open with a brace, and its grammar is then in the URL.
    json_start = _JSON_OBJECT if request.query_string else _BRACE
    if not is_file and json_start.match(body):
        return _json_fields(body, codec, schema, budget)
    if schema.raw_field is None or (not is_file and _is_form(body, schema.fields)):
        parts = (forms.Part(*pair) for pair in forms.urlencoded(body, budget))
        return forms.typed(_texts(parts, codec, unpacker), schema, budget)
    if request.mimetype == _FORM and b"\n" not in body:
        g.grammar_hint = "curl -d @FILE removes a file's line ends. Use --data-binary @FILE."
    if codec == "utf-8" and stray_byte(body) is None:
        codec = None  # Libraries put that label on any file, also on one in Latin-1.
    return {schema.raw_field: text_of(body, codec, _BODY)}


def _texts(
    parts: Iterable[forms.Part], form_codec: str | None, unpacker: Unpacker
) -> Iterator[tuple[str, str]]:
    # Some libraries call every form UTF-8, whatever the files in it are.
    file_codec = None if form_codec == "utf-8" else form_codec
    for part in parts:
        what = f"The field {quoted(part.name)}"
        codec = codec_for(part.charset) or (file_codec if part.is_file else form_codec)
        raw = unpacker.file(part.value, what)
        if part.name == "sentence" and codec is None and stray_byte(raw) is not None:
            codec = "utf-8"  # which names the byte, where Latin-1 would garble the other letters
        yield part.name, text_of(raw, codec, what)


def _is_form(body: bytes, names: Collection[str]) -> bool:
    first = _FIRST_FIELD.match(body)
    return first is not None and (
        first[1].decode() in names
        or any(b"&%s=" % name.encode() in body for name in names)
        or _ENCODED_FORM.fullmatch(body) is not None
    )


def _json_fields(
    body: bytes, codec: str | None, schema: RequestSchema, budget: Budget
) -> dict[str, Any]:
    is_plain_utf_8 = codec in (None, "utf-8") and not body.startswith(BYTE_ORDER_MARKS)
    text = body if is_plain_utf_8 else text_of(body, codec, _BODY)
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
        return {"grammar": text_of(body, codec, _BODY)}
    raise InvalidRequest('The body must be a JSON object of fields, such as {"grammar": "..."}.')


def _is_rule_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
