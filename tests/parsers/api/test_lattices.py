"""Lattices and alternatives, against their paths one by one."""

import graphlib
import math
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsewood import Grammar, InvalidRequest, Limits, ParsewoodError
from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.api.sentences import Uncertain
from parsewood.parsers.cfg import earley
from parsewood.parsers.core.budget import Budget
from tests.support.parsing import answer_of
from tests.support.paths import EXAMPLES
from tests.support.strategies import cases, seeded

ALARMS = Grammar("S -> 'set' N 'alarms'\nN -> 'two' | 'ten'")
SUMS = ("count", "trees", "inside", "marginals", "forest", "ambiguities")
MOST_TREES = 6


def arc(source, target, word, **more):
    return {"from": source, "to": target, "word": word, **more}


def random_arcs(tokens, chance):
    """The tokens, and further arcs that may have no word, lead to another end, or be twins."""
    arcs = [arc(i, i + 1, word) for i, word in enumerate(tokens or [None])]
    last = len(arcs)
    for _ in range(chance.randint(1, 6)):
        source = chance.randint(0, last)
        target = min(source + chance.randint(1, 3), last + chance.randint(1, 2))
        arcs.append(arc(source, target, chance.choice(["a", "b", "a", "b", "z", None, None, None])))
    names = chance.sample(range(20), 20)
    chance.shuffle(arcs)
    return [
        arc(names[a["from"]], names[a["to"]], a["word"], log_weight=chance.uniform(-2, 0.5))
        for a in arcs
    ], names[0]


def paths(arcs, state):
    leaving = [each for each in arcs if each["from"] == state]
    if not leaving:
        yield [], 0.0
    for each in leaving:
        for words, weight in paths(arcs, each["to"]):
            yield [each["word"]] * bool(each["word"]) + words, weight + each["log_weight"]


def total_of(forest, weigh):
    """The sum over an acyclic forest, as a client would compute it."""
    nodes, sums = forest["nodes"], {}
    below = {
        node["id"]: [c for each in node.get("alternatives", ()) for c in each["children"]]
        for node in nodes
    }
    for index in graphlib.TopologicalSorter(below).static_order():
        sums[index] = sum(
            weigh(each) * math.prod(sums[child] for child in each["children"])
            for each in nodes[index].get("alternatives", [{"children": []}])
        )
    return sums[forest["root"]]


def check_against_paths(grammar, arcs, start, parser):
    found = answer_of(grammar, Uncertain({"arcs": arcs}), parser, SUMS, max_trees=MOST_TREES)
    each_path = [
        (words, weight, answer_of(grammar, words, "cky", SUMS[:4], max_trees=MOST_TREES))
        for words, weight in paths(arcs, start)
    ]
    accepted = [(words, weight, one) for words, weight, one in each_path if one["accepted"]]
    assert found["accepted"] == bool(accepted)
    if not accepted:
        failure = found["failure"]
        assert "undefined" in failure or failure["message"].startswith("No path is a sentence.")
        return
    counts = [one["tree_count"] for *_, one in accepted]
    count = "infinite" if "infinite" in counts else str(sum(map(int, counts)))
    assert found["tree_count"] == count

    best = {}
    for words, weight, one in accepted:
        for tree in one["trees"]:
            key, score = (tree["bracketed"], *words), weight + tree.get("log_prob", 0)
            best[key] = max(score, best.get(key, -math.inf))
    scores = sorted(best.values(), reverse=True)[:MOST_TREES]
    assert [tree["log_prob"] for tree in found["trees"]] == pytest.approx(scores)
    for tree in found["trees"]:
        words = tree["bracketed"].replace(")", "").split()
        assert tree["tokens"] == [word for word in words if word[0] != "("]
        key = (tree["bracketed"], *tree["tokens"])
        assert tree["log_prob"] == pytest.approx(best.get(key, tree["log_prob"]))

    if any(one["inside_log_prob"] is None for *_, one in accepted):
        assert found["inside_log_prob"] is None
        return
    masses = [math.exp(weight + one["inside_log_prob"]) for _, weight, one in accepted]
    assert math.exp(found["inside_log_prob"]) == pytest.approx(sum(masses))
    uses, expected = Counter(), Counter()
    for entry in found["marginals"]:
        uses[entry["symbol"]] += entry["expected_count"]
    for mass, (*_, one) in zip(masses, accepted, strict=True):
        for entry in one["marginals"]:
            expected[entry["symbol"]] += entry["expected_count"] * mass / sum(masses)
    assert uses == pytest.approx(expected)
    if count != "infinite":
        assert total_of(found["forest"], lambda _: 1) == int(count)
        rescored = total_of(found["forest"], lambda each: math.exp(each.get("log_weight", 0)))
        assert rescored == pytest.approx(sum(masses))


