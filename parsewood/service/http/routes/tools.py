"""Work on whole grammars: rewriting, checking, sampling and learning them."""

from typing import Any

from flask import Response

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import TooLarge
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.tools.analysis import analyze
from parsewood.parsers.tools.generation import generate
from parsewood.parsers.tools.transforms import TRANSFORMS
from parsewood.parsers.tools.treebank.induce import InduceOptions, induce
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import api_blueprint, endpoint, json_response
from parsewood.service.http.routes.common import (
    EXAMPLE_GRAMMAR,
    answer_in_time,
    answer_with_grammar,
)
from parsewood.service.http.schemas.answers import Analysis, Sentences, WrittenGrammar
from parsewood.service.http.schemas.requests import (
    DEFAULT_LENGTH,
    DEFAULT_SENTENCES,
    GenerateFields,
    GrammarFields,
    InduceFields,
    TransformFields,
)

blueprint = api_blueprint("tools", "Work on whole grammars.", "/v1")


@blueprint.post("/transform")
@endpoint(
    {200: WrittenGrammar},
    body=TransformFields,
    example={"grammar": EXAMPLE_GRAMMAR, "to": "cnf"},
    errors=(404,),
)
def transform_grammar(fields: dict[str, Any]) -> Response:
    """Rewrite a grammar, keeping its sentences and their probabilities"""
    transform = TRANSFORMS[fields["to"]]
    return answer_with_grammar(
        fields, lambda grammar, budget: _written(transform(grammar.model(budget), budget), budget)
    )


@blueprint.post("/analyze")
@endpoint({200: Analysis}, body=GrammarFields, example={"grammar": EXAMPLE_GRAMMAR}, errors=(404,))
def analyze_grammar(fields: dict[str, Any]) -> Response:
    """Get facts and lint findings for a grammar"""
    return answer_with_grammar(
        fields, lambda grammar, budget: analyze(grammar.model(budget), budget)
    )


@blueprint.post("/generate")
@endpoint(
    {200: Sentences},
    body=GenerateFields,
    example={"grammar": EXAMPLE_GRAMMAR, "count": 5, "order": "random", "seed": 1},
    errors=(404,),
)
def generate_sentences(fields: dict[str, Any]) -> Response:
    """Generate sentences of a grammar"""
    settings = current_service().settings
    count = fields.get("count", min(DEFAULT_SENTENCES, settings.max_generated))
    if count > settings.max_generated:
        raise TooLarge("The count", "max_generated", settings.max_generated)
    max_length = fields.get("max_length", min(DEFAULT_LENGTH, settings.max_tokens))
    if max_length > settings.max_tokens:
        raise TooLarge("The max_length", "max_tokens", settings.max_tokens)

    def work(grammar: CompiledGrammar, budget: Budget) -> dict[str, Any]:
        sentences = generate(
            grammar.model(budget),
            count=count,
            max_length=max_length,
            order=fields["order"],
            seed=fields.get("seed"),
            budget=budget,
        )
        return {"sentences": sentences}

    return answer_with_grammar(fields, work)


@blueprint.post("/induce")
@endpoint(
    {200: WrittenGrammar},
    body=InduceFields,
    example={"treebank": "(S (NP (PRP she)) (VP (VBZ runs)))\n(S (NP (NN time)) (VP (VBZ flies)))"},
)
def induce_grammar(fields: dict[str, Any]) -> Response:
    """Read a weighted grammar off a treebank"""
    treebank, timeout_ms = fields.pop("treebank"), fields.pop("timeout_ms", None)
    options = InduceOptions(**fields)

    def respond(budget: Budget) -> Response:
        grammar = induce(treebank, options, budget)
        warnings = [warning.to_json() for warning in grammar.warnings]
        return json_response(_written(grammar, budget) | {"warnings": warnings})

    return answer_in_time(respond, timeout_ms)


def _written(grammar: Grammar, budget: Budget) -> dict[str, Any]:
    return {
        "grammar": write_grammar(grammar, budget),
        "formalism": grammar.formalism,
        "rules": len(grammar.rules),
    }
