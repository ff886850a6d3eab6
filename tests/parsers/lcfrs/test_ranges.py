from collections import Counter, defaultdict

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import number_grammar
from parsewood.parsers.lcfrs.ranges import (
    Range,
    bounds_of,
    denotation,
    instantiations,
    is_simple,
    ranges_of,
)
from tests.parsers.lcfrs.brute_force import random_case, seeds, spliced
from tests.parsers.lcfrs.running import outcome_of
from tests.support.parsing import compile_text

GRAMMAR = compile_text("S(X Y) -> A(X, Y)\nA('a' X 'a', 'b' Y 'b') -> B(X) C(Y)")


def instantiated(words, **settings):
    return list(instantiations(GRAMMAR.rule(1), words, Budget(), **settings))


def test_the_five_instantiations():
    assert instantiated("abababcb") == [
        (((0, 3), (3, 6)), (((1, 2),), ((4, 5),))),
        (((0, 3), (3, 8)), (((1, 2),), ((4, 7),))),
        (((0, 3), (5, 8)), (((1, 2),), ((6, 7),))),
        (((0, 5), (5, 8)), (((1, 4),), ((6, 7),))),
        (((2, 5), (5, 8)), (((3, 4),), ((6, 7),))),
    ]


def test_components_out_of_order():
    assert instantiated("bcbaca") == []
    assert instantiated("bcbaca", monotone=False) == [(((3, 6), (0, 3)), (((4, 5),), ((1, 2),)))]
    assert instantiated("abab", monotone=False) == []


def test_empty_variables():
    assert instantiated("aabb") == []
    assert instantiated("aabb", empty_variables=True) == [
        (((0, 2), (2, 4)), (((1, 1),), ((3, 3),)))
    ]


def test_concatenation():
    assert Range(0, 2).concatenate(Range(2, 5)) == Range(0, 5)
    assert Range(0, 2).concatenate(Range(3, 5)) is None
    assert Range(2, 5).concatenate(Range(0, 2)) is None


@pytest.mark.parametrize(
    ("other", "overlaps"),
    [
        ((0, 2), False),
        ((0, 3), True),
        ((2, 4), True),
        ((0, 9), True),
        ((3, 3), True),
        ((2, 2), False),
    ],
)
def test_overlap(other, overlaps):
    assert Range(2, 4).overlaps(Range(*other)) == Range(*other).overlaps(Range(2, 4)) == overlaps
    assert is_simple((Range(2, 4), Range(9, 9), Range(*other))) != overlaps


def test_denotation():
    assert denotation((Range(2, 3), Range(0, 2), Range(1, 1)), "abc") == (("c",), ("a", "b"), ())


def test_bounds_are_a_flat_range_vector():
    assert ranges_of((2, 3, 0, 2)) == (Range(2, 3), Range(0, 2))
    assert bounds_of((Range(2, 3), Range(0, 2))) == (2, 3, 0, 2)


def steps_by_definition(grammar, words):
    """The deduction as it is stated: Complete on all instantiations, until nothing is new."""
    steps = [
        ((rule.lhs, found.lhs), index, tuple(zip(rule.rhs, found.rhs, strict=True)))
        for index, rule in enumerate(grammar.rules)
        for found in instantiations(rule, words, Budget(), monotone=False, empty_variables=True)
    ]
    chart = set()
    while new := {item for item, _, premises in steps if chart.issuperset(premises)} - chart:
        chart |= new
    by_item = defaultdict(Counter)
    for item, index, premises in steps:
        if chart.issuperset(premises):
            by_item[item][index, premises] += 1
    return by_item


@pytest.mark.parametrize("seed", seeds(20))
def test_the_general_cyk_finds_the_instantiations_that_the_definition_gives(seed):
    grammar, [_, words, _] = random_case(seed)
    expected = steps_by_definition(grammar, words)
    outcome = outcome_of(number_grammar(grammar, Budget()), words, "lcfrs-cyk", {"binarize": False})
    for item, edges in spliced(outcome.forest).items():
        # A rule's tokens come after its nonterminals.
        steps = [(rule, children[: len(grammar.rules[rule].rhs)]) for rule, children in edges]
        assert Counter(steps) == expected[item]
        assert is_simple(tuple(map(Range._make, item[1])))
