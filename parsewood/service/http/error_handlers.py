"""Every error that reaches Flask, answered with a problem document."""

from typing import Any

from flask import Flask, Response, g, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from parsewood.parsers.core.errors import InvalidGrammar, ParsewoodError
from parsewood.service.base import logs
from parsewood.service.base.errors import InternalError
from parsewood.service.base.problems import MEDIA_TYPE, document_for, problem
from parsewood.service.work.answers import json_line
from parsewood.service.work.state import ClientLeft

RETRY_AFTER_S = 1
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": str(RETRY_AFTER_S)}}


def install(app: Flask) -> None:
    app.register_error_handler(ParsewoodError, _on_error)
    app.register_error_handler(ClientLeft, _on_client_left)
    app.register_error_handler(HTTPException, _on_http_error)
    app.register_error_handler(Exception, _on_bug)


def _respond(document: dict[str, Any]) -> Response:
    g.problem_code = document["code"]
    status = document["status"]
    return Response(json_line(document), status, _HEADERS.get(status), content_type=MEDIA_TYPE)


def add_hint(error: InvalidGrammar) -> None:
    """What the way in which the body was sent suggests, in the process that read it."""
    if "grammar_hint" in g:
        error.detail += f"\n{g.pop('grammar_hint')}"


def _on_error(error: ParsewoodError) -> Response:
    if isinstance(error, InvalidGrammar):
        add_hint(error)
    return _respond(problem(error))


def _on_client_left(_: ClientLeft) -> Response:
    """For the log and the metrics, with the status that nginx gives it."""
    return Response(status="499 Client Closed Request")


def _on_http_error(error: HTTPException) -> Response:
    if isinstance(error, MethodNotAllowed):
        allowed = ", ".join(sorted(error.valid_methods or ()))
        detail = f"This route does not take {request.method}. Use one of: {allowed}."
        response = _respond(document_for("method_not_allowed", detail))
        response.headers["Allow"] = allowed
        return response
    if error.code == 404:
        return _respond(document_for("not_found", "There is no such route. /docs lists them all."))
    return _respond(document_for("malformed_request", error.description or error.name))


def _on_bug(error: Exception) -> Response:
    logs.report_bug(error, g.request_id)
    return _respond(problem(InternalError(g.request_id)))
