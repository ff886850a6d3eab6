"""Best trees without the whole chart."""

import json
import random

import pytest

from parsewood.parsers.api.load import compile_source
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.lcfrs.kernel import search
from tests.support.corpora import data_text
from tests.support.parsing import answer_of, compile_text

pytestmark = pytest.mark.slow

TOKENS = list("abbabaabab")
# The kernels may be running uncompiled.
PATIENT = Limits(timeout_ms=600_000)


def dense_grammar(scale=1, extra=""):
    """Nearly every pair of spans is a constituent, and no two rules weigh the same."""
    rng = random.Random(0)
    rules = [
        *(f"{a}(X Y) -> {b}(X) {c}(Y)" for a in "SN" for b in "SN" for c in "SN"),
        *(f"{a}(X Y Z) -> D(X, Z) {b}(Y)" for a in "SN" for b in "SN"),
        *(f"D(X, Y) -> {a}(X) {b}(Y)" for a in "SN" for b in "SN"),
        *(f"{a}('{word}') -> ε" for a in "SN" for word in "ab"),
        "D(X Y, Z) -> N(X) D(Y, Z)",
        "D(Z, X Y) -> N(X) D(Y, Z)",
    ]
    weighted = (f"{rule} [{scale * rng.uniform(0.05, 1) ** 4:.9f}]\n" for rule in rules)
    return compile_text("".join(weighted) + extra)


def codes(answer):
    return {warning["code"] for warning in answer["warnings"]} - {"improper_weights"}


def scores(answer):
    return [tree["log_prob"] for tree in answer["trees"]]


@pytest.mark.parametrize("scale", [1, 50])
@pytest.mark.parametrize("most", [1, 25])
def test_the_search_finds_the_trees_of_the_whole_chart(most, scale):
    grammar = dense_grammar(scale)
    whole = answer_of(grammar, TOKENS, "lcfrs-cyk", ["trees", "count"], max_trees=most)
    best = answer_of(grammar, TOKENS, "lcfrs-cyk", ["trees"], max_trees=most)
    assert whole["tree_count"].isdigit()
    assert len(best["trees"]) == most
    assert scores(best) == pytest.approx(scores(whole))
    assert best["stats"]["inferences"] < whole["stats"]["inferences"] / 2


def test_a_heavy_unary_rule_takes_the_whole_chart():
    grammar = dense_grammar(extra="S(X) -> N(X) [3]")
    whole, best = (
        answer_of(grammar, TOKENS, "lcfrs-cyk", i) for i in (["trees", "count"], ["trees"])
    )
    assert (best["trees"], best["stats"]) == (whole["trees"], whole["stats"])


def test_a_heavy_cycle_is_refused():
    with pytest.raises(UnsupportedGrammar):
        answer_of(dense_grammar(extra="N(X) -> N(X) [3]"), TOKENS, "lcfrs-cyk", ["trees"])


@pytest.mark.parametrize(
    ("extra", "count", "warnings"),
    [
        ("", None, {"forest_too_large", "count_unavailable"}),
        ("S(X) -> N(X) [1e-9]\nN(X) -> S(X) [1e-9]", "infinite", {"forest_too_large"}),
    ],
)
def test_trees_come_even_if_the_chart_is_too_large(extra, count, warnings, monkeypatch):
    grammar = dense_grammar(extra=extra)
    whole = answer_of(grammar, TOKENS, "lcfrs-cyk")
    monkeypatch.setattr(search, "_WORK_PER_MS", 0)
    answer = answer_of(grammar, TOKENS, "lcfrs-cyk")
    assert (answer["tree_count"], answer["forest"], codes(answer)) == (count, None, warnings)
    assert scores(answer) == pytest.approx(scores(whole))


def test_alpino():
    rules, lexicon = data_text("alpino/alpino.rules"), data_text("alpino/alpino.lex")
    grammar = compile_source(GrammarSource(rules, lexicon, start="ROOT"), Budget(PATIENT))
    for row in map(json.loads, data_text("alpino/alpino_best.jsonl").splitlines()[::3]):
        answer = answer_of(grammar, row["tokens"], "auto", ["trees"], PATIENT, max_trees=2)
        assert scores(answer)[0] == pytest.approx(row["best_log_prob"], abs=1e-5)
