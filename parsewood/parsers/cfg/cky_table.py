# cython: infer_types=True
"""CKY (Younger 1967) over binary productions, keeping the best weight of each item.

Scan      A -> w[i]                        =>  [A, i, i+1]
Lift      A -> B, [B, i, j]                =>  [A, i, j]      also beside an empty sibling
Complete  A -> B C, [B, i, k], [C, k, j]   =>  [A, i, j]
Goal      [S, 0, n]

Time O(|G| n^3), memory O(|G| n^2): backpointers are found again when the forest is read.

Rows are filled from the last start position to the first. When the cell [i, k] is done, every
[C, k, j] is already known, so Complete runs once for all ends j, over two runs of adjacent weights.
It also runs once for all productions with the same A and C, as only the best B matters.

In a graph of tokens the positions are its states, and Scan gives [A, i, j] for an edge from i to j.
"""

from array import array
from math import inf

from parsewood.parsers.cfg.binary_rules import BinaryRules
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, Ints, Table, floats, group_by, ints, large_ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lexer.sentence import Sentence


class CkyTable:
    """A *strip* holds the weights of one symbol at one start, for each end.

    The weight of [A, i, j] is `weights[strip_at[s] + j]`, where s is `strips[i * symbols + A]`.
    There are no weights before the end `strip_first[s]`. Once the strip is measured, that is the
    end of its first item, and `strip_last[s]` that of its last.
    """

    def __init__(self, rules: BinaryRules, sentence: Sentence, budget: Budget) -> None:
        self.rules = rules
        self.budget = budget
        self.length = sentence.final
        self.symbols = rules.symbols
        self.matches_at, self.matches = sentence.at, sentence.terminals
        self.is_graph = sentence.graph is not None
        if sentence.graph is not None:
            _, sources, self.targets, self.edge_weights = sentence.graph
            self.leaving_at = group_by(sources, self.length + 1)[0]
        self.strips = large_ints((self.length + 1) * self.symbols, NONE, budget)
        self.strip_symbol, self.strip_at = Ints(), Ints()
        self.strip_first, self.strip_last = Ints(), Ints()
        self.strip_rows = Table(self.strip_symbol, self.strip_at, self.strip_first, self.strip_last)
        self.weights = Floats()
        self.items = self.rule_lookups = 0
        self.cell = Ints()  # the strips of the current cell that Lift begins with
        self._queue, self._queued = Ints(), ints(self.symbols)

    def fill(self) -> None:
        row = _Row(self)
        for i in range(self.length - 1, -1, -1):
            row.fill(i)

    def weight(self, symbol: int, i: int, j: int) -> float:
        if i == j:
            return self.rules.empty[symbol]
        return self.weight_in(self.strips[i * self.symbols + symbol], j)

    def weight_in(self, strip: int, j: int) -> float:
        if strip == NONE or j < self.strip_first.data[strip]:
            return -inf
        return self.weights.data[self.strip_at.data[strip] + j]

    def spanned(self, labelled: "array[int]") -> "array[int]":
        """Sets `[i * (length + 1) + j]` if one of the `labelled` symbols reaches from i to j."""
        flags = result = ints((self.length + 1) * (self.length + 1))
        for i in range(self.length):
            self.budget.spend(len(labelled))
            for place in range(len(labelled)):
                strip = self.strips[i * self.symbols + labelled[place]]
                if strip != NONE:
                    self.budget.spend(self.length - i)
                    for j in range(i + 1, self.length + 1):
                        if self.weight_in(strip, j) > -inf:
                            flags[i * (self.length + 1) + j] = 1
        return result

    def symbols_over(self, labelled: "array[int]", i: int, j: int) -> list[int]:
        self.budget.spend(len(labelled))
        found = []
        for place in range(len(labelled)):
            if self.weight(labelled[place], i, j) > -inf:
                found.append(labelled[place])
        return found

    def scan(self, i: int) -> None:
        self._scan_edge(i, i, i + 1, 0.0)

    def _scan_edge(self, edge: int, i: int, j: int, edge_weight: float) -> None:
        rules = self.rules
        self.cell.size = 0
        for match in range(self.matches_at[edge], self.matches_at[edge + 1]):
            terminal = self.matches[match]
            self.budget.spend(1 + rules.words_at[terminal + 1] - rules.words_at[terminal])
            for word in range(rules.words_at[terminal], rules.words_at[terminal + 1]):
                rule = rules.word_rule[word]
                weight = 0.0 if rule == NONE else rules.rule_weights[rule]
                self.offer(rules.word_symbol[word], i, j, weight + edge_weight)

    def offer(self, symbol: int, i: int, j: int, weight: float) -> bool:
        """Enter an item of the current cell. Returns whether the item is new or better."""
        strip = self._strip(symbol, i, i + 1)
        if strip == NONE:
            return False
        at = self.strip_at.data[strip] + j
        if weight <= self.weights.data[at]:
            return False
        if self.weights.data[at] == -inf:
            self.cell.push(strip)
        self.weights.data[at] = weight
        return True

    def lift(self, i: int, j: int) -> None:
        """Close the current cell under Lift. No cycle gains weight, so the loop ends."""
        rules, queue = self.rules, self._queue
        queue.size = 0
        for place in range(self.cell.size):
            self._enqueue(self.strip_symbol.data[self.cell.data[place]])
        head = 0
        while head < queue.size:
            child = queue.data[head]
            head += 1
            self._queued[child] = 0
            weight = self.weight(child, i, j)
            self.budget.spend(4 * (rules.lifts_at[child + 1] - rules.lifts_at[child]))
            for lift in range(rules.lifts_at[child], rules.lifts_at[child + 1]):
                if self.offer(rules.lift_parent[lift], i, j, weight + rules.lift_weight[lift]):
                    self._enqueue(rules.lift_parent[lift])

    def measure(self, first_strip: int) -> None:
        """Count the items of the strips from this one on, which are complete, and bound them."""
        for strip in range(first_strip, self.strip_rows.size):
            at, first = self.strip_at.data[strip], self.strip_first.data[strip]
            items = last = 0
            for j in range(first, self.length + 1):
                is_item = self.weights.data[at + j] > -inf
                items += is_item
                last = j if is_item else last
            while first < last and self.weights.data[at + first] == -inf:
                first += 1
            self.strip_first.data[strip], self.strip_last.data[strip] = first, last
            self.items += items

    def _enqueue(self, symbol: int) -> None:
        if (
            self.rules.lifts_at[symbol] < self.rules.lifts_at[symbol + 1]
            and not self._queued[symbol]
        ):
            self._queued[symbol] = 1
            self._queue.push(symbol)

    def _strip(self, symbol: int, i: int, first: int) -> int:
        """NONE for an intermediate symbol whose rules do not fit in the sentence from here.

        A new strip has room for the ends from `first` on.
        """
        strip = self.strips[i * self.symbols + symbol]
        return self._add_strip(symbol, i, first) if strip == NONE else strip

    def _add_strip(self, symbol: int, i: int, first: int) -> int:
        if i < self.rules.least_before[symbol] or self.length - i < self.rules.least_onward[symbol]:
            return NONE
        productions = self.rules.by_left_at[symbol + 1] - self.rules.by_left_at[symbol]
        self.budget.spend(8 + self.length - first + productions)
        at = self.weights.extend(self.length + 1 - first, -inf) - first
        strip = self.strips[i * self.symbols + symbol] = self.strip_rows.add_row()
        self.strip_symbol.data[strip], self.strip_at.data[strip] = symbol, at
        self.strip_first.data[strip] = first
        return strip


