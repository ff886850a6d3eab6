# cython: infer_types=True
"""A derivation as a bracketed string or as a `Tree`. A hidden node prints as its children."""

from operator import itemgetter

from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.core.vectors import Ints
from parsewood.parsers.forest.forest import NONE, TOKEN
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.forest.ranking import Ranking
from parsewood.parsers.trees.spelling import word_text
from parsewood.parsers.trees.tree import Leaf, Tree

_CLOSE = -2
_BYTES_PER_PIECE = 24.0
_BYTES_PER_OBJECT = 200.0
_AFTER_ALL_WORDS = 2**31


class Printer:
    def __init__(self, ranking: Ranking) -> None:
        self.ranking = ranking
        self.forest = ranking.forest
        self.openings = labels_of(self.forest.grammar, self.forest.budget).openings
        self._words: list[str | None] = [None] * len(self.forest.words)
        self._stack = Ints()

    def bracketed(self, derivation: int) -> str:
        if self.forest.bounds is not None:
            tree = self.tree(derivation)
            allow_for_items(int(4 * self.ranking.size.data[derivation]), self.forest.budget)
            return str(tree)
        pieces = []
        self._begin(derivation, _BYTES_PER_PIECE)
        while self._stack.size:
            derivation = self._next_shown()
            if derivation == _CLOSE:
                pieces.append(")")
                continue
            node = self.ranking.node.data[derivation]
            if self.forest.symbol.data[node] == TOKEN:
                pieces.append(self._word(self.forest.start.data[node]))
            else:
                pieces.append(self.openings[self.forest.symbol.data[node]] or "")
        self.forest.budget.reserve(sum(map(len, pieces)) if len(pieces) > 100_000 else 0)
        pieces[0] = pieces[0].lstrip()
        return "".join(pieces)

    def tree(self, derivation: int) -> Tree:
        """An LCFRS node's children are ordered by first word. Wordless children come last."""
        forest = self.forest
        top = Tree("")
        path: list[tuple[Tree, list[tuple[int, Tree | Leaf]]]] = [(top, [])]
        self._begin(derivation, _BYTES_PER_OBJECT)
        while self._stack.size:
            forest.budget.tick()
            derivation = self._next_shown()
            if derivation == _CLOSE:
                tree, children = path.pop()
                if forest.bounds is not None:
                    children.sort(key=itemgetter(0))
                tree.children = list(map(itemgetter(1), children))
                path[len(path) - 1][1].append(
                    (children[0][0] if children else _AFTER_ALL_WORDS, tree)
                )
                continue
            node = self.ranking.node.data[derivation]
            symbol, start = forest.symbol.data[node], forest.start.data[node]
            if symbol == TOKEN:
                path[len(path) - 1][1].append((start, Leaf(forest.words[start], start)))
            else:
                label, end = forest.grammar.shown_names[symbol] or "", forest.end.data[node]
                path.append((Tree(label, [], start, end, None, forest.bounds is not None), []))
        root = path[0][1][0][1]
        assert isinstance(root, Tree)
        return root

    def _begin(self, derivation: int, bytes_per_node: float) -> None:
        self.forest.budget.reserve(self.ranking.size.data[derivation] * bytes_per_node)
        self._stack.size = 0
        self._stack.push(derivation)

    def _next_shown(self) -> int:
        """The next token or labelled derivation in reading order, or else _CLOSE for a bracket."""
        ranking, stack = self.ranking, self._stack
        while True:
            self.forest.budget.spend(8)
            derivation = stack.pop()
            if derivation == _CLOSE:
                return derivation
            symbol = self.forest.symbol.data[ranking.node.data[derivation]]
            is_labelled = symbol >= 0 and self.openings[symbol] is not None
            if is_labelled:
                stack.push(_CLOSE)
            if ranking.right.data[derivation] != NONE:
                stack.push(ranking.right.data[derivation])
            if ranking.left.data[derivation] != NONE:
                stack.push(ranking.left.data[derivation])
            if is_labelled or symbol == TOKEN:
                return derivation

    def _word(self, position: int) -> str:
        text = self._words[position]
        if text is None:
            text = self._words[position] = " " + word_text(self.forest.words[position])
        return text
