"""Flat containers for the kernels. Compiled, `data[i]` is one machine load with no check."""

from array import array
from functools import lru_cache
from typing import Any

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded

Tables = dict[str, "array[Any]"]  # as a store caches them

# Growing by bounded blocks keeps both the pause and the unused tail small.
_ZEROS = memoryview(bytes(1 << 19))
_BLOCK = 1 << 19
_FIRST_CAPACITY, _SMALL = 256, 4096
_FIRST_INTS = array("i", (0,)) * _FIRST_CAPACITY
_FIRST_FLOATS = array("d", (0.0,)) * _FIRST_CAPACITY
_NO_INTS, _NO_FLOATS = _FIRST_INTS, _FIRST_FLOATS  # Compiled, these are views made once.
# One slice that lives on holds all of its block, so blocks are small.
_LONGEST_SLICE, _SHARED_INTS = 1024, 2048
_shared, _taken = array("i"), 0  # the latest block for short vectors, and how much of it is in use
_MOST_ELEMENTS = 2**31 - 2**22
_GOLDEN_RATIO = 0x9E3779B97F4A7C15
_WORD = 0xFFFFFFFFFFFFFFFF

# Once glibc has seen a block of this size freed, it keeps smaller blocks for the next parse
# instead of unmapping them. Faulting the pages back in cost a third of the time on long sentences.
bytes(16 << 20)


@lru_cache
def _single(typecode: str, value: float) -> "array[Any]":
    """Repeating an array costs less than making one, which shows on short sentences."""
    return array(typecode, (value,))


def ints(size: int, fill: int = 0) -> "array[int]":
    return _single("i", fill) * size


def floats(size: int, fill: float = 0.0) -> "array[float]":
    return _single("d", fill) * size


def large_ints(size: int, fill: int, budget: Budget, typecode: str = "i") -> "array[int]":
    """As `ints`, for a size that may be huge. The array is filled by blocks, within budget."""
    store: array[int] = _single(typecode, fill) * min(size, _BLOCK)
    if size > _BLOCK:
        budget.reserve(size * store.itemsize)
        block = store[:]
        while len(store) < size:
            store += block[: size - len(store)]
            budget.check()
    return store


def enlarge(store: "array[int] | array[float]", needed: int) -> int:
    """Append zeros until there are `needed` elements or more, and return how many.

    A small array grows fourfold, since the step then costs more than the zeros.
    """
    if needed > _MOST_ELEMENTS:
        raise BudgetExceeded("The work needs a table of over two billion entries. Ask for less.")
    while (size := len(store)) < needed:
        more = max(needed - size, 3 * size if size <= _SMALL else size)
        store.frombytes(_ZEROS[: more * store.itemsize])
    return size


