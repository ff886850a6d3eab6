"""Parsing a sentence, and continuing one."""

from dataclasses import asdict
from typing import Any

from flask import Response

from parsewood.parsers.api import completion, operations
from parsewood.parsers.api.registry import PARSERS, Parser
from parsewood.parsers.api.requests import INCLUDES, TREE_FORMATS
from parsewood.parsers.grammar.source import FORMATS
from parsewood.parsers.tools.transforms import TRANSFORMS
from parsewood.service.base.settings import Settings
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import api_blueprint, endpoint, json_response
from parsewood.service.http.routes.common import EXAMPLE_GRAMMAR, answer_with_grammar
from parsewood.service.http.schemas.answers import Capabilities, Completion, ParseResult
from parsewood.service.http.schemas.requests import (
    CompleteFields,
    ParseFields,
    parse_request,
    sentence_of,
)

blueprint = api_blueprint("parsing", "Parse sentences.", "/v1")


@blueprint.post("/parse")
@endpoint(
    {200: ParseResult},
    body=ParseFields,
    example={"grammar": EXAMPLE_GRAMMAR, "sentence": "she saw stars with binoculars"},
    errors=(404,),
)
def parse(fields: dict[str, Any]) -> Response:
    """Parse a sentence

    A sentence outside the language is a 200 with `accepted: false` and a `failure`.
    """
    limits = current_service().settings.limits
    sentence, request = sentence_of(fields, limits), parse_request(fields, limits)
    return answer_with_grammar(
        fields, lambda grammar, budget: operations.parse(grammar, sentence, request, budget)
    )


@blueprint.post("/complete")
@endpoint(
    {200: Completion},
    body=CompleteFields,
    example={"grammar": EXAMPLE_GRAMMAR, "sentence": "she saw"},
    errors=(404,),
)
def complete(fields: dict[str, Any]) -> Response:
    """List the tokens that can follow a prefix"""
    prefix, ignore_case = (
        sentence_of(fields, current_service().settings.limits),
        fields["ignore_case"],
    )
    return answer_with_grammar(
        fields, lambda grammar, budget: completion.complete(grammar, prefix, ignore_case, budget)
    )


def _capabilities(settings: Settings) -> dict[str, Any]:
    return {
        "parsers": list(map(_describe, PARSERS.values())),
        "formats": list(FORMATS),
        "transforms": list(TRANSFORMS),
        "include": INCLUDES,
        "tree_formats": TREE_FORMATS,
        "limits": settings.published_limits(),
    }


def _describe(parser: Parser) -> dict[str, Any]:
    return {
        "name": parser.name,
        "formalism": parser.formalism,
        "description": parser.description,
        "options": {name: asdict(option) for name, option in parser.options.items()},
    }


@blueprint.get("/parsers")
@endpoint({200: Capabilities}, example=_capabilities(Settings()))
def list_parsers(_: dict[str, Any]) -> Response:
    """List the parsers, their options and the limits in force"""
    return json_response(_capabilities(current_service().settings))
