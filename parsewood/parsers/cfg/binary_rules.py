# cython: infer_types=True
"""A grammar binarized into productions of at most two children, for CKY.

A long rule is grouped from the left or from the right, and each group of children becomes an
*intermediate* symbol. Rules that begin (or end) alike share their intermediates. Empty and unit
rules stay as they are, so every tree maps back to the user's rules.
"""

from array import array
from math import inf

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, IntMap, Ints, Tables, gather, group_by, ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, TOKEN
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.facts import facts_of

_UNKNOWN = 2**31 - 1


class BinaryRules:
    """Symbols are the nonterminals, then the intermediates and the terminals of longer rules.

    `shown` is each symbol's symbol in the forest, and `empty` the weight of its best empty tree.
    Production p rewrites `parent[p]` as `left[p]`, `right[p]`, either of which may be NONE.
    Productions are sorted by left child, those with two children first. The `down_` arrays list the
    productions by parent, in the user's order, each with the user's rule that it ends, if any.
    `down_first` is the first child, or the parent itself if that child can be empty.

    `words` lists the symbols that each terminal can be. `lifts` lists the parents that a symbol can
    make over its own span: by a unit rule, or beside an empty sibling.

    Every rule that uses an intermediate needs `least_before` tokens before the intermediate's
    start, and `least_onward` from there on. These bounds keep long rules from filling the table.
    """

    def __init__(self, grammar: CompiledGrammar, side: str, budget: Budget) -> None:
        tables = grammar.form(f"binary-{side}", lambda: _Binarizer(grammar, side, budget).tables())
        facts = facts_of(grammar, budget)
        self.scored, self.rule_weights = facts["scored"][0], facts["weights"]
        self.shown = tables["shown"]
        self.empty: array[float] = tables["empty"]
        self.least_before, self.least_onward = tables["least_before"], tables["least_onward"]
        self.symbols = len(self.shown)
        self.parent, self.left, self.right = tables["parent"], tables["left"], tables["right"]
        self.weight, self.by_left_at = tables["weight"], tables["at"]
        self.productions = self.by_left_at[self.symbols]  # those with two children
        self.by_right_at, self.by_right = group_by(self.right[: self.productions], self.symbols)
        self.down_at, self.down_rule = tables["down_at"], tables["down_rule"]
        self.down_left, self.down_right = tables["down_left"], tables["down_right"]
        self.words_at, self.word_symbol = tables["words_at"], tables["word_symbol"]
        self.word_rule = tables["word_rule"]
        self.lifts_at, self.lift_parent = tables["lifts_at"], tables["lift_parent"]
        self.lift_weight = tables["lift_weight"]
        self._find_first_symbols()

    def _find_first_symbols(self) -> None:
        self.down_first = ints(len(self.down_left))
        for parent in range(self.symbols):
            for production in range(self.down_at[parent], self.down_at[parent + 1]):
                left = self.down_left[production]
                first = self.down_right[production] if left == NONE else left
                is_known = first != NONE and self.empty[first] == -inf
                self.down_first[production] = first if is_known else parent


def binary_rules_of(grammar: CompiledGrammar, side: str, budget: Budget) -> BinaryRules:
    return grammar.derived(f"binary-{side}", lambda: BinaryRules(grammar, side, budget))