class Ints:
    """A growing vector of 32-bit integers. Never keep `data` in a local across a growth.

    A short parse makes a hundred vectors, and few of them get long. So a short vector is a slice of
    a shared block, which compiled costs no object, and only a long one has a `_store` of its own.
    """

    def __init__(self) -> None:
        self.data: array[int]
        self._store: array[int] | None = None
        self.size = 0
        self._take_slice(_FIRST_CAPACITY)

    def push(self, value: int) -> int:
        """Append a value and return its index."""
        index = self.size
        if index == self._capacity:
            self._grow(index + 1)
        self.data[index] = value
        self.size = index + 1
        return index

    def pop(self) -> int:
        self.size -= 1
        return self.data[self.size]

    def extend(self, count: int, fill: int) -> int:
        """Append `count` copies of `fill` and return the index of the first."""
        first = self.size
        if first + count > self._capacity:
            self._grow(first + count)
        for index in range(first, first + count):
            self.data[index] = fill
        self.size = first + count
        return first

    def reserve(self, needed: int) -> int:
        """Make room for `needed` elements without changing `size`. Returns the capacity."""
        if needed > self._capacity:
            self._grow(needed)
        return self._capacity

    def to_array(self) -> "array[int]":
        return (self._copy() if self._store is None else self._store)[: self.size]

    def _grow(self, needed: int) -> None:
        if needed <= _LONGEST_SLICE:
            old = self.data
            self._take_slice(_LONGEST_SLICE)
            self.data[:_FIRST_CAPACITY] = old
            return
        if self._store is None:
            self._store = self._copy()
        self.data = _NO_INTS  # An array cannot be resized while a view of it lives.
        try:
            self._capacity = enlarge(self._store, needed)
        finally:
            self.data = self._store

    def _take_slice(self, capacity: int) -> None:
        global _shared, _taken
        start = _taken
        if start + capacity > len(_shared):
            _shared, start = _FIRST_INTS * (_SHARED_INTS // _FIRST_CAPACITY), 0
        _taken = start + capacity
        self.data, self._capacity = _shared[start : start + capacity], capacity

    def _copy(self) -> "array[int]":
        view = result = _FIRST_INTS * (self._capacity // _FIRST_CAPACITY)
        view[:] = self.data
        return result


class Floats:
    """A growing vector of doubles, used as `Ints` is."""

    def __init__(self) -> None:
        self._store = _FIRST_FLOATS * 1
        self._capacity = _FIRST_CAPACITY
        self.data = self._store
        self.size = 0

    def push(self, value: float) -> int:
        index = self.size
        if index == self._capacity:
            self._grow(index + 1)
        self.data[index] = value
        self.size = index + 1
        return index

    def extend(self, count: int, fill: float) -> int:
        first = self.size
        if first + count > self._capacity:
            self._grow(first + count)
        for index in range(first, first + count):
            self.data[index] = fill
        self.size = first + count
        return first

    def reserve(self, needed: int) -> int:
        if needed > self._capacity:
            self._grow(needed)
        return self._capacity

    def to_array(self) -> "array[float]":
        return self._store[: self.size]

    def _grow(self, needed: int) -> None:
        self.data = _NO_FLOATS
        try:
            self._capacity = enlarge(self._store, needed)
        finally:
            self.data = self._store


class Table:
    """Columns that grow together, so that a new row costs one test.

    The table's `size` counts the rows. The columns' own sizes stay 0.
    """

    def __init__(self, *columns: Ints | Floats) -> None:
        self.size = 0
        self.capacity = _FIRST_CAPACITY
        self._columns = columns

    def add_row(self) -> int:
        row = self.size
        if row == self.capacity:
            self.reserve(row + 1)
        self.size = row + 1
        return row

    def reserve(self, rows: int) -> None:
        self.capacity = min([column.reserve(rows) for column in self._columns])


class IntMap:
    """A hash table from non-negative 64-bit keys to non-negative integers, by linear probing."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.size = 0
        self._allocate(6)

    def get(self, key: int) -> int:
        """The value of `key`, or -1."""
        return self._values[self._slot(key)]

    def setdefault(self, key: int, value: int) -> int:
        """The value of `key`, which becomes `value` if it had none."""
        slot = self._slot(key)
        if self._values[slot] >= 0:
            return self._values[slot]
        self._keys[slot] = key
        self._values[slot] = value
        self.size += 1
        if 2 * self.size > self._mask:
            self._rehash()
        return value

    def _slot(self, key: int) -> int:
        slot = ((key * _GOLDEN_RATIO) & _WORD) >> (64 - self._bits)
        while self._values[slot] >= 0 and self._keys[slot] != key:
            slot = (slot + 1) & self._mask
        return slot

    def _allocate(self, bits: int) -> None:
        self._bits = bits
        self._mask = (1 << bits) - 1
        self._keys = large_ints(self._mask + 1, 0, self._budget, "Q")
        self._values = large_ints(self._mask + 1, -1, self._budget)

    def _rehash(self) -> None:
        keys, values = self._keys, self._values
        self._allocate(self._bits + 1)
        for old in range(len(values)):
            if values[old] >= 0:
                self._budget.spend(4)
                slot = self._slot(keys[old])
                self._keys[slot] = keys[old]
                self._values[slot] = values[old]


def gather(values: "array[int]", indices: "array[int]") -> "array[int]":
    """`[values[index] for index in indices]`, as an array."""
    result = ints(len(indices))
    gathered = result
    for place in range(len(indices)):
        gathered[place] = values[indices[place]]
    return result


def look_up(numbers: dict[str, int], keys: list[Any]) -> "array[int] | None":
    """`[numbers[key] for key in keys]`, as an array. None if a key is missing."""
    found = result = ints(len(keys))
    for place in range(len(keys)):
        if (number := numbers.get(keys[place])) is None:
            return None
        found[place] = number
    return result


def count_up(numbers: "array[int]", first: int) -> None:
    for place in range(len(numbers)):
        numbers[place] = first + place


def group_by(keys: "array[int]", groups: int) -> "tuple[array[int], array[int]]":
    """Counting sort: `members[at[g]:at[g + 1]]` are the indices whose key is g, ascending.

    Returns `(at, members)`. An index with a negative key is in no group.
    """
    at = ints(groups + 2)
    _count_groups(keys, at)
    members = ints(at[groups + 1])
    _fill_groups(keys, at, members)
    return at[: groups + 1], members


def _count_groups(keys: "array[int]", at: "array[int]") -> None:
    for index in range(len(keys)):
        if keys[index] >= 0:
            at[keys[index] + 2] += 1
    for index in range(1, len(at)):
        at[index] += at[index - 1]


def _fill_groups(keys: "array[int]", at: "array[int]", members: "array[int]") -> None:
    for index in range(len(keys)):
        if keys[index] >= 0:
            members[at[keys[index] + 1]] = index
            at[keys[index] + 1] += 1