@seeded(120)
@given(cases(4) | cases(4, weights="light"), st.integers(0, 10**6))
def test_a_lattice_has_the_trees_of_its_paths(case, seed):
    grammar = compile_grammar(case.grammar, Budget())
    arcs, start = random_arcs(case.tokens, random.Random(seed))
    for parser in ("cky", "earley"):
        check_against_paths(grammar, arcs, start, parser)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(earley, "_linked_sets", lambda *_: None)
        check_against_paths(grammar, arcs, start, "earley")


def test_paths_are_not_listed():
    place = [{"word": word, "weight": 0.25} for word in ("a", "b", "a", None)]
    found = Grammar("S -> S 'a' | S 'b' |").parse([place] * 60, include=["count", "inside"])
    assert found.tree_count == 4**60
    assert found["inside_log_prob"] == pytest.approx(0, abs=1e-9)


def test_a_tree_counts_its_own_tokens():
    places = ["set", [{"word": "uh"}, {"word": None, "weight": 0.5}], "ten", "alarms"]
    found = ALARMS.parse(places, keep=["N"], tree_formats=["json", "svg"], include=["trees"])
    (tree,) = found["trees"]
    assert (found["tokens"], found["states"]) == (None, [0, 1, 2, 3, 4])
    assert tree["tokens"] == ["set", "ten", "alarms"]
    assert tree["json"]["children"] == [
        {"symbol": "N", "start": 1, "end": 2, "text": "ten", "children": []}
    ]
    assert ">ten<" in tree["svg"]


def test_a_tree_has_the_tokens_that_its_shape_hides():
    grammar = Grammar('start: "set" n "alarms"\n?n: NUMBER\nNUMBER: /[0-9]+/', format="lark")
    places = [[{"word": None}], "set", [{"word": "2"}, {"word": "10", "weight": 2}], "alarms"]
    trees = grammar.parse([*places, [{"word": None}]])["trees"]
    assert [(tree["bracketed"], tree["tokens"]) for tree in trees] == [
        ("(start 10)", ["set", "10", "alarms"]),
        ("(start 2)", ["set", "2", "alarms"]),
    ]


def test_pruning_and_ambiguities_have_the_paths_words():
    places = ["set", [{"word": "two", "weight": 0.01}, {"word": "ten"}], "alarms"]
    (entry,) = ALARMS.parse(places, include=["ambiguities"])["ambiguities"]
    assert (entry["symbol"], entry["spans"], entry["words"]) == ("N", [[1, 2]], ["ten"])
    grammar = Grammar("S -> 'set' A | 'set' B\nA -> 'two' 'alarms'\nB -> 'ten' 'alarms'")
    nodes = grammar.parse(places, min_posterior=0.5)["forest"]["nodes"]
    assert {node["token"] for node in nodes if "token" in node} == {"set", "ten", "alarms"}


def test_states_may_have_names_and_any_order():
    arcs = [arc("n", "end", "alarms"), arc("v", "n", "TEN"), arc("start", "v", "set")]
    found = ALARMS.parse(lattice={"arcs": arcs}, ignore_case=True)
    assert found["states"] == ["start", "v", "n", "end"]
    assert found["trees"][0]["tokens"] == ["set", "TEN", "alarms"]


@pytest.mark.parametrize("parser", ["cky", "earley"])
@pytest.mark.parametrize(
    ("rest", "reason", "position", "token", "ending"),
    [
        (
            [[{"word": "to"}, {"word": "too", "weight": 2}], "alarms"],
            "unknown_token",
            1,
            "too",
            "gets to state 1, where 'too', 'to' cannot stand. Expected 'ten', 'two'.",
        ),
        ([[{"word": None}], "set"], "unexpected_token", 1, "set", "Expected 'ten', 'two'."),
        (
            [[{"word": "two"}], [{"word": None}]],
            "incomplete",
            3,
            None,
            "too early. Expected 'alarms'.",
        ),
    ],
)
def test_a_failure_is_that_of_the_farthest_path(parser, rest, reason, position, token, ending):
    failure = ALARMS.parse(["set", *rest], parser=parser).failure
    assert (failure["reason"], failure["position"], failure["token"]) == (reason, position, token)
    assert failure["message"].endswith(ending)


