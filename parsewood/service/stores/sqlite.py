"""The embedded store. The cache has a file of its own, so it never blocks or endangers a source."""

import contextlib
import sqlite3
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, astuple
from pathlib import Path
from typing import Any, TypeVar

from parsewood.service.base.errors import GrammarInUse, GrammarNotFound, StoreUnavailable
from parsewood.service.stores import records
from parsewood.service.stores.breaker import Breaker
from parsewood.service.stores.database import Database
from parsewood.service.stores.records import NameRecord, Record

T = TypeVar("T")

SOURCES_FILE = "grammars.sqlite3"
CACHE_FILE = "cache.sqlite3"
SOURCES_BUSY_SECONDS = 2.0
CACHE_BUSY_SECONDS = 0.25
# What an entry takes beyond its bytes, so that the cap also holds for tiny ones.
ROW_BYTES = 512

_SOURCES = """
CREATE TABLE IF NOT EXISTS grammars (
    id TEXT PRIMARY KEY, version INTEGER NOT NULL, facts BLOB NOT NULL, source BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS names (
    name TEXT PRIMARY KEY, grammar_id TEXT NOT NULL, updated TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS names_by_grammar ON names (grammar_id, name);
"""
_CACHE = """
CREATE TABLE IF NOT EXISTS compiled (
    key TEXT PRIMARY KEY, expires REAL NOT NULL, packed BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS compiled_by_age ON compiled (expires);
CREATE TABLE IF NOT EXISTS locks (key TEXT PRIMARY KEY, owner TEXT NOT NULL, expires REAL NOT NULL);
"""
_BYTES_IN_USE = """
SELECT (page_count - freelist_count) * page_size
FROM pragma_page_count, pragma_freelist_count, pragma_page_size
"""
_NAMES = "SELECT name, grammar_id, updated FROM names"
_EVICT_OLDEST = "DELETE FROM compiled WHERE key = (SELECT key FROM compiled ORDER BY expires)"


