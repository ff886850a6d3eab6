"""Routes for probes and monitoring. They need no key and never queue."""

from importlib.metadata import version

from flask import Response
from prometheus_client import CONTENT_TYPE_LATEST

from parsewood.parsers.api.load import is_compiled
from parsewood.service.http.context import current_service
from parsewood.service.http.endpoint import api_blueprint, documented, json_response, responses
from parsewood.service.http.schemas.answers import Health, Readiness

VERSION = version("parsewood")

blueprint = api_blueprint("status", "Probes and monitoring.")
_TEXT = {
    "description": "OK",
    "content": {
        "text/plain": {"schema": {"type": "string"}, "example": "parsewood_long_requests 0.0\n"}
    },
}


@blueprint.get("/healthz")
@documented(
    responses=responses(
        {200: Health}, example={"status": "ok", "version": VERSION, "compiled": True}
    )
)
def health() -> Response:
    """Check that the server is alive"""
    return json_response({"status": "ok", "version": VERSION, "compiled": is_compiled()})


@blueprint.get("/readyz")
@documented(
    responses=responses({200: Readiness}, 503, example={"status": "ready", "store": "redis"})
)
def readiness() -> Response:
    """Check that the store answers"""
    store = current_service().store
    store.ping()
    return json_response({"status": "ready", "store": store.name})


@blueprint.get("/metrics")
@documented(responses=responses({200: _TEXT}))
def metrics() -> Response:
    """Get Prometheus metrics, summed over the workers"""
    return Response(current_service().metrics.render(), content_type=CONTENT_TYPE_LATEST)
