# cython: infer_types=True
"""Reads a forest out of Earley sets, following links from the root down."""

from parsewood.parsers.cfg.earley.sets import START_PREDICTION, EarleySets
from parsewood.parsers.cfg.trie_chart import TrieChart
from parsewood.parsers.core.vectors import Ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, TOKEN, Forest
from parsewood.parsers.grammar.compiled import START, CompiledGrammar


def read_forest(sets: EarleySets, grammar: CompiledGrammar, words: list[str]) -> Forest:
    """The forest of sets that have accepted their sentence."""
    chart = EarleyChart(sets)
    forest = Forest(grammar, words, chart, sets.budget)
    has_weights = grammar.weighted or sets._is_graph
    forest.scored = sets.trie.scored and (sets.has_best_weights() or not has_weights)
    if sets.position:
        chart._constituent(forest, sets.predictions.latest.data[START_PREDICTION], sets.position)
    else:
        chart.empty(forest, START, 0)
    return forest


class EarleyChart(TrieChart):
    """A node's `item` is its constituent or, for a partial node, its Earley item.

    A token's `item` is its edge in the sentence.
    """

    def __init__(self, sets: EarleySets) -> None:
        self.sets = sets
        TrieChart.__init__(self, self.sets.trie, self.sets.budget)
        self._item_nodes, self._constituent_nodes = Ints(), Ints()
        self._item_nodes.extend(self.sets.items.size, NONE)
        self._constituent_nodes.extend(self.sets.constituents.size, NONE)

    def expand(self, forest: Forest, node: int) -> None:
        sets = self.sets
        start, end, item = forest.start.data[node], forest.end.data[node], forest.item.data[node]
        if start == end:
            self.expand_empty(forest, item, end)
            return
        is_partial = forest.symbol.data[node] == PARTIAL
        sets.restore_links(start, end, NONE if is_partial else item)
        if restored := sets.constituents.size - self._constituent_nodes.size:
            self._constituent_nodes.extend(restored, NONE)
        link = sets.items.link.data[item] if is_partial else sets.constituents.link.data[item]
        while link != NONE:
            state = sets.links.state.data[link]
            if state != NONE:
                right = self._child(forest, link, end)
                left = self._prefix(forest, sets.links.item.data[link], forest.start.data[right])
                forest.add_alternative(NONE if is_partial else self.trie.rule[state], left, right)
            link = sets.links.next.data[link]

    def _child(self, forest: Forest, link: int, end: int) -> int:
        child = self.sets.links.child.data[link]
        if child == NONE:
            return self.empty(forest, self.trie.label[self.sets.links.state.data[link]], end)
        if self._constituent_nodes.data[child] != NONE:
            return self._constituent_nodes.data[child]
        return self._constituent(forest, child, end)

    def _constituent(self, forest: Forest, constituent: int, end: int) -> int:
        sets = self.sets
        prediction = sets.constituents.prediction.data[constituent]
        symbol, start = (
            sets.predictions.symbol.data[prediction],
            sets.predictions.origin.data[prediction],
        )
        best = sets.constituents.best_of(constituent)
        if symbol < 0:
            node = forest.add_node(TOKEN, start, end, ~symbol, best)
        else:
            node = forest.add_node(symbol, start, end, constituent, best)
        self._constituent_nodes.data[constituent] = node
        return node

    def _prefix(self, forest: Forest, item: int, end: int) -> int:
        """The node for what stands before an item's dot: none, one child, or a partial node."""
        if self._item_nodes.data[item] != NONE:
            return self._item_nodes.data[item]
        sets = self.sets
        state = sets.items.state.data[item]
        start = sets.predictions.origin.data[sets.items.prediction.data[item]]
        if start == end:
            return self.empty_prefix(forest, state, end)
        if sets.has_one_link(state):
            node = self._child(forest, sets.items.link.data[item], end)
        else:
            node = forest.add_node(PARTIAL, start, end, item, sets.items.best_of(item))
        self._item_nodes.data[item] = node
        return node
