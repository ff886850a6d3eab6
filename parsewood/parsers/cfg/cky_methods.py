# cython: infer_types=True
"""CKY cell by cell, with the four inner loops that Song, Ding and Lin (2008) compare.

For a cell [i, j] and each split k:

1. for each production A -> B C:                 check [B, i, k] and [C, k, j]
2. for each [B, i, k], for each A -> B C:        check [C, k, j]
3. for each [C, k, j], for each A -> B C:        check [B, i, k]
4. for each [B, i, k], for each [C, k, j]:       look up the productions A -> B C
"""

from math import inf

from parsewood.parsers.cfg.cky_table import CkyTable
from parsewood.parsers.core.vectors import IntMap, Ints, ints, large_ints
from parsewood.parsers.forest.forest import NONE


class CellFiller:
    def __init__(self, table: CkyTable, method: int) -> None:
        self.table = table
        self.rules = self.table.rules
        self.method = method
        cells = (self.table.length + 1) * (self.table.length + 1)
        self.cell_first = large_ints(cells, 0, self.table.budget)
        self.cell_last = large_ints(cells, 0, self.table.budget)
        self.members = Ints()
        if method == 4:
            self._index_pairs()

    def fill_by_length(self) -> None:
        for width in range(1, self.table.length + 1):
            for i in range(self.table.length - width + 1):
                self._fill(i, i + width)
        self.table.measure(0)

    def fill_left_to_right(self) -> None:
        for j in range(1, self.table.length + 1):
            for i in range(j - 1, -1, -1):
                self._fill(i, j)
        self.table.measure(0)

    def _fill(self, i: int, j: int) -> None:
        table = self.table
        table.cell.size = 0
        if j == i + 1:
            table.scan(i)
        for k in range(i + 1, j):
            if self.method == 1:
                self._all_rules(i, k, j)
            elif self.method == 2:
                self._by_left_child(i, k, j)
            elif self.method == 3:
                self._by_right_child(i, k, j)
            else:
                self._by_pairs(i, k, j)
        table.budget.spend(j - i)
        table.lift(i, j)
        self.cell_first[self._cell(i, j)] = self.members.size
        for place in range(table.cell.size):
            self.members.push(table.strip_symbol.data[table.cell.data[place]])
        self.cell_last[self._cell(i, j)] = self.members.size

    def _all_rules(self, i: int, k: int, j: int) -> None:
        self._count(self.rules.productions)
        for production in range(self.rules.productions):
            left = self.table.weight(self.rules.left[production], i, k)
            if left > -inf:
                self._apply(
                    production, i, j, left + self.table.weight(self.rules.right[production], k, j)
                )

    def _by_left_child(self, i: int, k: int, j: int) -> None:
        rules = self.rules
        lookups = 0
        for member in range(self.cell_first[self._cell(i, k)], self.cell_last[self._cell(i, k)]):
            symbol = self.members.data[member]
            left = self.table.weight(symbol, i, k)
            lookups += rules.by_left_at[symbol + 1] - rules.by_left_at[symbol]
            for production in range(rules.by_left_at[symbol], rules.by_left_at[symbol + 1]):
                self._apply(
                    production, i, j, left + self.table.weight(rules.right[production], k, j)
                )
        self._count(lookups)

    def _by_right_child(self, i: int, k: int, j: int) -> None:
        rules = self.rules
        lookups = 0
        for member in range(self.cell_first[self._cell(k, j)], self.cell_last[self._cell(k, j)]):
            symbol = self.members.data[member]
            right = self.table.weight(symbol, k, j)
            lookups += rules.by_right_at[symbol + 1] - rules.by_right_at[symbol]
            for place in range(rules.by_right_at[symbol], rules.by_right_at[symbol + 1]):
                production = rules.by_right[place]
                self._apply(
                    production, i, j, self.table.weight(rules.left[production], i, k) + right
                )
        self._count(lookups)

    def _by_pairs(self, i: int, k: int, j: int) -> None:
        first, last = self.cell_first[self._cell(k, j)], self.cell_last[self._cell(k, j)]
        for member in range(self.cell_first[self._cell(i, k)], self.cell_last[self._cell(i, k)]):
            left = self.members.data[member]
            self._count(last - first)
            for partner in range(first, last):
                right = self.members.data[partner]
                production = self.pairs.get(left * self.table.symbols + right)
                while production != NONE:
                    children = self.table.weight(left, i, k) + self.table.weight(right, k, j)
                    self._apply(production, i, j, children)
                    production = self.same_pair[production]

    def _index_pairs(self) -> None:
        """`pairs` has one production for each pair of children, and `same_pair` chains the rest."""
        self.pairs = IntMap(self.table.budget)
        self.same_pair = ints(self.rules.productions, NONE)
        for production in range(self.rules.productions):
            self.table.budget.spend(16)
            key = self.rules.left[production] * self.table.symbols + self.rules.right[production]
            head = self.pairs.setdefault(key, production)
            if head != production:
                self.same_pair[production] = self.same_pair[head]
                self.same_pair[head] = production

    def _apply(self, production: int, i: int, j: int, children: float) -> None:
        if children > -inf:
            weight = children + self.rules.weight[production]
            self.table.offer(self.rules.parent[production], i, j, weight)

    def _count(self, lookups: int) -> None:
        self.table.rule_lookups += lookups
        self.table.budget.spend(2 * lookups)

    def _cell(self, i: int, j: int) -> int:
        return i * (self.table.length + 1) + j
