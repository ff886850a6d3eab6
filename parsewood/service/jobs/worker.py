"""`parsewood worker`: RQ's worker that does not fork, so compiled grammars stay in memory.

A thread renews the lease on the chunk in hand, and puts the chunks whose leases have run out at
the front of the queue. At the worst a dead worker's chunk waits for its lease, a beat, and then
another worker's turn (half a lease) and last sentence.
"""

import contextlib
import gc
import logging
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from threading import Event, Thread
from types import FrameType

from redis import Redis, RedisError
from rq import SimpleWorker
from rq.exceptions import StopRequested
from rq.serializers import JSONSerializer

from parsewood.service.base import logs
from parsewood.service.base.errors import BadSetting
from parsewood.service.base.settings import Settings, misspellings
from parsewood.service.jobs.chunks import ChunkRunner
from parsewood.service.jobs.leases import Leases
from parsewood.service.jobs.queue import ChunkQueue
from parsewood.service.jobs.store import JobStore
from parsewood.service.stores.redis_connection import PATIENT_SECONDS, connect, explain
from parsewood.service.work.service import Service

BEATS_PER_LEASE = 4
SECONDS_BETWEEN_CONNECTS = 1
# An idle worker waits for a chunk for this much less than its `worker_ttl`.
RQ_TTL_MARGIN_S = 15

_run: ContextVar[Callable[[str, int], None]] = ContextVar("run")


def run_chunk(job_id: str, start: int) -> None:
    """What RQ calls for each entry of the queue."""
    _run.get()(job_id, start)


def work(settings: Settings, alive_file: Path | None) -> None:
    """Run until SIGTERM or SIGINT, through any outage or failover of Redis."""
    if settings.redis_url is None:
        raise BadSetting("A worker needs Redis. Set PARSEWOOD_REDIS_URL as for the service.")
    _prepare_process(alive_file)
    service = Service(settings)
    service.pool.fork()
    stopping = Event()
    with contextlib.suppress(StopRequested):
        while not stopping.is_set():
            try:
                with connect(settings.redis_url, PATIENT_SECONDS) as redis:
                    _work_while_connected(service, redis, alive_file, stopping)
            except RedisError as error:
                _report_fault(error)
            if not stopping.is_set():
                _exit_on_signals()
                _touch(alive_file)
                time.sleep(SECONDS_BETWEEN_CONNECTS)


class _Worker(SimpleWorker):
    stopping: Event

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        """RQ's hook for a first signal. The chunk in hand is then given back at its next save."""
        self.stopping.set()
        super().request_stop(signum, frame)  # type: ignore[no-untyped-call]

    def subscribe(self) -> None:
        """Skip RQ's channel for commands, which an ACL denies unless it names channels."""


def _work_while_connected(
    service: Service, redis: Redis, alive_file: Path | None, stopping: Event
) -> None:
    settings = service.settings
    beat_s = settings.job_lease_s / BEATS_PER_LEASE
    queue, jobs = ChunkQueue(redis, settings.job_lease_s), JobStore(redis, settings.job_ttl_s)
    leases, runner = Leases(queue), ChunkRunner(service, jobs, queue, stopping.is_set)
    # Made before any command, since it raises the timeout only of connections that come later.
    worker = _Worker(
        [queue],
        connection=redis,
        serializer=JSONSerializer,
        maintenance_interval=int(beat_s),
        worker_ttl=int(beat_s) + RQ_TTL_MARGIN_S,
    )
    worker.stopping = stopping

    def run(job_id: str, start: int) -> None:
        """RQ retries a chunk that gets no lease. After a later error the lease runs out, since
        RQ would log the error's message, which may quote a sentence."""
        with leases.hold(job_id, start), _reporting_errors(job_id):
            runner.run(job_id, start)
            leases.release()

    def beat() -> None:
        _touch(alive_file)
        with _reporting_errors():
            leases.renew()
            leases.requeue_expired()
            jobs.sweep()

    _run.set(run)
    queue.check_access()
    logs.write("info", "worker_ready", pid=os.getpid())
    with _repeating(beat, beat_s):
        worker.work()


@contextlib.contextmanager
def _repeating(action: Callable[[], None], seconds: float) -> Iterator[None]:
    ended = Event()

    def repeat() -> None:
        while not ended.wait(seconds):
            action()

    Thread(target=repeat, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


@contextlib.contextmanager
def _reporting_errors(job_id: str | None = None) -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        _report_fault(error)
    except Exception as bug:
        logs.report_bug(bug, job_id)


def _report_fault(error: RedisError) -> None:
    logs.write("warning", "store_down", error=type(error).__name__, message=explain(error))


def _prepare_process(alive_file: Path | None) -> None:
    try:
        if alive_file is not None:
            alive_file.touch()
    except OSError as error:
        raise BadSetting(f"Cannot write {alive_file}: {error.strerror}.") from None
    for remark in misspellings():
        logs.write("warning", "start", message=remark)
    handler = logging.StreamHandler()
    handler.setLevel(logging.WARNING)
    handler.setFormatter(logs.JsonFormatter())
    logging.getLogger("rq").addHandler(handler)
    _exit_on_signals()
    gc.freeze()


def _exit_on_signals() -> None:
    """RQ puts its own handlers in place of these before it takes a chunk."""
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: sys.exit(0))


def _touch(alive_file: Path | None) -> None:
    if alive_file is not None:
        with contextlib.suppress(OSError):
            alive_file.touch()
