# cython: infer_types=True
"""Earley sets for very ambiguous sentences, which keep best weights in place of links.

That takes O(n^2) memory where links would take O(n^3). The links of a span are found again when
the forest reads it, and the weights let the best trees be found from few spans.

A constituent's weight depends on those of narrower constituents, so the agenda gives the latest
origin first. A constituent whose weight improves is completed again.
"""

from parsewood.parsers.cfg.earley.sets import EarleySets
from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints, group_by, ints
from parsewood.parsers.forest.forest import NONE


class DenseSets(EarleySets):
    def __init__(self, trie: Trie, positions: int, budget: Budget) -> None:
        EarleySets.__init__(self, trie, positions, budget)
        self._linked_spans = IntMap(budget)
        self._span_items = Ints()

    def gives_up(self) -> bool:
        return False

    def predict_and_scan(self, item: int, token: int) -> None:
        """Take the items in order of origin, so that `restore_links` can search `waiting`."""
        last = self.items.size
        origins = ints(last - item)
        for place in range(last - item):
            origins[place] = self._origin(item + place)
        order = group_by(origins, self.position + 1)[1]
        for place in range(last - item):
            self.predict(item + order[place])
            self.scan(item + order[place], token)
        EarleySets.predict_and_scan(self, last, token)

    def arrive(self, token: int, log_weight: float) -> None:
        self._offer_constituent(token, log_weight)

    def complete_set(self, looks_ahead: bool) -> None:
        while (child := self.agenda.pop()) != NONE:
            self.complete(child)

    def advance_over_empty(self, state: int, item: int) -> None:
        self._advance(state, item, NONE, self.trie.empty[self.trie.label[state]])

    def advance_waiting(self, first: int, last: int, child: int) -> None:
        weight = self.constituents.best.data[child]
        for row in range(first, last):
            self._advance(self.waiting.state.data[row], self.waiting.item.data[row], child, weight)

    def has_best_weights(self) -> bool:
        return True

    def _advance(self, state: int, item: int, child: int, child_weight: float) -> None:
        prediction = self.items.prediction.data[item]
        weight = self.items.best.data[item] + child_weight
        rule = self.trie.rule[state]
        if rule != NONE and self.predictions.origin.data[prediction] != self.position:
            self._offer_constituent(prediction, weight + self.trie.weights[rule])
        if self.trie.is_inner[state]:
            self._offer_item(state, prediction, weight, item, child)

    def _offer_constituent(self, prediction: int, weight: float) -> None:
        """The constituent of `prediction` that ends here goes on the agenda if new or improved."""
        if self.predictions.latest_end.data[prediction] != self.position:
            constituent = self.constituents.add(prediction, self.position, weight)
            self.agenda.push(constituent, self.predictions.origin.data[prediction])
        elif weight > self.constituents.best.data[self.predictions.latest.data[prediction]]:
            constituent = self.predictions.latest.data[prediction]
            self.constituents.best.data[constituent] = weight
            self.agenda.push(constituent, self.predictions.origin.data[prediction])

    def _offer_item(
        self, state: int, prediction: int, weight: float, item: int, child: int
    ) -> None:
        new = self.items.size
        moved = self.index.find_or_add(state, prediction, weight)
        if moved == new or weight > self.items.best.data[moved]:
            self.items.best.data[moved] = weight
            if self.trie.skips_at[state] != self.trie.skips_at[state + 1]:
                self.to_skip.push(moved)
            if self.has_one_link(state):  # Keeping that link spares most spans a search.
                self.links.add(self.items.link, moved, state, item, child)

    def restore_links(self, start: int, end: int, constituent: int) -> None:
        """Link all the items and constituents of a span, by repeating Skip and Complete there."""
        spans = self._linked_spans.size
        if self._linked_spans.setdefault(_span_key(start, end), spans) == spans:
            self._index_span(start, end)
            self._link_skips()
            for child in range(self.constituents.at.data[end], self.constituents.at.data[end + 1]):
                self._link_completions(start, child)

    def _index_span(self, start: int, end: int) -> None:
        """Let the span's items and constituents be looked up, and fill `_span_items`."""
        first, last = self.items.at.data[end], self.items.at.data[end + 1]
        self.budget.spend(last - first)
        self.index.clear(first)
        for item in range(first, last):
            if self._origin(item) == start:
                self.index.insert(item)
                self._span_items.push(item)
        for constituent in range(
            self.constituents.at.data[end], self.constituents.at.data[end + 1]
        ):
            self.constituents.make_latest(constituent, end)

    def _link_skips(self) -> None:
        trie = self.trie
        while self._span_items.size:
            item = self._span_items.pop()
            state = self.items.state.data[item]
            self.budget.spend(8 * (1 + trie.skips_at[state + 1] - trie.skips_at[state]))
            for edge in range(trie.skips_at[state], trie.skips_at[state + 1]):
                self._link(trie.skips[edge], item, NONE)

    def _link_completions(self, start: int, child: int) -> None:
        """Link what `child` made of the waiting items whose origin is `start`."""
        self.budget.spend(16)
        prediction = self.constituents.prediction.data[child]
        last = self.waiting.at.data[prediction + 1]
        row = self._first_waiting(self.waiting.at.data[prediction], last, start)
        while row < last and self._origin(self.waiting.item.data[row]) == start:
            self._link(self.waiting.state.data[row], self.waiting.item.data[row], child)
            row += 1

    def _link(self, state: int, item: int, child: int) -> None:
        prediction = self.items.prediction.data[item]
        if self.trie.rule[state] != NONE:
            parent = self.predictions.latest.data[prediction]
            self.links.add(self.constituents.link, parent, state, item, child)
        if self.trie.is_inner[state]:
            self.links.add(self.items.link, self.index.find(state, prediction), state, item, child)

    def _first_waiting(self, low: int, high: int, origin: int) -> int:
        """The first of these rows of `waiting` whose item has this origin or a later one."""
        while low < high:
            middle = (low + high) >> 1
            if self._origin(self.waiting.item.data[middle]) < origin:
                low = middle + 1
            else:
                high = middle
        return low

    def _origin(self, item: int) -> int:
        return self.predictions.origin.data[self.items.prediction.data[item]]


def _span_key(start: int, end: int) -> int:
    return start << 32 | end
