# cython: infer_types=True
"""Which nonterminals can begin with the next token, and which can be followed by that token.

These are the token's columns of the FIRST and FOLLOW tables, found by walking the trie backwards.
The whole tables would need a bit for each word and each nonterminal, so only the columns that
were needed are kept: those of FIRST by the trie, and both by a long text under a small grammar.
"""

from array import array

from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints, ints
from parsewood.parsers.forest.forest import NONE

_LONG_TEXT = 1_000  # tokens
_SMALL_GRAMMAR = 2_000  # nonterminals and terminals
_MOST_COLUMNS = 1_000


class Lookahead:
    """The tokens that leave the current position, and what is known about them once they are read.

    Token t matches the terminals `matches[matches_at[t]:matches_at[t + 1]]`. A column has an entry
    for each nonterminal, which is true if it equals `_stamp`, so a column needs no clearing.
    """

    def __init__(self, trie: Trie, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self.matches_at, self.matches = Ints(), Ints()
        self.matches_at.push(0)
        self.knows_followers = self._keeps_columns = False
        self._turn = self._stamp = self._column = 0
        self._begins = Ints()
        self._begins.extend(self.trie.nonterminals, NONE)
        self._found, self._states = Ints(), Ints()

    def can_begin(self, symbol: int) -> bool:
        return self._begins.data[self._column + symbol] == self._stamp

    def next_call(self, edge: int, last: int) -> int:
        """The first of these calls in the trie whose callee can begin, or else `last`."""
        while edge < last and not self.can_begin(self.trie.callees[edge]):
            edge += 1
        return edge

    def can_follow(self, symbol: int) -> bool:
        """Whether a token can come after this nonterminal. Only if it `knows_followers`."""
        return self._follows.data[self._column + symbol] == self._stamp

    def learn_followers(self) -> None:
        """From now on `read` finds followers too, which may visit every call in the trie."""
        self.trie.index_backwards(self.budget)
        self._follows = Ints()
        self._follows.extend(self.trie.nonterminals, NONE)
        self._reached = ints(len(self.trie.parent), NONE)
        self.knows_followers = True

    def clear(self) -> None:
        self.matches_at.size, self.matches.size = 1, 0

    def end_token(self) -> None:
        """The terminals that were pushed onto `matches` since the last token are a token's."""
        self.matches_at.push(self.matches.size)

    def read(self) -> None:
        self._turn += 1
        if self._turn == _LONG_TEXT and len(self.trie.corners_at) < _SMALL_GRAMMAR:
            self._keep_columns()
        self._stamp, self._column = self._turn, 0
        if self._keeps_columns and self._find_column():
            return
        if self.knows_followers or self.matches.size != 1:
            self._walk()
        elif (firsts := self.trie.firsts.get(self.matches.data[0])) is not None:
            self._mark(firsts)
        else:
            self._walk()
            self.trie.keep_firsts(self.matches.data[0], self._found)

    def _mark(self, symbols: "array[int]") -> None:
        self.budget.spend(len(symbols))
        column, stamp = self._column, self._stamp
        for place in range(len(symbols)):
            self._begins.data[column + symbols[place]] = stamp

    def _walk(self) -> None:
        """Fill the column, and list in `_found` the nonterminals that can begin with a token."""
        self._found.size = place = 0
        for match in range(self.matches.size):
            self._visit(self.trie.nonterminals + self.matches.data[match])
        while place < self._found.size:
            self._visit(self._found.data[place])
            place += 1

    def _visit(self, label: int) -> None:
        trie = self.trie
        self.budget.spend(4 + trie.corners_at[label + 1] - trie.corners_at[label])
        for corner in range(trie.corners_at[label], trie.corners_at[label + 1]):
            symbol = trie.corners[corner]
            if not self.can_begin(symbol):
                self._begins.data[self._column + symbol] = self._stamp
                self._found.push(symbol)
        if self.knows_followers:
            self._mark_before(label)

    def _keep_columns(self) -> None:
        """Followers then cost almost nothing, and they save up to a third of the sets."""
        if not self.knows_followers:
            self.learn_followers()
        self._lists, self._columns = IntMap(self.budget), IntMap(self.budget)
        self._stamps = Ints()
        self._keeps_columns = True

    def _find_column(self) -> bool:
        """Choose the column for these matches, and say whether it is filled already.

        `_lists` numbers each list of terminals, by the number of its beginning and its last one.
        """
        is_full, number = self._stamps.size == _MOST_COLUMNS, 0
        for match in range(self.matches.size):
            key = number * _SMALL_GRAMMAR + self.matches.data[match]
            number = (
                self._lists.get(key)
                if is_full
                else self._lists.setdefault(key, self._lists.size + 1)
            )
            if number == NONE:
                return False
        column = self._columns.get(number)
        if column != NONE:
            self._stamp = self._stamps.data[column]
            self._column = (column + 1) * self.trie.nonterminals
        elif not is_full:
            self._columns.setdefault(number, self._stamps.push(self._stamp))
            self._column = self._begins.extend(self.trie.nonterminals, NONE)
            self._follows.extend(self.trie.nonterminals, NONE)
        return column != NONE

    def _mark_before(self, label: int) -> None:
        """`label` can begin with the token. Mark the nonterminals that can end just before it."""
        trie, states = self.trie, self._states
        for place in range(trie.before_at[label], trie.before_at[label + 1]):
            states.push(trie.before[place])
        while states.size:
            self.budget.spend(8)
            state = states.pop()
            symbol = trie.label[state]
            if self._reached[state] == self._turn or not 0 <= symbol < trie.nonterminals:
                continue
            self._reached[state] = self._turn
            if trie.is_nullable(symbol):
                states.push(trie.parent[state])
            if not self.can_follow(symbol):
                self._follows.data[self._column + symbol] = self._stamp
                for place in range(trie.endings_at[symbol], trie.endings_at[symbol + 1]):
                    states.push(trie.endings[place])
