# cython: infer_types=True
"""What both context-free kernels need to know about a grammar, found in linear time."""

from array import array
from math import inf

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, floats, group_by, ints
from parsewood.parsers.grammar.compiled import CompiledGrammar, Tables

# A cycle that loses less log weight than this could tie, after rounding, with going round it once.
_TIE = 1e-6
# A tower of empty rules doubles a log weight on each floor, and must not reach infinity.
_EXTREME = 1e290


def facts_of(grammar: CompiledGrammar, budget: Budget) -> Tables:
    """The tables:

    usable   for each rule, whether it derives some sentence
    empty    for each nonterminal, the weight of its best empty tree, or -inf if it has none
    weights  the log weights that kernels should add up
    scored   one flag: whether those are the true weights, and a best tree avoids all cycles

    Where a cycle could tie or gain, `weights` are all zero and the forest's own pass ranks trees.
    """
    return grammar.form("facts", lambda: _Survey(grammar, budget).tables())


class _Survey:
    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self.budget = budget
        self.symbols = len(grammar.names)
        self.rules = grammar.rule_count
        self.lhs, self.rhs_at, self.rhs = grammar.lhs, grammar.rhs_at, grammar.rhs
        self.log_weights = grammar.log_weights
        self.uses_at, self.uses = group_by(grammar.rhs, self.symbols)
        self.rule_of = ints(len(grammar.rhs))
        for rule in range(self.rules):
            for place in range(self.rhs_at[rule], self.rhs_at[rule + 1]):
                self.rule_of[place] = rule

    def tables(self) -> Tables:
        usable, _ = self._deriving(True)
        vanishing, nullable = self._deriving(False)
        scored = not self._has_cycle(usable, nullable, -inf) or (
            max(self.log_weights) <= 0 and not self._has_cycle(usable, nullable, -_TIE)
        )
        weights = array("d", self.log_weights) if scored else floats(self.rules)
        return {
            "usable": usable,
            "empty": self._best_empty_trees(vanishing, weights),
            "weights": weights,
            "scored": ints(1, scored),
        }

    def _deriving(self, words_allowed: bool) -> "tuple[array[int], array[int]]":
        """Flags for the rules, and for the nonterminals, that derive words, or else nothing."""
        rule_flags, symbol_flags = ints(self.rules), ints(self.symbols)
        rules, symbols, missing = rule_flags, symbol_flags, ints(self.rules)
        ready = Ints()
        for rule in range(self.rules):
            for place in range(self.rhs_at[rule], self.rhs_at[rule + 1]):
                if self.rhs[place] >= 0 or not words_allowed:
                    missing[rule] += 1
            if not missing[rule]:
                ready.push(rule)
        while ready.size:
            self.budget.spend(8)
            rule = ready.pop()
            rules[rule] = 1
            symbol = self.lhs[rule]
            if not symbols[symbol]:
                symbols[symbol] = 1
                for use in range(self.uses_at[symbol], self.uses_at[symbol + 1]):
                    user = self.rule_of[self.uses[use]]
                    missing[user] -= 1
                    if not missing[user]:
                        ready.push(user)
        return rule_flags, symbol_flags

    def _has_cycle(self, usable: "array[int]", nullable: "array[int]", lightest: float) -> bool:
        """Whether a nonterminal derives just itself, by rules heavier than `lightest`."""
        solid = ints(self.rules)
        for place in range(len(self.rhs)):
            if self.rhs[place] < 0 or not nullable[self.rhs[place]]:
                solid[self.rule_of[place]] += 1
        is_edge, edges_out = ints(len(self.rhs)), ints(self.symbols)
        for place in range(len(self.rhs)):
            rule, symbol = self.rule_of[place], self.rhs[place]
            counts = symbol >= 0 and usable[rule] and self.log_weights[rule] > lightest
            if counts and solid[rule] == 1 - nullable[symbol]:
                is_edge[place] = 1
                edges_out[self.lhs[rule]] += 1
        # Peel off the symbols that have no edge left. Only cycles withstand that.
        peeled = Ints()
        for symbol in range(self.symbols):
            if not edges_out[symbol]:
                peeled.push(symbol)
        remaining = self.symbols
        while peeled.size:
            self.budget.spend(8)
            symbol = peeled.pop()
            remaining -= 1
            for use in range(self.uses_at[symbol], self.uses_at[symbol + 1]):
                if is_edge[self.uses[use]]:
                    parent = self.lhs[self.rule_of[self.uses[use]]]
                    edges_out[parent] -= 1
                    if not edges_out[parent]:
                        peeled.push(parent)
        return remaining > 0

    def _best_empty_trees(self, vanishing: "array[int]", weights: "array[float]") -> "array[float]":
        result = floats(self.symbols, -inf)
        best = result
        queued = ints(self.rules)
        queue = Ints()
        for rule in range(self.rules):
            if self.rhs_at[rule] == self.rhs_at[rule + 1]:
                queue.push(rule)
        head = 0
        while head < queue.size:
            rule = queue.data[head]
            head += 1
            queued[rule] = 0
            score = weights[rule]
            for place in range(self.rhs_at[rule], self.rhs_at[rule + 1]):
                score += best[self.rhs[place]]
            self.budget.spend(8 + self.rhs_at[rule + 1] - self.rhs_at[rule])
            symbol = self.lhs[rule]
            if score > -inf and max(-_EXTREME, min(score, _EXTREME)) > best[symbol]:
                best[symbol] = max(-_EXTREME, min(score, _EXTREME))
                for use in range(self.uses_at[symbol], self.uses_at[symbol + 1]):
                    user = self.rule_of[self.uses[use]]
                    if vanishing[user] and not queued[user]:
                        queued[user] = 1
                        queue.push(user)
        return result
