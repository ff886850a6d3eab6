"""A least-recently-used cache with a cap in bytes."""

import threading
from collections import OrderedDict
from typing import Generic, TypeVar

T = TypeVar("T")


class Lru(Generic[T]):
    """The newest entry stays even if it is over the cap, so that a huge grammar is cached too."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self.size = 0
        self._entries: OrderedDict[str, tuple[T, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> T | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: str, value: T, size: int) -> None:
        with self._lock:
            self._remove(key)
            self._entries[key] = (value, size)
            self.size += size
            self._evict()

    def resize(self, key: str, value: T, size: int) -> None:
        """Like `put`, but only for a value that is still there."""
        with self._lock:
            if key in self._entries and self._entries[key][0] is value:
                self.size += size - self._entries[key][1]
                self._entries[key] = (value, size)
                self._entries.move_to_end(key)
                self._evict()

    def discard(self, key: str) -> None:
        with self._lock:
            self._remove(key)

    def _evict(self) -> None:
        while self.size > self._max_bytes and len(self._entries) > 1:
            self._remove(next(iter(self._entries)))

    def _remove(self, key: str) -> None:
        if key in self._entries:
            self.size -= self._entries.pop(key)[1]
