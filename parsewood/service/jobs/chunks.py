"""A worker's turn at one chunk."""

import time
from collections.abc import Callable, Iterator

from parsewood.parsers.core.errors import ParsewoodError, TooLarge
from parsewood.service.base import logs
from parsewood.service.base.errors import JobFailed
from parsewood.service.jobs.encoding import decode_request
from parsewood.service.jobs.queue import ChunkQueue
from parsewood.service.jobs.store import Claim, JobStore
from parsewood.service.work.batch import Batch
from parsewood.service.work.service import Service

MOST_TRIES = 4
# Saving is also how a worker shows progress and learns of a cancellation.
SAVE_AFTER_SECONDS = 0.5
SAVE_AFTER_BYTES = 1 << 20


class ChunkRunner:
    def __init__(
        self, service: Service, jobs: JobStore, queue: ChunkQueue, is_stopping: Callable[[], bool]
    ) -> None:
        self._service = service
        self._jobs = jobs
        self._queue = queue
        self._is_stopping = is_stopping
        self._latest: dict[str, Batch] = {}

    def run(self, job_id: str, start: int) -> None:
        claim = self._jobs.claim(job_id, start)
        if claim is None:
            if not self._jobs.is_alive(job_id):
                self._queue.discard(job_id)
            return
        try:
            if claim.tries > MOST_TRIES:
                raise JobFailed(
                    f"Workers stopped {MOST_TRIES} times on the sentences from index {claim.index} "
                    "on. See their logs, and whether they have the memory that their limits allow."
                )
            if batch := self._batch(job_id):
                self._take_turn(claim, batch)
        except ParsewoodError as error:
            logs.write("warning", "job_failed", job_id=job_id, code=error.code)
            self._jobs.fail(job_id, error)

    def _batch(self, job_id: str) -> Batch | None:
        """A job's chunks come in a row, so its grammar is fetched for the first only."""
        if job_id not in self._latest and (request := self._jobs.request(job_id)):
            self._latest = {job_id: Batch.prepare(self._service, decode_request(request), job_id)}
        return self._latest.get(job_id)

    def _take_turn(self, claim: Claim, batch: Batch) -> None:
        """Put the chunk back after half a lease: a worker can stop, or take over the chunk of a
        dead worker, only between chunks."""
        end_of_turn = time.monotonic() + self._queue.lease_s / 2
        most_bytes = self._service.settings.max_job_bytes
        for lines in _grouped(batch.lines(claim.sentences, claim.index)):
            size = self._jobs.save(claim, lines)
            if size is None:
                return
            if size > most_bytes:
                raise TooLarge("The size of the job's results", "max_job_bytes", most_bytes)
            if claim.sentences and (self._is_stopping() or time.monotonic() > end_of_turn):
                self._queue.add(claim.job_id, [claim.start], at_front=True)
                return


def _grouped(lines: Iterator[bytes]) -> Iterator[list[bytes]]:
    while group := _next_group(lines):
        yield group


def _next_group(lines: Iterator[bytes]) -> list[bytes]:
    group, size, due = [], 0, time.monotonic() + SAVE_AFTER_SECONDS
    for line in lines:
        group.append(line)
        size += len(line)
        if size > SAVE_AFTER_BYTES or time.monotonic() > due:
            break
    return group
