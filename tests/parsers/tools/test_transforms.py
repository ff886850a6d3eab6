import itertools
import math

import nltk
import pytest
from hypothesis import assume, given

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import TooLarge, UnsupportedGrammar
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.compiled import number_grammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.tools.generation import generate
from parsewood.parsers.tools.transforms import TRANSFORMS
from tests.support.corpora import data_text
from tests.support.grammars import read
from tests.support.parsing import answer_of, compile_text
from tests.support.reference import Reference, least_set, terminals_of
from tests.support.strategies import cases, seeded

CFG_TRANSFORMS = [name for name in TRANSFORMS if name != "lcfrs-binarized"]
SHORT = [list(tokens) for n in range(3) for tokens in itertools.product("ab", repeat=n)]


def transformed(grammar, to, limits=None):
    """The text of the result."""
    grammar = read(grammar) if isinstance(grammar, str) else grammar
    return write_grammar(TRANSFORMS[to](grammar, Budget(limits)), Budget())


def rule_lines(text):
    return {line for line in text.splitlines() if not line.startswith(("#%", "%"))}


def probability(text, tokens):
    answer = answer_of(compile_text(text), tokens, "auto", ["inside"])
    return math.exp(answer["inside_log_prob"]) if answer["accepted"] else 0.0


def nonterminals_in(rule):
    return {symbol for symbol in rule.rhs if isinstance(symbol, str)}


def is_binary(grammar):
    return all(len(rule.rhs) <= 2 for rule in grammar.rules)


def start_is_unused(grammar):
    return all(grammar.start not in rule.rhs for rule in grammar.rules)


def has_no_empty_rules(grammar):
    empty = {rule.lhs for rule in grammar.rules if not rule.rhs}
    return not empty or (empty == {grammar.start} and start_is_unused(grammar))


def is_cnf(grammar):
    shapes = {tuple(map(type, rule.rhs)) for rule in grammar.rules}
    allowed = {(), (Terminal,), (str, str)}
    return shapes <= allowed and has_no_empty_rules(grammar) and start_is_unused(grammar)


def is_reduced(grammar):
    rules = grammar.rules
    productive = least_set(lambda known: {r.lhs for r in rules if nonterminals_in(r) <= known})
    reachable = least_set(
        lambda known: {grammar.start}.union(*(nonterminals_in(r) for r in rules if r.lhs in known))
    )
    return productive == reachable == set(grammar.nonterminals)


FORMS = {
    "cnf": lambda g: is_cnf(g) and is_reduced(g),
    "left-binarized": is_binary,
    "right-binarized": is_binary,
    "no-empty": lambda g: has_no_empty_rules(g) and is_reduced(g),
    "no-unit": lambda g: all([*map(type, r.rhs)] != [str] for r in g.rules) and is_reduced(g),
    "reduced": is_reduced,
}


def has_sentences(grammar):
    return Reference(grammar, []).is_viable


@pytest.mark.parametrize("to", CFG_TRANSFORMS)
@seeded(40)
@given(case=cases())
def test_form_and_language(to, case):
    assume(has_sentences(case.grammar))
    text = transformed(case.grammar, to)
    result = read(text)
    assert FORMS[to](result)
    assert not result.weighted
    for tokens in [case.tokens, *SHORT]:
        assert Reference(result, tokens).accepted == Reference(case.grammar, tokens).accepted
    if all(terminal.kind == "word" for terminal in terminals_of(result)):
        loaded = nltk.CFG.fromstring(text)
        assert loaded.start().symbol() == result.start
        assert [[*map(str, p.rhs())] for p in loaded.productions()] == [
            [s if isinstance(s, str) else s.text for s in rule.rhs] for rule in result.rules
        ]


def check_weights(case, to):
    result = read(transformed(case.grammar, to))
    assert FORMS[to](result)
    for tokens in [case.tokens[:4], *SHORT[:3]]:
        before, after = Reference(case.grammar, tokens), Reference(result, tokens)
        assert after.accepted == before.accepted
        if before.accepted and before.inside:
            assert after.inside[after.root] == pytest.approx(before.inside[before.root], rel=1e-7)


@pytest.mark.parametrize("to", CFG_TRANSFORMS)
@seeded(30)
@given(case=cases(weights="light"))
def test_probabilities_stay(to, case):
    assume(has_sentences(case.grammar))
    check_weights(case, to)


@pytest.mark.parametrize("to", ["cnf", "no-empty", "no-unit"])
@seeded(30)
@given(case=cases(weights="heavy"))
def test_improper_weights_stay_or_diverge(to, case):
    assume(has_sentences(case.grammar))
    try:
        check_weights(case, to)
    except UnsupportedGrammar:
        # The weight of some sentence is then infinite, and the reference says so for one of these.
        sentences = generate(
            number_grammar(case.grammar, Budget()), count=60, max_length=12, budget=Budget()
        )
        assert any(Reference(case.grammar, tokens).inside is None for tokens in sentences)


