"""Shift-reduce parsing: an agenda search over a stack and a position, for all parses.

Start   (ε, 0)
shift   (α, i)               =>  (α w[i], i+1)
reduce  (α β, i),  A -> β    =>  (α A, i)
Goal    (S, n)

The search tries every move, but drops a state that cannot reach the goal because its stack is not a
viable prefix (Knuth 1965), or because the next token cannot follow its top. It also drops a state
that it has seen, which ends cycles. Empty rules can then grow the stack for ever only in front of a
left recursion, and such a grammar is declined.

Time is exponential in n at worst.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from parsewood.parsers.cfg import search
from parsewood.parsers.cfg.items import Describer, forest_node
from parsewood.parsers.cfg.prediction import prediction_of
from parsewood.parsers.cfg.recursion import recursion_of
from parsewood.parsers.cfg.rule_index import Index, terminal_codes
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.forest.builder import ForestBuilder
from parsewood.parsers.forest.forest import NONE, TOKEN
from parsewood.parsers.grammar.compiled import START, CompiledGrammar
from parsewood.parsers.grammar.writer import rule_text
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Trace

DottedRule = tuple[int, int]


def parse(task: Task) -> Outcome:
    if (rule := recursion_of(task.grammar, task.budget).hidden_rule) is not None:
        search.decline(task, "shift-reduce", rule, "is left-recursive behind an empty symbol")
    return _Search(task).run()


@dataclass(slots=True, eq=False)
class _LRState:
    """A state of the LR(0) automaton: the dotted rules that a stack can be in the middle of."""

    finished: list[int]
    moves: dict[int, list[DottedRule]]
    gotos: "dict[tuple[int, ...], _LRState]" = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class _Stack:
    """A state of the search. Its top is a nonterminal or TOKEN, and it has read up to `end`.

    `above` holds the top and end of each state that was made by pushing onto this stack.
    """

    below: "_Stack | None"
    top: int
    end: int
    lr_state: _LRState
    above: set[tuple[int, int]] = field(default_factory=set)

    def cells(self) -> "Iterator[tuple[int, int, int]]":
        """Each symbol with its start and end, from the top down."""
        stack = self
        while stack.below is not None:
            yield stack.top, stack.below.end, stack.end
            stack = stack.below


class _Move(NamedTuple):
    """A reduction by `rule`, or with NONE a shift, and the step that led to `stack`."""

    stack: _Stack
    rule: int
    step: int | None


class _Search:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._words = task.sentence.words
        self._grammar = task.grammar
        self._terminals = terminal_codes(task.sentence, task.budget)
        self._automaton = _Automaton(task)
        self._follow = task.grammar.derived("follow", lambda: _Follow(task.grammar, task.budget))
        self._can_precede = cache(lambda codes: self._follow.symbols_before(codes, task.budget))
        self._builder = ForestBuilder(task.grammar, self._words, task.budget)
        self._agenda: list[_Move] = []
        self._trace = Trace(task)
        self._describer = Describer(task)

    def run(self) -> Outcome:
        shifts = reductions = 0
        self._schedule(_Stack(None, NONE, 0, self._automaton.start), None)
        while self._agenda:
            self._task.budget.tick(2)
            move = self._agenda.pop()
            if move.rule == NONE:
                shifts += 1
                self._push(move, move.stack, TOKEN, move.stack.end + 1)
            else:
                reductions += 1
                self._reduce(move)
        stats = {"items": shifts + reductions, "shifts": shifts, "reductions": reductions}
        outcome = Outcome(self._builder.build(), stats)
        return search.report(self._task, outcome, self._trace, "shift-reduce")

    def _schedule(self, stack: _Stack, step: int | None) -> None:
        if stack.end < len(self._words):
            self._agenda.append(_Move(stack, NONE, step))
        self._agenda += [_Move(stack, rule, step) for rule in reversed(stack.lr_state.finished)]

    def _reduce(self, move: _Move) -> None:
        stack, children = move.stack, []
        for symbol in reversed(self._grammar.right_side(move.rule)):
            assert stack.below is not None
            children.append(forest_node(symbol, stack.below.end, stack.end))
            stack = stack.below
        lhs, end = self._grammar.lhs[move.rule], move.stack.end
        self._builder.add(forest_node(lhs, stack.end, end), move.rule, children[::-1])
        self._push(move, stack, lhs, end)

    def _push(self, move: _Move, below: _Stack, top: int, end: int) -> None:
        symbols = self._terminals[below.end] if top == TOKEN else (top,)
        stack = _Stack(below, top, end, self._automaton.goto(below.lr_state, symbols))
        reason = "explored" if (top, end) in below.above else self._dead_end(stack)
        below.above.add((top, end))
        step = self._record(move, stack, reason) if self._trace.admit() else None
        if reason is None:
            self._schedule(stack, step)

    def _dead_end(self, stack: _Stack) -> str | None:
        if self._is_goal(stack):
            return None
        if not stack.lr_state.finished and not stack.lr_state.moves:
            return "no_rule"
        if stack.top == TOKEN:
            return None
        is_last = stack.end == len(self._words)
        fitting = self._follow.last if is_last else self._can_precede(self._terminals[stack.end])
        return None if stack.top in fitting else "lookahead"

    def _is_goal(self, stack: _Stack) -> bool:
        is_alone = stack.below is not None and stack.below.below is None
        return is_alone and stack.top == START and stack.end == len(self._words)

    def _record(self, move: _Move, stack: _Stack, reason: str | None) -> int:
        symbols = search.abridge(
            self._words[start] if top == TOKEN else self._describer.symbol(top)
            for top, start, _ in stack.cells()
        )[::-1]
        rest = search.remaining_input(self._words, stack.end)
        facts: dict[str, Any] = {"agenda": len(self._agenda)}
        if move.rule != NONE:
            facts["rule"] = rule_text(self._grammar.rule(move.rule))
        if self._is_goal(stack):
            facts["accepted"] = True
        if reason is not None:
            facts["reason"] = reason
        self._task.budget.tick(search.MOST_SHOWN)
        return self._trace.add(
            "shift" if move.rule == NONE else "reduce",
            f"[{' '.join(symbols)}] [{' '.join(rest)}]",
            [] if move.step is None else [move.step],
            stack=symbols,
            input=rest,
            position=stack.end,
            **facts,
        )


class _Automaton:
    """The LR(0) automaton, built only as far as the search walks it."""

    def __init__(self, task: Task) -> None:
        self._budget = task.budget
        self._grammar = task.grammar
        self._prediction = prediction_of(task.grammar, task.budget)
        self._states: dict[frozenset[DottedRule], _LRState] = {}
        self.start = self._close([], [START])

    def goto(self, lr_state: _LRState, symbols: tuple[int, ...]) -> _LRState:
        """The goto function. A token can match several terminals, so it takes several symbols."""
        if symbols not in lr_state.gotos:
            kernel = frozenset(item for code in symbols for item in lr_state.moves.get(code, ()))
            self._budget.tick(len(kernel))
            if kernel not in self._states:
                self._states[kernel] = self._close(sorted(kernel), [])
            lr_state.gotos[symbols] = self._states[kernel]
        return lr_state.gotos[symbols]

    def _close(self, kernel: list[DottedRule], awaited: list[int]) -> _LRState:
        lr_state = _LRState([], {})
        for rule, dot in kernel:
            self._enter(lr_state, rule, dot)
        awaited = [*awaited, *lr_state.moves]
        for symbol in reachable(awaited, self._prediction.left_corners, self._budget):
            for rule in self._prediction.useful_by_lhs.get(symbol, ()):
                self._enter(lr_state, rule, 0)
        lr_state.finished.sort()
        return lr_state

    def _enter(self, lr_state: _LRState, rule: int, dot: int) -> None:
        self._budget.tick()
        rhs = self._grammar.right_side(rule)
        if dot == len(rhs):
            lr_state.finished.append(rule)
        else:
            lr_state.moves.setdefault(rhs[dot], []).append((rule, dot + 1))


class _Follow:
    """The FOLLOW relation, read backwards. `last` are the symbols that can end a sentence."""

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self._prediction = prediction_of(grammar, budget)
        # From X to each Y such that FOLLOW(X) is a subset of FOLLOW(Y).
        self._supersets: Index = {}
        self._left_neighbours: Index = {}
        for lhs, rule in self._prediction.useful_rules():
            rhs = grammar.right_side(rule)
            budget.tick(1 + len(rhs))
            self._supersets.setdefault(lhs, []).extend(rhs[-1:])
            for left, right in pairwise(rhs):
                self._left_neighbours.setdefault(right, []).append(left)
                if right in self._prediction.nullable:
                    self._supersets.setdefault(right, []).append(left)
        self.last = reachable([START], self._supersets, budget)

    def symbols_before(self, terminals: tuple[int, ...], budget: Budget) -> set[int]:
        before: set[int] = set()
        for symbol in self._prediction.symbols_starting_with(terminals, budget):
            reachable(self._left_neighbours.get(symbol, ()), self._supersets, budget, before)
        return before
