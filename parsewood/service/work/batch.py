"""Many sentences with one grammar, each on a budget of its own and with a line of its own.

The first sentences are tried inline. The rest go to children in short turns, each of which joins
the back of the queue. So batches share the children, and one that nobody reads holds none.
"""

import contextlib
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from parsewood.parsers.api import operations
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.api.sentences import checked_sentence
from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded, ParsewoodError, TooLarge
from parsewood.parsers.core.limits import NO_LIMITS
from parsewood.parsers.core.text_files import split_lines
from parsewood.parsers.grammar.packing import pack
from parsewood.service.base import logs
from parsewood.service.base.errors import InternalError, Overloaded
from parsewood.service.base.problems import problem
from parsewood.service.stores.cache import Entry
from parsewood.service.stores.grammars import GrammarReference
from parsewood.service.work.answers import json_line, written
from parsewood.service.work.child import Child
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.inline import NeedsChild
from parsewood.service.work.sentences import SentenceSpool
from parsewood.service.work.service import Service
from parsewood.service.work.spool import Spool
from parsewood.service.work.state import Check, RequestState, Runner

MEDIA_TYPE = "application/x-ndjson"
SECONDS_PER_TURN = 0.1
RETRIES_IN_A_JOB = 3

Line = bytes | Spool


@dataclass(frozen=True, slots=True)
class BatchRequest:
    """All that a batch asks for but its sentences."""

    grammar: GrammarReference
    parse: ParseRequest
    timeout_ms: int | None


class _KeptGrammar:
    """Goes from process to process in packed form, so a batch needs no store once it has begun."""

    def __init__(self, entry: Entry) -> None:
        self._key = entry.key
        self._held: Entry | Spool = entry

    def __getstate__(self) -> dict[str, Any]:
        self.packed()
        return vars(self)

    def packed(self) -> Spool:
        if isinstance(self._held, Entry):
            self._held = Spool(pack(self._held.grammar))
        return self._held

    def load(self, service: Service, budget: Budget) -> Entry:
        if isinstance(self._held, Entry):
            return self._held
        return service.cache.adopt(self._key, self._held.size, self._held.read, budget)


@dataclass(frozen=True, slots=True)
class Plan:
    """How to parse each sentence. `head` has the members that open every line."""

    grammar: _KeptGrammar
    head: dict[str, Any]
    parse: ParseRequest
    deadline: Deadline
    log_id: str


@dataclass(frozen=True, slots=True)
class Batch:
    service: Service
    plan: Plan

    @classmethod
    def prepare(cls, service: Service, request: BatchRequest, log_id: str) -> Self:
        """Find the grammar, within the server's deadline. Raises what every line would.

        `log_id` names the request or job in the log, should a sentence meet a bug.
        """
        most_ms = service.settings.timeout_ms
        deadline = Deadline(min(request.timeout_ms or most_ms, most_ms))

        def plan(budget: Budget) -> Plan:
            resolved = service.grammars.resolve(request.grammar, budget)
            operations.check_parse(resolved.compiled, request.parse, budget.limits)
            head = {"grammar_id": resolved.id, "cache": resolved.cache}
            return Plan(_KeptGrammar(resolved.entry), head, request.parse, deadline, log_id)

        return cls(service, service.admission.run(plan))

    def lines(self, sentences: Sequence[Any], first_index: int = 0) -> Iterator[bytes]:
        """For a job, whose client is not there to try an overloaded sentence again."""
        spooled = SentenceSpool(sentences, Budget(NO_LIMITS))
        for line in self._all_lines(spooled, first_index, None, RETRIES_IN_A_JOB):
            yield line if isinstance(line, bytes) else line.read()

    def pieces(self, sentences: SentenceSpool, check_client: Check | None) -> Iterator[bytes]:
        """The lines, with each long one in pieces."""
        for line in self._all_lines(sentences, 0, check_client, 0):
            yield from (line,) if isinstance(line, bytes) else line

    def _all_lines(
        self,
        sentences: SentenceSpool,
        first_index: int,
        check_client: Check | None,
        most_retries: int,
    ) -> Iterator[Line]:
        service, done, retries = self.service, 0, 0
        state = RequestState(self.plan.log_id, self.plan.deadline, check_client)
        inline: Runner | None = service.admission.attempt(state)
        while done < len(sentences):
            rest = _Rest(self.plan, sentences, done, first_index)
            lines = self._turn(rest, state) if inline is None else rest.lines(service, inline)
            try:
                with contextlib.closing(lines):
                    for line in lines:
                        yield line if isinstance(line, bytes) else service.spools.admit(line)
                        done, retries = done + 1, 0
            except NeedsChild:
                inline = None
            except ParsewoodError as error:
                if isinstance(error, Overloaded) and retries < most_retries:
                    retries += 1
                elif done < len(sentences):
                    yield _error_line(service, first_index + done, error)
                    done, retries = done + 1, 0

    def _turn(self, rest: "_Rest", state: RequestState) -> Generator[Line, None, None]:
        self.service.spools.admit(self.plan.grammar.packed())
        yield from self.service.pool.run(partial(_take_turn, rest), state, may_be_refused=False)


@dataclass(frozen=True, slots=True)
class _Rest:
    """The sentences from `position` on. The one at position 0 has the index `first_index`."""

    plan: Plan
    sentences: SentenceSpool
    position: int
    first_index: int

    def lines(self, service: Service, runner: Runner) -> Generator[Line, None, None]:
        """A sentence that is over its budget ends these, since its child may have to go."""
        entry = runner.run(partial(self.plan.grammar.load, service), service.admission.deadline)
        for position in range(self.position, len(self.sentences)):
            index = self.first_index + position
            try:
                line = runner.run(partial(self._parse, entry, position), self.plan.deadline)
            except (BudgetExceeded, ConnectionError):
                raise
            except ParsewoodError as error:
                line = _error_line(service, index, error)
            except Exception as bug:
                logs.report_bug(bug, self.plan.log_id)
                line = _error_line(service, index, InternalError(self.plan.log_id))
            finally:
                service.cache.reweigh(entry)
            yield line
            service.cache.save_new_forms(entry)

    def _parse(self, entry: Entry, position: int, budget: Budget) -> Line:
        words = checked_sentence(self.sentences.load(position, budget), budget.limits)
        answer = operations.parse(entry.grammar, words, self.plan.parse, budget)
        head = {"index": self.first_index + position, **self.plan.head}
        return written(head | answer, budget)


def _take_turn(rest: _Rest, child: Child) -> None:
    end = clock.now() + SECONDS_PER_TURN
    for line in rest.lines(child.service, child):
        child.send(line)
        if clock.now() > end or not child.is_read_promptly():
            return


def _error_line(service: Service, index: int, error: ParsewoodError) -> bytes:
    service.metrics.problems.labels(error.code).inc()
    return json_line({"index": index, "error": problem(error)})


def sentence_list(sentences: str | list[Any], most: int) -> list[Any]:
    """The lines of a text, or the list as it is. Lines are counted before they take up memory."""
    if isinstance(sentences, str):
        ends = sentences.count("\n") + sentences.count("\r") - sentences.count("\r\n")
        if ends <= most:
            sentences = split_lines(sentences)
    if isinstance(sentences, str) or len(sentences) > most:
        raise TooLarge("The number of sentences", "max_sentences", most)
    return sentences
