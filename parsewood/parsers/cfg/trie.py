# cython: infer_types=True
"""Earley's dotted rules, merged: one state for all rules of a nonterminal that begin alike."""

from array import array
from math import inf

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints, Tables, gather, group_by, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.facts import facts_of

# The room for `firsts`, and what a list takes of that beside its numbers.
_BYTES_PER_STATE, _MOST_BYTES, _BYTES_PER_LIST = 64, 4 << 20, 150


class Trie:
    """State A is nonterminal A with the dot at the start. Unproductive rules are left out.

    Any other state has a `parent`, and the `label` that the dot passed from the parent: a
    nonterminal, or terminal t as `nonterminals + t`. `rule` is the rule that ends at a state, if
    any, and `is_inner` tells whether a rule goes on from the state.

    An edge is named by the state that it leads to. The edges out of a state are in three lists:
    `calls` over nonterminals, `skips` over nullable nonterminals, and `scans` over terminals,
    sorted. `callees` are the labels of the calls, and `scanned` those of the scans. `corners`
    lists, for a label, the nonterminals that have the label as a left corner.

    `firsts` lists the nonterminals that can begin with a terminal, for the terminals that parses
    have met while there was room. Threads share those lists, so a list never changes.

    Few sentences need the lists of `index_backwards`, so those lists are not cached.
    """

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        facts = facts_of(grammar, budget)
        tables = grammar.form("trie", lambda: _build(grammar, budget))
        self.nonterminals = len(grammar.names)
        self.empty: array[float] = facts["empty"]
        self.weights, self.scored = facts["weights"], facts["scored"][0]
        self.parent, self.label, self.rule = tables["parent"], tables["label"], tables["rule"]
        self.is_inner, self.callees = tables["is_inner"], tables["callees"]
        self.calls_at, self.calls = tables["calls_at"], tables["calls"]
        self.skips_at, self.skips = tables["skips_at"], tables["skips"]
        self.scans_at: array[int] = tables["scans_at"]
        self.scans: array[int] = tables["scans"]
        self.scanned = gather(self.label, self.scans)
        self.corners_at, self.corners = tables["corners_at"], tables["corners"]
        self.firsts: dict[int, array[int]] = {}
        self.extra_bytes = 0
        self._lhs = grammar.lhs
        self._is_indexed = False

    def keep_firsts(self, terminal: int, symbols: Ints) -> None:
        size = _BYTES_PER_LIST + 4 * symbols.size
        if self.extra_bytes + size <= min(_BYTES_PER_STATE * len(self.parent), _MOST_BYTES):
            self.firsts[terminal] = symbols.to_array()
            self.extra_bytes += size

    def index_backwards(self, budget: Budget) -> None:
        """List the states `before` each label, and the `endings` of each nonterminal's rules.

        Both lists have only states whose own label is a nonterminal.
        """
        if self._is_indexed:
            return
        states = len(self.parent)
        labels, owners = ints(states, NONE), ints(states, NONE)
        for state in range(self.nonterminals, states):
            budget.spend(8)
            if 0 <= self.label[self.parent[state]] < self.nonterminals:
                labels[state] = self.label[state]
            if self.label[state] < self.nonterminals and self.rule[state] != NONE:
                owners[state] = self._lhs[self.rule[state]]
        self.before_at, targets = group_by(labels, len(self.corners_at) - 1)
        self.before = gather(self.parent, targets)
        self.endings_at, self.endings = group_by(owners, self.nonterminals)
        self._is_indexed = True

    def is_nullable(self, symbol: int) -> bool:
        return self.empty[symbol] > -inf

    def scan(self, state: int, terminal: int) -> int:
        """The state after a terminal, or NONE. Binary search, as a lexicon can be large."""
        label = self.nonterminals + terminal
        low, high = self.scans_at[state], self.scans_at[state + 1]
        while low < high:
            middle = (low + high) >> 1
            found = self.scanned[middle]
            if found == label:
                return self.scans[middle]
            if found < label:
                low = middle + 1
            else:
                high = middle
        return NONE


