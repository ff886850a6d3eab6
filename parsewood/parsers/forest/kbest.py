"""The first k distinct trees of a forest, without building the rest."""

from operator import attrgetter
from typing import NamedTuple

from parsewood.parsers.forest.forest import NONE, ROOT, Forest
from parsewood.parsers.forest.lattice import move_to_own_path
from parsewood.parsers.forest.printing import Preorder, preorder
from parsewood.parsers.forest.ranking import Ranking
from parsewood.parsers.forest.unfolding import Derivations
from parsewood.parsers.lexer.character_grammar import has_character_terminals

_BYTES_PER_NODE = 24.0


class Derivation(NamedTuple):
    """A lattice's `tree` is over the words of its own path."""

    bracketed: str
    log_prob: float
    tree: Preorder


def best_derivations(forest: Forest, most: int) -> list[Derivation]:
    """Best first. Of derivations that print alike, only the best is kept."""
    if not most:
        return []
    if (tree := _tree_without_ranking(forest, most)) is not None:
        return [Derivation(tree.bracketed(), 0.0, tree)]
    ranking = Ranking(forest)
    found: dict[str | int, Derivation] = {}
    derivation = ranking.first()
    while derivation != NONE:
        forest.budget.reserve(ranking.size.data[derivation] * _BYTES_PER_NODE)
        tree = preorder(ranking, derivation, False)
        assert tree is not None
        if forest.arc_weights is not None:
            move_to_own_path(tree, ranking, derivation)
        text = tree.bracketed()
        log_prob = ranking.score.data[derivation] if forest.weighted else 0.0
        # Brackets do not show which of two leaves has a space, but the trees differ.
        key = derivation if has_character_terminals(forest.grammar) else text
        found.setdefault(key, Derivation(text, log_prob, tree))
        derivation = ranking.after(derivation) if len(found) < most else NONE
    # Candidates were ranked by the chart's sums, which may differ from `log_prob` by rounding.
    return sorted(found.values(), key=attrgetter("log_prob"), reverse=True)


def _tree_without_ranking(forest: Forest, most: int) -> Preorder | None:
    """Ranking takes more time and memory than parsing, and a text mostly has just one tree."""
    if forest.weighted or not forest.scored:
        return None
    tree: Preorder | None
    if forest.first_tree is not None and (most == 1 or forest.is_one_tree):
        tree = forest.first_tree()
    elif (tree := preorder(Derivations(forest), ROOT, most > 1)) is not None:
        # If the tree was most of the forest, reading the rest lets the far larger chart go.
        forest.open_all(min((forest.symbol.size + forest.rule.size) * 5 // 4, 2**31 - 1))
    return tree
