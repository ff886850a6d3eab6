"""A compiled grammar as bytes, for a store's cache.

Layout: the version, a CRC-32 of the rest, the length of a JSON header, the header, then each array
as it lies in memory. The kernels index those arrays unchecked, so damaged bytes are a cache miss.
"""

import struct
import sys
import zlib
from array import array
from collections.abc import Iterable
from itertools import starmap
from typing import Any

import orjson

from parsewood.parsers.core.errors import Notice
from parsewood.parsers.core.vectors import Tables
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.feature_rows import from_rows, to_rows
from parsewood.parsers.grammar.model import Lexing, Terminal

# Raise this whenever a reader's result or the layout of any table changes.
COMPILED_VERSION = 4

_STAMP = f"parsewood/{COMPILED_VERSION}/{sys.byteorder}\n".encode()
_WORD = struct.Struct("<I")
_OF_A_PLAIN_WORD = Terminal("")[1:]


def pack(grammar: CompiledGrammar) -> bytes:
    tables = [
        (form, name, table)
        for form, tables in list(grammar.forms.items())
        for name, table in tables.items()
    ]
    split, ignored, reserved = grammar.lexing
    start = (grammar.start_category,) if grammar.start_category else ()
    header = orjson.dumps(
        {
            "names": grammar.names,
            "terminals": _rows(grammar.terminals),
            "formalism": grammar.formalism,
            "format": grammar.format,
            "weighted": grammar.weighted,
            "letters": grammar.letters,
            "helpers": sorted(grammar.helpers),
            "labels": grammar.labels,
            "warnings": grammar.warnings,
            "collapsible": sorted(grammar.collapsible),
            "lexing": (split, _rows(ignored), _rows(reserved)),
            "written": list(grammar.written.items()),
            "aliases": list(grammar.aliases.items()),
            "categories": to_rows([start, *grammar.categories]),
            "tables": [(form, name, table.typecode, len(table)) for form, name, table in tables],
        }
    )
    body = b"".join([_WORD.pack(len(header)), header, *(table for _, _, table in tables)])
    return b"".join([_STAMP, _WORD.pack(zlib.crc32(body)), body])


def unpack(packed: bytes) -> CompiledGrammar | None:
    """The grammar, or None if the bytes are damaged or come from another version."""
    body = memoryview(packed)[len(_STAMP) + _WORD.size :]
    if len(body) < _WORD.size or not packed.startswith(_STAMP + _WORD.pack(zlib.crc32(body))):
        return None
    offset = _WORD.size + _WORD.unpack_from(body)[0]
    header = orjson.loads(body[_WORD.size : offset])
    forms: dict[str, Tables] = {}
    for form, name, typecode, length in header["tables"]:
        table = forms.setdefault(form, {})[name] = array(typecode)
        table.frombytes(body[offset : offset + length * table.itemsize])
        offset += length * table.itemsize
    split, ignored, reserved = header["lexing"]
    start, *categories = from_rows(*header["categories"])
    return CompiledGrammar(
        header["names"],
        list(_terminals(header["terminals"])),
        header["formalism"],
        header["format"],
        header["weighted"],
        header["letters"],
        frozenset(header["helpers"]),
        header["labels"],
        tuple(Notice(**notice) for notice in header["warnings"]),
        frozenset(header["collapsible"]),
        Lexing(split, _terminals(ignored), _terminals(reserved)),
        dict(header["written"]),
        dict(header["aliases"]),
        categories,
        start[0] if start else None,
        forms,
    )


def _rows(terminals: Iterable[Terminal]) -> list[tuple[object, ...]]:
    """A plain word, as nearly all of a large lexicon's are, is written without its other fields."""
    return [each[:1] if each[1:] == _OF_A_PLAIN_WORD else each[:] for each in terminals]


def _terminals(rows: list[list[Any]]) -> tuple[Terminal, ...]:
    return tuple(starmap(Terminal, rows))
