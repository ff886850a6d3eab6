"""Corners of counting, ranking and summing that small random grammars do not reach."""

import math
from decimal import Decimal
from unittest import mock

import pytest

from parsewood import BudgetExceeded, Grammar, Limits, UnsupportedGrammar
from parsewood.parsers.forest import kbest
from parsewood.parsers.forest.ranking import Ranking
from tests.support.parsing import check_forest

KERNELS = pytest.mark.parametrize("parser", ["cky", "earley"])
ATTACHMENT = """
S -> NP VP [1.0]
VP -> 'saw' NP [0.7] | VP PP [0.3]
NP -> NP PP [0.1] | 'she' [0.4] | 'cats' [0.3] | 'glasses' [0.2]
PP -> 'with' NP [1.0]
"""


def tower(floors, base):
    rules = [f"A{n} -> A{n - 1} A{n - 1}" for n in range(floors, 0, -1)]
    return Grammar("\n".join([*rules, base]))


def bracketed(answer):
    return [tree["bracketed"] for tree in answer["trees"]]


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


@KERNELS
@pytest.mark.parametrize("length", [31, 32, 33, 120])
def test_counts_are_exact_on_both_sides_of_a_double(parser, length):
    answer = Grammar("S -> S S | 'a'").parse(["a"] * length, parser=parser, include=["count"])
    assert int(answer["tree_count"]) == math.comb(2 * length - 2, length - 1) // length


@pytest.mark.parametrize("floors", [3, 6, 7])
def test_a_count_is_exact_where_nodes_have_thousands_of_alternatives(floors):
    """Such sums overflow a machine word, and the last count overflows a double."""
    rules, count = [], 1
    for n in range(floors, 0, -1):
        rules += [f"A{n} -> B{n}_{a} B{n}_{b}" for a in range(60) for b in range(60)]
        rules += [f"B{n}_{a} -> A{n - 1}" for a in range(60)]
        count = 3600 * count**2
    grammar = Grammar("\n".join([*rules, "A0 ->"]))
    assert grammar.parse([], include=["count"]).tree_count == count


def test_a_count_longer_than_python_will_print():
    count = tower(15, "A0 -> | B\nB ->").parse([], include=["count"])["tree_count"]
    assert count.isdigit()
    assert Decimal(count) == 2**2**15


@KERNELS
@pytest.mark.parametrize(("base", "include"), [("A0 -> | B\nB ->", "count"), ("A0 ->", "trees")])
def test_an_answer_too_long_to_write_is_refused(parser, base, include):
    with pytest.raises(BudgetExceeded):
        tower(60, base).parse([], parser=parser, include=[include])


def test_an_exponential_tree_is_refused_for_its_size_before_it_is_unfolded():
    grammar = Grammar(
        tower(60, "A0 ->").text, limits=Limits(timeout_ms=1000, max_memory_bytes=2**40)
    )
    with pytest.raises(BudgetExceeded, match="memory"):
        grammar.parse([], include=["trees"])


@KERNELS
def test_a_tower_still_has_its_forest(parser):
    answer = tower(2000, "A0 ->").parse([], parser=parser, include=["count", "forest"])
    assert (answer["tree_count"], len(answer["forest"]["nodes"])) == ("1", 2001)


@KERNELS
@pytest.mark.parametrize(
    ("rule", "count"), [("'a'? " * 40, str(math.comb(40, 20))), ("('a'? 'a'?)*", "infinite")]
)
def test_derivations_that_print_alike_are_one_tree(parser, rule, count):
    answer = Grammar(f"S -> {rule}", format="ebnf").parse(["a"] * 20, parser=parser)
    assert (answer["tree_count"], bracketed(answer)) == (count, [f"(S{' a' * 20})"])


@KERNELS
def test_a_cycle_of_helpers_that_prints_something(parser):
    answer = Grammar("S -> (E?)* 'a'\nE ->", format="ebnf").parse("a", parser=parser, max_trees=4)
    assert sorted(bracketed(answer), key=len) == [f"(S{' (E)' * n} a)" for n in range(4)]


@KERNELS
def test_infinitely_many_trees_come_smallest_first(parser):
    answer = Grammar("S -> S | 'a'").parse("a", parser=parser, max_trees=3)
    assert bracketed(answer) == ["(S a)", "(S (S a))", "(S (S (S a)))"]


def test_the_first_trees_do_not_depend_on_the_parser():
    grammar, tokens = Grammar("S -> S S S | S S | 'a'"), ["a"] * 9
    parsers = ["cky", "earley", "chart"]
    first, *others = (bracketed(grammar.parse(tokens, parser=name)) for name in parsers)
    assert others == [first, first]


@KERNELS
def test_a_gaining_cycle_is_named_only_where_the_sentence_can_use_it(parser):
    grammar = Grammar("S -> A [1] | 'b' [1]\nA -> B [3] | 'a' [1]\nB -> A [0.5]")
    assert bracketed(grammar.parse("b", parser=parser)) == ["(S b)"]
    with pytest.raises(UnsupportedGrammar, match=r"(?=.*A -> B)(?=.*B -> A)"):
        grammar.parse("a", parser=parser)


