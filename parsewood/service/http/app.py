"""The application factory."""

import copy
from collections.abc import Callable
from typing import Any

from flask import Flask, Request
from flask.sessions import NullSession, SecureCookieSessionInterface
from flask_smorest import Api

from parsewood.service.base.settings import Settings
from parsewood.service.http import (
    access,
    compression,
    error_handlers,
    isolation,
    observation,
    playground,
)
from parsewood.service.http.context import EXTENSION
from parsewood.service.http.playground import reference
from parsewood.service.http.routes import batches, grammars, names, parsing, status, tools
from parsewood.service.http.schemas.answers import Problem
from parsewood.service.work.service import Service

_SPEC = {
    "info": {"description": "Parsing for context-free, probabilistic and LCFRS grammars."},
    "components": {"securitySchemes": {"apiKey": {"type": "http", "scheme": "bearer"}}},
}


class _NoSessions(SecureCookieSessionInterface):
    """The service sets no cookie, so no request needs a session of its own."""

    _none = NullSession()

    def open_session(self, app: Flask, request: Request) -> NullSession:
        return self._none


class _App(Flask):
    session_interface = _NoSessions()

    def ensure_sync(self, func: Callable[..., Any]) -> Callable[..., Any]:
        """No view or hook is async, so Flask need not inspect each one on every request."""
        return func


class _Api(Api):  # type: ignore[misc]
    """Each route documents its own errors."""

    DEFAULT_ERROR_RESPONSE_NAME = None
    ERROR_SCHEMA = Problem


def create_app(settings: Settings | None = None) -> Flask:
    """Settings come from the environment unless given. No store is touched until a request."""
    service = Service(settings or Settings.from_environment())
    app = _App("parsewood", static_folder=None)
    app.extensions[EXTENSION] = service
    app.url_map.merge_slashes = app.url_map.strict_slashes = False  # No redirects.
    app.config.update(
        API_TITLE="parsewood",
        API_VERSION=status.VERSION,
        API_SPEC_OPTIONS=copy.deepcopy(_SPEC),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
    )
    api = _Api(app)
    del api.spec.components.schemas["PaginationMetadata"]  # Of a header that no route sends.
    api.register_blueprint(parsing.blueprint)
    api.register_blueprint(batches.blueprint)
    api.register_blueprint(grammars.blueprint)
    api.register_blueprint(names.blueprint)
    api.register_blueprint(tools.blueprint)
    api.register_blueprint(status.blueprint)
    app.register_blueprint(reference.blueprint)
    app.register_blueprint(playground.blueprint)

    isolation.install(app, create_app)
    compression.install(app)  # First, so that it runs after the other hooks.
    observation.install(app, service)
    access.install(app, service.settings)
    error_handlers.install(app)
    return app
