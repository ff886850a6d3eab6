"""Objects between two of the service's own processes, with the open files that they hold."""

import io
import pickle
import select
import socket
import struct
from typing import Any, Self

from parsewood.service.work.spool import Descriptor

_LENGTH = struct.Struct("Q")
_MOST_DESCRIPTORS = 8
_BUFFER_BYTES = 1 << 18


class Channel:
    """One end of a socket pair. Nothing else can connect, so its pickles are safe to load."""

    def __init__(self, end: Descriptor) -> None:
        self._socket = socket.socket(fileno=end.detach())
        self._socket.setblocking(True)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _BUFFER_BYTES)

    @classmethod
    def open(cls) -> tuple[Self, Descriptor]:
        """A channel, and the end from which another process makes its own."""
        near, far = socket_pair()
        return cls(near), far

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def fileno(self) -> int:
        return self._socket.fileno()

    def close(self) -> None:
        self._socket.close()

    def is_readable(self, seconds: float) -> bool:
        return self._poll(select.POLLIN, seconds)

    def is_writable(self) -> bool:
        return self._poll(select.POLLOUT, 0)

    def send(self, message: Any) -> None:
        pickler = _Pickler(pickled := io.BytesIO())
        pickler.dump(message)
        frame = _LENGTH.pack(pickled.tell()) + pickled.getvalue()
        sent = socket.send_fds(self._socket, [frame], pickler.numbers) if pickler.numbers else 0
        if sent < len(frame):
            self._socket.sendall(frame[sent:])

    def receive(self) -> Any:
        """Raises `EOFError` if the other process has closed its end, or died."""
        try:
            head, numbers, _, _ = socket.recv_fds(self._socket, _LENGTH.size, _MOST_DESCRIPTORS)
            descriptors = list(map(Descriptor, numbers))
            (length,) = _LENGTH.unpack(head + self._read(_LENGTH.size - len(head)))
            return _Unpickler(self._read(length), descriptors).load()
        except ConnectionError:
            raise EOFError from None

    def _read(self, size: int) -> bytes:
        received = b""
        while len(received) < size:
            if not (more := self._socket.recv(size - len(received), socket.MSG_WAITALL)):
                raise EOFError
            received += more
        return received

    def _poll(self, event: int, seconds: float) -> bool:
        poller = select.poll()
        poller.register(self._socket, event)
        return bool(poller.poll(1000 * max(seconds, 0)))


def socket_pair() -> tuple[Descriptor, Descriptor]:
    first, second = socket.socketpair()
    return Descriptor(first.detach()), Descriptor(second.detach())


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.numbers: list[int] = []

    def persistent_id(self, value: Any) -> int | None:
        if not isinstance(value, Descriptor):
            return None
        self.numbers.append(value.number)
        return len(self.numbers) - 1


class _Unpickler(pickle.Unpickler):
    def __init__(self, pickled: bytes, descriptors: list[Descriptor]) -> None:
        super().__init__(io.BytesIO(pickled))
        self._descriptors = descriptors

    def persistent_load(self, index: int) -> Descriptor:
        return self._descriptors[index]
