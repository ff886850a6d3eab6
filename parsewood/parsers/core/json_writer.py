# cython: infer_types=True
"""JSON and brackets, written straight to bytes. Dicts for orjson would cost ten times the parse."""

from io import BytesIO

import orjson

from parsewood.parsers.core.budget import Budget

_CHUNK = 1 << 12
_LONGEST_NUMBER = 10
_ZERO, _SPACE, _QUOTE, _BACKSLASH, _DELETE = b'0 "\\\x7f'


class JsonWriter:
    """It fills a chunk through `_buffer`, which is a C pointer when compiled."""

    def __init__(self, budget: Budget, likely_size: int = 0) -> None:
        self._budget = budget
        # Untouched zeros take no memory, but a buffer that grows leaves its old places behind.
        self._written = BytesIO(bytes(likely_size))
        self._chunk = bytearray(_CHUNK)
        self._buffer = self._chunk
        self._used = self.last = 0

    def byte(self, byte: int) -> None:
        if self._used == _CHUNK:
            self._flush()
        self._buffer[self._used] = self.last = byte
        self._used += 1

    def text(self, text: bytes) -> None:
        size, characters, buffer = len(text), text, self._buffer
        if self._used + size > _CHUNK:
            self._flush()
        if size > _CHUNK:
            self._write(text)
        else:
            used = self._used
            for place in range(size):
                buffer[used + place] = characters[place]
            self._used = used + size
        self.last = characters[size - 1] if size else self.last

    def ascii(self, text: str) -> None:
        for character in text:
            self.byte(ord(character))

    def string(self, text: str) -> None:
        """In quotes. Most tokens are short and plain, and need no call of orjson."""
        for character in text:
            if not _SPACE <= ord(character) < _DELETE:
                self.text(orjson.dumps(text))
                break
        else:
            self.byte(_QUOTE)
            for character in text:
                if ord(character) in (_QUOTE, _BACKSLASH):
                    self.byte(_BACKSLASH)
                self.byte(ord(character))
            self.byte(_QUOTE)

    def number(self, value: int) -> None:
        if self._used + _LONGEST_NUMBER > _CHUNK:
            self._flush()
        buffer, first, last, rest = self._buffer, self._used, self._used, value
        while rest > 9:
            last, rest = last + 1, rest // 10
        for place in range(last, first - 1, -1):
            buffer[place] = _ZERO + value % 10
            value //= 10
        self._used, self.last = last + 1, buffer[last]

    def finish(self) -> bytes:
        self._flush()
        self._budget.reserve(self._written.tell())  # The answer will hold a copy.
        self._written.truncate()
        return self._written.getvalue()

    def _flush(self) -> None:
        self._write(self._chunk[: self._used])
        self._used = 0

    def _write(self, chunk: bytes | bytearray) -> None:
        self._budget.spend(self._written.write(chunk))
