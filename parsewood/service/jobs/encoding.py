"""What a job asks for, as JSON. It holds the grammar's source, so a job outlives its grammar."""

from dataclasses import asdict
from typing import Any

import orjson

from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.service.work.batch import BatchRequest

# Enough chunks to keep a few dozen workers busy, yet so large that RQ's cost for each is small.
WANTED_CHUNKS = 64
LARGEST_CHUNK = 250
_ALWAYS_WRITTEN = ("include", "tree_formats")  # Some released workers need them.


def encode_request(request: BatchRequest) -> bytes:
    """The stored format. Defaults are left out, since an older worker may not know the field."""
    defaults = {name: field.default for name, field in ParseRequest.fields().items()}
    parse = {
        name: value
        for name, value in asdict(request.parse).items()
        if value != defaults[name] or name in _ALWAYS_WRITTEN
    }
    members = {"grammar": asdict(request.grammar), "request": parse}
    return orjson.dumps(members | {"timeout_ms": request.timeout_ms}, default=sorted)


def decode_request(encoded: bytes) -> BatchRequest:
    members = orjson.loads(encoded)
    grammar, parse = GrammarSource(**members["grammar"]), ParseRequest.load(members["request"])
    return BatchRequest(grammar, parse, members["timeout_ms"])


def encode_chunks(sentences: list[Any], budget: Budget) -> dict[int, bytes]:
    """JSON lists, each under the index of its first sentence."""
    size = min(len(sentences) // WANTED_CHUNKS + 1, LARGEST_CHUNK)
    chunks = {}
    for start in range(0, len(sentences), size):
        chunks[start] = _encode(sentences[start : start + size])
        budget.check()
    return chunks


def _encode(sentences: list[Any]) -> bytes:
    try:
        return orjson.dumps(sentences)
    except orjson.JSONEncodeError:
        return orjson.dumps([orjson.Fragment(_encode_one(one)) for one in sentences])


def _encode_one(sentence: Any) -> bytes:
    try:
        return orjson.dumps(sentence)
    except orjson.JSONEncodeError:
        return b"null"  # Nested too deeply to write. Null earns the same kind of error line.
