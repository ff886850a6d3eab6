"""A context-free grammar as Python tuples and dictionaries, for the parsers that are not compiled.

Symbols keep their codes: a nonterminal is its id, and terminal t is ~t.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import START, CompiledGrammar
from parsewood.parsers.lexer.sentence import Sentence

Index = dict[int, list[int]]

# Shortest yields can double with each rule. No sentence is this long, so they stop growing here.
_LONGER_THAN_ANY_SENTENCE = 1 << 40


class Rulebook:
    """A lexical rule has one terminal as its right side, and every other rule is phrasal."""

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self.lhs = grammar.lhs
        self.rhs: list[tuple[int, ...]] = []
        self.empty_rules: list[int] = []
        self.lexical_by_terminal: Index = {}
        self.phrasal_by_lhs: Index = {}
        self.phrasal_by_first: Index = {}
        self.phrasal_terminals: set[int] = set()
        for rule in range(grammar.rule_count):
            self.rhs.append(tuple(grammar.right_side(rule)))
            budget.tick(1 + len(self.rhs[rule]))
            self._index(rule)
        self._shortest = self._shortest_yields(budget)
        # The rules that the tree of some sentence has, by their left side.
        self.useful_by_lhs = self._useful_rules(budget)
        # Which symbols can come first under a symbol, and the other way round.
        self.left_corners: Index = {}
        self.left_corner_parents: Index = {}
        for rule in self.useful_rules():
            for corner in self.corners(rule):
                budget.tick()
                self.left_corners.setdefault(self.lhs[rule], []).append(corner)
                self.left_corner_parents.setdefault(corner, []).append(self.lhs[rule])

    def shortest_yield(self, symbol: int) -> int:
        return 1 if symbol < 0 else self._shortest.get(symbol, _LONGER_THAN_ANY_SENTENCE)

    def is_nullable(self, symbol: int) -> bool:
        return self._shortest.get(symbol) == 0

    def useful_rules(self) -> Iterator[int]:
        for rules in self.useful_by_lhs.values():
            yield from rules

    def corners(self, rule: int) -> Iterator[int]:
        """The right side, as far as the first symbol that cannot be empty."""
        for symbol in self.rhs[rule]:
            yield symbol
            if not self.is_nullable(symbol):
                return

    def lexical_rules(self, terminals: Iterable[int]) -> list[int]:
        """Those of any of the terminals, in the grammar's order."""
        return sorted(rule for code in terminals for rule in self.lexical_by_terminal.get(code, ()))

    def symbols_starting_with(self, terminals: Iterable[int], budget: Budget) -> set[int]:
        """The terminals, and every nonterminal whose yield can begin with one of them."""
        return reach(set(), terminals, self.left_corner_parents, budget)

    def _index(self, rule: int) -> None:
        rhs = self.rhs[rule]
        if len(rhs) == 1 and rhs[0] < 0:
            self.lexical_by_terminal.setdefault(rhs[0], []).append(rule)
            return
        self.phrasal_by_lhs.setdefault(self.lhs[rule], []).append(rule)
        self.phrasal_terminals.update(symbol for symbol in rhs if symbol < 0)
        if rhs:
            self.phrasal_by_first.setdefault(rhs[0], []).append(rule)
        else:
            self.empty_rules.append(rule)

    def _shortest_yields(self, budget: Budget) -> dict[int, int]:
        """Of each nonterminal that has a yield, by Knuth's generalization of Dijkstra's search."""
        users: Index = {}
        missing, lengths, ready = [], [], []
        for rule, rhs in enumerate(self.rhs):
            budget.tick(1 + len(rhs))
            nonterminals = [symbol for symbol in rhs if symbol >= 0]
            for symbol in nonterminals:
                users.setdefault(symbol, []).append(rule)
            missing.append(len(nonterminals))
            lengths.append(len(rhs) - len(nonterminals))
            if not nonterminals:
                ready.append((len(rhs), self.lhs[rule]))
        heapify(ready)
        shortest: dict[int, int] = {}
        while ready:
            budget.tick()
            length, symbol = heappop(ready)
            if symbol in shortest:
                continue
            shortest[symbol] = min(length, _LONGER_THAN_ANY_SENTENCE)
            for rule in users.get(symbol, ()):
                budget.tick()
                lengths[rule] += shortest[symbol]
                missing[rule] -= 1
                if not missing[rule]:
                    heappush(ready, (lengths[rule], self.lhs[rule]))
        return shortest

    def _useful_rules(self, budget: Budget) -> Index:
        productive: Index = {}
        children: Index = {}
        for rule, rhs in enumerate(self.rhs):
            budget.tick(1 + len(rhs))
            if all(symbol < 0 or symbol in self._shortest for symbol in rhs):
                productive.setdefault(self.lhs[rule], []).append(rule)
                children.setdefault(self.lhs[rule], []).extend(rhs)
        reachable = reach(set(), [START], children, budget)
        return {symbol: rules for symbol, rules in productive.items() if symbol in reachable}


def rulebook(grammar: CompiledGrammar, budget: Budget) -> Rulebook:
    return grammar.derived("rulebook", lambda: Rulebook(grammar, budget))


def terminal_codes(sentence: Sentence, budget: Budget) -> list[tuple[int, ...]]:
    """For each position, the codes of the terminals that match there. None match at the end."""
    codes = []
    for position in range(len(sentence)):
        codes.append(tuple(~terminal for terminal in sentence.matches(position)))
        budget.tick(1 + len(codes[-1]))
    return [*codes, ()]


def reach(
    reached: set[int], roots: Iterable[int], successors: Mapping[int, Sequence[int]], budget: Budget
) -> set[int]:
    """Add the roots and all that they lead to. `reached` must be closed under `successors`."""
    pending = list(roots)
    while pending:
        budget.tick()
        symbol = pending.pop()
        if symbol not in reached:
            reached.add(symbol)
            pending += successors.get(symbol, ())
    return reached
