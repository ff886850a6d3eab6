import math
import random

import pytest

from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Grammar, Rule, Variable
from parsewood.parsers.tools.transforms.lcfrs_binarization import binarize
from tests.parsers.lcfrs.brute_force import seeds
from tests.support.parsing import answer_of, compile_text


def binarized(text):
    return binarize(compile_text(text).model(Budget()), Budget())


def helper_fan_out(grammar):
    return max(len(rule.components) for rule in grammar.rules if rule.lhs in grammar.helpers)


def one_rule(children):
    """The rule whose one component has a variable of each listed child in turn."""
    parts = tuple(Variable(child, children[:at].count(child)) for at, child in enumerate(children))
    rhs = tuple(f"N{child}" for child in range(max(children) + 1))
    return Grammar((Rule("S", rhs, (parts,)),), "S", "lcfrs")


def lowest_by_brute_force(children, group):
    if len(group) == 1:
        return 0
    inside = [child in group for child in children]
    fan_out = sum(now and not before for before, now in zip([False, *inside], inside, strict=False))
    halves = [
        {child for bit, child in enumerate(sorted(group)) if mask >> bit & 1}
        for mask in range(1, 2 ** (len(group) - 1))
    ]
    below = min(
        max(lowest_by_brute_force(children, half), lowest_by_brute_force(children, group - half))
        for half in halves
    )
    return max(fan_out, below)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_fan_out_is_the_lowest_there_is(seed):
    rng = random.Random(seed)
    rank = rng.randint(3, 6)
    children = [child for child in range(rank) for _ in range(rng.randint(1, 3))]
    rng.shuffle(children)
    binary = binarize(one_rule(children), Budget())
    assert helper_fan_out(binary) == lowest_by_brute_force(children, set(range(rank)))


def test_a_rule_of_high_rank():
    nested = [*range(1000), *range(999, -1, -1)]
    binary = binarize(one_rule(nested), Budget())
    assert (len(binary.rules), helper_fan_out(binary)) == (999, 1)


def test_terminals_open_no_gap():
    binary = binarized("S('a' Z 'b' X 'c' Y 'd') -> A(X) A(Y) A(Z)\nA('x') -> ε")
    assert helper_fan_out(binary) == 1
    answer = answer_of(compile_grammar(binary, Budget()), list("axbxcxd"), "auto")
    assert answer["trees"] == [{"bracketed": "(S 0=a (A 1=x) 2=b (A 3=x) 4=c (A 5=x) 6=d)"}]


def test_a_helper_takes_no_name_of_the_user():
    rule = "S(X Y Z) -> A(X) A(Y) A(Z)\nA('a') -> ε\n"
    [wish] = binarized(rule).helpers
    [helper] = binarized(f"{rule}{wish}('b') -> ε").helpers
    assert helper != wish


def test_a_context_free_grammar_gets_fan_out_one():
    binary = binarized("S -> A 'x' A A [1]\nA -> 'a' [0.75] | [0.25]")
    assert {(len(rule.components), len(rule.rhs) <= 2) for rule in binary.rules} == {(1, True)}
    answer = answer_of(compile_grammar(binary, Budget()), list("axa"), "auto", ["count", "trees"])
    assert answer["tree_count"] == "2"
    assert answer["trees"] == [
        {
            "bracketed": "(S (A 0=a) 1=x (A 2=a) (A))",
            "log_prob": pytest.approx(math.log(0.75 * 0.75 * 0.25)),
        }
    ]
