# cython: infer_types=True
"""The tables that Earley sets are stored in. `sets.py` says what their rows mean.

Rows are numbered in the order in which they are added, so the rows of a set are adjacent.
"""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, Ints, Table, ints, large_ints
from parsewood.parsers.forest.forest import NONE

_NOT_QUEUED = -2  # as a constituent's `next`
_FIRST_SLOTS = 256
_HASH_MULTIPLIER, _LOW_32_BITS = 0x61C88647, 0xFFFFFFFF


class Predictions(Table):
    """Each has an `origin` and a `symbol`: a nonterminal, or ~e for the token of edge e.

    `latest` is the prediction's latest constituent, which ends at `latest_end`. Constituents are
    looked up for one end at a time, so these two columns do the work of a hash table.
    """

    def __init__(self) -> None:
        self.symbol, self.origin, self.latest, self.latest_end = Ints(), Ints(), Ints(), Ints()
        Table.__init__(self, self.symbol, self.origin, self.latest, self.latest_end)

    def add(self, symbol: int, origin: int) -> int:
        prediction = self.add_row()
        self.symbol.data[prediction] = symbol
        self.origin.data[prediction] = origin
        self.latest_end.data[prediction] = NONE
        return prediction


class WeighedTable(Table):
    """A table whose rows may have a `best` log weight. If they have none, it is 0."""

    def __init__(self, is_weighed: bool, *columns: Ints) -> None:
        self.best, self._is_weighed = Floats(), is_weighed
        Table.__init__(self, *columns, *([self.best] if is_weighed else []))

    def best_of(self, row: int) -> float:
        return self.best.data[row] if self._is_weighed else 0.0


class Items(WeighedTable):
    """Each has a `state` of the trie, the `prediction` that it stems from, its newest `link`, and
    its `best` log weight. Set j has the items from `at[j]` up to `at[j + 1]`.
    """

    def __init__(self, is_weighed: bool) -> None:
        self.state, self.prediction, self.link = Ints(), Ints(), Ints()
        WeighedTable.__init__(self, is_weighed, self.state, self.prediction, self.link)
        self.at = Ints()
        self.at.extend(2, 0)

    def add(self, state: int, prediction: int, best: float) -> int:
        item = self.add_row()
        self.state.data[item] = state
        self.prediction.data[item] = prediction
        self.link.data[item] = NONE
        if self._is_weighed:
            self.best.data[item] = best
        return item


class Constituents(WeighedTable):
    """Each has a `prediction`, and `link`, `best` and `at` as items do. `next` is the agenda's."""

    def __init__(self, predictions: Predictions, is_weighed: bool) -> None:
        self.prediction, self.link, self.next = Ints(), Ints(), Ints()
        WeighedTable.__init__(self, is_weighed, self.prediction, self.link, self.next)
        self.at = Ints()
        self.at.extend(2, 0)
        self._predictions = predictions

    def add(self, prediction: int, end: int, best: float) -> int:
        constituent = self.add_row()
        self.prediction.data[constituent] = prediction
        self.link.data[constituent] = NONE
        self.next.data[constituent] = _NOT_QUEUED
        if self._is_weighed:
            self.best.data[constituent] = best
        self.make_latest(constituent, end)
        return constituent

    def make_latest(self, constituent: int, end: int) -> None:
        """Let a constituent be found from its prediction."""
        prediction = self.prediction.data[constituent]
        self._predictions.latest.data[prediction] = constituent
        self._predictions.latest_end.data[prediction] = end


class Links(Table):
    """A link says that the dot of `item` moved over the constituent `child`, to `state`.

    A child of NONE is an empty constituent. A state of NONE marks Leo's shortcut from `child` to
    the top of its chain. The links of one item or constituent are a list, joined by `next`.
    """

    def __init__(self) -> None:
        self.state, self.item, self.child, self.next = Ints(), Ints(), Ints(), Ints()
        Table.__init__(self, self.state, self.item, self.child, self.next)

    def add(self, heads: Ints, owner: int, state: int, item: int, child: int) -> None:
        """Add a link to the list of `owner`. `heads` is the `link` column of the owner's table."""
        link = self.add_row()
        self.state.data[link] = state
        self.item.data[link] = item
        self.child.data[link] = child
        self.next.data[link] = heads.data[owner]
        heads.data[owner] = link


class _Ungrouped(Table):
    """The waiting items of the current set, in the order in which they were found."""

    def __init__(self) -> None:
        self.prediction, self.state, self.item = Ints(), Ints(), Ints()
        Table.__init__(self, self.prediction, self.state, self.item)


