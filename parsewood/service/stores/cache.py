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
    """`fixed_bytes` is its weight but for the grammar's `extra_bytes`, as last counted."""

    key: str
    grammar: CompiledGrammar
    saved_forms: int = 0
    fixed_bytes: int = 0
    extra_bytes: int = 0


class CompiledCache:
    def __init__(self, store: Store, metrics: Metrics, max_bytes: int) -> None:
        self._store = store
        self._metrics = metrics
        self._memory: Lru[Entry] = Lru(max_bytes)
        self._locks = CompileLocks(store)

    @property
    def bytes_in_memory(self) -> int:
        return self._memory.size

    def get(
        self, name: str, build: Callable[[], CompiledGrammar], budget: Budget
    ) -> tuple[Entry, Origin]:
        key = _key(name)
        found = self._from_memory(key) or self._load_once(key, build, budget)
        self._metrics.lookups(found[1]).inc()
        return found

    def adopt(self, key: str, size: int, read: Callable[[], bytes], budget: Budget) -> Entry:
        """The entry of another process, from the `size` bytes that it packed if need be."""
        if (entry := self._memory.get(key)) is None:
            _allow_for_unpacking(size, budget)
            entry = self._unpack(key, read())
            assert entry is not None
        return entry

    def reweigh(self, entry: Entry) -> None:
        """Call this after any use of a grammar, even one that failed: it may have grown."""
        if entry.extra_bytes != entry.grammar.extra_bytes:
            entry.extra_bytes = entry.grammar.extra_bytes
            self._memory.resize(entry.key, entry, entry.fixed_bytes + entry.extra_bytes)

    def save_new_forms(self, entry: Entry) -> None:
        """Share the tables that parsers add on first use, such as a binarization, via the store."""
        if len(entry.grammar.forms) > entry.saved_forms:
            self._save(entry)

    def drop(self, name: str) -> None:
        self._memory.discard(_key(name))
        self._try(self._store.drop_compiled, _key(name))

    def _from_memory(self, key: str) -> tuple[Entry, Origin] | None:
        entry = self._memory.get(key)
        return None if entry is None else (entry, "memory")

    def _from_store(self, key: str, budget: Budget) -> tuple[Entry, Origin] | None:
        packed = self._try(self._store.get_compiled, key)
        if packed is None or not packed.startswith(key.encode()):
            return None
        _allow_for_unpacking(len(packed), budget)
        entry = self._unpack(key, packed.removeprefix(key.encode()))
        return None if entry is None else (entry, "store")

    def _load_once(
        self, key: str, build: Callable[[], CompiledGrammar], budget: Budget
    ) -> tuple[Entry, Origin]:
        with self._locks.hold_here(key, budget):
            if found := self._from_memory(key) or self._from_store(key, budget):
                return found
            with self._locks.hold_in_store(key, budget):
                if found := self._from_store(key, budget):
                    return found
                entry = Entry(key, build())
                self._save(entry)
                return entry, "miss"

    def _unpack(self, key: str, packed: bytes) -> Entry | None:
        if (grammar := unpack(packed)) is None:
            return None
        self._keep(entry := Entry(key, grammar, len(grammar.forms)), packed)
        return entry

    def _keep(self, entry: Entry, packed: bytes) -> None:
        entry.fixed_bytes = _footprint(entry.grammar, packed)
        entry.extra_bytes = entry.grammar.extra_bytes
        self._memory.put(entry.key, entry, entry.fixed_bytes + entry.extra_bytes)

    def _save(self, entry: Entry) -> None:
        entry.saved_forms = len(entry.grammar.forms)
        self._keep(entry, packed := pack(entry.grammar))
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


def _allow_for_unpacking(size: int, budget: Budget) -> None:
    budget.reserve(2 * size)
    budget.require_time(SECONDS_TO_UNPACK_A_BYTE * size)


def _footprint(grammar: CompiledGrammar, packed: bytes) -> int:
    return (
        BYTES_PER_GRAMMAR
        + 2 * len(packed)
        + BYTES_PER_SYMBOL * (len(grammar.names) + len(grammar.terminals))
        + BYTES_PER_RULE * grammar.rule_count
    )