@pytest.mark.parametrize("to", ["left-binarized", "right-binarized", "reduced"])
@seeded(25)
@given(case=cases(plain=True))
def test_trees_stay(to, case):
    assume(has_sentences(case.grammar))
    before = Reference(case.grammar, case.tokens)
    after = Reference(read(transformed(case.grammar, to)), case.tokens)
    assert after.count == before.count
    if before.count <= 20:
        assert set(after.best_trees(20)) == set(before.best_trees(20))


@seeded(40)
@given(case=cases(weights="light"))
def test_a_cfg_becomes_a_binary_lcfrs(case):
    assume(has_sentences(case.grammar))
    text = transformed(case.grammar, "lcfrs-binarized")
    assert read(text).formalism == "lcfrs"
    assert is_binary(read(text))
    before = Reference(case.grammar, case.tokens)
    assert probability(text, case.tokens) == pytest.approx(before.inside.get(before.root, 0.0))


@pytest.mark.parametrize(
    ("to", "expected"),
    [
        ("left-binarized", {"S -> _a-b-c 'd'", "_a-b-c -> _a-b 'c'", "_a-b -> 'a' 'b'"}),
        ("right-binarized", {"S -> 'a' _b-c-d", "_b-c-d -> 'b' _c-d", "_c-d -> 'c' 'd'"}),
    ],
)
def test_direction_of_binarization(to, expected):
    assert rule_lines(transformed("S -> 'a' 'b' 'c' 'd'", to)) == expected


def test_cnf_of_a_recursive_nullable_start():
    text = transformed("S -> '(' S ')' | ε", "cnf")
    grammar = compile_text(text)
    assert is_cnf(read(text))
    assert answer_of(grammar, [], "auto")["trees"] == [{"bracketed": "(S)"}]
    assert answer_of(grammar, list("(())"), "auto")["trees"] == [
        {"bracketed": "(S -LRB- (S -LRB- -RRB-) -RRB-)"}
    ]


def test_helpers_avoid_the_users_names():
    text = transformed(
        "S -> 'a' 'b' S | _a-b S0 | T_a\n_a-b -> 'x'\nS0 -> 'y'\nT_a -> 'z' 'z'", "cnf"
    )
    result = read(text)
    assert not {"_a-b", "S0", "T_a"} & {*result.helpers, result.start}
    sentences = generate(number_grammar(result, Budget()), count=9, max_length=4, budget=Budget())
    assert sorted(map("".join, sentences)) == ["abxy", "abzz", "xy", "zz"]


@pytest.mark.parametrize("to", CFG_TRANSFORMS)
def test_helpers_for_odd_words_load_in_nltk(to):
    text = transformed("""S -> '+' "'" '->' S '²' 'é' | 'New York' '#' '|' | '-' '>'""", to)
    assert len(nltk.CFG.fromstring(text).productions()) == len(read(text).rules)


@pytest.mark.parametrize("to", ["cnf", "no-empty"])
def test_a_long_nullable_rule_stays_small(to):
    names = [f"A{i}" for i in range(256)]
    grammar = f"S -> {' '.join(names)}\n" + "".join(f"{a} -> '{a.lower()}' | ε\n" for a in names)
    text = transformed(grammar, to)
    assert len(rule_lines(text)) < 256 * 20
    result = compile_text(text)
    for sentence, count in {"": "1", "a3 a77 a78 a255": "1", "a77 a3": "0", "a3 a3": "0"}.items():
        assert answer_of(result, sentence, "auto", ["count"])["tree_count"] == count


@pytest.mark.slow
def test_a_long_unit_chain_stays_small():
    chain = "".join(f"A{i} -> A{i + 1} [0.5] | 'a{i}' [0.5]\n" for i in range(3000))
    text = transformed(chain + "A3000 -> 'z' [1]", "no-unit")
    assert len(rule_lines(text)) == 3001
    answer = answer_of(compile_text(text), "z", "auto", ["inside"])
    assert answer["inside_log_prob"] == pytest.approx(3000 * math.log(0.5))


@pytest.mark.parametrize("to", CFG_TRANSFORMS)
def test_a_proper_grammar_stays_proper(to):
    grammar = """S -> A S A [0.3] | A [0.3] | 'b' [0.4]
                 A -> 'a' [0.5] | S [0.1] | ε [0.4]"""
    result = read(transformed(grammar, to))
    for name in result.nonterminals:
        total = sum(math.exp(rule.log_weight) for rule in result.rules if rule.lhs == name)
        assert total == pytest.approx(1)


