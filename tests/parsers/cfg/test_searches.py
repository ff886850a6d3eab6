"""What top-down and shift-reduce answer, what they decline, and that they always end."""

import pytest

from parsewood.parsers.core.errors import BudgetExceeded, UnsupportedGrammar
from parsewood.parsers.core.limits import Limits
from tests.support.parsing import SEARCHES, answer_of, compile_text

SUMS = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'x'"
ATTACHMENTS = """
S -> NP VP
NP -> D N | NP PP | NP and NP
VP -> V NP | VP PP
PP -> P NP
D -> the
N -> cat
V -> saw
P -> with
"""


@pytest.mark.parametrize("parser", SEARCHES)
@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        (SUMS, "( x + x * ( x + x ) ) * x + x * x + ( ( x ) + x )"),
        (SUMS, "( x + x * ( x + x ) ) * x + x * x + ( ( x ) + x"),
        (ATTACHMENTS, "the cat and the cat saw the cat" + " with the cat" * 5),
        ("S -> A 'x' | 'y'\nA -> B 'z'\nB -> S | A 'w'", "y z w z x z x"),
        ("S -> '(' S ')' S |", "( ( ) ( ( ) ) ) ( )"),
        ("S -> 'a' S | 'a'", "a " * 1200),
        ("S -> 'a' S 'b' | 'c'", "a " * 1200 + "c" + " b" * 1200),
    ],
    ids=["sums", "rejected", "attachments", "indirect-left", "empty-rule", "long-list", "deep"],
)
def test_the_answer_is_earleys_and_pruning_keeps_it_cheap(parser, text, sentence):
    grammar = compile_text(text)
    found, expected = (answer_of(grammar, sentence, name) for name in (parser, "earley"))
    for key in ("accepted", "tree_count", "trees", "failure"):
        assert found.get(key) == expected.get(key)
    assert found["stats"]["items"] < 20_000


def test_left_recursion_ends_by_the_shortest_yield():
    trace = answer_of(compile_text("S -> S 'a' | 'a'"), "a a", "top-down", ["trace"])["trace"]
    assert [(step["item"], step.get("reason")) for step in trace[:3]] == [
        ("• S 'a'", None),
        ("• S 'a' 'a'", None),
        ("• S 'a' 'a'", "no_room"),
    ]


@pytest.mark.parametrize(
    ("parser", "text", "rule"),
    [
        ("top-down", "S -> A\nA -> B | 'a'\nB -> A", "A -> B"),
        ("shift-reduce", "S -> A 'x' | 'a'\nA -> E S\nE ->", "A -> E S"),
    ],
)
def test_a_refusal_names_the_rule_its_line_and_another_parser(parser, text, rule):
    with pytest.raises(UnsupportedGrammar, match=f"The rule {rule} .* earley") as caught:
        answer_of(compile_text(text), "a", parser)
    assert caught.value.members["line"] == 2


@pytest.mark.parametrize("parser", SEARCHES)
def test_rules_that_no_sentence_uses_are_no_obstacle(parser):
    grammar = compile_text("S -> 'a' | Barren\nBarren -> Barren\nLost -> Lost |")
    assert answer_of(grammar, "a", parser)["tree_count"] == "1"


@pytest.mark.parametrize("parser", SEARCHES)
def test_an_exponential_search_runs_out_of_budget_and_gives_no_partial_answer(parser):
    with pytest.raises(BudgetExceeded):
        answer_of(compile_text("S -> S S | 'a'"), ["a"] * 60, parser, limits=Limits(timeout_ms=100))
