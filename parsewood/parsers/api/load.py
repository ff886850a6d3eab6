"""From a grammar's text to the form that is cached and parsed with."""

from parsewood.parsers.api.formalisms import formalism_of
from parsewood.parsers.core import vectors
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar, number_grammar
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.notations.reader import read_grammar


def compile_source(source: GrammarSource, budget: Budget) -> CompiledGrammar:
    return compile_grammar(read_grammar(source, budget), budget)


def compile_grammar(grammar: Grammar, budget: Budget) -> CompiledGrammar:
    """Build the kernels' tables now, so that they are in the bytes that a store caches."""
    compiled = number_grammar(grammar, budget)
    formalism_of(compiled).prepare(compiled, budget)
    return compiled


def is_compiled() -> bool:
    """Whether the kernels are machine code. Without a C compiler they run as plain Python."""
    return not vectors.__file__.endswith(".py")
