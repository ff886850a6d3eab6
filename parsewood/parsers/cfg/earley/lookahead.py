# cython: infer_types=True
"""Which nonterminals can begin with the next token, and which can be followed by that token.

These are the token's columns of the FIRST and FOLLOW tables, found by walking the trie backwards.
The whole tables would need a bit for each word and each nonterminal.
"""

from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lexer.sentence import Sentence


class Lookahead:
    """What is known about the token at the position that was last read.

    `begins[A]` is that position if A can begin with the token, and `precedes[A]` if the token can
    follow A. The token's terminals are `matches[first_match:last_match]`.
    """

    def __init__(self, trie: Trie, sentence: Sentence, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self._matches_at, self.matches = sentence.at, sentence.terminals
        self.first_match = self.last_match = 0
        self.begins = ints(self.trie.nonterminals, NONE)
        self.knows_followers = False
        self._labels, self._states = Ints(), Ints()

    def learn_followers(self) -> None:
        """From now on `read` fills `precedes` too, which may visit every call in the trie."""
        self.trie.index_backwards(self.budget)
        self.precedes = ints(self.trie.nonterminals, NONE)
        self._reached = ints(len(self.trie.parent), NONE)
        self.knows_followers = True

    def read(self, position: int) -> None:
        trie, labels = self.trie, self._labels
        self.first_match = self._matches_at[position]
        self.last_match = self._matches_at[position + 1]
        for match in range(self.first_match, self.last_match):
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
        """`label` can begin with the token. Mark the nonterminals that can end just before it."""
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
