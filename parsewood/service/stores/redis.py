"""The Redis store. Only cache entries and locks expire, so `volatile-lru` evicts nothing else.

parsewood:grammar:ID     hash of version, facts and source
parsewood:grammars       sorted set of the ids, for paging
parsewood:compiled:KEY   a packed grammar
parsewood:lock:KEY       who is compiling it
"""

from collections.abc import Callable
from typing import Any

from redis import Redis, exceptions
from redis.backoff import NoBackoff
from redis.retry import Retry

from parsewood.service.base.errors import StoreUnavailable
from parsewood.service.stores import records
from parsewood.service.stores.breaker import Breaker
from parsewood.service.stores.records import Record

GRAMMAR = "parsewood:grammar:"
INDEX = "parsewood:grammars"
COMPILED = "parsewood:compiled:"
LOCK = "parsewood:lock:"

QUICK_SECONDS = 0.4
# For large values, and for writes that wait for Redis to sync its log to disk.
PATIENT_SECONDS = 3.0
LARGE_BYTES = 1 << 20
MAX_CONNECTIONS = 1000

_LOCK = """
if (redis.call('GET', KEYS[1]) or ARGV[1]) ~= ARGV[1] then return false end
return redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
"""
_UNLOCK = "if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end"
# A script, because a full Redis refuses even a deletion inside MULTI.
_DELETE = "redis.call('ZREM', KEYS[2], ARGV[1]) return redis.call('DEL', KEYS[1])"


def connect(url: str, timeout: float) -> Redis:
    """A client that gives up after one timeout. redis-py's defaults wait for a minute."""
    return Redis.from_url(
        url,
        socket_timeout=timeout,
        socket_connect_timeout=QUICK_SECONDS,
        retry=Retry(NoBackoff(), 0),
        max_connections=MAX_CONNECTIONS,
    )


class RedisStore:
    name = "redis"

    def __init__(self, url: str, cache_ttl_s: int) -> None:
        self._quick = connect(url, QUICK_SECONDS)
        self._patient = connect(url, PATIENT_SECONDS)
        self._cache_ttl_s = cache_ttl_s
        self._breaker = Breaker(self._quick.ping)

    def call(self, command: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Call anything that talks to this Redis, with its faults as `StoreUnavailable`."""
        self._breaker.check()
        try:
            return command(*arguments, **options)
        except exceptions.AuthenticationError:
            raise self._breaker.trip("Redis does not accept the server's password.") from None
        except (exceptions.ConnectionError, exceptions.TimeoutError, OSError):
            raise self._breaker.trip("Redis does not answer.") from None
        except exceptions.OutOfMemoryError:
            raise StoreUnavailable("Redis is out of memory.") from None
        except exceptions.RedisError as error:
            # The error's message may quote the command, which may hold a user's grammar.
            raise StoreUnavailable(f"Redis refused a command ({type(error).__name__}).") from None

    def ping(self) -> None:
        self.call(self._quick.ping)

    def close(self) -> None:
        self._breaker.reset()
        self._quick.connection_pool.disconnect()
        self._patient.connection_pool.disconnect()

    def add(self, grammar_id: str, record: Record) -> bool:
        version, facts, source = records.encode(record)
        transaction = self._patient.pipeline()
        transaction.hset(
            GRAMMAR + grammar_id, mapping={"version": version, "facts": facts, "source": source}
        )
        transaction.zadd(INDEX, {grammar_id: 0})
        new_fields, _ = self.call(transaction.execute)
        return bool(new_fields)

    def has(self, grammar_id: str) -> bool:
        return bool(self.call(self._quick.exists, GRAMMAR + grammar_id))

    def get(self, grammar_id: str) -> Record | None:
        found = self.call(self._quick.hmget, GRAMMAR + grammar_id, "version", "facts", "source")
        return None if found[0] is None else records.decode(*found)

    def facts(self, grammar_id: str) -> dict[str, Any] | None:
        found = self.call(self._quick.hmget, GRAMMAR + grammar_id, "version", "facts")
        return None if found[0] is None else records.decode_object(*found)

    def delete(self, grammar_id: str) -> bool:
        keys = (GRAMMAR + grammar_id, INDEX)
        return bool(self.call(self._patient.eval, _DELETE, len(keys), *keys, grammar_id))

    def ids(self, after: str, limit: int) -> list[str]:
        found = self.call(self._quick.zrangebylex, INDEX, f"({after}", "+", 0, limit)
        return [grammar_id.decode() for grammar_id in found]

    def count(self) -> int:
        return int(self.call(self._quick.zcard, INDEX))

    def get_compiled(self, key: str) -> bytes | None:
        packed: bytes | None = self.call(self._quick.get, COMPILED + key)
        return packed

    def put_compiled(self, key: str, packed: bytes) -> None:
        # The timeout applies to a whole send, but to each piece of a reply. So only writes of large
        # values need the longer timeout.
        client = self._patient if len(packed) > LARGE_BYTES else self._quick
        self.call(client.set, COMPILED + key, packed, ex=self._cache_ttl_s)

    def drop_compiled(self, key: str) -> None:
        self.call(self._quick.unlink, COMPILED + key)

    def lock(self, key: str, owner: str, seconds: float) -> bool:
        milliseconds = max(1, int(seconds * 1000))
        return bool(self.call(self._quick.eval, _LOCK, 1, LOCK + key, owner, milliseconds))

    def unlock(self, key: str, owner: str) -> None:
        self.call(self._quick.eval, _UNLOCK, 1, LOCK + key, owner)
