"""A file or a pipe as sentences, one a line."""

import codecs
from collections.abc import Callable, Iterator
from typing import IO

from parsewood.parsers.core.text_files import decode, split_lines
from parsewood.parsers.lexer.sentence import TaggedWord, Token

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def read_lines(file: IO[bytes]) -> Iterator[str]:
    """Line by line, so that a program at the other end of a pipe can wait for each answer."""
    raw = file.readline()
    if raw.startswith(_WIDE_MARKS):
        raw += file.read()  # In these encodings a byte of value 10 need not end a line.
    while raw:
        yield from split_lines(decode(raw))
        raw = file.readline()


def _tagged(piece: str) -> Token:
    word, _, tag = piece.rpartition("/")
    return TaggedWord(word, tag) if word and tag else piece


INPUTS: dict[str, Callable[[str], str | list[Token]]] = {
    "text": str,
    "tokens": lambda line: list(line.split()),
    "tagged": lambda line: list(map(_tagged, line.split())),
}
