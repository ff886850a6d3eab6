"""The Earley parser's filters (Kallmeyer and Maier 2009), as a last position for each dot.

length       What is left of the rule must fit in what is left of the input.
preterminal  The terminals and preterminals that are left of the rule must occur in what is left
             of the input, in order and with room for the variables between them.

A variable counts as one token, or as none if its component may be empty.
"""

from bisect import bisect_right
from collections.abc import Collection

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.hypergraphs import derivable
from parsewood.parsers.lcfrs.clauses import is_word
from parsewood.parsers.lcfrs.monotone import MonotoneGrammar, occurrences
from parsewood.parsers.parsing.task import Task

NOWHERE = -1


class Filters:
    def __init__(self, task: Task, grammar: MonotoneGrammar, names: Collection[str]) -> None:
        self._grammar = grammar
        self._budget = task.budget
        self._length = len(task.sentence)
        self._by_length = "length" in names
        self._by_preterminal = "preterminal" in names
        self._nullable = _nullable_components(grammar, task.budget)
        self._occurrences = occurrences(task.sentence, task.budget)
        self._add_preterminals()
        self._latest: dict[int, list[int]] = {}

    def allow(self, clause: int, cut: int, position: int) -> bool:
        if clause not in self._latest:
            self._latest[clause] = self._latest_positions(clause)
        return position <= self._latest[clause][cut]

    def _add_preterminals(self) -> None:
        for variant, indices in self._grammar.by_lhs.items():
            self._budget.tick(1 + len(indices))
            clauses = [self._grammar.clauses[index] for index in indices]
            if all(map(is_word, clauses)):
                found = (self._occurrences.get(clause.children[0], ()) for clause in clauses)
                self._occurrences[variant] = sorted(set[int]().union(*found))

    def _latest_positions(self, index: int) -> list[int]:
        """For each cut, found from the right with each terminal at its last possible occurrence."""
        clause = self._grammar.clauses[index]
        self._budget.tick(len(clause.children))
        latest = []
        room = limit = self._length
        counting = self._by_length
        for component in reversed(clause.components):
            latest.append(limit)
            for child, part in reversed(component):
                symbol = clause.children[child]
                if self._by_preterminal and (symbol < 0 or symbol in self._occurrences):
                    room = limit = self._last_occurrence(symbol, room - 1)
                    counting = True
                elif counting:
                    room -= (symbol, part) not in self._nullable
                    limit = room if self._by_length else limit
                latest.append(limit)
        return latest[::-1]

    def _last_occurrence(self, symbol: int, at_most: int) -> int:
        positions = self._occurrences.get(symbol, [])
        count = bisect_right(positions, at_most)
        return positions[count - 1] if count else NOWHERE


def _nullable_components(grammar: MonotoneGrammar, budget: Budget) -> set[tuple[int, int]]:
    """Each variant and component that may be empty."""
    edges = []
    for clause in grammar.clauses:
        budget.tick(1 + len(clause.children))
        for part, variables in enumerate(clause.components):
            tail = [(clause.children[child], component) for child, component in variables]
            edges.append(((clause.lhs, part), tail))
    return {edges[index][0] for index in derivable(edges, budget)}
