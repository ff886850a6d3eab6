"""Where the results and remarks of `parse` go, with a progress bar if someone is watching."""

import contextlib
import sys
from collections.abc import Iterator

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from parsewood.service.cli.common import complain, printable, write_line


class Output:
    def result(self, line: bytes) -> None:
        write_line(line)

    def remark(self, text: str) -> None:
        complain(text)


class _OutputWithBar(Output):
    """Whatever is bound for the terminal goes through Rich, which keeps the bar below it."""

    def __init__(self, progress: Progress, total: int | None) -> None:
        self._progress = progress
        self._task = progress.add_task("Parsing", total=total)

    def result(self, line: bytes) -> None:
        if sys.stdout.isatty():
            self.remark(line.decode())
        else:
            write_line(line)
        self._progress.advance(self._task)

    def remark(self, text: str) -> None:
        # Unlike `print`, `out` reads no markup or emoji codes, and never wraps.
        self._progress.console.out(printable(text), highlight=False)


@contextlib.contextmanager
def progress_bar(total: int | None) -> Iterator[Output]:
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        yield _OutputWithBar(progress, total)
