"""Constituents and dotted rules: how they are shown, and what they become in a forest."""

from typing import NamedTuple

from parsewood.parsers.forest.builder import ForestBuilder, Node, prefix_node, token_node
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.parsing.task import Task
from parsewood.parsers.parsing.trace import Json

DOT = "•"


class Constituent(NamedTuple):
    """`symbol` derives the tokens from `start` to `end`. It may be a terminal."""

    symbol: int
    start: int
    end: int


class Dotted(NamedTuple):
    """The first `dot` symbols of `rule` derive the tokens from `start` to `end`."""

    rule: int
    dot: int
    start: int
    end: int


class Describer:
    """Gives the fields that show an item in a trace or a chart."""

    def __init__(self, task: Task) -> None:
        self._grammar = task.grammar
        self._words = task.sentence.words
        self._budget = task.budget
        self._texts: dict[int, str] = {}

    def symbol(self, code: int) -> str:
        self._budget.tick()
        if code not in self._texts:
            symbol = self._grammar.symbol(code)
            self._texts[code] = symbol if isinstance(symbol, str) else symbol_text(symbol)
        return self._texts[code]

    def item(self, item: Constituent | Dotted) -> Json:
        if isinstance(item, Dotted):
            lhs = self.symbol(self._grammar.lhs[item.rule])
            rhs = [self.symbol(code) for code in self._grammar.right_side(item.rule)]
            return dotted_fields(lhs, rhs, item.dot, item.start, item.end)
        label = self.symbol(item.symbol)
        what = {"symbol": label} if item.symbol >= 0 else {"token": self._words[item.start]}
        return span_fields(label, item.start, item.end) | what


def span_fields(label: str, start: int, end: int) -> Json:
    return {"item": f"{label} [{start}, {end}]", "label": label, "span": [start, end]}


def dotted_fields(lhs: str, rhs: list[str], dot: int, start: int, end: int) -> Json:
    label = " ".join([lhs, "->", *rhs[:dot], DOT, *rhs[dot:]])
    return span_fields(label, start, end) | {"symbol": lhs, "rhs": rhs, "dot": dot}


def forest_node(symbol: int, start: int, end: int) -> Node:
    return Node(symbol, (start, end)) if symbol >= 0 else token_node(start)


def add_dotted(builder: ForestBuilder, grammar: CompiledGrammar, item: Dotted, split: int) -> None:
    """Record the alternative of `item` in which the symbol before its dot began at `split`."""
    rule, dot, start, end = item
    rhs = grammar.right_side(rule)
    children = []
    if dot == 2:
        children.append(forest_node(rhs[0], start, split))
    elif dot > 2:
        children.append(prefix_node((rule, dot - 1), start, split))
    if dot > 0:
        children.append(forest_node(rhs[dot - 1], split, end))
    if dot == len(rhs):
        builder.add(Node(grammar.lhs[rule], (start, end)), rule, children)
    elif dot > 1:
        builder.add(prefix_node((rule, dot), start, end), NONE, children)