class SqliteStore:
    name = "sqlite"

    def __init__(self, directory: Path, cache_ttl_s: int, cache_bytes: int) -> None:
        self._sources = Database(directory / SOURCES_FILE, _SOURCES, SOURCES_BUSY_SECONDS, True)
        self._cache = Database(directory / CACHE_FILE, _CACHE, CACHE_BUSY_SECONDS, False)
        self._cache_ttl_s = cache_ttl_s
        self._cache_bytes = cache_bytes
        self._cache_breaker = Breaker(self._probe_cache)

    def ping(self) -> None:
        self._read("SELECT 1 FROM grammars LIMIT 1")

    def close(self) -> None:
        self._cache_breaker.reset()
        self._sources.close()
        self._cache.close()

    def add(self, grammar_id: str, record: Record) -> bool:
        row = (grammar_id, *records.encode(record))
        return self._write("INSERT OR IGNORE INTO grammars VALUES (?, ?, ?, ?)", *row)

    def has(self, grammar_id: str) -> bool:
        return bool(self._read("SELECT 1 FROM grammars WHERE id = ?", grammar_id))

    def get(self, grammar_id: str) -> Record | None:
        rows = self._read("SELECT version, facts, source FROM grammars WHERE id = ?", grammar_id)
        return records.decode(*rows[0]) if rows else None

    def facts(self, grammar_id: str) -> dict[str, Any] | None:
        rows = self._read("SELECT version, facts FROM grammars WHERE id = ?", grammar_id)
        return records.decode_object(*rows[0]) if rows else None

    def delete(self, grammar_id: str) -> bool:
        query = "SELECT name FROM names WHERE grammar_id = ? ORDER BY name LIMIT ?"
        with self._transaction() as sources:
            if rows := sources.execute(query, (grammar_id, GrammarInUse.MOST_NAMES)).fetchall():
                raise GrammarInUse([name for (name,) in rows])
            return sources.execute("DELETE FROM grammars WHERE id = ?", (grammar_id,)).rowcount > 0

    def ids(self, after: str, limit: int) -> list[str]:
        rows = self._read("SELECT id FROM grammars WHERE id > ? ORDER BY id LIMIT ?", after, limit)
        return [grammar_id for (grammar_id,) in rows]

    def count(self) -> int:
        return int(self._read("SELECT count(*) FROM grammars")[0][0])

    def get_name(self, name: str) -> NameRecord | None:
        rows = self._read(f"{_NAMES} WHERE name = ?", name)
        return NameRecord(*rows[0]) if rows else None

    def put_name(self, record: NameRecord, old_id: str | None) -> bool:
        with self._transaction() as sources:
            query = """SELECT (SELECT grammar_id FROM names WHERE name = :name),
                EXISTS (SELECT 1 FROM grammars WHERE id = :grammar_id)"""
            current_id, is_stored = sources.execute(query, asdict(record)).fetchone()
            if current_id != old_id:
                return False
            if not is_stored:
                raise GrammarNotFound
            sources.execute("REPLACE INTO names VALUES (?, ?, ?)", astuple(record))
            return True

    def delete_name(self, name: str, old_id: str) -> bool:
        return self._write("DELETE FROM names WHERE name = ? AND grammar_id = ?", name, old_id)

    def names(self, after: str, limit: int) -> list[NameRecord]:
        rows = self._read(f"{_NAMES} WHERE name > ? ORDER BY name LIMIT ?", after, limit)
        return [NameRecord(*row) for row in rows]

    def count_names(self) -> int:
        return int(self._read("SELECT count(*) FROM names")[0][0])

    def get_compiled(self, key: str) -> bytes | None:
        query = "SELECT CAST(packed AS BLOB) FROM compiled WHERE key = ? AND expires > ?"
        rows = self._use_cache(self._cache.read, query, key, time.time())
        return rows[0][0] if rows else None

    def put_compiled(self, key: str, packed: bytes) -> None:
        if len(packed) + ROW_BYTES <= self._cache_bytes:
            self._use_cache(self._insert_compiled, key, packed)

    def drop_compiled(self, key: str) -> None:
        self._use_cache(self._cache.write, "DELETE FROM compiled WHERE key = ?", key)

    def lock(self, key: str, owner: str, seconds: float) -> bool:
        return self._use_cache(self._insert_lock, key, owner, seconds)

    def unlock(self, key: str, owner: str) -> None:
        statement = "DELETE FROM locks WHERE key = ? AND owner = ?"
        self._use_cache(self._cache.write, statement, key, owner)

    def _read(self, query: str, *parameters: Any) -> list[Any]:
        try:
            return self._sources.read(query, *parameters)
        except (sqlite3.Error, OSError) as error:
            raise StoreUnavailable(f"SQLite cannot be read: {_reason(error)}.") from None

    def _write(self, statement: str, *parameters: Any) -> bool:
        with self._transaction() as sources:
            return sources.execute(statement, parameters).rowcount > 0

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._sources.transaction() as sources:
                yield sources
        except (sqlite3.Error, OSError) as error:
            raise StoreUnavailable(f"SQLite cannot be written: {_reason(error)}.") from None

    def _use_cache(self, operation: Callable[..., T], *arguments: Any) -> T:
        self._cache_breaker.check()
        try:
            return operation(*arguments)
        except (sqlite3.Error, OSError) as error:
            self._cache.close()  # Another process may be about to replace the file.
            if _is_damage(error):
                self._discard_cache()
            raise self._cache_breaker.trip(f"SQLite's cache failed: {_reason(error)}.") from None

    def _insert_compiled(self, key: str, packed: bytes) -> None:
        now = time.time()
        with self._cache.transaction() as cache:
            cache.execute("DELETE FROM compiled WHERE key = ? OR expires <= ?", (key, now))
            room = self._cache_bytes - len(packed) - ROW_BYTES
            while cache.execute(_BYTES_IN_USE).fetchone()[0] > room:
                if not cache.execute(_EVICT_OLDEST).rowcount:
                    break
            row = (key, now + self._cache_ttl_s, packed)
            cache.execute("INSERT INTO compiled VALUES (?, ?, ?)", row)

    def _insert_lock(self, key: str, owner: str, seconds: float) -> bool:
        now = time.time()
        with self._cache.transaction() as cache:
            cache.execute("DELETE FROM locks WHERE expires <= ? OR owner = ?", (now, owner))
            row = (key, owner, now + seconds)
            return cache.execute("INSERT OR IGNORE INTO locks VALUES (?, ?, ?)", row).rowcount > 0

    def _probe_cache(self) -> None:
        self._insert_lock("probe", "", 0)

    def _discard_cache(self) -> None:
        for suffix in ("", "-wal", "-shm"):
            with contextlib.suppress(OSError):
                Path(f"{self._cache.path}{suffix}").unlink()


def _is_damage(error: Exception) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def _reason(error: Exception) -> str:
    """Without the file's path, which clients must not see."""
    return str(error.strerror if isinstance(error, OSError) else error)
