"""The Redis store. Grammars and names never expire, so `volatile-lru` never evicts them.

parsewood:grammar:ID     hash of version, facts and source
parsewood:grammars       sorted set of the ids, for paging
parsewood:name:NAME      hash of grammar_id and updated
parsewood:names          sorted set of the names, for paging
parsewood:names-of:ID    sorted set of the names that point to a grammar
parsewood:lock:KEY       who is compiling a grammar
"""

from collections.abc import Callable
from typing import Any

from redis.exceptions import ReadOnlyError, RedisError

from parsewood.service.base.errors import GrammarInUse, GrammarNotFound, StoreUnavailable
from parsewood.service.stores import records, redis_cache
from parsewood.service.stores.breaker import Breaker
from parsewood.service.stores.records import NameRecord, Record
from parsewood.service.stores.redis_cache import COMPILED
from parsewood.service.stores.redis_connection import (
    PATIENT_SECONDS,
    QUICK_SECONDS,
    connect,
    explain,
    is_outage,
)

GRAMMAR = "parsewood:grammar:"
INDEX = "parsewood:grammars"
NAME = "parsewood:name:"
NAMES = "parsewood:names"
NAMES_OF = "parsewood:names-of:"
LOCK = "parsewood:lock:"
PROBE = "parsewood:probe"

LARGE_BYTES = 1 << 20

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


class RedisStore:
    name = "redis"

    def __init__(self, url: str, cache_ttl_s: int, cache_bytes: int) -> None:
        self._quick = connect(url, QUICK_SECONDS)
        self.patient = connect(url, PATIENT_SECONDS)
        self._cache_ttl_s = cache_ttl_s
        self._cache_bytes = cache_bytes
        self._breaker = Breaker(self._quick.ping)

    def call(self, command: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Call anything that talks to this Redis, with its faults as `StoreUnavailable`.

        After a failover, open connections still lead to the old primary, which refuses writes.
        They are all dropped, so that reads move too, and the command is called once more.
        """
        self._breaker.check()
        try:
            try:
                return command(*arguments, **options)
            except ReadOnlyError:
                for client in (self._quick, self.patient):
                    client.connection_pool.update_active_connections_for_reconnect()
                    client.connection_pool.disconnect(inuse_connections=False)
            return command(*arguments, **options)
        except (RedisError, OSError) as error:
            cause = explain(error)
            raise (
                self._breaker.trip(cause) if is_outage(error) else StoreUnavailable(cause)
            ) from None

    def ping(self) -> None:
        """A write that changes nothing. A replica refuses it, and a full Redis does not."""
        self.call(self._quick.delete, PROBE)

    def close(self) -> None:
        self._breaker.reset()
        self._quick.connection_pool.disconnect()
        self.patient.connection_pool.disconnect()

    def add(self, grammar_id: str, record: Record) -> bool:
        version, facts, source = records.encode(record)

        def write() -> Any:
            redis_cache.make_room(self.patient, len(source))
            transaction = self.patient.pipeline()
            transaction.hset(
                GRAMMAR + grammar_id, mapping={"version": version, "facts": facts, "source": source}
            )
            transaction.zadd(INDEX, {grammar_id: 0})
            return transaction.execute()

        new_fields, _ = self.call(write)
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
        client = self.patient if len(packed) > LARGE_BYTES else self._quick
        ttl_s = self._cache_ttl_s
        if self.call(redis_cache.admit, client, key, len(packed), self._cache_bytes, ttl_s):
            self.call(client.set, COMPILED + key, packed, ex=ttl_s)

    def drop_compiled(self, key: str) -> None:
        self.call(redis_cache.drop, self._quick, key)

    def lock(self, key: str, owner: str, seconds: float) -> bool:
        milliseconds = max(1, int(seconds * 1000))
        return bool(self.call(self._quick.eval, _LOCK, 1, LOCK + key, owner, milliseconds))

    def unlock(self, key: str, owner: str) -> None:
        self.call(self._quick.eval, _UNLOCK, 1, LOCK + key, owner)

    def _evaluate(self, script: str, keys: tuple[str, ...], *arguments: str | int) -> Any:
        return self.call(self.patient.eval, script, len(keys), *keys, *arguments)
