"""One decorator that loads a route's fields and describes the route in the OpenAPI spec."""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from http import HTTPStatus
from typing import Any, cast

import flask_smorest
from flask import Blueprint, Response

from parsewood.parsers.core.errors import quoted
from parsewood.service.base import problems
from parsewood.service.base.errors import GrammarNotFound
from parsewood.service.http.body import load_fields
from parsewood.service.http.context import current_request, current_service
from parsewood.service.http.schemas.answers import Problem
from parsewood.service.http.schemas.base import AnswerSchema, RequestSchema
from parsewood.service.http.schemas.requests import NoFields
from parsewood.service.work.answers import json_line

View = Callable[..., Response]
# A schema for a JSON answer, or else an OpenAPI response object.
Answer = type[AnswerSchema] | dict[str, Any]

COMMON_PROBLEMS = (400, 401, 413, 422, 503)


def api_blueprint(name: str, description: str, url_prefix: str | None = None) -> Blueprint:
    """A blueprint whose routes enter the spec."""
    made = flask_smorest.Blueprint(name, __name__, url_prefix=url_prefix, description=description)
    return cast(Blueprint, made)


def documented(**operation: Any) -> Callable[[View], View]:
    """Adds members to a route's OpenAPI operation. Its id is the view's name, in camel case."""

    def decorate(view: View) -> View:
        first, *others = view.__name__.split("_")
        operation_id = first + "".join(map(str.capitalize, others))
        return cast(View, flask_smorest.Blueprint.doc(operationId=operation_id, **operation)(view))

    return decorate


def json_response(value: Any, status: int = 200) -> Response:
    return Response(json_line(value), status, content_type="application/json")


def endpoint(
    answers: Mapping[int, Answer],
    *,
    body: type[RequestSchema] | None = None,
    query: type[RequestSchema] = NoFields,
    example: Mapping[str, Any] | None = None,
    errors: tuple[int, ...] = (),
) -> Callable[[View], View]:
    """The view gets the loaded fields, then its path parameters.

    `example` shows the body, or else the answer. `errors` are statuses beyond the common ones.
    """
    schema = (body or query)()
    documentation: dict[str, Any] = {
        "responses": responses(
            answers, *COMMON_PROBLEMS, *errors, example=None if body else example
        ),
        "security": [{}, {"apiKey": []}],
    }
    if body is not None:
        documentation["requestBody"] = _request_body(body, example)
    elif schema.fields:
        documentation["parameters"] = [{"in": "query", "schema": query}]

    def decorate(view: View) -> View:
        @wraps(view)
        def load_and_call(**path: Any) -> Response:
            fields = load_fields(current_request(), schema, current_service())
            if "grammar_name" in fields:
                return _call_by_name(partial(view, **path), fields)
            return view(fields, **path)

        return documented(**documentation)(load_and_call)

    return decorate


def _call_by_name(view: View, fields: dict[str, Any]) -> Response:
    """A view sees only an id, so all of its work is on one version of the grammar.

    If the name moves and the old version is deleted before the view has loaded that, no work has
    been done yet, and the view gets the new id.
    """
    names, name = current_service().grammars.names, fields["grammar_name"]
    missing_id = None
    while (grammar_id := names.get(name).grammar_id) != missing_id:
        try:
            return view(fields | {"grammar_id": grammar_id})
        except GrammarNotFound:
            missing_id = grammar_id
    raise GrammarNotFound(
        f"The name {quoted(name)} points to {grammar_id}, which is no longer stored. "
        "Store that grammar again, or point the name at another."
    )


def responses(
    answers: Mapping[int, Answer], *errors: int, example: Mapping[str, Any] | None = None
) -> dict[int | str, Any]:
    documented: dict[int | str, Any] = {
        status: answer
        if isinstance(answer, dict)
        else _response(status, "application/json", answer, example)
        for status, answer in answers.items()
    }
    for status in sorted(errors):
        codes = [code for code, kind in problems.KINDS.items() if kind[0] == status]
        documented[status] = _response(status, problems.MEDIA_TYPE, Problem)
        documented[status]["description"] = ", ".join(codes)
    documented["default"] = _response(500, problems.MEDIA_TYPE, Problem)
    documented["default"]["description"] = "Any other problem."
    return documented


def _response(
    status: int,
    media_type: str,
    schema: type[AnswerSchema],
    example: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    content = {"schema": schema} if example is None else {"schema": schema, "example": example}
    return {"description": HTTPStatus(status).phrase, "content": {media_type: content}}


def _request_body(body: type[RequestSchema], example: Mapping[str, Any] | None) -> dict[str, Any]:
    return {
        "required": True,
        "description": "The same fields work as a form, and in the query string.",
        "content": {"application/json": {"schema": body, "example": example}},
    }
