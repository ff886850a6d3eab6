"""Names for stored grammars, so that a new version rolls out without a change to its callers."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from parsewood.parsers.core.errors import quoted
from parsewood.service.base.errors import GrammarNotFound, PreconditionFailed
from parsewood.service.stores.base import Store
from parsewood.service.stores.records import NameRecord, timestamp

# Whether a change may go ahead, given the id that the name points to, or None for a new name.
Precondition = Callable[[str | None], bool]


class Names:
    """A change reads the name, then swaps it only if nobody else has meanwhile."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def get(self, name: str) -> NameRecord:
        record = self._store.get_name(name)
        if record is None:
            raise GrammarNotFound(
                f"No grammar has the name {quoted(name)}. GET /v1/names lists the names, "
                "and PUT /v1/names/{name} gives one to a stored grammar."
            )
        return record

    def put(self, name: str, grammar_id: str, allows: Precondition) -> tuple[NameRecord, bool]:
        """The name's record, and whether the name is new."""
        while True:
            old = self._store.get_name(name)
            old_id = None if old is None else old.grammar_id
            _require(allows, name, old_id)
            updated = old.updated if old and old_id == grammar_id else timestamp()
            new = NameRecord(name, grammar_id, updated)
            if self._store.put_name(new, old_id):
                return new, old is None

    def delete(self, name: str, allows: Precondition) -> None:
        while True:
            old_id = self.get(name).grammar_id
            _require(allows, name, old_id)
            if self._store.delete_name(name, old_id):
                return

    def page(self, after: str, limit: int) -> dict[str, Any]:
        found = self._store.names(after, limit + 1)
        return {
            "names": list(map(asdict, found[:limit])),
            "total": self._store.count_names(),
            "next": found[limit - 1].name if len(found) > limit else None,
        }


def _require(allows: Precondition, name: str, grammar_id: str | None) -> None:
    if not allows(grammar_id):
        state = "does not exist" if grammar_id is None else f"points to {grammar_id}"
        raise PreconditionFailed(
            f"The name {quoted(name)} {state}, which If-Match or If-None-Match rules out. "
            "Nothing was changed. GET the name for its ETag.",
            grammar_id=grammar_id,
        )
