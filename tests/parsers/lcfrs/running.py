"""The ways to run an LCFRS parser."""

from parsewood.parsers.api.registry import PARSERS
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.lexer.matching import read_sentence
from parsewood.parsers.parsing.task import Need, Task
from tests.support.parsing import SETUPS

LCFRS_PARSERS = [name for name, parser in PARSERS.items() if parser.formalism == "lcfrs"]
LCFRS_SETUPS = [setup for setup in SETUPS if setup[0] in LCFRS_PARSERS]
KERNEL = ("lcfrs-cyk", {"binarize": True})
# One for each implementation.
MAIN_SETUPS = [KERNEL, ("lcfrs-cyk", {"binarize": False}), ("lcfrs-earley", {"filters": []})]

AABB = """
S(X Y) -> A(X, Y)
A('a' X, 'b' Y) -> A(X, Y)
A('a', 'b') -> ε
"""
ABC = """
S(X Y Z) -> A(X, Y, Z)
A('a' X, 'b' Y, 'c' Z) -> A(X, Y, Z)
A(ε, ε, ε) -> ε
"""
COPY = """
S(X Y) -> A(X, Y)
A(X U, Y V) -> A(X, Y) A(U, V)
A('a', 'a') -> ε
A('b', 'b') -> ε
"""


def outcome_of(grammar, tokens, parser, options):
    budget = Budget()
    sentence = read_sentence(grammar, tokens, False, budget)
    return PARSERS[parser].run(
        Task(grammar, sentence, {}, frozenset({Need.COUNT}), 10, budget), options
    )
