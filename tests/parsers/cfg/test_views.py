"""Traces and charts: whole when they say so, closed under their references when cut."""

import graphlib
import math

import pytest
from hypothesis import given

from parsewood.parsers.api import load
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.limits import Limits
from tests.support.parsing import SEARCHES, answer_of, compile_text, option_sets
from tests.support.reference import Reference
from tests.support.strategies import cases, seeded

DEDUCTIVE = ("cky", "earley", "chart")
VIEWS = ("count", "trace", "chart")
CATALAN = "S -> S S | 'a'"


def entries_of(chart):
    groups = chart.get("cells", []) + chart.get("sets", [])
    entries = [entry for group in groups for entry in group["entries"]]
    entries += chart.get("nodes", []) + chart.get("edges", [])
    return sorted(entries, key=lambda entry: entry["id"])


def check_references(answer):
    trace, entries = answer["trace"], entries_of(answer["chart"])
    assert [step["step"] for step in trace] == list(range(len(trace)))
    assert all(trace[n]["new"] and n < step["step"] for step in trace for n in step["from"])
    assert [entry["id"] for entry in entries] == list(range(len(entries)))
    assert all(n < len(entries) for e in entries for way in e["backpointers"] for n in way["from"])
    first_steps = [step for step in trace if step["new"]]
    for step, entry in zip(first_steps, entries, strict=False):
        assert (step["id"], step["item"]) == (entry["id"], entry["item"])


def constituents(entries):
    finished = (e for e in entries if "symbol" in e and e.get("dot", 0) == len(e.get("rhs", [])))
    return [((entry["symbol"], *entry["span"]), entry) for entry in finished]


def count_by_backpointers(entries, goals):
    used = {e["id"]: [way["from"] for way in e["backpointers"]] for e in entries if e["used"]}
    below = {index: [n for way in ways for n in way] for index, ways in used.items()}
    counts = {}
    try:
        for index in graphlib.TopologicalSorter(below).static_order():
            counts[index] = sum(math.prod(counts[n] for n in way) for way in used[index])
    except graphlib.CycleError:
        return math.inf
    return sum(counts[goal["id"]] for goal in goals)


@seeded(25)
@given(cases())
def test_charts_hold_what_the_reference_derives(case):
    reference = Reference(*case)
    grammar = load.compile_grammar(case.grammar, Budget())
    for parser in DEDUCTIVE:
        for options in option_sets(parser):
            answer = answer_of(grammar, case.tokens, parser, VIEWS, options=options)
            assert not answer["trace_truncated"]
            check_references(answer)
            entries = entries_of(answer["chart"])
            found = constituents(answer["chart"].get("nodes", entries))
            if parser == "earley" or options.get("top_down_filter"):
                assert {node for node, _ in found} <= reference.derivable
            else:
                assert {node for node, _ in found} == reference.derivable
            assert {node for node, entry in found if entry["used"]} == set(reference.ways)
            goals = [entry for node, entry in found if node == reference.root]
            assert count_by_backpointers(entries, goals) == reference.count


@seeded(25)
@given(cases(plain=True))
def test_each_step_of_a_search_is_a_legal_move(case):
    grammar = load.compile_grammar(case.grammar, Budget())
    for parser, start in (("top-down", ["S"]), ("shift-reduce", [])):
        answer = answer_of(grammar, case.tokens, parser, ["trace"])
        for step in answer["trace"]:
            before = [answer["trace"][n] for n in step["from"]]
            stack, rest = (
                (before[0]["stack"], before[0]["input"]) if before else (start, case.tokens)
            )
            lhs, _, *rhs = step.get("rule", "- -").split()
            expected = {
                "expand": (rhs + stack[1:], rest),
                "match": (stack[1:], rest[1:]),
                "backtrack": (stack, rest),
                "shift": (stack + rest[:1], rest[1:]),
                "reduce": ([*stack[: -len(rhs)], lhs], rest),
            }
            assert (step["stack"], step["input"]) == expected[step["op"]]
        if not answer["trace_truncated"]:
            assert any(step.get("accepted") for step in answer["trace"]) == answer["accepted"]


@pytest.mark.parametrize("parser", DEDUCTIVE + SEARCHES)
def test_a_trace_is_cut_only_past_its_limit(parser):
    def run(most):
        limits = Limits(max_trace_steps=most)
        return answer_of(compile_text(CATALAN), "a a a a", parser, ["count", "trace"], limits)

    whole = run(10_000)["trace"]
    exact, cut = run(len(whole)), run(len(whole) - 1)
    assert (exact["trace"], exact["trace_truncated"], exact["warnings"]) == (whole, False, [])
    assert (cut["trace"], cut["trace_truncated"], cut["tree_count"]) == (whole[:-1], True, "5")
    assert [warning["code"] for warning in cut["warnings"]] == ["trace_truncated"]
    assert "chart" not in cut


