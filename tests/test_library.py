import doctest
import math
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import parsewood
from parsewood import Grammar, Limits
from parsewood.parsers.grammar.packing import COMPILED_VERSION
from tests.support.paths import EXAMPLES


def test_the_public_names_are_these():
    assert parsewood.__all__ == [
        "BudgetExceeded",
        "Grammar",
        "InvalidGrammar",
        "InvalidRequest",
        "Leaf",
        "Limits",
        "ParseResult",
        "ParsewoodError",
        "TooLarge",
        "Tree",
        "UnsupportedGrammar",
    ]


def test_the_docstring_example_runs():
    assert doctest.testmod(parsewood) == (0, 1)


def test_the_library_imports_nothing_of_the_service():
    program = "import parsewood, sys; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "parsewood.parsers.api.operations" in modules
    assert not {"flask", "marshmallow", "redis", "parsewood.service"} & set(modules)


def test_an_answer_is_that_of_the_route(client):
    path, sentence = EXAMPLES / "toy.cfg", "she saw the cat with glasses"
    ours = Grammar.from_file(path).parse(sentence)
    served = client.post("/v1/parse", json={"grammar": path.read_text(), "sentence": sentence}).json
    del ours["timings_ms"]
    assert ours["tree_count"] == "2"
    assert ours == {name: served[name] for name in ours}


def test_rules_as_a_list_and_tagged_tokens():
    rules = [{"lhs": "S", "rhs": ["N"]}, {"lhs": "N", "rhs": [{"token": "owl"}]}]
    answer = Grammar(rules).parse([("wren", "N")], include="trees")
    assert answer["trees"] == [{"bracketed": "(S (N wren))"}]
    assert [warning["code"] for warning in answer["warnings"]] == ["guessed_words"]


def test_completion_generation_analysis_and_transform():
    grammar = Grammar("S -> 'a' S 'b' | 'c'")
    assert [entry["token"] for entry in grammar.complete("a")["next"]] == ["a", "c"]
    assert grammar.generate(2) == [["c"], ["a", "c", "b"]]
    assert not grammar.analyze()["is_cnf"]
    assert grammar.transform("cnf").analyze()["is_cnf"]


def test_changing_an_answer_does_not_change_the_next():
    grammar = Grammar("S -> 'a'")
    grammar.complete("")["next"][0]["token"] = "spoilt"
    assert grammar.complete("")["next"][0]["token"] == "a"


def test_an_induced_grammar_parses_and_its_text_loads():
    grammar = Grammar(Grammar.induce("(S (N owls) (V hunt)) (S (N bats) (V hunt))").text)
    [tree] = grammar.parse("owls hunt")["trees"]
    assert tree["log_prob"] == pytest.approx(math.log(0.5))


def test_threads_share_a_grammar():
    grammar = Grammar("S -> S S | 'a'")
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda n: grammar.parse(["a"] * n, include=["count"]), range(30, 70))
    catalan = [math.comb(2 * n, n) // (n + 1) for n in range(29, 69)]
    assert [int(answer["tree_count"]) for answer in answers] == catalan


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Grammar("S -> 'a"), parsewood.InvalidGrammar, "line 1, column 6"),
        (lambda: Grammar(EXAMPLES / "toy.cfg"), parsewood.InvalidRequest, "from_file"),
        (lambda: Grammar("S -> 'a'").parse([1]), parsewood.InvalidRequest, "not 1"),
        (lambda: Grammar("S -> 'a'").parse("a", parser="x"), parsewood.InvalidRequest, "earley"),
        (lambda: Grammar("S -> 'a'").parse("a", include=["x"]), parsewood.InvalidRequest, "count"),
        (lambda: Grammar("S -> 'a'").transform("gnf"), parsewood.InvalidRequest, "cnf"),
        (
            lambda: Grammar("S('a') -> ε").parse("a", parser="cky"),
            parsewood.UnsupportedGrammar,
            "lcfrs-cyk or lcfrs-earley",
        ),
        (
            lambda: Grammar("S -> 'a'", limits=Limits(max_tokens=1)).parse("a a"),
            parsewood.TooLarge,
            "max_tokens",
        ),
    ],
)
def test_errors_name_the_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_grammar_goes_to_other_processes_with_its_limits():
    grammar = Grammar("A -> 'x'\nS -> S S | 'a'", start="S", limits=Limits(max_tokens=4))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(grammar.parse, "a a a a").result().tree_count == 5
        with pytest.raises(parsewood.TooLarge, match="max_tokens") as raised:
            pool.submit(grammar.parse, "a a a a a").result()
    assert raised.value.members == {"limit": "max_tokens", "value": 4}


def test_a_pickle_from_another_release_is_compiled_again():
    pickled = pickle.dumps(Grammar("S -> 'a'"))
    assert b"parsewood." not in pickled
    stamp = b"parsewood/%d/" % COMPILED_VERSION
    assert stamp in pickled
    assert pickle.loads(pickled.replace(stamp, b"?" * len(stamp))).parse("a").accepted


def test_an_error_survives_pickling():
    with pytest.raises(parsewood.InvalidGrammar) as raised:
        Grammar("S -> 'a")
    again = pickle.loads(pickle.dumps(raised.value))
    assert (type(again), str(again)) == (parsewood.InvalidGrammar, str(raised.value))
    assert again.members == raised.value.members
