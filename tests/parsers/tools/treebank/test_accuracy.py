import pytest

from benchmarks.accuracy import score, split
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.treebank.reader import Treebank


def tree(text):
    return next(iter(Treebank(text, "penn", Budget())))


GOLD = tree("( (S (NP (NP (N we))) (VP (V gave) (PRT (RP up))) (. .)))")


def test_tags_punctuation_and_particles_are_not_scored():
    parse = tree("( (S (NP (NP (V we))) (VP (N gave) (ADVP (RB up)) (X (N .)))))")
    assert score([(GOLD, parse)]) == (1, 1, 1, 1)


def test_repeated_brackets_and_missing_parses_count():
    parse = tree("( (S (NP (N we)) (VP (V gave)) (PRT (RP up)) (. .)))")
    assert score([(GOLD, parse), (GOLD, None)]) == pytest.approx((0.5, 3 / 4, 3 / 10, 6 / 14))


def test_held_out_trees_are_not_trained_on():
    trees = [f"( (S (N w{i})))\n" for i in range(20)]
    training, held_out = split("".join(trees), 8)
    assert training == [tree(text) for text in trees[:16]]
    assert [gold.children[0].children[0].children[0] for gold in held_out] == ["w16", "w17"]