@KERNELS
def test_a_cycle_of_weight_one_has_a_best_tree_but_no_sum(parser):
    grammar = Grammar("S -> A [3] | 'a' [0.5]\nA -> S [1/3]")
    answer = grammar.parse("a", parser=parser, include=["trees", "inside", "marginals"])
    assert [tree["log_prob"] for tree in answer["trees"]] == pytest.approx([math.log(0.5)] * 10)
    assert (answer["inside_log_prob"], answer["marginals"]) == (None, None)
    assert codes(answer).count("inside_diverges") == 1


def test_a_forest_over_the_limit_is_left_out_and_the_rest_is_kept():
    answer = Grammar("S -> S S | 'a'", limits=Limits(max_forest_size=100)).parse(["a"] * 10)
    assert (answer["forest"], answer["tree_count"], len(answer["trees"])) == (None, "4862", 10)
    assert codes(answer) == ["forest_too_large"]


@KERNELS
@pytest.mark.parametrize(("least", "kept"), [(0.2, "2"), (0.3, "1"), (1.0, "1")])
def test_min_posterior_keeps_the_likely_nodes_and_the_best_tree(parser, least, kept):
    answer = Grammar(ATTACHMENT).parse(
        "she saw cats with glasses", parser=parser, min_posterior=least
    )
    assert answer["tree_count"] == "2"
    assert codes(answer) == ([] if kept == "2" else ["forest_pruned"])
    assert "VP -> VP PP" in answer["forest"]["rules"]
    check_forest({**answer, "tree_count": kept})


@KERNELS
def test_ambiguities_are_the_nodes_where_readings_part(parser):
    answer = Grammar(ATTACHMENT).parse(
        "she saw cats with glasses", parser=parser, include=["ambiguities"]
    )
    assert answer["ambiguities"] == [
        {
            "symbol": "VP",
            "spans": [[1, 5]],
            "words": ["saw", "cats", "with", "glasses"],
            "rules": ["VP -> 'saw' NP", "VP -> VP PP"],
        }
    ]


@KERNELS
def test_an_ambiguity_inside_a_long_rule_belongs_to_its_parent(parser):
    grammar = Grammar("S -> A A 'x' 'y'\nA -> 'a' | 'a' 'a'")
    [found] = grammar.parse("a a a x y", parser=parser, include=["ambiguities"])["ambiguities"]
    assert (found["symbol"], found["rules"]) == ("S", ["S -> A A 'x' 'y'"])


def test_a_tree_is_one_line_whatever_its_words():
    words = ["two\nlines", 'a "(b)"\t', "\\"]
    rules = [{"lhs": "noun phrase", "rhs": [{"token": word} for word in words]}]
    answer = Grammar(rules).parse(words)
    assert bracketed(answer) == ['(noun_phrase two lines a "-LRB-b-RRB-" \\ )']
    assert [node["token"] for node in answer["forest"]["nodes"][1:]] == words


def test_a_token_longer_than_the_writers_buffer():
    word = "é" * 40_000
    assert Grammar(f"S -> '{word}' 'x'").parse([word, "x"])["forest"]["nodes"][1]["token"] == word


def test_lcfrs_children_without_words_keep_their_order():
    grammar = Grammar("S(X Y) -> C(X) C(Y)\nC(ε) -> ε\nC(X) -> D(X)\nD(ε) -> ε")
    assert len(bracketed(grammar.parse([]))) == 4


def ring(size, weight=""):
    """Each symbol leads to both of its neighbours, and only the first to a word."""
    rules = [
        f"A{n} -> A{(n + 1) % size} {weight} | A{(n - 1) % size} {weight}" for n in range(size)
    ]
    return "\n".join([*rules, f"A0 -> 'a' {weight}"])


def test_a_long_cycle_gives_its_smallest_trees():
    answer = Grammar(ring(20_000)).parse("a", include=["trees"], max_trees=3)
    assert bracketed(answer)[0] == "(A0 a)"
    assert set(bracketed(answer)[1:]) == {"(A0 (A1 (A0 a)))", "(A0 (A19999 (A0 a)))"}


def test_a_long_cycle_that_gains_is_named():
    rules = [f"A{n} -> A{(n + 1) % 20_000} [1.5]" for n in range(20_000)]
    with pytest.raises(UnsupportedGrammar, match=r"cycle A\d+ -> A\d+; "):
        Grammar("\n".join([*rules, "A0 -> 'a' [1]"])).parse("a")


def test_a_long_cycle_is_cut_to_its_likely_part():
    grammar = Grammar(ring(2_000, "[0.4]"))
    forest = grammar.parse("a", include=["forest"], min_posterior=0.05)["forest"]
    # The expected count of a symbol is 5/3 at A0, and falls to a quarter with each step away.
    symbols = {node.get("symbol") for node in forest["nodes"]}
    assert symbols == {None, "A1998", "A1999", "A0", "A1", "A2"}


@pytest.mark.parametrize("rules", ["L -> Item L | Item", "L -> L Item | Item"])
def test_further_trees_of_a_long_list_need_little_more_than_the_first(rules):
    grammar = Grammar(f"{rules}\nItem -> 'a' | Word\nWord -> 'a'")
    rankings = []

    def kept(forest):
        rankings.append(Ranking(forest))
        return rankings[-1]

    with mock.patch.object(kbest, "Ranking", kept):
        for most in (2, 10):
            assert len(grammar.parse(["a"] * 2_000, max_trees=most)["trees"]) == most
    two, ten = (ranking.node.size for ranking in rankings)
    assert ten < 1.1 * two
