"""Slow and obvious answers about a short sentence, for checking the parsers against.

Nothing here shares code with them. Every answer is a definition, repeated until nothing changes.
"""

import graphlib
import itertools
import math
import re
from collections import Counter
from functools import cached_property

from parsewood.parsers.grammar.model import Terminal


def matches(terminal, token):
    """A `Terminal` in place of a token stands for some word that only it matches."""
    if isinstance(token, Terminal):
        return token == terminal
    if terminal.kind == "regex":
        return re.fullmatch(terminal.text, token) is not None
    return terminal.text == token


def least_set(members_given):
    found = set()
    while (more := members_given(found)) != found:
        found = more
    return found


class Reference:
    """A node is (symbol, i, j). A way to derive one is a rule and a tuple of child nodes."""

    def __init__(self, grammar, tokens):
        self.grammar = grammar
        self.tokens = list(tokens)
        self.root = (grammar.start, 0, len(self.tokens))
        self.derivable = least_set(lambda known: {node for node, _, _ in self._steps(known)})
        self.accepted = self.root in self.derivable

    def _covers(self, symbol, i, j, known):
        if isinstance(symbol, Terminal):
            return j == i + 1 and matches(symbol, self.tokens[i])
        return (symbol, i, j) in known

    def _tilings(self, symbols, start, known):
        """Each way to lay the symbols end to end from `start`, as (children, end)."""
        tilings = [((), start)]
        for symbol in symbols:
            tilings = [
                ((*children, (symbol, i, j)), j)
                for children, i in tilings
                for j in range(i, len(self.tokens) + 1)
                if self._covers(symbol, i, j, known)
            ]
        return tilings

    def _steps(self, known):
        for rule in self.grammar.rules:
            for i in range(len(self.tokens) + 1):
                for children, j in self._tilings(rule.rhs, i, known):
                    yield (rule.lhs, i, j), rule, children

    @cached_property
    def ways(self):
        """The ways to derive each nonterminal node that some full parse uses."""
        every = {node: [] for node in sorted(self.derivable)}
        for node, rule, children in self._steps(self.derivable):
            every[node].append((rule, children))

        def used_given(used):
            below = {child for node in used for _, children in every[node] for child in children}
            return (below | {self.root}) & self.derivable

        used = least_set(used_given)
        return {node: ways for node, ways in every.items() if node in used}

    @cached_property
    def count(self):
        """The number of derivations, or math.inf."""
        below = {
            node: [child for _, children in ways for child in children]
            for node, ways in self.ways.items()
        }
        try:
            order = list(graphlib.TopologicalSorter(below).static_order())
        except graphlib.CycleError:
            return math.inf
        counts = {}
        for node in order:
            ways = self.ways.get(node, [(None, ())])
            counts[node] = sum(math.prod(counts[c] for c in children) for _, children in ways)
        return counts.get(self.root, 0)

    @cached_property
    def has_best_tree(self):
        """False if a cycle gains weight. Otherwise no best tree has a node twice on one path."""
        best = dict.fromkeys(self.ways, -math.inf)
        for _ in range(len(self.ways) + 1):
            previous = best
            best = {
                node: max(
                    rule.log_weight + sum(previous.get(child, 0.0) for child in children)
                    for rule, children in ways
                )
                for node, ways in self.ways.items()
            }
        return best == previous

    def best_trees(self, k):
        """The k best trees that print differently, as {text: log weight}, best first.

        Without weights each rule counts as -1, so that the search ends on cycles too.
        """

        def best(trees):
            ranked = sorted(trees.items(), key=lambda tree: (-round(tree[1], 9), tree[0]))
            return dict(ranked[:k])

        return self._trees(best)

    def log_weights(self, texts):
        """The log weight of the best derivation of each of the texts that is a tree at all."""
        whole = "\n".join(texts)
        found = self._trees(lambda trees: {text: trees[text] for text in trees if text in whole})
        return {text: found[text] for text in texts if text in found}

    def _trees(self, keep):
        trees = {node: {} for node in self.ways}
        while True:
            previous = dict(trees)
            for node in self.ways:
                trees[node] = keep(self._trees_of(node, trees, keep))
            if trees == previous:
                return trees.get(self.root, {})

    def _trees_of(self, node, trees, keep):
        found = {}
        for rule, children in self.ways[node]:
            bodies = {"": rule.log_weight if self.grammar.weighted else -1.0}
            for child in children:
                subtrees = trees[child] if child in trees else {self.tokens[child[1]]: 0.0}
                pairs = itertools.product(bodies.items(), subtrees.items())
                bodies = keep(_best_of((f"{a} {b}".strip(), x + y) for (a, x), (b, y) in pairs))
            texts = [(self._bracket(node[0], body), score) for body, score in bodies.items()]
            found = _best_of([*found.items(), *texts])
        return found

    def _bracket(self, symbol, body):
        if symbol in self.grammar.helpers:
            return body
        return f"({symbol} {body})" if body else f"({symbol})"

    @cached_property
    def inside(self):
        """Each node's total weight. None if the sums diverge, or settle too slowly to tell."""

        def improve(inside):
            return {
                node: sum(_weight(rule, children, inside) for rule, children in ways)
                for node, ways in self.ways.items()
            }

        return self._limit(improve)

    @cached_property
    def marginals(self):
        """The expected number of uses of each node that a tree shows."""

        def improve(uses):
            result = Counter({self.root: 1.0})
            for node, ways in self.ways.items():
                for rule, children in ways:
                    share = uses[node] * _weight(rule, children, self.inside) / self.inside[node]
                    for child in children:
                        result[child] += share
            return {node: result[node] for node in self.ways}

        uses = self._limit(improve)
        return uses and {node: uses[node] for node in uses if node[0] not in self.grammar.helpers}

    def _limit(self, improve):
        values = dict.fromkeys(self.ways, 0.0)
        for _ in range(2000):
            previous, values = values, improve(values)
            if any(value > 1e30 for value in values.values()):
                return None
            if all(math.isclose(values[node], previous[node], rel_tol=1e-12) for node in values):
                return values
        return None

    @cached_property
    def is_viable(self):
        """Whether some sentence starts with the tokens."""
        n = len(self.tokens)
        rules = self.grammar.rules

        def have_yields(symbols, known):
            return all(isinstance(symbol, Terminal) or symbol in known for symbol in symbols)

        productive = least_set(lambda known: {r.lhs for r in rules if have_yields(r.rhs, known)})

        def starts_given(known):
            """(A, i) if some yield of A starts with tokens[i:]."""
            return {
                (rule.lhs, i)
                for rule in rules
                if have_yields(rule.rhs, productive)
                for i in range(n + 1)
                for dot in range(len(rule.rhs) + 1)
                for _, j in self._tilings(rule.rhs[:dot], i, self.derivable)
                if j == n or (dot < len(rule.rhs) and (rule.rhs[dot], j) in known)
            }

        return (self.grammar.start, 0) in least_set(starts_given)

    @cached_property
    def next_terminals(self):
        return {
            terminal
            for terminal in terminals_of(self.grammar)
            if Reference(self.grammar, [*self.tokens, terminal]).is_viable
        }

    @cached_property
    def longest_viable_prefix(self):
        """The reference for that prefix; for the empty one if the language is empty."""
        prefix = self
        while prefix.tokens and not prefix.is_viable:
            prefix = Reference(self.grammar, prefix.tokens[:-1])
        return prefix


def terminals_of(grammar):
    return {terminal for rule in grammar.rules for terminal in rule.terminals()}


def _weight(rule, children, inside):
    return math.exp(rule.log_weight) * math.prod(inside.get(child, 1.0) for child in children)


def _best_of(scored):
    best = {}
    for text, score in scored:
        best[text] = max(score, best.get(text, -math.inf))
    return best
