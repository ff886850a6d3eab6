"""Left and right binarization, keeping what each piece stands for.

left   A -> X1 ... Xk   becomes   A -> ⟨X1 ... Xk-1⟩ Xk
right  A -> X1 ... Xk   becomes   A -> X1 ⟨X2 ... Xk⟩

and so on for each piece of three or more symbols. Equal pieces are one symbol.
"""

from collections.abc import Sequence
from typing import NamedTuple

from parsewood.parsers.cfg.rule_index import Index
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar


class BinaryRule(NamedTuple):
    """`rule` is the grammar's rule that is finished here, or NONE if `parent` is a piece."""

    parent: int
    left: int
    right: int
    rule: int


class Binarized:
    """Pieces are numbered after the grammar's nonterminals."""

    def __init__(self, grammar: CompiledGrammar, side: str, budget: Budget) -> None:
        self.binary: list[BinaryRule] = []
        self.by_left: dict[int, list[BinaryRule]] = {}
        self.by_right: dict[int, list[BinaryRule]] = {}
        self.by_pair: dict[tuple[int, int], list[BinaryRule]] = {}
        self.unit_by_child: Index = {}
        self._first_piece = len(grammar.names)
        self._pieces: dict[tuple[int, int], int] = {}
        self._halves: list[tuple[int, int]] = []
        for rule in range(grammar.rule_count):
            budget.tick()
            rhs = grammar.right_side(rule)
            if len(rhs) > 1:
                halves = self._split(rhs, side, budget)
                self._add(BinaryRule(grammar.lhs[rule], *halves, rule))
            elif rhs and rhs[0] >= 0:
                self.unit_by_child.setdefault(rhs[0], []).append(rule)

    def is_piece(self, symbol: int) -> bool:
        return symbol >= self._first_piece

    def spell_out(self, piece: int) -> list[int]:
        """The grammar's own symbols that the piece stands for."""
        symbols, pending = [], [piece]
        while pending:
            symbol = pending.pop()
            if self.is_piece(symbol):
                pending += reversed(self._halves[symbol - self._first_piece])
            else:
                symbols.append(symbol)
        return symbols

    def _split(self, rhs: Sequence[int], side: str, budget: Budget) -> tuple[int, int]:
        halves = (rhs[0], rhs[1]) if side == "left" else (rhs[-2], rhs[-1])
        for symbol in rhs[2:] if side == "left" else rhs[-3::-1]:
            budget.tick(2)
            piece = self._piece(halves)
            halves = (piece, symbol) if side == "left" else (symbol, piece)
        return halves

    def _piece(self, halves: tuple[int, int]) -> int:
        if halves not in self._pieces:
            self._pieces[halves] = self._first_piece + len(self._halves)
            self._halves.append(halves)
            self._add(BinaryRule(self._pieces[halves], *halves, NONE))
        return self._pieces[halves]

    def _add(self, rule: BinaryRule) -> None:
        self.binary.append(rule)
        self.by_left.setdefault(rule.left, []).append(rule)
        self.by_right.setdefault(rule.right, []).append(rule)
        self.by_pair.setdefault((rule.left, rule.right), []).append(rule)


def binarized(grammar: CompiledGrammar, side: str, budget: Budget) -> Binarized:
    return grammar.derived(f"textbook {side} binarized", lambda: Binarized(grammar, side, budget))
