import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.lcfrs.ranges import Range, denotation, instantiations, is_simple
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
