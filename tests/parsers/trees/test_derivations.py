"""Leftmost and rightmost derivations."""

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.trees.derivations import derivations
from parsewood.parsers.trees.tree import Leaf, Tree
from tests.support.parsing import answer_of, compile_text


def node(label, *children):
    return Tree(label, [Leaf(c, 0) if isinstance(c, str) else c for c in children])


def texts(tree):
    return {
        side: [" ".join(f) for f in forms] for side, forms in derivations(tree, Budget()).items()
    }


def test_each_side_rewrites_its_own_nonterminal_first():
    tree = node("S", node("NP", node("D", "a"), node("N", "cat")), node("VP", "ran"))
    assert texts(tree) == {
        "leftmost": ["S", "NP VP", "D N VP", "a N VP", "a cat VP", "a cat ran"],
        "rightmost": ["S", "NP VP", "NP ran", "D N ran", "D cat ran", "a cat ran"],
    }


def test_empty_constituents_and_words_spelt_like_labels():
    tree = node("S", "A", node("A"), "x", node("B", "y", node("A")), "B")
    assert texts(tree) == {
        "leftmost": ["S", "A A x B B", "A x B B", "A x y A B", "A x y B"],
        "rightmost": ["S", "A A x B B", "A A x y A B", "A A x y B", "A x y B"],
    }


def test_the_empty_sentence():
    assert derivations(node("S"), Budget()) == {"leftmost": [["S"], []], "rightmost": [["S"], []]}


def chain(depth):
    tree = node("S")
    for _ in range(depth):
        tree = node("S", "a", tree)
    return tree


def test_a_tree_deeper_than_the_recursion_limit():
    assert derivations(chain(1500), Budget())["rightmost"][-1] == ["a"] * 1500


def test_quadratic_output_is_held_to_the_budget():
    with pytest.raises(BudgetExceeded):
        derivations(chain(50_000), Budget(Limits(max_memory_bytes=1 << 24)))


def test_long_words_count_once_for_each_form_that_shows_them():
    with pytest.raises(BudgetExceeded):
        derivations(node("S", "w" * 10**6, chain(100)), Budget(Limits(max_memory_bytes=1 << 24)))


def test_the_answer_has_both_derivations_of_each_returned_tree():
    grammar = compile_text("S -> S S | 'a'")
    answer = answer_of(grammar, "a a a", "auto", ["trees", "derivations"])
    third_forms = {
        tree["bracketed"]: (" ".join(both["leftmost"][2]), " ".join(both["rightmost"][2]))
        for tree, both in zip(answer["trees"], answer["derivations"], strict=True)
    }
    assert third_forms == {
        "(S (S a) (S (S a) (S a)))": ("a S", "S S S"),
        "(S (S (S a) (S a)) (S a))": ("S S S", "S a"),
    }


def test_a_discontinuous_tree_ends_in_its_sentence():
    grammar = compile_text("S(X Y Z) -> A(X, Z) B(Y)\nA('a', 'c') -> ε\nB('b') -> ε")
    [both] = answer_of(grammar, "a b c", "auto", ["derivations"])["derivations"]
    assert ["".join(form) for form in both["leftmost"]] == ["S", "AB", "aBc", "abc"]
    assert ["".join(form) for form in both["rightmost"]] == ["S", "AB", "Ab", "abc"]
