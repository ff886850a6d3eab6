import itertools
import random
import re

import pytest

from tests.support.grammars import answer, mistakes, read, rules, trees, warnings


def test_repeats_recurse_on_the_left_in_marked_helpers():
    grammar = read("S -> 'a'*  ('b'|'c')+")
    assert rules(grammar) == [
        "S -> S_list1 S_list2",
        "S_list1 -> ε",
        "S_list1 -> S_list1 'a'",
        "S_list2 -> 'b'",
        "S_list2 -> 'c'",
        "S_list2 -> S_list2 'b'",
        "S_list2 -> S_list2 'c'",
    ]
    assert grammar.helpers == {"S_list1", "S_list2"}
    assert grammar.rules[0].written == "S -> 'a'* ('b'|'c')+"


def test_a_helper_never_takes_a_name_of_the_user():
    grammar = read("S -> 'a'* S_list1 <S_list2>\nS_list1 -> 'b'")
    assert grammar.helpers == {"S_list3"}


@pytest.mark.parametrize(
    "body", ["'a'*", "'a'+", "('a'?)*", "('a'+)+", "('a'*)?", "('a' | ε)+", "{'a'}", "['a'+]"]
)
def test_repeats_add_no_nodes_and_no_ambiguity(body):
    found = answer(read(f"S -> {body}", format="ebnf"), "a a a")
    assert (found["tree_count"], found["trees"]) == ("1", [{"bracketed": "(S a a a)"}])


def test_two_options_are_two_derivations():
    assert answer(read("S -> 'a'? 'a'?"), "a")["tree_count"] == "2"


def random_expression(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice("ab")
    parts = [random_expression(rng, depth - 1) for _ in range(rng.randint(1, 2))]
    return f"({rng.choice([' ', ' | ', ' | | ']).join(parts)}){rng.choice(['', '?', '*', '+'])}"


@pytest.mark.parametrize("seed", range(40))
def test_the_language_is_that_of_the_same_regular_expression(seed):
    expression = random_expression(random.Random(seed), 3)
    grammar = read(f"S -> {expression}", format="ebnf")
    for length in range(4):
        for word in itertools.product("ab", repeat=length):
            expected = re.fullmatch(expression.replace(" ", ""), "".join(word)) is not None
            assert answer(grammar, word, include=frozenset())["accepted"] == expected, word


def test_helpers_weigh_nothing():
    grammar = read("S -> 'a'+ [0.5] | 'b' [0.5]")
    assert grammar.warnings == ()
    assert answer(grammar, "a a a")["trees"][0]["log_prob"] == pytest.approx(-0.693147, abs=1e-6)


def test_a_rule_written_twice_counts_once():
    assert warnings(read("S -> 'a'*\nS -> 'a'*")) == [("duplicate_rule", 2)]


def test_a_group_may_span_lines_and_nest_deeply():
    assert trees(read("S -> ( 'a'\n  | 'b' )+"), "b a") == ["(S b a)"]
    assert len(read("S -> " + "('a' " * 3000 + ")?" * 3000).helpers) == 3000


@pytest.mark.parametrize(
    ("pattern", "good", "bad"),
    [
        ("/[0-9]+/", "42", "42a"),
        ("/a|b/", "b", "ab"),
        (r"/\d\/\d/", "1/2", "12"),
        ("/[/#']+/", "#/'", "a"),
        ("/ab+/i", "ABb", "A"),
        (r"/\p{Lu}./", "Éé", "éé"),
    ],
)
def test_a_pattern_matches_a_whole_token(pattern, good, bad):
    grammar = read(f"S -> {pattern}  # comment")
    assert answer(grammar, [good])["accepted"]
    assert not answer(grammar, [bad])["accepted"]


@pytest.mark.parametrize(
    ("body", "column", "cure"),
    [
        ("('a'", 6, "Add )"),
        ("'a')", 9, "closes nothing"),
        ("('a']", 10, "Use )"),
        ("* 'a'", 6, "Nothing stands before"),
        ("'a'{3,2}", 9, "lower one comes first"),
        ("'a'{}", 9, "{2,5}"),
        ("'a'{1,9999999999}", 9, "999,999,999"),
        ("{2} 'a'", 6, "Nothing stands before"),
        ("[a-z]+", 6, "/[a-z]/"),
        ("/(?=a)/", 6, "RE2"),
        ("/a{1000}{1000}/", 6, "RE2"),
        ("/abc", 6, "not closed"),
    ],
)
def test_mistakes(body, column, cure, capfd):
    (mistake,) = mistakes(f"S -> {body}", format="ebnf")
    assert mistake.column == column
    assert cure in mistake.message
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("text", ["NP -> (Det) N", "E -> E + E | id"])
def test_signs_that_may_be_meant_otherwise_warn(text):
    assert warnings(read(text, format="ebnf")) == [("suspicious_symbol", 1)]


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("S -> 'a'+", "ebnf"),
        ("NP -> Det? N\nN -> 'n'", "ebnf"),
        ("S -> ('a' | 'b') 'c'", "ebnf"),
        ("S -> buy /[0-9]+/", "ebnf"),
        ("#%format ebnf\nS -> a+", "ebnf"),
        ("S -> a+", "cfg"),
        ("E -> E + T | ( E ) | id", "cfg"),
        ("E -> E + T | ( E ) | 'id'", "cfg"),
        ("E -> E+T | 'id'", "cfg"),
        ("NP -> (Det) 'n'", "cfg"),
        ("S -> A*\nA* -> 'a'", "cfg"),
        ("S -> 'a+' '(' 'b' ')' # B*", "cfg"),
        ("S -> /p/ /b/", "cfg"),
    ],
)
def test_ebnf_is_guessed_only_where_no_sign_could_be_a_word(text, format):
    assert read(text).format == format


@pytest.mark.parametrize("item", ["'a'", "('a' | 'b')", "('a'?)"])
@pytest.mark.parametrize(
    ("count", "least", "most"),
    [
        ("{0}", 0, 0),
        ("{3}", 3, 3),
        ("{2,5}", 2, 5),
        ("{,6}", 0, 6),
        ("{9,}", 9, 99),
        ("{ 7, 20 }", 7, 20),
    ],
)
def test_each_count_in_range_has_one_derivation(item, count, least, most):
    grammar = read(f"S -> {item}{count}")
    least = 0 if "?" in item else least
    counts = [answer(grammar, ["a"] * n)["tree_count"] for n in range(23)]
    assert counts == [str(int(least <= n <= most)) for n in range(23)]


def test_a_count_of_a_repeat_has_one_derivation():
    grammar = read("S -> ('a'+){2,3}")
    assert [answer(grammar, ["a"] * n)["tree_count"] for n in (1, 2, 9)] == ["0", "1", "1"]


def test_large_counts_take_few_rules():
    grammar = read("S -> 'a'{1,100000}")
    assert len(grammar.rules) < 100
    assert answer(grammar, ["a"] * 5000)["tree_count"] == "1"
    nested = read("S -> " + "(" * 30 + "'a'" + "){999999999}" * 30)
    assert sum(len(rule.rhs) for rule in nested.rules) < 10_000
