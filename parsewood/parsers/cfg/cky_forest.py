# cython: infer_types=True
"""Reads a forest out of a CKY table, by trying each production of a node at each split."""

from math import inf

from parsewood.parsers.cfg.cky_table import CkyTable
from parsewood.parsers.core.vectors import IntMap, Ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, TOKEN, Chart, Forest
from parsewood.parsers.grammar.compiled import START, CompiledGrammar


def read_forest(
    table: CkyTable, grammar: CompiledGrammar, words: list[str], only_best: bool
) -> Forest | None:
    """With `only_best`, a scored forest may have only the best alternatives of a node."""
    if table.weight(START, 0, table.length) == -inf:
        return None
    return forest_under(table, grammar, words, START, 0, table.length, only_best)


def forest_under(
    table: CkyTable,
    grammar: CompiledGrammar,
    words: list[str],
    symbol: int,
    i: int,
    j: int,
    only_best: bool = False,
) -> Forest:
    """The table must have the item."""
    chart = CkyChart(table, only_best)
    forest = Forest(grammar, words, chart, table.budget)
    forest.scored = table.rules.scored
    chart._node(forest, symbol, i, j)
    return forest


class CkyChart(Chart):
    """A node's `item` is its symbol in the binarized grammar.

    In a graph, a token's `item` is its edge. Several edges can be one terminal over one span, so
    the terminal is then a partial node above them.
    """

    def __init__(self, table: CkyTable, only_best: bool) -> None:
        self.table = table
        self.rules = self.table.rules
        self._only_best = only_best and self.rules.scored
        self._best = -inf  # of the current node's alternatives so far
        self._candidates = Ints()
        # Once a strip has been read, its node for end j is `_nodes[_nodes_at[strip] + j]`.
        self._nodes, self._nodes_at = Ints(), Ints()
        self._nodes.extend(self.table.length, NONE)  # so that no offset is negative
        self._nodes_at.extend(self.table.strip_rows.size, NONE)
        self._empty_nodes, self._edge_nodes = IntMap(self.table.budget), IntMap(self.table.budget)

    def expand(self, forest: Forest, node: int) -> None:
        table, rules = self.table, self.rules
        symbol, i, j = forest.item.data[node], forest.start.data[node], forest.end.data[node]
        if table.is_graph:
            table.budget.spend(table.leaving_at[i + 1] - table.leaving_at[i])
            for edge in range(table.leaving_at[i], table.leaving_at[i + 1]):
                if table.targets[edge] == j:
                    self._add_words(forest, symbol, edge, i)
        elif j == i + 1:
            self._add_words(forest, symbol, i, i)
        self._best = -inf
        for place in range(self._find_candidates(symbol, i, j)):
            production = self._candidates.data[place]
            left, right = rules.down_left[production], rules.down_right[production]
            if left == NONE:
                self._add_empty_or_unit(forest, rules.down_rule[production], right, i, j)
                continue
            if rules.empty[left] > -inf and table.weight(right, i, j) > -inf:
                self._add_split(forest, production, i, i, j)
            strip = table.strips[i * table.symbols + left]
            if strip != NONE and i < j:
                self._add_splits(forest, production, strip, i, j)

    def _find_candidates(self, symbol: int, i: int, j: int) -> int:
        """List the productions whose first child starts at i, and say how many there are.

        Most fail that test, and which ones is unpredictable, so the loop has no branch.
        """
        first, last = self.rules.down_at[symbol], self.rules.down_at[symbol + 1]
        self._candidates.reserve(last - first)
        row, found, is_empty = i * self.table.symbols, 0, i == j
        for production in range(first, last):
            self._candidates.data[found] = production
            found += is_empty | (self.table.strips[row + self.rules.down_first[production]] >= 0)
        self.table.budget.spend(last - first + found * (j - i))
        return found

    def _add_empty_or_unit(self, forest: Forest, rule: int, child: int, i: int, j: int) -> None:
        """An empty rule has the child NONE."""
        if child == NONE and i == j:
            forest.add_alternative(rule, NONE, NONE)
        elif child != NONE and self.table.weight(child, i, j) > -inf:
            forest.add_alternative(rule, NONE, self._node(forest, child, i, j))

    def _add_words(self, forest: Forest, symbol: int, edge: int, i: int) -> None:
        rules = self.rules
        for match in range(self.table.matches_at[edge], self.table.matches_at[edge + 1]):
            terminal = self.table.matches[match]
            self.table.budget.spend(rules.words_at[terminal + 1] - rules.words_at[terminal])
            for word in range(rules.words_at[terminal], rules.words_at[terminal + 1]):
                if rules.word_symbol[word] == symbol:
                    token = self._token(forest, edge, i)
                    forest.add_alternative(rules.word_rule[word], NONE, token)

    def _token(self, forest: Forest, edge: int, i: int) -> int:
        table = self.table
        if not table.is_graph:
            return forest.token(edge)
        node = self._edge_nodes.setdefault(edge, forest.symbol.size)
        if node == forest.symbol.size:
            forest.add_node(TOKEN, i, table.targets[edge], edge, table.edge_weights[edge])
        return node

    def _add_splits(self, forest: Forest, production: int, lefts: int, i: int, j: int) -> None:
        """`lefts` is the strip of the left child. Nearly all alternatives are written here."""
        table = self.table
        rule, right = self.rules.down_rule[production], self.rules.down_right[production]
        first, last = table.strip_first.data[lefts], min(table.strip_last.data[lefts] + 1, j)
        at, added, absent = table.strip_at.data[lefts], forest.rule.size, -inf
        if added + last - first > len(forest.rule.data):
            forest.rule.reserve(added + last - first)
            forest.left.reserve(added + last - first)
            forest.right.reserve(added + last - first)
        for k in range(first, last):
            rights = table.strips[k * table.symbols + right]
            if rights < 0 or j < table.strip_first.data[rights]:
                continue
            children = table.weights.data[at + k]
            children += table.weights.data[table.strip_at.data[rights] + j]
            if children > absent and not (self._only_best and self._is_beaten(rule, children)):
                left = self._node_in(forest, lefts, i, k)
                forest.right.data[added] = self._node_in(forest, rights, k, j)
                forest.rule.data[added], forest.left.data[added] = rule, left
                added += 1
        forest.rule.size = forest.left.size = forest.right.size = added
        if self.rules.empty[right] > -inf and table.weight_in(lefts, j) > -inf:
            self._add_split(forest, production, i, j, j)

    def _is_beaten(self, rule: int, children: float) -> bool:
        """The sum is made as `Viterbi` makes it, so that rounding decides ties in the same way."""
        score = children if rule == NONE else children + self.rules.rule_weights[rule]
        self._best = max(self._best, score)
        return score < self._best

    def _add_split(self, forest: Forest, production: int, i: int, k: int, j: int) -> None:
        left = self._node(forest, self.rules.down_left[production], i, k)
        right = self._node(forest, self.rules.down_right[production], k, j)
        forest.add_alternative(self.rules.down_rule[production], left, right)

    def _node(self, forest: Forest, symbol: int, i: int, j: int) -> int:
        table = self.table
        if i < j:
            return self._node_in(forest, table.strips[i * table.symbols + symbol], i, j)
        node = self._empty_nodes.setdefault(i * table.symbols + symbol, forest.symbol.size)
        if node == forest.symbol.size:
            forest.add_node(self.rules.shown[symbol], i, j, symbol, self.rules.empty[symbol])
        return node

    def _node_in(self, forest: Forest, strip: int, i: int, j: int) -> int:
        at = self._nodes_at.data[strip]
        if at >= 0 and self._nodes.data[at + j] >= 0:
            return self._nodes.data[at + j]
        return self._add_node(forest, strip, i, j)

    def _add_node(self, forest: Forest, strip: int, i: int, j: int) -> int:
        table = self.table
        if self._nodes_at.data[strip] == NONE:
            first, last = table.strip_first.data[strip], table.strip_last.data[strip]
            self._nodes_at.data[strip] = self._nodes.extend(last - first + 1, NONE) - first
        symbol = table.strip_symbol.data[strip]
        shown = self.rules.shown[symbol]
        if shown == TOKEN and not table.is_graph:
            node = forest.token(i)
        else:
            best = table.weights.data[table.strip_at.data[strip] + j]
            node = forest.add_node(PARTIAL if shown == TOKEN else shown, i, j, symbol, best)
        self._nodes.data[self._nodes_at.data[strip] + j] = node
        return node
