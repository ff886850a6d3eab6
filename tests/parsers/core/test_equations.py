import math
import random

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.equations import solve


def solved(*system):
    in_logs = [[(math.log(weight), factors) for weight, factors in terms] for terms in system]
    return [math.exp(value) for value in solve(in_logs, Budget())]


def test_a_geometric_series():
    assert solved([(0.5, (0,)), (0.2, ())]) == pytest.approx([0.4], rel=1e-14)


def test_a_quadratic_has_its_least_root():
    assert solved([(0.6, (0, 0)), (0.4, ())]) == pytest.approx([2 / 3], rel=1e-12)


def test_a_double_root_converges_but_a_loop_through_it_does_not():
    root, loop = solved([(0.5, (0, 0)), (0.5, ())], [(1.0, (0, 1)), (1.0, ())])
    assert root == pytest.approx(1, abs=1e-6)
    assert loop == math.inf


@pytest.mark.parametrize(
    "terms", [[(1.0, (0,))], [(1 / 3, (0,))] * 3, [(0.6, (0, 0))], [(0.5000001, (0, 0))]]
)
def test_divergence(terms):
    assert solved([*terms, (0.5, ())]) == [math.inf]


def test_a_loop_without_a_way_out_is_zero_even_beside_infinity():
    system = [(2.0, (0,))], [(2.0, (1,)), (1.0, ())], [(1.0, (0, 1)), (0.5, ())]
    assert solved(*system) == [0, math.inf, pytest.approx(0.5)]


def test_values_far_below_a_double():
    assert solve([[(math.log(0.5), (0,)), (-5000.0, ())]], Budget()) == [
        pytest.approx(-5000 + math.log(2))
    ]


@pytest.mark.parametrize("seed", range(30))
def test_random_systems_agree_with_plain_iteration(seed):
    chance = random.Random(seed)
    size = chance.randint(1, 6)
    system = [
        [
            (chance.uniform(0.01, 0.2), tuple(chance.choices(range(size), k=chance.randint(0, 3))))
            for _ in range(chance.randint(0, 4))
        ]
        for _ in range(size)
    ]
    values = [0.0] * size
    for _ in range(300):
        values = [
            sum(weight * math.prod(values[i] for i in factors) for weight, factors in terms)
            for terms in system
        ]
    assert solved(*system) == pytest.approx(values, rel=1e-9)
