"""Top-down parsing: depth-first backtracking over all parses (Aho and Ullman 1972, section 4.1).

A state is a stack of symbols that are still to be found, and a position.

Start      (S, 0)
expand     (A β, i),  A -> α         =>  (α β, i)
match      (w[i] β, i)               =>  (β, i+1)
Goal       (ε, n)
backtrack  After a dead end or the goal, go back to the newest expansion with an untried rule.

Left recursion ends because each round of it lengthens the shortest yield of the stack, which must
fit in the rest of the input. A cycle does not lengthen the yield, so such a grammar is declined.

Time is exponential in n at worst.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from parsewood.parsers.cfg import search
from parsewood.parsers.cfg.items import DOT, Describer, Dotted, add_dotted
from parsewood.parsers.cfg.prediction import prediction_of
from parsewood.parsers.cfg.recursion import recursion_of
from parsewood.parsers.cfg.rule_index import terminal_codes
from parsewood.parsers.forest.builder import ForestBuilder
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.grammar.writer import rule_text
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Trace

# For this many expansions only left-recursive symbols are tested against the rest of the input, so
# that a small example shows all its dead ends.
UNBOUNDED_EXPANSIONS = 1_000


def parse(task: Task) -> Outcome:
    if (rule := recursion_of(task.grammar, task.budget).cyclic_rule) is not None:
        search.decline(task, "top-down", rule, "is on a cycle, by which a symbol derives itself")
    return _Search(task).run()


@dataclass(slots=True, eq=False)
class _Frame:
    """One use of a rule. Its symbol d must start by `latest[d]`, or the stack will not fit.

    `caller` is the state that was expanded. `reached` holds each (dot, position) that was visited.
    """

    rule: int
    rhs: Sequence[int]
    start: int
    caller: "_State | None"
    latest: list[int]
    ends_sentence: bool
    reached: set[tuple[int, int]] = field(default_factory=set)


class _State(NamedTuple):
    """The stack is what follows the dot in `frame`, and then in each of its callers."""

    frame: _Frame
    dot: int
    position: int


class _Choice(NamedTuple):
    """A state, the step that led to it, and the rules for its first symbol that are untried."""

    state: _State
    step: int | None
    rules: Iterator[int]


class _Search:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._words = task.sentence.words
        self._grammar = task.grammar
        self._prediction = prediction_of(task.grammar, task.budget)
        self._terminals = terminal_codes(task.sentence, task.budget)
        self._left_recursive = recursion_of(task.grammar, task.budget).left_recursive
        self._starts = _StartPositions(task, self._terminals)
        self._builder = ForestBuilder(task.grammar, self._words, task.budget)
        self._choices: list[_Choice] = []
        self._stats = {"expansions": 0, "matches": 0, "backtracks": 0}
        self._trace = Trace(task)
        self._describer = Describer(task)
        self._step: int | None = None

    def run(self) -> Outcome:
        root = _Frame(
            NONE, (START,), 0, None, self._starts.latest((START,), len(self._words)), True
        )
        self._descend(_State(root, 0, 0))
        while self._choices:
            self._task.budget.tick()
            state, self._step, rules = self._choices[-1]
            rule = next(rules, None)
            if rule is None:
                self._choices.pop()
            else:
                self._expand(state, rule)
        stats = {"items": self._stats["expansions"] + self._stats["matches"], **self._stats}
        outcome = Outcome(self._builder.build(), stats)
        return search.report(self._task, outcome, self._trace, "top-down")

    def _expand(self, caller: _State, rule: int) -> None:
        outer, dot, position = caller
        rhs = self._grammar.right_side(rule)
        latest = self._starts.latest(rhs, outer.latest[dot + 1])
        is_last = outer.ends_sentence and dot + 1 == len(outer.rhs)
        state = _State(_Frame(rule, rhs, position, caller, latest, is_last), 0, position)
        self._stats["expansions"] += 1
        self._record("expand", state, rule)
        if self._is_bounded(outer.rhs[dot]) and position > latest[0]:
            self._backtrack(state, "no_room")
        elif self._is_bounded(outer.rhs[dot]) and not self._starts.can_start(rhs, position):
            self._backtrack(state, "mismatch")
        else:
            if not rhs:
                add_dotted(
                    self._builder, self._grammar, Dotted(rule, 0, position, position), position
                )
            self._descend(state)

    def _descend(self, state: _State) -> None:
        """Match tokens and leave finished rules, up to the next choice or dead end."""
        while True:
            self._task.budget.tick()
            frame, dot, position = state
            if (dot, position) in frame.reached:
                return self._backtrack(state, "explored")
            frame.reached.add((dot, position))
            if dot == len(frame.rhs):
                if frame.ends_sentence and position < len(self._words):
                    return self._backtrack(state, "input_left")
                if frame.caller is None:
                    return self._backtrack(state, "parsed")
                state = self._advance(frame.caller, position)
            elif frame.rhs[dot] >= 0:
                rules = self._prediction.useful_by_lhs.get(frame.rhs[dot], [])
                return self._choices.append(_Choice(state, self._step, iter(rules)))
            elif frame.rhs[dot] in self._terminals[position]:
                state = self._advance(state, position + 1)
                self._stats["matches"] += 1
                self._record("match", state)
            else:
                has_input = position < len(self._words)
                return self._backtrack(state, "mismatch" if has_input else "input_ended")

    def _advance(self, state: _State, end: int) -> _State:
        """Move the dot over a symbol that was found. The item holds even if the branch fails."""
        frame, dot, split = state
        if frame.caller is not None:
            item = Dotted(frame.rule, dot + 1, frame.start, end)
            add_dotted(self._builder, self._grammar, item, split)
        return _State(frame, dot + 1, end)

    def _is_bounded(self, symbol: int) -> bool:
        return symbol in self._left_recursive or self._stats["expansions"] > UNBOUNDED_EXPANSIONS

    def _backtrack(self, state: _State, reason: str) -> None:
        self._stats["backtracks"] += 1
        self._record("backtrack", state, reason=reason)

    def _record(self, op: str, state: _State, rule: int = NONE, **facts: Any) -> None:
        if not self._trace.admit():
            return
        position = state.position
        stack = search.abridge(map(self._describer.symbol, self._stack(state)))
        matched = search.abridge(self._words[i] for i in reversed(range(position)))[::-1]
        if rule != NONE:
            facts["rule"] = rule_text(self._grammar.rule(rule))
        if op != "backtrack" and not stack and position == len(self._words):
            facts["accepted"] = True
        self._task.budget.tick(search.MOST_SHOWN)
        self._step = self._trace.add(
            op,
            " ".join([*matched, DOT, *stack]),
            [] if self._step is None else [self._step],
            stack=stack,
            input=search.remaining_input(self._words, position),
            position=position,
            **facts,
        )

    def _stack(self, state: _State) -> Iterator[int]:
        frame, dot, _ = state
        yield from frame.rhs[dot:]
        while frame.caller is not None and not frame.ends_sentence:
            self._task.budget.tick()
            frame, dot, _ = frame.caller
            yield from frame.rhs[dot + 1 :]


class _StartPositions:
    """Where a symbol can start: at a token that can begin it, and early enough for its yield."""

    def __init__(self, task: Task, terminals: list[tuple[int, ...]]) -> None:
        self._budget = task.budget
        self._prediction = prediction = prediction_of(task.grammar, task.budget)
        beginning_with = cache(lambda codes: prediction.symbols_starting_with(codes, task.budget))
        self._can_begin: list[set[int]] = [beginning_with(codes) for codes in terminals]
        self._latest_starts: dict[tuple[int, int], int] = {}

    def can_start(self, symbols: Sequence[int], position: int) -> bool:
        for symbol in symbols:
            if symbol in self._can_begin[position]:
                return True
            if symbol not in self._prediction.nullable:
                return False
        return True

    def latest(self, symbols: Sequence[int], end: int) -> list[int]:
        """The last position at which each symbol can start, if all must be over by `end`."""
        self._budget.tick(len(symbols))
        starts = [end]
        for symbol in reversed(symbols):
            starts.append(self._latest_start(symbol, starts[-1]))
        return starts[::-1]

    def _latest_start(self, symbol: int, end: int) -> int:
        """Negative if the symbol cannot start anywhere."""
        if symbol in self._prediction.nullable:
            return end
        if (symbol, end) not in self._latest_starts:
            start = end - self._prediction.shortest_yield(symbol)
            while start >= 0 and symbol not in self._can_begin[start]:
                self._budget.tick()
                start -= 1
            self._latest_starts[symbol, end] = max(start, -1)
        return self._latest_starts[symbol, end]
