"""`ParseResult` and `Tree`, from the library and from the client."""

import copy
import gc
import json
import math
import pickle
import random
import sys
import weakref
from xml.etree import ElementTree

import nltk
import pytest

from parsewood import Grammar, InvalidRequest, Leaf, ParseResult, Tree
from parsewood.client import Client
from tests.support.paths import EXAMPLES

TOY = (EXAMPLES / "toy.cfg").read_text()
CROSSING = "S(X Y Z) -> A(X, Z) B(Y)\nA('a', 'c c') -> ε\nB('b') -> ε"


@pytest.fixture(params=["library", pytest.param("client", marks=pytest.mark.slow)])
def parse(request):
    if request.param == "library":
        yield lambda grammar, sentence, **fields: Grammar(grammar).parse(sentence, **fields)
        return
    with Client(request.getfixturevalue("server").url) as client:
        yield lambda grammar, sentence, **fields: client.parse(sentence, grammar=grammar, **fields)


def spans(tree):
    below = [span for child in tree.children if isinstance(child, Tree) for span in spans(child)]
    return [(tree.symbol, tree.start, tree.end), *below]


def test_a_result_is_still_the_dict(parse):
    result = parse(TOY, "she saw the cat with glasses")
    assert isinstance(result, ParseResult)
    assert (result.accepted, result.tree_count, result.failure) == (True, 2, None)
    assert result["tree_count"] == "2"
    assert [str(tree) for tree in result.trees] == [tree["bracketed"] for tree in result["trees"]]
    assert result.tree is result.trees[0]
    assert json.loads(json.dumps(result)) == result


def test_a_rejected_sentence_has_a_failure_and_no_tree(parse):
    result = parse(TOY, "she saw cat")
    assert (result.accepted, result.tree_count, result.tree, result.trees) == (False, 0, None, [])
    assert result.failure["position"] == 2


def test_what_was_not_asked_for_is_none(parse):
    result = parse(TOY, "she runs", include=[])
    assert (result.accepted, result.tree_count, result.tree, result.trees) == (True, None, None, [])


def test_a_count_is_exact_at_any_size_or_infinite(parse):
    assert parse("S -> S | 'a'", "a").tree_count == math.inf
    choices = "S -> S W | W\nW -> A | B\nA -> 'a'\nB -> 'a'"
    assert parse(choices, ["a"] * 15_000, include="count").tree_count == 2**15_000


def test_only_the_root_of_a_weighted_tree_has_a_log_prob(parse):
    tree = parse("S -> A [1.0]\nA -> 'a' [0.25] | 'b' [0.75]", "a").tree
    assert tree.log_prob == pytest.approx(math.log(0.25))
    assert tree.children[0].log_prob is None
    assert parse(TOY, "she runs").tree.log_prob is None


def test_offsets_count_the_code_points_that_were_sent(parse):
    grammar = "S -> E N '(' Place ')' E\nN -> 'café' '🦔'\nPlace -> 'New York'\nE ->"
    sentence = "\ufeff  cafe\u0301 🦔(New\n\t York)  "
    tree = parse(grammar, sentence).tree
    assert tree.leaves() == ["cafe\u0301", "🦔", "(", "New York", ")"]
    texts = [sentence[leaf.start : leaf.end] for leaf in tree.leaves()]
    assert texts == ["cafe\u0301", "🦔", "(", "New\n\t York", ")"]
    assert spans(tree) == [
        ("S", 3, 22),
        ("E", 3, 3),
        ("N", 3, 10),
        ("Place", 11, 21),
        ("E", 22, 22),
    ]


def test_offsets_count_tokens_if_tokens_were_sent(parse):
    tree = parse("S -> A E 'b'\nA -> 'a a'\nE ->", ["a a", "b"]).tree
    assert spans(tree) == [("S", 0, 2), ("A", 0, 1), ("E", 1, 1)]
    assert tree.children[2] == "b"


def test_the_empty_sentence_has_a_tree(parse):
    tree = parse("S -> A A\nA ->", " ").tree
    assert (str(tree), tree.leaves(), tree.start, tree.end) == ("(S (A) (A))", [], 0, 0)


def test_a_symbol_keeps_the_spelling_that_brackets_lose(parse):
    tree = parse("<s> ::= <noun phrase> 'runs'\n<noun phrase> ::= 'she'", "she runs").tree
    assert str(tree) == "(s (noun_phrase she) runs)"
    assert [node.symbol for node in tree.find("noun phrase")] == ["noun phrase"]


def test_the_library_knows_that_spelling_without_the_forest():
    grammar = Grammar("<s> ::= <noun phrase>\n<noun phrase> ::= 'she'")
    assert grammar.parse("she", include="trees").tree.children[0].symbol == "noun phrase"


def test_any_tokens_come_back_as_they_were_sent():
    grammar = Grammar("S -> W S | W\nW -> /(?s).*/")
    crossing = Grammar('S(X Y) -> W(Y) S(X)\nS(X) -> W(X)\nW(<regex "(?s).*">) -> ε')
    pieces = ["(", ")", " ", "\n", "\u00a0", "0=", "1=", "a", "-LRB-", "-SPACE-", "\\"]
    chance = random.Random(1)
    for _ in range(200):
        tokens = ["".join(chance.choices(pieces, k=chance.randint(0, 3))) for _ in range(3)]
        for each in (grammar, crossing):
            result = each.parse(tokens, include="trees")
            assert result.tree.leaves() == tokens
            assert str(result.tree) == result["trees"][0]["bracketed"]


