"""`parsewood worker`: RQ's worker that does not fork, so compiled grammars stay in its memory.

A worker has a lease on its chunk, which a thread renews. When a lease runs out, RQ's maintenance
in any other worker puts the chunk at the front of the queue. At the worst that takes the lease,
then the other worker's turn (half a lease) and its last sentence.
"""

import contextlib
import gc
import logging
import os
import signal
import time
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread
from typing import Any

from redis import Redis, RedisError
from redis.client import Pipeline
from rq import Queue, SimpleWorker
from rq.executions import Execution
from rq.job import Job
from rq.serializers import JSONSerializer

from parsewood.service.base import logs
from parsewood.service.base.errors import BadSetting
from parsewood.service.base.settings import Settings, misspellings
from parsewood.service.jobs.chunks import ChunkRunner
from parsewood.service.jobs.queue import ChunkQueue
from parsewood.service.jobs.store import JobStore
from parsewood.service.stores.redis import PATIENT_SECONDS, connect
from parsewood.service.work import heap
from parsewood.service.work.service import Service

BEATS_PER_LEASE = 4
SECONDS_BETWEEN_CONNECTS = 1

_runner: ContextVar[ChunkRunner] = ContextVar("runner")


def run_chunk(job_id: str, start: int) -> None:
    """What RQ calls for each entry of the queue."""
    _runner.get().run(job_id, start)


def work(settings: Settings, alive_file: Path | None) -> None:
    """Run until SIGTERM or SIGINT, through any outage of Redis."""
    if settings.redis_url is None:
        raise BadSetting("A worker needs Redis. Set PARSEWOOD_REDIS_URL as for the service.")
    worker_state, service = _WorkerState(alive_file), Service(settings)
    worker_state.begin()
    while not worker_state.is_stopping:
        try:
            with connect(settings.redis_url, PATIENT_SECONDS) as redis:
                _Worker(service, redis, worker_state).work()
        except RedisError as error:
            logs.write("warning", "store_down", error=type(error).__name__)
        if not worker_state.is_stopping:
            worker_state.handle_signals()
            worker_state.touch_alive_file()
            time.sleep(SECONDS_BETWEEN_CONNECTS)


@dataclass
class _WorkerState:
    """What lasts from one connection to the next."""

    alive_file: Path | None
    is_stopping: bool = False

    def begin(self) -> None:
        try:
            if self.alive_file is not None:
                self.alive_file.touch()
        except OSError as error:
            raise BadSetting(f"Cannot write {self.alive_file}: {error.strerror}.") from None
        for remark in misspellings():
            logs.write("warning", "start", message=remark)
        _log_rq_as_json()
        self.handle_signals()
        heap.use_one_arena()
        gc.freeze()

    def handle_signals(self) -> None:
        """RQ puts its own handlers in place of these while it is connected."""
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self.stop)

    def stop(self, *_: object) -> None:
        self.is_stopping = True

    def touch_alive_file(self) -> None:
        if self.alive_file is not None:
            with contextlib.suppress(OSError):
                self.alive_file.touch()


class _Worker(SimpleWorker):
    max_connection_wait_time = 2.0

    def __init__(self, service: Service, redis: Redis, worker_state: _WorkerState) -> None:
        self._worker_state = worker_state
        self._lease_s = service.settings.job_lease_s
        self._beat_s = self._lease_s / BEATS_PER_LEASE
        self._jobs = JobStore(redis, service.settings.job_ttl_s)
        queue = ChunkQueue(redis, self._lease_s)
        _runner.set(ChunkRunner(service, self._jobs, queue, lambda: worker_state.is_stopping))
        super().__init__(
            [queue],
            connection=redis,
            serializer=JSONSerializer,
            maintenance_interval=int(self._beat_s),
            job_monitoring_interval=self._lease_s,
        )
        # RQ has raised the socket timeout above its blocking wait, but only for new connections.
        redis.connection_pool.disconnect()
        redis.connection_pool.reset()

    @property
    def dequeue_timeout(self) -> int:
        """An idle worker does its maintenance between waits."""
        return max(1, int(self._beat_s))

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0.0) -> int:
        return self._lease_s

    def bootstrap(self, *arguments: Any, **options: Any) -> None:
        super().bootstrap(*arguments, **options)
        logs.write("info", "worker_ready", pid=os.getpid())

    def subscribe(self) -> None:
        """Skip RQ's pub/sub connection, whose commands apply only to workers that fork."""

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        self._worker_state.touch_alive_file()
        super().heartbeat(timeout, pipeline)

    def run_maintenance_tasks(self) -> None:
        self.clean_registries()  # type: ignore[no-untyped-call]
        self._jobs.sweep()

    def perform_job(self, job: Job, queue: Queue, execution: Execution) -> bool:
        with self._renewing_lease(job, execution):
            return super().perform_job(job, queue, execution)

    def handle_warm_shutdown_request(self) -> None:
        self._worker_state.stop()

    def handle_exception(self, job: Job, *exc_info: Any) -> None:
        """RQ would log the error's message, which may quote a sentence."""
        if isinstance(exc_info[1], RedisError):
            logs.write("warning", "store_down", error=type(exc_info[1]).__name__)
        elif not isinstance(exc_info[1], SystemExit):  # A second signal; the chunk is queued again.
            logs.report_bug(exc_info[1], job.id)

    @contextlib.contextmanager
    def _renewing_lease(self, job: Job, execution: Execution) -> Iterator[None]:
        ended = Event()

        def renew() -> None:
            while not ended.wait(self._beat_s):
                with contextlib.suppress(RedisError):
                    self.maintain_heartbeats(job, execution)

        Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            ended.set()


def _log_rq_as_json() -> None:
    handler = logging.StreamHandler()
    handler.setLevel(logging.WARNING)
    handler.setFormatter(logs.JsonFormatter())
    logging.getLogger("rq").addHandler(handler)
