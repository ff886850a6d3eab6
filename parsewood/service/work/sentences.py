"""A batch's sentences, kept as JSON in a spool. As objects they would take ten times the memory."""

from array import array
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import orjson

from parsewood.parsers.core.budget import Budget
from parsewood.service.work.spool import Spool

_GROUP = 256
_BYTES_PER_BYTE = 20  # In memory, for the worst kind of JSON.


class SentenceSpool:
    """One spool has each sentence's JSON in turn, and the other the offsets between them."""

    def __init__(self, sentences: Sequence[Any], budget: Budget) -> None:
        self._text = Spool()
        self._ends = Spool(array("Q", [0]).tobytes())
        self.spools = (self._text, self._ends)
        self._count = len(sentences)
        for first in range(0, len(sentences), _GROUP):
            group = list(map(_encode, sentences[first : first + _GROUP]))
            ends = array("Q", accumulate(map(len, group), initial=self._text.size))
            self._ends.add(ends[1:].tobytes())
            self._text.add(b"".join(group))
            budget.check()

    def __len__(self) -> int:
        return self._count

    def load(self, position: int, budget: Budget) -> Any:
        width = array("Q").itemsize
        start, end = array("Q", self._ends.read(width * position, 2 * width))
        budget.reserve(min(_BYTES_PER_BYTE * (end - start), budget.limits.max_memory_bytes / 2))
        return orjson.loads(self._text.read(start, end - start))


def _encode(sentence: Any) -> bytes:
    try:
        return orjson.dumps(sentence)
    except orjson.JSONEncodeError:
        return b"null"  # Nested too deeply to write. Null earns the same kind of error line.
