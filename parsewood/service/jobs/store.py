"""Jobs in Redis: what each asks for, how far it is, and its results.

parsewood:jobs          sorted set of the ids, by the time at which they expire
parsewood:job:ID        hash of total, done, started, bytes and error
parsewood:job-data:ID   hash of
    order        the grammar and the request
    in:S         the sentences of the chunk that starts at index S
    next:S       that chunk's first index without a line
    tries:S      how often it was begun since it last made progress
    out:I        compressed lines, from index I on

Only the data has an expiry in Redis, so only the data can be evicted, and then all of it at once.
The record stays behind to say so. Lines are taken only at `next:S`, so they count once, however
many workers run a chunk.
"""

import time
import zlib
from dataclasses import dataclass
from typing import Any, cast

import orjson
from redis import Redis
from redis.client import Pipeline

from parsewood.parsers.core.errors import ParsewoodError
from parsewood.service.base.errors import JobFailed
from parsewood.service.base.problems import TYPE_PREFIX, problem
from parsewood.service.stores.redis_cache import make_room

EXPIRIES = "parsewood:jobs"
RECORD = "parsewood:job:"
DATA = "parsewood:job-data:"
SWEPT_AT_ONCE = 100
CHUNK_BYTES = 1024  # What a chunk takes beyond its sentences, mostly in the queue.

_EVICTED = JobFailed(
    "Redis ran short of memory and dropped this job's sentences and results. "
    "Ask for less in `include`, or give Redis more memory, and submit the job again."
)

# Scripts, because a plain write would bring a key back that was just cancelled or evicted.
_WHILE_ALIVE = """
local record, data, expiries = unpack(KEYS)
if redis.call('EXISTS', record, data) < 2 or redis.call('HEXISTS', record, 'error') == 1 then
    return false
end
"""
_CLAIM = """
local start = ARGV[1]
local sentences = redis.call('HGET', data, 'in:' .. start)
if not sentences then return false end
redis.call('HSET', record, 'started', 1)
local tries = redis.call('HINCRBY', data, 'tries:' .. start, 1)
return {sentences, redis.call('HGET', data, 'next:' .. start) or start, tries}
"""
_SAVE = """
local id, start, from, count, left, lines, expiry = unpack(ARGV)
if (redis.call('HGET', data, 'next:' .. start) or start) ~= from then return false end
redis.call('HSET', data, 'out:' .. from, lines, 'next:' .. start, from + count)
redis.call('HDEL', data, 'tries:' .. start)
if left == '0' then redis.call('HDEL', data, 'in:' .. start) end
redis.call('HINCRBY', record, 'done', count)
redis.call('EXPIREAT', data, expiry)
redis.call('ZADD', expiries, expiry, id)
return redis.call('HINCRBY', record, 'bytes', #lines)
"""
_FAIL = "redis.call('HSET', record, 'error', ARGV[1])"
_REMOVE = "redis.call('UNLINK', KEYS[1], KEYS[2]) return redis.call('ZREM', KEYS[3], ARGV[1])"


@dataclass(slots=True)
class Claim:
    """A worker's hold on a chunk. `sentences` are those without a line, from `index` on."""

    job_id: str
    start: int
    index: int
    sentences: list[Any]
    tries: int


class JobStore:
    def __init__(self, redis: Redis, ttl_s: int) -> None:
        self._redis = redis
        self._ttl_s = ttl_s

    def add(
        self,
        transaction: Pipeline,
        job_id: str,
        request: bytes,
        chunks: dict[int, bytes],
        total: int,
    ) -> None:
        make_room(
            self._redis, len(request) + sum(map(len, chunks.values())) + CHUNK_BYTES * len(chunks)
        )
        expiry = self._expiry()
        transaction.hset(RECORD + job_id, mapping={"total": total, "done": 0})
        transaction.hset(DATA + job_id, "order", request)
        for start, sentences in chunks.items():
            transaction.hset(DATA + job_id, f"in:{start}", sentences)
        transaction.expireat(DATA + job_id, expiry)
        transaction.zadd(EXPIRIES, {job_id: expiry})

    def status(self, job_id: str) -> dict[str, Any] | None:
        reads = self._redis.pipeline()
        reads.hgetall(RECORD + job_id)
        reads.exists(DATA + job_id)
        reads.zscore(EXPIRIES, job_id)
        reads.time()
        record, has_data, expiry, (now, _) = reads.execute()
        if not record or expiry <= now:
            return None
        done, total = int(record[b"done"]), int(record[b"total"])
        facts = {"done": done, "total": total, "expires_in_s": int(expiry) - now}
        if not has_data:
            state, facts = "failed", facts | {"done": 0, "error": problem(_EVICTED)}
        elif b"error" in record:
            error = orjson.loads(record[b"error"])
            error.setdefault("type", TYPE_PREFIX + error["code"])  # Release 0.1 wrote none.
            state, facts = "failed", facts | {"error": error}
        elif done == total:
            state = "finished"
        else:
            state = "running" if b"started" in record else "queued"
        return {"id": job_id, "status": state, **facts}

    def is_alive(self, job_id: str) -> bool:
        """False once a job has failed or is gone."""
        return bool(self._while_alive("return 1", job_id))

    def request(self, job_id: str) -> bytes | None:
        return cast(bytes | None, self._redis.hget(DATA + job_id, "order"))

    def claim(self, job_id: str, start: int) -> Claim | None:
        """None if there is nothing to do: the chunk is done, or its job has failed or is gone."""
        found = self._while_alive(_CLAIM, job_id, start)
        if not found:
            return None
        sentences, index, tries = orjson.loads(found[0]), int(found[1]), found[2]
        return Claim(job_id, start, index, sentences[index - start :], tries)

    def save(self, claim: Claim, lines: list[bytes]) -> int | None:
        """Add the claim's next lines and move it on. Returns the size of all the job's results.

        None if the lines are not wanted: another worker was first, or the job is over.
        """
        count, packed = len(lines), zlib.compress(b"".join(lines), level=1)
        place = (claim.job_id, claim.start, claim.index, count, len(claim.sentences) - count)
        make_room(self._redis, len(packed))
        size = self._while_alive(_SAVE, claim.job_id, *place, packed, self._expiry())
        claim.index, claim.sentences = claim.index + count, claim.sentences[count:]
        return size or None

    def lines_from(self, job_id: str, index: int) -> bytes | None:
        """The lines that were saved together. The first of them has this index."""
        packed = cast(bytes | None, self._redis.hget(DATA + job_id, f"out:{index}"))
        return None if packed is None else zlib.decompress(packed)

    def fail(self, job_id: str, error: ParsewoodError) -> None:
        self._while_alive(_FAIL, job_id, orjson.dumps(problem(error)))

    def remove(self, job_id: str) -> bool:
        return bool(self._evaluate(_REMOVE, job_id, job_id))

    def sweep(self) -> None:
        """Remove the records of some jobs that have expired."""
        expired = self._redis.zrangebyscore(EXPIRIES, 0, time.time(), 0, SWEPT_AT_ONCE)
        for job_id in cast(list[bytes], expired):
            self.remove(job_id.decode())

    def _expiry(self) -> int:
        return int(time.time()) + 1 + self._ttl_s

    def _while_alive(self, script: str, job_id: str, *arguments: str | bytes | int) -> Any:
        return self._evaluate(_WHILE_ALIVE + script, job_id, *arguments)

    def _evaluate(self, script: str, job_id: str, *arguments: str | bytes | int) -> Any:
        keys = (RECORD + job_id, DATA + job_id, EXPIRIES)
        return self._redis.eval(script, len(keys), *keys, *arguments)
