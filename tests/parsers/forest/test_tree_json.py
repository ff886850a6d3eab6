import random

import pytest

from parsewood import Grammar, InvalidRequest

BOTH = ["json", "flat"]
TRIP = """
    Cmd -> 'fly' Leg+ E
    Leg -> E 'to' City ('on' Day)?
    City -> 'New York' | 'Oslo'
    Day -> 'Friday'
    E ->
"""


def nested(flat, index=0):
    node = flat[index]
    if "token" in node:
        return node
    return node | {"children": [nested(flat, child) for child in node["children"]]}


def spans(node):
    return [(node.get("symbol") or node["token"], node["start"], node["end"])] + [
        span for child in node.get("children", ()) for span in spans(child)
    ]


def test_offsets_are_those_of_the_text_as_it_was_sent():
    [tree] = Grammar(TRIP).parse("\ufeff fly\tto New \n York ", tree_formats=BOTH)["trees"]
    assert spans(tree["json"]) == [
        *[("Cmd", 2, 19), ("fly", 2, 5), ("Leg", 6, 19), ("E", 6, 6), ("to", 6, 8)],
        *[("City", 9, 19), ("New York", 9, 19), ("E", 19, 19)],
    ]
    assert nested(tree["flat"]) == tree["json"]


def test_both_forms_agree_under_any_choice_of_symbols_to_keep():
    chance, sentence = random.Random(0), "fly to Oslo on Friday to  New York"
    grammar = Grammar(TRIP)
    whole = spans(grammar.parse(sentence, tree_formats=["json"])["trees"][0]["json"])
    for _ in range(30):
        keep = chance.sample(["Cmd", "Leg", "City", "Day", "E"], chance.randint(0, 4))
        [tree] = grammar.parse(sentence, tree_formats=BOTH, keep=keep)["trees"]
        assert nested(tree["flat"]) == tree["json"]
        assert spans(tree["json"]) == whole[:1] + [span for span in whole[1:] if span[0] in keep]
        for node in tree["flat"]:
            text = sentence[node["start"] : node["end"]]
            assert node.get("text") == (text if node["symbol"] in keep else None)


def test_keep_alone_gives_json_and_can_name_a_terminal():
    answer = Grammar('start: "#" NAME+\nNAME: /\\w+/', format="lark").parse("#a b", keep=["NAME"])
    assert [each["token"] for each in answer["trees"][0]["json"]["children"]] == ["a", "b"]


def test_a_symbol_that_no_tree_has_is_refused():
    with pytest.raises(InvalidRequest, match=r"has 'Citty'\. Did you mean 'City'"):
        Grammar(TRIP).parse("fly", keep=["Citty"])


def test_a_discontinuous_node_has_its_spans_and_its_parts_as_text():
    grammar = Grammar("S(X 'b' Z Y) -> A(X, Y) E(Z)\nA('a', 'c') -> ε\nE(ε) -> ε")
    for sentence, (a, e) in (("a  b c", ((0, 6), (4, 4))), (list("abc"), ((0, 3), (2, 2)))):
        [tree] = grammar.parse(sentence, keep=["A", "E"])["trees"]
        found = [(n["start"], n["end"], n["spans"], n["text"]) for n in tree["json"]["children"]]
        assert found == [(*a, [[0, 1], [2, 3]], "a c"), (*e, [[2, 2]], "")]


@pytest.mark.parametrize(("depth", "is_null"), [(250, False), (251, True)])
def test_json_is_null_past_250_levels(depth, is_null):
    answer = Grammar("S -> 'a' S | 'a'").parse(["a"] * depth, tree_formats=BOTH)
    assert (answer["trees"][0]["json"] is None) == is_null
    assert [warning["code"] for warning in answer["warnings"]] == ["tree_too_deep"] * is_null
    assert len(answer["trees"][0]["flat"]) == 2 * depth


def test_derivations_that_are_shaped_alike_give_one_tree():
    grammar = Grammar('start: (a | b)*\n?a: X\n?b: X | X "!"\nX: "x"')
    answer = grammar.parse("x" * 60)
    assert (answer.tree_count, len(answer.trees)) == (2**60, 1)


def test_a_node_without_children_does_not_collapse():
    answer = Grammar('start: a | b | c\n?a: "x"\n?b: "x"\n!?c: "x"').parse("x")
    assert sorted(map(str, answer.trees)) == ["(start (a))", "(start (b))", "(start x)"]


def test_the_root_is_always_a_node():
    assert str(Grammar('?start: X | "(" start ")"\nX: "x"').parse("((x))").tree) == "(start x)"


def test_an_lcfrs_names_its_terminals():
    grammar = Grammar("%terminal N /[0-9]+/\nS(X 'b' Y) -> A(X, Y)\nA(N, N) -> ε")
    tree = grammar.parse("1 b 2").tree
    assert str(tree) == "(S (A 0=1 2=2) 1=b)"
    assert [leaf.terminal for leaf in tree.leaves()] == ["N", None, "N"]
