"""Where large bodies and answers wait, so that slow clients and the queue hold little memory."""

import os
import tempfile
import threading
import weakref
from collections.abc import Iterator
from typing import Self

from parsewood.service.base.errors import Overloaded

PIECE_BYTES = 1 << 16


class Descriptor:
    """An open file or socket that a `Channel` can carry. It is closed with its last reference."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.close = weakref.finalize(self, os.close, number)


class Spool:
    """Bytes in memory up to `PIECE_BYTES`, and beyond that in a temporary file that has no name."""

    def __init__(self, content: bytes = b"") -> None:
        self.size = 0
        self._file: Descriptor | None = None
        self._rest = b""
        self.add(content)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[bytes]:
        return (self.read(start, PIECE_BYTES) for start in range(0, self.size, PIECE_BYTES))

    @property
    def is_on_disk(self) -> bool:
        return self._file is not None

    def add(self, piece: bytes) -> None:
        self._rest += piece
        self.size += len(piece)
        if self.size > PIECE_BYTES:
            try:
                self._write()
            except OSError as error:
                raise Overloaded(f"cannot write a temporary file ({error.strerror})") from None

    def read(self, start: int = 0, size: int | None = None) -> bytes:
        end = self.size if size is None else min(start + size, self.size)
        if self._file is None:
            return self._rest[start:end]
        return os.pread(self._file.number, end - start, start)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
        self.size, self._file, self._rest = 0, None, b""

    def _write(self) -> None:
        if self._file is None:
            with tempfile.TemporaryFile(buffering=0) as file:
                self._file = Descriptor(os.dup(file.fileno()))
        rest, self._rest = memoryview(self._rest), b""
        while rest:
            rest = rest[os.write(self._file.number, rest) :]


class SpoolQuota:
    """A cap on the files that one process holds. A single file may pass it, and then is alone."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._held: weakref.WeakSet[Spool] = weakref.WeakSet()
        self._lock = threading.Lock()

    def admit(self, spool: Spool) -> Spool:
        """Count the spool until it is closed. Call this again when it has grown."""
        if spool.is_on_disk:
            with self._lock:
                self._held.add(spool)
                total = sum(held.size for held in self._held)
                if total > max(self._max_bytes, spool.size):
                    spool.close()
                    raise Overloaded("holds too many large bodies and unread answers")
        return spool
