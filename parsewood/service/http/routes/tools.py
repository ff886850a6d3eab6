"""Work on whole grammars: rewriting, checking, sampling and learning them."""

from dataclasses import replace
from typing import Any

from flask import Response

from parsewood.parsers.api import operations
from parsewood.parsers.api.requests import GenerateRequest, InduceRequest, TransformRequest
from parsewood.parsers.core.errors import TooLarge
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import api_blueprint, endpoint
from parsewood.service.http.isolation import isolated
from parsewood.service.http.routes.common import (
    EXAMPLE_GRAMMAR,
    answer_in_time,
    answer_with_grammar,
    respond,
)
from parsewood.service.http.schemas.answers import Analysis, Sentences, WrittenGrammar
from parsewood.service.http.schemas.requests import (
    GenerateFields,
    GrammarFields,
    InduceFields,
    TransformFields,
)

blueprint = api_blueprint("tools", "Work on whole grammars.", "/v1")


@blueprint.post("/transform")
@isolated
@endpoint(
    {200: WrittenGrammar},
    body=TransformFields,
    example={"grammar": EXAMPLE_GRAMMAR, "to": "cnf"},
    errors=(404,),
)
def transform_grammar(fields: dict[str, Any]) -> Response:
    """Rewrite a grammar, keeping its sentences and their probabilities"""
    request = TransformRequest.from_checked(fields)
    return answer_with_grammar(
        fields, lambda grammar, budget: operations.transform(grammar, request, budget)
    )


@blueprint.post("/analyze")
@isolated
@endpoint({200: Analysis}, body=GrammarFields, example={"grammar": EXAMPLE_GRAMMAR}, errors=(404,))
def analyze_grammar(fields: dict[str, Any]) -> Response:
    """Get facts and lint findings for a grammar"""
    return answer_with_grammar(fields, operations.analyze)


@blueprint.post("/generate")
@isolated
@endpoint(
    {200: Sentences},
    body=GenerateFields,
    example={"grammar": EXAMPLE_GRAMMAR, "count": 5, "order": "random", "seed": 1},
    errors=(404,),
)
def generate_sentences(fields: dict[str, Any]) -> Response:
    """Generate sentences of a grammar"""
    settings, request = current_service().settings, GenerateRequest.from_checked(fields)
    if fields.get("count", 0) > settings.max_generated:
        raise TooLarge("The count", "max_generated", settings.max_generated)
    if fields.get("max_length", 0) > settings.max_tokens:
        raise TooLarge("The max_length", "max_tokens", settings.max_tokens)
    request = replace(request, count=min(request.count, settings.max_generated))
    return answer_with_grammar(
        fields, lambda grammar, budget: operations.generate(grammar, request, budget)
    )


@blueprint.post("/induce")
@isolated
@endpoint(
    {200: WrittenGrammar},
    body=InduceFields,
    example={"treebank": "(S (NP (PRP she)) (VP (VBZ runs)))\n(S (NP (NN time)) (VP (VBZ flies)))"},
)
def induce_grammar(fields: dict[str, Any]) -> Response:
    """Read a weighted grammar off a treebank"""
    request = InduceRequest.from_checked(fields)
    return answer_in_time(
        lambda budget: respond(operations.induce(fields["treebank"], request, budget), budget),
        fields.get("timeout_ms"),
    )
