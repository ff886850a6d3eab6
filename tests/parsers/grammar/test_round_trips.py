"""What holds for every grammar that is written and for every text that is read."""

import math
from dataclasses import replace

import nltk
import orjson
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, UnsupportedGrammar
from parsewood.parsers.grammar.model import Grammar, Lexing, Rule, Terminal, Variable
from parsewood.parsers.grammar.spelling import nfc
from parsewood.parsers.grammar.weights import read_weight, weight_text
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.notations.registry import FORMATS
from tests.support.grammars import meaning, read

FRAGMENTS = [
    *"SAaXY01 \t\n|#;:,.'\"‘’\\/()[]{}<>?*+-=%ε\u0301\u00a0\u200b\u2028\0",
    *["->", " -> ", "::=", "//", "/*", "*/", "''", "[0.5]", "1.5", "epsilon", "S(X)", "A(X, Y)"],
    *["%start ", "#%helper ", "#%label ", '<"', '">', "<regex ", "\nS -> ", "/a+/", "X1"],
    *[
        "i",
        "%hide",
        "%alias",
        "%prec",
        "{2}",
        "\n%ignore ",
        "\n%terminal A ",
        "\n%left ",
        "~2",
        "..",
    ],
]
pieces = st.one_of(
    st.sampled_from(FRAGMENTS), st.sampled_from(FRAGMENTS), st.characters(codec="utf-8")
)
names = st.lists(pieces, min_size=1, max_size=3).map("".join)
terminals = st.one_of(
    names.map(nfc).map(Terminal),
    names.map(lambda name: Terminal(nfc(name), ignore_case=True)),
    names.map(lambda name: Terminal(name, "class")),
    st.just(Terminal(r"(?<!\\)\w", "python", name="X2", priority=-3)),
    st.sampled_from(["a/b", r"\d+", "[\"']", "(?i)x\n"]).map(lambda text: Terminal(text, "regex")),
)
log_weights = st.one_of(st.floats(-2000, 2000), st.floats(-1, 1))


@st.composite
def cfg_rules(draw, symbols):
    rhs = draw(st.lists(st.one_of(st.sampled_from(symbols), terminals), max_size=3))
    return Rule(draw(st.sampled_from(symbols)), tuple(rhs))


@st.composite
def lcfrs_rules(draw, symbols):
    lhs, *rhs = draw(st.lists(st.sampled_from(symbols), min_size=1, max_size=3))
    variables = [
        Variable(child, component)
        for child, name in enumerate(rhs)
        for component in range(1 + symbols.index(name))
    ]
    components = [[] for _ in range(1 + symbols.index(lhs))]
    for part in draw(st.permutations(variables + draw(st.lists(terminals, max_size=2)))):
        components[draw(st.integers(0, len(components) - 1))].append(part)
    return Rule(lhs, tuple(rhs), tuple(map(tuple, components)))


@st.composite
def grammars(draw):
    symbols = draw(st.lists(names, min_size=1, max_size=3, unique=True))
    formalism, rule = draw(st.sampled_from([("cfg", cfg_rules), ("lcfrs", lcfrs_rules)]))
    rules = draw(st.lists(rule(symbols), max_size=4, unique=True))
    if weighted := draw(st.booleans()):
        rules = [rule._replace(log_weight=draw(log_weights)) for rule in rules]
    helpers = draw(st.frozensets(st.sampled_from(symbols)))
    labels = draw(st.dictionaries(st.sampled_from(symbols), names, max_size=1))
    letters = draw(st.booleans())
    return Grammar(tuple(rules), symbols[0], formalism, weighted, helpers, labels, letters)


def assert_reads_back(grammar):
    assert meaning(read(write_grammar(grammar, Budget()))) == meaning(grammar)


@settings(max_examples=300)
@given(grammars())
def test_any_grammar_reads_back_the_same(grammar):
    assert_reads_back(grammar)


