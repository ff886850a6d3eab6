"""What the routes that work on a grammar share."""

import time
from collections.abc import Callable
from typing import Any

from flask import Response, g

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import json_response
from parsewood.service.http.schemas.requests import grammar_reference
from parsewood.service.work.deadline import Deadline

EXAMPLE_GRAMMAR = """\
S -> NP VP
VP -> 'saw' NP | VP PP
NP -> 'she' | 'stars' | 'binoculars' | NP PP
PP -> 'with' NP
"""


def answer_in_time(respond: Callable[[Budget], Response], timeout_ms: int | None) -> Response:
    """The client's deadline runs from when its body had arrived, so decoding that counts too."""
    admission = current_service().admission
    if timeout_ms is None:
        return admission.run(respond)
    return admission.run_within(Deadline(timeout_ms, g.decoding_began), respond)


def answer_with_grammar(
    fields: dict[str, Any], work: Callable[[CompiledGrammar, Budget], dict[str, Any]]
) -> Response:
    """Find the request's grammar, work on it and write the answer, all on one budget."""
    service = current_service()
    reference = grammar_reference(fields)

    def respond(budget: Budget) -> Response:
        started = time.perf_counter()
        resolved = service.grammars.resolve(reference, budget)
        milliseconds = round((time.perf_counter() - started) * 1000, 3)
        answer: dict[str, Any] = {"grammar_id": resolved.id, "cache": resolved.cache}
        answer |= work(resolved.compiled, budget)
        service.grammars.save_new_forms(resolved)
        if "timings_ms" in answer:
            answer["timings_ms"] = {"grammar": milliseconds, **answer["timings_ms"]}
        return json_response(answer)

    return answer_in_time(respond, fields.get("timeout_ms"))
