"""What the commands share: their files, remarks on them, options and exit codes."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import wraps
from typing import Any, NoReturn, TypeVar, get_args

import click

from parsewood.parsers.core.errors import InvalidGrammar, ParsewoodError
from parsewood.parsers.core.limits import DEFAULT_LIMITS, Limits
from parsewood.parsers.core.text_files import decode, file_text
from parsewood.parsers.grammar.disambiguation.advice import AMBIGUOUS
from parsewood.parsers.grammar.model import Split
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.notations.registry import FORMATS
from parsewood.parsers.notations.source_text import IN_THE_LEXICON

INPUT_FILE = click.Path(exists=True, dir_okay=False, allow_dash=True)
NUMBER = click.IntRange(1, 2**31 - 1)
STDIN = "<stdin>"

F = TypeVar("F", bound=Callable[..., Any])

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_USAGE_CODES = ("invalid_request", "unsupported_grammar", "too_large", "unauthorized")


class Exit(IntEnum):
    OK = 0
    REJECTED = 1  # Or a finding, a failed test, a parse of other words.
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
        return [self.remark(mistake) for mistake in _mistakes(error)]

    def with_files(self, grammar: str, lexicon: str | None) -> "GrammarFiles":
        """Another version of the grammar. Without a lexicon of its own, it shares this one's."""
        words = _read(lexicon) if lexicon else self.source.lexicon
        source = replace(self.source, text=_read(grammar), lexicon=words)
        return GrammarFiles(source, name_of(grammar), name_of(lexicon or self.lexicon_name))

    @contextlib.contextmanager
    def naming_mistakes(self) -> Iterator[None]:
        try:
            yield
        except ParsewoodError as error:  # A service's is no `InvalidGrammar`.
            if mistakes := self.mistakes(error):
                _refuse(mistakes)
            raise


def grammar_command(run: Callable[..., Exit]) -> Callable[..., None]:
    """Gives a command its GRAMMAR argument as `GrammarFiles`, and turns its errors into exits."""

    @click.option("--lexicon", type=INPUT_FILE, help="The second file of a two-file grammar.")
    @click.option("--format", type=click.Choice(FORMATS), help="The notation.  [default: detected]")
    @click.option("--start", metavar="SYMBOL", help="The start symbol.  [default: the grammar's]")
    @exiting
    @wraps(run)
    def command(
        grammar: str,
        lexicon: str | None,
        format: str | None,
        start: str | None,
        **rest: Any,
    ) -> Exit:
        texts = _read(grammar), _read(lexicon) if lexicon else None
        start = start and decode(os.fsencode(start))
        names = name_of(grammar), name_of(lexicon or grammar)
        files = GrammarFiles(GrammarSource(*texts, format, start), *names)
        with files.naming_mistakes():
            return run(files, **rest)

    return command


def exiting(run: Callable[..., Exit]) -> Callable[..., None]:
    """Turns a command's result and errors into exits. Click's own 1 means a rejection here."""

    @wraps(run)
    def command(**arguments: Any) -> None:
        try:
            sys.exit(run(**arguments))
        except ParsewoodError as error:
            complain(f"Error: {error.detail}")
            sys.exit(Exit.BAD_INPUT if error.code in _USAGE_CODES else Exit.BROKE_OFF)
        except KeyboardInterrupt:
            sys.exit(Exit.INTERRUPTED)
        except OSError as error:
            # Python flushes standard output as it exits, and would report the fault a second time.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                sys.exit(Exit.BROKEN_PIPE)
            complain(f"Error: {error.strerror}.")
            sys.exit(Exit.BROKE_OFF)

    return command


def sentence_options(command: F) -> F:
    split = click.option(
        "--split",
        type=click.Choice(get_args(Split)),
        help="Read words, raw text or characters.  [default: the grammar's]",
    )
    case = click.option("--ignore-case", is_flag=True, help="Match tokens without regard to case.")
    return split(case(command))


def budget_options(command: F) -> F:
    time = click.option(
        "--timeout-ms",
        type=NUMBER,
        metavar="N",
        help=f"The time for each sentence.  [default: {DEFAULT_LIMITS.timeout_ms}]",
    )
    memory = click.option(
        "--memory-mb",
        type=NUMBER,
        metavar="N",
        help=f"The memory for each sentence.  [default: {DEFAULT_LIMITS.max_memory_bytes >> 20}]",
    )
    return time(memory(command))


def limits_of(timeout_ms: int | None, memory_mb: int | None) -> Limits:
    return Limits(
        timeout_ms=timeout_ms or DEFAULT_LIMITS.timeout_ms,
        max_memory_bytes=memory_mb << 20 if memory_mb else DEFAULT_LIMITS.max_memory_bytes,
    )


@contextlib.contextmanager
def reading(path: str) -> Iterator[str]:
    """The file's text. A mistake that the block finds in it ends the command."""
    try:
        yield _read(path)
    except InvalidGrammar as error:
        _refuse([f"{name_of(path)}:{each['line']}: {each['message']}" for each in _mistakes(error)])


def refuse_two_from_stdin(*paths: str | None) -> None:
    if sum(path in ("-", STDIN) for path in paths) > 1:
        raise click.UsageError("Only one file can come from standard input.")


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


def _mistakes(error: ParsewoodError) -> Iterator[dict[str, Any]]:
    for mistake in error.members.get("errors", ()):
        yield mistake | {"message": f"{mistake['message']} (column {mistake['column']})"}


def _refuse(remarks: list[str]) -> NoReturn:
    for remark in remarks:
        complain(remark)
    sys.exit(Exit.BAD_INPUT)
