"""Which chunks are in a worker's hands, so that a dead worker's chunk soon runs again.

parsewood:leases   sorted set of JOB:START:TOKEN, by the time at which each runs out

RQ's worker that does not fork sends no heartbeat during a job, so RQ itself takes seven minutes to
notice its death. It then queues the chunk once more, which does no harm.
"""

import contextlib
import secrets
from collections.abc import Iterator
from typing import cast

from parsewood.service.jobs.queue import ChunkQueue

LEASES = "parsewood:leases"


class Leases:
    def __init__(self, queue: ChunkQueue) -> None:
        self._queue = queue
        self._redis = queue.connection
        self._held: str | None = None

    @contextlib.contextmanager
    def hold(self, job_id: str, start: int) -> Iterator[None]:
        """A lease that is not released within the block is left to run out."""
        lease = self._held = f"{job_id}:{start}:{secrets.token_hex(4)}"
        try:
            self._redis.zadd(LEASES, {lease: self._now() + self._queue.lease_s})
            yield
        finally:
            self._held = None

    def release(self) -> None:
        if lease := self._held:
            self._redis.zrem(LEASES, lease)

    def renew(self) -> None:
        if lease := self._held:
            self._redis.zadd(LEASES, {lease: self._now() + self._queue.lease_s}, xx=True)

    def requeue_expired(self) -> None:
        for lease in cast(list[bytes], self._redis.zrangebyscore(LEASES, 0, self._now())):
            job_id, start, _ = lease.decode().split(":")
            transaction = self._redis.pipeline()
            transaction.zrem(LEASES, lease)
            self._queue.add(job_id, [int(start)], transaction, at_front=True)
            transaction.execute()

    def _now(self) -> float:
        """By Redis's clock, since those of the workers may differ."""
        seconds, microseconds = self._redis.time()
        return seconds + microseconds / 1e6
