# cython: infer_types=True
"""A tree as JSON, nested or flat, with each node's offsets. orjson refuses deep nesting."""

from collections.abc import Set

import orjson

from parsewood.parsers.core.json_writer import JsonWriter
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.forest.printing import Preorder
from parsewood.parsers.lexer.sentence import Sentence

_COMMA = ord(",")
_BYTES_PER_ROW = 72


class TreeJson:
    """With `keep`, only the root and the nodes and tokens of those names are written.

    Label l is *kind* 2l, and terminal t is kind 2t + 1. What depends on that alone is found once.
    """

    def __init__(self, tree: Preorder, sentence: Sentence, keep: Set[str] | None) -> None:
        labels, offsets = labels_of(tree.grammar, tree.budget), sentence.offsets
        self._tree, self._sentence, self._offsets, self._keep = tree, sentence, offsets, keep
        self._names, self._is_shaped = labels.names, labels.is_shaped
        kinds = 2 * max(len(labels.names), len(tree.grammar.terminals))
        self._heads: list[bytes | None] = tree.grammar.derived("tree heads", lambda: [None] * kinds)
        if keep is not None:
            self._kept = ints(kinds, NONE)
        if offsets is not None:
            self._token_starts, self._token_ends = offsets.starts, offsets.ends
        self._starts = ints(tree.size)
        self._numbers = ints(tree.size, NONE)  # each row's index among those that are written
        self._open = Ints()  # where the written rows end that the current row is under
        self.depth = 0
        self._survey()

    def nested(self) -> bytes:
        tree, closings, is_first = self._tree, self._open, True
        out = JsonWriter(tree.budget, self._likely_size)
        for row in range(tree.size):
            if self._numbers[row] != NONE:
                if not is_first:
                    out.byte(_COMMA)
                is_first = self._write_members(row, out)
                if is_first:
                    closings.push(row + tree.rows.data[row])
            while closings.size and closings.data[closings.size - 1] == row + 1:
                closings.size -= 1
                out.text(b"]}")
                is_first = False
        return out.finish()

    def flat(self) -> bytes:
        tree, out = self._tree, JsonWriter(self._tree.budget, self._likely_size)
        for row in range(tree.size):
            if self._numbers[row] == NONE:
                continue
            out.text(b"," if row else b"[")
            if self._write_members(row, out):
                child, is_first = row + 1, True
                while child < row + tree.rows.data[row]:
                    if self._numbers[child] == NONE:
                        child += 1
                        continue
                    if not is_first:
                        out.byte(_COMMA)
                    out.number(self._numbers[child])
                    child, is_first = child + tree.rows.data[child], False
                out.text(b"]}")
        out.text(b"]")
        return out.finish()

    def _survey(self) -> None:
        """Find each row's start and number, and the depth of what is written."""
        tree, closings, above, written = self._tree, self._open, Ints(), 0
        for row in range(tree.size):
            tree.budget.spend(8)
            parent = above.data[above.size - 1] if above.size else NONE
            while parent != NONE and parent + tree.rows.data[parent] <= row:
                above.size -= 1
                parent = above.data[above.size - 1]
            self._starts[row] = self._start(row, 0 if parent == NONE else self._starts[parent])
            if tree.label.data[row] >= 0:
                above.push(row)
            if self._keep is None or row == 0 or self._is_kept(row):
                self._numbers[row], written = written, written + 1
                if tree.label.data[row] >= 0:
                    while closings.size and closings.data[closings.size - 1] <= row:
                        closings.size -= 1
                    self.depth = max(self.depth, closings.push(row + tree.rows.data[row]) + 1)
        closings.size, self._likely_size = 0, _BYTES_PER_ROW * written

    def _start(self, row: int, parent_start: int) -> int:
        """A node reaches from its first word to its last. An empty one follows the word before."""
        start, end = self._tree.start.data[row], self._tree.end.data[row]
        if self._tree.spans is not None and self._tree.label.data[row] >= 0:
            start, end = (self._worded_spans(row) or [(start, start)])[0]
            parent_start = 0
        if self._offsets is None:
            return start
        if start < end:
            return self._token_starts[start]
        return max(self._token_ends[start - 1] if start else 0, parent_start)

    def _end(self, row: int) -> int:
        start, end = self._tree.start.data[row], self._tree.end.data[row]
        if self._tree.spans is not None and self._tree.label.data[row] >= 0:
            start, end = (self._worded_spans(row) or [(start, start)]).pop()
        if start == end:
            return self._starts[row]
        return end if self._offsets is None else self._token_ends[end - 1]

    def _write_members(self, row: int, out: JsonWriter) -> bool:
        """A token is written whole. A node is left with its children open, and gives True."""
        tree, label = self._tree, self._tree.label.data[row]
        if label < 0:
            out.text(b'{"token":')
            out.string(tree.word(row))
        head = self._heads[_kind(label)]
        out.text(self._head(row) if head is None else head)
        out.number(self._starts[row])
        out.text(b',"end":')
        out.number(self._end(row))
        if label < 0:
            out.text(b"}")
            return False
        if tree.spans is not None:
            out.text(b',"spans":' + orjson.dumps(tree.spans_of(row)))
        if self._keep is not None and self._is_kept(row):
            out.text(b',"text":' + orjson.dumps(self._text(row)))
        out.text(b',"children":[')
        return True

    def _head(self, row: int) -> bytes:
        label, name = self._tree.label.data[row], self._name(row)
        opening = b'{"symbol":' if label >= 0 else b',"terminal":'
        head = opening + orjson.dumps(name) if name else b""
        if label >= 0 and (node := self._tree.grammar.features_of(label)):
            head += b',"label":' + orjson.dumps(self._names[label])
            head += b',"features":' + orjson.dumps(node.features)
        head += b',"start":'
        if label >= 0 or self._tree.spans is None:
            self._heads[_kind(label)] = head
        return head

    def _name(self, row: int) -> str | None:
        label, grammar = self._tree.label.data[row], self._tree.grammar
        if label >= 0:
            node = grammar.features_of(label)
            return node.symbol if node else self._names[label]
        if self._tree.spans is None:
            return grammar.terminals[~label].name if self._is_shaped else None
        # An LCFRS's tokens are not matched with its rules, so a token's matches must agree.
        names = set()
        for terminal in self._sentence.matches(self._tree.start.data[row]):
            names.add(grammar.terminals[terminal].name)
        return names.pop() if len(names) == 1 else None

    def _is_kept(self, row: int) -> bool:
        kind = _kind(self._tree.label.data[row])
        if self._kept[kind] == NONE or self._tree.spans is not None:
            self._kept[kind] = self._name(row) in (self._keep or ())
        return self._kept[kind] != 0

    def _text(self, row: int) -> str:
        """The parts of a discontinuous node, and tokens that were sent as such, get a space."""
        offsets, parts = self._offsets, []
        for start, end in self._worded_spans(row):
            if offsets is None:
                parts.append(" ".join(self._tree.words[start:end]))
            else:
                parts.append(offsets.text[offsets.starts[start] : offsets.ends[end - 1]])
        return " ".join(parts)

    def _worded_spans(self, row: int) -> list[tuple[int, int]]:
        self._tree.budget.tick()
        return sorted([(start, end) for start, end in self._tree.spans_of(row) if start < end])


def _kind(label: int) -> int:
    return 2 * label if label >= 0 else 2 * ~label + 1
