# cython: infer_types=True
"""The forest as JSON, written straight to bytes: building dicts costs ten times the parse."""

import orjson

from parsewood.parsers.core.vectors import IntMap, Ints, ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, ROOT, TOKEN, Forest
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.writer import rule_text

_CHUNK = 1 << 14
_LONGEST_NUMBER = 10
_ZERO = ord("0")


def forest_json(forest: Forest) -> bytes:
    forest.open_all()
    return _Writer(forest).write()


def written_rule(grammar: CompiledGrammar, rule: int) -> str:
    """A rule as the user's grammar has it."""
    texts: dict[int, str] = grammar.derived("rule texts", dict)
    if rule not in texts:
        texts[rule] = rule_text(grammar.rule(rule))
    return texts[rule]


class _Writer:
    """Numbers the nodes breadth first from the root, so that the output is the same for any chart.

    A helper is written as a partial node. A partial node with one alternative packs nothing, so its
    children are written in its place.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self._label_ids = labels_of(forest.grammar, forest.budget).ids
        self._heads: dict[int, bytes] = forest.grammar.derived("node heads", dict)
        self._numbers, self._queue, self._stack = ints(forest.symbol.size, NONE), Ints(), Ints()
        self._rule_numbers = IntMap(forest.budget)
        self._rules: dict[str, int] = {}
        self._uses = forest.use_counts()
        self._chunks: list[bytes] = []
        self._buffer = self._chunk = bytearray(_CHUNK)
        self._used = 0

    def write(self) -> bytes:
        self._text(b'{"root":0,"nodes":[')
        self._number_of(ROOT)
        written = 0
        while written < self._queue.size:
            self._text(b',{"id":' if written else b'{"id":')
            self._number(written)
            self._node(self._queue.data[written])
            written += 1
        self._text(b'],"rules":' + orjson.dumps(list(self._rules)) + b"}")
        self._flush()
        self.forest.budget.reserve(len(self._chunks) * _CHUNK)
        return b"".join(self._chunks)

    def _node(self, node: int) -> None:
        forest = self.forest
        symbol = forest.symbol.data[node]
        is_labelled = symbol >= 0 and self._label_ids[symbol] != NONE
        if symbol == TOKEN:
            self._text(b',"token":')
            self._text(orjson.dumps(forest.words[forest.start.data[node]]))
        else:
            self._text(self._head(symbol) if is_labelled else b',"partial":true')
        self._spans(node)
        first = forest.first.data[node]
        for alternative in range(first, forest.last.data[node]):
            self._text(b',"alternatives":[{' if alternative == first else b"]},{")
            if is_labelled:
                self._text(b'"rule":')
                self._number(self._rule_number(forest.rule.data[alternative]))
            self._text(b',"children":[' if is_labelled else b'"children":[')
            self._children(alternative)
        self._text(b"}" if symbol == TOKEN else b"]}]}")

    def _head(self, symbol: int) -> bytes:
        if symbol not in self._heads:
            label, name = self.forest.grammar.shown_names[symbol], self.forest.grammar.names[symbol]
            fields = {"symbol": label} if label == name else {"symbol": label, "variant": name}
            self._heads[symbol] = b"," + orjson.dumps(fields).removeprefix(b"{").removesuffix(b"}")
        return self._heads[symbol]

    def _spans(self, node: int) -> None:
        self._text(b',"spans":')
        if self.forest.bounds is not None:
            self._text(orjson.dumps(self.forest.spans(node)))
            return
        self._text(b"[[")
        self._number(self.forest.start.data[node])
        self._text(b",")
        self._number(self.forest.end.data[node])
        self._text(b"]]")

    def _children(self, alternative: int) -> None:
        forest, stack = self.forest, self._stack
        stack.push(forest.right.data[alternative])
        child = forest.left.data[alternative]
        is_first = True
        while True:
            forest.budget.spend(8)
            if child != NONE and self._is_spliced(child):
                stack.push(forest.right.data[forest.first.data[child]])
                child = forest.left.data[forest.first.data[child]]
                continue
            if child != NONE:
                if not is_first:
                    self._text(b",")
                self._number(self._number_of(child))
                is_first = False
            if not stack.size:
                break
            child = stack.pop()

    def _is_spliced(self, node: int) -> bool:
        """A helper can stand for any number of children, so a shared helper stays a node."""
        symbol = self.forest.symbol.data[node]
        if self.forest.last.data[node] - self.forest.first.data[node] != 1:
            return False
        return symbol == PARTIAL or (self._label_ids[symbol] == NONE and self._uses[node + 1] == 1)

    def _number_of(self, node: int) -> int:
        if self._numbers[node] == NONE:
            self._numbers[node] = self._queue.push(node)
        return self._numbers[node]

    def _rule_number(self, rule: int) -> int:
        """Several rules may have one text, such as the rules that come from one EBNF line."""
        number = self._rule_numbers.get(rule)
        if number == NONE:
            text = written_rule(self.forest.grammar, rule)
            self.forest.budget.tick(4 + len(text) // 4)
            number = self._rules.setdefault(text, len(self._rules))
            self._rule_numbers.setdefault(rule, number)
        return number

    def _text(self, text: bytes) -> None:
        size, used, characters = len(text), self._used, text
        if used + size > _CHUNK:
            self._flush()
            self._chunks.append(text)
            self.forest.budget.spend(size)
        else:
            for place in range(size):
                self._buffer[used + place] = characters[place]
            self._used = used + size

    def _number(self, value: int) -> None:
        if self._used + _LONGEST_NUMBER > _CHUNK:
            self._flush()
        last, rest = self._used, value
        while rest > 9:
            last, rest = last + 1, rest // 10
        for place in range(last, self._used - 1, -1):
            self._buffer[place] = _ZERO + value % 10
            value //= 10
        self._used = last + 1

    def _flush(self) -> None:
        self._chunks.append(bytes(self._chunk[: self._used]))
        self._used = 0
