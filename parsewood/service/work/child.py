"""A child process, which does one task at a time and keeps its compiled grammars between them.

The budget ends most work that runs over. Where it is not asked in time, as in one long call into C,
a timer's signal ends the process.
"""

import contextlib
import gc
import resource
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import psutil

from parsewood.parsers.core.budget import out_of_memory
from parsewood.parsers.core.errors import ParsewoodError
from parsewood.parsers.core.memory import resident_bytes
from parsewood.service.base import logs
from parsewood.service.base.errors import InternalError
from parsewood.service.base.metrics import Counts
from parsewood.service.base.settings import MB
from parsewood.service.work.admission import run_everything_in
from parsewood.service.work.channel import Channel
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.state import T, Work

if TYPE_CHECKING:
    from parsewood.service.work.service import Service

# Picklable. It hands its results to `Child.send`.
Task = Callable[["Child"], None]

GRACE_SECONDS = 0.05
# A child that holds this much beyond its cache is replaced, which is quicker than cleaning up.
MOST_LEFTOVER_BYTES = 128 * MB
# Growing tables map up to three times what they touch, and threads map much that they never use.
ADDRESSES_PER_BYTE = 3
SPARE_ADDRESSES = 512 * MB


@dataclass(frozen=True, slots=True)
class Finished:
    """A task's last message."""

    error: ParsewoodError | None
    counts: Counts


class Idle(NamedTuple):
    """To the supervisor after each task."""

    cpu_seconds: float
    is_bloated: bool


class Child:
    def __init__(self, service: "Service", supervisor: Channel) -> None:
        self.service = service
        self._supervisor = supervisor
        self._deadline: Deadline | None = None
        self._failure: Exception | None = None

    def serve(self) -> None:
        """Until the supervisor has gone."""
        with contextlib.suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")  # Linux kills children first.
        run_everything_in(self)
        initial_size = resident_bytes()
        with contextlib.suppress(EOFError, ConnectionError):
            while True:
                with Channel(self._supervisor.receive()) as self._worker:
                    self._do(*self._worker.receive())
                leftover = resident_bytes() - initial_size - self.service.cache.bytes_in_memory
                self._supervisor.send(Idle(time.process_time(), leftover > MOST_LEFTOVER_BYTES))
                self._deadline = self._failure = None
                gc.enable()

    def send(self, result: Any) -> None:
        self._worker.send(result)

    def is_read_promptly(self) -> bool:
        """If not, the next `send` might wait for a slow client."""
        return self._worker.is_writable()

    def run(self, work: Work[T], deadline: Deadline, kind: str | None = None) -> T:
        if deadline != self._deadline:
            self.send(deadline)  # The worker words the error if a timer ends this process.
            self._deadline = deadline
        settings = self.service.settings
        signal.setitimer(signal.ITIMER_PROF, deadline.cpu_ms / 1000 + GRACE_SECONDS)
        signal.setitimer(signal.ITIMER_REAL, deadline.seconds_to_run() + GRACE_SECONDS)
        try:
            return work(deadline.budget(settings.limits))
        except MemoryError:
            raise out_of_memory(settings.max_memory_bytes) from None
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.setitimer(signal.ITIMER_REAL, 0)

    def _do(self, task: Task, log_id: str) -> None:
        gc.disable()  # One pass over a large chart takes longer than the grace.
        self._limit_addresses()
        error = None
        try:
            task(self)
        except ConnectionError:
            raise
        except Exception as failure:
            # Its traceback keeps the chart, so the answer need not wait while that is freed.
            self._failure = failure
            if isinstance(failure, ParsewoodError):
                error = failure
            else:
                logs.report_bug(failure, log_id)
                error = InternalError(log_id)
        self.send(Finished(error, self.service.metrics.take_counts()))

    def _limit_addresses(self) -> None:
        """A backstop for what is allocated between two of the supervisor's readings."""
        with contextlib.suppress(psutil.Error, OSError, ValueError, OverflowError):
            _, hard = resource.getrlimit(resource.RLIMIT_AS)
            allowed = ADDRESSES_PER_BYTE * self.service.settings.max_memory_bytes + SPARE_ADDRESSES
            mapped = psutil.Process().memory_info().vms
            resource.setrlimit(resource.RLIMIT_AS, (mapped + allowed, hard))
