# cython: infer_types=True
"""The forest as JSON."""

import orjson

from parsewood.parsers.core.json_writer import JsonWriter
from parsewood.parsers.core.vectors import IntMap, Ints, ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, ROOT, TOKEN, Forest
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.writer import rule_text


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
        self._out = JsonWriter(forest.budget)

    def write(self) -> bytes:
        self._out.text(b'{"root":0,"nodes":[')
        self._number_of(ROOT)
        written = 0
        while written < self._queue.size:
            self._out.text(b',{"id":' if written else b'{"id":')
            self._out.number(written)
            self._node(self._queue.data[written])
            written += 1
        self._out.text(b'],"rules":' + orjson.dumps(list(self._rules)) + b"}")
        return self._out.finish()

    def _node(self, node: int) -> None:
        forest = self.forest
        symbol = forest.symbol.data[node]
        is_labelled = symbol >= 0 and self._label_ids[symbol] != NONE
        if symbol == TOKEN:
            self._out.text(b',"token":')
            self._out.text(orjson.dumps(forest.words[forest.start.data[node]]))
        else:
            self._out.text(self._head(symbol) if is_labelled else b',"partial":true')
        self._spans(node)
        first = forest.first.data[node]
        for alternative in range(first, forest.last.data[node]):
            self._out.text(b',"alternatives":[{' if alternative == first else b"]},{")
            if is_labelled:
                self._out.text(b'"rule":')
                self._out.number(self._rule_number(forest.rule.data[alternative]))
            self._out.text(b',"children":[' if is_labelled else b'"children":[')
            self._children(alternative)
        self._out.text(b"}" if symbol == TOKEN else b"]}]}")

    def _head(self, symbol: int) -> bytes:
        if symbol not in self._heads:
            label, name = self.forest.grammar.shown_names[symbol], self.forest.grammar.names[symbol]
            fields = {"symbol": label} if label == name else {"symbol": label, "variant": name}
            self._heads[symbol] = b"," + orjson.dumps(fields).removeprefix(b"{").removesuffix(b"}")
        return self._heads[symbol]

    def _spans(self, node: int) -> None:
        self._out.text(b',"spans":')
        if self.forest.bounds is not None:
            self._out.text(orjson.dumps(self.forest.spans(node)))
            return
        self._out.text(b"[[")
        self._out.number(self.forest.start.data[node])
        self._out.text(b",")
        self._out.number(self.forest.end.data[node])
        self._out.text(b"]]")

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
                    self._out.text(b",")
                self._out.number(self._number_of(child))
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
