"""Compiled grammars: from this process's memory, else from the store, else compiled once.

A fault of the store counts as a cache miss, never as an error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.packing import COMPILED_VERSION, pack, unpack
from parsewood.service.base.errors import StoreUnavailable
from parsewood.service.base.metrics import Metrics
from parsewood.service.stores.base import Store
from parsewood.service.stores.locks import CompileLocks
from parsewood.service.stores.lru import Lru

T = TypeVar("T")
Origin = Literal["memory", "store", "miss"]

SECONDS_TO_UNPACK_A_BYTE = 2e-9
# The memory that a grammar in use takes beyond its packed form: names, indexes and the model.
BYTES_PER_GRAMMAR = 8192
BYTES_PER_SYMBOL = 400
BYTES_PER_RULE = 300


@dataclass(slots=True)
class Entry:
    key: str
    grammar: CompiledGrammar
    saved_forms: int


class CompiledCache:
    def __init__(self, store: Store, metrics: Metrics, max_bytes: int) -> None:
        self._store = store
        self._metrics = metrics
        self._memory: Lru[Entry] = Lru(max_bytes)
        self._locks = CompileLocks(store)

    def get(
        self, name: str, build: Callable[[], CompiledGrammar], budget: Budget
    ) -> tuple[Entry, Origin]:
        key = _key(name)
        found = self._look_up(key, budget) or self._build_once(key, build, budget)
        self._metrics.lookups(found[1]).inc()
        return found

    def save_new_forms(self, entry: Entry) -> None:
        """Share the tables that parsers add on first use, such as a binarization, via the store."""
        if len(entry.grammar.forms) > entry.saved_forms:
            self._save(entry)

    def drop(self, name: str) -> None:
        self._memory.discard(_key(name))
        self._try(self._store.drop_compiled, _key(name))

    def _look_up(self, key: str, budget: Budget) -> tuple[Entry, Origin] | None:
        if (entry := self._memory.get(key)) is not None:
            return entry, "memory"
        packed = self._try(self._store.get_compiled, key)
        if packed is None or not packed.startswith(key.encode()):
            return None
        budget.reserve(2 * len(packed))
        budget.require_time(SECONDS_TO_UNPACK_A_BYTE * len(packed))
        if (grammar := unpack(packed.removeprefix(key.encode()))) is None:
            return None
        entry = Entry(key, grammar, len(grammar.forms))
        self._memory.put(key, entry, _footprint(grammar, packed))
        return entry, "store"

    def _build_once(
        self, key: str, build: Callable[[], CompiledGrammar], budget: Budget
    ) -> tuple[Entry, Origin]:
        with self._locks.hold(key, budget):
            if found := self._look_up(key, budget):
                return found
            entry = Entry(key, build(), 0)
            self._save(entry)
            return entry, "miss"

    def _save(self, entry: Entry) -> None:
        entry.saved_forms = len(entry.grammar.forms)
        packed = pack(entry.grammar)
        self._memory.put(entry.key, entry, _footprint(entry.grammar, packed))
        # The value begins with its key, as the checksum alone would accept another grammar's entry.
        self._try(self._store.put_compiled, entry.key, entry.key.encode() + packed)

    def _try(self, operation: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return operation(*arguments)
        except StoreUnavailable:
            self._metrics.store_faults.inc()
            return None


def _key(name: str) -> str:
    return f"{COMPILED_VERSION}:{name}"


def _footprint(grammar: CompiledGrammar, packed: bytes) -> int:
    return (
        BYTES_PER_GRAMMAR
        + 2 * len(packed)
        + BYTES_PER_SYMBOL * (len(grammar.names) + len(grammar.terminals))
        + BYTES_PER_RULE * grammar.rule_count
    )
