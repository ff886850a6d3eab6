"""Names for stored grammars. A name's ETag is the id that it points to."""

from typing import Any

from flask import Response, request, url_for

from parsewood.parsers.api.fields import BadValue, invalid_fields
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import api_blueprint, documented, endpoint, json_response
from parsewood.service.http.routes.common import EXAMPLE_GRAMMAR
from parsewood.service.http.schemas.answers import GrammarName, NamePage
from parsewood.service.http.schemas.requests import (
    DEFAULT_PAGE_SIZE,
    GRAMMAR_NAME,
    NameFields,
    NamePageFields,
)
from parsewood.service.stores.grammars import StoredGrammar
from parsewood.service.stores.records import NameRecord

blueprint = api_blueprint("names", "Point names at stored grammars.", "/v1/names")

_TARGET = {"grammar_id": GrammarSource(EXAMPLE_GRAMMAR).id}
_EXAMPLE = {"name": "english", **_TARGET, "updated": "2026-01-05T09:30:00Z"}
_NAME = [{"in": "path", "name": "name", "example": "english", "schema": GRAMMAR_NAME.json_schema()}]
# With a slash, so that such a name is refused as a name and not as an unknown route.
_PATH = "/<path:name>"


def _header(name: str, description: str) -> dict[str, Any]:
    return {"in": "header", "name": name, "description": description, "schema": {"type": "string"}}


_TAGGED = {"headers": {"ETag": {"required": True, "schema": {"type": "string"}}}}
_IF_MATCH = _header("If-Match", "Only if the name has this ETag, which is its grammar_id.")
_IF_NONE_MATCH = _header("If-None-Match", "Only if the name lacks this ETag; * means a new name.")


@blueprint.get("")
@endpoint(
    {200: NamePage}, query=NamePageFields, example={"names": [_EXAMPLE], "total": 1, "next": None}
)
def list_names(fields: dict[str, Any]) -> Response:
    """List the names, in ASCII order"""
    after, limit = fields.get("after", ""), fields.get("limit", DEFAULT_PAGE_SIZE)
    return json_response(current_service().grammars.names.page(after, limit))


@blueprint.put(_PATH, parameters=_NAME)
@documented(parameters=[_IF_MATCH, _IF_NONE_MATCH], responses={200: _TAGGED, 201: _TAGGED})
@endpoint({200: GrammarName, 201: GrammarName}, body=NameFields, example=_TARGET, errors=(404, 412))
def put_name(fields: dict[str, Any], name: str) -> Response:
    """Point a name at a stored grammar

    201 if the name is new, 200 if it was there.
    """
    names, grammar = current_service().grammars.names, StoredGrammar(fields["grammar_id"])
    record, is_new = names.put(_checked(name), grammar.id, _meets_conditions)
    response = _respond(record, 201 if is_new else 200)
    response.location = url_for(".get_name", name=name)
    return response


@blueprint.get(_PATH, parameters=_NAME)
@documented(parameters=[_IF_NONE_MATCH], responses={200: _TAGGED})
@endpoint(
    {200: GrammarName, 304: {"description": "The name still has this ETag."}},
    example=_EXAMPLE,
    errors=(404,),
)
def get_name(_: dict[str, Any], name: str) -> Response:
    """Get the id that a name points to"""
    record = current_service().grammars.names.get(_checked(name))
    response = _respond(record, 304 if _matches_if_none_match(record.grammar_id) else 200)
    response.cache_control.no_cache = True
    return response


@blueprint.delete(_PATH, parameters=_NAME)
@documented(parameters=[_IF_MATCH])
@endpoint({204: {"description": "The name is gone, and its grammar stays."}}, errors=(404, 412))
def delete_name(_: dict[str, Any], name: str) -> Response:
    """Delete a name"""
    current_service().grammars.names.delete(_checked(name), _meets_conditions)
    return Response(status=204)


def _checked(name: str) -> str:
    try:
        return GRAMMAR_NAME.check(name)
    except BadValue as error:
        raise invalid_fields({"name": f"name: {error}"}) from None


def _meets_conditions(grammar_id: str | None) -> bool:
    """An If-Match that is empty or garbled matches nothing, so it never passes for none."""
    if "If-Match" in request.headers and not (grammar_id and request.if_match.contains(grammar_id)):
        return False
    return grammar_id is None or not _matches_if_none_match(grammar_id)


def _matches_if_none_match(grammar_id: str) -> bool:
    return request.if_none_match.contains_weak(grammar_id)


def _respond(record: NameRecord, status: int) -> Response:
    response = json_response(record, status)
    response.set_etag(record.grammar_id)
    return response
