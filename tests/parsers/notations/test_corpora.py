"""Grammars from elsewhere, as they are."""

import math

import nltk
import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import number_grammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.tools.generation import generate
from tests.support.corpora import SAMPLE_GRAMMARS, data_text
from tests.support.grammars import answer, meaning, read

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", SAMPLE_GRAMMARS)
def test_a_sample_parses_what_it_generates(name):
    grammar = read(data_text(f"sample_grammars/{name}"))
    sentences = generate(
        number_grammar(grammar, Budget()), count=10, max_length=12, budget=Budget()
    )
    assert sentences
    for tokens in sentences:
        assert answer(grammar, " ".join(tokens))["accepted"], tokens


@pytest.mark.parametrize(
    "path",
    [
        *(f"sample_grammars/{name}" for name in SAMPLE_GRAMMARS),
        "large_grammars/atis.cfg",
        "penn/penn.pcfg",
    ],
)
def test_nltk_reads_the_same_rules(path):
    text = data_text(path)
    ours = read(text)
    theirs = (nltk.PCFG if ours.weighted else nltk.CFG).fromstring(text)
    expected = {
        (
            str(rule.lhs()),
            tuple(Terminal(s) if isinstance(s, str) else str(s) for s in rule.rhs()),
        ): math.log(rule.prob()) if ours.weighted else 0
        for rule in theirs.productions()
    }
    assert {rule[:2]: rule.log_weight for rule in ours.rules} == expected
    assert ours.start == str(theirs.start())


def test_commandtalk_has_24_undefined_symbols():
    grammar = read(data_text("large_grammars/commandtalk.cfg"))
    assert len(grammar.rules) == 28_851
    assert [warning.code for warning in grammar.warnings] == ["undefined_nonterminal"] * 24


def test_a_treebank_lcfrs_reads_back_the_same():
    grammar = read(data_text("alpino/alpino.rules"), lexicon=data_text("alpino/alpino.lex"))
    assert meaning(read(write_grammar(grammar, Budget()))) == meaning(grammar)
