"""Coverage and labelled bracket scores of grammars that are induced from the Penn sample.

The first nine tenths of the trees train, and the last tenth tests. Options are chosen with
`--development`, which leaves the last tenth out and tests on the ninth.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from parsewood.parsers.api import operations
from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.core.text_files import decode
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.tools.treebank.cleaning import clean
from parsewood.parsers.tools.treebank.induce import InduceOptions, induce
from parsewood.parsers.tools.treebank.reader import Treebank
from parsewood.parsers.tools.treebank.traversal import breadth_first
from parsewood.parsers.trees.tree import Leaf, Tree

LONGEST = 40
GRAMMARS = {
    "plain, no rare words": InduceOptions(),
    "plain": InduceOptions(rare_words=1),
    "horizontal 2": InduceOptions(horizontal=2, rare_words=1),
    "vertical 2": InduceOptions(vertical=2, rare_words=1),
    "horizontal 2, vertical 2": InduceOptions(horizontal=2, vertical=2, rare_words=1),
}
# The conventions of evalb's COLLINS.prm.
PUNCTUATION = {",", ":", ".", "``", "''"}
SAME_LABEL = {"PRT": "ADVP"}

PATIENT = Limits(timeout_ms=600_000)
BEST_TREE = ParseRequest(include=frozenset({"trees"}), max_trees=1)

Brackets = Counter[tuple[str, int, int]]


class Score(NamedTuple):
    coverage: float
    precision: float
    recall: float
    f1: float


def tagged_words(tree: Tree) -> list[tuple[Leaf, str]]:
    nodes = breadth_first(tree, Budget())
    pairs = [(c, node.symbol) for node in nodes for c in node.children if isinstance(c, Leaf)]
    return sorted(pairs, key=lambda pair: pair[0].position)


def brackets(tree: Tree, tags: Sequence[str]) -> Brackets:
    """Labelled spans without the root and the tags. Punctuation, by `tags`, takes up no room."""
    edges = list(accumulate((tag not in PUNCTUATION for tag in tags), initial=0))
    places = {word.position: index for index, (word, _) in enumerate(tagged_words(tree))}
    found: Brackets = Counter()
    for node in breadth_first(tree, Budget())[1:]:
        covered = [places[word.position] for word, _ in tagged_words(node)]
        begin, end = edges[covered[0]], edges[covered[-1] + 1]
        if begin < end and isinstance(node.children[0], Tree):
            found[SAME_LABEL.get(node.symbol, node.symbol), begin, end] += 1
    return found


def best_tree(grammar: CompiledGrammar, tokens: list[str]) -> Tree | None:
    answer = operations.parse(grammar, tokens, BEST_TREE, Budget(PATIENT))
    if not answer["accepted"]:
        return None
    return next(iter(Treebank(answer["trees"][0]["bracketed"], "penn", Budget())))


def score(pairs: Sequence[tuple[Tree, Tree | None]]) -> Score:
    """Pairs of a gold tree and a parse. A sentence without a parse counts against recall."""
    matched = wanted = proposed = 0
    for gold, parse in pairs:
        tags = [tag for _, tag in tagged_words(gold)]
        expected = brackets(gold, tags)
        found = brackets(parse, tags) if parse else Brackets()
        matched += (expected & found).total()
        wanted += expected.total()
        proposed += found.total()
    coverage = sum(parse is not None for _, parse in pairs) / len(pairs)
    f1 = 2 * matched / (wanted + proposed)
    return Score(coverage, matched / max(proposed, 1), matched / wanted, f1)


def split(text: str, training_tenths: int) -> tuple[list[Tree], list[Tree]]:
    """The trees to train on, and the short enough trees of the next tenth."""
    trees = list(Treebank(text, "penn", Budget(PATIENT)))
    begin, end = (len(trees) * tenths // 10 for tenths in (training_tenths, training_tenths + 1))
    held_out = [tree for tree in trees[begin:end] if clean(tree, Budget())]
    short = [tree for tree in held_out if len(tagged_words(tree)) <= LONGEST]
    return trees[:begin], short


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="holds penn/penn-sample.mrg")
    parser.add_argument("--development", action="store_true", help="test on the ninth tenth")
    arguments = parser.parse_args()
    text = decode((arguments.data / "penn" / "penn-sample.mrg").read_bytes())
    training, golds = split(text, 8 if arguments.development else 9)
    sentences = [[str(word) for word, _ in tagged_words(gold)] for gold in golds]
    print(f"{len(golds)} sentences of up to {LONGEST} tokens\n")
    print("| grammar | rules | coverage | precision | recall | F1 |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, options in GRAMMARS.items():
        grammar = compile_grammar(induce(training, options, Budget(PATIENT)), Budget(PATIENT))
        parses = [best_tree(grammar, tokens) for tokens in sentences]
        figures = score(list(zip(golds, parses, strict=True)))
        cells = " | ".join(f"{100 * figure:.1f}" for figure in figures)
        print(f"| {name} | {grammar.rule_count:,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
