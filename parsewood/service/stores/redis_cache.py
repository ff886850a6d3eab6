"""Compiled grammars in Redis, within a cap and the room that users' data leaves.

parsewood:compiled:KEY   a packed grammar
parsewood:cache          sorted set of those keys, by the time at which they expire
parsewood:cache-bytes    hash of their sizes, their `total`, and the `cursor` of a scan

Redis's own eviction cannot tell a cache entry from a job. So each large write first drops the
oldest entries, until it fits well under `maxmemory`.
"""

from redis import Redis

COMPILED = "parsewood:compiled:"
_INDEXES = ("parsewood:cache", "parsewood:cache-bytes")
# What an entry takes beyond its bytes, so that the cap also holds for tiny ones.
ENTRY_BYTES = 512

_DROP = """
local by_expiry, sizes = unpack(KEYS)

-- The bytes that the entry counted for, and those that Redis has back.
local function drop(key)
    local existed = redis.call('DEL', key)
    local size = tonumber(redis.call('HGET', sizes, key)) or 0
    redis.call('ZREM', by_expiry, key)
    if redis.call('HDEL', sizes, key) == 1 then redis.call('HINCRBY', sizes, 'total', -size) end
    return size, size * existed
end
"""
# Release 0.1 did not count its entries, and may have filled Redis with them. Each call finds a
# few. The removal comes first, since a full Redis refuses a script only at its first write.
_COUNT_STRAYS = f"""
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6
local function count(key, size, ttl)
    redis.call('ZADD', by_expiry, now + ttl, key)
    redis.call('HSET', sizes, key, size)
    return redis.call('HINCRBY', sizes, 'total', size)
end

local cursor = redis.call('HGET', sizes, 'cursor') or 0
redis.call('HDEL', sizes, 'cursor')
local found = redis.call('SCAN', cursor, 'MATCH', '{COMPILED}*', 'COUNT', 100)
redis.call('HSET', sizes, 'cursor', found[1])
for _, key in ipairs(found[2]) do
    if redis.call('HEXISTS', sizes, key) == 0 then
        count(key, redis.call('STRLEN', key) + {ENTRY_BYTES}, redis.call('TTL', key))
    end
end
"""
# A value is in Redis twice while it is written. The last eighth of the memory is left for writes
# that other processes make at the same moment. An ACL may deny INFO; then only the cap holds.
_MEASURE = """
local coming = tonumber(ARGV[1])
local info = redis.pcall('INFO', 'memory')
local function figure(name)
    return type(info) == 'string' and tonumber(info:match('\\n' .. name .. ':(%d+)')) or 0
end
local most, used = figure('maxmemory'), figure('used_memory') - figure('mem_not_counted_for_evict')
local over_memory = most > 0 and used + 2 * coming - most * 7 / 8 or 0

local function trim(over_cap)
    while over_cap > 0 or over_memory > 0 do
        local oldest = redis.call('ZRANGE', by_expiry, 0, 0)[1]
        if not oldest then return false end
        local counted, freed = drop(oldest)
        over_cap, over_memory = over_cap - counted, over_memory - freed
    end
    return true
end
"""
_ADMIT = """
local key, cap, ttl = ARGV[2], tonumber(ARGV[3]), ARGV[4]
if most > 0 then cap = math.min(cap, most / 4) end
for _, expired in ipairs(redis.call('ZRANGEBYSCORE', by_expiry, 0, now, 'LIMIT', 0, 100)) do
    drop(expired)
end
drop(key)
local total = tonumber(redis.call('HGET', sizes, 'total')) or 0
if coming > cap or over_memory > total or not trim(total + coming - cap) then return false end
return count(key, coming, ttl)
"""


def admit(redis: Redis, key: str, size: int, max_bytes: int, ttl_s: int) -> bool:
    """Make room for an entry and count it. False if it must not be written.

    The value is sent only afterwards, since its mere arrival could make Redis evict a job.
    """
    arguments = (size + ENTRY_BYTES, COMPILED + key, max_bytes, ttl_s)
    return bool(_evaluate(redis, _COUNT_STRAYS + _MEASURE + _ADMIT, *arguments))


def make_room(redis: Redis, size: int) -> None:
    """Call this before writing so many bytes of users' data."""
    _evaluate(redis, _COUNT_STRAYS + _MEASURE + "trim(0)", size)


def drop(redis: Redis, key: str) -> None:
    _evaluate(redis, "drop(ARGV[1])", COMPILED + key)


def _evaluate(redis: Redis, script: str, *arguments: str | int) -> object:
    return redis.eval(_DROP + script, len(_INDEXES), *_INDEXES, *arguments)
