# cython: infer_types=True
"""Reads a forest out of the ways that the LR parser kept: the same forest as Earley's.

A way lists all the children of its rule, so it is cut into partial nodes here. Only under a node
with several ways, or on a cycle, can two ways have a node in common. Such nodes are *shared*, and
only they are looked up.
"""

from parsewood.parsers.cfg.lr.stacks import CERTAIN, Stacks
from parsewood.parsers.cfg.trie_chart import TrieChart
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import IntMap, Ints
from parsewood.parsers.forest.forest import NONE, PARTIAL, Forest
from parsewood.parsers.grammar.compiled import START, CompiledGrammar


class WayChart(TrieChart):
    """A constituent's `item` is its first way, as ~way if it is shared.

    A partial node's `item` is its newest link in `_links`: a left child, a right child, and the
    link before.
    """

    def __init__(self, stacks: Stacks, budget: Budget) -> None:
        self.budget = budget
        self._links = Ints()
        self._spans, self._places, self._splits = IntMap(budget), IntMap(budget), IntMap(budget)
        self._nodes = Ints()  # by place
        self._take(stacks)

    def _take(self, stacks: Stacks) -> None:
        """Copy what is needed of the table, which another thread may then go on building."""
        table, automaton = stacks.table, stacks.table.automaton
        TrieChart.__init__(self, table.trie, self.budget)
        self.is_accepted, self.position = stacks.is_accepted, stacks.position
        self.expected = [] if self.is_accepted else stacks.terminals_in(stacks.expected())
        self.stats = {
            "items": stacks.position + stacks.reductions,
            "rule_lookups": stacks.reductions,
            "forked_tokens": stacks.forks,
        }
        self.ways, self.root = stacks.ways, stacks.root() if self.is_accepted else NONE
        self._is_one_tree = not (stacks.merges or automaton.has_ambiguous_empty)
        self._may_loop = stacks.merges > 0 and bool(automaton.looping)
        self.lhs, self.rule = table.lhs.to_array(), table.rule.to_array()
        self.length = table.length.to_array()
        self.steps_at, self.steps = table.steps_at.to_array(), table.steps.to_array()

    def forest(self, grammar: CompiledGrammar, words: list[str]) -> Forest:
        """Of an accepted sentence. If no ways were kept, its root cannot be opened."""
        forest = Forest(grammar, words, self, self.budget)
        forest.scored = self.trie.scored and not grammar.weighted
        forest.is_one_tree = self._is_one_tree
        if not self.position:
            self.empty(forest, START, 0)
        elif not self.ways.size:
            forest.add_node(START, 0, self.position, NONE, 0.0)
        else:
            self._child(forest, self.root, self.position, self._may_loop)
        return forest

    def expand(self, forest: Forest, node: int) -> None:
        start, end, item = forest.start.data[node], forest.end.data[node], forest.item.data[node]
        links, ways = self._links, self.ways
        if start == end:
            self.expand_empty(forest, item, end)
        elif forest.symbol.data[node] == PARTIAL:
            while item != NONE:
                forest.add_alternative(NONE, links.data[item], links.data[item + 1])
                item = links.data[item + 2]
        else:
            way = item if item >= 0 else ~item
            following = ways.next.data[way]
            is_shared = following >= 0 or (item < 0 and following != CERTAIN) or self._may_loop
            while way >= 0:
                self._add_way(forest, way, end, is_shared)
                way = ways.next.data[way]

    def _add_way(self, forest: Forest, way: int, end: int, is_shared: bool) -> None:
        ways = self.ways
        reduction, start, place = ways.reduction.data[way], ways.start.data[way], ways.at.data[way]
        last_place = place + self.length[reduction] - 1
        first, last = self.steps_at[reduction], self.steps_at[reduction + 1] - 1
        left, split = NONE, start
        for step in range(first, last + 1):
            state, reached = self.steps[step], split
            if state < 0:
                state = ~state
                right = self.empty(forest, self.trie.label[state], split)
            else:
                reached = (
                    end if place == last_place else self.start_of(ways.children.data[place + 1])
                )
                right = self._child(forest, ways.children.data[place], reached, is_shared)
                place += 1
            if step == last:
                if not is_shared or self._is_new(self._place(state, start, end), 2 * split + 1):
                    forest.add_alternative(self.rule[reduction], left, right)
            elif step == first:
                left = right
            elif reached == start:
                left = self.empty(forest, state, start)
            elif is_shared:
                left = self._shared_partial(forest, self._place(state, start, reached), left, right)
            else:
                left = self._link(forest, NONE, left, right)
            split = reached

    def start_of(self, child: int) -> int:
        return ~child if child < 0 else self.ways.start.data[child]

    def _child(self, forest: Forest, child: int, end: int, is_shared: bool) -> int:
        if child < 0:
            return forest.token(~child)
        symbol, start = self.lhs[self.ways.reduction.data[child]], self.ways.start.data[child]
        if not is_shared:
            return forest.add_node(symbol, start, end, child, 0.0)
        place = self._place(symbol, start, end)
        if self._nodes.data[place] == NONE:
            self._nodes.data[place] = forest.add_node(symbol, start, end, ~child, 0.0)
        return self._nodes.data[place]

    def _shared_partial(self, forest: Forest, place: int, left: int, right: int) -> int:
        if self._is_new(place, 2 * forest.start.data[right]):
            self._nodes.data[place] = self._link(forest, self._nodes.data[place], left, right)
        return self._nodes.data[place]

    def _link(self, forest: Forest, partial: int, left: int, right: int) -> int:
        """Give a partial node one more alternative. NONE stands for a new node."""
        if partial == NONE:
            start, end = forest.start.data[left], forest.end.data[right]
            partial = forest.add_node(PARTIAL, start, end, NONE, 0.0)
        link = self._links.push(left)
        self._links.push(right)
        self._links.push(forest.item.data[partial])
        forest.item.data[partial] = link
        return partial

    def _place(self, state: int, start: int, end: int) -> int:
        """A number for a state of the trie over a span. A nonterminal is its own state."""
        span = self._spans.setdefault(_key(start, end), self._spans.size)
        place = self._places.setdefault(_key(span, state), self._nodes.size)
        if place == self._nodes.size:
            self._nodes.push(NONE)
        return place

    def _is_new(self, place: int, split: int) -> bool:
        """`split` is doubled, and odd for the rule that ends at a place, as others may go on."""
        count = self._splits.size
        return self._splits.setdefault(_key(place, split), count) == count


def _key(high: int, low: int) -> int:
    return high << 32 | low
