"""The first k distinct trees of a forest, without building the rest."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from parsewood.parsers.forest.forest import NONE, Forest
from parsewood.parsers.forest.printing import Printer
from parsewood.parsers.forest.ranking import Ranking
from parsewood.parsers.trees.tree import Tree


class Derivation(NamedTuple):
    bracketed: str
    log_prob: float
    tree: Callable[[], Tree]


def best_derivations(forest: Forest, most: int) -> list[Derivation]:
    """Best first. Of derivations that print alike, only the best is kept."""
    if not most:
        return []
    ranking = Ranking(forest)
    printer = Printer(ranking)
    found: dict[str, Derivation] = {}
    derivation = ranking.first()
    while derivation != NONE:
        text = printer.bracketed(derivation)
        log_prob = ranking.score.data[derivation] if forest.grammar.weighted else 0.0
        found.setdefault(text, Derivation(text, log_prob, partial(printer.tree, derivation)))
        derivation = ranking.after(derivation) if len(found) < most else NONE
    # Candidates were ranked by the chart's sums, which may differ from `log_prob` by rounding.
    return sorted(found.values(), key=attrgetter("log_prob"), reverse=True)
