"""`parsewood parse`."""

import contextlib
import sys
from collections.abc import Iterable
from typing import IO, Any

import click
import orjson

from parsewood.parsers.api.operations import Answer
from parsewood.parsers.api.passes import PASSES
from parsewood.parsers.api.registry import AUTO, PARSERS
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.limits import DEFAULT_LIMITS, Limits
from parsewood.service.cli.answers import local_answers, remote_answers
from parsewood.service.cli.common import (
    INPUT_FILE,
    STDIN,
    Exit,
    GrammarFiles,
    grammar_command,
    name_of,
)
from parsewood.service.cli.reading import INPUTS, read_lines
from parsewood.service.cli.terminal import Output, progress_bar

BATCH_SIZE = 1000
_NUMBER = click.IntRange(1, 2**31 - 1)


@click.command()
@click.argument("grammar", type=INPUT_FILE)
@click.argument("file", type=INPUT_FILE, default="-")
@grammar_command
@click.option(
    "--input",
    "reading",
    type=click.Choice(list(INPUTS)),
    default="text",
    show_default=True,
    help="A line is text to tokenize, tokens between spaces, or word/TAG pairs.",
)
@click.option("--ignore-case", is_flag=True, help="Match tokens without regard to case.")
@click.option("--parser", type=click.Choice([AUTO, *PARSERS]), default=AUTO, show_default=True)
@click.option(
    "--option", "options", metavar="NAME=VALUE", multiple=True, help="A setting of that parser."
)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each line.")
@click.option(
    "--include",
    metavar="NAMES",
    help=f"With --json, some of {', '.join(PASSES)}.  [default: count,trees]",
)
@click.option("--max-trees", type=_NUMBER, metavar="N", help="With --json.  [default: 10]")
@click.option("--tree-formats", metavar="NAMES", help="With --json, drawings: svg, latex.")
@click.option(
    "--min-posterior", type=float, metavar="P", help="With --json, keep the forest's likely nodes."
)
@click.option(
    "--timeout-ms",
    type=_NUMBER,
    metavar="N",
    help=f"The time for each sentence.  [default: {DEFAULT_LIMITS.timeout_ms}]",
)
@click.option(
    "--memory-mb",
    type=_NUMBER,
    metavar="N",
    help=f"The memory for each sentence.  [default: {DEFAULT_LIMITS.max_memory_bytes >> 20}]",
)
@click.option("--url", help="Send the work to the service there.")
@click.option("--api-key", envvar="PARSEWOOD_API_KEY", show_envvar=True, help="With --url.")
def parse(
    files: GrammarFiles,
    file: str,
    reading: str,
    as_json: bool,
    timeout_ms: int | None,
    memory_mb: int | None,
    url: str | None,
    api_key: str | None,
    **fields: Any,
) -> Exit:
    """Parse each line of FILE, or of standard input, with GRAMMAR.

    Line n of the output is the best tree of line n of the input. It is empty if there is none, and
    standard error says why.

    Exits with 0 if every sentence has a tree, 1 if some are outside the language, 2 for a bad
    grammar or option, 3 if some ran into a limit, 4 if the service or a file failed.
    """
    if file == "-" and STDIN in (files.name, files.lexicon_name):
        raise click.UsageError("Standard input holds the grammar, so name a FILE of sentences.")
    if url and memory_mb:
        raise click.UsageError("--memory-mb has no effect with --url: the service sets the limit.")
    request = _request(as_json, **fields)
    stream = click.get_current_context().with_resource(click.open_file(file, "rb"))
    typed = stream.isatty()
    has_bar = sys.stderr.isatty() and not typed
    total = _count_lines(stream) if has_bar else None
    sentences = map(INPUTS[reading], read_lines(stream))
    if url:
        answers = remote_answers(
            files.source,
            request,
            sentences,
            url=url,
            api_key=api_key,
            timeout_ms=timeout_ms,
            batch_size=1 if typed else BATCH_SIZE,
        )
    else:
        answers = local_answers(files.source, request, sentences, _limits(timeout_ms, memory_mb))
    with progress_bar(total) if has_bar else contextlib.nullcontext(Output()) as output:
        return _Report(files, name_of(file), output, as_json).write(answers)


class _Report:
    def __init__(self, files: GrammarFiles, name: str, output: Output, as_json: bool) -> None:
        self._files = files
        self._name = name
        self._output = output
        self._as_json = as_json
        self._warned: set[str] = set()

    def write(self, answers: Iterable[Answer]) -> Exit:
        worst = Exit.OK
        for index, answer in enumerate(answers):
            status, reason = _verdict(answer)
            worst = max(worst, status)
            if self._as_json:
                self._output.result(orjson.dumps({"index": index} | answer))
            else:
                self._write_tree(answer, reason, f"{self._name}:{index + 1}")
        return worst

    def _write_tree(self, answer: Answer, reason: str | None, place: str) -> None:
        for warning in answer.get("warnings", ()):
            if warning["code"] == "guessed_words":
                self._output.remark(f"{place}: {warning['message']}")
            elif (remark := self._files.remark(warning)) not in self._warned:
                self._warned.add(remark)
                self._output.remark(remark)
        if reason:
            self._output.remark(f"{place}: {reason}")
        trees = answer.get("trees")
        self._output.result(trees[0]["bracketed"].encode() if trees else b"")


def _verdict(answer: Answer) -> tuple[Exit, str | None]:
    if "error" in answer:
        return Exit.SENTENCE_FAILED, answer["error"]["detail"]
    if answer["accepted"] or not answer["tokens"]:  # A blank line only keeps its place.
        return Exit.OK, None
    return Exit.REJECTED, answer["failure"]["message"]


def _request(
    as_json: bool, ignore_case: bool, parser: str, options: tuple[str, ...], **output: Any
) -> ParseRequest:
    output = {name: value for name, value in output.items() if value is not None}
    if output and not as_json:
        raise click.UsageError(
            "--include, --max-trees, --tree-formats and --min-posterior need --json."
        )
    fields: dict[str, Any] = (
        {"include": "count,trees"} | output if as_json else {"include": "trees", "max_trees": 1}
    )
    for name in fields.keys() & {"include", "tree_formats"}:
        fields[name] = _names(fields[name])
    settings = dict(_option(parser, option) for option in options)
    return ParseRequest.load(
        fields | {"parser": parser, "options": settings, "ignore_case": ignore_case}
    )


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _option(parser: str, text: str) -> tuple[str, Any]:
    """The parser names what is wrong with a value that is not among its choices."""
    name, equals, value = click.format_filename(text).partition("=")
    if not equals:
        raise click.BadParameter("Write it as NAME=VALUE.", param_hint="--option")
    option = PARSERS[parser].options.get(name) if parser in PARSERS else None
    if option is None:
        return name, value
    if option.many:
        return name, _names(value)
    return name, {str(choice).lower(): choice for choice in option.choices}.get(
        value.lower(), value
    )


def _limits(timeout_ms: int | None, memory_mb: int | None) -> Limits:
    return Limits(
        timeout_ms=timeout_ms or DEFAULT_LIMITS.timeout_ms,
        max_memory_bytes=memory_mb << 20 if memory_mb else DEFAULT_LIMITS.max_memory_bytes,
    )


def _count_lines(file: IO[bytes]) -> int | None:
    if not file.seekable():
        return None
    start = file.tell()
    total = sum(1 for _ in read_lines(file))
    file.seek(start)
    return total
