"""Stored grammars."""

from typing import Any

from flask import Response, url_for

from parsewood.parsers.api.requests import CompileRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import api_blueprint, endpoint, json_response
from parsewood.service.http.isolation import isolated
from parsewood.service.http.routes.common import EXAMPLE_GRAMMAR, answer_in_time, respond
from parsewood.service.http.schemas.answers import GrammarDetails, GrammarPage, GrammarSummary
from parsewood.service.http.schemas.requests import (
    DEFAULT_PAGE_SIZE,
    PageFields,
    SourceFields,
)
from parsewood.service.stores.grammars import StoredGrammar

blueprint = api_blueprint("grammars", "Keep grammars for later use.", "/v1/grammars")
_SECONDS_TO_READ_A_RULE = 1e-6
_FACTS = {
    "id": GrammarSource(EXAMPLE_GRAMMAR).id,
    "formalism": "cfg",
    "format": "cfg",
    "start": "S",
    "weighted": False,
    "rules": 8,
    "nonterminals": 4,
    "terminals": 5,
    "created": "2026-01-05T09:30:00Z",
}
_ID = [{"in": "path", "name": "grammar_id", "example": _FACTS["id"]}]


@blueprint.post("")
@isolated
@endpoint(
    {200: GrammarSummary, 201: GrammarSummary},
    body=SourceFields,
    example={"grammar": EXAMPLE_GRAMMAR},
)
def add_grammar(fields: dict[str, Any]) -> Response:
    """Store and compile a grammar

    201 if it is new, 200 if it was there. The id is a hash of the text, lexicon, format and start.
    """
    service, source = current_service(), CompileRequest.from_checked(fields).source

    def add(budget: Budget) -> Response:
        description, is_new = service.grammars.add(source, budget)
        response = json_response(description, 201 if is_new else 200)
        response.location = url_for(".get_grammar", grammar_id=description["id"])
        return response

    return answer_in_time(add, fields.get("timeout_ms"))


@blueprint.get("")
@endpoint(
    {200: GrammarPage}, query=PageFields, example={"grammars": [_FACTS], "total": 1, "next": None}
)
def list_grammars(fields: dict[str, Any]) -> Response:
    """List stored grammars, in the order of their ids"""
    after, limit = fields.get("after", ""), fields.get("limit", DEFAULT_PAGE_SIZE)
    return json_response(current_service().grammars.page(after, limit))


@blueprint.get("/<grammar_id>", parameters=_ID)
@isolated
@endpoint(
    {200: GrammarDetails},
    example={**_FACTS, "warnings": [], "grammar": EXAMPLE_GRAMMAR, "lexicon": None},
    errors=(404,),
)
def get_grammar(_: dict[str, Any], grammar_id: str) -> Response:
    """Get a grammar's source and facts"""
    service = current_service()

    def describe(budget: Budget) -> Response:
        # Reading a source cannot be interrupted, so a large one is announced.
        facts = service.store.facts(StoredGrammar(grammar_id).id) or {}
        budget.require_time(_SECONDS_TO_READ_A_RULE * facts.get("rules", 0))
        return respond(service.grammars.describe(grammar_id, budget), budget)

    return service.admission.run(describe)


@blueprint.delete("/<grammar_id>", parameters=_ID)
@endpoint({204: {"description": "The grammar is gone for every worker."}}, errors=(404, 409))
def delete_grammar(_: dict[str, Any], grammar_id: str) -> Response:
    """Delete a grammar"""
    current_service().grammars.delete(grammar_id)
    return Response(status=204)
