"""Short ways to read a grammar and to look at the result."""

import pytest

from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.api.operations import parse
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.writer import rule_text
from parsewood.parsers.notations.reader import read_grammar


def read(text, **fields):
    return read_grammar(GrammarSource(text, **fields), Budget())


def rules(grammar):
    return [rule_text(rule._replace(written="")) for rule in grammar.rules]


def warnings(grammar):
    return [(warning.code, warning.line) for warning in grammar.warnings]


def mistakes(text, **fields):
    with pytest.raises(InvalidGrammar) as caught:
        read(text, **fields)
    return caught.value.mistakes


def meaning(grammar):
    """All of a grammar but how and where it was written."""
    return (
        [(*rule[:4], rule.alias) for rule in grammar.rules],
        grammar.start,
        grammar.formalism,
        grammar.weighted and bool(grammar.rules),
        grammar.helpers,
        dict(grammar.labels),
        grammar.letters,
        grammar.collapsible,
        grammar.lexing,
    )


def answer(grammar, sentence, **fields):
    return parse(compile_grammar(grammar, Budget()), sentence, ParseRequest(**fields), Budget())


def trees(grammar, sentence, **fields):
    return [tree["bracketed"] for tree in answer(grammar, sentence, **fields)["trees"]]
