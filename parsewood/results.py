"""What `parse` returns, in the library and in the client."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import orjson

from parsewood.parsers.core.errors import InvalidRequest
from parsewood.parsers.forest.count import INFINITE
from parsewood.parsers.trees.reading import read_flat
from parsewood.parsers.trees.tree import Tree

# A tree's `flat` form, which may still be JSON text, or what writes that.
Flat = Sequence[Mapping[str, Any]] | bytes | Callable[[], bytes]


class ParseResult(dict[str, Any]):
    """The answer of `POST /v1/parse` as a dict, with its main members as Python values too.

    What `include` left out is None here, and `trees` is then empty.
    """

    def __init__(
        self,
        answer: Mapping[str, Any] | Iterable[tuple[str, Any]] = (),
        flat_trees: Sequence[Flat] | None = None,
    ) -> None:
        """Trees are read from their `flat` member, unless `flat_trees` has those instead."""
        super().__init__(answer)
        # Trees are read on first use, by when the caller may have replaced or removed members.
        entries = self.get("trees", [])
        self._log_probs = [entry.get("log_prob") for entry in entries]
        self._flat_trees = flat_trees or [entry.get("flat") for entry in entries]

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
        return self._read_tree(0) if self._flat_trees else None

    @cached_property
    def trees(self) -> list[Tree]:
        others = map(self._read_tree, range(1, len(self._flat_trees)))
        return [] if self.tree is None else [self.tree, *others]

    @property
    def failure(self) -> dict[str, Any] | None:
        """Where a rejected sentence stopped and why, with a `message` for people."""
        return self.get("failure")

    def _read_tree(self, index: int) -> Tree:
        flat = self._flat_trees[index]
        if flat is None:
            raise InvalidRequest(
                "A Tree is read from a tree's `flat` form, which this answer lacks. Ask for it in "
                "`tree_formats`, from a service that lists it at /v1/parsers."
            )
        flat = flat() if callable(flat) else flat
        tree = read_flat(orjson.loads(flat) if isinstance(flat, bytes) else flat)
        tree.log_prob = self._log_probs[index]
        return tree
