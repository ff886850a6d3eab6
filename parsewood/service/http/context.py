"""The request in hand, and the service behind the application that received it."""

from typing import cast

from flask import Request, current_app, request
from werkzeug.local import LocalProxy

from parsewood.service.work.service import Service

EXTENSION = "parsewood"


def current_request() -> Request:
    """The request itself. Each use of Flask's proxy for it costs a microsecond or two."""
    return cast("LocalProxy[Request]", request)._get_current_object()


def current_service() -> Service:
    return cast(Service, current_app.extensions[EXTENSION])