def trie_of(grammar: CompiledGrammar, budget: Budget) -> Trie:
    return grammar.derived("trie", lambda: Trie(grammar, budget))


def rule_endings(grammar: CompiledGrammar, budget: Budget) -> "array[int]":
    """The state at which each rule ends, or NONE if the trie leaves the rule out."""
    trie, endings = trie_of(grammar, budget), ints(grammar.rule_count, NONE)
    for state in range(len(trie.rule)):
        if trie.rule[state] != NONE:
            endings[trie.rule[state]] = state
    return endings


def _build(grammar: CompiledGrammar, budget: Budget) -> Tables:
    nonterminals = len(grammar.names)
    labels = nonterminals + len(grammar.terminals)
    facts = facts_of(grammar, budget)
    tables = _states(grammar, facts["usable"], budget)
    states = len(tables["parent"])
    calls, skips, scans, corners = (ints(states, NONE) for _ in range(4))
    _sort_edges(tables, facts["empty"], nonterminals, calls, skips, scans, corners)
    tables["calls_at"], tables["calls"] = group_by(calls, states)
    tables["skips_at"], tables["skips"] = group_by(skips, states)
    tables["callees"] = gather(tables["label"], tables["calls"])
    tables["corners_at"], first_states = group_by(corners, labels)
    tables["corners"] = gather(tables.pop("lhs"), first_states)
    budget.check()
    _, by_label = group_by(tables["label"], labels)
    tables["scans_at"], places = group_by(gather(scans, by_label), states)
    tables["scans"] = gather(by_label, places)
    return tables


def _states(grammar: CompiledGrammar, usable: "array[int]", budget: Budget) -> Tables:
    nonterminals = len(grammar.names)
    labels = nonterminals + len(grammar.terminals)
    left_sides, rhs_at, rhs = grammar.lhs, grammar.rhs_at, grammar.rhs
    parent, label, rule, lhs, is_inner = Ints(), Ints(), Ints(), Ints(), Ints()
    parent.extend(nonterminals, NONE)
    label.extend(nonterminals, NONE)
    rule.extend(nonterminals, NONE)
    is_inner.extend(nonterminals, 0)
    for state in range(nonterminals):
        lhs.push(state)
    edges = IntMap(budget)
    for index in range(len(left_sides)):
        if not usable[index]:
            continue
        state = left_sides[index]
        for place in range(rhs_at[index], rhs_at[index + 1]):
            budget.spend(32)
            passed = rhs[place] if rhs[place] >= 0 else nonterminals + ~rhs[place]
            is_inner.data[state] = 1
            target = edges.setdefault(state * labels + passed, parent.size)
            if target == parent.size:
                parent.push(state)
                label.push(passed)
                rule.push(NONE)
                lhs.push(left_sides[index])
                is_inner.push(0)
            state = target
        rule.data[state] = index
    columns = {"parent": parent, "label": label, "rule": rule, "lhs": lhs, "is_inner": is_inner}
    return dict(zip(columns, map(Ints.to_array, columns.values()), strict=True))


def _sort_edges(
    tables: Tables,
    empty: "array[float]",
    nonterminals: int,
    calls: "array[int]",
    skips: "array[int]",
    scans: "array[int]",
    corners: "array[int]",
) -> None:
    """Mark each state with the list that its edge belongs in."""
    parent, label = tables["parent"], tables["label"]
    for state in range(nonterminals, len(parent)):
        source = parent[state]
        if label[state] >= nonterminals:
            scans[state] = source
        else:
            calls[state] = source
            if empty[label[state]] > -inf:
                skips[state] = source
        if source < nonterminals or (corners[source] != NONE and skips[source] != NONE):
            corners[state] = label[state]
