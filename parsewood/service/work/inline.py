"""The first try at a request, in the thread that received it. Most requests end here.

Nothing can stop a thread, so the try ends itself: when it has used its time or memory, and before
any step that could not be interrupted in time.

Past their first milliseconds, tries take turns. Threads that share the GIL gain nothing by running
together, and they would slow each other and every short request.
"""

import threading
import time
from typing import NamedTuple

from parsewood.parsers.core import clock, memory
from parsewood.parsers.core.budget import out_of_memory
from parsewood.service.base.settings import MB, Settings
from parsewood.service.stores.lru import Lru
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.state import RequestState, T, Work

INLINE_SECONDS = 0.05
BRIEF_SECONDS = 0.003  # So a brief try ends at its budget's first check of memory.
WARMING_SECONDS = 1.0
MOST_SECONDS_FOR_TURN = 1.0
INLINE_BYTES = 32 * MB
_REMEMBERED_KINDS = 1000
_REMEMBERED_SECONDS = 30


class NeedsChild(BaseException):
    """Unwinds work that must start again in a child. No handler of errors may catch it."""


class _Allowance(NamedTuple):
    seconds: float
    until: float
    least_size: int = 0


class Allowances:
    """The CPU time that a try gets, by the request's kind and size. A try that gives up is wasted.

    - After a request that was long, those of its kind that are no smaller are only tried briefly,
      until one of them turns out short.
    - If the child took far less time than the try, this process was still loading the grammar.
      One try then gets the time to finish that. If that is not enough, there are no more tries.
    """

    def __init__(self) -> None:
        self._changed: Lru[_Allowance] = Lru(_REMEMBERED_KINDS)

    def take(self, kind: str, size: int) -> float:
        changed = self._changed.get(kind)
        if changed is None or size < changed.least_size or clock.now() > changed.until:
            return INLINE_SECONDS
        if changed.seconds == WARMING_SECONDS:
            self._changed.discard(kind)
        return changed.seconds

    def learn(self, kind: str, size: int, allowed: float, tried: float, in_child: float) -> None:
        until = clock.now() + _REMEMBERED_SECONDS
        if tried > BRIEF_SECONDS and in_child < tried / 2:
            seconds = 0 if allowed == WARMING_SECONDS else WARMING_SECONDS
            self._changed.put(kind, _Allowance(seconds, until), 1)
        elif tried > allowed > BRIEF_SECONDS:
            self._changed.put(kind, _Allowance(BRIEF_SECONDS, until, size), 1)
        elif allowed == BRIEF_SECONDS and in_child < INLINE_SECONDS:
            self._changed.put(kind, _Allowance(BRIEF_SECONDS, until, size + 1), 1)


class InlineAttempt:
    """All pieces of work of one request draw on one allowance."""

    def __init__(
        self,
        settings: Settings,
        allowances: Allowances,
        turn: "threading.Lock",
        state: RequestState,
    ) -> None:
        self._settings = settings
        self._allowances = allowances
        self._turn = turn
        self._has_turn = False
        self._state = state
        self._began = time.thread_time()
        self._used_before_piece = 0.0
        self._baseline = 0
        self.kind: str | None = None
        self.allowed_seconds = INLINE_SECONDS

    def cpu_seconds(self) -> float:
        return time.thread_time() - self._began

    def run(self, work: Work[T], deadline: Deadline, kind: str | None = None) -> T:
        self._state.deadline = deadline
        if kind is not None:
            self.kind, self.allowed_seconds = kind, self._allowances.take(kind, self._state.size)
        self._used_before_piece = self.cpu_seconds()
        if self._used_before_piece >= self.allowed_seconds:
            raise NeedsChild
        try:
            return work(deadline.budget(self._settings.limits, self._watch, self._before_step))
        except MemoryError:
            raise out_of_memory(self._settings.max_memory_bytes) from None
        finally:
            if self._has_turn:
                self._has_turn = False
                self._turn.release()

    def _before_step(self, seconds: float) -> None:
        used = self.cpu_seconds() + seconds
        if seconds > INLINE_SECONDS or used >= self.allowed_seconds:
            raise NeedsChild
        if used - self._used_before_piece > BRIEF_SECONDS:
            self._take_turn()

    def _take_turn(self) -> None:
        if not self._has_turn:
            seconds = min(MOST_SECONDS_FOR_TURN, self._state.deadline.seconds_to_queue() / 2)
            self._has_turn = self._turn.acquire(timeout=max(0, seconds))
            if not self._has_turn:
                raise NeedsChild

    def _watch(self, coming_bytes: float) -> None:
        """The growth is the whole process's, so only a child can blame it on this request."""
        settings = self._settings
        if coming_bytes > settings.max_memory_bytes:
            raise out_of_memory(settings.max_memory_bytes)
        self._before_step(0)
        resident = memory.resident_bytes()
        self._baseline = min(self._baseline or resident, resident)
        is_warming = self.allowed_seconds == WARMING_SECONDS
        allowed = max(INLINE_BYTES, settings.memory_cache_bytes if is_warming else 0)
        if resident - self._baseline + coming_bytes > min(allowed, settings.max_memory_bytes / 2):
            raise NeedsChild
        if coming_bytes:
            self._take_turn()
