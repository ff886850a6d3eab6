"""The rules of a CFG by the keys that the chart parsers in plain Python look them up by.

Symbols keep their codes: a nonterminal is its id, and terminal t is ~t.
"""

from collections.abc import Iterable

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.sentence import Sentence

Index = dict[int, list[int]]


class RuleIndex:
    """A lexical rule has one terminal as its right side, and every other rule is phrasal."""

    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self.empty_rules: list[int] = []
        self.lexical_by_terminal: Index = {}
        self.phrasal_by_lhs: Index = {}
        self.phrasal_by_first: Index = {}
        self.phrasal_terminals: set[int] = set()
        for rule, lhs in enumerate(grammar.lhs):
            rhs = grammar.right_side(rule)
            budget.tick(1 + len(rhs))
            if len(rhs) == 1 and rhs[0] < 0:
                self.lexical_by_terminal.setdefault(rhs[0], []).append(rule)
                continue
            self.phrasal_by_lhs.setdefault(lhs, []).append(rule)
            self.phrasal_terminals.update(symbol for symbol in rhs if symbol < 0)
            if rhs:
                self.phrasal_by_first.setdefault(rhs[0], []).append(rule)
            else:
                self.empty_rules.append(rule)

    def lexical_rules(self, terminals: Iterable[int]) -> list[int]:
        """The lexical rules of all these terminals, in the grammar's order."""
        return sorted(rule for code in terminals for rule in self.lexical_by_terminal.get(code, ()))


def rule_index_of(grammar: CompiledGrammar, budget: Budget) -> RuleIndex:
    return grammar.derived("rule index", lambda: RuleIndex(grammar, budget))


def terminal_codes(sentence: Sentence, budget: Budget) -> list[tuple[int, ...]]:
    """For each position, the codes of the terminals that match there. None match at the end."""
    codes = []
    for position in range(len(sentence)):
        codes.append(tuple(~terminal for terminal in sentence.matches(position)))
        budget.tick(1 + len(codes[-1]))
    return [*codes, ()]
