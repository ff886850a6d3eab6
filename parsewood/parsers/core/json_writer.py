# cython: infer_types=True
"""JSON written straight to bytes. Building dicts for orjson would cost ten times the parse."""

from parsewood.parsers.core.budget import Budget

_CHUNK = 1 << 14
_LONGEST_NUMBER = 10
_ZERO = ord("0")


class JsonWriter:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._chunks: list[bytes] = []
        self._written = 0
        self._buffer = self._chunk = bytearray(_CHUNK)
        self._used = 0

    def text(self, text: bytes) -> None:
        size, used, characters = len(text), self._used, text
        if used + size > _CHUNK:
            self._flush()
            self._add_chunk(text)
        else:
            for place in range(size):
                self._buffer[used + place] = characters[place]
            self._used = used + size

    def number(self, value: int) -> None:
        if self._used + _LONGEST_NUMBER > _CHUNK:
            self._flush()
        last, rest = self._used, value
        while rest > 9:
            last, rest = last + 1, rest // 10
        for place in range(last, self._used - 1, -1):
            self._buffer[place] = _ZERO + value % 10
            value //= 10
        self._used = last + 1

    def finish(self) -> bytes:
        self._flush()
        self._budget.reserve(self._written)
        return b"".join(self._chunks)

    def _flush(self) -> None:
        self._add_chunk(bytes(self._chunk[: self._used]))
        self._used = 0

    def _add_chunk(self, chunk: bytes) -> None:
        self._chunks.append(chunk)
        self._written += len(chunk)
        self._budget.spend(len(chunk))
