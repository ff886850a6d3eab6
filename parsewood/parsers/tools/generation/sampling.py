"""Random sentences. Each symbol takes a rule in proportion to the weights of its rules.

A derivation's slack is how much longer than its shortest completion it may still grow. One that
runs out of slack is thrown away, which gives exactly the grammar's distribution over the sentences
within the length. Where nearly all run out, that would take too long, so rejected work draws on a
credit. When it is first spent, the weights are conditioned on derivations that end, which leaves
the distribution as it is. After that, a derivation without credit is steered: it chooses only among
the rules that fit.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import accumulate
from random import Random
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.equations import log_sum
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.tools.generation.recipes import START, Cookbook, Recipe, Yield

# In steps, not seconds, so that a seed gives the same sentences on any machine.
FIRST_CREDIT = 100_000
CREDIT_PER_SENTENCE = 1_000
ITERATION_STEPS = 200_000
# Empty rules and cycles can keep a derivation going for ever without adding a word.
IDLE_STEPS = 1_000


class Menu(NamedTuple):
    """A symbol's recipes by the slack that they use up, with their cumulative weights."""

    recipes: list[Recipe]
    costs: list[int]
    bounds: list[float]


class Sampler:
    def __init__(self, book: Cookbook, random: Random, budget: Budget) -> None:
        self._book = book
        self._random = random
        self._budget = budget
        self._log_weights = [recipe.log_weight for recipe in book.recipes]
        self._menu = cache(self._make_menu)
        self._credit = FIRST_CREDIT

    def sentences(self) -> Iterator[bytes]:
        is_conditioned = False
        while START in self._book.best:
            if self._credit <= 0 and not is_conditioned:
                self._log_weights = _given_an_end(self._book, self._budget)
                self._menu.cache_clear()
                self._credit, is_conditioned = FIRST_CREDIT, True
            text = self._derive(steered=self._credit <= 0)
            if text is not None:
                self._credit += CREDIT_PER_SENTENCE
                yield text

    def _derive(self, steered: bool) -> bytes | None:
        """A sentence by a leftmost derivation, or None if that grew too long."""
        slack = self._book.max_length - self._book.shortest[START]
        patience = IDLE_STEPS + len(self._book.shortest)
        steps: list[Recipe] = []
        pending, progress = [START], 0
        while pending and len(steps) - progress < patience:
            recipes, costs, bounds = self._menu(pending.pop())
            last = (bisect_right(costs, slack) if steered else len(costs)) - 1
            choice = bisect_right(bounds, self._random.random() * bounds[last], hi=last)
            slack -= costs[choice]
            steps.append(recipes[choice])
            self._budget.tick(1 + len(steps[-1].children))
            if slack < 0:
                self._credit -= len(steps)
                return None
            if costs[choice] or steps[-1].word:
                progress = len(steps)
            pending += reversed(steps[-1].children)
        return self._evaluate(steps, pending)

    def _evaluate(self, steps: list[Recipe], pending: list[int]) -> bytes:
        """Work from the last step back. What was never expanded takes its shortest yield."""
        stack = [self._shortest_yields[symbol] for symbol in pending]
        for recipe in reversed(steps):
            found = recipe.apply([stack.pop() for _ in recipe.children])
            self._budget.tick(1 + len(recipe.children) + (len(found[0]) >> 12))
            stack.append(found)
        return stack[0][0]

    @cached_property
    def _shortest_yields(self) -> dict[int, Yield]:
        yields: dict[int, Yield] = {}
        for symbol, recipe in self._book.best.items():
            self._budget.tick(1 + len(recipe.children) + (self._book.shortest[symbol] >> 8))
            yields[symbol] = recipe.apply([yields[child] for child in recipe.children])
        return yields

    def _make_menu(self, symbol: int) -> Menu:
        book = self._book
        self._budget.tick(len(book.of[symbol]))
        indices = sorted(book.of[symbol], key=book.lengths.__getitem__)
        weights = [self._log_weights[index] for index in indices]
        heaviest = max(weights)
        return Menu(
            [book.recipes[index] for index in indices],
            [book.lengths[index] - book.shortest[symbol] for index in indices],
            list(accumulate(math.exp(weight - heaviest) for weight in weights)),
        )


def _given_an_end(book: Cookbook, budget: Budget) -> list[float]:
    """Each recipe's log probability of being chosen and of leading to a finite derivation.

    It is iterated and not solved exactly, which keeps the work bounded on any grammar.
    """
    totals = {s: log_sum(book.recipes[index].log_weight for index in book.of[s]) for s in book.best}
    ends = [-math.inf] * len(book.of)
    weights = [-math.inf] * len(book.recipes)
    for _ in range(1 + ITERATION_STEPS // len(book.recipes)):
        before = ends[:]
        for symbol, total in totals.items():
            for index in book.of[symbol]:
                recipe = book.recipes[index]
                allow_for_items(len(recipe.children), budget)
                weights[index] = recipe.log_weight - total + sum(ends[c] for c in recipe.children)
            ends[symbol] = log_sum(weights[index] for index in book.of[symbol])
        if all(map(math.isclose, before, ends)):
            break
    return weights
