"""Traces, charts and `stats`."""

import pytest

from parsewood.parsers.core.limits import Limits
from tests.parsers.lcfrs.running import AABB, ABC, COPY, MAIN_SETUPS
from tests.support.parsing import answer_of, compile_text

START = "S({}) -> A(X1, X2)"
STEP = "A({}) -> A(X1, X2)"
BASE = "A({}) -> ε"
# The worked example of Kallmeyer's lectures: the inference rule, the item, its position and ranges.
WORKED_EXAMPLE = [
    ("initialize", START.format("• X1 X2"), 0, "? ?"),
    ("predict", STEP.format("• 'a' X1, 'b' X2"), 0, "? ? ? ?"),
    ("predict", BASE.format("• 'a', 'b'"), 0, "? ?"),
    ("scan", STEP.format("'a' • X1, 'b' X2"), 1, "01 ? ? ?"),
    ("scan", BASE.format("'a' •, 'b'"), 1, "01 ?"),
    ("predict", STEP.format("• 'a' X1, 'b' X2"), 1, "? ? ? ?"),
    ("predict", BASE.format("• 'a', 'b'"), 1, "? ?"),
    ("suspend", START.format("X1 • X2"), 1, "01 ?"),
    ("resume", BASE.format("'a', • 'b'"), 1, "01 ?"),
    ("scan", STEP.format("'a' • X1, 'b' X2"), 2, "12 ? ? ?"),
    ("scan", BASE.format("'a' •, 'b'"), 2, "12 ?"),
    ("predict", STEP.format("• 'a' X1, 'b' X2"), 2, "? ? ? ?"),
    ("predict", BASE.format("• 'a', 'b'"), 2, "? ?"),
    ("suspend", STEP.format("'a' X1 •, 'b' X2"), 2, "01 12 ? ?"),
    ("suspend", START.format("X1 • X2"), 2, "02 ?"),
    ("resume", STEP.format("'a' X1, • 'b' X2"), 2, "01 12 ? ?"),
    ("scan", STEP.format("'a' X1, 'b' • X2"), 3, "01 12 23 ?"),
    ("resume", BASE.format("'a', • 'b'"), 3, "12 ?"),
    ("scan", BASE.format("'a', 'b' •"), 4, "12 34"),
    ("convert", "A", 4, "12 34"),
    ("complete", STEP.format("'a' X1, 'b' X2 •"), 4, "01 12 23 34"),
    ("convert", "A", 4, "02 24"),
    ("complete", START.format("X1 X2 •"), 4, "02 24"),
    ("convert", "S", 4, "04"),
]


def shown(text, tokens, parser, limits=None, **options):
    include = ["count", "trace", "chart"]
    return answer_of(compile_text(text), list(tokens), parser, include, limits, options=options)


def entries_of(chart):
    return [entry for group in chart.get("sets", chart.get("cells")) for entry in group["entries"]]


def brief(step):
    ranges = step.get("bindings", step.get("spans"))
    text = " ".join(f"{span[0]}{span[1]}" if span else "?" for span in ranges)
    return step["op"], step["label"], step["position"], text


def test_the_24_items_of_the_worked_example():
    trace = shown(AABB, "aabb", "lcfrs-earley")["trace"]
    assert sorted(map(brief, trace)) == sorted(WORKED_EXAMPLE)
    [resumed] = [step for step in trace if brief(step) == WORKED_EXAMPLE[17]]
    assert [brief(trace[k]) for k in resumed["from"]] == [WORKED_EXAMPLE[10], WORKED_EXAMPLE[16]]
    assert resumed["item"] == "A('a', • 'b') -> ε [3: ⟨1, 2⟩, ?]"
    assert resumed["dot"] == [1, 0]


