# cython: infer_types=True
"""Earley's recognizer (Earley 1970), for any context-free grammar.

Predict   [A -> α • B β, i, j], B can begin with w[j]    =>  [B -> • γ, j, j]
Scan      [A -> α • w[j] β, i, j]                        =>  [A -> α w[j] • β, i, j+1]
Complete  [A -> α • B β, i, k], [B, k, j]                =>  [A -> α B • β, i, j]
Skip      [A -> α • B β, i, j], B is nullable            =>  [A -> α B • β, i, j]
Goal      [S, 0, n]

Skip is Aycock and Horspool's (2002). Time O(n^3), and O(n^2) if the grammar is unambiguous.

prediction    A nonterminal B that is predicted at a position k, its *origin*. An item *waits* for
              the prediction if it is in set k and has B after its dot.
item          [A -> α • β, i, j], stored in set j as a state of the trie and the prediction of A
              at i. A state that no rule continues from makes a constituent and no item.
constituent   [B, k, j] with k < j: the prediction of B at k, found to end at j.
link          A backpointer of an item or a constituent.

A token is stored as a prediction too. Scan makes items wait for the token, and their dots move
when the token is completed, as a constituent of the set where it ends. So the input may be a
graph, whose states are the positions, and a lexer may find it while it is parsed.
"""

from parsewood.parsers.cfg.earley.lookahead import Lookahead
from parsewood.parsers.cfg.earley.tables import (
    Agenda,
    Constituents,
    ItemIndex,
    Items,
    Links,
    Predictions,
    WaitingItems,
)
from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, group_by, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.lexer.sentence import Graph, Sentence

START_PREDICTION = 0  # of the start symbol, at position 0
_START_PREDICTION = START_PREDICTION  # as a C integer


