"""Where large bodies and answers wait, so that slow clients and the queue hold little memory."""

import contextlib
import os
import tempfile
import threading
import weakref
from collections.abc import Iterator
from typing import Self

from parsewood.service.base.errors import Overloaded

PIECE_BYTES = 1 << 16
# What a full disk does not take stays in memory, up to this much in a process.
MOST_UNWRITTEN_BYTES = 64 << 20


class Descriptor:
    """An open file or socket that a `Channel` can carry. It is closed with its last reference."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.close = weakref.finalize(self, os.close, number)

    def detach(self) -> int:
        """The number, which the caller must now close."""
        self.close.detach()
        return self.number


class Spool:
    """Bytes in memory up to `PIECE_BYTES`, and beyond that in a temporary file that has no name."""

    def __init__(self, content: bytes = b"") -> None:
        self.size = 0
        self._file: Descriptor | None = None
        self._rest = bytearray()
        self.add(content)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[bytes]:
        return (self.read(start, PIECE_BYTES) for start in range(0, self.size, PIECE_BYTES))

    @property
    def bytes_in_memory(self) -> int:
        return len(self._rest)

    def add(self, piece: bytes) -> None:
        self.size += len(piece)
        if self.size > PIECE_BYTES:
            del self._rest[: self._write(self._rest)]
        unwritten = memoryview(piece)
        if self.size > PIECE_BYTES and not self._rest:
            unwritten = unwritten[self._write(piece) :]
        if len(self._rest) + len(unwritten) > MOST_UNWRITTEN_BYTES:
            raise _no_room()
        self._rest += unwritten

    def read(self, start: int = 0, size: int | None = None) -> bytes:
        end = self.size if size is None else min(start + size, self.size)
        if self._file is None:
            return bytes(self._rest[start:end])
        on_disk = self.size - len(self._rest)
        first = os.pread(self._file.number, max(0, min(end, on_disk) - start), start)
        return first + self._rest[max(0, start - on_disk) : max(0, end - on_disk)]

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
        self.size, self._file, self._rest = 0, None, bytearray()

    def _write(self, content: bytes | bytearray) -> int:
        """How much the disk took."""
        written = 0
        with contextlib.suppress(OSError), memoryview(content) as view:
            self._file = self._file or _temporary_file()
            while written < len(view):
                written += os.write(self._file.number, view[written:])
        return written


class SpoolQuota:
    """A cap on the large spools of one process. A single request may pass it, if it is alone."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        # Each with its thread, since a request is served by one thread from start to end.
        self._held: weakref.WeakKeyDictionary[Spool, int] = weakref.WeakKeyDictionary()
        self._lock = threading.Lock()

    def admit(self, spool: Spool) -> Spool:
        """Count the spool until it is closed. Call this again when it has grown."""
        if spool.size > PIECE_BYTES:
            with self._lock:
                self._held[spool] = threading.get_ident()
                size = sum(held.size for held in self._held)
                unwritten = sum(held.bytes_in_memory for held in self._held)
                is_alone = len({thread for held, thread in self._held.items() if held.size}) == 1
                if (size > self._max_bytes and not is_alone) or unwritten > MOST_UNWRITTEN_BYTES:
                    del self._held[spool]
                    raise _no_room()
        return spool


def _temporary_file() -> Descriptor:
    with tempfile.TemporaryFile(buffering=0) as file:
        return Descriptor(os.dup(file.fileno()))


def _no_room() -> Overloaded:
    return Overloaded("has no room in TMPDIR for more large bodies and unread answers")