def test_an_item_that_only_matched_ranges_is_not_used():
    text = "S(X Y) -> A(X, Y)\nA('a', 'b') -> ε\nA('a', 'c') -> ε"
    entries = entries_of(shown(text, "ab", "lcfrs-earley")["chart"])
    assert {entry["used"] for entry in entries if "'c'" in entry["label"]} == {False}
    assert {entry["used"] for entry in entries if "'c'" not in entry["label"]} == {True}


def test_the_dot_moves_through_the_rule_as_it_was_written():
    trace = shown("S(Y X) -> A(X, Y)\nA('a', 'b') -> ε", "ba", "lcfrs-earley")["trace"]
    assert [step["item"] for step in trace if step["symbol"] == "A"] == [
        "A('a', • 'b') -> ε [0: ?, ?]",
        "A('a', 'b' •) -> ε [1: ?, ⟨0, 1⟩]",
        "A(• 'a', 'b') -> ε [1: ?, ⟨0, 1⟩]",
        "A('a' •, 'b') -> ε [2: ⟨1, 2⟩, ⟨0, 1⟩]",
        "A(⟨1, 2⟩, ⟨0, 1⟩)",
    ]


@pytest.mark.parametrize(
    ("binarize", "ops"), [(False, {"scan", "complete"}), (True, {"scan", "unary", "binary"})]
)
def test_the_cyk_chart_has_every_constituent(binarize, ops):
    answer = shown(AABB, "aabb", "lcfrs-cyk", binarize=binarize)
    assert {step["op"] for step in answer["trace"]} == ops
    assert {e["item"]: e["used"] for e in entries_of(answer["chart"]) if "symbol" in e} == {
        "A(⟨0, 1⟩, ⟨2, 3⟩)": False,
        "A(⟨0, 1⟩, ⟨3, 4⟩)": False,
        "A(⟨1, 2⟩, ⟨2, 3⟩)": False,
        "A(⟨1, 2⟩, ⟨3, 4⟩)": True,
        "A(⟨0, 2⟩, ⟨2, 4⟩)": True,
        "S(⟨1, 3⟩)": False,
        "S(⟨0, 4⟩)": True,
    }


def test_the_kernel_gives_an_empty_component_no_position():
    first = shown(ABC, "abc", "lcfrs-cyk")["trace"][0]
    assert (first["op"], first["item"], first["spans"]) == ("empty", "A(ε, ε, ε)", [None] * 3)


@pytest.mark.parametrize(("parser", "options"), MAIN_SETUPS)
def test_cut_views_refer_to_nothing_that_they_lack(parser, options):
    limits = Limits(max_trace_steps=20, max_chart_entries=30)
    answer = shown(COPY, "abbaababbaab", parser, limits, **options)
    assert (answer["trace_truncated"], answer["chart_truncated"]) == (True, True)
    assert (answer["tree_count"], len(answer["trace"])) == ("42", 20)
    assert all(source < step["step"] for step in answer["trace"] for source in step["from"])
    entries = entries_of(answer["chart"])
    sources = {
        source for entry in entries for way in entry["backpointers"] for source in way["from"]
    }
    assert sources <= {entry["id"] for entry in entries}


def items_with(text, tokens, *filters):
    return shown(text, tokens, "lcfrs-earley", filters=filters)["stats"]["items"]


@pytest.mark.parametrize("name", ["length", "preterminal"])
@pytest.mark.parametrize(("text", "tokens"), [(AABB, "aabb"), (ABC, "abc"), (COPY, "abbabb")])
def test_each_filter_lowers_the_stats(text, tokens, name):
    assert items_with(text, tokens, name) < items_with(text, tokens)


def test_the_preterminal_filter_sees_parts_of_speech():
    text = "S -> N V | N N\nN -> 'n'\nV -> 'v'"
    trace = shown(text, "nn", "lcfrs-earley", filters=["preterminal"])["trace"]
    assert not [step for step in trace if "V" in step["label"]]
    assert trace[-1]["item"] == "S(⟨0, 2⟩)"
