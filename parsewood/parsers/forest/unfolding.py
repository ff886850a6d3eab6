# cython: infer_types=True
"""A derivation's label and children, as a tree shows them.

Under a grammar that shapes its trees, as Lark's do, a rule may give its node an alias, leave out
the tokens of hidden terminals, and let the node give way to an only child. A token does not know
its terminal, so the children are then matched with the rule's right side.
"""

from parsewood.parsers.core.vectors import Ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, Forest
from parsewood.parsers.forest.labels import labels_of

_MOST_READS_OF_A_NODE = 8


class Derivations:
    """Here derivation v is that of node v by first alternatives. `Ranking` has all the others.

    `met_choice` tells whether a node that was read has other alternatives. `is_huge` tells that
    nodes were read many times over, as shared empty nodes can be, exponentially often.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest, grammar = forest, forest.grammar
        labels = labels_of(grammar, forest.budget)
        self.label_ids, self.is_shaped = labels.ids, labels.is_shaped
        self.met_choice = self.is_huge = False
        self._reads = 0
        if labels.is_shaped:
            self._of_rule, self._rhs_at, self._rhs = labels.of_rule, grammar.rhs_at, grammar.rhs
            self._hidden, self._collapsible = labels.hidden, labels.collapsible
            self._partials = Ints()

    def node_of(self, derivation: int) -> int:
        return derivation

    def alternative_of(self, derivation: int) -> int:
        forest = self.forest
        forest.open(derivation)
        self._reads += 1
        self.is_huge = self._reads // _MOST_READS_OF_A_NODE > forest.symbol.size
        if forest.last.data[derivation] - forest.first.data[derivation] > 1:
            self.met_choice = True
        return forest.first.data[derivation]

    def left_of(self, derivation: int, alternative: int) -> int:
        return self.forest.left.data[alternative]

    def right_of(self, derivation: int, alternative: int) -> int:
        return self.forest.right.data[alternative]

    def unfold(self, derivation: int, stack: Ints) -> int:
        """Push the children that show, from right to left. Returns the label, or else NONE.

        Each child takes two entries: its symbol in the rule if trees are shaped, and itself.
        """
        alternative = self.alternative_of(derivation)
        left, right = self.left_of(derivation, alternative), self.right_of(derivation, alternative)
        if self.is_shaped:
            rule = self.forest.rule.data[alternative]
            self._push_by_rule(left, right, rule, stack)
            label = self._of_rule[rule]
        else:
            _push(stack, NONE, right)
            _push(stack, NONE, left)
            label = self.forest.symbol.data[self.node_of(derivation)]
        return label if label >= 0 and self.label_ids[label] != NONE else NONE

    def is_collapsible(self, label: int) -> bool:
        return self.is_shaped and self._collapsible[label] != 0

    def _push_by_rule(self, left: int, right: int, rule: int, stack: Ints) -> None:
        forest, partials, place = self.forest, self._partials, self._rhs_at[rule + 1]
        child = right
        partials.push(left)
        while True:
            forest.budget.spend(4)
            if child != NONE and forest.symbol.data[self.node_of(child)] == PARTIAL:
                alternative = self.alternative_of(child)
                partials.push(self.left_of(child, alternative))
                child = self.right_of(child, alternative)
                continue
            if child != NONE:
                place -= 1
                if self._rhs[place] >= 0 or not self._hidden[~self._rhs[place]]:
                    _push(stack, self._rhs[place], child)
            if not partials.size:
                break
            child = partials.pop()


def _push(stack: Ints, symbol: int, derivation: int) -> None:
    if derivation != NONE:
        stack.push(symbol)
        stack.push(derivation)
