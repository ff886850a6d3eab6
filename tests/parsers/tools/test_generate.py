import itertools
import random
from collections import Counter

import pytest
import re2
from hypothesis import given

from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.api.requests import GenerateRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded, InvalidRequest
from parsewood.parsers.grammar.compiled import number_grammar
from parsewood.parsers.grammar.model import Grammar, Rule, Terminal, Variable
from parsewood.parsers.grammar.patterns import BadPattern, checked_pattern
from parsewood.parsers.tools.generation import ORDERS, generate
from parsewood.parsers.tools.generation.regex_examples import regex_examples
from tests.support.corpora import SAMPLE_GRAMMARS, data_text
from tests.support.parsing import answer_of, compile_text
from tests.support.reference import terminals_of
from tests.support.strategies import grammars, seeded


def sentences_of(grammar, count=10, max_length=20, order="shortest", seed=0):
    grammar = (
        compile_text(grammar) if isinstance(grammar, str) else number_grammar(grammar, Budget())
    )
    return generate(
        grammar, count=count, max_length=max_length, order=order, seed=seed, budget=Budget()
    )


def strings_of(*arguments, **options):
    return ["".join(tokens) for tokens in sentences_of(*arguments, **options)]


def accepts(compiled, tokens):
    return answer_of(compiled, tokens, "auto", [])["accepted"]


def check_against_the_parser(grammar, longest):
    compiled = compile_grammar(grammar, Budget())
    everything = [list(t) for n in range(longest + 1) for t in itertools.product("ab", repeat=n)]
    language = [tokens for tokens in everything if accepts(compiled, tokens)]
    for count in (1, 2, 5, 1000):
        found = sentences_of(grammar, count, longest)
        assert list(map(len, found)) == list(map(len, language[:count]))
        assert len(set(map(tuple, found))) == len(found)
        assert all(tokens in language for tokens in found)
    sample = sentences_of(grammar, 10, longest, "random")
    assert len(sample) == (10 if language else 0)
    assert all(tokens in language for tokens in sample)


@seeded(80)
@given(grammar=grammars().filter(lambda g: all(t.kind == "word" for t in terminals_of(g))))
def test_a_cfg_agrees_with_the_parser(grammar):
    check_against_the_parser(grammar, 5)


def random_lcfrs(chance):
    fan_outs = {"S": 1, "A": 2, "B": chance.randint(1, 3)}
    rules = set()
    for lhs, fan_out in fan_outs.items():
        for rank in (0, chance.randint(1, 2), chance.randint(0, 3)):
            rhs = tuple(chance.choices("SAAB", k=rank))
            parts = [Variable(i, c) for i, child in enumerate(rhs) for c in range(fan_outs[child])]
            parts += [Terminal(word) for word in chance.choices("ab", k=chance.randint(0, 2))]
            chance.shuffle(parts)
            cuts = [0, *sorted(chance.choices(range(len(parts) + 1), k=fan_out - 1)), len(parts)]
            rules.add(Rule(lhs, rhs, tuple(tuple(parts[i:j]) for i, j in itertools.pairwise(cuts))))
    return Grammar(tuple(sorted(rules, key=str)), "S", "lcfrs")


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_an_lcfrs_agrees_with_the_parser(seed):
    check_against_the_parser(random_lcfrs(random.Random(seed)), 4)


def test_the_copy_language():
    grammar = (
        "S(X Y) -> A(X, Y)\nA('a' X, 'a' Y) -> A(X, Y)\nA('b' X, 'b' Y) -> A(X, Y)\nA(ε, ε) -> ε"
    )
    assert strings_of(grammar, 7) == ["", "aa", "bb", "aaaa", "abab", "baba", "bbbb"]


def test_a_finite_language_ends_early():
    assert strings_of("S -> A A\nA -> 'a' | 'b' | A", 100, 10**9) == ["aa", "ab", "ba", "bb"]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("grammar", ["S -> 'a' S", "S -> 'a' 'a' 'a'", "S -> 'a' Undefined"])
def test_nothing_fits(order, grammar):
    assert sentences_of(grammar, 5, 2, order) == []


def test_ambiguity_adds_no_sentences():
    assert strings_of("S -> S S | S S S | S | 'a' | ε", 80, 500) == ["a" * n for n in range(80)]


def test_a_long_nullable_rule():
    assert strings_of(f"S -> {'A ' * 60}\nA -> 'a' | ε", 99, 99) == ["a" * n for n in range(61)]


@pytest.mark.parametrize("order", ORDERS)
def test_exponential_derivations(order):
    doubling = "".join(f"A{i} -> A{i + 1} A{i + 1}\n" for i in range(200))
    assert strings_of(f"S -> A0 'b'\n{doubling}A200 -> ε", 1, 9, order) == ["b"]
    assert strings_of(f"S -> A0 | 'b'\n{doubling}A200 -> 'a'", 1, 9, order) == ["b"]


@pytest.mark.parametrize("order", ORDERS)
def test_deep_derivations(order):
    chain = "".join(f"A{i} -> 'a' A{i + 1}\n" for i in range(3000))
    assert strings_of(f"{chain}A3000 -> 'b'", 1, 5000, order) == ["a" * 3000 + "b"]


