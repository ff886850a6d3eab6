"""Who may call: API keys for the /v1 routes, and CORS for pages on other origins."""

import hashlib
import hmac

from flask import Flask, Response, request

from parsewood.service.base.errors import Unauthorized
from parsewood.service.base.settings import Settings

_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Methods": "GET, POST, PUT, DELETE",
    "Access-Control-Allow-Headers": (
        "Authorization, Content-Encoding, Content-Type, If-Match, If-None-Match, X-Request-ID"
    ),
    "Access-Control-Max-Age": "600",
}


def install(app: Flask, settings: Settings) -> None:
    if settings.cors_origins:
        _allow_origins(app, settings.cors_origins)
    if settings.api_keys:
        _require_key(app, settings.api_keys)


def _require_key(app: Flask, keys: tuple[str, ...]) -> None:
    digests = list(map(_digest, keys))

    @app.before_request
    def check_key() -> None:
        if not request.path.startswith("/v1"):
            return
        scheme, _, key = request.headers.get("Authorization", "").partition(" ")
        # Digests of one length, all compared, so the time says nothing about any key.
        given = _digest(key.strip())
        matches = sum(hmac.compare_digest(given, digest) for digest in digests)
        if scheme.lower() != "bearer" or not matches:
            raise Unauthorized("Send a valid API key in the header Authorization: Bearer KEY.")


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _allow_origins(app: Flask, origins: tuple[str, ...]) -> None:
    def is_allowed() -> bool:
        return request.origin is not None and ("*" in origins or request.origin in origins)

    @app.before_request
    def answer_preflight() -> Response | None:
        # Browsers send no key with a preflight, so it is answered before keys are checked.
        if request.method == "OPTIONS" and is_allowed():
            return Response(status=204, headers=_PREFLIGHT_HEADERS)
        return None

    @app.after_request
    def mark_allowed(response: Response) -> Response:
        response.vary.add("Origin")
        if is_allowed():
            response.access_control_allow_origin = "*" if "*" in origins else request.origin
            response.headers["Access-Control-Expose-Headers"] = (
                "ETag, Location, Retry-After, X-Line-Count, X-Request-ID"
            )
        return response
