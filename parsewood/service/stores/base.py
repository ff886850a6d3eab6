"""The interface that the Redis and SQLite stores share."""

from typing import Any, Protocol

from parsewood.service.stores.records import NameRecord, Record


class Store(Protocol):
    """Sources and names are users' data, kept until deleted. Compiled forms may vanish.

    Every method returns or raises `StoreUnavailable` within a bounded time.
    """

    name: str

    def ping(self) -> None:
        """Raises unless the store is ready for use."""

    def close(self) -> None:
        """Drop the connections. The next call reconnects."""

    def add(self, grammar_id: str, record: Record) -> bool:
        """Store a grammar, with no expiry. False if it was there already."""

    def has(self, grammar_id: str) -> bool: ...

    def get(self, grammar_id: str) -> Record | None: ...

    def facts(self, grammar_id: str) -> dict[str, Any] | None:
        """A record's facts, without reading its source."""

    def delete(self, grammar_id: str) -> bool:
        """False if it was not there. Raises `GrammarInUse` if a name points to it."""

    def ids(self, after: str, limit: int) -> list[str]:
        """The first ids that sort after `after`."""

    def count(self) -> int: ...

    def get_name(self, name: str) -> NameRecord | None: ...

    def put_name(self, record: NameRecord, old_id: str | None) -> bool:
        """False unless the name still points to `old_id`. Raises `GrammarNotFound`."""

    def delete_name(self, name: str, old_id: str) -> bool:
        """False unless the name still points to `old_id`."""

    def names(self, after: str, limit: int) -> list[NameRecord]:
        """The first names that sort after `after`."""

    def count_names(self) -> int: ...

    def get_compiled(self, key: str) -> bytes | None: ...

    def put_compiled(self, key: str, packed: bytes) -> None: ...

    def drop_compiled(self, key: str) -> None: ...

    def lock(self, key: str, owner: str, seconds: float) -> bool:
        """Take or renew a lock that expires by itself. False if another owner holds it."""

    def unlock(self, key: str, owner: str) -> None: ...
