# cython: infer_types=True
"""Which nonterminals can begin with the next token, and which can be followed by that token.

These are the token's columns of the FIRST and FOLLOW tables, found by walking the trie backwards.
The whole tables would need a bit for each word and each nonterminal.
"""

from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, ints
from parsewood.parsers.forest.forest import NONE


class Lookahead:
    """The tokens that leave the current position, and what is known about them once they are read.

    Token t matches the terminals `matches[matches_at[t]:matches_at[t + 1]]`. `begins[A]` is `turn`
    if A can begin with one of the tokens, and `precedes[A]` is `turn` if one can follow A.
    """

    def __init__(self, trie: Trie, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self.matches_at, self.matches = Ints(), Ints()
        self.matches_at.push(0)
        self.turn = 0
        self.begins = ints(self.trie.nonterminals, NONE)
        self.knows_followers = False
        self._labels, self._states = Ints(), Ints()

    def learn_followers(self) -> None:
        """From now on `read` fills `precedes` too, which may visit every call in the trie."""
        self.trie.index_backwards(self.budget)
        self.precedes = ints(self.trie.nonterminals, NONE)
        self._reached = ints(len(self.trie.parent), NONE)
        self.knows_followers = True

    def clear(self) -> None:
        self.matches_at.size, self.matches.size = 1, 0

    def end_token(self) -> None:
        """The terminals that were pushed onto `matches` since the last token are a token's."""
        self.matches_at.push(self.matches.size)

    def read(self) -> None:
        trie, labels = self.trie, self._labels
        self.turn += 1
        for match in range(self.matches.size):
            labels.push(trie.nonterminals + self.matches.data[match])
        while labels.size:
            label = labels.pop()
            self.budget.spend(4 + trie.corners_at[label + 1] - trie.corners_at[label])
            for corner in range(trie.corners_at[label], trie.corners_at[label + 1]):
                symbol = trie.corners[corner]
                if self.begins[symbol] != self.turn:
                    self.begins[symbol] = self.turn
                    labels.push(symbol)
            if self.knows_followers:
                self._mark_before(label)

    def _mark_before(self, label: int) -> None:
        """`label` can begin with the token. Mark the nonterminals that can end just before it."""
        trie, states = self.trie, self._states
        for place in range(trie.before_at[label], trie.before_at[label + 1]):
            states.push(trie.before[place])
        while states.size:
            self.budget.spend(8)
            state = states.pop()
            symbol = trie.label[state]
            if self._reached[state] == self.turn or not 0 <= symbol < trie.nonterminals:
                continue
            self._reached[state] = self.turn
            if trie.is_nullable(symbol):
                states.push(trie.parent[state])
            if self.precedes[symbol] != self.turn:
                self.precedes[symbol] = self.turn
                for place in range(trie.endings_at[symbol], trie.endings_at[symbol + 1]):
                    states.push(trie.endings[place])
