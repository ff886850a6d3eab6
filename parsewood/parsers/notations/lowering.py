"""From expression trees to plain rules, for every notation that has groups and repeats.

Each construct becomes a helper H, which trees leave out. Repeats recurse on the left, so a run
of X has one derivation, which a chart parser finds in linear time.

    (X | Y)   H -> X | Y          X*   H -> ε | H X
    X?        H -> ε | X          X+   H -> X | H X

A count is taken in binary, so each number of copies has one derivation, in O(log n) rules. With
p the greatest power of two up to n:

    X{2p}  H -> X{p} X{p}         X{0,n}  H -> X{0,p-1} | X{p} X{0,n-p}
"""

import re
from collections.abc import Container
from itertools import count
from typing import NamedTuple, cast

from parsewood.parsers.grammar.expressions import Choice, Expression, Repeat, Sequence, fold
from parsewood.parsers.grammar.model import Symbol
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.notations.draft import Draft

_LONGEST_RUN = 4  # More copied symbols than this get a helper.

# A symbol, or the number of a construct.
_Items = tuple[Symbol | int, ...]
_Choices = tuple[_Items, ...]


class _Construct(NamedTuple):
    choices: _Choices  # No choice is empty: `optional` stands for an empty choice.
    optional: bool = False
    repeated: bool = False


class Lowering:
    """Gives the right side for each expression, and at the end adds the helpers' rules."""

    def __init__(self, draft: Draft, taken: Container[str]) -> None:
        self._draft = draft
        self._budget = draft.budget
        self._taken = taken
        # Equal constructs share a helper, so a rule that is written twice is found as a duplicate.
        self._numbers: dict[_Construct, int] = {}
        self._constructs: list[_Construct] = []
        self._names: dict[int, str] = {}
        self._pending: list[tuple[int, str, int]] = []
        self._serials = count(1)

    def right_side(self, expression: Expression, lhs: str, line: int) -> tuple[Symbol, ...]:
        return self._symbols(self._items(fold(expression, self._choices, self._budget)), lhs, line)

    def add_helpers(self) -> None:
        log_weight = 0.0 if self._draft.first_weighted_line else None
        for number, owner, line in self._pending:  # The list grows as inner constructs are named.
            name = self._names[number]
            choices, optional, repeated = self._constructs[number]
            bodies = [self._symbols(choice, owner, line) for choice in choices]
            beginnings = [] if optional and repeated else bodies
            repeats = [(name, *body) for body in bodies] if repeated else []
            for rhs in ([()] if optional else []) + beginnings + repeats:
                self._draft.add(name, rhs, log_weight, line)
            self._draft.helpers.add(name)

    def _choices(self, expression: Expression, children: list[_Choices]) -> _Choices:
        """A choice stays open, so that a repeat around it needs no second helper."""
        match expression:
            case Sequence():
                return (tuple(item for child in children for item in self._items(child)),)
            case Choice():
                return tuple(map(self._items, children))
            case Repeat(least=0 | 1 as least, most=1 | None as most):
                return (self._construct(children[0], least == 0, most is None),)
            case Repeat():
                return (self._counted(children[0], expression.least, expression.most),)
        return ((cast(Symbol, expression),),)

    def _items(self, choices: _Choices) -> _Items:
        items = choices[0] if len(choices) == 1 else self._construct(choices, False, False)
        self._budget.tick(len(items) // 16)
        return items

    def _construct(self, choices: _Choices, optional: bool, repeated: bool) -> _Items:
        optional = optional or () in choices
        flat: dict[_Items, None] = {}
        for choice in filter(None, choices):
            inner = self._lone_construct(choice)
            # Merging keeps `('a'?)*` and `('a'+)+` from adding ambiguity that no tree would show.
            if inner and (repeated or not inner.repeated or len(choices) == 1):
                optional, repeated = optional or inner.optional, repeated or inner.repeated
                flat.update(dict.fromkeys(inner.choices))
            else:
                flat[choice] = None
        self._budget.tick(len(choices) + sum(map(len, flat)))
        return self._numbered(_Construct(tuple(flat), optional, repeated)) if flat else ()

    def _counted(self, choices: _Choices, least: int, most: int | None) -> _Items:
        copy = self._items(choices)
        if not copy or most == 0:
            return ()
        if inner := self._lone_construct(copy):  # `(X?){3}` is `X{0,3}`, and `(X+){3}` is `X{3,}`.
            copy = self._items(inner.choices)
            least, most = 0 if inner.optional else least, None if inner.repeated else most
        if most is None:
            rest = self._construct((copy,), least == 0, True)
            return self._exactly(copy, max(0, least - 1)) + rest
        return self._exactly(copy, least) + self._at_most(copy, most - least)

    def _exactly(self, copy: _Items, copies: int) -> _Items:
        items: _Items = ()
        for bit in range(copies.bit_length()):
            self._budget.tick(2)
            if len(copy) > _LONGEST_RUN:
                copy = self._numbered(_Construct((copy,)))
            if copies >> bit & 1:
                items = copy + items
            copy += copy
        return items

    def _at_most(self, copy: _Items, copies: int) -> _Items:
        """Takes the bits from the lowest up, where `below` is fewer copies than a bit is worth."""
        items: _Items = ()
        below: _Items = ()
        for bit in range(copies.bit_length()):
            power = self._exactly(copy, 1 << bit)
            if copies >> bit & 1:
                items = self._either(below, power + items)
            below = self._either(below, power + below)
        return items

    def _either(self, fewer: _Items, more: _Items) -> _Items:
        return self._numbered(_Construct((fewer, more)) if fewer else _Construct((more,), True))

    def _lone_construct(self, items: _Items) -> _Construct | None:
        only = items[0] if len(items) == 1 else None
        return self._constructs[only] if isinstance(only, int) else None

    def _numbered(self, construct: _Construct) -> _Items:
        if construct not in self._numbers:
            self._numbers[construct] = len(self._constructs)
            self._constructs.append(construct)
        return (self._numbers[construct],)

    def _symbols(self, items: _Items, owner: str, line: int) -> tuple[Symbol, ...]:
        self._budget.tick(1 + len(items))
        return tuple(self._name(i, owner, line) if isinstance(i, int) else i for i in items)

    def _name(self, number: int, owner: str, line: int) -> str:
        if number not in self._names:
            _, optional, repeated = self._constructs[number]
            kind = "list" if repeated else "option" if optional else "group"
            stem = re.sub(r"\W", "", clip(owner))
            names = (f"{stem}_{kind}{serial}" for serial in self._serials)
            self._names[number] = next(name for name in names if name not in self._taken)
            self._pending.append((number, owner, line))
        return self._names[number]