@pytest.mark.parametrize("parser", DEDUCTIVE)
@pytest.mark.parametrize(("steps", "backpointers"), [(5, 12), (12, 5)])
def test_cut_views_refer_only_to_what_they_hold(parser, steps, backpointers):
    limits = Limits(max_trace_steps=steps, max_chart_entries=backpointers)
    answer = answer_of(compile_text(CATALAN), ["a"] * 6, parser, VIEWS, limits)
    check_references(answer)
    entries = entries_of(answer["chart"])
    assert len(answer["trace"]) == steps
    assert sum(len(entry["backpointers"]) for entry in entries) == backpointers
    assert {entry["used"] for entry in entries} == {None}
    assert {w["code"] for w in answer["warnings"]} == {"trace_truncated", "chart_truncated"}
    assert answer["tree_count"] == "42"


@pytest.mark.parametrize("parser", DEDUCTIVE + SEARCHES)
def test_views_appear_only_when_asked_for(parser):
    answer = answer_of(compile_text(CATALAN), "a a", parser)
    assert not answer.keys() & {"trace", "chart", "trace_truncated", "chart_truncated"}


@pytest.mark.parametrize("parser", DEDUCTIVE)
def test_a_rejected_sentence_has_both_views(parser):
    answer = answer_of(compile_text("S -> A 'b'\nA -> 'a'"), "a zzz", parser, VIEWS)
    assert not answer["accepted"]
    assert answer["trace"]
    found = constituents(entries_of(answer["chart"]))
    assert [(node, entry["used"]) for node, entry in found] == [(("A", 0, 1), False)]


@pytest.mark.parametrize("parser", SEARCHES)
def test_a_search_says_that_it_has_no_chart(parser):
    answer = answer_of(compile_text(CATALAN), "a", parser, ["chart"])
    assert answer["chart"] is None
    assert [warning["code"] for warning in answer["warnings"]] == ["no_chart"]


@pytest.mark.parametrize(
    ("side", "pieces"),
    [
        ("left", {"⟨A 'b'⟩ [0, 2]": ["A", "'b'"], "⟨A 'b' C⟩ [0, 3]": ["A", "'b'", "C"]}),
        ("right", {"⟨C A⟩ [2, 4]": ["C", "A"], "⟨'b' C A⟩ [1, 4]": ["'b'", "C", "A"]}),
    ],
)
def test_cky_pieces_are_runs_of_the_users_symbols(side, pieces):
    grammar = compile_text("S -> A 'b' C A\nA -> 'a'\nC -> 'c'")
    answer = answer_of(grammar, "a b c a", "cky", VIEWS, options={"binarization": side})
    entries = entries_of(answer["chart"])
    assert {e["item"]: e["symbols"] for e in entries if e.get("partial")} == pieces
    assert {e["symbol"] for e in entries if "symbol" in e} == {"S", "A", "C"}
    assert answer["trace"][-1]["rule"] == "S -> A 'b' C A"


@pytest.mark.parametrize(
    ("order", "spans"),
    [
        ("length", [[0, 1], [1, 2], [2, 3], [0, 2], [1, 3], [0, 3]]),
        ("left-to-right", [[0, 1], [1, 2], [0, 2], [2, 3], [1, 3], [0, 3]]),
    ],
)
def test_cky_order(order, spans):
    answer = answer_of(compile_text(CATALAN), "a a a", "cky", VIEWS, options={"order": order})
    assert [cell["span"] for cell in answer["chart"]["cells"]] == spans


@pytest.mark.parametrize(("method", "found"), [(1, "WXYZ"), (2, "XZWY"), (3, "YZWX"), (4, "ZXYW")])
def test_cky_method(method, found):
    text = "W -> B D\nX -> A D\nY -> B C\nZ -> A C\nA -> 'l'\nB -> 'l'\nC -> 'r'\nD -> 'r'"
    answer = answer_of(compile_text(text), "l r", "cky", VIEWS, options={"method": method})
    assert "".join(s["symbol"] for s in answer["trace"] if s["op"] == "complete") == found


def test_a_sparse_cky_table_is_cut_before_it_takes_cubic_time():
    limits = Limits(max_trace_steps=1000, max_chart_entries=1000)
    answer = answer_of(compile_text("S -> 'a' S 'b' | 'c'"), ["a"] * 150, "cky", VIEWS, limits)
    assert len(answer["trace"]) == 150
    assert answer["trace_truncated"]
    assert answer["chart_truncated"]


@pytest.mark.parametrize("parser", SEARCHES)
def test_a_long_stack_and_input_are_abridged(parser):
    grammar = compile_text("S -> 'a' S 'b' | 'c'")
    trace = answer_of(grammar, [*"a" * 80, "c", *"b" * 80], parser, ["trace"])["trace"]
    assert max(len(step["stack"]) for step in trace) == 51
    assert trace[0]["input"] == ["a"] * 50 + ["…"]
