"""Earley's kernel on a graph of tokens, against its paths one by one."""

import math
import random
from array import array
from dataclasses import replace

import pytest

from parsewood.parsers.cfg.earley.dense import DenseSets
from parsewood.parsers.cfg.earley.linked import LinkedSets
from parsewood.parsers.cfg.earley.reader import read_forest
from parsewood.parsers.cfg.trie import trie_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.count import count_trees
from parsewood.parsers.forest.first_path import first_path
from parsewood.parsers.lexer.matching import read_sentence
from parsewood.parsers.lexer.sentence import Graph
from tests.support.parsing import answer_of, compile_text

GRAMMARS = [
    "S -> S S [0.3] | 'a' [0.4] | 'b' S 'b' [0.3]",
    "S -> 'a' S [0.5] | B [0.5]\nB -> [0.2] | 'b' B E [0.8]\nE -> [0.6] | 'a' [0.4]",
]


def paths(arcs, state, final):
    if state == final:
        yield []
    for edge, (source, target) in enumerate(arcs):
        if source == state:
            yield from ([edge, *rest] for rest in paths(arcs, target, final))


@pytest.mark.parametrize("text", GRAMMARS)
@pytest.mark.parametrize("is_dense", [False, True], ids=["linked", "dense"])
def test_a_graph_has_the_trees_of_all_its_paths(text, is_dense):
    grammar, chance, final, parsed, weighed = compile_text(text), random.Random(0), 9, 0, 0
    for _ in range(25):
        sources = sorted(chance.choices(range(final), k=18))
        arcs = [(source, min(final, source + chance.randint(1, 3))) for source in sources]
        words, weights = chance.choices("ab", k=18), [-chance.random() for _ in arcs]
        targets = array("i", [target for _, target in arcs])
        graph = Graph(final, array("i", sources), targets, array("d", weights))
        sentence = replace(read_sentence(grammar, words, False, Budget()), graph=graph)
        answers = {
            tuple(path): answer_of(grammar, [words[e] for e in path], "cky", ("count", "trees"))
            for path in paths(arcs, 0, final)
        }
        accepted = {path: answer for path, answer in answers.items() if answer["accepted"]}
        sets = (DenseSets if is_dense else LinkedSets)(trie_of(grammar, Budget()), 10**4, Budget())
        assert sets.recognize(sentence)
        assert (sets.position == final and sets.spans_prefix()) == bool(accepted)
        if accepted:
            forest = read_forest(sets, grammar, sentence.words)
            assert int(count_trees(forest)) == sum(int(a["tree_count"]) for a in accepted.values())
            assert tuple(first_path(forest)) == min(accepted)
            parsed += 1
            if forest.scored:
                best = max(
                    answer["trees"][0]["log_prob"] + math.fsum(weights[e] for e in path)
                    for path, answer in accepted.items()
                )
                assert forest.best.data[0] == pytest.approx(best)
                weighed += 1
    assert parsed > 8
    assert weighed == (parsed if is_dense else 0)
