"""Cases with known answers, sizes that only a good parser manages, and rejected sentences."""

import json
import math

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded, InvalidGrammar, UnsupportedGrammar
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.packing import pack, unpack
from parsewood.parsers.lcfrs import cyk, stop
from parsewood.parsers.lexer.matching import read_sentence
from tests.parsers.lcfrs.running import AABB, ABC, COPY, KERNEL, LCFRS_SETUPS, MAIN_SETUPS
from tests.support.parsing import answer_of, compile_text
from tests.support.paths import ROOT

CASES = {
    case["name"]: case
    for group in ("lcfrs", "weights")
    for case in json.loads((ROOT / "tests" / "cases" / f"{group}.json").read_bytes())
    if case.get("lcfrs")
}
each_parser = pytest.mark.parametrize(("parser", "options"), MAIN_SETUPS)


def run(text, tokens, parser=KERNEL[0], options=KERNEL[1], **request):
    return answer_of(compile_text(text), list(tokens), parser, options=options, **request)


def variables(numbers, separator=" "):
    return separator.join(f"X{number}" for number in numbers)


def calls(symbol, count):
    return " ".join(f"{symbol}(X{number})" for number in range(count))


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    request, expect = CASES[name]["request"], CASES[name]["expect"]
    if "status" in expect:
        with pytest.raises(InvalidGrammar) as caught:
            compile_text(request["grammar"])
        assert caught.value.members["line"] == expect["line"]
        return
    include = ["count", "trees", "forest", "inside"]
    for setup in LCFRS_SETUPS:
        answer = run(request["grammar"], request["tokens"], *setup, include=include)
        assert answer["accepted"] == expect["accepted"]
        assert answer["tree_count"] == expect["tree_count"]
        if "trees" in expect:
            assert sorted(tree["bracketed"] for tree in answer["trees"]) == sorted(expect["trees"])
        if "log_probs" in expect:
            assert [tree["log_prob"] for tree in answer["trees"]] == pytest.approx(
                expect["log_probs"]
            )
            assert answer["inside_log_prob"] == pytest.approx(expect["inside_log_prob"])


def test_a_context_free_parser_declines():
    with pytest.raises(UnsupportedGrammar, match="lcfrs-cyk or lcfrs-earley"):
        run(AABB, "ab", "cky", {})


def test_tables_survive_the_cache():
    grammar = unpack(pack(compile_text(COPY)))
    assert "lcfrs" in grammar.forms
    assert answer_of(grammar, list("abbabb"), "lcfrs-cyk")["tree_count"] == "2"


def test_the_parsers_agree_on_the_order_of_trees():
    first, *others = (run(COPY, "aababa" * 2, *setup)["trees"] for setup in MAIN_SETUPS)
    assert len(first) == 10
    assert others == [first, first]


def test_counting_languages_take_linearly_many_items():
    answer = run(ABC, "a" * 400 + "b" * 400 + "c" * 400)
    assert answer["tree_count"] == "1"
    assert answer["stats"]["items"] < 3 * 1200