def test_an_arc_of_weight_zero_is_no_path():
    found = ALARMS.parse(["set", [{"word": "two", "weight": 0}], "alarms"], include=["diagnosis"])
    assert found.failure["message"].startswith("No path leads to the end with a weight above 0.")
    assert found["diagnosis"]["fragments"] == []


def test_the_best_path_is_diagnosed():
    places = [[{"word": "sat"}, {"word": "sit", "weight": 0.1}], [{"word": None}], "two"]
    diagnosis = ALARMS.parse(places, include=["diagnosis"])["diagnosis"]
    assert [each["words"] for each in diagnosis["fragments"]] == [["sat"], ["two"]]
    assert diagnosis["unknown_words"][0]["suggestions"] == ["set"]


@pytest.mark.parametrize(
    ("sentence", "detail"),
    [
        ([[{"word": "a", "weight": -1}]], r"tokens\[0\]\[0\].weight: The weight is negative"),
        ([[{"word": "a", "weight": "1"}]], "Must be a number"),
        ([[{"word": "a", "weight": True}]], "Must be a number"),
        ([[{"word": "a", "weight": math.nan}]], "out of range"),
        ([[{"word": "a", "log_weight": 10**400}]], "out of range"),
        ([[{"word": "a", "log_weight": None}]], "send weight 0"),
        ({"arcs": [arc("\ud800", 1, "a")]}, "A state is"),
        ([[{"word": "a", "weight": 1, "log_weight": 0}]], "not both"),
        (["a", [{"word": "a"}, "b"]], r"tokens\[1\]\[1\]: Must be an object with word"),
        ([[{"weight": 1}]], "word is missing"),
        ([[{"word": 7}]], "Must be a string or null"),
        ([[{"word": None, "tag": "N"}]], "A tag needs a word"),
        ([[{"word": "a", "prob": 1}]], "Unknown member 'prob'"),
        ([[]], "Alternatives are a list of objects"),
        ([["a", "b", "c"]], "Alternatives are a list of objects"),
        ({"lattice": 7}, "Must be an object with arcs"),
        ({"arcs": 7}, "Must be a list"),
        ({"arcs": [arc(0, 1.5, "a")]}, r"arcs\[0\].to: A state is"),
        (
            {"arcs": [arc(0, 2, "a"), arc(1, 2, "b")]},
            r"arcs\[1\]: No arc enters the states 0 and 1",
        ),
        ({"arcs": [arc(0, 1, "a"), arc(1, 1, None), arc(1, 2, "b")]}, r"arcs\[1\]: .* cycle"),
        ({"arcs": [arc(0, 1, "a"), arc(1, 0, "b")]}, "from 1 to 0 is on a cycle"),
        ({"arcs": [arc(0, 1, "a"), arc(2, 3, "b"), arc(3, 2, "b")]}, "cycle"),
        ({"lattice": '{"arcs": [}'}, "line 1, column 11: This is not JSON"),
    ],
)
def test_a_fault_is_located(sentence, detail):
    with pytest.raises(InvalidRequest, match=detail):
        ALARMS.parse(sentence)


@pytest.mark.parametrize(
    ("grammar", "fields", "detail"),
    [
        (ALARMS, {"parser": "chart"}, "chart cannot take a lattice"),
        (ALARMS, {"parser": "lcfrs-cyk"}, "Use cky or earley"),
        (ALARMS, {"parser": "cky", "options": {"method": 2}}, "`method` needs a line"),
        (ALARMS, {"include": ["trace"]}, "`trace` needs a line"),
        (ALARMS, {"split": "characters"}, "read by characters"),
        (Grammar.from_file(EXAMPLES / "dutch.lcfrs"), {}, "need a context-free grammar"),
        (Grammar("S -> 'a'", limits=Limits(max_tokens=1)), {}, "number of arcs"),
    ],
)
def test_what_cannot_take_a_lattice_says_so(grammar, fields, detail):
    with pytest.raises(ParsewoodError, match=detail):
        grammar.parse([[{"word": "a"}, {"word": "b"}]], **fields)


def test_completion_and_surprisal_need_a_line():
    with pytest.raises(InvalidRequest, match="not a lattice"):
        ALARMS.complete([[{"word": "set"}]])
    found = ALARMS.parse([[{"word": "set"}]], include=["surprisal"])
    assert (found["surprisal"], found["warnings"][0]["code"]) == (None, "surprisal_unavailable")
