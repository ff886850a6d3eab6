"""Gunicorn's threaded worker, with two things that it has no setting or hook for.

- A bound on slow clients. The worker gets listeners of ours, and its loop is left as it is.
- A problem document for a request that is not HTTP.
"""

import contextlib
import socket
import time
from typing import Any

from gunicorn.http.errors import ParseException
from gunicorn.workers.gthread import ThreadWorker

from parsewood.service.base import logs, problems
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.server.connection import Listener
from parsewood.service.work.answers import json_line

# For a connection that has sent nothing yet, once the worker is stopping.
LAST_CHANCE_SECONDS = 2
SECONDS_BETWEEN_HEARTBEATS = 1


class Worker(ThreadWorker):  # type: ignore[misc]
    sockets: list[Listener]

    def init_process(self) -> None:
        self._timeout_s = self.app.settings.client_timeout_s
        self._next_heartbeat = 0.0
        most_silent = self.cfg.threads // 2
        self.sockets = [Listener(each, self._timeout_s, most_silent) for each in self.sockets]
        super().init_process()

    def notify(self) -> None:
        """Called on every round of the loop: at least once a second, and twice for a request."""
        if (now := time.monotonic()) > self._next_heartbeat:
            self._next_heartbeat = now + SECONDS_BETWEEN_HEARTBEATS
            super().notify()
        for listener in self.sockets:
            listener.drop_silent(self._timeout_s if self.alive else LAST_CHANCE_SECONDS)

    def handle_error(self, request: Any, client: socket.socket, _: Any, error: Exception) -> None:
        """Gunicorn would answer in HTML, and quote the request in its log."""
        if not isinstance(error, ParseException):
            logs.report_bug(error)
            return
        fault = type(error).__name__
        logs.write("info", "request", status=400, code=MalformedRequest.code, message=fault)
        detail = f"This is not valid HTTP/1.1 ({fault}). Send long fields in the body, not the URL."
        body = json_line(problems.problem(MalformedRequest(detail)))
        head = (
            "HTTP/1.1 400 Bad Request\r\nConnection: close\r\n"
            f"Content-Type: {problems.MEDIA_TYPE}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with contextlib.suppress(OSError):
            client.sendall(head.encode() + body)