def test_the_copy_language_makes_only_items_that_a_parse_uses():
    answer = run(COPY, "a" * 60, include=["count"])
    assert answer["tree_count"] == str(math.comb(58, 29) // 30)
    assert answer["stats"]["items"] == 30 * 31 // 2 + 60 + 1


@pytest.mark.parametrize("text", ["S -> 'a' S | 'a'", "S -> S 'a' | 'a'"])
def test_a_list_takes_linearly_many_items(text):
    assert run(text, "a" * 2000, include=[])["stats"]["items"] == 4000


@each_parser
@pytest.mark.parametrize("order", [range(24), range(23, -1, -1), [k ^ 1 for k in range(24)]])
def test_a_long_ambiguous_rule_keeps_a_small_forest(order, parser, options):
    text = f"S({variables(order)}) -> {calls('A', 24)}\nA('a') -> ε\nA(ε) -> ε"
    answer = run(text, "a" * 7, parser, options)
    assert answer["tree_count"] == str(math.comb(24, 7))
    assert len(answer["forest"]["nodes"]) < 3000


@each_parser
@pytest.mark.slow
def test_a_long_rule_with_separators(parser, options):
    text = f"S({variables(range(40), ' c ')}) -> {calls('A', 40)}\nA(a) -> ε"
    assert run(text, "c".join("a" * 40), parser, options)["tree_count"] == "1"


@each_parser
@pytest.mark.parametrize("fan_out", [20, 100])
def test_a_high_fan_out(fan_out, parser, options):
    arguments = variables(range(fan_out), ", ")
    words = [f"w{number}" for number in range(fan_out)]
    text = f"S({variables(reversed(range(fan_out)))}) -> A({arguments})\nA({', '.join(words)}) -> ε"
    assert run(text, words[::-1], parser, options)["tree_count"] == "1"
    assert not run(text, words, parser, options)["accepted"]


@each_parser
def test_a_token_that_matches_two_terminals(parser, options):
    text = "S(X Y) -> A(X, Y)\nA('a', 'b') -> ε\nA('A', 'b') -> ε"
    answer = run(text, "aB", parser, options, ignore_case=True)
    assert (answer["tree_count"], answer["trees"]) == ("2", [{"bracketed": "(S (A 0=a 1=B))"}])


@each_parser
def test_the_budget_ends_a_hopeless_parse(parser, options):
    text = "S(X Y) -> A(X, Y)\nA(X U, Y V) -> A(X, Y) A(U, V)\nA('a', ε) -> ε\nA(ε, 'a') -> ε"
    with pytest.raises(BudgetExceeded):
        run(text, "a" * 2000, parser, options, limits=Limits(timeout_ms=100))


@pytest.mark.parametrize(("parser", "options"), LCFRS_SETUPS)
@pytest.mark.parametrize(
    ("tokens", "failure"),
    [
        ("aabbbc", ("unexpected_token", 4, ["c"])),
        ("aabbc", ("incomplete", 5, ["c"])),
        ("aabc", ("unexpected_token", 3, ["b"])),
        ("abcc", ("unexpected_token", 3, [])),
        ("az", ("unknown_token", 1, ["a", "b"])),
    ],
)
def test_failure(tokens, failure, parser, options):
    found = run(ABC, tokens, parser, options)["failure"]
    assert (found["reason"], found["position"], found["expected"]) == failure


def test_failure_falls_back_on_the_components_alone(monkeypatch):
    monkeypatch.setattr(stop, "_INFERENCES_PER_MS", 0)
    failure = run(ABC, "aabca")["failure"]
    assert (failure["position"], failure["expected"]) == (4, ["c"])


def test_a_large_lexicon_is_not_predicted_but_is_expected():
    words = [f"w{number}" for number in range(100, 200)]
    text = "S(X 'a' Y) -> N(X) N(Y)\n" + "".join(f"N('{word}') -> ε\n" for word in words)
    assert run(text, ["w100", "a", "w150"], "lcfrs-earley", {})["stats"]["items"] < 20
    assert run(text, ["w100", "a"], "lcfrs-earley", {})["failure"]["expected"] == words


@each_parser
def test_a_grammar_without_sentences(parser, options):
    failure = run("S(X Y) -> A(X, Y)\nA('a' X, Y) -> A(X, Y)", "a", parser, options)["failure"]
    assert (failure["position"], failure["expected"]) == (0, [])


def test_constituents_are_those_without_a_gap():
    grammar = compile_text(AABB)
    sentence = read_sentence(grammar, list("aabba"), False, Budget())
    found = {(grammar.names[s], i, j) for s, i, j in cyk.constituents(grammar, sentence, Budget())}
    assert found == {("A", 1, 3), ("S", 1, 3), ("A", 0, 4), ("S", 0, 4)}
