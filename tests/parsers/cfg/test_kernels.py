"""What only long or very ambiguous sentences bring out in the compiled parsers."""

import math
import re
from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import given

from parsewood import BudgetExceeded, Grammar, Limits
from parsewood.parsers.api import load
from parsewood.parsers.cfg import earley
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Rule, Terminal
from tests.support.corpora import data_text
from tests.support.parsing import answer_of, check_forest, compile_text
from tests.support.strategies import cases, seeded

LISTS = [
    "L -> 'a' L | 'a'",
    "L -> L 'a' | 'a'",
    "L -> 'a' L |",
    "L -> Item Rest\nRest -> L |\nItem -> 'a'",
    "L -> 'a' M | 'a'\nM -> N\nN -> L",
    # Leo's shortcut misses these.
    "L -> 'a' L End | 'a'\nEnd ->",
    "L -> 'a' L End | 'a'\nEnd -> ';' |",
    "L -> 'a' L ';' | 'a' L | 'a'",
]


@pytest.mark.parametrize("text", LISTS)
@pytest.mark.slow
def test_lists_take_linear_work(text):
    grammar = Grammar(text)
    short, long = (grammar.parse(["a"] * length) for length in (1_000, 10_000))
    assert long["tree_count"] == "1"
    assert len(re.findall(r" a\b", long["trees"][0]["bracketed"])) == 10_000
    for work in ("items", "rule_lookups"):
        assert long["stats"][work] <= 10.1 * short["stats"][work]
    check_forest(short)


def test_first_columns_are_kept_up_to_a_cap_and_change_no_answer():
    chain = [f"A{n} -> A{n + 1}" for n in range(100)]
    words = [f"w{n}" for n in range(200)]
    grammar = compile_text("\n".join(["S -> A0 A0", *chain, *(f"A100 -> '{w}'" for w in words)]))

    def work():
        answers = [answer_of(grammar, [word, word], "earley", ["count"]) for word in words]
        return [(answer["tree_count"], answer["stats"]) for answer in answers]

    first = work()
    assert first == work() == [("1", first[0][1])] * len(words)
    assert 0 < grammar.extra_bytes < 4 * len(chain) * len(words) / 2


def test_a_list_that_two_items_wait_for_takes_linear_work():
    grammar = Grammar("L -> A L | B L |\nA -> 'a'\nB -> 'a'")
    answer = grammar.parse(["a"] * 5_000, parser="earley")
    assert int(answer["tree_count"]) == 2**5_000
    assert answer["stats"]["rule_lookups"] < 10 * 5_000


@pytest.mark.parametrize("rest", [[], ["a"], ["unknown"]])
def test_looking_ahead_loses_no_expected_token(rest):
    grammar = Grammar("S -> '(' L ')'\nL -> 'b' L End | 'b'\nEnd -> ';' |\nUnused -> 'a'")
    failure = grammar.parse(["(", *["b"] * 100, *rest], parser="earley")["failure"]
    assert (failure["position"], failure["expected"]) == (101, [")", ";", "b"])


def behind_a_list(grammar):
    """The grammar after a list of p's, by the end of which Earley has begun to look ahead."""
    p, q = Terminal("p"), Terminal("q")
    sides = [(p, "List", q), (p, "List"), (p,)]
    rules = [Rule("Top", ("List", grammar.start)), *(Rule("List", rhs) for rhs in sides)]
    return replace(grammar, start="Top", rules=(*rules, *grammar.rules))


@seeded(150)
@given(cases(most_tokens=8))
def test_looking_ahead_changes_no_answer(case):
    grammar = load.compile_grammar(behind_a_list(case.grammar), Budget())

    def summary():
        answer = answer_of(grammar, ["p"] * 60 + case.tokens, "earley", ["count", "forest"])
        return answer["tree_count"], answer["forest"], answer.get("failure")

    looking_ahead = summary()
    with mock.patch.object(earley, "_linked_sets", return_value=None):
        assert summary() == looking_ahead


def test_a_long_text_of_ambiguous_pieces_stays_linear():
    grammar = Grammar("Text -> S '.' Text [0.5] | [0.5]\nS -> S S [0.5] | 'a' [0.5]")
    answer = grammar.parse((["a"] * 15 + ["."]) * 400, include=["trees"], max_trees=1)
    assert answer["parser"] == "earley"
    assert answer["stats"]["items"] < 400 * 400
    assert answer["trees"][0]["log_prob"] == pytest.approx((400 * 30 + 1) * math.log(0.5))


@seeded(150)
@given(cases(most_tokens=12) | cases(most_tokens=12, weights="light"))
def test_earley_gives_the_same_answers_without_its_links(case):
    grammar = load.compile_grammar(case.grammar, Budget())

    def summary():
        answer = answer_of(grammar, case.tokens, "earley")
        scores = [tree.get("log_prob", 0) for tree in answer["trees"]]
        return answer["tree_count"], answer["forest"], answer.get("failure"), scores

    *linked, scores = summary()
    with mock.patch.object(earley, "_linked_sets", return_value=None):
        assert summary() == (*linked, pytest.approx(scores))


def best_tree_two_ways(grammar, tokens):
    """Alone, and beside the count, for which CKY keeps every alternative."""
    includes = ["trees"], ["trees", "count"]
    return [answer_of(grammar, tokens, "cky", each, max_trees=1)["trees"] for each in includes]


@seeded(100)
@given(cases(most_tokens=16, weights="light"))
def test_cky_gives_the_same_best_tree_from_less_of_the_forest(case):
    grammar = load.compile_grammar(case.grammar, Budget())
    alone, counted = best_tree_two_ways(grammar, case.tokens)
    assert alone == counted


def test_rounding_breaks_a_tie_for_the_best_tree_in_one_way():
    grammar = compile_text("S -> S S [0.3] | S S S [0.09] | 'a' [0.61]")
    for length in range(1, 40):
        alone, counted = best_tree_two_ways(grammar, ["a"] * length)
        assert alone == counted != []


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_pieces_of_a_long_rule_do_not_fill_the_table(side):
    grammar = Grammar("S -> " + "A " * 1_000 + "\nA -> 'a'")
    answer = grammar.parse(["a"] * 1_000, parser="cky", options={"binarization": side})
    assert answer["tree_count"] == "1"
    assert answer["stats"]["items"] < 3_000


def test_auto_leaves_earley_when_prediction_prunes_nothing():
    assert Grammar("S -> S S | 'a'").parse(["a"] * 60, include=[])["parser"] == "cky"


@pytest.mark.parametrize("parser", ["cky", "earley"])
@pytest.mark.parametrize("limits", [{"timeout_ms": 50}, {"max_memory_bytes": 8 << 20}])
def test_the_budget_stops_a_kernel(parser, limits):
    grammar = Grammar("S -> S S | 'a'", limits=Limits(**{"timeout_ms": 60_000, **limits}))
    with pytest.raises(BudgetExceeded) as stopped:
        grammar.parse(["a"] * 20_000, parser=parser)
    assert [stopped.value.members["limit"]] == list(limits)


@pytest.mark.parametrize("name", ["atis", "commandtalk"])
@pytest.mark.parametrize("parser", ["cky", "earley"])
@pytest.mark.slow
def test_the_published_counts(name, parser):
    grammar = Grammar(data_text(f"large_grammars/{name}.cfg"))
    rows = re.findall(r"(?m)^(\d+) : (.*)$", data_text(f"large_grammars/{name}_sentences.txt"))
    answers = [grammar.parse(text.split(), parser=parser, include=["count"]) for _, text in rows]
    assert [answer["tree_count"] for answer in answers] == [count for count, _ in rows]
