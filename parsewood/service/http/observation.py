"""For each request: an id, a line in the log, and its share of the metrics."""

import random
import re
import time

from flask import Flask, Response

from parsewood.parsers.core import clock
from parsewood.service.base import logs
from parsewood.service.http.context import current_globals, current_request
from parsewood.service.work.service import Service

_GIVEN_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})


def install(app: Flask, service: Service) -> None:
    metrics = service.metrics

    @app.before_request
    def begin() -> None:
        g = current_globals()
        given = current_request().environ.get("HTTP_X_REQUEST_ID", "")
        g.request_id = given if _GIVEN_ID.fullmatch(given) else f"{random.getrandbits(64):016x}"
        g.started = time.perf_counter()

    @app.after_request
    def end(response: Response) -> Response:
        request, g = current_request(), current_globals()
        # The route's pattern and a known method, since the path and the verb are the user's text.
        route = request.url_rule.rule if request.url_rule else "unmatched"
        method = request.method if request.method in _METHODS else "other"
        request_id, started, code = g.request_id, g.started, g.get("problem_code")
        status = response.status_code
        response.headers.add("X-Request-ID", request_id)
        response.headers.add("X-Content-Type-Options", "nosniff")

        def record() -> None:
            seconds = time.perf_counter() - started
            metrics.requests(method, route, status).inc()
            metrics.seconds(route).observe(seconds)
            if code is not None:
                metrics.problems.labels(code).inc()
            if service.settings.access_log:
                logs.write(
                    "info",
                    "request",
                    request_id=request_id,
                    method=method,
                    route=route,
                    status=status,
                    code=code,
                    duration_ms=clock.milliseconds(seconds),
                )

        if response.is_streamed and not response.direct_passthrough:
            response.call_on_close(record)
        else:
            record()
        return response
