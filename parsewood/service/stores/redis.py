"""The Redis store. Only cache entries and locks expire, so `volatile-lru` evicts nothing else.

parsewood:grammar:ID     hash of version, facts and source
parsewood:grammars       sorted set of the ids, for paging
parsewood:name:NAME      hash of grammar_id and updated
parsewood:names          sorted set of the names, for paging
parsewood:names-of:ID    sorted set of the names that point to a grammar
parsewood:compiled:KEY   a packed grammar
parsewood:lock:KEY       who is compiling it
"""

from collections.abc import Callable
from typing import Any

from redis import Redis, exceptions
from redis.backoff import NoBackoff
from redis.retry import Retry

from parsewood.service.base.errors import GrammarInUse, GrammarNotFound, StoreUnavailable
from parsewood.service.stores import records
from parsewood.service.stores.breaker import Breaker
from parsewood.service.stores.records import NameRecord, Record

GRAMMAR = "parsewood:grammar:"
INDEX = "parsewood:grammars"
NAME = "parsewood:name:"
NAMES = "parsewood:names"
NAMES_OF = "parsewood:names-of:"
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
_DELETE = """
local grammar, index, its_names = unpack(KEYS)
local names = redis.call('ZRANGE', its_names, 0, ARGV[2] - 1)
if #names > 0 then return names end
redis.call('ZREM', index, ARGV[1])
return redis.call('DEL', grammar)
"""
# A full Redis refuses a script only at its first write, and never a removal. So a name can
# still be moved, and a new name is refused whole.
_PUT_NAME = """
local record, names, names_of_old, names_of_new, grammar = unpack(KEYS)
local name, old_id, new_id, updated = unpack(ARGV)
if (redis.call('HGET', record, 'grammar_id') or '') ~= old_id then return 0 end
if redis.call('EXISTS', grammar) == 0 then return -1 end
if old_id ~= '' then redis.call('ZREM', names_of_old, name) end
redis.call('HSET', record, 'grammar_id', new_id, 'updated', updated)
redis.call('ZADD', names_of_new, 0, name)
redis.call('ZADD', names, 0, name)
return 1
"""
_DELETE_NAME = """
local record, names, names_of_old = unpack(KEYS)
local name, old_id = unpack(ARGV)
if redis.call('HGET', record, 'grammar_id') ~= old_id then return 0 end
redis.call('ZREM', names_of_old, name)
redis.call('ZREM', names, name)
return redis.call('DEL', record)
"""
# One script, so that a name that is deleted meanwhile cannot shorten the page and end the list.
_NAMES = """
local page = redis.call('ZRANGEBYLEX', KEYS[1], '(' .. ARGV[2], '+', 'LIMIT', 0, ARGV[3])
for index, name in ipairs(page) do
    page[index] = {name, unpack(redis.call('HMGET', ARGV[1] .. name, 'grammar_id', 'updated'))}
end
return page
"""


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
        keys = (GRAMMAR + grammar_id, INDEX, NAMES_OF + grammar_id)
        outcome = self._evaluate(_DELETE, keys, grammar_id, GrammarInUse.MOST_NAMES)
        if isinstance(outcome, list):
            raise GrammarInUse([name.decode() for name in outcome])
        return bool(outcome)

    def ids(self, after: str, limit: int) -> list[str]:
        found = self.call(self._quick.zrangebylex, INDEX, f"({after}", "+", 0, limit)
        return [grammar_id.decode() for grammar_id in found]

    def count(self) -> int:
        return int(self.call(self._quick.zcard, INDEX))

    def get_name(self, name: str) -> NameRecord | None:
        found = self.call(self._quick.hmget, NAME + name, "grammar_id", "updated")
        return None if found[0] is None else NameRecord(name, *map(bytes.decode, found))

    def put_name(self, record: NameRecord, old_id: str | None) -> bool:
        name, old_id, new_id = record.name, old_id or "", record.grammar_id
        keys = (NAME + name, NAMES, NAMES_OF + old_id, NAMES_OF + new_id, GRAMMAR + new_id)
        outcome = self._evaluate(_PUT_NAME, keys, name, old_id, new_id, record.updated)
        if outcome < 0:
            raise GrammarNotFound
        return bool(outcome)

    def delete_name(self, name: str, old_id: str) -> bool:
        keys = (NAME + name, NAMES, NAMES_OF + old_id)
        return bool(self._evaluate(_DELETE_NAME, keys, name, old_id))

    def names(self, after: str, limit: int) -> list[NameRecord]:
        page = self._evaluate(_NAMES, (NAMES,), NAME, after, limit)
        return [NameRecord(*map(bytes.decode, found)) for found in page]

    def count_names(self) -> int:
        return int(self.call(self._quick.zcard, NAMES))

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

    def _evaluate(self, script: str, keys: tuple[str, ...], *arguments: str | int) -> Any:
        return self.call(self._patient.eval, script, len(keys), *keys, *arguments)
