# cython: infer_types=True
"""The LR parser: one stack while the table has one action, and a graph of stacks where it has more.

At a conflict every action is taken (Tomita 1985). Stacks that reach the same state at the same
position share a node, and once a single node is left on top, the plain loop goes on from it
(McPeak and Necula 2004). So a conflict slows only the tokens that it takes to settle.

The table's lookaheads are exact, so a token that cannot come next changes nothing.
"""

from functools import reduce
from operator import or_

from parsewood.parsers.cfg.lr.automaton import INITIAL
from parsewood.parsers.cfg.lr.table import ActionTable
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Ints, Table
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.lexer.sentence import Sentence

CERTAIN = -2  # as the `next` of a way that one stack made, and so every parse has
_CERTAIN = CERTAIN  # as a C integer
# Past this many steps in the graph, Earley would have been as quick, and it is at worst cubic.
_FREE_STEPS, _STEPS_PER_TOKEN = 2_000, 40
_STEPS_PER_ALTERNATIVE = 8  # A forest reads the ways of an ambiguous node through hash tables.
_BYTES_PER_ROW = 64
_MOST_MISSES = 8  # Comparing all pairs of edges would be quadratic.


class Crowded(Exception):
    """The graph has grown beyond what a text of this length is worth.

    If it `is_ambiguous`, that came of stacks that meet again, and not of those that die later.
    """

    def __init__(self, is_ambiguous: bool = True) -> None:
        self.is_ambiguous = is_ambiguous


class Edges(Table):
    """An edge leads from a node, which has a `state` and ends at `end`, to the node `below`.

    A node is its first edge, and `more` leads to its others. `child` spans the edge: a way, or ~i
    for token i. A node's `newest` edge from above leads by `sibling` to the others that end alike.
    """

    def __init__(self) -> None:
        self.state, self.end, self.child = Ints(), Ints(), Ints()
        self.below, self.more, self.newest, self.sibling = Ints(), Ints(), Ints(), Ints()
        columns = self.state, self.end, self.child, self.below, self.more
        Table.__init__(self, *columns, self.newest, self.sibling)

    def add(self, state: int, end: int, child: int, below: int) -> int:
        edge = self.add_row()
        self.state.data[edge], self.end.data[edge] = state, end
        self.child.data[edge], self.below.data[edge] = child, below
        self.more.data[edge] = NONE
        return edge


class Ways(Table):
    """A way to derive a constituent has a `reduction`, a `start`, and `children` from `at` on.

    A constituent is its first way, and `next` leads to its others.
    """

    def __init__(self) -> None:
        self.reduction, self.start, self.at, self.next = Ints(), Ints(), Ints(), Ints()
        Table.__init__(self, self.reduction, self.start, self.at, self.next)
        self.children = Ints()

    def add(self, reduction: int, start: int, following: int) -> int:
        """Push its children next."""
        way = self.add_row()
        self.reduction.data[way], self.start.data[way] = reduction, start
        self.at.data[way], self.next.data[way] = self.children.size, following
        return way


