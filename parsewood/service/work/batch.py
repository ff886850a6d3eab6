"""Many sentences with one grammar, each on a budget of its own and with a line of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import orjson

from parsewood.parsers.api import operations
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.api.sentences import checked_sentence
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import ParsewoodError, TooLarge
from parsewood.parsers.core.text_files import split_lines
from parsewood.service.base import logs
from parsewood.service.base.errors import InternalError
from parsewood.service.base.problems import problem
from parsewood.service.stores.grammars import GrammarReference, Resolved
from parsewood.service.work.admission import Check
from parsewood.service.work.service import Service

MEDIA_TYPE = "application/x-ndjson"


@dataclass(frozen=True, slots=True)
class BatchRequest:
    """All that a batch asks for but its sentences."""

    grammar: GrammarReference
    parse: ParseRequest
    timeout_ms: int | None


@dataclass(frozen=True, slots=True)
class Batch:
    """`log_id` names the request or job in the log, should a sentence meet a bug."""

    service: Service
    request: BatchRequest
    resolved: Resolved
    log_id: str

    @classmethod
    def prepare(cls, service: Service, request: BatchRequest, log_id: str) -> Self:
        """Find the grammar, within the server's deadline. Raises what every line would."""

        def resolve(budget: Budget) -> Resolved:
            resolved = service.grammars.resolve(request.grammar, budget)
            operations.check_parse(resolved.compiled, request.parse, budget.limits)
            return resolved

        return cls(service, request, service.admission.run(resolve), log_id)

    def lines(
        self, sentences: Sequence[Any], first_index: int = 0, check_client: Check | None = None
    ) -> Iterator[bytes]:
        """A sentence is parsed only when its line is asked for.

        `check_client` stops the work in mid-sentence by raising a `ConnectionError`.
        """
        for index, sentence in enumerate(sentences, first_index):
            yield self._line(index, sentence, check_client)
            self.service.grammars.save_new_forms(self.resolved)

    def _line(self, index: int, sentence: Any, check_client: Check | None) -> bytes:
        grammar = self.resolved
        head = {"index": index, "grammar_id": grammar.id, "cache": grammar.cache}

        def parse(budget: Budget) -> bytes:
            words = checked_sentence(sentence, budget.limits)
            return json_line(
                head | operations.parse(grammar.compiled, words, self.request.parse, budget)
            )

        try:
            return self.service.admission.run(parse, self.request.timeout_ms, check_client)
        except ParsewoodError as error:
            return self._error_line(index, error)
        except ConnectionError:
            raise
        except Exception as bug:
            logs.report_bug(bug, self.log_id)
            return self._error_line(index, InternalError(self.log_id))

    def _error_line(self, index: int, error: ParsewoodError) -> bytes:
        self.service.metrics.problems.labels(error.code).inc()
        return json_line({"index": index, "error": problem(error)})


def json_line(value: dict[str, Any]) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE)


def sentence_list(sentences: str | list[Any], most: int) -> list[Any]:
    """The lines of a text, or the list as it is. Lines are counted before they take up memory."""
    if isinstance(sentences, str):
        ends = sentences.count("\n") + sentences.count("\r") - sentences.count("\r\n")
        if ends <= most:
            sentences = split_lines(sentences)
    if isinstance(sentences, str) or len(sentences) > most:
        raise TooLarge("The number of sentences", "max_sentences", most)
    return sentences
