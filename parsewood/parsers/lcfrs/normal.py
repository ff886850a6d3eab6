"""Monotone clauses, optionally without empty components.

A symbol is replaced by its variants, each of which says which components are there and in which
order they lie in the sentence. The constituents of a derivation determine their variants, so the
derivations before and after correspond one to one. Only the variants that some derivation from
the start symbol uses are made. There can be exponentially many in the fan-out.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.hypergraphs import fixed_point
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.grammar.model import Variable
from parsewood.parsers.lcfrs.clauses import ONLY_CHILD, Clause, is_word
from parsewood.parsers.lcfrs.ranges import RangeVector

# Which components of a symbol are there, as a bit mask.
Mask = int
# For a symbol and a mask: the clauses that give it, each with the masks of its children.
Sources = dict[int, dict[Mask, dict[tuple[int, tuple[Mask, ...]], None]]]

# The variants of the start symbol that span a sentence, and the empty sentence.
GOAL, EMPTY_GOAL = 0, 1


class Variant(NamedTuple):
    """`order` lists the components of `symbol` that are there, from left to right."""

    symbol: int
    order: tuple[int, ...]

    def restore(self, ranges: RangeVector) -> RangeVector:
        """The ranges in the symbol's own order, for a variant that has all its components."""
        restored = list(ranges)
        for place, component in enumerate(self.order):
            restored[component] = ranges[place]
        return tuple(restored)


class NormalForm(NamedTuple):
    """`clauses` are over indices into `variants`; clause c was made from `origins[c]`."""

    variants: list[Variant]
    clauses: list[Clause]
    origins: list[Clause]


def normalise(clauses: Sequence[Clause], budget: Budget, *, drop_empty: bool) -> NormalForm:
    sources = _sources(clauses, drop_empty, budget)
    normal = NormalForm([Variant(START, (0,)), Variant(START, ())], [], [])
    numbers = {variant: number for number, variant in enumerate(normal.variants)}

    def number(symbol: int, order: list[int]) -> int:
        if symbol < 0:
            return symbol
        variant = Variant(symbol, tuple(order))
        if variant not in numbers:
            numbers[variant] = len(normal.variants)
            normal.variants.append(variant)
        return numbers[variant]

    for lhs, (symbol, order) in enumerate(normal.variants):  # `number` appends to the list.
        for index, masks in sources[symbol].get(sum(1 << part for part in order), ()):
            clause = clauses[index]
            budget.tick(2 + len(masks) + len(order))
            normal.origins.append(clause)
            if is_word(clause):  # Most clauses of a large grammar, and they need no work.
                normal.clauses.append(Clause(lhs, clause.children, ONLY_CHILD, clause.rule))
                continue
            orders: list[list[int]] = [[] for _ in masks]
            components = []
            for part in order:
                kept = []
                for child, component in clause.components[part]:
                    if masks[child] >> component & 1:
                        kept.append(Variable(child, len(orders[child])))
                        orders[child].append(component)
                components.append(tuple(kept))
            children = tuple(map(number, clause.children, orders))
            normal.clauses.append(Clause(lhs, children, tuple(components), clause.rule))
    return normal


def _sources(clauses: Sequence[Clause], drop_empty: bool, budget: Budget) -> Sources:
    """Bottom-up, so a symbol that derives nothing gets no mask."""
    sources: Sources = defaultdict(dict)

    def add_masks(index: int) -> bool:
        clause = clauses[index]
        found = sources[clause.lhs]
        known = len(found)
        for masks in product(
            *(sources[child] if child >= 0 else (1,) for child in clause.children)
        ):
            budget.tick(1 + len(masks) + len(clause.components))
            mask = _mask(clause, masks) if drop_empty else (1 << len(clause.components)) - 1
            found.setdefault(mask, {})[index, masks] = None
        return len(found) > known

    edges = ((c.lhs, [child for child in c.children if child >= 0]) for c in clauses)
    fixed_point(edges, add_masks, budget)
    return sources


def _mask(clause: Clause, masks: tuple[Mask, ...]) -> Mask:
    mask = 0
    for part, variables in enumerate(clause.components):
        for child, component in variables:
            mask |= (masks[child] >> component & 1) << part
    return mask
