# cython: infer_types=True
"""A derivation as the list of the nodes that show, and as a bracketed string."""

from array import array

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.json_writer import JsonWriter
from parsewood.parsers.core.vectors import Ints, Table, ints
from parsewood.parsers.forest.forest import NONE, TOKEN
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.forest.unfolding import Derivations
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.character_grammar import has_character_terminals
from parsewood.parsers.trees.spelling import word_text

_COLLAPSED = 2**31 - 1  # as a label
_SPACE, _OPENING, _CLOSING, _BACKSLASH, _DELETE = b" ()\\\x7f"


class Preorder(Table):
    """A tree's nodes, parents first. A node has `rows` in all, and the words from `start` to `end`.

    `label` indexes `Labels`. For a leaf it is ~t, where t is its terminal if trees are shaped.
    Under an LCFRS, `spans` has each row's spans.
    """

    def __init__(self, grammar: CompiledGrammar, words: list[str], budget: Budget) -> None:
        self.grammar, self.words, self.budget = grammar, words, budget
        self.label, self.start, self.end, self.rows = Ints(), Ints(), Ints(), Ints()
        Table.__init__(self, self.label, self.start, self.end, self.rows)
        self.spans: list[list[tuple[int, int]]] | None = None
        self._collapsible = labels_of(grammar, budget).collapsible
        self._has_collapsed = False

    def add(self, label: int, start: int, end: int) -> int:
        """A node must be closed once all rows under it were added."""
        row = self.add_row()
        self.label.data[row], self.rows.data[row] = label, 1
        self.start.data[row], self.end.data[row] = start, end
        return row

    def close(self, row: int) -> None:
        """A collapsible node gives way to an only child. So does the root, but not to a token."""
        rows = self.rows.data[row] = self.size - row
        has_one_child = rows > 1 and self.rows.data[row + 1] == rows - 1
        if has_one_child and self._collapsible[self.label.data[row]]:
            child = row + 1
            while not row and self.label.data[child] == _COLLAPSED:
                child += 1
            if row or self.label.data[child] >= 0:
                self.label.data[row] = _COLLAPSED
                self._has_collapsed = True

    def finish(self) -> "Preorder":
        self._drop_collapsed()
        tree = self if self.spans is None else _by_first_words(self, self.spans)
        if has_character_terminals(self.grammar):
            tree._join_characters()
        return tree

    def word(self, row: int) -> str:
        start, end = self.start.data[row], self.end.data[row]
        if end == start + 1 and type(word := self.words[start]) is str:
            return word
        return "".join(self.words[start:end])

    def spans_of(self, row: int) -> list[tuple[int, int]]:
        return self.spans[row] if self.spans else [(self.start.data[row], self.end.data[row])]

    def bracketed(self) -> str:
        """As `Tree` prints itself, with no object made for a node."""
        out, closings = JsonWriter(self.budget), Ints()
        spellings: dict[str, bytes] = {}
        openings = labels_of(self.grammar, self.budget).openings
        positions = _leaf_positions(self) if self.spans else None
        for row in range(self.size):
            if row:
                out.byte(_SPACE)
            if self.label.data[row] >= 0:
                out.text(openings[self.label.data[row]])
                closings.push(row + self.rows.data[row])
            else:
                if positions is not None:
                    out.number(positions[self.start.data[row]])
                    out.text(b"=")
                _write_word(self.word(row), spellings, out)
            while closings.size and closings.data[closings.size - 1] == row + 1:
                closings.size -= 1
                if out.last == _BACKSLASH:
                    out.byte(_SPACE)
                out.byte(_CLOSING)
        return out.finish().decode()

    def _drop_collapsed(self) -> None:
        if not self._has_collapsed:
            return
        moved_to = ints(self.size + 1)
        for row in range(self.size):
            moved_to[row + 1] = moved_to[row] + (self.label.data[row] != _COLLAPSED)
        for row in range(self.size):
            if self.label.data[row] != _COLLAPSED:
                place = moved_to[row]
                self.label.data[place] = self.label.data[row]
                self.start.data[place] = self.start.data[row]
                self.end.data[place] = self.end.data[row]
                self.rows.data[place] = moved_to[row + self.rows.data[row]] - place
                if self.spans is not None:
                    self.spans[place] = self.spans[row]
        self.size, self._has_collapsed = moved_to[self.size], False

    def _join_characters(self) -> None:
        """Make one leaf of the tokens that are neighbours both under a node and in the text."""
        closings, leaf = Ints(), NONE
        for row in range(self.size):
            self.budget.spend(4)
            while closings.size and closings.data[closings.size - 1] == row:
                closings.size -= 1
                leaf = NONE
            if self.label.data[row] >= 0:
                closings.push(row + self.rows.data[row])
                leaf = NONE
            elif leaf != NONE and self.start.data[row] == self.end.data[leaf]:
                self.label.data[row], self._has_collapsed = _COLLAPSED, True
                self.end.data[leaf] += 1
            else:
                leaf = row
        self._drop_collapsed()


