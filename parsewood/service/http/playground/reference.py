"""The API reference at /docs: Swagger UI's own files, under a page of ours."""

from pathlib import Path
from typing import cast

from flask import Blueprint, Response, request, send_from_directory
from flask_swagger_ui import get_swaggerui_blueprint

_FOLDER = Path(__file__).parent / "static" / "reference"
_OWN_FILES = ("index.html", "viewer.css", "viewer.js")

blueprint = cast(Blueprint, get_swaggerui_blueprint("/docs", "/openapi.json"))


@blueprint.before_request
def own_file() -> Response | None:
    """The package's page has no viewport for phones, and no place for a plugin."""
    name = (request.view_args or {}).get("path", "index.html")
    return send_from_directory(_FOLDER, name) if name in _OWN_FILES else None
