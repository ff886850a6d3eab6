"""The answers for a stream of sentences, from this process or from a service."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from itertools import islice
from typing import Any

from parsewood.parsers.api import operations
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded, ParsewoodError
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.lexer.sentence import Token
from parsewood.service.cli.common import LOADING_LIMITS

Answer = dict[str, Any]
Sentences = Iterable[str | list[Token]]


def local_answers(
    source: GrammarSource, request: ParseRequest, sentences: Sentences, limits: Limits
) -> Iterator[Answer]:
    grammar = compile_source(source, Budget(LOADING_LIMITS))
    limits = replace(limits, max_trees=request.max_trees)
    operations.check_request(grammar, request, limits)
    for sentence in sentences:
        try:
            yield operations.parse(grammar, sentence, request, Budget(limits))
        except ParsewoodError as error:
            yield _failed(error)
        except MemoryError:
            yield _failed(BudgetExceeded("The work needs more memory than this machine has."))


def remote_answers(
    source: GrammarSource,
    request: ParseRequest,
    sentences: Sentences,
    *,
    url: str,
    api_key: str | None,
    timeout_ms: int | None,
    batch_size: int,
) -> Iterator[Answer]:
    """The grammar goes inline with each batch, so nothing is left stored on the service."""
    from parsewood.client import Client  # Importing requests would slow every other command.

    fields: Any = asdict(request) | asdict(source) | {"timeout_ms": timeout_ms}
    fields["grammar"] = fields.pop("text")
    remaining = iter(sentences)
    with Client(url, api_key=api_key, timeout=60 + (timeout_ms or 0) / 1000) as client:
        batch: list[str | list[Token]] = []  # An empty one first, to hear of a bad grammar at once.
        while True:
            for answer in client.parse_batch(batch, **fields):
                del answer["index"]  # It counts within the batch.
                yield answer
            if not (batch := list(islice(remaining, batch_size))):
                return


def _failed(error: ParsewoodError) -> Answer:
    return {"error": {"code": error.code, "detail": error.detail, **error.members}}
