"""What `parse` returns, in the library and in the client."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any

from parsewood.parsers.forest.count import INFINITE
from parsewood.parsers.trees.reading import read_parse, token_spans
from parsewood.parsers.trees.spelling import label_text
from parsewood.parsers.trees.tree import Leaf, Tree


class ParseResult(dict[str, Any]):
    """The answer of `POST /v1/parse` as a dict, with its main members as Python values too.

    What `include` left out is None here, and `trees` is then empty.
    """

    def __init__(
        self,
        answer: Mapping[str, Any] | Iterable[tuple[str, Any]] = (),
        sentence: str | None = None,
        symbols: Iterable[str] = (),
    ) -> None:
        """`sentence` is the text that was parsed, unless the input was tokens.

        `symbols` are those of the grammar that brackets do not tell, such as `noun phrase`.
        """
        super().__init__(answer)
        self._sentence = sentence
        self._symbols = tuple(symbols)
        # Trees are read on first use, by when the caller may have replaced or removed members.
        self._tokens: list[str] = self.get("tokens", [])
        self._entries: list[dict[str, Any]] = self.get("trees", [])

    @property
    def accepted(self) -> bool:
        return bool(self["accepted"])

    @property
    def tree_count(self) -> int | float | None:
        """The exact number of derivations, or `math.inf`."""
        count = self.get("tree_count")
        if count is None:
            return None
        # `int` refuses a string of over 4,300 digits.
        return math.inf if count == INFINITE else int(Decimal(count))

    @cached_property
    def tree(self) -> Tree | None:
        """The first tree, which under a weighted grammar is the best."""
        return self._read_tree(self._entries[0]) if self._entries else None

    @cached_property
    def trees(self) -> list[Tree]:
        others = map(self._read_tree, self._entries[1:])
        return [] if self.tree is None else [self.tree, *others]

    @property
    def failure(self) -> dict[str, Any] | None:
        """Where a rejected sentence stopped and why, with a `message` for people."""
        return self.get("failure")

    def _read_tree(self, entry: Mapping[str, Any]) -> Tree:
        tree = read_parse(entry["bracketed"], self._leaves, self._symbols_by_label)
        tree.log_prob = entry.get("log_prob")
        return tree

    @cached_property
    def _leaves(self) -> list[Leaf]:
        tokens = self._tokens
        spans = None if self._sentence is None else token_spans(self._sentence, tokens)
        return [Leaf(token, at, spans[at] if spans else None) for at, token in enumerate(tokens)]

    @cached_property
    def _symbols_by_label(self) -> dict[str, str]:
        nodes = (self.get("forest") or {}).get("nodes", ())
        used = {node["symbol"] for node in nodes if "symbol" in node}
        return _by_label(self._symbols) | _by_label(used)


def _by_label(symbols: Iterable[str]) -> dict[str, str]:
    """If two symbols print as one label, the symbol that is spelt like the label wins."""
    ordered = sorted(symbols, key=lambda symbol: (label_text(symbol) == symbol, symbol))
    return {label_text(symbol): symbol for symbol in ordered}