class _Binarizer:
    def __init__(self, grammar: CompiledGrammar, side: str, budget: Budget) -> None:
        facts = facts_of(grammar, budget)
        self.budget = budget
        self.from_left = side == "left"
        self.terminals = len(grammar.terminals)
        self.lhs, self.rhs_at, self.rhs = grammar.lhs, grammar.rhs_at, grammar.rhs
        self.usable, self.weights = facts["usable"], facts["weights"]
        self.shown, self.empty = Ints(), Floats()
        self.least_before, self.least_onward = Ints(), Ints()
        for symbol, empty in enumerate(facts["empty"]):
            self._add_symbol(symbol, empty)
        self.parent, self.left, self.right, self.rule = Ints(), Ints(), Ints(), Ints()
        self.word_terminal, self.word_symbol, self.word_rule = Ints(), Ints(), Ints()
        self.lift_child, self.lift_parent, self.lift_weight = Ints(), Ints(), Floats()
        self.intermediates, self.token_symbols = IntMap(budget), IntMap(budget)

    def tables(self) -> Tables:
        for rule in range(len(self.lhs)):
            if self.usable[rule]:
                self._binarize(rule)
        symbols = self.shown.size
        tables: Tables = {"shown": self.shown.to_array(), "empty": self.empty.to_array()}
        tables["least_before"] = self.least_before.to_array()
        tables["least_onward"] = self.least_onward.to_array()
        tables["at"], order = group_by(self._sort_keys().to_array(), symbols + 1)
        tables["parent"] = gather(self.parent.to_array(), order)
        tables["left"] = gather(self.left.to_array(), order)
        tables["right"] = gather(self.right.to_array(), order)
        tables["weight"] = _weights_at(self.weights, gather(self.rule.to_array(), order))
        self.budget.check()
        tables["down_at"], order = group_by(self.parent.to_array(), symbols)
        tables["down_left"] = gather(self.left.to_array(), order)
        tables["down_right"] = gather(self.right.to_array(), order)
        tables["down_rule"] = gather(self.rule.to_array(), order)
        tables["words_at"], order = group_by(self.word_terminal.to_array(), self.terminals)
        tables["word_symbol"] = gather(self.word_symbol.to_array(), order)
        tables["word_rule"] = gather(self.word_rule.to_array(), order)
        tables["lifts_at"], order = group_by(self.lift_child.to_array(), symbols)
        tables["lift_parent"] = gather(self.lift_parent.to_array(), order)
        tables["lift_weight"] = _weights_at(self.lift_weight.to_array(), order)
        return tables

    def _sort_keys(self) -> Ints:
        keys = Ints()
        for production in range(self.left.size):
            left = self.left.data[production]
            keys.push(self.shown.size if left == NONE else left)
        return keys

    def _binarize(self, rule: int) -> None:
        first, last = self.rhs_at[rule], self.rhs_at[rule + 1] - 1
        self.budget.spend(32 * (2 + last - first))
        if last < first:
            self._add_production(self.lhs[rule], NONE, NONE, rule)
        elif last == first and self.rhs[first] < 0:
            self._add_word(~self.rhs[first], self.lhs[rule], rule)
        elif last == first:
            self._add_production(self.lhs[rule], NONE, self.rhs[first], rule)
        elif self.from_left:
            self._binarize_from_left(rule, first, last)
        else:
            self._binarize_from_right(rule, first, last)

    def _binarize_from_left(self, rule: int, first: int, last: int) -> None:
        symbol, tokens = self._symbol(first), self._least_tokens(first, last)
        for place in range(first + 1, last):
            symbol = self._intermediate(symbol, self._symbol(place), 0, tokens)
        self._add_production(self.lhs[rule], symbol, self._symbol(last), rule)

    def _binarize_from_right(self, rule: int, first: int, last: int) -> None:
        symbol, tokens = self._symbol(last), self._least_tokens(first, last)
        onward = self._least_tokens(last, last)
        for place in range(last - 1, first, -1):
            onward += self._least_tokens(place, place)
            symbol = self._intermediate(self._symbol(place), symbol, tokens - onward, onward)
        self._add_production(self.lhs[rule], self._symbol(first), symbol, rule)

    def _least_tokens(self, first: int, last: int) -> int:
        """A lower bound: one token for each symbol that cannot be empty."""
        tokens = 0
        for place in range(first, last + 1):
            if self.rhs[place] < 0 or self.empty.data[self.rhs[place]] == -inf:
                tokens += 1
        return tokens

    def _symbol(self, place: int) -> int:
        code = self.rhs[place]
        if code >= 0:
            return code
        symbol = self.token_symbols.setdefault(~code, self.shown.size)
        if symbol == self.shown.size:
            self._add_symbol(TOKEN, -inf)
            self._add_word(~code, symbol, NONE)
        return symbol

    def _intermediate(self, left: int, right: int, before: int, onward: int) -> int:
        symbol = self.intermediates.setdefault(left << 32 | right, self.shown.size)
        if symbol == self.shown.size:
            self._add_symbol(PARTIAL, self.empty.data[left] + self.empty.data[right])
            self._add_production(symbol, left, right, NONE)
        self.least_before.data[symbol] = min(self.least_before.data[symbol], before)
        self.least_onward.data[symbol] = min(self.least_onward.data[symbol], onward)
        return symbol

    def _add_symbol(self, shown: int, empty: float) -> None:
        self.shown.push(shown)
        self.empty.push(empty)
        self.least_before.push(_UNKNOWN if shown == PARTIAL else 0)
        self.least_onward.push(_UNKNOWN if shown == PARTIAL else 0)

    def _add_word(self, terminal: int, symbol: int, rule: int) -> None:
        self.word_terminal.push(terminal)
        self.word_symbol.push(symbol)
        self.word_rule.push(rule)

    def _add_production(self, parent: int, left: int, right: int, rule: int) -> None:
        self.parent.push(parent)
        self.left.push(left)
        self.right.push(right)
        self.rule.push(rule)
        weight = 0.0 if rule == NONE else self.weights[rule]
        if left != NONE:
            self._add_lift(left, parent, weight + self.empty.data[right])
            self._add_lift(right, parent, weight + self.empty.data[left])
        elif right != NONE:
            self._add_lift(right, parent, weight)

    def _add_lift(self, child: int, parent: int, weight: float) -> None:
        if weight > -inf:
            self.lift_child.push(child)
            self.lift_parent.push(parent)
            self.lift_weight.push(weight)


def _weights_at(weights: "array[float]", indices: "array[int]") -> "array[float]":
    gathered = Floats()
    for place in range(len(indices)):
        gathered.push(0.0 if indices[place] == NONE else weights[indices[place]])
    return gathered.to_array()