@pytest.mark.parametrize(
    ("grammar", "max_length", "expected"),
    [
        ("S -> 'a' [0.9] | 'b' [0.1]", 5, {"a": 0.9, "b": 0.1}),
        ("S -> 'a' [3] | 'b' [1]", 5, {"a": 0.75, "b": 0.25}),
        ("S -> S [0.9] | 'a' [0.08] | 'b' [0.02]", 5, {"a": 0.8, "b": 0.2}),
        # 0.2, 0.16 and 0.128, among the sentences that are short enough.
        ("S -> 'a' S [0.8] | 'a' [0.2]", 3, {"a": 0.41, "aa": 0.328, "aaa": 0.262}),
        (
            "S(Y X) -> A(X, Y) [1]\nA('a', 'b') -> ε [0.7]\nA('c', ε) -> ε [0.3]",
            5,
            {"ba": 0.7, "c": 0.3},
        ),
    ],
)
def test_samples_follow_the_weights(grammar, max_length, expected):
    counts = Counter(strings_of(grammar, 4000, max_length, "random"))
    assert {text: n / 4000 for text, n in counts.items()} == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize(
    "grammar",
    [
        "S -> S S [0.999999] | 'a' [0.000001]",
        "S -> S S S [0.9] | ε [0.1]",
        "S -> S [1] | 'a' [1e-300]",
        "S -> 'a' S [1] | 'a' [1e-300]",
    ],
)
@pytest.mark.slow
def test_sampling_ends_where_derivations_hardly_do(grammar):
    found = sentences_of(grammar, 20, 15, "random")
    assert len(found) == 20
    assert all(len(tokens) <= 15 and accepts(compile_text(grammar), tokens) for tokens in found)


def test_endless_derivations_do_not_bend_the_sample():
    # A tenth of all derivations is "a", and a ninth of them end.
    counts = Counter(strings_of("S -> S S [0.9] | 'a' [0.1]", 2000, 5000, "random"))
    assert counts["a"] / 2000 == pytest.approx(0.9, abs=0.025)


def test_a_seed_fixes_the_sample():
    first, again, other = (
        strings_of("S -> 'a' S | 'b' S | 'c'", order="random", seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    "pattern",
    [
        r"[0-9]+(\.[0-9]+)?",
        r"(?i)select|from",
        r"\p{Greek}{3}\pN",
        r"[[:upper:]][^\x00-\x7f]\x{1F600}",
        r'"(?:[^"\\]|\\.)*"',
        r"^(?P<year>\d{4})-\d{2,}?$",
        r"\Qa.(b\E+[]x]\101",
        r"x{,2}y{01}",
        "(" * 50 + "ab" + ")+" * 50,
    ],
)
@pytest.mark.parametrize("order", ORDERS)
def test_regex_terminals_are_spelt(pattern, order):
    grammar = Grammar((Rule("S", (Terminal(pattern, "regex"), Terminal("."))),), "S")
    found = sentences_of(grammar, order=order)
    assert found
    assert all(accepts(compile_grammar(grammar, Budget()), tokens) for tokens in found)


def test_any_pattern_gives_only_matches():
    chance = random.Random(0)
    pieces = [*"ab()[]|*+?{},^$.:-12", r"\d", r"\b", "(?i)", "(?:", "[:alpha:]", r"\Q", r"\E", "\\"]
    spelt = 0
    for _ in range(1500):
        pattern = "".join(chance.choices(pieces, k=chance.randint(1, 8)))
        try:
            checked_pattern(pattern, "regex", Budget())
        except BadPattern:
            continue
        for word in itertools.islice(
            regex_examples(Terminal(pattern, "regex"), False, Budget()), 1
        ):
            assert re2.fullmatch(pattern, word)
            spelt += 1
    assert spelt > 300


def test_a_pattern_without_matches_is_left_out():
    assert strings_of(r"""S -> <regex "a\\bb"> | 'x' 'y'""") == ["xy"]


def test_classes_are_spelt_by_words_that_fall_into_them():
    classes = ["lower", "lower:g", "lower:ing", "upper-hyphen:ed", "number", "any"]
    rules = [Rule("S", (Terminal(name), Terminal(name, "class"))) for name in classes]
    grammar = Grammar((*rules, Rule("S", (Terminal("wuging"), Terminal("1.*4", "regex")))), "S")
    compiled = compile_grammar(grammar, Budget())
    assert len(sentences_of(grammar)) == 7
    assert all(accepts(compiled, tokens) for tokens in sentences_of(grammar, 200, order="random"))


@pytest.mark.parametrize("options", [{"order": "longest"}, {"count": -1}, {"max_length": -1}])
def test_bad_options_are_refused(options):
    with pytest.raises(InvalidRequest, match=next(iter(options))):
        GenerateRequest.load(options)


@pytest.mark.parametrize("order", ORDERS)
def test_the_deadline_holds(order):
    grammar = compile_text("S -> S S | 'a' | 'b'")
    with pytest.raises(BudgetExceeded):
        generate(grammar, count=10**9, max_length=99, order=order, budget=Budget(timeout_ms=20))


@pytest.mark.parametrize(
    "path", [*(f"sample_grammars/{name}" for name in SAMPLE_GRAMMARS), "large_grammars/atis.cfg"]
)
@pytest.mark.slow
def test_public_grammars_parse_what_they_generate(path):
    compiled = compile_text(data_text(path))
    for order in ORDERS:
        found = sentences_of(compiled.model(Budget()), 25, order=order)
        assert found
        assert all(accepts(compiled, tokens) for tokens in found)
