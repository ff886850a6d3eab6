"""Builds an expression tree as a reader meets brackets, bars and operands, without recursion."""

from dataclasses import dataclass, field

from parsewood.parsers.grammar.expressions import Choice, Expression, Repeat, Sequence
from parsewood.parsers.notations.scanner import Token

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS_OF_BRACKETS = {"[": "?", "{": "*"}
_BOUNDS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_MOST_DIGITS = 9


class Misplaced(ValueError):
    """A token that cannot stand where it does. The message is for the user."""

    def __init__(self, token: Token, message: str) -> None:
        super().__init__(message)
        self.token = token


@dataclass(slots=True)
class _Group:
    bracket: Token | None
    finished: list[Expression] = field(default_factory=list)
    items: list[Expression] = field(default_factory=list)


class Groups:
    """One alternative of a rule. `(X)` groups, `[X]` is optional, and `{X}` repeats."""

    def __init__(self) -> None:
        self._open = [_Group(None)]

    @property
    def depth(self) -> int:
        return len(self._open) - 1

    def add(self, operand: Expression) -> None:
        self._open[-1].items.append(operand)

    def repeat(self, operator: Token) -> None:
        """Apply `?`, `*` or `+`."""
        self.add(Repeat(self._operand_of(operator), *_BOUNDS[operator.text]))

    def count(self, operator: Token, least: str, most: str | None) -> None:
        """Apply counts, as they were written."""
        if max(len(least), len(most or "")) > _MOST_DIGITS:
            message = f"This count is over {10**_MOST_DIGITS - 1:,}. Lower it, or use * or +."
            raise Misplaced(operator, message)
        bound = None if most is None else int(most)
        if int(least) < 0 or (bound is not None and bound < int(least)):
            raise Misplaced(operator, "Counts go from 0 up, and the lower one comes first.")
        self.add(Repeat(self._operand_of(operator), int(least), bound))

    def open(self, bracket: Token) -> None:
        self._open.append(_Group(bracket))

    def bar(self) -> None:
        group = self._open[-1]
        group.finished.append(Sequence(tuple(group.items)))
        group.items = []

    def close(self, bracket: Token) -> Expression:
        """Add the group as an operand, and return it."""
        group = self._open[-1]
        if not group.bracket:
            message = "This bracket closes nothing. Remove it, or quote it as a word."
            raise Misplaced(bracket, message)
        opener = group.bracket.text
        if _CLOSERS[opener] != bracket.text:
            message = f"This bracket does not match its {opener}. Use {_CLOSERS[opener]}."
            raise Misplaced(bracket, message)
        self.bar()
        self._open.pop()
        operand: Expression = Choice(tuple(group.finished))
        if sign := _OPERATORS_OF_BRACKETS.get(opener):
            operand = Repeat(operand, *_BOUNDS[sign])
        self.add(operand)
        return operand

    def finish(self) -> Sequence:
        if bracket := self._open[-1].bracket:
            raise Misplaced(bracket, f"This bracket is never closed. Add {_CLOSERS[bracket.text]}.")
        return Sequence(tuple(self._open[0].items))

    def _operand_of(self, operator: Token) -> Expression:
        if not self._open[-1].items:
            message = f"Nothing stands before this {operator.text}. Quote it if it is a word."
            raise Misplaced(operator, message)
        return self._open[-1].items.pop()
