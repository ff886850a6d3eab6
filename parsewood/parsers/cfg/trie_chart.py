# cython: infer_types=True
"""The empty nodes of a forest, which depend on the grammar alone, so that no parser stores them."""

from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, Chart, Forest


class TrieChart(Chart):
    """A chart whose partial nodes are states of the trie. An empty node's `item` is its state."""

    def __init__(self, trie: Trie, budget: Budget) -> None:
        self.trie = trie
        self._empty_nodes = IntMap(budget)
        self._stack = Ints()

    def expand_empty(self, forest: Forest, state: int, position: int) -> None:
        trie = self.trie
        if state >= trie.nonterminals:
            self._add_empty_alternative(forest, NONE, state, position)
            return
        if trie.rule[state] != NONE:
            forest.add_alternative(trie.rule[state], NONE, NONE)
        self._stack.push(state)
        while self._stack.size:
            state = self._stack.pop()
            for edge in range(trie.skips_at[state], trie.skips_at[state + 1]):
                target = trie.skips[edge]
                self._stack.push(target)
                if trie.rule[target] != NONE:
                    self._add_empty_alternative(forest, trie.rule[target], target, position)

    def _add_empty_alternative(self, forest: Forest, rule: int, state: int, position: int) -> None:
        left = self.empty_prefix(forest, self.trie.parent[state], position)
        forest.add_alternative(rule, left, self.empty(forest, self.trie.label[state], position))

    def empty_prefix(self, forest: Forest, state: int, position: int) -> int:
        if state < self.trie.nonterminals:
            return NONE
        if self.trie.parent[state] < self.trie.nonterminals:
            return self.empty(forest, self.trie.label[state], position)
        return self.empty(forest, state, position)

    def empty(self, forest: Forest, state: int, position: int) -> int:
        trie = self.trie
        node = self._empty_nodes.setdefault(_key(state, position), forest.symbol.size)
        if node < forest.symbol.size:
            return node
        if state < trie.nonterminals:
            return forest.add_node(state, position, position, state, trie.empty[state])
        best, passed = 0.0, state
        while passed >= trie.nonterminals:
            forest.budget.spend(1)
            best += trie.empty[trie.label[passed]]
            passed = trie.parent[passed]
        return forest.add_node(PARTIAL, position, position, state, best)


def _key(state: int, position: int) -> int:
    return state << 32 | position
