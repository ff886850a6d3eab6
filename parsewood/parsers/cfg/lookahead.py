# cython: infer_types=True
"""What the next token says about each nonterminal: can it begin with it, or be followed by it?

These are the token's columns of the FIRST and FOLLOW tables, found by walking the trie backwards.
The whole tables would need a bit for each word and each nonterminal.
"""

from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lexer.sentence import Sentence


class Lookahead:
    """`begins[A]` is the position of the token if A can begin with it, and `precedes` likewise."""

    def __init__(self, trie: Trie, sentence: Sentence, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self.matches_at, self.matches = sentence.at, sentence.terminals
        self.begins = ints(self.trie.nonterminals, NONE)
        self.knows_followers = False
        self._labels, self._states = Ints(), Ints()

    def learn_followers(self) -> None:
        """From now on `read` fills `precedes` too, which can take a walk over all the calls."""
        self.trie.index_backwards(self.budget)
        self.precedes = ints(self.trie.nonterminals, NONE)
        self._reached = ints(len(self.trie.parent), NONE)
        self.knows_followers = True

    def read(self, position: int) -> None:
        trie, labels = self.trie, self._labels
        for match in range(self.matches_at[position], self.matches_at[position + 1]):
            labels.push(trie.nonterminals + self.matches[match])
        while labels.size:
            label = labels.pop()
            self.budget.spend(4 + trie.corners_at[label + 1] - trie.corners_at[label])
            for corner in range(trie.corners_at[label], trie.corners_at[label + 1]):
                symbol = trie.corners[corner]
                if self.begins[symbol] != position:
                    self.begins[symbol] = position
                    labels.push(symbol)
            if self.knows_followers:
                self._mark_before(label, position)

    def _mark_before(self, label: int, position: int) -> None:
        """Mark what can stand just before `label`, which can begin with the token."""
        trie, states = self.trie, self._states
        for place in range(trie.before_at[label], trie.before_at[label + 1]):
            states.push(trie.before[place])
        while states.size:
            self.budget.spend(8)
            state = states.pop()
            symbol = trie.label[state]
            if self._reached[state] == position or not 0 <= symbol < trie.nonterminals:
                continue
            self._reached[state] = position
            if trie.is_nullable(symbol):
                states.push(trie.parent[state])
            if self.precedes[symbol] != position:
                self.precedes[symbol] = position
                for place in range(trie.endings_at[symbol], trie.endings_at[symbol + 1]):
                    states.push(trie.endings[place])
