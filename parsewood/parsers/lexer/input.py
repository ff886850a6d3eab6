"""A user's sentence, and the grammar to parse it with: tagged tokens need further rules."""

from collections.abc import Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.matching import read_sentence
from parsewood.parsers.lexer.sentence import Sentence, Token
from parsewood.parsers.lexer.tagging import tagged_grammar


def read_input(
    grammar: CompiledGrammar, sentence: str | Sequence[Token], ignore_case: bool, budget: Budget
) -> tuple[CompiledGrammar, Sentence]:
    if not isinstance(sentence, str) and any(
        issubclass(kind, tuple) for kind in set(map(type, sentence))
    ):
        grammar = tagged_grammar(grammar, budget)
    return grammar, read_sentence(grammar, sentence, ignore_case, budget)