@settings(max_examples=100, phases=[Phase.generate])
@given(grammars(), st.data())
def test_a_grammar_for_text_reads_back_the_same(grammar, data):
    words = st.builds(lambda text, flag: Terminal(text, ignore_case=flag), names, st.booleans())
    ignored = terminals | st.builds(
        lambda text, n: Terminal(text, priority=n), names, st.integers(-2, 2)
    )
    lists = [tuple(data.draw(st.lists(each, max_size=2, unique=True))) for each in (ignored, words)]

    def marked(rule):
        if rule.components is not None or rule.lhs in grammar.helpers:
            return rule
        word = data.draw(words | terminals)._replace(hidden=data.draw(st.booleans()))
        return rule._replace(rhs=(*rule.rhs, word), alias=data.draw(st.just("") | names))

    assert_reads_back(
        replace(
            grammar,
            rules=tuple(map(marked, grammar.rules)),
            letters=False,
            collapsible=frozenset([grammar.start] if grammar.formalism == "cfg" else []),
            lexing=Lexing("text", *lists),
        )
    )


@pytest.mark.parametrize("has_words", [False, True])
@pytest.mark.slow
def test_any_two_signs_read_back_as_a_name_and_as_a_word(has_words):
    for name in (first + second for first in ["", *FRAGMENTS] for second in FRAGMENTS):
        words = (Terminal(nfc(name)),) if has_words else ()
        assert_reads_back(Grammar((Rule(name, (name,)), Rule("Z", (name, *words, name))), name))
        assert_reads_back(Grammar((Rule("Z", (*words, name)),), "Z"))


def assert_grammar_or_located_error(text, **fields):
    try:
        grammar = read(text, **fields)
    except (InvalidGrammar, UnsupportedGrammar) as error:
        report = orjson.loads(orjson.dumps({"detail": error.detail, **error.members}))
    else:
        orjson.dumps(grammar.warnings)
        assert_reads_back(grammar)
        return
    assert 1 <= report["line"] <= len(f"{text}.".splitlines())
    assert report["column"] >= 1


@settings(max_examples=600)
@given(
    st.sampled_from(["", "S -> ", "S : ", "?start: ", "S(", "1 S ", '[{"lhs": "S", "rhs": [']),
    st.lists(pieces | st.just("\ud800"), max_size=12).map("".join),
    st.sampled_from([None, None, None, *FORMATS]),
)
def test_any_text_gives_a_grammar_or_a_located_error(opening, rest, format):
    lexicon = rest if format == "discodop" else None
    assert_grammar_or_located_error(opening + rest, format=format, lexicon=lexicon)


@given(log_weights)
def test_a_weight_reads_back_exactly(log_weight):
    assert read_weight(weight_text(log_weight)) == log_weight


@pytest.mark.parametrize("text", ["1.0", "0.1", "0.00001", "12.5", "1e-200", "2.5e-400", "1e+999"])
def test_a_weight_is_written_as_short_as_it_was_read(text):
    assert weight_text(read_weight(text)) == text


def test_a_pile_of_accents_loses_none():
    pile = "a" + "\u0301\u0316" * 50_000
    assert len(nfc(pile)) == len(pile) - 1  # The first acute joins the letter.


def test_nltk_loads_a_grammar_with_helpers_and_labels():
    grammar = read("%start S\nA -> \"don't\" | Undefined\nS -> A* ('b' | '1\\/2')?")
    loaded = nltk.CFG.fromstring(write_grammar(replace(grammar, labels={"A": "B"}), Budget()))
    assert str(loaded.start()) == "S"
    assert len(loaded.productions()) == len(grammar.rules)
    assert len(list(nltk.ChartParser(loaded).parse(["don't", "1\\/2"]))) == 1


def test_nltk_loads_small_weights():
    grammar = read("S -> 'a' [1e-7] | 'b' [0.9999999]")
    first, _ = nltk.PCFG.fromstring(write_grammar(grammar, Budget())).productions()
    assert math.isclose(first.prob(), 1e-7)
