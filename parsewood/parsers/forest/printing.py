# cython: infer_types=True
"""A derivation as the list of the nodes that show, and as a bracketed string."""

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE, ROOT, TOKEN, Forest
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.forest.ranking import Ranking
from parsewood.parsers.trees.spelling import word_text

_BYTES_PER_NODE = 24.0


class Preorder:
    """A tree's nodes, parents first. Row r has the forest's `node[r]`, and `size[r]` rows in all.

    `label` indexes `Labels`. For a token it is ~t, where t is its terminal if trees are shaped.
    """

    def __init__(self) -> None:
        self.label, self.node, self.size = Ints(), Ints(), Ints()

    def add(self, label: int, node: int, size: int) -> int:
        self.label.push(label)
        self.node.push(node)
        return self.size.push(size)


class Printer:
    def __init__(self, ranking: Ranking) -> None:
        self.ranking = ranking
        self.forest = ranking.forest
        self._openings = labels_of(self.forest.grammar, self.forest.budget).openings
        self._words: list[str | None] = [None] * len(self.forest.words)
        self._stack = Ints()

    def preorder(self, derivation: int) -> Preorder:
        forest = self.forest
        forest.budget.reserve(self.ranking.size.data[derivation] * _BYTES_PER_NODE)
        tree = self._unfold(derivation)
        if tree.label.data[0] < 0:  # The root gave way to a token, but a tree has a node on top.
            token, tree = tree, Preorder()
            tree.add(forest.symbol.data[ROOT], ROOT, 2)
            tree.add(token.label.data[0], token.node.data[0], 1)
        return tree if forest.bounds is None else _by_first_words(tree, forest, forest.budget)

    def bracketed(self, tree: Preorder) -> str:
        pieces, ends = [], self._stack
        length = 0
        for row in range(tree.size.size):
            self.forest.budget.spend(16)
            if tree.label.data[row] < 0:
                piece = self._word(self.forest.start.data[tree.node.data[row]])
            else:
                piece = self._openings[tree.label.data[row]] or ""
                ends.push(row + tree.size.data[row])
            pieces.append(piece)
            length += len(piece)
            while ends.size and ends.data[ends.size - 1] == row + 1:
                ends.pop()
                pieces.append(")")
        self.forest.budget.reserve(length)
        pieces[0] = pieces[0].lstrip()
        return "".join(pieces)

    def _unfold(self, derivation: int) -> Preorder:
        """The stack has pairs: a symbol and its derivation, or else a row to close and NONE."""
        ranking, forest, stack, tree = self.ranking, self.forest, self._stack, Preorder()
        self._push(NONE, derivation)
        while stack.size:
            forest.budget.spend(8)
            derivation, other = stack.pop(), stack.pop()
            if derivation == NONE:
                tree.size.data[other] = tree.size.size - other
                continue
            node = ranking.node.data[derivation]
            if forest.symbol.data[node] == TOKEN:
                tree.add(other, node, 1)
                continue
            label = ranking.label(derivation)
            if label != NONE:
                self._push(tree.add(label, node, 0), NONE)
            if ranking.shaper is not None:
                ranking.shaper.push_children(derivation, stack)
                continue
            if ranking.right.data[derivation] != NONE:
                self._push(NONE, ranking.right.data[derivation])
            if ranking.left.data[derivation] != NONE:
                self._push(NONE, ranking.left.data[derivation])
        return tree

    def _push(self, other: int, derivation: int) -> None:
        self._stack.push(other)
        self._stack.push(derivation)

    def _word(self, position: int) -> str:
        text = self._words[position]
        if text is None:
            number = "" if self.forest.bounds is None else f"{position}="
            text = self._words[position] = f" {number}{word_text(self.forest.words[position])}"
        return text


def _by_first_words(tree: Preorder, forest: Forest, budget: Budget) -> Preorder:
    """An LCFRS node's children are ordered by their first words. Wordless children come last."""
    first_words = ints(tree.size.size)
    children: dict[int, list[int]] = {}
    for row in reversed(range(tree.size.size)):
        budget.tick()
        below, child = [], row + 1
        while child < row + tree.size.data[row]:
            below.append(child)
            child += tree.size.data[child]
        children[row] = below = sorted(below, key=first_words.__getitem__)
        if tree.label.data[row] < 0:
            first_words[row] = forest.start.data[tree.node.data[row]]
        else:
            first_words[row] = first_words[below[0]] if below else len(forest.words)
    ordered, stack = Preorder(), [0]
    while stack:
        row = stack.pop()
        ordered.add(tree.label.data[row], tree.node.data[row], tree.size.data[row])
        stack += reversed(children[row])
    return ordered
