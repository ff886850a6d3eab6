"""Which nonterminals can end at each position, as far as the rest of the sentence tells.

Under `L -> 'a' (',' L)? ','?` each comma may end every open list, and only the token after it says
that it does not. So a finite automaton reads the sentence from its end (Čulik and Cohen 1973). Its
states are sets of dotted rules. It forgets who predicted a rule, so it may allow too much, but it
never rules out a constituent of a parse.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from parsewood.parsers.cfg.lr.automaton import Automaton
from parsewood.parsers.cfg.lr.stacks import Crowded
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.lexer.sentence import Sentence

_FREE_ITEMS = 20_000

_Dotted = tuple[int, int]  # a rule and a dot
_State = tuple[frozenset[_Dotted], frozenset[int]]  # what can go on from here, and what can end


def outlook(automaton: Automaton, sentence: Sentence, budget: Budget) -> list[frozenset[int]]:
    """Raises `Crowded` if that takes more work than the sentence is worth."""
    backward = _Backward(automaton, _FREE_ITEMS + len(sentence), budget)
    step, state = cache(backward.step), backward.closure([(automaton.goal, 1)])
    endings = [state[1]]
    for token in reversed(range(len(sentence))):
        budget.tick()
        state = step(state, tuple([automaton.representatives[t] for t in sentence.matches(token)]))
        endings.append(state[1])
    return endings[::-1]


class _Backward:
    def __init__(self, automaton: Automaton, most_items: int, budget: Budget) -> None:
        self._items_left, self._budget = most_items, budget
        self._automaton, self._bodies = automaton, automaton.bodies
        self._known: dict[_State, _State] = {}  # Equal states are one object, so compare quickly.
        sites: dict[int, list[_Dotted]] = defaultdict(list)
        for rule, body in self._bodies.items():
            budget.tick(len(body))
            for dot, symbol in enumerate(body):
                sites[symbol].append((rule, dot))
        self._callers = {
            rule: sites[symbol] for symbol, own in enumerate(automaton.rules_of) for rule in own
        }

    def step(self, state: _State, terminals: tuple[int, ...]) -> _State:
        self._spend(len(state[0]) // 8)
        return self.closure(
            (rule, dot - 1)
            for rule, dot in state[0]
            if dot and ~self._bodies[rule][dot - 1] in terminals
        )

    def closure(self, before_token: Iterable[_Dotted]) -> _State:
        """Between two tokens a parser finishes rules, and then predicts. This undoes both."""
        items: set[_Dotted] = set()
        endings: set[int] = set()

        def callers(rule: int, dot: int) -> Iterable[_Dotted]:
            return () if dot else self._callers.get(rule, ())

        def finished(rule: int, dot: int) -> Iterable[_Dotted]:
            if not dot or (symbol := self._bodies[rule][dot - 1]) < 0 or symbol in endings:
                return ()
            endings.add(symbol)
            return [(own, len(self._bodies[own])) for own in self._automaton.rules_of[symbol]]

        self._close(items, list(before_token), callers)
        self._close(items, [each for item in items for each in finished(*item)], finished)
        state = frozenset(items), frozenset(endings)
        return self._known.setdefault(state, state)

    def _close(
        self,
        items: set[_Dotted],
        agenda: list[_Dotted],
        more: Callable[[int, int], Iterable[_Dotted]],
    ) -> None:
        while agenda:
            rule, dot = item = agenda.pop()
            if item not in items:
                self._spend(1)
                items.add(item)
                agenda += more(rule, dot)
                if dot and self._bodies[rule][dot - 1] in self._automaton.nullable:
                    agenda.append((rule, dot - 1))

    def _spend(self, items: int) -> None:
        self._budget.tick(items)
        self._items_left -= items
        if self._items_left < 0:
            raise Crowded
