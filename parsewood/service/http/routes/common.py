"""What the routes that work on a grammar share."""

import time
from collections.abc import Callable
from typing import Any

from flask import Response

from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.service.http.context import current_request, current_service
from parsewood.service.http.schemas.requests import grammar_reference
from parsewood.service.http.upload import ARRIVED
from parsewood.service.work.answers import written
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.spool import Spool

EXAMPLE_GRAMMAR = """\
S -> NP VP
VP -> 'saw' NP | VP PP
NP -> 'she' | 'stars' | 'binoculars' | NP PP
PP -> 'with' NP
"""
# In the WSGI environment, which a child gets too: where the first try found the grammar.
_CACHE = "parsewood.cache"


def respond(answer: dict[str, Any], budget: Budget) -> Response:
    content = written(answer, budget)
    response = Response(content, content_type="application/json")
    if isinstance(content, Spool):
        response.content_length = content.size
    return response


def answer_in_time(
    work: Callable[[Budget], Response], timeout_ms: int | None, kind: str | None = None
) -> Response:
    """The client's deadline runs from when its body had arrived, so decoding that counts too."""
    service = current_service()
    deadline = None
    if timeout_ms is not None:
        arrived = current_request().environ[ARRIVED]
        deadline = Deadline(service.settings.timeout_ms, timeout_ms, arrived)
    return service.admission.run(work, deadline, kind)


def answer_with_grammar(
    fields: dict[str, Any], work: Callable[[CompiledGrammar, Budget], dict[str, Any]]
) -> Response:
    """Find the request's grammar, work on it and write the answer, all on one budget."""
    service, request = current_service(), current_request()
    reference = grammar_reference(fields)

    def find_and_work(budget: Budget) -> Response:
        started = time.perf_counter()
        resolved = service.grammars.resolve(reference, budget)
        milliseconds = clock.milliseconds(time.perf_counter() - started)
        cache = request.environ.setdefault(_CACHE, resolved.cache)
        answer: dict[str, Any] = {"grammar_id": resolved.id, "cache": cache}
        try:
            answer |= work(resolved.compiled, budget)
        finally:
            service.cache.reweigh(resolved.entry)
        service.grammars.save_new_forms(resolved)
        if "timings_ms" in answer:
            answer["timings_ms"] = {"grammar": milliseconds, **answer["timings_ms"]}
        return respond(answer, budget)

    return answer_in_time(find_and_work, fields.get("timeout_ms"), request.path + reference.id)