class WaitingItems:
    """The rows from `at[p]` up to `at[p + 1]` are the items that wait for prediction p.

    A row has the `item`, and the `state` that the item's dot will move to.
    """

    def __init__(self) -> None:
        self.at, self.state, self.item = Ints(), Ints(), Ints()
        self.at.push(0)
        self._new = _Ungrouped()

    def add(self, prediction: int, state: int, item: int) -> None:
        """The item gets its row at the next call of `group`."""
        row = self._new.add_row()
        self._new.prediction.data[row] = prediction
        self._new.state.data[row] = state
        self._new.item.data[row] = item

    def has_new(self) -> bool:
        return self._new.size > 0

    def group(self, predictions: int) -> None:
        """Counting sort of the new items by prediction. `predictions` is how many there now are."""
        at, new = self.at, self._new
        first_slot = at.extend(predictions + 1 - at.size, 0)
        for row in range(new.size):
            at.data[new.prediction.data[row] + 1] += 1
        total = self.state.extend(new.size, 0)
        self.item.extend(new.size, 0)
        # Slot p + 1 turns from a count into a cursor, which stops at the start of prediction p + 1.
        for slot in range(first_slot, at.size):
            total, at.data[slot] = total + at.data[slot], total
        for row in range(new.size):
            place = at.data[new.prediction.data[row] + 1]
            at.data[new.prediction.data[row] + 1] = place + 1
            self.state.data[place] = new.state.data[row]
            self.item.data[place] = new.item.data[row]
        new.size = 0


class ItemIndex:
    """A hash table of one set's items, by state and prediction, with linear probing.

    A slot that holds an item of an earlier set counts as free, so a new set needs no clearing.
    """

    def __init__(self, items: Items, budget: Budget) -> None:
        self._items = items
        self._budget = budget
        self.clear(0)

    def begin_set(self) -> None:
        self._first_item = self._items.size
        self._used = 0

    def clear(self, first_item: int) -> None:
        """Start again with no items, for the set that begins at `first_item`."""
        self._slots = ints(_FIRST_SLOTS, NONE)
        self._first_item = first_item
        self._used = 0

    def find_or_add(self, state: int, prediction: int, best: float) -> int:
        """The set's item. If the set has no such item, one is added with the weight `best`."""
        slot = self._slot(state, prediction)
        item = self._slots[slot]
        if item < self._first_item:
            item = self._items.add(state, prediction, best)
            self._fill(slot, item)
        return item

    def find(self, state: int, prediction: int) -> int:
        """Only for an item that is in the index."""
        return self._slots[self._slot(state, prediction)]

    def insert(self, item: int) -> None:
        self._fill(self._slot_of(item), item)

    def _slot(self, state: int, prediction: int) -> int:
        """The slot that has the item, or else the free slot where the item belongs."""
        mask = len(self._slots) - 1
        key = (state * _HASH_MULTIPLIER + prediction) & _LOW_32_BITS
        slot = (key * _HASH_MULTIPLIER >> 24) & mask
        while True:
            item = self._slots[slot]
            if item < self._first_item or (
                self._items.state.data[item] == state
                and self._items.prediction.data[item] == prediction
            ):
                return slot
            slot = (slot + 1) & mask

    def _slot_of(self, item: int) -> int:
        return self._slot(self._items.state.data[item], self._items.prediction.data[item])

    def _fill(self, slot: int, item: int) -> None:
        self._slots[slot] = item
        self._used += 1
        if 3 * self._used > len(self._slots):
            self._rehash()

    def _rehash(self) -> None:
        old = self._slots
        self._slots = large_ints(4 * len(old), NONE, self._budget)
        for slot in range(len(old)):
            self._budget.spend(2)
            if old[slot] >= self._first_item:
                self._slots[self._slot_of(old[slot])] = old[slot]


class Agenda:
    """The constituents that have yet to be completed: a bucket queue, highest priority first."""

    def __init__(self, constituents: Constituents, priorities: int) -> None:
        self._constituents = constituents
        self._buckets = ints(priorities, NONE)
        self._highest = 0
        self._batch = NONE  # what is left of the bucket that was last emptied

    def push(self, constituent: int, priority: int) -> None:
        """Does nothing if the constituent is already on the agenda."""
        if self._constituents.next.data[constituent] == _NOT_QUEUED:
            self._constituents.next.data[constituent] = self._buckets[priority]
            self._buckets[priority] = constituent
            self._highest = max(self._highest, priority)

    def pop(self) -> int:
        """NONE if the agenda is empty."""
        if self._batch == NONE:
            while self._highest and self._buckets[self._highest] == NONE:
                self._highest -= 1
            self._batch, self._buckets[self._highest] = self._buckets[self._highest], NONE
        constituent = self._batch
        if constituent != NONE:
            self._batch = self._constituents.next.data[constituent]
            self._constituents.next.data[constituent] = _NOT_QUEUED
        return constituent
