# cython: infer_types=True
"""The exact number of derivations in a forest."""

import decimal
import math
from array import array
from math import gcd, inf
from typing import Any

from parsewood.parsers.core.vectors import Ints, floats, large_ints
from parsewood.parsers.forest.forest import NONE, ROOT, TOKEN, Forest
from parsewood.parsers.forest.order import is_cyclic, order_of

INFINITE = "infinite"

_EXACT_IN_A_DOUBLE = 2.0**53
# 255 products of two remainders, and one more remainder, add up to less than 2**64.
_MODULUS_BITS, _PRODUCTS_PER_SUM = 28, 255
# Longer integers are slow in Python: they multiply and print in quadratic time, or refuse to print.
_MOST_INTEGER_DIGITS = 4_000
_SECONDS_PER_DIGIT = 2e-7  # to multiply decimals, with room to spare


def count_trees(forest: Forest) -> str:
    """In decimal digits, or INFINITE if the forest has a cycle."""
    if is_cyclic(forest):
        return INFINITE
    nodes = order_of(forest).nodes
    doubles = _count_in_doubles(forest, nodes)
    if doubles[ROOT + 1] < _EXACT_IN_A_DOUBLE:
        return str(int(doubles[ROOT + 1]))
    moduli = _moduli_for(doubles[ROOT + 1])
    # The remainders may take as much memory as the alternatives do.
    if moduli and len(moduli) * forest.symbol.size <= 3 * forest.rule.size:
        return str(_from_remainders(_count_modulo(forest, nodes, array("i", moduli)), moduli))
    digits = _digits(forest, nodes)
    if digits[ROOT] < _MOST_INTEGER_DIGITS:
        return str(_count_exactly(forest, nodes, doubles, digits, 1))
    forest.budget.require_time(digits[ROOT] * _SECONDS_PER_DIGIT)
    forest.budget.reserve(8 * digits[ROOT])
    with decimal.localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
        return str(_count_exactly(forest, nodes, doubles, digits, decimal.Decimal(1)))


def _count_in_doubles(forest: Forest, nodes: Ints) -> "array[float]":
    """No child has more trees than its parent, so a count that is small enough is exact."""
    # Shifted by one, so that NONE counts once.
    counts = result = floats(forest.symbol.size + 1, 1.0)
    for place in range(nodes.size):
        node = nodes.data[place]
        if forest.symbol.data[node] != TOKEN:
            first, last = forest.first.data[node], forest.last.data[node]
            total = 0.0
            for alternative in range(first, last):
                left, right = forest.left.data[alternative], forest.right.data[alternative]
                total += counts[left + 1] * counts[right + 1]
            counts[node + 1] = total
            forest.budget.spend(last - first)
    return result


def _moduli_for(estimate: float) -> list[int]:
    """Coprime numbers whose product is safely above a count. Empty if the estimate overflowed."""
    moduli: list[int] = []
    product, candidate = 1, 1 << _MODULUS_BITS
    while product < 2 * estimate < inf:
        if gcd(candidate, product) == 1:
            moduli.append(candidate)
            product *= candidate
        candidate -= 1
    return moduli


def _count_modulo(forest: Forest, nodes: Ints, moduli: "array[int]") -> "array[int]":
    """The count's remainders. In machine words they cost a tenth of what long integers would."""
    width = len(moduli)
    counts = result = large_ints((forest.symbol.size + 1) * width, 1, forest.budget, "I")
    sums = large_ints(width, 0, forest.budget, "Q")
    for place in range(nodes.size):
        node = nodes.data[place]
        first, last = forest.first.data[node], forest.last.data[node]
        while first < last:
            end = min(first + _PRODUCTS_PER_SUM, last)
            for alternative in range(first, end):
                left = (forest.left.data[alternative] + 1) * width
                right = (forest.right.data[alternative] + 1) * width
                for lane in range(width):
                    factor = counts[left + lane]
                    sums[lane] += factor * counts[right + lane]
            for lane in range(width):
                counts[(node + 1) * width + lane] = remainder = sums[lane] % moduli[lane]
                sums[lane] = remainder if end < last else 0
            forest.budget.spend((8 + end - first) * width)
            first = end
    return result[(ROOT + 1) * width : (ROOT + 2) * width]


def _from_remainders(remainders: "array[int]", moduli: list[int]) -> int:
    """The least number with these remainders, by the Chinese remainder theorem."""
    number, product = 0, 1
    for remainder, modulus in zip(remainders, moduli, strict=True):
        number += product * ((remainder - number) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return number


def _digits(forest: Forest, nodes: Ints) -> "array[float]":
    """An upper bound on the number of digits in each node's count."""
    result = floats(forest.symbol.size)
    digits = result
    for place in range(nodes.size):
        node = nodes.data[place]
        first, last = forest.first.data[node], forest.last.data[node]
        for alternative in range(first, last):
            left, right = forest.left.data[alternative], forest.right.data[alternative]
            on_left = 0.0 if left == NONE else digits[left]
            on_right = 0.0 if right == NONE else digits[right]
            digits[node] = max(digits[node], on_left + on_right)
        if last > first:
            digits[node] += math.log10(last - first)
        forest.budget.spend(last - first)
    return result


def _count_exactly(
    forest: Forest, nodes: Ints, doubles: "array[float]", digits: "array[float]", one: Any
) -> Any:
    """Each count is dropped after its last use: a long list's counts would add up to gigabytes."""
    uses = forest.use_counts()
    counts = [one] * (forest.symbol.size + 1)
    for place in range(nodes.size):
        node = nodes.data[place]
        if doubles[node + 1] < _EXACT_IN_A_DOUBLE:
            forest.budget.spend(8)
            counts[node + 1] = one if doubles[node + 1] == 1 else one * int(doubles[node + 1])
            continue
        total = one
        for alternative in range(forest.first.data[node], forest.last.data[node]):
            forest.budget.spend(32 + int(digits[node]))
            if digits[node] > _MOST_INTEGER_DIGITS:
                forest.budget.require_time(digits[node] * _SECONDS_PER_DIGIT)
            left, right = forest.left.data[alternative] + 1, forest.right.data[alternative] + 1
            product = _times(counts[left], counts[right], one)
            total = product if alternative == forest.first.data[node] else total + product
            uses[left] -= 1
            uses[right] -= 1
            if not uses[left]:
                counts[left] = one
            if not uses[right]:
                counts[right] = one
        counts[node + 1] = total
    return counts[ROOT + 1]


def _times(left: Any, right: Any, one: Any) -> Any:
    """Most factors in a long list are 1, and multiplying by 1 would copy a huge number."""
    return right if left is one else left if right is one else left * right
