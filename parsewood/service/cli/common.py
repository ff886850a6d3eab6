"""What `parse` and `check` share: the grammar's files, remarks on them, and exit codes."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import wraps
from typing import Any

import click

from parsewood.parsers.core.errors import ParsewoodError
from parsewood.parsers.core.text_files import decode, file_text
from parsewood.parsers.grammar.disambiguation.advice import AMBIGUOUS
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.notations.draft import IN_THE_LEXICON
from parsewood.parsers.notations.registry import FORMATS

INPUT_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True)
STDIN = "<stdin>"

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_USAGE_CODES = ("invalid_request", "unsupported_grammar", "too_large", "unauthorized")


class Exit(IntEnum):
    OK = 0
    REJECTED = 1  # For `check`: there are findings.
    BAD_INPUT = 2
    SENTENCE_FAILED = 3
    BROKE_OFF = 4
    INTERRUPTED = 130
    BROKEN_PIPE = 141


@dataclass(frozen=True)
class GrammarFiles:
    source: GrammarSource
    name: str
    lexicon_name: str

    def remark(self, notice: Mapping[str, Any]) -> str:
        """A warning, finding or mistake as `file:line: message`, for an editor to jump to."""
        message = notice["message"]
        name = self.lexicon_name if message.startswith(IN_THE_LEXICON) else self.name
        place = f"{name}:{notice['line']}" if notice.get("line") else name
        return f"{place}: {message.removeprefix(IN_THE_LEXICON)}"

    def remark_lines(self, notice: Mapping[str, Any]) -> list[str]:
        """Suggested declarations stand on lines of their own, ready to paste."""
        remark = self.remark(notice)
        return remark.split("\n") if notice["code"] == AMBIGUOUS else [remark]

    def mistakes(self, error: ParsewoodError) -> list[str]:
        return [
            self.remark(mistake | {"message": f"{mistake['message']} (column {mistake['column']})"})
            for mistake in error.members.get("errors", ())
        ]


def grammar_command(run: Callable[..., Exit]) -> Callable[..., None]:
    """Gives a command its GRAMMAR argument as `GrammarFiles`, and turns its errors into exits."""

    @click.option("--lexicon", type=INPUT_FILE, help="The second file of a two-file grammar.")
    @click.option("--format", type=click.Choice(FORMATS), help="The notation.  [default: detected]")
    @click.option("--start", metavar="SYMBOL", help="The start symbol.  [default: the grammar's]")
    @wraps(run)
    def command(
        grammar: str,
        lexicon: str | None,
        format: str | None,
        start: str | None,
        **rest: Any,
    ) -> None:
        with _exiting_quietly():
            try:
                texts = _read(grammar), _read(lexicon) if lexicon else None
            except ParsewoodError as error:
                complain(f"Error: {error.detail}")
                sys.exit(Exit.BAD_INPUT)
            start = start and decode(os.fsencode(start))
            names = name_of(grammar), name_of(lexicon or grammar)
            files = GrammarFiles(GrammarSource(*texts, format, start), *names)
            try:
                sys.exit(run(files, **rest))
            except ParsewoodError as error:
                sys.exit(_explain(error, files))

    return command


def name_of(path: str) -> str:
    return STDIN if path == "-" else click.format_filename(path)


def printable(text: str) -> str:
    """Control characters in users' text would act on a terminal, or start a new line."""
    return _CONTROL.sub(lambda sign: ascii(sign[0])[1:-1], text)


def complain(text: str) -> None:
    click.echo(printable(text), err=True)


def write_line(line: bytes) -> None:
    """Output is UTF-8 in any locale, and is flushed so that a pipe's reader need not wait."""
    sys.stdout.buffer.write(line + b"\n")
    sys.stdout.buffer.flush()


def _read(path: str) -> str:
    with click.open_file(path, "rb") as file:
        return file_text(file.read(), name_of(path))


def _explain(error: ParsewoodError, files: GrammarFiles) -> Exit:
    mistakes = files.mistakes(error)
    for line in mistakes or [f"Error: {error.detail}"]:
        complain(line)
    return Exit.BAD_INPUT if mistakes or error.code in _USAGE_CODES else Exit.BROKE_OFF


@contextlib.contextmanager
def _exiting_quietly() -> Iterator[None]:
    """Click would exit with 1 on each of these, which here means a rejected sentence."""
    try:
        yield
    except KeyboardInterrupt:
        sys.exit(Exit.INTERRUPTED)
    except OSError as error:
        # Python flushes standard output as it exits, and would report the fault a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(Exit.BROKEN_PIPE)
        complain(f"Error: {error.strerror}.")
        sys.exit(Exit.BROKE_OFF)
