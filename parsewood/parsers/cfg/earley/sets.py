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

The token at a position is stored as a prediction too. Scan makes items wait for the token, and
their dots move when the token is completed, as the first constituent of the next set.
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
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE, TOKEN
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.lexer.sentence import Sentence

START_PREDICTION = 0  # of the start symbol, at position 0
_START_PREDICTION = START_PREDICTION  # as a C integer


class EarleySets:
    """The rules. A subclass decides what a derivation leaves behind: a link, or a best weight.

    `position` is the number of tokens read, and so the number of the current set.
    """

    def __init__(self, trie: Trie, sentence: Sentence, priorities: int, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self.length = len(sentence)
        self.position = 0
        self.completions = 0
        self.lookahead = Lookahead(trie, sentence, budget)
        self.predictions = Predictions()
        self.waiting = WaitingItems()
        self.items = Items(self.length)
        self.index = ItemIndex(self.items, budget)
        self.constituents = Constituents(self.predictions, self.length)
        self.agenda = Agenda(self.constituents, priorities)
        self.links = Links()
        self.to_skip = Ints()  # items with a nullable symbol after the dot
        self._prediction_of = ints(self.trie.nonterminals, NONE)  # each symbol's latest
        self._first_prediction = 0  # of the current set

    def begin(self) -> None:
        """Start set 0."""
        self._predict_symbol(START)
        self._look_ahead()

    def read_token(self) -> bool:
        """Move on to the next set. False if there is no next token, or no item can scan it."""
        if self.position == self.length:
            return False
        token = self.predictions.add(TOKEN, self.position)
        self.predict_and_scan(self.items.at[self.position], token)
        if self.waiting.at.data[token] == self.waiting.at.data[token + 1]:
            return False
        self.end_set()
        self.position += 1
        self._first_prediction = self.predictions.size
        self.index.begin_set()
        self._look_ahead()
        self.complete_set(token)
        return True

    def end_set(self) -> None:
        self.items.at[self.position + 1] = self.items.size
        self.constituents.at[self.position + 1] = self.constituents.size

    def predict_and_scan(self, item: int, token: int) -> None:
        """Apply both rules to the set's items from `item` on, and to those that Predict adds."""
        while item < self.items.size:
            self.predict(item)
            self.scan(item, token)
            item += 1
        self.waiting.group(self.predictions.size)

    def predict(self, item: int) -> None:
        """Make an item wait for each nonterminal after its dot that can begin with the token."""
        trie, state = self.trie, self.items.state.data[item]
        self.budget.spend(16 + trie.calls_at[state + 1] - trie.calls_at[state])
        for edge in range(trie.calls_at[state], trie.calls_at[state + 1]):
            if self.lookahead.begins[trie.callees[edge]] == self.position:
                self.waiting.add(self._predict_symbol(trie.callees[edge]), trie.calls[edge], item)

    def scan(self, item: int, token: int) -> None:
        """Make an item wait for the token, once for each terminal after its dot that matches."""
        state = self.items.state.data[item]
        if self.trie.scans_at[state] != self.trie.scans_at[state + 1]:
            for match in range(self.lookahead.first_match, self.lookahead.last_match):
                target = self.trie.scan(state, self.lookahead.matches[match])
                if target != NONE:
                    self.waiting.add(token, target, item)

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

    def complete_set(self, token: int) -> None:
        """Complete the token that was just read, and each constituent that follows from it."""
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

    def has_best_weights(self) -> bool:
        """If not, the `best` of each item and constituent is 0."""
        raise NotImplementedError

    def spans_prefix(self) -> bool:
        """Whether the tokens that were read form a sentence."""
        if self.position == 0:
            return self.trie.is_nullable(START)
        return self.predictions.latest_end.data[_START_PREDICTION] == self.position

    def expected(self) -> list[int]:
        """The terminals that can follow the tokens that were read, ascending."""
        trie, states = self.trie, Ints()
        seen = ints(len(trie.parent))
        found = ints(len(trie.corners_at) - 1)
        for item in range(self.items.at[self.position], self.items.at[self.position + 1]):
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

    def _look_ahead(self) -> None:
        if self.position < self.length:
            self.lookahead.read(self.position)

    def _predict_symbol(self, symbol: int) -> int:
        """The prediction of `symbol` in the current set. A new one gets the item [B -> • γ]."""
        if self._prediction_of[symbol] < self._first_prediction:
            self._prediction_of[symbol] = self.predictions.add(symbol, self.position)
            item = self.items.add(symbol, self._prediction_of[symbol], 0.0)
            if self.trie.skips_at[symbol] != self.trie.skips_at[symbol + 1]:
                self.to_skip.push(item)
                self.skip()
        return self._prediction_of[symbol]
