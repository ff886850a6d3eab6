# cython: infer_types=True
"""The ACTION and GOTO tables: the automaton's answers, kept for every later text.

A token may match several terminals, so a *column* stands for a list of them. The column of one
terminal is its number. Other lists get their numbers when a text first has them. Actions are
looked up under a column's `representative`, or a lexicon would need one for each pair of words.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from parsewood.parsers.cfg.lr.automaton import Automaton, Item, OutOfRoom
from parsewood.parsers.cfg.trie import rule_endings, trie_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.limits import NO_LIMITS
from parsewood.parsers.core.vectors import IntMap, Ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar

T = TypeVar("T")

# How many of the automaton's items one text may build, at about Earley's cost for that text.
_FREE_ITEMS, _ITEMS_PER_TOKEN = 20_000, 1
_MOST_ITEMS = 400_000
_BYTES_PER_ITEM = 170
# For what outlives a request. The time of `NO_LIMITS` would run out in a process 25 days old.
_UNHURRIED = Budget(replace(NO_LIMITS, timeout_ms=2**53))


class ActionTable:
    """Action a shifts to `target[a]`, unless that is NONE, and has the reductions that stand in
    `reductions` from `reductions_at[a]` on. If one of those is all that it does, it is `forced[a]`.

    Reduction r pops `length[r]` symbols and pushes `lhs[r]`. From `steps_at[r]` on, `steps` has the
    trie's state after each symbol of `rule[r]`, as ~state if that symbol was skipped.

    While it `is_growing`, an error may leave it half built. `OutOfRoom` never does.
    """

    def __init__(self, grammar: CompiledGrammar, room: int, budget: Budget) -> None:
        self.automaton = Automaton(grammar, True, room, budget)
        self.end, self.unknown = self.automaton.end, self.automaton.end + 1
        self.representative, self.target, self.forced = Ints(), Ints(), Ints()
        for column in (*self.automaton.representatives, self.unknown):
            self.representative.push(column)
        self.reductions_at, self.reductions = Ints(), Ints()
        self.lhs, self.length, self.rule = Ints(), Ints(), Ints()
        self.steps_at, self.steps = Ints(), Ints()
        self.reductions_at.push(0)
        self.steps_at.push(0)
        self.trie, self._endings = trie_of(grammar, budget), rule_endings(grammar, budget)
        self._left_sides = grammar.lhs
        self._action_of, self._goto_of = IntMap(_UNHURRIED), IntMap(_UNHURRIED)
        self._wider = IntMap(_UNHURRIED)
        self._lists: dict[int, tuple[int, ...]] = {self.unknown: ()}
        self._reduction_of: dict[Item, int] = {}
        self.is_growing = False

    def wider(self, column: int, terminal: int) -> int:
        """The column of a token that matches one more terminal. Begin with `unknown`."""
        if column == self.unknown:
            return terminal
        wider = self._wider.get(_key(column, terminal))
        if wider == NONE:
            self.is_growing = True
            wider = self._add_column(column, terminal)
            self.is_growing = False
        return wider

    def action(self, state: int, column: int) -> int:
        action = self._action_of.get(_key(state, column))
        if action == NONE:
            self.is_growing = True
            action = self._add_action(state, column)
            self.is_growing = False
        return action

    def shift(self, state: int, column: int, action: int) -> int:
        """The target for the token itself, given the action of its representative."""
        if self.representative.data[column] != column:
            action = self.action(state, column)
        return self.target.data[action]

    def goto(self, state: int, symbol: int) -> int:
        target = self._goto_of.get(_key(state, symbol))
        if target == NONE:
            self.is_growing = True
            target = self.automaton.goto(state, (symbol,))
            self._goto_of.setdefault(_key(state, symbol), target)
            self.is_growing = False
        return target

    def _terminals(self, column: int) -> tuple[int, ...]:
        return self._lists.get(column, (column,))

    def _add_column(self, narrower: int, terminal: int) -> int:
        terminals = (*self._terminals(narrower), terminal)
        self.automaton.grow(len(terminals))
        column = self.representative.push(self.representative.size)
        self._lists[column] = terminals
        return self._wider.setdefault(_key(narrower, terminal), column)

    def _add_action(self, state: int, column: int) -> int:
        terminals = self._terminals(column)
        target = self.automaton.goto(state, [~terminal for terminal in terminals])
        items = self.automaton.reductions(state, terminals)
        for item in items:
            self.reductions.push(self._reduction(item))
        self.reductions_at.push(self.reductions.size)
        is_forced = target == NONE and len(items) == 1
        # A symbol that derives itself gets more ways after it is built, which one stack would lose.
        is_forced = is_forced and self._left_sides[items[0].rule] not in self.automaton.looping
        self.forced.push(self._reduction(items[0]) if is_forced else NONE)
        return self._action_of.setdefault(_key(state, column), self.target.push(target))

    def _reduction(self, item: Item) -> int:
        if item not in self._reduction_of:
            rule, symbols, skipped = item
            state, first = self._endings[rule], self.steps.extend(symbols, NONE)
            for place in reversed(range(symbols)):
                self.steps.data[first + place] = ~state if skipped >> place & 1 else state
                state = self.trie.parent[state]
            self.steps_at.push(self.steps.size)
            self.lhs.push(self._left_sides[rule])
            self.length.push(symbols - skipped.bit_count())
            self._reduction_of[item] = self.rule.push(rule)
        return self._reduction_of[item]


class SharedTable:
    """Threads may share it: each borrows the table, and builds another while that is out."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self._grammar = grammar
        self._idle: ActionTable | None = None
        self._turned_away = 0  # tokens, since the last restart
        self._savings = 0  # those of them that the next text may spend
        self._restarts = 0

    @property
    def extra_bytes(self) -> int:
        return 0 if self._idle is None else _BYTES_PER_ITEM * self._idle.automaton.size

    def lend(self, use: Callable[[ActionTable], T], tokens: int, budget: Budget) -> T | None:
        """None if the table needs more than a text of this length pays for, or is full."""
        table, self._idle = self._idle, None
        size = 0 if table is None else table.automaton.size
        room = min(size + _FREE_ITEMS + _ITEMS_PER_TOKEN * (tokens + self._savings), _MOST_ITEMS)
        try:
            table = table or ActionTable(self._grammar, room, budget)
            table.automaton.budget, table.automaton.room = budget, room
            return use(table)
        except OutOfRoom:
            self._turn_away(tokens)
            if table is None or (room == _MOST_ITEMS and self._is_worn_out()):
                table = None
            else:
                table.is_growing = False
            return None
        finally:
            if table is not None and not table.is_growing:
                table.automaton.budget = _UNHURRIED
                self._idle = table

    def _turn_away(self, tokens: int) -> None:
        """Texts that are turned away save up for a step that none can pay for alone.

        The step may fail even so, and so they try only each time that their tokens have doubled.
        """
        before, self._turned_away = self._turned_away, self._turned_away + tokens
        has_doubled = self._turned_away.bit_length() > before.bit_length()
        self._savings = self._turned_away if has_doubled else 0

    def _is_worn_out(self) -> bool:
        """A full table goes once the texts that it turned away would have paid for a new one.

        Those texts may fill the next table too, so each waits twice as long as the last.
        """
        if _ITEMS_PER_TOKEN * self._turned_away < _MOST_ITEMS << self._restarts:
            return False
        self._turned_away, self._savings, self._restarts = 0, 0, self._restarts + 1
        return True


def _key(high: int, low: int) -> int:
    return high << 32 | low
