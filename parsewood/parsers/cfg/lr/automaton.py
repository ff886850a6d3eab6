"""The canonical LR(1) automaton (Knuth 1965), whose states are built as they are asked for.

A state holds only its kernel. What a nonterminal predicts is the same in every state but for the
lookaheads that it inherits, so it is worked out once, and a transition costs as much as its result.

A set of lookaheads is an integer. The end of the input has a bit, and so has each terminal, but
those with one representative share theirs, so that a lexicon does not make every set wide.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from math import inf
from typing import NamedTuple

from parsewood.parsers.cfg.trie import rule_endings
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import cycles
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import START, CompiledGrammar
from parsewood.parsers.grammar.facts import facts_of
from parsewood.parsers.grammar.properties import unit_children

INITIAL = 0
_INHERITED = 1  # as a lookahead: whatever may follow the nonterminal that was predicted
_BITS_PER_ITEM = 512  # Lookaheads this wide take the room of another item.


class Item(NamedTuple):
    """Bit i of `skipped` is set if the dot passed symbol i as an empty one."""

    rule: int
    dot: int
    skipped: int


# Items with their lookaheads, by the symbol after the dot, which is None at the end of the rule.
_BySymbol = dict[int | None, list[tuple[Item, int]]]


class OutOfRoom(Exception):
    """The automaton would outgrow its `room`. It is still sound, and may be given more."""


class Automaton:
    """The rule `goal` has the start symbol and then the terminal `end`, whose shift accepts.

    If it `skips_empty`, a dot may pass a nullable symbol, and no empty rule is ever reduced. Every
    symbol on a stack then spans a token or more. That adds no conflict to an LR(1) grammar.

    `size` counts the work that was done and kept, in items. It stands for both time and memory.
    """

    def __init__(
        self, grammar: CompiledGrammar, skips_empty: bool, room: int, budget: Budget
    ) -> None:
        self.size, self.room, self.budget = 0, room, budget
        self.goal, self.end = grammar.rule_count, len(grammar.terminals)
        self._item_size = 1
        self.grow(2 * len(grammar.rhs))  # for the bodies, and for the representatives
        self.bodies: dict[int, tuple[int, ...]] = {self.goal: (START, ~self.end)}
        self.rules_of: list[list[int]] = [[] for _ in grammar.names]
        for rule, ending in enumerate(rule_endings(grammar, budget)):
            if ending != NONE:
                self.bodies[rule] = tuple(grammar.right_side(rule))
                self.rules_of[grammar.lhs[rule]].append(rule)
        self.representatives = self._find_representatives()
        places = {first: place for place, first in enumerate(dict.fromkeys(self.representatives))}
        self._places = [1 + places[first] for first in self.representatives]
        self.width = 1 + len(places)  # of a set of lookaheads, in bits
        self._item_size += self.width // _BITS_PER_ITEM
        self.grow(len(grammar.names))  # for `_first`
        empty = facts_of(grammar, budget)["empty"]
        self.nullable = {symbol for symbol, weight in enumerate(empty) if weight > -inf}
        self._skippable = self.nullable if skips_empty else set()
        self._skips_empty = skips_empty
        self._follows: dict[int, list[int]] = {}
        self._predictions: dict[int, _BySymbol] = {}
        self._unfinished: dict[int, tuple[dict[int, int], list[int]]] = {}
        self._numbers: dict[frozenset[tuple[Item, int]], int] = {}
        self._kernels: list[_BySymbol] = []
        self._calls: list[dict[int, int]] = []
        self._state_of({Item(self.goal, 0, 0): 0})

    @property
    def states(self) -> int:
        return len(self._kernels)

    @cached_property
    def looping(self) -> set[int]:
        """The nonterminals that derive themselves."""
        units = (
            (parent, child)
            for parent, rules in enumerate(self.rules_of)
            for rule in rules
            for child in unit_children(self.bodies[rule], self.nullable)
        )
        return {symbol for cycle in cycles(units, self.budget) for symbol in cycle}

    @cached_property
    def has_ambiguous_empty(self) -> bool:
        """Whether some nonterminal has several empty trees."""
        return sum(map(self.nullable.issuperset, self.bodies.values())) > len(self.nullable)

    def as_lookaheads(self, terminals: Iterable[int]) -> int:
        return sum(set(map(self._bit, terminals)))

    def terminals_in(self, lookaheads: int) -> list[int]:
        """Ascending. This reads nothing that grows, so it is safe while another thread builds."""
        return [each for each, place in enumerate(self._places) if lookaheads >> place & 1]

    def goto(self, state: int, symbols: Iterable[int]) -> int:
        """The state after something that is each of these symbols, or NONE."""
        moved: dict[Item, int] = defaultdict(int)
        for symbol in symbols:
            for (rule, dot, skipped), lookaheads in self.items_before(state, symbol):
                moved[Item(rule, dot + 1, skipped)] |= lookaheads
        self.grow(1 + len(moved))
        return self._state_of(moved) if moved else NONE

    def reductions(self, state: int, terminals: Iterable[int]) -> list[Item]:
        """The finished items that one of these terminals may follow."""
        wanted, finished = self.as_lookaheads(terminals), self.items_before(state, None)
        return sorted({item for item, lookaheads in finished if lookaheads & wanted})

    def expected(self, state: int) -> int:
        """The lookaheads that have an action."""
        found = 0
        for (rule, dot, _), lookaheads in self.kernel(state):
            found |= _inherit(self._follows_of(rule)[dot], lookaheads)
        return found

    def kernel(self, state: int) -> list[tuple[Item, int]]:
        return [item for items in self._kernels[state].values() for item in items]

    def next_symbols(self, state: int) -> set[int]:
        groups = [self._kernels[state], *map(self._predicted, self._calls[state])]
        return {symbol for group in groups for symbol in group if symbol is not None}

    def items_before(self, state: int, symbol: int | None) -> Iterator[tuple[Item, int]]:
        """The items of the state's closure that have this symbol after the dot."""
        self.budget.tick(1 + len(self._calls[state]))
        yield from self._kernels[state].get(symbol, ())
        for callee, inherited in self._calls[state].items():
            for item, lookaheads in self._predicted(callee).get(symbol, ()):
                yield item, _inherit(lookaheads, inherited)

    def grow(self, items: int) -> None:
        if self.size + items * self._item_size > self.room:
            raise OutOfRoom
        self.size += items * self._item_size
        self.budget.tick(items)

    def _find_representatives(self) -> list[int]:
        """For each terminal, the first one that is its equal as a lookahead.

        Words are equal if they stand only in rules like `N -> 'cat'`, and of the same nonterminals.
        """
        roles: list[set[int]] = [set() for _ in range(self.end + 1)]
        for parent, rules in enumerate(self.rules_of):
            for body in map(self.bodies.__getitem__, rules):
                self.budget.tick(len(body))
                for symbol in body:
                    if symbol < 0:
                        roles[~symbol].add(parent if len(body) == 1 else symbol)
        roles[self.end].add(~self.end)
        firsts: dict[frozenset[int], int] = {}
        return [firsts.setdefault(frozenset(role), each) for each, role in enumerate(roles)]

    def _bit(self, terminal: int) -> int:
        return 1 << self._places[terminal]

    def _state_of(self, moved: dict[Item, int]) -> int:
        key = frozenset(moved.items())
        if key not in self._numbers:
            kernel: _BySymbol = defaultdict(list)
            calls: dict[int, int] = defaultdict(int)
            for item, lookaheads in moved.items():
                for symbol, reached in self._reach(item):
                    kernel[symbol].append((reached, lookaheads))
                    if symbol is not None and symbol >= 0:
                        follow = self._follows_of(item.rule)[reached.dot + 1]
                        calls[symbol] |= _inherit(follow, lookaheads)
            self.grow(4 + sum(map(len, kernel.values())))
            self._numbers[key] = self.states
            self._kernels.append(kernel)
            self._calls.append(calls)
        return self._numbers[key]

    def _reach(self, item: Item) -> Iterator[tuple[int | None, Item]]:
        """The item and those that skipping leads to, each with the symbol after its dot."""
        body = self.bodies[item.rule]
        for symbol in body[item.dot :]:
            yield symbol, item
            if symbol not in self._skippable:
                return
            item = Item(item.rule, item.dot + 1, item.skipped | 1 << item.dot)
        yield None, item

    def _predicted(self, symbol: int) -> _BySymbol:
        if symbol not in self._predictions:
            items: _BySymbol = defaultdict(list)
            for callee, lookaheads in self._left_corners(symbol).items():
                for rule in self.rules_of[callee]:
                    for following, item in self._reach(Item(rule, 0, 0)):
                        if following is not None or not self._skips_empty:
                            items[following].append((item, lookaheads))
            self._predictions[symbol] = items
        return self._predictions[symbol]

    def _left_corners(self, symbol: int) -> dict[int, int]:
        """The nonterminals that a prediction of `symbol` predicts, with their lookaheads.

        A search that runs out of room goes on from there when it has more.
        """
        found, agenda = self._unfinished.setdefault(symbol, ({symbol: _INHERITED}, [symbol]))
        while agenda:
            self.grow(len(self.rules_of[agenda[-1]]))
            caller = agenda.pop()
            for rule in self.rules_of[caller]:
                for callee, item in self._reach(Item(rule, 0, 0)):
                    if callee is not None and callee >= 0:
                        more = _inherit(self._follows_of(rule)[item.dot + 1], found[caller])
                        if more & ~found.get(callee, 0):
                            found[callee] = found.get(callee, 0) | more
                            agenda.append(callee)
        del self._unfinished[symbol]
        return found

    def _follows_of(self, rule: int) -> list[int]:
        """For each dot, the terminals that the rest of the rule can begin with."""
        if rule not in self._follows:
            follows = [_INHERITED]
            for symbol in reversed(self.bodies[rule]):
                first = self._first[symbol] if symbol >= 0 else self._bit(~symbol)
                follows.append(first | follows[-1] if symbol in self.nullable else first)
            self._follows[rule] = follows[::-1]
        return self._follows[rule]

    @cached_property
    def _first(self) -> list[int]:
        first = [0] * len(self.rules_of)
        parents: list[set[int]] = [set() for _ in first]
        for parent, rules in enumerate(self.rules_of):
            self.budget.tick(len(rules))
            for rule in rules:
                for symbol in self.bodies[rule]:
                    if symbol < 0:
                        first[parent] |= self._bit(~symbol)
                    else:
                        parents[symbol].add(parent)
                    if symbol not in self.nullable:
                        break
        agenda = set(range(len(first)))
        while agenda:
            child = agenda.pop()
            self.budget.tick(1 + len(parents[child]))
            for parent in parents[child]:
                if first[child] & ~first[parent]:
                    first[parent] |= first[child]
                    agenda.add(parent)
        return first


def _inherit(lookaheads: int, inherited: int) -> int:
    return lookaheads ^ _INHERITED | inherited if lookaheads & _INHERITED else lookaheads
