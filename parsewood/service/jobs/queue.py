"""The RQ queue of chunks. An entry only names a chunk; the job store has the rest."""

import secrets
from collections.abc import Iterable
from itertools import compress

from redis import Redis
from redis.client import Pipeline
from rq import Queue, Retry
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

    def check_access(self) -> None:
        """Raises if Redis's ACL denies RQ's keys, which have a prefix of their own."""
        len(self)