def preorder(derivations: Derivations, top: int, if_only: bool) -> Preorder | None:
    """None if the tree `is_huge`, and with `if_only` if the forest has other derivations.

    The stack has pairs: a symbol and its derivation, or else a row to close and NONE.
    """
    forest, stack = derivations.forest, Ints()
    tree = Preorder(forest.grammar, forest.words, forest.budget)
    tree.spans = None if forest.bounds is None else []
    stack.push(NONE)
    stack.push(top)
    while stack.size:
        forest.budget.spend(8)
        derivation, label = stack.pop(), stack.pop()
        if derivation == NONE:
            if label != NONE:
                tree.close(label)
            continue
        node = derivations.node_of(derivation)
        if forest.symbol.data[node] != TOKEN:
            closing = stack.push(tree.size)
            stack.push(NONE)
            label = derivations.unfold(derivation, stack)
            if derivations.is_huge or (if_only and derivations.met_choice):
                return None
            if label == NONE:
                stack.data[closing] = NONE
                continue
        tree.add(label, forest.start.data[node], forest.end.data[node])
        if tree.spans is not None:
            tree.spans.append(forest.spans(node))
    return tree.finish()


def _write_word(word: str, spellings: dict[str, bytes], out: JsonWriter) -> None:
    for character in word:
        if not _SPACE < ord(character) < _DELETE or _OPENING <= ord(character) <= _CLOSING:
            break
    else:
        if word:
            out.ascii(word)
            return
    if (spelling := spellings.get(word)) is None:
        spelling = spellings[word] = word_text(word).encode()
    out.text(spelling)


def _leaf_positions(tree: Preorder) -> "array[int]":
    """For each token, how many leaves begin before it. A leaf may have several characters."""
    positions = result = ints(len(tree.words) + 1)
    for row in range(tree.size):
        if tree.label.data[row] < 0:
            positions[tree.start.data[row] + 1] = 1
    for token in range(1, len(positions)):
        positions[token] += positions[token - 1]
    return result


def _by_first_words(tree: Preorder, spans: list[list[tuple[int, int]]]) -> Preorder:
    """An LCFRS node's children are ordered by their first words. Wordless children come last."""
    first_words = ints(tree.size)
    children: dict[int, list[int]] = {}
    for row in reversed(range(tree.size)):
        tree.budget.tick()
        below, child = [], row + 1
        while child < row + tree.rows.data[row]:
            below.append(child)
            child += tree.rows.data[child]
        children[row] = below = sorted(below, key=first_words.__getitem__)
        if tree.label.data[row] < 0:
            first_words[row] = tree.start.data[row]
        else:
            first_words[row] = first_words[below[0]] if below else len(tree.words)
    ordered, stack = Preorder(tree.grammar, tree.words, tree.budget), [0]
    ordered.spans = []
    while stack:
        row = stack.pop()
        place = ordered.add(tree.label.data[row], tree.start.data[row], tree.end.data[row])
        ordered.rows.data[place] = tree.rows.data[row]
        ordered.spans.append(spans[row])
        stack += reversed(children[row])
    return ordered
