# cython: infer_types=True
"""How derivations print under a grammar that shapes its trees, as Lark's do.

A rule may give its node an alias, leave out the tokens of hidden terminals, and let the node give
way to an only child. A token does not know its terminal, so children are matched with the rule.
"""

from array import array

from parsewood.parsers.core.vectors import Ints
from parsewood.parsers.forest.fingerprints import Fingerprints
from parsewood.parsers.forest.forest import NONE, PARTIAL, Forest
from parsewood.parsers.forest.labels import Labels
from parsewood.parsers.grammar.compiled import CompiledGrammar


class Shaper:
    """`label[d]` is a shaped derivation's label, or NONE if it prints as its children.

    The four columns are those of `Ranking`.
    """

    def __init__(
        self, forest: Forest, labels: Labels, node: Ints, alternative: Ints, left: Ints, right: Ints
    ) -> None:
        assert labels.of_rule is not None
        self._forest, grammar = forest, forest.grammar
        self._node, self._alternative, self._left, self._right = node, alternative, left, right
        self._ids, self._of_rule = labels.ids, labels.of_rule
        self._rhs_at, self._rhs = grammar.rhs_at, grammar.rhs
        self._hidden, self._collapsible = grammar.derived("shapes", lambda: _flags(grammar))
        self.label, self._trees = Ints(), Ints()
        self._children, self._partials = Ints(), Ints()

    def shape(self, derivation: int, fingerprints: Fingerprints) -> None:
        """For a derivation of a nonterminal, whose children were shaped before."""
        children, trees = self._children, 0
        self.push_children(derivation, children)
        fingerprints.join(derivation, NONE, NONE)
        while children.size:
            child, symbol = children.pop(), children.pop()
            fingerprints.join(derivation, derivation, child)
            trees = min(2, trees + (1 if symbol < 0 else self._trees.data[child]))
        label = self._of_rule[self._rule(derivation)]
        is_collapsed = trees == 1 and label < len(self._collapsible) and self._collapsible[label]
        if self._ids[label] == NONE or is_collapsed:
            label = NONE
        else:
            fingerprints.wrap(derivation, self._ids[label], False)
            trees = 1
        if derivation >= self.label.size:
            self._trees.extend(self._node.size - self.label.size, 0)
            self.label.extend(self._node.size - self.label.size, NONE)
        self.label.data[derivation], self._trees.data[derivation] = label, trees

    def push_children(self, derivation: int, stack: Ints) -> None:
        """From right to left, the symbol and then the derivation of each child that shows."""
        forest, partials = self._forest, self._partials
        place = self._rhs_at[self._rule(derivation) + 1]
        partials.push(self._left.data[derivation])
        partials.push(self._right.data[derivation])
        while partials.size:
            forest.budget.spend(4)
            child = partials.pop()
            if child == NONE:
                continue
            if forest.symbol.data[self._node.data[child]] == PARTIAL:
                partials.push(self._left.data[child])
                partials.push(self._right.data[child])
                continue
            place -= 1
            if self._rhs[place] >= 0 or not self._hidden[~self._rhs[place]]:
                stack.push(self._rhs[place])
                stack.push(child)

    def _rule(self, derivation: int) -> int:
        return self._forest.rule.data[self._alternative.data[derivation]]


def _flags(grammar: CompiledGrammar) -> "tuple[array[int], array[int]]":
    return (
        array("i", [terminal.hidden for terminal in grammar.terminals]),
        array("i", [name in grammar.collapsible for name in grammar.names]),
    )
