"""What the two searches and the top-down filter know in advance about the symbols of a CFG."""

from collections.abc import Iterable, Iterator, Sequence

from parsewood.parsers.cfg.rule_index import Index
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.core.hypergraphs import shortest_derivations
from parsewood.parsers.grammar.compiled import START, CompiledGrammar
from parsewood.parsers.grammar.properties import left_corners

_LONGER_THAN_ANY_SENTENCE = 1 << 40


class Prediction:
    """A rule is useful if the tree of some sentence has it. Only useful rules give left corners.

    useful_by_lhs        the useful rules of each nonterminal
    left_corners         for each nonterminal, the symbols that can come first under it
    left_corner_parents  the same relation, from child to parent
    """

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self._shortest = shortest_derivations(
            _edges(grammar),
            [0] * grammar.rule_count + [1] * len(grammar.terminals),
            _LONGER_THAN_ANY_SENTENCE,
            budget,
        )
        self.nullable = {symbol for symbol, (length, _) in self._shortest.items() if not length}
        self.useful_by_lhs = self._find_useful_rules(grammar, budget)
        self.left_corners: Index = {}
        self.left_corner_parents: Index = {}
        for lhs, rule in self.useful_rules():
            for corner in left_corners(grammar.right_side(rule), self.nullable):
                budget.tick()
                self.left_corners.setdefault(lhs, []).append(corner)
                self.left_corner_parents.setdefault(corner, []).append(lhs)

    def shortest_yield(self, symbol: int) -> int:
        shortest = self._shortest.get(symbol)
        return _LONGER_THAN_ANY_SENTENCE if shortest is None else shortest.length

    def useful_rules(self) -> Iterator[tuple[int, int]]:
        """Each left side with each of its useful rules."""
        return ((lhs, rule) for lhs, rules in self.useful_by_lhs.items() for rule in rules)

    def symbols_starting_with(self, terminals: Iterable[int], budget: Budget) -> set[int]:
        """The terminals, and every nonterminal whose yield can begin with one of them."""
        return reachable(terminals, self.left_corner_parents, budget)

    def _find_useful_rules(self, grammar: CompiledGrammar, budget: Budget) -> Index:
        productive: Index = {}
        children: Index = {}
        for rule, lhs in enumerate(grammar.lhs):
            rhs = grammar.right_side(rule)
            budget.tick(1 + len(rhs))
            if all(map(self._shortest.__contains__, rhs)):
                productive.setdefault(lhs, []).append(rule)
                children.setdefault(lhs, []).extend(rhs)
        reached = reachable([START], children, budget)
        return {lhs: rules for lhs, rules in productive.items() if lhs in reached}


def prediction_of(grammar: CompiledGrammar, budget: Budget) -> Prediction:
    return grammar.derived("prediction", lambda: Prediction(grammar, budget))


def _edges(grammar: CompiledGrammar) -> Iterator[tuple[int, Sequence[int]]]:
    """The rules, and then for each terminal an edge that derives it from nothing."""
    yield from zip(grammar.lhs, map(grammar.right_side, range(grammar.rule_count)), strict=True)
    yield from ((~terminal, ()) for terminal in range(len(grammar.terminals)))
