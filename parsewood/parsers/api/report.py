"""The members of an answer that are read from a forest, with the work that they share."""

from array import array
from collections.abc import Set
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import orjson

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import Notice
from parsewood.parsers.core.limits import NO_LIMITS
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.forest.count import INFINITE, count_trees
from parsewood.parsers.forest.forest import Forest
from parsewood.parsers.forest.inside import Inside
from parsewood.parsers.forest.kbest import Derivation, best_derivations
from parsewood.parsers.forest.order import is_cyclic
from parsewood.parsers.forest.printing import Preorder
from parsewood.parsers.forest.pruning import prune
from parsewood.parsers.forest.reports import ambiguities, marginals
from parsewood.parsers.forest.to_json import forest_json
from parsewood.parsers.forest.tree_json import TreeJson
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.trees.derivations import derivations
from parsewood.parsers.trees.drawing.latex import draw_latex
from parsewood.parsers.trees.drawing.svg import draw_svg
from parsewood.parsers.trees.reading import read_flat
from parsewood.parsers.trees.tree import Tree

DRAWINGS = {"svg": draw_svg, "latex": draw_latex}
MOST_LEVELS = 250
_BYTES_PER_NODE = 600
_LARGEST_SMALL_TREE = 2_000
_LARGEST_FOREST = 2**31 - 1  # Its nodes are numbered by C integers.
DEFERRED = "deferred"  # a tree format for Python's callers, who may never look at the tree


class DeferredFlat(NamedTuple):
    """Call it for a tree's `flat` JSON. A copy or a pickle of it is that JSON."""

    tree: Preorder
    sentence: Sentence
    keep: Set[str] | None

    def __call__(self) -> bytes:
        self.tree.budget = Budget(NO_LIMITS)
        return TreeJson(self.tree, self.sentence, self.keep).flat()

    def __reduce__(self) -> tuple[type[bytes], tuple[bytes]]:
        return bytes, (self(),)


class ForestReport:
    """For a sentence that was accepted. Warnings are added to those of the outcome."""

    def __init__(
        self,
        task: Task,
        outcome: Outcome,
        tree_formats: Set[str],
        keep: Set[str] | None,
        min_posterior: float | None,
    ) -> None:
        assert outcome.forest is not None
        self._forest = outcome.forest
        self._whole = outcome.whole
        self._warnings = outcome.warnings
        self._max_trees = task.max_trees
        self._tree_formats = tree_formats
        self._keep = keep
        self._sentence = task.sentence
        self._min_posterior = min_posterior
        self._budget = task.budget

    def count(self) -> str | None:
        if self._forest.is_one_tree:
            return "1"
        if self._whole:
            return count_trees(self._forest)
        if is_cyclic(self._forest):
            return INFINITE
        self._warn("count_unavailable", "The chart is too large to count its trees.")
        return None

    def trees(self) -> list[dict[str, Any]]:
        drawings = [name for name in DRAWINGS if name in self._tree_formats]
        entries = []
        for derivation in self._best:
            entry: dict[str, Any] = {"bracketed": derivation.bracketed}
            if self._sentence.lattice is not None:
                entry["tokens"] = derivation.tree.words
            if self._forest.weighted:
                entry["log_prob"] = derivation.log_prob
            if root := self._forest.grammar.features_of(derivation.tree.label.data[0]):
                entry["features"] = root.features
            if "json" in self._tree_formats or "flat" in self._tree_formats:
                entry |= self._as_data(derivation)
            if DEFERRED in self._tree_formats:
                later = DeferredFlat(derivation.tree, self._sentence, self._keep)
                # Categories are written out under this request's budget, so they cannot wait. And
                # what waits keeps the whole grammar alive, which a small tree is not worth.
                can_wait = not root and derivation.tree.size > _LARGEST_SMALL_TREE
                entry[DEFERRED] = later if can_wait else later()
            if drawings:
                tree = self._tree(derivation)
                entry.update({name: DRAWINGS[name](tree, self._budget) for name in drawings})
            entries.append(entry)
        if any(entry.get("json", True) is None for entry in entries):
            self._warn(
                "tree_too_deep",
                f"A tree is over {MOST_LEVELS} levels deep, which readers of JSON may refuse, so "
                "its `json` is null. Ask for `flat` in `tree_formats`, or for less with `keep`.",
            )
        return entries

    def derivations(self) -> list[dict[str, Any]]:
        return [derivations(self._tree(derivation), self._budget) for derivation in self._best]

    def inside_log_prob(self) -> float | None:
        return None if self._inside is None else self._inside.total

    def marginals(self) -> list[dict[str, Any]] | None:
        return None if self._expected is None else marginals(self._forest, self._expected)

    def packed(self) -> orjson.Fragment | None:
        return (
            None
            if self._output_forest is None
            else orjson.Fragment(forest_json(self._output_forest))
        )

    def ambiguities(self) -> list[dict[str, Any]] | None:
        return None if self._output_forest is None else ambiguities(self._output_forest)

    def _as_data(self, derivation: Derivation) -> dict[str, orjson.Fragment | None]:
        tree = TreeJson(derivation.tree, self._sentence, self._keep)
        members: dict[str, orjson.Fragment | None] = {}
        if "json" in self._tree_formats:
            members["json"] = orjson.Fragment(tree.nested()) if tree.depth <= MOST_LEVELS else None
        if "flat" in self._tree_formats:
            members["flat"] = orjson.Fragment(tree.flat())
        return members

    def _tree(self, derivation: Derivation) -> Tree:
        nodes = derivation.tree.size
        self._budget.reserve(_BYTES_PER_NODE * nodes)
        allow_for_items(8 * nodes, self._budget)
        return read_flat(orjson.loads(TreeJson(derivation.tree, self._sentence, None).flat()))

    @cached_property
    def _best(self) -> list[Derivation]:
        return best_derivations(self._forest, self._max_trees)

    @cached_property
    def _inside(self) -> Inside | None:
        if not self._whole:
            self._warn("inside_unavailable", "The chart is too large to sum over its trees.")
            return None
        inside = Inside(self._forest)
        if inside.total < inf:
            return inside
        self._warn(
            "inside_diverges",
            "The weights of this sentence's trees have no finite sum: its cycles weigh 1 or more.",
        )
        return None

    @cached_property
    def _expected(self) -> "array[float] | None":
        counts = None if self._inside is None else self._inside.expected_counts()
        if counts is not None and inf in counts:
            self._warn(
                "inside_diverges", "A node's expected count is infinite, though the sum is not."
            )
            return None
        return counts

    @cached_property
    def _output_forest(self) -> Forest | None:
        """The forest to write out: cut if that was asked for, and None if it is too large."""
        forest, least = self._forest, self._min_posterior
        if least and self._expected is not None:
            forest = prune(forest, self._expected, least)
        most = self._budget.limits.max_forest_size
        if not (self._whole and forest.open_all(min(most, _LARGEST_FOREST))):
            self._warn(
                "forest_too_large",
                f"The forest is left out: it is over the limit max_forest_size = {most:,}, or its "
                "chart is. Leave it out of `include`, or set `min_posterior` for its likely part.",
            )
            return None
        if forest is not self._forest and forest.symbol.size < self._forest.symbol.size:
            self._warn(
                "forest_pruned",
                f"The forest was cut to the best tree and the nodes with a posterior of {least:g} "
                "or more. The count, trees and probabilities are those of the whole forest.",
            )
        return forest

    def _warn(self, code: str, message: str) -> None:
        self._warnings.append(Notice(code, message))