class _Row:
    """Fills the cells that have one start.

    A production *waits* once its left child has a strip in the row. Those that wait for the right
    child C are listed from `rules.by_right_at[C]` up to `waiting_end[C]`, each with that strip's
    place in the weights. While no later row has C, `waiting_end[C]` stays at a spare last place.
    """

    def __init__(self, table: CkyTable) -> None:
        self.table = table
        self.rules = self.table.rules
        spare = self.rules.productions
        self.waiting, self.waiting_at = ints(spare + 1), ints(spare + 1)
        self.waiting_end = ints(self.table.symbols, spare)
        self.lifted = Ints()  # the row's strips that Lift applies to
        self.entered = 0  # The strips before this one are in those lists.
        self.farthest = 0  # No item of the row ends later.
        # The strips at k that are right children: `rights[rights_end[k + 1]:rights_end[k]]`.
        self.rights, self.rights_end = Ints(), ints(self.table.length + 2)
        self.parents, self.best = ints(self.table.symbols + 1), floats(self.table.symbols, -inf)

    def fill(self, i: int) -> None:
        table, rules = self.table, self.rules
        first_strip = table.strip_rows.size
        self.lifted.size = 0
        for place in range(self.rights.size):
            symbol = table.strip_symbol.data[self.rights.data[place]]
            self.waiting_end[symbol] = rules.by_right_at[symbol]
        table.budget.spend(self.rights.size)
        k = self.farthest = i + 1
        if table.is_graph:
            for edge in range(table.leaving_at[i], table.leaving_at[i + 1]):
                table._scan_edge(edge, i, table.targets[edge], table.edge_weights[edge])
                self.farthest = max(self.farthest, table.targets[edge])
        else:
            table.scan(i)
        while k <= self.farthest:
            lookups, rights = table.rule_lookups, self.rights_end[k] - self.rights_end[k + 1]
            self._lift(i, k)
            self._complete(i, k)
            table.budget.spend(self.lifted.size + rights + table.rule_lookups - lookups)
            k += 1
        table.measure(first_strip)
        for strip in range(first_strip, table.strip_rows.size):
            symbol = table.strip_symbol.data[strip]
            if rules.by_right_at[symbol] < rules.by_right_at[symbol + 1]:
                self.rights.push(strip)
        self.rights_end[i] = self.rights.size

    def _enter_new_strips(self) -> None:
        table, rules, spare = self.table, self.rules, self.rules.productions
        for strip in range(self.entered, table.strip_rows.size):
            left, at = table.strip_symbol.data[strip], table.strip_at.data[strip]
            if rules.lifts_at[left] < rules.lifts_at[left + 1]:
                self.lifted.push(strip)
            for production in range(rules.by_left_at[left], rules.by_left_at[left + 1]):
                right = rules.right[production]
                place = self.waiting_end[right]
                self.waiting_end[right] = place + (place != spare)
                self.waiting[place], self.waiting_at[place] = production, at
        self.entered = table.strip_rows.size

    def _lift(self, i: int, k: int) -> None:
        table = self.table
        self._enter_new_strips()
        table.cell.size = 0
        for place in range(self.lifted.size):
            if table.weights.data[table.strip_at.data[self.lifted.data[place]] + k] > -inf:
                table.cell.push(self.lifted.data[place])
        table.lift(i, k)
        self._enter_new_strips()

    def _complete(self, i: int, k: int) -> None:
        table = self.table
        for place in range(self.rights_end[k + 1], self.rights_end[k]):
            right = self.rights.data[place]
            parents = self._find_parents(table.strip_symbol.data[right], k)
            if not parents:
                continue
            source = table.strip_at.data[right]
            first, last = table.strip_first.data[right], table.strip_last.data[right]
            for each in range(parents):
                symbol = self.parents[each]
                parent = table._strip(symbol, i, k + 1)
                if parent != NONE:
                    self._relax(table.strip_at.data[parent], source, first, last, self.best[symbol])
                self.best[symbol] = -inf
            self.farthest = max(self.farthest, last)
            table.budget.spend(parents * (table.length - k))

    def _find_parents(self, right: int, k: int) -> int:
        """List the `parents` that `right` can make from k on, and say how many there are.

        `best` gets the best weight of each, but for that of the right child. Which left children
        end at k is unpredictable, so the loop has no branch.
        """
        first, last = self.rules.by_right_at[right], self.waiting_end[right]
        parents, absent = 0, -inf
        for place in range(first, last):
            production = self.waiting[place]
            parent = self.rules.parent[production]
            left = self.table.weights.data[self.waiting_at[place] + k]
            new = left + self.rules.weight[production]
            old = self.best[parent]
            self.best[parent] = new if new > old else old
            self.parents[parents] = parent
            parents += (old <= absent) & (new > absent)
        self.table.rule_lookups += last - first
        return parents

    def _relax(self, target: int, source: int, first: int, last: int, weight: float) -> None:
        """Complete, for all ends. This innermost loop has no branch, so compilers vectorise it."""
        for j in range(first, last + 1):
            new = self.table.weights.data[source + j] + weight
            old = self.table.weights.data[target + j]
            self.table.weights.data[target + j] = new if new > old else old