class EarleySets:
    """The rules. A subclass decides what a derivation leaves behind: a link, or a best weight.

    `position` is the number of the current set. To go on from it: fill `lookahead`, `scan_tokens`,
    call `next_set`, and let each token that ends there `arrive`.
    """

    def __init__(self, trie: Trie, priorities: int, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self.position = 0
        self.completions = 0
        self._is_graph = False
        self.lookahead = Lookahead(trie, budget)
        self.predictions = Predictions()
        self.waiting = WaitingItems()
        self.items = Items(self.has_best_weights())
        self.index = ItemIndex(self.items, budget)
        self.constituents = Constituents(self.predictions, self.has_best_weights())
        self.agenda = Agenda(self.constituents, priorities)
        self.links = Links()
        self.to_skip = Ints()  # items with a nullable symbol after the dot
        self._prediction_of = ints(self.trie.nonterminals, NONE)  # each symbol's latest
        self._first_prediction = 0  # of the current set
        self._predict_symbol(START)

    def recognize(self, sentence: Sentence) -> bool:
        """Read as far as can be read. False if the sets gave up."""
        self._at, self._terminals = sentence.at, sentence.terminals
        if sentence.graph is None:
            self._read_line(len(sentence))
        else:
            self._is_graph = True
            self._read_graph(sentence.graph)
        if self.gives_up():
            return False
        self.finish_set()
        return not self.gives_up()

    def _read_line(self, length: int) -> None:
        for edge in range(length):
            self._look_ahead(edge, edge + 1)
            token = self.scan_tokens(edge)
            if token == NONE or self.gives_up():
                return
            self.next_set()
            self.arrive(token, 0.0)

    def _read_graph(self, graph: Graph) -> None:
        leaving_at = group_by(graph.sources, graph.final + 1)[0]
        arriving_at, arriving = group_by(graph.targets, graph.final + 1)
        tokens, farthest = ints(len(graph.targets), NONE), 0
        while True:
            first, last = leaving_at[self.position], leaving_at[self.position + 1]
            self._look_ahead(first, last)
            token = self.scan_tokens(first)
            for edge in range(first, last):
                if token != NONE and self.is_awaited(token + edge - first):
                    tokens[edge] = token + edge - first
                    farthest = max(farthest, graph.targets[edge])
            if self.position == farthest or self.gives_up():
                return
            self.next_set()
            for place in range(arriving_at[self.position], arriving_at[self.position + 1]):
                if tokens[arriving[place]] != NONE:
                    self.arrive(tokens[arriving[place]], graph.log_weights[arriving[place]])

    def scan_tokens(self, first_edge: int) -> int:
        """Complete the set, and let its items wait for the tokens in `lookahead`.

        Returns the first token's prediction; the others follow it. Returns NONE if no item can scan
        any of the tokens, and other tokens may then be tried.
        """
        self.lookahead.read()
        self.complete_set(True)
        first = self.predictions.size
        for edge in range(first_edge, first_edge + self.lookahead.matches_at.size - 1):
            self.predictions.add(~edge, self.position)
        self.predict_and_scan(self.items.at.data[self.position], first)
        if not self.waiting.has_new():
            self.predictions.size = first
            return NONE
        self.waiting.group(self.predictions.size)
        return first

    def is_awaited(self, token: int) -> bool:
        return self.waiting.at.data[token] != self.waiting.at.data[token + 1]

    def next_set(self) -> None:
        self._end_set()
        self.position += 1
        self.items.at.push(self.items.size)
        self.constituents.at.push(self.constituents.size)
        self._first_prediction = self.predictions.size
        self.index.begin_set()

    def finish_set(self) -> None:
        """Complete the set for any token that may come, so that it can be asked what it expects."""
        self.complete_set(False)
        self._end_set()

    def _end_set(self) -> None:
        self.items.at.data[self.position + 1] = self.items.size
        self.constituents.at.data[self.position + 1] = self.constituents.size

    def predict_and_scan(self, item: int, token: int) -> None:
        """Apply both rules to the set's items from `item` on, and to those that Predict adds."""
        while item < self.items.size:
            self.predict(item)
            self.scan(item, token)
            item += 1

    def predict(self, item: int) -> None:
        """Make an item wait for each nonterminal after its dot that can begin with the token."""
        trie, state = self.trie, self.items.state.data[item]
        edge, last = trie.calls_at[state], trie.calls_at[state + 1]
        self.budget.spend(16 + last - edge)
        while (edge := self.lookahead.next_call(edge, last)) < last:
            self.waiting.add(self._predict_symbol(trie.callees[edge]), trie.calls[edge], item)
            edge += 1

    def scan(self, item: int, first_token: int) -> None:
        """Make an item wait for each token, once for each terminal after its dot that matches."""
        state, lookahead = self.items.state.data[item], self.lookahead
        if self.trie.scans_at[state] != self.trie.scans_at[state + 1]:
            token = 0
            self.budget.spend(lookahead.matches.size)
            for match in range(lookahead.matches.size):
                while match == lookahead.matches_at.data[token + 1]:
                    token += 1
                target = self.trie.scan(state, lookahead.matches.data[match])
                if target != NONE:
                    self.waiting.add(first_token + token, target, item)

    def complete(self, child: int) -> None:
        """Move the dot of each item that waits for the constituent `child`."""
        prediction = self.constituents.prediction.data[child]
        first, last = self.waiting.at.data[prediction], self.waiting.at.data[prediction + 1]
        self.completions += last - first
        self.budget.spend(8 * (1 + last - first))
        self.advance_waiting(first, last, child)
        if self.to_skip.size:
            self.skip()

    def skip(self) -> None:
        """Move the dot of each item in `to_skip` over each nullable symbol that can come next."""
        trie = self.trie
        while self.to_skip.size:
            item = self.to_skip.pop()
            state = self.items.state.data[item]
            self.budget.spend(8 * (1 + trie.skips_at[state + 1] - trie.skips_at[state]))
            for edge in range(trie.skips_at[state], trie.skips_at[state + 1]):
                self.advance_over_empty(trie.skips[edge], item)

    def arrive(self, token: int, log_weight: float) -> None:
        """Put a token that ends here on the agenda."""
        raise NotImplementedError

    def complete_set(self, looks_ahead: bool) -> None:
        """Empty the agenda. If it `looks_ahead`, it may put off what no next token can follow."""
        raise NotImplementedError

    def gives_up(self) -> bool:
        raise NotImplementedError

    def advance_waiting(self, first: int, last: int, child: int) -> None:
        """Move the dot over `child`, in each item of these rows of `waiting`.

        The result is a constituent if a rule ends at the new state, and an item if a rule goes on.
        This is the innermost loop, so it is whole in the subclass, where its body can be inlined.
        """
        raise NotImplementedError

    def advance_over_empty(self, state: int, item: int) -> None:
        """Move the dot of `item` over a nullable symbol, to `state`."""
        raise NotImplementedError

    def restore_links(self, start: int, end: int, constituent: int) -> None:
        """Add the links that recognition left out, before the forest reads a node over this span.

        `constituent` is the node's, or NONE if the node is an item.
        """
        raise NotImplementedError

    def has_one_link(self, state: int) -> bool:
        """So has an item after its first symbol, unless two tokens can have the same span."""
        trie = self.trie
        is_token = trie.label[state] >= trie.nonterminals
        return trie.parent[state] < trie.nonterminals and not (is_token and self._is_graph)

    def has_best_weights(self) -> bool:
        """If not, the `best` of each item and constituent is 0."""
        raise NotImplementedError

    def spans_prefix(self) -> bool:
        """Whether the tokens that were read form a sentence."""
        if self.position == 0:
            return self.trie.is_nullable(START)
        return self.predictions.latest_end.data[_START_PREDICTION] == self.position

    def expected(self, position: int) -> list[int]:
        """The terminals that can come next at a set that was finished, ascending."""
        trie, states = self.trie, Ints()
        self.budget.spend(len(trie.parent) // 8)
        seen = ints(len(trie.parent))
        found = ints(len(trie.corners_at) - 1)
        for item in range(self.items.at.data[position], self.items.at.data[position + 1]):
            states.push(self.items.state.data[item])
        while states.size:
            state = states.pop()
            if seen[state]:
                continue
            seen[state] = 1
            self.budget.spend(8)
            for edge in range(trie.calls_at[state], trie.calls_at[state + 1]):
                states.push(trie.callees[edge])
            for edge in range(trie.skips_at[state], trie.skips_at[state + 1]):
                states.push(trie.skips[edge])
            for edge in range(trie.scans_at[state], trie.scans_at[state + 1]):
                found[trie.label[trie.scans[edge]]] = 1
        first = trie.nonterminals
        return [label - first for label in range(first, len(found)) if found[label]]

    def _look_ahead(self, first_edge: int, last_edge: int) -> None:
        self.lookahead.clear()
        for edge in range(first_edge, last_edge):
            for match in range(self._at[edge], self._at[edge + 1]):
                self.lookahead.matches.push(self._terminals[match])
            self.lookahead.end_token()

    def _predict_symbol(self, symbol: int) -> int:
        """The prediction of `symbol` in the current set. A new one gets the item [B -> • γ]."""
        if self._prediction_of[symbol] < self._first_prediction:
            self._prediction_of[symbol] = self.predictions.add(symbol, self.position)
            item = self.items.add(symbol, self._prediction_of[symbol], 0.0)
            if self.trie.skips_at[symbol] != self.trie.skips_at[symbol + 1]:
                self.to_skip.push(item)
                self.skip()
        return self._prediction_of[symbol]
