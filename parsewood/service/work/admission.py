"""Who may work when, within one process: many short requests at once, but one long one.

Nobody knows beforehand how long a parse takes, so all work starts at once, as short. Work that
outgrows that takes the process's one long slot. If the slot is taken, the work is thrown away,
queues for the slot and starts again. So a short request never queues behind a long one, a queued
request holds no memory and no lock, and the growth of the process is the long request's own.
"""

import contextlib
import gc
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from types import TracebackType
from typing import TypeVar

from parsewood.parsers.core import clock, memory
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.limits import Limits
from parsewood.service.base.errors import Overloaded
from parsewood.service.base.metrics import Metrics
from parsewood.service.base.settings import Settings
from parsewood.service.work import heap
from parsewood.service.work.deadline import Deadline

T = TypeVar("T")
Work = Callable[[Budget], T]
Check = Callable[[], None]

SHORT_CPU_SECONDS = 0.05
SHORT_SHARE_OF_MEMORY = 1 / 8
PATIENCE_SECONDS = 1.0
CROWDED_SHARE_OF_CPU = 1 / 4
WORTH_TRIMMING_BYTES = 16 << 20
SECONDS_TO_SEND_THE_ANSWER = 0.03


class Admission:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self._settings = settings
        self._gauge = metrics.long_requests
        self._slot = _LongSlot(settings, self._count_long)
        self._places = threading.Semaphore(settings.max_concurrent_requests)
        self.long_requests = 0.0  # Running or queued. One that is only cleaning up counts half.
        self.on_change: Callable[[], None] = lambda: None

    def run(self, work: Work[T], timeout_ms: int | None = None, check: Check | None = None) -> T:
        """Call `work` with a fresh budget. It may be cut off, queue, and get a second one.

        `check` is called every few milliseconds of the work, and may end it with a
        `ConnectionError`.
        """
        with self._place():
            with contextlib.suppress(_MustQueue):
                return self._attempt(work, timeout_ms, check, has_slot=False)
            self._slot.wait()
            return self._attempt(work, timeout_ms, check, has_slot=True)

    def run_within(self, deadline: Deadline, work: Work[T]) -> T:
        """As `run`, but the queue and both attempts draw on one allowance of time."""
        queued_seconds = 0.0
        try:
            with self._place():
                with contextlib.suppress(_MustQueue):
                    return self._attempt(work, deadline.ms_left(), None, has_slot=False)
                joined = clock.now()
                self._slot.wait(deadline.seconds_to_wait())
                queued_seconds = clock.now() - joined
                return self._attempt(work, deadline.ms_left(), None, has_slot=True)
        except BudgetExceeded as error:
            limit, value = error.members.get("limit"), error.members.get("value")
            if limit == "timeout_ms" and value != self._settings.timeout_ms:
                raise deadline.missed(queued_seconds) from None
            raise

    @contextlib.contextmanager
    def _place(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise Overloaded("is working on too many requests")
        try:
            yield
        finally:
            self._places.release()

    def _count_long(self, count: float) -> None:
        self.long_requests = count
        self._gauge.set(math.ceil(count))
        self.on_change()

    def _attempt(
        self, work: Work[T], timeout_ms: int | None, check: Check | None, has_slot: bool
    ) -> T:
        attempt = _Attempt(self._slot, has_slot, self._settings.limits, timeout_ms, check)
        failure: TracebackType | None = None
        try:
            return work(Budget(self._settings.limits, timeout_ms, attempt.watch))
        except MemoryError as error:
            failure = error.__traceback__
            raise BudgetExceeded(
                "The work needs more memory than the server has. Send less, or ask for less.",
                limit="max_memory_bytes",
                value=self._settings.max_memory_bytes,
            ) from None
        except (BudgetExceeded, ConnectionError) as error:
            failure = error.__traceback__
            raise
        finally:
            attempt.finish(failure)
            del failure  # The traceback holds this frame, and a cycle would keep the work's memory.


class _MustQueue(Exception):
    """Unwinds work that cannot go on as short."""


class _Attempt:
    """One try at a piece of work. Its time and memory count from its budget's first check."""

    def __init__(
        self,
        slot: "_LongSlot",
        has_slot: bool,
        limits: Limits,
        timeout_ms: int | None,
        check: Check | None,
    ) -> None:
        self._slot = slot
        self._has_slot = has_slot
        self._max_bytes = limits.max_memory_bytes
        self._seconds = min(timeout_ms or limits.timeout_ms, limits.timeout_ms) / 1000
        self._check = check
        self._began = self._began_cpu = 0.0
        self._baseline = self._most_growth = 0

    def watch(self, coming_bytes: float) -> None:
        if self._check is not None:
            self._check()
        resident = memory.resident_bytes()
        if not self._baseline:
            self._baseline = resident
            self._began, self._began_cpu = clock.now(), time.thread_time()
        self._baseline = min(self._baseline, resident)
        growth = resident - self._baseline
        self._most_growth = max(self._most_growth, growth)
        # What could never fit is refused by the budget, and need not queue to hear that.
        if self._has_slot or coming_bytes > self._max_bytes:
            return
        is_large = growth + coming_bytes > self._max_bytes * SHORT_SHARE_OF_MEMORY
        if is_large or (self._is_slow() and not self._slot.may_overlap(self)):
            self._has_slot = self._slot.take_if_free(self._began + self._seconds - clock.now())
            if not self._has_slot:
                raise _MustQueue

    def _is_slow(self) -> bool:
        elapsed, cpu = clock.now() - self._began, time.thread_time() - self._began_cpu
        # In a crowd the deadline would pass for lack of a turn, and a 422 would blame the request.
        patience = min(PATIENCE_SECONDS, self._seconds / 2)
        is_crowded = elapsed > patience and cpu < elapsed * CROWDED_SHARE_OF_CPU
        return is_crowded or cpu > SHORT_CPU_SECONDS

    def finish(self, failure: TracebackType | None) -> None:
        self._slot.end_overlap(self)
        if not self._has_slot:
            return
        # A failure may hold much without having grown, in pages that earlier work left behind.
        if failure is None and self._most_growth < WORTH_TRIMMING_BYTES:
            self._slot.release()
        else:
            # Freeing a gigabyte of objects takes seconds. A failure's traceback keeps them alive,
            # so its answer can go out first.
            self._slot.announce_release()
            threading.Timer(SECONDS_TO_SEND_THE_ANSWER, self._clean_up, [failure]).start()

    def _clean_up(self, failure: TracebackType | None) -> None:
        try:
            heap.release_frames(failure)
            gc.collect()
            heap.trim()
        finally:
            self._slot.release()


class _LongSlot:
    """A lock with a bounded queue, first come first served.

    While it is held the cycle collector is off: one pass over a large chart would overrun the
    deadline by far more than a budget's checks allow.
    """

    def __init__(self, settings: Settings, report: Callable[[float], None]) -> None:
        self._settings = settings
        self._report = report
        self._changed = threading.Condition()
        self._line: deque[object] = deque()  # The holder, then those who wait.
        self._is_cleaning = False
        self._overlapping: _Attempt | None = None

    def may_overlap(self, attempt: _Attempt) -> bool:
        """Cleaning up can take seconds, so one attempt may go on beside it while it is small."""
        with self._changed:
            if self._is_only_cleaning() and self._overlapping is None:
                self._overlapping = attempt
            return self._is_only_cleaning() and self._overlapping is attempt

    def end_overlap(self, attempt: _Attempt) -> None:
        if self._overlapping is attempt:
            self._overlapping = None

    def take_if_free(self, seconds: float) -> bool:
        """A holder that is only cleaning up is waited for, on the taker's own time."""
        with self._changed:
            self._changed.wait_for(lambda: not self._is_only_cleaning(), seconds)
            if self._line:
                return False
            self._join()
            gc.disable()
            return True

    def wait(self, most_seconds: float = math.inf) -> None:
        with self._changed:
            if len(self._line) > self._settings.queue_size:
                raise Overloaded("has a full queue of long requests")
            ticket = self._join()
            seconds = min(most_seconds, self._settings.queue_timeout_ms / 1000)
            if not self._changed.wait_for(lambda: self._line[0] is ticket, seconds):
                self._leave(ticket)
                raise Overloaded("is busy with other long requests")
            gc.disable()

    def announce_release(self) -> None:
        with self._changed:
            self._is_cleaning = True
            self._report(len(self._line) - 0.5)

    def release(self) -> None:
        with self._changed:
            gc.enable()
            self._is_cleaning = False
            self._leave(self._line[0])

    def _is_only_cleaning(self) -> bool:
        return self._is_cleaning and len(self._line) == 1

    def _join(self) -> object:
        self._line.append(ticket := object())
        self._report(len(self._line))
        return ticket

    def _leave(self, ticket: object) -> None:
        self._line.remove(ticket)
        self._report(len(self._line))
        self._changed.notify_all()