def test_cycles_are_summed_not_cut():
    text = transformed("S -> A [0.5] | 'a' [0.5]\nA -> S [0.5] | 'b' [0.5]", "no-unit")
    assert probability(text, ["a"]) == pytest.approx(2 / 3)
    assert probability(text, ["b"]) == pytest.approx(1 / 3)


@pytest.mark.parametrize("to", TRANSFORMS)
@pytest.mark.parametrize(
    "grammar",
    [
        "S -> 'x' A [1]\nA -> A [1] | 'a' [1]",
        "S -> 'x' A [1]\nA -> A A [1] | ε [1]",
        "S -> 'x' A [1]\nA -> A E [0.5] | 'a' [0.5]\nE -> ε [2]",
        "S -> 'x' A [1]\nA -> A A [0.5] | ε [0.5] | 'a' [0.1]",
    ],
)
def test_divergent_weights_are_refused(to, grammar):
    with pytest.raises(UnsupportedGrammar, match="diverge: cycles through A "):
        transformed(grammar, to)


@pytest.mark.parametrize("to", TRANSFORMS)
@pytest.mark.parametrize(
    ("grammar", "expected"),
    [
        ("S -> S S [3] | 'a' [2]", 12),  # Only the sum over all sentences diverges.
        ("S -> 'a' 'a' [1]\nX -> X [2] | 'a' [1]", 1),
        ("S -> 'a' 'a' [1] | X [1]\nX -> X [2]", 1),
        ("S -> 'a' E 'a' [1]\nE -> E E [0.5] | ε [0.5]", 1),
    ],
)
def test_harmless_heavy_weights_are_carried(to, grammar, expected):
    assert probability(transformed(grammar, to), ["a", "a"]) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("to", TRANSFORMS)
@pytest.mark.parametrize("grammar", ["S -> 'a' S", "S -> 'a' Undefined\nA -> 'a'"])
def test_an_empty_language_is_refused(to, grammar):
    with pytest.raises(UnsupportedGrammar, match="language is empty"):
        transformed(grammar, to)


@pytest.mark.parametrize("to", CFG_TRANSFORMS)
@pytest.mark.parametrize(
    ("grammar", "format", "sentence"),
    [
        ("S -> A A\nA -> ε", None, ""),
        ("S -> aSb | ε", "letters", "aabb"),
        ("S -> ('a' | /[0-9]+/)* 'b'?", "ebnf", "a 42 a b"),
    ],
)
def test_other_notations_carry_over(to, grammar, format, sentence):
    source = read(grammar, format=format)
    result = compile_text(transformed(source, to))
    assert answer_of(result, sentence, "auto")["accepted"]
    assert not answer_of(result, "b a", "auto")["accepted"]


LCFRS = """S(X Y Z W) -> A(X, Z) B(Y) B(W) [1]
           A('a' X, 'c' Y) -> A(X, Y) [0.25]
           A('a', 'c') -> ε [0.5]
           A(X, Y) -> Dead(X, Y) [0.25]
           B('b') -> ε [1]
           Unused('u') -> ε [1]"""


def test_an_lcfrs_is_reduced_and_binarized():
    reduced, binarized = transformed(LCFRS, "reduced"), transformed(LCFRS, "lcfrs-binarized")
    assert set(read(reduced).nonterminals) == {"S", "A", "B"}
    assert is_binary(read(binarized))
    for text in (reduced, binarized):
        assert probability(text, list("aabccb")) == pytest.approx(0.125)


@pytest.mark.parametrize("to", sorted(set(CFG_TRANSFORMS) - {"reduced"}))
def test_context_free_transforms_refuse_an_lcfrs(to):
    with pytest.raises(UnsupportedGrammar, match="lcfrs-binarized"):
        transformed(LCFRS, to)


def test_a_divergent_lcfrs_is_refused():
    grammar = "S(X Y) -> A(X, Y) [1]\nA(X, Y) -> A(Y, X) [1]\nA('a', 'b') -> ε [1]"
    with pytest.raises(UnsupportedGrammar, match="diverge"):
        transformed(grammar, "lcfrs-binarized")


@pytest.mark.parametrize("to", ["cnf", "left-binarized", "no-empty", "lcfrs-binarized"])
def test_a_result_over_the_limit_is_too_large(to):
    with pytest.raises(TooLarge, match="max_rules"):
        transformed("S -> A A A A A A A A 'b'\nA -> 'a' | ε", to, Limits(max_rules=5))


@pytest.mark.parametrize("to", ["cnf", "right-binarized"])
@pytest.mark.slow
def test_atis_keeps_its_language(to):
    result = compile_text(transformed(data_text("large_grammars/atis.cfg"), to))
    lines = data_text("large_grammars/atis_sentences.txt").splitlines()
    entries = [line.split(" : ") for line in lines if line[:1].isdigit()]
    assert len(entries) == 98
    for count, sentence in entries:
        assert answer_of(result, sentence.split(), "auto", [])["accepted"] == (count != "0")
