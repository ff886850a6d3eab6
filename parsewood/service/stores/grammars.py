"""Users' grammars: keeping them, and finding the compiled grammar that a request refers to."""

import contextlib
import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import orjson

from parsewood.parsers.api.load import compile_source
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import ParsewoodError
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.service.base.errors import GrammarNotFound, UnreadableRecord
from parsewood.service.stores.base import Store
from parsewood.service.stores.cache import CompiledCache, Entry, Origin
from parsewood.service.stores.names import Names
from parsewood.service.stores.records import Record, timestamp

_ID = re.compile("[0-9a-f]{64}")


@dataclass(frozen=True, slots=True)
class StoredGrammar:
    """A stored grammar by its id. `changes` replace members of its source, such as `start`."""

    id: str
    changes: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # An id of several megabytes would time out on the way to Redis, and look like an outage.
        if not _ID.fullmatch(self.id):
            raise GrammarNotFound


GrammarReference = GrammarSource | StoredGrammar


@dataclass(frozen=True, slots=True)
class Resolved:
    id: str
    entry: Entry
    cache: Origin

    @property
    def compiled(self) -> CompiledGrammar:
        return self.entry.grammar


class Grammars:
    def __init__(self, store: Store, cache: CompiledCache) -> None:
        self._store = store
        self._cache = cache
        self.names = Names(store)

    def resolve(self, reference: GrammarReference, budget: Budget) -> Resolved:
        if isinstance(reference, StoredGrammar):
            return self._resolve_stored(reference, budget)
        grammar_id = reference.id
        found = self._cache.get(grammar_id, lambda: compile_source(reference, budget), budget)
        return Resolved(grammar_id, *found)

    def save_new_forms(self, resolved: Resolved) -> None:
        """Call this after using a grammar. It costs nothing unless a parser added tables."""
        self._cache.save_new_forms(resolved.entry)

    def source(self, reference: GrammarReference) -> GrammarSource:
        if isinstance(reference, StoredGrammar):
            return replace(self._record(reference.id).source, **reference.changes)
        return reference

    def add(self, source: GrammarSource, budget: Budget) -> tuple[dict[str, Any], bool]:
        """The grammar's description, and whether it is new. An invalid grammar is not stored."""
        resolved = self.resolve(source, budget)
        facts, is_new = self._store.facts(resolved.id), False
        if facts is None:
            facts = _facts(resolved.compiled)
            is_new = self._store.add(resolved.id, Record(source, facts))
        return _description(resolved, facts), is_new

    def describe(self, grammar_id: str, budget: Budget) -> dict[str, Any]:
        record = self._record(grammar_id)
        description = {"id": grammar_id, **record.facts, "warnings": []}
        # The source is the user's data, and is handed out even if it no longer loads.
        with contextlib.suppress(ParsewoodError):
            description = _description(self.resolve(record.source, budget), record.facts)
        return description | {"grammar": record.source.text, "lexicon": record.source.lexicon}

    def page(self, after: str, limit: int) -> dict[str, Any]:
        ids = self._store.ids(after, limit + 1)
        listed = []
        for grammar_id in ids[:limit]:
            with contextlib.suppress(UnreadableRecord):
                if facts := self._store.facts(grammar_id):
                    listed.append({"id": grammar_id, **facts})
        return {
            "grammars": listed,
            "total": self._store.count(),
            "next": ids[limit - 1] if len(ids) > limit else None,
        }

    def delete(self, grammar_id: str) -> None:
        if not self._store.delete(grammar_id):
            raise GrammarNotFound
        self._cache.drop(grammar_id)

    def _resolve_stored(self, stored: StoredGrammar, budget: Budget) -> Resolved:
        """Always asks the store, so workers notice a deletion."""
        if not self._store.has(stored.id):
            raise GrammarNotFound
        name, changes = stored.id, stored.changes.items()
        if changes and changes <= (self._store.facts(stored.id) or {}).items():
            # These would change nothing, unless an earlier release read the text in another way.
            unchanged = self._resolve_stored(StoredGrammar(stored.id, {}), budget)
            if changes <= _facts(unchanged.compiled).items():
                return unchanged
        if changes:
            spelt = orjson.dumps(stored.changes, option=orjson.OPT_SORT_KEYS)
            name += f":{hashlib.sha256(spelt).hexdigest()}"
        found = self._cache.get(name, lambda: compile_source(self.source(stored), budget), budget)
        return Resolved(stored.id, *found)

    def _record(self, grammar_id: str) -> Record:
        record = self._store.get(grammar_id)
        if record is None:
            raise GrammarNotFound
        return record


def _facts(grammar: CompiledGrammar) -> dict[str, Any]:
    return {
        "formalism": grammar.formalism,
        "format": grammar.format,
        "start": grammar.start,
        "weighted": grammar.weighted,
        "rules": grammar.rule_count,
        "nonterminals": len(grammar.names),
        "terminals": len(grammar.terminals),
        "created": timestamp(),
    }


def _description(resolved: Resolved, facts: dict[str, Any]) -> dict[str, Any]:
    """An earlier release may have stored the facts of a misreading, so only the date is kept."""
    facts = _facts(resolved.compiled) | {"created": facts["created"]}
    warnings = [warning.to_json() for warning in resolved.compiled.warnings]
    return {"id": resolved.id, **facts, "warnings": warnings}