class Stacks:
    """The edges from `_first` on end at `position`. Those above `_floor` are a plain stack.

    `ways` is empty unless it `keeps_ways`. If it `prunes`, ways that the first tree cannot have may
    be lost. With an `outlook`, the graph only reduces to what can end at each position, so a
    rejection may come too early. Reading may raise `Crowded` or the table's `OutOfRoom`.
    """

    def __init__(
        self,
        table: ActionTable,
        length: int,
        budget: Budget,
        keeps_ways: bool = True,
        prunes: bool = False,
        outlook: list[frozenset[int]] | None = None,
    ) -> None:
        self.table, self.budget, self.keeps_ways = table, budget, keeps_ways
        self._prunes, self._outlook = prunes, outlook
        self.edges, self.ways = Edges(), Ways()
        self.position = self.reductions = self.forks = self.merges = 0
        self.is_accepted = False
        self._first = self._floor = self.edges.add(INITIAL, 0, NONE, NONE)
        self._base = NONE  # the top of the plain stack when it forked
        self._steps_left = _FREE_STEPS + _STEPS_PER_TOKEN * length
        self._most_rows = budget.limits.max_memory_bytes // _BYTES_PER_ROW
        self._node_of = Ints()  # by state; only an entry for the current position is valid
        self._path, self._shifts = Ints(), Ints()
        self._expected: dict[frozenset[int], int] = {}

    def recognize(self, sentence: Sentence) -> bool:
        at, terminals, table = sentence.at, sentence.terminals, self.table
        for token in range(len(sentence)):
            column = table.unknown
            for match in range(at[token], at[token + 1]):
                column = table.wider(column, terminals[match])
            if not self.read(column):
                return False
        return self.finish()

    def finish(self) -> bool:
        """Whether the tokens that were read form a sentence. If so, no more can be read."""
        if self.read(self.table.end):
            self.is_accepted, self.position = True, self.position - 1
        return self.is_accepted

    def root(self) -> int:
        """The way that derives an accepted sentence, unless that is empty."""
        return self.edges.child.data[self.edges.below.data[self._first]]

    def expected(self) -> int:
        """What can come next, as the automaton's lookaheads."""
        states = frozenset(self.edges.state.data[self._first : self.edges.size])
        if states not in self._expected:
            self._expected[states] = reduce(or_, map(self.table.automaton.expected, states))
        return self._expected[states]

    def terminals_in(self, lookaheads: int) -> list[int]:
        terminals = self.table.automaton.terminals_in(lookaheads)
        return [terminal for terminal in terminals if terminal != self.table.end]

    def can_read(self, column: int) -> bool:
        table = self.table
        for edge in range(self._first, self.edges.size):
            action = table.action(self.edges.state.data[edge], table.representative.data[column])
            reduces = table.reductions_at.data[action] != table.reductions_at.data[action + 1]
            if reduces or table.target.data[action] != NONE:
                return True
        return False

    def read(self, column: int) -> bool:
        """Reduce as the token calls for, and shift it. False if it cannot come next."""
        table, edges = self.table, self.edges
        self.budget.spend(8)
        while self._base == NONE:
            top = self._first
            action = table.action(edges.state.data[top], table.representative.data[column])
            reduction = table.forced.data[action]
            if reduction != NONE and top - table.length.data[reduction] >= self._floor:
                self._reduce(reduction)
            elif table.reductions_at.data[action] != table.reductions_at.data[action + 1]:
                self._base = top
                self._enter(top)
            elif table.target.data[action] == NONE:
                return False
            else:
                state, token = table.shift(edges.state.data[top], column, action), ~self.position
                self.position += 1
                self._first = edges.add(state, self.position, token, top)
                return True
        return self._read_in_graph(column)

    def _reduce(self, reduction: int) -> None:
        edges, way = self.edges, NONE
        below = self._first - self.table.length.data[reduction]
        if self.keeps_ways:
            way = self.ways.add(reduction, edges.end.data[below], _CERTAIN)
            for edge in range(below + 1, self._first + 1):
                self.ways.children.push(edges.child.data[edge])
        self.reductions += 1
        state = self.table.goto(edges.state.data[below], self.table.lhs.data[reduction])
        self._first = top = below + 1  # That edge leads to `below` already.
        edges.state.data[top], edges.end.data[top], edges.child.data[top] = (
            state,
            self.position,
            way,
        )
        edges.size = top + 1

    def _read_in_graph(self, column: int) -> bool:
        """No symbol is empty, so a new path begins with a new edge: the edges are the agenda."""
        table, edges, shifts, outlook = self.table, self.edges, self._shifts, self._outlook
        edge, shifts.size = self._first, 0
        while edge < edges.size:
            state = edges.state.data[edge]
            action = table.action(state, table.representative.data[column])
            if table.target.data[action] != NONE and self._node_of.data[state] == edge:
                shifts.push(edge)
                shifts.push(table.shift(state, column, action))
            for place in range(
                table.reductions_at.data[action], table.reductions_at.data[action + 1]
            ):
                reduction = table.reductions.data[place]
                if outlook is None or table.lhs.data[reduction] in outlook[self.position]:
                    self._reduce_paths(edge, reduction)
            edge += 1
        if not shifts.size:
            return False
        self._first, token = edges.size, ~self.position
        self.position += 1
        self.forks += 1
        while shifts.size:
            state, node = shifts.pop(), shifts.pop()
            if self._prunes and edges.more.data[node] != NONE:
                self._prune(node)
            self._enter(edges.add(state, self.position, token, node))
        if edges.size == self._first + 1:
            self._straighten()
        elif edges.size + self.ways.size > self._most_rows:
            raise Crowded(3 * self.merges > self.reductions)
        return True

    def _reduce_paths(self, edge: int, reduction: int) -> None:
        """Reduce along each path that begins with `edge`, depth first."""
        edges, path, length = self.edges, self._path, self.table.length.data[reduction]
        path.size = 0
        while edge != NONE:
            while path.push(edge) + 1 < length:
                edge = edges.below.data[edge]
            self._reduce_path(reduction, edges.below.data[edge])
            edge = NONE
            while edge == NONE and path.size > 1:
                edge = edges.more.data[path.pop()]

    def _reduce_path(self, reduction: int, below: int) -> None:
        edges, ways, path, way = self.edges, self.ways, self._path, NONE
        self.budget.spend(8 + path.size)
        self.reductions += 1
        self._steps_left -= path.size
        if self._steps_left < 0:
            raise Crowded(3 * self.merges > self.reductions)
        if self.keeps_ways:
            way = ways.add(reduction, edges.end.data[below], NONE)
            for place in range(path.size - 1, -1, -1):
                ways.children.push(edges.child.data[path.data[place]])
        state = self.table.goto(edges.state.data[below], self.table.lhs.data[reduction])
        twin = self._newest_edge_to(below)
        while twin != NONE and edges.state.data[twin] != state:
            twin = edges.sibling.data[twin]
        if twin == NONE:
            self._enter(edges.add(state, self.position, way, below))
        else:
            self.merges += 1
            if self.keeps_ways:
                self._steps_left -= 0 if self._prunes else _STEPS_PER_ALTERNATIVE
                first = edges.child.data[twin]
                ways.next.data[way], ways.next.data[first] = ways.next.data[first], way

    def _enter(self, edge: int) -> None:
        """Join the last edge to its node, and let it be found from the node below."""
        edges, node_of = self.edges, self._node_of
        state, below = edges.state.data[edge], edges.below.data[edge]
        if state >= node_of.size:
            node_of.extend(state + 1 - node_of.size, NONE)
        node = node_of.data[state]
        if self._first <= node < edge and edges.state.data[node] == state:
            edges.more.data[edge], edges.more.data[node] = edges.more.data[node], edge
        else:
            node_of.data[state] = edge
        sibling = self._newest_edge_to(below)
        edges.sibling.data[edge] = NONE if sibling == edge else sibling
        edges.newest.data[below] = edge

    def _newest_edge_to(self, node: int) -> int:
        """Of those at this position. Rows are used again, so what a node remembers may be stale."""
        edges = self.edges
        edge = edges.newest.data[node]
        return edge if self._first <= edge < edges.size and edges.below.data[edge] == node else NONE

    def _prune(self, node: int) -> None:
        """Of stacks that differ only in where their top symbol starts, keep the earliest.

        They have the same future, and the first tree takes the earliest split. Under `'a'* 'a'*`
        there would be one for each token.
        """
        edges, kept = self.edges, node
        while kept != NONE:
            before, edge, misses = kept, edges.more.data[kept], 0
            while edge != NONE and misses < _MOST_MISSES:
                self.budget.spend(2)
                ours, theirs = edges.below.data[kept], edges.below.data[edge]
                if not self._are_alike(ours, theirs):
                    before, misses = edge, misses + 1
                else:
                    edges.more.data[before] = edges.more.data[edge]
                    if edges.end.data[theirs] < edges.end.data[ours]:
                        edges.below.data[kept] = theirs
                        edges.child.data[kept] = edges.child.data[edge]
                        if kept == self._base:
                            self._floor = kept  # It no longer leads to the row before it.
                edge = edges.more.data[edge]
            kept = edges.more.data[kept]

    def _are_alike(self, one: int, other: int) -> bool:
        edges = self.edges
        return (
            edges.state.data[one] == edges.state.data[other]
            and edges.below.data[one] == edges.below.data[other]
            and edges.more.data[one] == edges.more.data[other] == NONE
        )

    def _straighten(self) -> None:
        """One node is left on top. Make a plain stack of it, as far down as the graph allows."""
        edges, path, node = self.edges, self._path, self._first
        path.size = 0
        while node > self._base and edges.more.data[node] == NONE:
            path.push(node)
            node = edges.below.data[node]
        if (last := edges.more.data[node]) > node:
            # All that follows the node will be overwritten, so its last edge takes its place.
            edges.more.data[node], edges.more.data[last] = edges.more.data[last], node
            node = last
        if last != NONE or node < self._floor:
            self._floor = node
        edges.size = node + 1
        while path.size:
            old = path.pop()
            node = edges.add(
                edges.state.data[old], edges.end.data[old], edges.child.data[old], node
            )
        self._first, self._base = node, NONE
