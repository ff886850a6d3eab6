"""Gunicorn's threaded worker, changed so that no request waits for another without need.

- A connection gets a thread only once it has sent something.
- A worker with requests in hand passes a new one, unread, to a worker that has fewer. So it does
  not matter who accepted the connection, or served it last.
"""

import contextlib
import selectors
import socket
import sys
import time
from concurrent.futures import Future
from functools import partial
from typing import Any

import orjson
from gunicorn import util
from gunicorn.http.errors import ParseException
from gunicorn.workers.gthread import STOP_KEEPALIVE_LINGER, ThreadWorker

from parsewood.service.base import logs, problems
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.server.connection import ClientSocket, Connection
from parsewood.service.server.loads import WorkerSlot

# In a worker's load, a long request counts as this many others.
WEIGHT_OF_LONG = 1000
# A short request beside a long one waits one switch interval for the GIL after each system call,
# so Python's 5 ms is too long. But every waiting thread wakes that often, so it grows with them.
SWITCH_SECONDS_PER_REQUEST = 0.00005


class Worker(ThreadWorker):  # type: ignore[misc]
    slot: WorkerSlot | None = None

    def run(self) -> None:
        self._service = self.app.service
        self._in_hand = 0
        self._service.admission.on_change = lambda: self.method_queue.defer(self._report_load)
        if self.slot is not None:
            self.poller.register(self.slot.inbox, selectors.EVENT_READ, self._collect)
        self._report_load()
        logs.write("info", "worker_ready", pid=self.pid)
        super().run()

    def accept(self, listener: socket.socket) -> None:
        with contextlib.suppress(OSError):  # Another worker was first, or the client has gone.
            connection = self._adopt(listener.accept()[0].detach())
            connection.timeout = time.monotonic() + self._service.settings.client_timeout_s
            self.pending_conns.append(connection)
            on_data = partial(self.on_pending_socket_readable, connection)
            self.poller.register(connection.sock, selectors.EVENT_READ, on_data)

    def murder_pending(self) -> None:
        """When connections run short, the one that has been silent longest makes room."""
        if self.pending_conns and self.nr_conns >= self.worker_connections - 1:
            self.pending_conns[0].timeout = 0
        super().murder_pending()

    def enqueue_req(self, connection: Connection) -> None:
        if self._pass_on(connection):
            self.nr_conns -= 1
            connection.close()
        else:
            self._take_on(connection)

    def handle(self, connection: Connection) -> bool:
        connection.sock.expect_request()
        keep_alive = bool(super().handle(connection))
        if not keep_alive:
            connection.linger()
        return keep_alive

    def finish_request(self, connection: Connection, outcome: Future[bool]) -> None:
        self._in_hand -= 1
        self._report_load()
        super().finish_request(connection, outcome)

    def set_accept_enabled(self, enabled: bool) -> None:
        super().set_accept_enabled(enabled)
        if not self.alive:
            self._prepare_to_stop()

    def handle_error(self, request: Any, client: socket.socket, _: Any, error: Exception) -> None:
        """Gunicorn would answer in HTML, and quote the request in its log."""
        if not isinstance(error, ParseException):
            logs.report_bug(error)
            return
        fault = type(error).__name__
        logs.write("info", "request", status=400, code=MalformedRequest.code, message=fault)
        detail = f"This is not valid HTTP/1.1 ({fault}). Send long fields in the body, not the URL."
        body = orjson.dumps(problems.problem(MalformedRequest(detail)))
        head = (
            "HTTP/1.1 400 Bad Request\r\nConnection: close\r\n"
            f"Content-Type: {problems.MEDIA_TYPE}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with contextlib.suppress(OSError):
            util.write_nonblock(client, head.encode() + body)

    def _prepare_to_stop(self) -> None:
        for connection in self.pending_conns:
            connection.timeout = min(connection.timeout, time.monotonic() + STOP_KEEPALIVE_LINGER)
        if self.slot is not None:
            self.slot.leave()
            self._collect()

    def _adopt(self, descriptor: int) -> Connection:
        client = ClientSocket(descriptor, self._service.settings.client_timeout_s)
        try:
            connection = Connection(self.cfg, client, client.getpeername(), client.getsockname())
        except OSError:
            client.close()
            raise
        self.nr_conns += 1
        return connection

    def _pass_on(self, connection: Connection) -> bool:
        if self.slot is None or not self.alive or not self._load():
            return False
        # Bytes that were read ahead would not travel with the descriptor.
        if connection.parser is not None and connection.parser.unreader.buf.getvalue():
            return False
        return self.slot.pass_on(connection.sock, self._load())

    def _collect(self, _: object = None) -> None:
        for descriptor in self.slot.collect() if self.slot is not None else ():
            with contextlib.suppress(OSError):
                self._take_on(self._adopt(descriptor))

    def _take_on(self, connection: Connection) -> None:
        connection.data_ready = True
        self._in_hand += 1
        self._report_load()
        super().enqueue_req(connection)

    def _load(self) -> int:
        return int(self._in_hand + WEIGHT_OF_LONG * self._service.admission.long_requests)

    def _report_load(self) -> None:
        sys.setswitchinterval(SWITCH_SECONDS_PER_REQUEST * (1 + self._in_hand))
        if self.slot is not None and self.alive:
            self.slot.report(self._load())
