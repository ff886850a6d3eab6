# cython: infer_types=True
"""The forest of a lattice's paths, from the forest of its edges (see `lexer/lattices/edges.py`).

Each edge's token gives way to partial nodes, in which an arc is used as a rule is:

    word[i, k] -> gap[i, j] token[j, k]    by the arc from j to k
    gap[i, k]  -> gap[i, j]                by an arc without a word from j to k

A gap of no width is left out. A derivation is then a path and a tree, and has the weight of both,
so every pass counts, ranks and sums over paths without knowing of them.
"""

from bisect import bisect_right

from parsewood.parsers.core.vectors import Ints, group_by
from parsewood.parsers.forest.forest import NONE, PARTIAL, ROOT, TOKEN, Chart, Forest
from parsewood.parsers.forest.printing import Preorder
from parsewood.parsers.forest.unfolding import Derivations
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.lexer.sentence import Lattice

# What a node stands for, if it is not a copy of a node of the edges' forest.
_ROOT, _EDGE, _WORD, _GAP, _EMPTY, _THEN_GAP = range(6)


def lattice_forest(lattice: Lattice, edges: Forest | None, empty: Forest | None) -> Forest | None:
    """`empty` is the forest of the empty sentence, if a path has no word."""
    either = edges or empty
    if either is None:
        return None
    chart = _PathChart(lattice, edges, empty)
    words, arc_weights = lattice.tokens.words, lattice.arcs.log_weights
    forest = Forest(either.grammar, words, chart, either.budget, arc_weights)
    forest.scored = empty is None and either.scored
    chart.add_root(forest)
    return forest


def move_to_own_path(tree: Preorder, derivations: Derivations, top: int) -> None:
    """Put a tree over the words of its path, where it prints as any other."""
    forest, stack, words, ends = derivations.forest, Ints(), [], []
    stack.push(top)
    while stack.size:
        forest.budget.spend(16)
        derivation = stack.pop()
        if derivation == NONE:
            continue
        node = derivations.node_of(derivation)
        if forest.symbol.data[node] == TOKEN:
            words.append(forest.words[forest.word_of(node)])
            ends.append(forest.end.data[node])
        else:
            alternative = derivations.alternative_of(derivation)
            stack.push(derivations.right_of(derivation, alternative))
            stack.push(derivations.left_of(derivation, alternative))
    tree.words = words
    for row in range(tree.size):
        forest.budget.tick()
        tree.start.data[row] = bisect_right(ends, tree.start.data[row])
        tree.end.data[row] = bisect_right(ends, tree.end.data[row])


