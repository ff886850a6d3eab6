"""A request's body as it was sent. It is kept, so that a child process can read it again."""

from flask import Request
from gunicorn.http.errors import ParseException
from werkzeug.exceptions import ClientDisconnected
from werkzeug.wsgi import get_content_length, get_input_stream

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import TooLarge
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.work.service import Service
from parsewood.service.work.spool import PIECE_BYTES, Spool

# Keys of the WSGI environment. A client's `timeout_ms` counts from when its body had arrived.
BODY = "parsewood.body"
ARRIVED = "parsewood.arrived"


def uploaded(request: Request, service: Service) -> Spool:
    """The whole body, within `max_body_bytes`. The caller leaves it open."""
    body: Spool | None = request.environ.get(BODY)
    if body is None:
        body = request.environ[BODY] = Spool()
        _receive(request, body, service)
        request.environ[ARRIVED] = clock.now()
    return body


def _receive(request: Request, body: Spool, service: Service) -> None:
    limit, announced = service.settings.max_body_bytes, get_content_length(request.environ) or 0
    stream = get_input_stream(request.environ)
    try:
        while max(announced, body.size) <= limit and (piece := stream.read(PIECE_BYTES)):
            body.add(piece)
            service.spools.admit(body)
            if body.size == announced:
                break
    except (OSError, ParseException, ClientDisconnected):
        raise _cut_off() from None
    if max(announced, body.size) > limit:
        raise TooLarge("The request's body", "max_body_bytes", limit)
    if body.size < announced:
        raise _cut_off()


def _cut_off() -> MalformedRequest:
    return MalformedRequest("The body was cut off, badly chunked or too slow. Send it again.")
