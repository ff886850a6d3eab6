"""Running a view in a child process once it has outgrown the web worker.

The child gets the request as it was sent, and calls the same view. So the body is decoded there
too, and a route needs nothing but the decorator `isolated`.
"""

import contextlib
import io
import select
import socket
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, wraps
from typing import Any

from flask import Flask, Response, current_app, g

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import InvalidGrammar
from parsewood.service.base.settings import Settings
from parsewood.service.http.context import EXTENSION, current_request, current_service
from parsewood.service.http.endpoint import View
from parsewood.service.http.error_handlers import add_hint
from parsewood.service.http.upload import ARRIVED, BODY, uploaded
from parsewood.service.work.child import Child
from parsewood.service.work.inline import NeedsChild
from parsewood.service.work.service import Service
from parsewood.service.work.spool import Spool
from parsewood.service.work.state import Check, ClientLeft, RequestState

# Decoding cannot be interrupted, and takes up to twenty times a body's size in memory.
MOST_INLINE_BYTES = 1 << 18


@dataclass(frozen=True)
class Stream:
    """A body that the web worker produces as it is read, wherever the view ran. Picklable."""

    produce: Callable[[Service, Check | None], Iterator[bytes]]
    spools: tuple[Spool, ...]


def install(app: Flask, make_app: Callable[[Settings], Flask]) -> None:
    """Children make their application with `make_app`, which must be picklable."""
    app.extensions[EXTENSION].pool.open_service = partial(_open_service, make_app)


def isolated(view: View) -> View:
    """The view does its work through `Admission.run`, and changes nothing before its last call."""

    @wraps(view)
    def serve(**path: Any) -> Response:
        request, service = current_request(), current_service()
        check_client = partial(_check_client, request.environ)
        state = RequestState(g.request_id, service.admission.deadline, check_client)

        def here() -> Response:
            if body.size > MOST_INLINE_BYTES:
                raise NeedsChild
            return view(**path)

        try:
            body = uploaded(request, service)
            state.size = body.size
            in_child = partial(_forward, service, request.environ, state, serve, path)
            response = service.admission.serve(state, here, in_child)
        finally:
            request.environ[BODY].close()
        content: object = response.response
        if isinstance(content, Spool):
            service.spools.admit(content)
        elif isinstance(content, Stream):
            for spool in content.spools:
                service.spools.admit(spool)
            response.response = content.produce(service, check_client)
            response.call_on_close(service.admission.hold())
        return response

    return serve


def _forward(
    service: Service, environ: dict[str, Any], state: RequestState, view: View, path: dict[str, Any]
) -> Response:
    began = clock.now()
    service.pool.start()
    environ[ARRIVED] += clock.now() - began  # Under other servers, the first request starts it.
    sent = {
        name: value for name, value in environ.items() if isinstance(value, str | float | Spool)
    }
    task = partial(_answer, view, path, sent, state.log_id)
    ((status, headers, content),) = service.pool.run(task, state)
    return Response(content, status, headers)


def _answer(
    view: Any, path: dict[str, Any], environ: dict[str, Any], request_id: str, child: Child
) -> None:
    environ["wsgi.input"] = io.BytesIO()
    with current_app.app_context(), current_app.request_context(environ), environ[BODY]:
        g.request_id = request_id
        try:
            response = view.__wrapped__(**path)
        except InvalidGrammar as error:
            add_hint(error)
            raise
        child.send((response.status_code, list(response.headers), response.response))


def _open_service(make_app: Callable[[Settings], Flask], settings: Settings) -> Service:
    make_app(settings).app_context().push()
    return current_service()


def _check_client(environ: dict[str, Any]) -> None:
    """Raise if the client has closed its end. Other servers than these two do not let us see."""
    client = environ.get("gunicorn.socket") or environ.get("werkzeug.socket")
    if client is None:
        return
    poller = select.poll()
    poller.register(client, select.POLLIN)
    if poller.poll(0):
        with contextlib.suppress(OSError):
            # The base class's method, which looks below any TLS and client timeout.
            if socket.socket.recv(client, 1, socket.MSG_PEEK):
                return
        raise ClientLeft
