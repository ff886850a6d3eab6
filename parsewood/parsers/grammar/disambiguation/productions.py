"""Rules whose operators are numbered, so that a set of lookaheads is the bits of an integer.

A *lookahead* is one place of a terminal in one rule. Bison knows only the terminal. The place
tells the `+` of `e + e`, which could join an operand inside, from the `+` of `s -> e + end`.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Rule, Symbol, Terminal

# In a set of lookaheads: the empty string, and any terminal that is not numbered.
EMPTY, OTHER = 1, 2
NUMBERED = ~(EMPTY | OTHER)
ANY = -1


class Token(NamedTuple):
    terminal: Terminal
    bit: int


Part = str | Token


class Production(NamedTuple):
    """A rule with some helpers inlined. What follows its first part begins with a `lookahead`."""

    lhs: str
    rhs: tuple[Part, ...]
    rule: Rule
    log_weight: float
    lookahead: int = ANY

    def last_terminal(self) -> Terminal | None:
        return next((p.terminal for p in reversed(self.rhs) if isinstance(p, Token)), None)

    def precedence_symbol(self) -> Symbol | None:
        """The symbol whose level the rule has, as in Bison."""
        return self.last_terminal() if self.rule.prec is None else self.rule.prec


def identity(symbol: Symbol | Token) -> Hashable:
    """What a declaration names: a terminal's name, priority and hiding make no difference."""
    if isinstance(symbol, Token):
        symbol = symbol.terminal
    return symbol if isinstance(symbol, str) else (symbol.text, symbol.kind, symbol.ignore_case)


def bits(mask: int) -> Iterator[int]:
    """The powers of two that add up to `mask`, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest
        mask ^= lowest


def by_left_side(productions: Iterable[Production], budget: Budget) -> dict[str, list[Production]]:
    groups = defaultdict(list)
    for production in productions:
        budget.tick()
        groups[production.lhs].append(production)
    return dict(groups)


class Lookaheads:
    """Numbers the places of the `wanted` terminals, and makes the rules into `productions`."""

    def __init__(self, rules: Sequence[Rule], wanted: Container[Hashable], budget: Budget) -> None:
        self._budget = budget
        self._terminals: list[Terminal] = []
        self._suffixes: list[int] = []
        self._suffix_numbers: dict[tuple[Hashable, int], int] = {}
        self._by_terminal: defaultdict[Hashable, int] = defaultdict(int)
        self._by_suffix: defaultdict[int, int] = defaultdict(int)
        self.productions = [self._production(rule, wanted) for rule in rules]

    def terminal(self, bit: int) -> Terminal:
        return self._terminals[_index(bit)]

    def places(self, symbol: Symbol) -> int:
        return self._by_terminal.get(identity(symbol), 0)

    def same_suffix(self, bit: int) -> int:
        """The places from which a rule goes on to its end with the same symbols."""
        return self._by_suffix[self._suffixes[_index(bit)]]

    def _production(self, rule: Rule, wanted: Container[Hashable]) -> Production:
        parts: list[Part] = []
        suffix = -1
        for symbol in reversed(rule.rhs):
            self._budget.tick(2)
            key = identity(symbol)
            suffix = self._suffix_numbers.setdefault((key, suffix), len(self._suffix_numbers))
            if isinstance(symbol, str):
                parts.append(symbol)
            else:
                bit = self._add(symbol, suffix) if key in wanted else OTHER
                parts.append(Token(symbol, bit))
        return Production(rule.lhs, tuple(reversed(parts)), rule, rule.log_weight)

    def _add(self, terminal: Terminal, suffix: int) -> int:
        self._budget.spend(len(self._terminals) >> 4)
        bit = OTHER << (1 + len(self._terminals))
        self._terminals.append(terminal)
        self._suffixes.append(suffix)
        self._by_terminal[identity(terminal)] |= bit
        self._by_suffix[suffix] |= bit
        return bit


def _index(bit: int) -> int:
    return bit.bit_length() - OTHER.bit_length() - 1
