"""Where a large body waits, so that slow senders and the queue hold little memory."""

import contextlib
import tempfile
from typing import IO, Self

IN_MEMORY_BYTES = 1 << 20


class Spool:
    """Bytes in a temporary file. What a full disk does not take stays in memory."""

    def __init__(self) -> None:
        self.size = 0
        self._file: IO[bytes] | None = None
        self._rest = bytearray()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._file is not None:
            self._file.close()

    def add(self, piece: bytes) -> None:
        self.size += len(piece)
        self._rest += piece
        if len(self._rest) > IN_MEMORY_BYTES:
            with contextlib.suppress(OSError):
                self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                del self._rest[: self._file.write(self._rest)]

    def read(self) -> bytes:
        if self._file is None:
            return bytes(self._rest)
        self._file.seek(0)
        return self._file.read() + self._rest
