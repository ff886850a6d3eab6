"""The kernels' containers."""

from array import array

import pytest

from parsewood import BudgetExceeded, Limits
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, IntMap, Ints, ints, large_ints


@pytest.mark.parametrize("kind", [Ints, Floats])
def test_reserving_room_keeps_the_elements_and_the_size(kind):
    vector = kind()
    vector.push(7)
    assert vector.reserve(1_000) == len(vector.data) >= 1_000
    assert list(vector.to_array()) == [7]


def test_vectors_that_grow_side_by_side_share_nothing():
    vectors = [Ints() for _ in range(20)]
    for value in range(5_000):
        for place, vector in enumerate(vectors):
            if value < 260 * place:
                vector.push(value + place)
    for place, vector in enumerate(vectors):
        assert vector.to_array() == array("i", range(place, 261 * place))


def test_arrays_with_the_same_fill_share_nothing():
    ints(1, -1)[0] = 5
    assert ints(1, -1) == array("i", [-1])


def test_a_map_keeps_its_first_values_as_it_grows():
    numbers = IntMap(Budget())
    keys = [key << 33 for key in range(5_000)]
    assert [numbers.setdefault(key, value) for value, key in enumerate(keys)] == list(range(5_000))
    assert [numbers.setdefault(key, 0) for key in keys] == list(range(5_000))
    assert numbers.get(1) == -1


def test_a_map_does_not_grow_past_the_budget():
    numbers = IntMap(Budget(Limits(max_memory_bytes=4 << 20)))
    with pytest.raises(BudgetExceeded, match="memory"):
        all(numbers.setdefault(key, 1) for key in range(1_000_000))


@pytest.mark.parametrize("size", [0, 3, 2**19, 2**19 + 1, 2**20 + 7])
def test_a_large_table_is_filled_to_its_end(size):
    assert large_ints(size, -1, Budget()) == array("i", [-1]) * size


def test_filling_a_large_table_can_be_interrupted():
    def refuse_once_begun(coming):
        if not coming:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        large_ints(200_000_000, -1, Budget(watcher=refuse_once_begun))
