"""Induction from `Tree` objects."""

import enum
import pickle
from itertools import repeat

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded, InvalidGrammar, InvalidRequest
from parsewood.parsers.core.limits import LONGEST_SYMBOL, Limits
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.notations.reader import read_grammar
from parsewood.parsers.tools.treebank.induce import InduceOptions, induce
from parsewood.parsers.tools.treebank.reader import Treebank
from parsewood.parsers.trees.tree import Leaf, Tree
from tests.support.corpora import data_text

PENN = """\
( (S (NP-SBJ-1 (PRP$ Her) (JJ old) (NN dog)) (VP (V tried) (S (NP (-NONE- *-1)) to bark))))
(S (NP=2 (Det) (NNS Cats)) (VP (V slept)))
"""
DISCBRACKET = """\
(S (N 1=John) (VP-HD (A 3=rich) (V 0=Is)) (NP (-NONE- 2=*T*)))
(S (N 0=Mary) (VP (V 1=is) (A 2=very) (E) (A 3=poor)))
"""
QUESTION = "(S (VP (V 0=Is) (A 2=rich)) (N 1=John))"
OPTIONS = [{}, {"horizontal": 1, "vertical": 2, "rare_words": 1, "function_tags": True}]
HUGE = "x" * (LONGEST_SYMBOL + 1)
PATIENT = Limits(timeout_ms=120_000)


def read(text):
    return list(Treebank(text, None, Budget(PATIENT)))


def induced(treebank, **options):
    return induce(treebank, InduceOptions(**options), Budget(PATIENT))


def words_of(grammar):
    return [terminal.text for rule in grammar.rules for terminal in rule.terminals()]


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("text", [PENN, DISCBRACKET])
def test_trees_give_the_grammar_of_their_text_and_are_not_changed(text, options):
    trees = read(text)
    before = pickle.dumps(trees)
    assert induced(iter(trees), **options) == induced(text, **options)
    assert pickle.dumps(trees) == before


@pytest.mark.parametrize("name", ["penn/penn-sample.mrg", "alpino/alpino.discbracket"])
@pytest.mark.slow
def test_public_treebanks_give_the_grammar_of_their_text(name):
    text = data_text(name)
    text = text[: text.index("\n(", 100_000)]
    assert induced(read(text), **OPTIONS[1]) == induced(text, **OPTIONS[1])


def test_plain_strings_an_empty_root_label_and_shared_nodes():
    noun = Tree("N", ["fish"])
    tree = Tree("", [noun, "eat", noun])
    assert induced([tree]) == induced("( (N fish) eat (N fish))")
    assert induced([tree], format="discbracket") == induced("( (N 0=fish) 1=eat (N 2=fish))")


@pytest.mark.parametrize("format", ["penn", "discbracket"])
def test_words_stay_whole_and_load_again(format):
    words = ["New York", "(", ":-)", "0=a", "a\nb", " "]
    grammar = induced([Tree("noun phrase", words)], format=format, horizontal=1)
    assert sorted(words_of(grammar)) == sorted(words)
    again = read_grammar(GrammarSource(write_grammar(grammar, Budget())), Budget())
    assert [rule[:3] for rule in again.rules] == [rule[:3] for rule in grammar.rules]


@pytest.mark.parametrize("format", ["penn", "discbracket"])
def test_symbols_become_plain_strings_in_nfc(format):
    tags = enum.Enum("Tags", {"NOUN": "N"}, type=str)
    tree = Tree("E\u0301", [Tree(tags.NOUN, [Leaf("cafe\u0301", 0)]), Leaf("x", 1)])
    grammar = induced([tree], format=format)
    symbols = [*grammar.nonterminals, *sorted(words_of(grammar))]
    assert symbols == ["\u00c9", "N", "caf\u00e9", "x"]
    assert {type(symbol) for symbol in symbols} == {str}


