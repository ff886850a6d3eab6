"""The RQ queue of chunks. An entry only names a chunk; the job store has the rest.

RQ notices a dead worker's job in its maintenance, and its own waits there run to minutes. They
are all cut to the lease here.
"""

import secrets
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import compress

from redis import Redis
from redis.client import Pipeline
from rq import Queue, Retry
from rq.intermediate_queue import IntermediateQueue
from rq.serializers import JSONSerializer

# A release that lays jobs out differently takes a new name, so old and new workers can overlap.
NAME = "parsewood-1"
TASK = "parsewood.service.jobs.worker.run_chunk"
# In effect for ever. The job store counts the tries that made no progress, and gives up on those.
RETRY = Retry(max=10_000, enqueue_at_front=True)
NO_TIMEOUT = -1  # Each sentence has its budget.


class ChunkQueue(Queue):
    def __init__(self, redis: Redis, lease_s: int) -> None:
        super().__init__(NAME, connection=redis, serializer=JSONSerializer)
        self.lease_s = lease_s

    def add(
        self,
        job_id: str,
        starts: Iterable[int],
        transaction: Pipeline | None = None,
        at_front: bool = False,
    ) -> None:
        # Without a `ttl`, since Redis could evict an entry that has one, and no worker would know.
        entries = [
            self.prepare_data(
                TASK,
                (job_id, start),
                job_id=f"{job_id}-{start}-{secrets.token_hex(4)}",
                timeout=NO_TIMEOUT,
                result_ttl=0,
                retry=RETRY,
                at_front=at_front,
            )
            for start in starts
        ]
        self.enqueue_many(entries, pipeline=transaction)

    def discard(self, job_id: str) -> None:
        """Drop a job's waiting entries. One by one, thousands would hold up the next job."""
        entries = [entry for entry in self.get_job_ids() if entry.startswith(job_id)]
        removals = self.connection.pipeline()
        for entry in entries:
            self.remove(entry, pipeline=removals)
        # An entry that another worker has taken meanwhile is that worker's to delete.
        if removed := list(compress(entries, removals.execute())):
            self.connection.unlink(*map(self.job_class.key_for, removed))

    def acquire_maintenance_lock(self) -> bool:
        if not self.connection.set(self.registry_cleaning_key, 1, nx=True, ex=self.lease_s):
            return False
        # This second lock is taken only under the first, so whoever holds it now is dead.
        self.connection.delete(self.started_job_registry.cleanup_lock_key)
        return True

    @property
    def intermediate_queue(self) -> IntermediateQueue:
        return _IntermediateQueue(self)


class _IntermediateQueue(IntermediateQueue):
    """Holds an entry from when a worker takes it until that worker has a lease on it."""

    def __init__(self, queue: ChunkQueue) -> None:
        super().__init__(queue.key, queue.connection)
        self._grace_period = timedelta(seconds=queue.lease_s / 2)

    def should_be_cleaned_up(self, job_id: str) -> bool:
        first_seen = self.get_first_seen(job_id)
        return first_seen is not None and datetime.now(UTC) - first_seen > self._grace_period