class _PathChart(Chart):
    """A copy's `item` is its node in the edges' forest. Any other's is ~i, for `_keys[i]`.

    A token's `item` is the first arc that has its word.
    """

    def __init__(self, lattice: Lattice, edges: Forest | None, empty: Forest | None) -> None:
        self._lattice, self._arcs = lattice, lattice.arcs
        self._edges, self._empty = edges, empty
        self._copies = Ints()
        self._keys: list[tuple[int, int, int]] = []
        self._nodes: dict[tuple[int, int, int], int] = {}
        self._tokens: dict[int, int] = {}
        self._first_arcs: dict[str, int] = {}
        self._entering_at, self._entering = group_by(self._arcs.targets, self._arcs.final + 1)

    def add_root(self, forest: Forest) -> None:
        if self._empty is None:
            self._copy(forest, ROOT)
        else:
            self._node(forest, (_ROOT, NONE, NONE), START, 0, self._arcs.final, 0.0)

    def expand(self, forest: Forest, node: int) -> None:
        item = forest.item.data[node]
        if item >= 0:
            self._copy_alternatives(forest, item)
            return
        forest.budget.tick(2)
        kind, index, _ = self._keys[~item]
        start, end = forest.start.data[node], forest.end.data[node]
        if kind == _EDGE:
            word, target = self._word(forest, index, start), self._arcs.targets[index]
            forest.add_alternative(NONE, word, self._gap(forest, target, end))
        elif kind == _WORD:
            gap = self._gap(forest, start, self._arcs.sources[index])
            forest.add_alternative(forest.rule_count + index, gap, self._token(forest, index))
        elif kind == _GAP:
            self._expand_gap(forest, start, end)
        else:
            self._expand_wordless(forest, kind, index)

    def _copy(self, forest: Forest, node: int) -> int:
        edges = self._edges
        assert edges is not None
        if node == NONE:
            return NONE
        if node >= self._copies.size:
            self._copies.extend(edges.symbol.size - self._copies.size, NONE)
        if self._copies.data[node] == NONE:
            symbol, best = edges.symbol.data[node], edges.best.data[node]
            start, end = edges.start.data[node], edges.end.data[node]
            if symbol == TOKEN:
                copy = self._edge(forest, edges.item.data[node], start, end, best)
            else:
                copy = forest.add_node(symbol, start, end, node, best)
            self._copies.data[node] = copy
        return self._copies.data[node]

    def _node(
        self,
        forest: Forest,
        key: tuple[int, int, int],
        symbol: int,
        start: int,
        end: int,
        best: float,
    ) -> int:
        if key not in self._nodes:
            self._nodes[key] = forest.add_node(symbol, start, end, ~len(self._keys), best)
            self._keys.append(key)
        return self._nodes[key]

    def _copy_alternatives(self, forest: Forest, node: int) -> None:
        edges = self._edges
        assert edges is not None
        edges.open(node)
        for alternative in range(edges.first.data[node], edges.last.data[node]):
            left = self._copy(forest, edges.left.data[alternative])
            right = self._copy(forest, edges.right.data[alternative])
            forest.add_alternative(edges.rule.data[alternative], left, right)

    def _edge(self, forest: Forest, edge: int, start: int, end: int, best: float) -> int:
        arc = self._lattice.edge_arcs[edge]
        if self._arcs.targets[arc] == end:
            return self._word(forest, arc, start)
        return self._node(forest, (_EDGE, arc, start), PARTIAL, start, end, best)

    def _word(self, forest: Forest, arc: int, start: int) -> int:
        _, sources, targets, log_weights = self._arcs
        best = self._lattice.gaps[sources[arc]][start] + log_weights[arc]
        return self._node(forest, (_WORD, arc, start), PARTIAL, start, targets[arc], best)

    def _token(self, forest: Forest, arc: int) -> int:
        if arc not in self._tokens:
            start, end = self._arcs.sources[arc], self._arcs.targets[arc]
            first = self._first_arcs.setdefault(forest.words[arc], arc)
            self._tokens[arc] = forest.add_node(TOKEN, start, end, first, 0.0)
        return self._tokens[arc]

    def _gap(self, forest: Forest, start: int, end: int) -> int:
        if start == end:
            return NONE
        best = self._lattice.gaps[end][start]
        return self._node(forest, (_GAP, start, end), PARTIAL, start, end, best)

    def _expand_gap(self, forest: Forest, start: int, end: int) -> None:
        for arc in self._entering[self._entering_at[end] : self._entering_at[end + 1]]:
            forest.budget.tick()
            source = self._arcs.sources[arc]
            if arc >= len(forest.words) and start in self._lattice.gaps[source]:
                gap = self._gap(forest, start, source)
                forest.add_alternative(forest.rule_count + arc, NONE, gap)

    def _expand_wordless(self, forest: Forest, kind: int, node: int) -> None:
        """The root gets the trees of the empty sentence, each with a gap after its last child."""
        empty, final = self._empty, self._arcs.final
        assert empty is not None
        if kind == _THEN_GAP:
            gap = self._gap(forest, 0, final)
            forest.add_alternative(NONE, self._copy_empty(forest, node), gap)
            return
        if kind == _ROOT:
            node = ROOT
            if self._edges is not None:
                self._copy_alternatives(forest, ROOT)
        empty.open(node)
        for alternative in range(empty.first.data[node], empty.last.data[node]):
            forest.budget.tick()
            left, right = empty.left.data[alternative], empty.right.data[alternative]
            if kind == _ROOT:
                right = self._node(forest, (_THEN_GAP, right, NONE), PARTIAL, 0, final, 0.0)
            else:
                right = self._copy_empty(forest, right)
            rule = empty.rule.data[alternative]
            forest.add_alternative(rule, self._copy_empty(forest, left), right)

    def _copy_empty(self, forest: Forest, node: int) -> int:
        if node == NONE:
            return NONE
        assert self._empty is not None
        return self._node(forest, (_EMPTY, node, NONE), self._empty.symbol.data[node], 0, 0, 0.0)
