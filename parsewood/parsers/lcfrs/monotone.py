"""What the general CYK and the Earley parser share: their grammar, constituents and forest."""

from collections import defaultdict
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.builder import ForestBuilder, Node
from parsewood.parsers.forest.forest import PARTIAL, TOKEN, Forest
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lcfrs.clauses import Components, Cuts, clauses_of, cuts_of
from parsewood.parsers.lcfrs.normal import normalise
from parsewood.parsers.lcfrs.partials import Packing
from parsewood.parsers.lcfrs.ranges import Instantiation, RangeVector, bounds_of
from parsewood.parsers.lcfrs.splitting import Splitter
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.parsing.task import Task

# Both parsers meet every instantiation of a rule, and those are exponentially many in its rank.
MOST_NONTERMINALS = 4


class Passive(NamedTuple):
    """A constituent: a variant of a symbol, with its ranges from left to right."""

    variant: int
    ranges: RangeVector


class MonotoneGrammar:
    """The productive rules, with each symbol's components in the order of the sentence.

    With `shorten`, long rules go through helpers. A trace or chart shows them whole.
    """

    def __init__(self, grammar: CompiledGrammar, shorten: bool, budget: Budget) -> None:
        clauses = clauses_of(grammar, budget)
        if shorten:
            splitter = Splitter(len(grammar.names), budget)
            for clause in clauses:
                splitter.add_shortened(clause, MOST_NONTERMINALS)
            clauses = splitter.clauses
        self.variants, self.clauses, self.origins = normalise(clauses, budget, drop_empty=False)
        self.cuts: list[Cuts] = []
        self.by_lhs: dict[int, list[int]] = {variant: [] for variant in range(len(self.variants))}
        shapes: dict[Components, Cuts] = {}
        for index, clause in enumerate(self.clauses):
            budget.tick(1 + len(clause.children))
            if clause.components not in shapes:
                shapes[clause.components] = cuts_of(clause.components)
            self.cuts.append(shapes[clause.components])
            self.by_lhs[clause.lhs].append(index)


def monotone_grammar(grammar: CompiledGrammar, shorten: bool, budget: Budget) -> MonotoneGrammar:
    return grammar.derived(
        f"lcfrs-monotone-{shorten}", lambda: MonotoneGrammar(grammar, shorten, budget)
    )


def grammar_for(task: Task) -> MonotoneGrammar:
    return monotone_grammar(task.grammar, not task.wants_views, task.budget)


def occurrences(sentence: Sentence, budget: Budget) -> dict[int, list[int]]:
    """The positions of each terminal that the sentence has, under its code as a child."""
    positions = defaultdict(list)
    for position in range(len(sentence)):
        for terminal in sentence.matches(position):
            budget.tick()
            positions[~terminal].append(position)
    return dict(positions)


class Backpointers:
    """Finished instantiations, entered into a forest under the user's symbols."""

    def __init__(self, task: Task, grammar: MonotoneGrammar) -> None:
        self._grammar = grammar
        self._budget = task.budget
        self._first_helper = len(task.grammar.names)
        self._builder = ForestBuilder(task.grammar, task.sentence.words, task.budget)
        self._packings: dict[int, Packing] = {}

    def add(self, index: int, instantiation: Instantiation) -> Passive:
        """Record an instantiation of a clause, and return the constituent that it derives."""
        clause = self._grammar.clauses[index]
        if index not in self._packings:
            self._packings[index] = Packing(self._grammar.origins[index], self._budget)
        parent = self._node(clause.lhs, instantiation.lhs)
        children = list(map(self._node, clause.children, instantiation.rhs))
        for alternative in self._packings[index].alternatives(parent, children):
            self._builder.add(*alternative)
        return Passive(clause.lhs, instantiation.lhs)

    def forest(self) -> Forest | None:
        return self._builder.build()

    def _node(self, child: int, ranges: RangeVector) -> Node:
        if child < 0:
            return Node(TOKEN, bounds_of(ranges))
        variant = self._grammar.variants[child]
        bounds = bounds_of(variant.restore(ranges))
        if variant.symbol >= self._first_helper:
            return Node(PARTIAL, bounds, variant.symbol)
        return Node(variant.symbol, bounds)
