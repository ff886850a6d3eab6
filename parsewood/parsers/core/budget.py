"""One allowance of time and memory, which every long loop of a request draws on."""

import time
from collections.abc import Callable

from parsewood.parsers.core import clock, memory
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.limits import DEFAULT_LIMITS, Limits

# A unit is one pass of a compiled inner loop. A tick, one step of Python, costs about 64 units.
UNITS_PER_CHECK = 1 << 16
UNITS_PER_TICK = 64
# Reading the resident size takes system calls. A request shorter than this never reads it.
SECONDS_PER_MEMORY_CHECK = 0.004
SMALL_ALLOCATION = 1 << 22
SECONDS_PER_BYTE = 0.5e-9  # to fill fresh pages

_CURE = "Send a shorter sentence or a less ambiguous grammar, or ask for less."


class Budget:
    """Time counts from the budget's creation. Memory is the growth of the process's resident size.

    With `cpu_time`, only the time that this thread runs counts, so `deadline` moves on as it waits.
    `watcher` is called before each memory check with the bytes about to be allocated, and
    `before_step` with the seconds of a long step that cannot be interrupted. Either may raise.
    """

    def __init__(
        self,
        limits: Limits | None = None,
        timeout_ms: int | None = None,
        watcher: Callable[[float], None] | None = None,
        before_step: Callable[[float], None] | None = None,
        cpu_time: bool = False,
    ) -> None:
        self._watcher = watcher
        self._before_step = before_step
        self.limits = limits or DEFAULT_LIMITS
        self.timeout_ms = min(timeout_ms or self.limits.timeout_ms, self.limits.timeout_ms)
        started = clock.now()
        self.deadline = started + self.timeout_ms / 1000
        self._cpu_deadline = time.thread_time() + self.timeout_ms / 1000 if cpu_time else 0.0
        self._next_memory_check = started + SECONDS_PER_MEMORY_CHECK
        self._baseline = -1
        self._units_left = UNITS_PER_CHECK

    def tick(self, steps: int = 1) -> None:
        """Account for steps of Python code, each a few microseconds at most."""
        self.spend(steps * UNITS_PER_TICK)

    def spend(self, units: int) -> None:
        """Account for passes of a compiled loop."""
        self._units_left -= units
        if self._units_left < 0:
            self.check()

    def check(self) -> None:
        """Raise `BudgetExceeded` if time or memory has run out."""
        self._units_left = UNITS_PER_CHECK
        now = clock.now()
        if now > self.deadline:
            self.require_time(0)
        if now > self._next_memory_check:
            self._next_memory_check = now + SECONDS_PER_MEMORY_CHECK
            self._check_memory(0)

    def reserve(self, size: float) -> None:
        """Raise now if `size` more bytes would not fit. Call it before a large allocation."""
        if size > SMALL_ALLOCATION:
            self._check_memory(size)
            self.require_time(size * SECONDS_PER_BYTE)

    def require_time(self, seconds: float) -> None:
        """Raise now if a step that cannot be interrupted would end after the deadline."""
        if self._cpu_deadline and clock.now() + seconds > self.deadline:
            self.deadline = clock.now() + self._cpu_deadline - time.thread_time()
        if clock.now() + seconds > self.deadline:
            raise out_of_time(self.timeout_ms)
        if seconds > SECONDS_PER_MEMORY_CHECK and self._before_step is not None:
            self._before_step(seconds)

    def _check_memory(self, coming_bytes: float) -> None:
        if self._watcher is not None:
            self._watcher(coming_bytes)
        resident = memory.resident_bytes()
        if self._baseline < 0 or resident < self._baseline:
            self._baseline = resident
        if resident - self._baseline + coming_bytes > self.limits.max_memory_bytes:
            raise out_of_memory(self.limits.max_memory_bytes)


def out_of_time(timeout_ms: int) -> BudgetExceeded:
    detail = f"The work needs more than {timeout_ms} ms. {_CURE}"
    return BudgetExceeded(detail, limit="timeout_ms", value=timeout_ms)


def out_of_memory(max_bytes: int) -> BudgetExceeded:
    detail = f"The work needs more than {max_bytes >> 20} MB of memory. {_CURE}"
    return BudgetExceeded(detail, limit="max_memory_bytes", value=max_bytes)
