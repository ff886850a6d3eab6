# cython: infer_types=True
"""Each node's best alternative, chosen so that following the choices never runs in a circle."""

from math import inf

from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.core.graphs import components
from parsewood.parsers.core.vectors import Ints, floats, ints
from parsewood.parsers.forest.cycle_agenda import CycleAgenda
from parsewood.parsers.forest.forest import NONE, TOKEN, Forest
from parsewood.parsers.forest.order import is_cyclic, order_of
from parsewood.parsers.grammar.writer import rule_text

# A smaller gain is rounding: weights such as 2 and 1/2 cancel only nearly.
_GAIN = 1e-11
_IMPROVEMENTS_PER_NODE = 4  # before a gaining cycle is suspected
_MOST_NAMED_RULES = 10


class Viterbi:
    """If the chart has scored the forest, a choice costs one node. If not, all are made at once.

    The trees of an unweighted forest with cycles are ranked by size, so that the small come first.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.weights = forest.log_weights
        if forest.scored:
            return
        if not forest.grammar.weighted and is_cyclic(forest):
            self.weights = floats(len(self.weights), -1.0)
        order = order_of(forest)
        self._choices = ints(forest.symbol.size, NONE)
        self._score(order.nodes, order.cycle_end)

    def weight(self, way: int) -> float:
        rule = self.forest.rule.data[way]
        return 0.0 if rule == NONE else self.weights[rule]

    def best_through(self, way: int) -> float:
        forest = self.forest
        left, right = forest.left.data[way], forest.right.data[way]
        children = 0.0 if left == NONE else forest.best.data[left]
        if right != NONE:
            children += forest.best.data[right]
        return children + self.weight(way)

    def choice(self, node: int) -> int:
        if not self.forest.scored:
            return self._choices[node]
        self.forest.open(node)
        return self._best_way(node)

    def _best_way(self, node: int) -> int:
        chosen, best = self.forest.first.data[node], -inf
        for way in range(self.forest.first.data[node], self.forest.last.data[node]):
            score = self.best_through(way)
            if score > best:
                chosen, best = way, score
        return chosen

    def _score(self, nodes: Ints, cycle_end: Ints) -> None:
        forest = self.forest
        for node in range(forest.symbol.size):
            forest.best.data[node] = 0.0 if forest.symbol.data[node] == TOKEN else -inf
        agenda = CycleAgenda(forest, nodes)
        first = 0
        while first < nodes.size:
            last = max(cycle_end.data[first], first + 1)
            for place in range(first, last):
                node = nodes.data[place]
                if forest.symbol.data[node] != TOKEN:
                    forest.budget.spend(2 * (forest.last.data[node] - forest.first.data[node]))
                    self._improve(node, self._best_way(node))
            if cycle_end.data[first]:
                self._settle(agenda, first, last)
            first = last

    def _settle(self, agenda: CycleAgenda, first: int, last: int) -> None:
        """Bellman and Ford's relaxation. Where it would never end, the choices form a circle."""
        agenda.begin(first, last)
        improvements, next_check = 0, _IMPROVEMENTS_PER_NODE * (last - first)
        while agenda.pop():
            if self._improve(agenda.node, agenda.way):
                agenda.changed(agenda.node)
                improvements += 1
                if improvements == next_check:
                    self._refuse_circle(agenda.nodes, first, last)
                    next_check *= 2

    def _improve(self, node: int, way: int) -> bool:
        score = self.best_through(way)
        if score == -inf or score - self.forest.best.data[node] <= _GAIN * (1 + abs(score) / 1000):
            return False
        self.forest.best.data[node] = score
        self._choices[node] = way
        return True

    def _refuse_circle(self, nodes: Ints, first: int, last: int) -> None:
        """Each choice was a gain, so a circle of choices is a cycle that gains."""
        forest = self.forest
        places: dict[int, int] = {}
        ways: list[int] = []
        for place in range(first, last):
            forest.budget.tick()
            if self._choices[nodes.data[place]] != NONE:
                places[nodes.data[place]] = len(ways)
                ways.append(self._choices[nodes.data[place]])
        chosen = []
        for way in ways:
            forest.budget.tick()
            children = forest.left.data[way], forest.right.data[way]
            chosen.append([places[child] for child in children if child in places])
        for circle in components(chosen, forest.budget):
            if len(circle) > 1 or circle[0] in chosen[circle[0]]:
                raise _no_best_tree(forest, [forest.rule.data[ways[member]] for member in circle])


def _no_best_tree(forest: Forest, circle: list[int]) -> UnsupportedGrammar:
    numbers = [rule for rule in circle if rule != NONE]
    rules = [forest.grammar.rule(rule) for rule in numbers[:_MOST_NAMED_RULES]]
    cycle = "; ".join(map(rule_text, rules))
    return UnsupportedGrammar(
        f"No tree is best: this sentence can go round the cycle {cycle} as often as it likes, "
        "and the cycle weighs more than 1. Lower those weights.",
        line=rules[0].line if rules else 1,
    )