def test_a_subtree_may_begin_anywhere_and_have_gaps():
    (tree,) = read("(S 0=a 1=b (X (Y 2=c 5=f) 4=e) 3=d)")
    assert induced(tree.find("X")) == induced("(X (Y 0=c 2=f) 1=e)")
    (tree,) = read("(S a b (X (Y c) d))")
    assert induced(tree.find("X")) == induced("(X (Y c) d)")


def test_the_format_is_honoured_where_it_can_be():
    assert induced(read("(S (A 0=a) 1=b)"), format="penn") == induced("(S (A a) b)")
    mixed = [*read("(S a)"), *read(QUESTION)]
    assert induced(mixed, format="discbracket") == induced(f"(S 0=a) {QUESTION}")
    assert induced(mixed[::-1]) == induced(f"{QUESTION} (S 0=a)")
    with pytest.raises(InvalidGrammar, match=r"Tree 2: .* but the first is not"):
        induced(mixed)
    with pytest.raises(InvalidGrammar, match=r"Tree 2: .* not in the order"):
        induced(mixed, format="penn")


def cyclic_tree():
    tree = Tree("S", [Tree("A")])
    tree.children[0].children.append(tree)
    return tree


@pytest.mark.parametrize(
    ("tree", "error", "message"),
    [
        (Tree("S", [Tree("", ["a"])]), InvalidGrammar, "empty label"),
        (Tree("S", [""]), InvalidGrammar, "word is empty"),
        (Tree("S", [HUGE]), InvalidGrammar, "word has over 100,000"),
        (Tree(HUGE, ["a"]), InvalidGrammar, "label has over 100,000"),
        (Tree("S", ["a\ud800"]), InvalidGrammar, "surrogate"),
        (Tree("S", [Tree("\udc00", ["a"])]), InvalidGrammar, "surrogate"),
        (Tree("S", [Leaf("a", 3), Leaf("b", 3)]), InvalidGrammar, "Two words have position 3"),
        (cyclic_tree(), InvalidGrammar, "contains itself"),
        (Tree("S", [("a", "N")]), InvalidRequest, "Tree or a string, not tuple"),
        (Tree("S", [None]), InvalidRequest, "Tree or a string, not NoneType"),
        (Tree("S", "a"), InvalidRequest, "must be a list, not str"),
        (Tree(None, ["a"]), InvalidRequest, "must be a string, not NoneType"),
        (Tree("S", [Leaf("a", 0.5)]), InvalidRequest, "must be an integer, not float"),
        ("(S a)", InvalidRequest, "must be a Tree, not str"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_tree_is_named_by_its_number(tree, error, message):
    with pytest.raises(error, match=f"Tree 2: .*{message}"):
        induced([*read(QUESTION), tree])


@pytest.mark.parametrize(
    ("treebank", "error", "message"),
    [
        ([], InvalidGrammar, "There is no tree"),
        ([Tree("S"), Tree("S", [Tree("-NONE-", ["*"])])], InvalidGrammar, "No tree has a word"),
        (Tree("S", ["a"]), InvalidRequest, "list of trees, not Tree"),
        (None, InvalidRequest, "list of trees, not NoneType"),
    ],
)
def test_a_treebank_without_trees_is_refused(treebank, error, message):
    with pytest.raises(error, match=message):
        induced(treebank)


@pytest.mark.parametrize("leaf", ["a", "0=a"])
@pytest.mark.slow
def test_a_deep_tree(leaf):
    text = "(A " * 20_000 + leaf + ")" * 20_000
    assert induced(read(text)) == induced(text)


def test_endless_work_runs_out_of_budget():
    doubled = Tree("A", ["a"])
    for _ in range(60):
        doubled = Tree("A", [doubled, doubled])
    for treebank in ([doubled], repeat(Tree("S"))):
        with pytest.raises(BudgetExceeded):
            induce(treebank, InduceOptions(), Budget(timeout_ms=50))
