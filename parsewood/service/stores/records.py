"""A stored grammar as bytes. Every later release must be able to read what this release writes.

Version 1 has two JSON objects: `facts`, which a listing shows, and `source`, with the members
text, lexicon, format and start as the user gave them.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import orjson

from parsewood.parsers.grammar.source import GrammarSource
from parsewood.service.base.errors import UnreadableRecord

RECORD_VERSION = 1
_SOURCE_MEMBERS = ("text", "lexicon", "format", "start")


@dataclass(frozen=True, slots=True)
class Record:
    source: GrammarSource
    facts: dict[str, Any]


@dataclass(frozen=True, slots=True)
class NameRecord:
    name: str
    grammar_id: str
    updated: str


def timestamp() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def encode(record: Record) -> tuple[int, bytes, bytes]:
    source = {name: getattr(record.source, name) for name in _SOURCE_MEMBERS}
    return RECORD_VERSION, orjson.dumps(record.facts), orjson.dumps(source)


def decode(version: int | bytes, facts: bytes, source: bytes) -> Record:
    members = decode_object(version, source)
    text, *rest = map(members.get, _SOURCE_MEMBERS)
    if not isinstance(text, str):
        raise _damaged()
    return Record(GrammarSource(text, *rest), decode_object(version, facts))


def decode_object(version: int | bytes, encoded: bytes) -> dict[str, Any]:
    if version not in (RECORD_VERSION, b"%d" % RECORD_VERSION):
        raise UnreadableRecord("This grammar was stored by a newer release of parsewood.")
    try:
        decoded = orjson.loads(encoded)
    except orjson.JSONDecodeError:
        raise _damaged() from None
    if not isinstance(decoded, dict):
        raise _damaged()
    return decoded


def _damaged() -> UnreadableRecord:
    return UnreadableRecord("This grammar's record is damaged; delete it and store it again.")
