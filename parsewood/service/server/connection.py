"""A client's connection, with a bound on how long it may keep a thread waiting."""

import contextlib
import errno
import socket
import struct
import time
from typing import Any

from gunicorn import util
from gunicorn.workers.gthread import TConn

# A request may take the client timeout, plus a second for each of these that it sends.
SLOWEST_BYTES_PER_SECOND = 16 << 10
LINGER_SECONDS = 5
LINGER_BYTES = 1 << 28


class ClientSocket(socket.socket):
    """Gives up on a client that stops reading or sending, or sends a trickle."""

    __slots__ = ("_deadline", "_timeout_s")

    def __init__(self, descriptor: int, timeout_s: int) -> None:
        super().__init__(fileno=descriptor)
        self._timeout_s = timeout_s
        self._deadline = 0.0
        # The kernel's timeouts, because gunicorn resets Python's on every request.
        timeval = struct.pack("ll", timeout_s, 0)
        self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, timeval)
        self.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, timeval)

    def expect_request(self) -> None:
        self._deadline = time.monotonic() + self._timeout_s

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        try:
            received = super().recv(size, flags)
        except BlockingIOError:
            raise _too_slow() from None
        self._deadline += len(received) / SLOWEST_BYTES_PER_SECOND
        if time.monotonic() > self._deadline:
            raise _too_slow()
        return received

    def check_connected(self) -> None:
        """Raise if the client has closed its end. A write would find out only the second time."""
        with contextlib.suppress(BlockingIOError):
            if not super().recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT):
                raise ConnectionResetError(errno.ECONNRESET, "The client has left")

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        try:
            super().sendall(data, flags)
        except BlockingIOError:
            raise _too_slow() from None


class Connection(TConn):  # type: ignore[misc]
    def linger(self) -> None:
        """Close after reading what is still on its way, so the client gets to see an early 413."""
        self.sock.expect_request()
        util.close_graceful(self.sock, LINGER_SECONDS, LINGER_BYTES)

    def close(self, graceful: bool = False) -> None:
        """Never waits. Gunicorn would linger here, in the loop that serves all connections."""
        super().close(graceful=False)


def _too_slow() -> OSError:
    """Gunicorn takes this error for a client that has gone, and logs nothing."""
    return ConnectionResetError(errno.ECONNRESET, "The client is too slow")
