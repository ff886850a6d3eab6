"""A grammar as generation reads it: numbered symbols, and recipes that make their yields.

CFG and LCFRS rules look alike here. A terminal is a symbol too, with a recipe for each spelling.
"""

import heapq
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar, Rule, Symbol, Terminal, Variable
from parsewood.parsers.tools.generation.spelling import Speller

START = 0

# A run of tokens is the bytes of their numbers, which join and hash far faster than tuples.
WORD_CODE = "I"
WORD_SIZE = array(WORD_CODE).itemsize
Yield = tuple[bytes, ...]


class Recipe(NamedTuple):
    """Without a `layout`, the yield is `word` and then the children's yields in order."""

    lhs: int
    children: tuple[int, ...]
    layout: tuple[tuple[Variable, ...], ...] | None = None
    word: bytes = b""
    log_weight: float = 0.0

    def apply(self, yields: Sequence[Yield]) -> Yield:
        if self.layout is None:
            return (self.word + b"".join([text for (text,) in yields]),)
        return tuple(
            b"".join([yields[child][component] for child, component in part])
            for part in self.layout
        )


class Cookbook:
    """`shortest[symbol]` is the length of its shortest yield, and `best[symbol]` a recipe for it.

    `lengths[r]` is the same for recipe r. A length over `max_length` stands as `max_length + 1`.
    """

    def __init__(self, grammar: Grammar, spellings: int, max_length: int, budget: Budget) -> None:
        self.max_length = max_length
        self._budget = budget
        self._ids: dict[Symbol, int] = {grammar.start: START}
        self.recipes = [self._recipe(rule) for rule in grammar.rules]
        self._words = self._spell_terminals(spellings)
        allow_for_items(len(self._ids), budget)
        self.of: list[list[int]] = [[] for _ in self._ids]
        self.uses: list[list[int]] = [[] for _ in self._ids]
        for index, recipe in enumerate(self.recipes):
            allow_for_items(len(recipe.children), budget)
            self.of[recipe.lhs].append(index)
            for child in recipe.children:
                self.uses[child].append(index)
        self.shortest = [max_length + 1] * len(self._ids)
        self.lengths = [max_length + 1] * len(self.recipes)
        self.best: dict[int, Recipe] = {}
        self._measure()

    def tokens(self, text: bytes) -> list[str]:
        self._budget.spend(len(text))
        return [self._words[number] for number in array(WORD_CODE, text)]

    def _id(self, symbol: Symbol) -> int:
        return self._ids.setdefault(symbol, len(self._ids))

    def _recipe(self, rule: Rule) -> Recipe:
        allow_for_items(len(rule.rhs), self._budget)
        children = list(map(self._id, rule.rhs))
        if rule.components is None:
            return Recipe(self._id(rule.lhs), tuple(children), log_weight=rule.log_weight)

        def variable(part: Variable | Terminal) -> Variable:
            self._budget.tick()
            if isinstance(part, Variable):
                return part
            children.append(self._id(part))
            return Variable(len(children) - 1, 0)

        layout = tuple(tuple(map(variable, component)) for component in rule.components)
        return Recipe(self._id(rule.lhs), tuple(children), layout, log_weight=rule.log_weight)

    def _spell_terminals(self, spellings: int) -> list[str]:
        """Add the terminals' recipes, and give the words by number."""
        terminals = [symbol for symbol in self._ids if isinstance(symbol, Terminal)]
        speller = Speller(terminals, self._budget)
        numbers: dict[str, int] = {}
        for terminal in terminals:
            for word in speller.spell(terminal, spellings):
                self._budget.tick(2)
                text = array(WORD_CODE, [numbers.setdefault(word, len(numbers))]).tobytes()
                self.recipes.append(Recipe(self._ids[terminal], (), word=text))
        return list(numbers)

    def _measure(self) -> None:
        """Knuth's generalization of Dijkstra's algorithm. `best` is filled children first."""
        missing = [len(recipe.children) for recipe in self.recipes]
        agenda: list[tuple[int, int]] = []

        def offer(index: int) -> None:
            recipe = self.recipes[index]
            allow_for_items(len(recipe.children), self._budget)
            length = bool(recipe.word) + sum(map(self.shortest.__getitem__, recipe.children))
            if length <= self.max_length:
                self.lengths[index] = length
                if recipe.lhs not in self.best:
                    heapq.heappush(agenda, (length, index))

        for index, count in enumerate(missing):
            if not count:
                offer(index)
        while agenda:
            self._budget.tick()
            length, index = heapq.heappop(agenda)
            symbol = self.recipes[index].lhs
            if symbol not in self.best:
                self.best[symbol] = self.recipes[index]
                self.shortest[symbol] = length
                for user in self.uses[symbol]:
                    missing[user] -= 1
                    if not missing[user]:
                        offer(user)
