"""Long clauses as chains of binary ones, for the parsers' own use."""

from functools import cache, partial
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lcfrs.clauses import Clause, Components, cuts_of, regroup
from parsewood.parsers.lcfrs.ordering import JoinOrder, left_to_right, lowest_fan_out


class _Plan(NamedTuple):
    """The joins of a `JoinOrder`, each with its components, and the order of their leaves."""

    joins: list[tuple[int, int, Components]]
    leaves: list[int]
    is_left_to_right: bool


class Splitter:
    """Collects clauses. Helpers are numbered from `first_helper`, and equal helpers are shared.

    Where it costs little, children are joined from left to right, so that a helper is a partial
    node of the forest. For any other rule, `shuffled[rule]` lists the rule's children in the order
    in which they lie under its helpers.
    """

    def __init__(self, first_helper: int, budget: Budget) -> None:
        self.clauses: list[Clause] = []
        self.shuffled: dict[int, list[int]] = {}
        self._first_helper = first_helper
        self._budget = budget
        self._helpers: dict[tuple[tuple[int, ...], Components], int] = {}
        self._plan = cache(partial(_plan, budget=budget))

    def add_binary(self, clause: Clause) -> None:
        if len(clause.children) <= 2:
            self.clauses.append(clause)
            return
        plan = self._plan(clause.components, _rank(clause))
        self._split(clause, plan)
        if not plan.is_left_to_right:
            self.shuffled[clause.rule] = plan.leaves

    def add_shortened(self, clause: Clause, most_nonterminals: int) -> None:
        """Split only a clause that has more nonterminals, and only from left to right."""
        rank = _rank(clause)
        if rank > most_nonterminals and self._plan(clause.components, rank).is_left_to_right:
            self._split(clause, self._plan(clause.components, rank))
        else:
            self.clauses.append(clause)

    def _split(self, clause: Clause, plan: _Plan) -> None:
        symbols = list(clause.children)
        for left, right, components in plan.joins[:-1]:
            self._budget.tick(1 + len(components))
            symbols.append(self._helper((symbols[left], symbols[right]), components))
        left, right, components = plan.joins[-1]
        self.clauses.append(
            Clause(clause.lhs, (symbols[left], symbols[right]), components, clause.rule)
        )

    def _helper(self, children: tuple[int, ...], components: Components) -> int:
        if (children, components) not in self._helpers:
            symbol = self._helpers[children, components] = self._first_helper + len(self._helpers)
            self.clauses.append(Clause(symbol, children, components, NONE))
        return self._helpers[children, components]


def _plan(components: Components, rank: int, budget: Budget) -> _Plan:
    """Any order but left to right has to be undone for the forest, one instantiation at a time.

    That takes time exponential in the rank, so a long rule accepts a higher degree to avoid it.
    """
    cuts = cuts_of(components)
    best = lowest_fan_out(cuts, budget)
    degree = best.degree()
    order = left_to_right(cuts, budget, max(degree, min(degree + 2, rank - 1))) or best
    wholes = [*order.groups[len(cuts.children) : -1], cuts.lhs]
    joins = []
    for (left, right), whole in zip(order.joins, wholes, strict=True):
        budget.tick(4 + len(whole))
        joins.append((left, right, regroup(whole, order.groups[left], order.groups[right])))
    return _Plan(joins, _leaves(order), order is not best)


def _rank(clause: Clause) -> int:
    return sum(child >= 0 for child in clause.children)


def _leaves(order: JoinOrder) -> list[int]:
    rank = len(order.joins) + 1
    leaves, todo = [], [len(order.groups) - 1]
    while todo:
        group = todo.pop()
        if group < rank:
            leaves.append(group)
        else:
            todo += reversed(order.joins[group - rank])
    return leaves
