"""Clients' sockets, with bounds on how long each may keep a thread or the worker waiting."""

import contextlib
import errno
import socket
import struct
import threading
import time
from collections import OrderedDict
from typing import Any

# A request may take the client timeout, plus a second for each of these that it sends.
SLOWEST_BYTES_PER_SECOND = 16 << 10
LINGER_SECONDS = 5
MOST_LINGERING = 256


class Listener:
    """A listening socket that accepts `ClientSocket`s, and drops those that never send."""

    def __init__(self, listener: Any, timeout_s: int, most_silent: int) -> None:
        self._listener = listener
        self._timeout_s = timeout_s
        self._most_silent = most_silent
        self._new: OrderedDict[ClientSocket, float] = OrderedDict()
        self._lingering = threading.Semaphore(MOST_LINGERING)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._listener, name)

    def accept(self) -> tuple["ClientSocket", Any]:
        accepted, address = self._listener.accept()
        client = ClientSocket(accepted.detach(), self._timeout_s, self._lingering)
        self._new[client] = time.monotonic()
        return client, address

    def drop_silent(self, most_seconds: float) -> None:
        """When connections run short, the one that has been silent longest makes room."""
        while self._new:
            client, since = next(iter(self._new.items()))
            if client.is_silent:
                is_crowded = len(self._new) > self._most_silent
                if time.monotonic() - since < most_seconds and not is_crowded:
                    return
                if is_crowded and self._forget_heard():
                    continue
                client.drop_if_silent()
            del self._new[client]

    def _forget_heard(self) -> bool:
        heard = [client for client in self._new if not client.is_silent]
        for client in heard:
            del self._new[client]
        return bool(heard)


class ClientSocket(socket.socket):
    """Gives up on a client that stops reading or sending, or sends a trickle."""

    __slots__ = ("_is_closing", "_lingering", "_seconds_left", "_timeout_s", "is_silent")

    def __init__(self, descriptor: int, timeout_s: int, lingering: threading.Semaphore) -> None:
        super().__init__(fileno=descriptor)
        self.is_silent = True
        self._is_closing = False
        self._timeout_s = timeout_s
        self._lingering = lingering
        self._seconds_left = float(timeout_s)
        # The kernel's timeouts, because gunicorn resets Python's on every request.
        timeval = struct.pack("ll", timeout_s, 0)
        with contextlib.suppress(OSError):  # The client has gone already.
            self.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, timeval)
            self.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, timeval)

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if self._is_closing:
            return b""
        self.is_silent = False
        began = time.monotonic()
        try:
            received = super().recv(size, flags)
        except BlockingIOError:
            raise _too_slow() from None
        self._seconds_left += len(received) / SLOWEST_BYTES_PER_SECOND - (time.monotonic() - began)
        if self._seconds_left < 0:
            raise _too_slow()
        return received

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        self._seconds_left = self._timeout_s  # The next request has its own time.
        try:
            super().sendall(data, flags)
        except BlockingIOError:
            raise _too_slow() from None

    def drop_if_silent(self) -> None:
        with contextlib.suppress(OSError):
            try:
                super().recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
            except BlockingIOError:
                super().shutdown(socket.SHUT_RDWR)

    def shutdown(self, how: int, /) -> None:
        """Read what is still on its way in a thread, so that the client gets to see an early 413.

        Gunicorn would do that next, but in the loop that serves all connections.
        """
        self._is_closing = True
        super().shutdown(how)
        with contextlib.suppress(BlockingIOError):
            if not super().recv(1, socket.MSG_DONTWAIT):
                return
        copy = socket.fromfd(self.fileno(), self.family, self.type)
        if self._lingering.acquire(blocking=False):
            threading.Thread(target=_linger, args=(copy, self._lingering), daemon=True).start()
        else:
            copy.close()


def _linger(client: socket.socket, lingering: threading.Semaphore) -> None:
    end = time.monotonic() + LINGER_SECONDS
    with client, contextlib.suppress(OSError):
        while (seconds := end - time.monotonic()) > 0:
            client.settimeout(seconds)
            if not client.recv(1 << 16):
                break
    lingering.release()


def _too_slow() -> OSError:
    """Gunicorn takes this error for a client that has gone, and logs nothing."""
    return ConnectionResetError(errno.ECONNRESET, "The client is too slow")