def test_a_discontinuous_tree(parse):
    tree = parse(CROSSING, "a b c c").tree
    assert str(tree) == "(S (A 0=a 2=c c) (B 1=b))"
    assert tree.leaves() == ["a", "b", "c c"]
    assert spans(tree) == [("S", 0, 7), ("A", 0, 7), ("B", 2, 3)]
    assert str(tree.children[1]) == "(B 1=b)"
    assert tree.to_nltk().leaves() == ["0=a", "2=c c", "1=b"]


def test_find_gives_every_node_of_a_symbol_parents_first():
    tree = Grammar(TOY).parse("she saw the cat with glasses").tree
    found = [" ".join(node.leaves()) for node in tree.find("NP")]
    assert found == ["she", "the cat with glasses", "the cat", "glasses"]
    assert (tree.find("S"), tree.find("she")) == ([tree], [])
    with pytest.raises(InvalidRequest, match="string"):
        tree.find(None)


def test_trees_are_equal_by_their_shape_and_words():
    grammar = Grammar(TOY)
    first, second = grammar.parse("she saw the cat with glasses").trees
    assert first != second
    assert first == grammar.parse(first.leaves()).tree
    assert set(map(type, grammar.parse(first.leaves())["tokens"])) == {str}
    assert first.find("NP")[2] == grammar.parse("the cat runs").tree.children[0]
    assert first != str(first)


def test_to_nltk_gives_the_tree_that_nltk_finds():
    tokens = ["she", "saw", "the", "cat", "with", "glasses"]
    theirs = nltk.ChartParser(nltk.CFG.fromstring(TOY)).parse(tokens)
    assert sorted(tree.to_nltk() for tree in Grammar(TOY).parse(tokens).trees) == sorted(theirs)


def test_to_nltk_says_how_to_get_nltk(monkeypatch):
    monkeypatch.setitem(sys.modules, "nltk", None)
    with pytest.raises(ImportError, match="pip install nltk"):
        Grammar(TOY).parse("she runs").tree.to_nltk()


def test_a_notebook_draws_what_the_svg_format_does():
    result = Grammar("S -> '<b>' '&'").parse(["<b>", "&"], tree_formats="svg")
    assert result.tree._repr_svg_() == result["trees"][0]["svg"]
    assert "<b>&" in "".join(ElementTree.fromstring(result.tree._repr_svg_()).itertext())


def test_no_depth_overflows_the_stack():
    depth = 5 * sys.getrecursionlimit()
    result = Grammar("S -> 'a' S | 'a'").parse("a " * depth, include="trees")
    tree = result.tree
    assert str(tree) == result["trees"][0]["bracketed"]
    assert str(tree) in repr(tree)
    assert len(tree.leaves()) == len(tree.find("S")) == depth
    assert tree.to_nltk().label() == "S"
    assert tree._repr_svg_().count("<text") == 2 * depth
    assert copy.deepcopy(tree) == tree == pickle.loads(pickle.dumps(result)).tree


def test_a_pickle_keeps_everything_and_names_only_public_classes():
    result = Grammar("S(X 'b') -> A(X) [1.0]\nA('a') -> ε [0.5]").parse(" a  b")
    before = result.tree
    pickled = pickle.dumps(result)
    assert b"parsewood." not in pickled
    after = pickle.loads(pickled).tree
    assert (str(after), spans(after), after.log_prob) == (str(before), spans(before), math.log(0.5))
    leaf = after.leaves()[1]
    assert (type(leaf), leaf.position, leaf.start, leaf.end) == (Leaf, 1, 4, 5)


def test_a_symbol_does_not_depend_on_what_the_forest_keeps():
    grammar = Grammar("<s> ::= <n p> | <v p>\n<n p> ::= 'a'\n<v p> ::= 'a'")
    trees = grammar.parse("a", min_posterior=0.9).trees
    assert [tree.children[0].symbol for tree in trees] == ["n p", "v p"]


def test_a_label_is_not_taken_for_another_symbol_that_prints_alike():
    grammar = Grammar("<s> ::= <n p> | <n_p>\n<n p> ::= 'a'\n<n_p> ::= 'b'")
    assert grammar.parse("b", include="trees").tree.children[0].symbol == "n_p"
    assert grammar.parse("a").tree.children[0].symbol == "n p"


def test_a_word_may_be_replaced_by_a_plain_string():
    tree = Grammar(TOY).parse("she runs").tree
    tree.children[0].children[0] = "he"
    assert (tree.leaves(), str(tree)) == (["he", "runs"], "(S (NP he) (VP runs))")
    assert tree == Tree("S", [Tree("NP", ["he"]), Tree("VP", ["runs"])]) == copy.deepcopy(tree)
    assert tree.to_nltk().leaves() == ["he", "runs"]
    assert ">he<" in tree._repr_svg_()
    with pytest.raises(InvalidRequest, match="not int"):
        Tree("S", [7]).leaves()


def test_trees_are_those_of_the_parse_though_members_were_replaced():
    result = Grammar(TOY).parse("she runs")
    result["tokens"] = ["SHE", "RUNS"]
    del result["trees"]
    assert result.tree.leaves() == ["she", "runs"]


def test_a_small_result_does_not_keep_its_grammar_alive():
    grammar = Grammar(TOY)
    compiled, result = weakref.ref(grammar._compiled), grammar.parse("she runs")
    del grammar
    gc.collect()
    assert compiled() is None
    assert result.tree.leaves() == ["she", "runs"]
