"""The shortest cover, against trying every way to cut a sentence."""

import itertools
import random
from array import array

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.cover import shortest_cover


def every_cover(spans, length):
    for count in range(length):
        for cuts in itertools.combinations(range(1, length), count):
            cover = list(itertools.pairwise((0, *cuts, length)))
            if all((i, j) in spans or j == i + 1 for i, j in cover):
                yield cover


@pytest.mark.parametrize("length", range(1, 9))
def test_the_cover_has_the_fewest_pieces_then_bare_words_and_starts_widest(length):
    chance = random.Random(length)
    cells = list(itertools.product(range(length + 1), repeat=2))
    for _ in range(50):
        spans = {(i, j) for i, j in cells if i < j and chance.random() < 0.3}
        ranked = (
            (len(cover), len(set(cover) - spans), [-j for _, j in cover], cover)
            for cover in every_cover(spans, length)
        )
        spanned = array("i", (cell in spans for cell in cells))
        assert shortest_cover(spanned, length, Budget()) == min(ranked)[-1]
