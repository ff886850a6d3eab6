"""The request in hand, and the service behind the application that received it."""

from typing import Any, cast

from flask import Flask, Request, current_app, g, request
from werkzeug.local import LocalProxy

from parsewood.service.work.service import Service

EXTENSION = "parsewood"

# Each use of one of Flask's proxies, and each lookup of this method, costs a microsecond or two.
_app = cast("LocalProxy[Flask]", current_app)._get_current_object
current_request = cast("LocalProxy[Request]", request)._get_current_object
current_globals = cast("LocalProxy[Any]", g)._get_current_object


def current_service() -> Service:
    return cast(Service, _app().extensions[EXTENSION])
