"""The first k distinct trees of a forest, without building the rest."""

from operator import attrgetter
from typing import NamedTuple

from parsewood.parsers.forest.forest import NONE, Forest
from parsewood.parsers.forest.printing import Preorder, Printer
from parsewood.parsers.forest.ranking import Ranking


class Derivation(NamedTuple):
    bracketed: str
    log_prob: float
    tree: Preorder


def best_derivations(forest: Forest, most: int) -> list[Derivation]:
    """Best first. Of derivations that print alike, only the best is kept."""
    if not most:
        return []
    ranking = Ranking(forest)
    printer = Printer(ranking)
    found: dict[str, Derivation] = {}
    derivation = ranking.first()
    while derivation != NONE:
        tree = printer.preorder(derivation)
        text = printer.bracketed(tree)
        log_prob = ranking.score.data[derivation] if forest.grammar.weighted else 0.0
        found.setdefault(text, Derivation(text, log_prob, tree))
        derivation = ranking.after(derivation) if len(found) < most else NONE
    # Candidates were ranked by the chart's sums, which may differ from `log_prob` by rounding.
    return sorted(found.values(), key=attrgetter("log_prob"), reverse=True)
