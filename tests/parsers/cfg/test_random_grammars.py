"""Every parser, with every choice of options, against the reference on random grammars."""

import graphlib
import itertools
import math
from collections import Counter

import pytest
from hypothesis import given

from parsewood.parsers.api import load, operations
from parsewood.parsers.api.requests import CompleteRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.grammar.writer import rule_text
from tests.support.parsing import SEARCHES, SETUPS, answer_of, check_forest
from tests.support.reference import Reference, matches, terminals_of
from tests.support.strategies import cases, seeded

MAX_TREES = 4
WEIGHTED = ("count", "trees", "forest", "inside", "marginals")


def is_plain(grammar):
    """No empty rule and no unit cycle: what the searches must take."""
    units = graphlib.TopologicalSorter()
    for rule in grammar.rules:
        if len(rule.rhs) == 1:
            units.add(rule.lhs, rule.rhs[0])
    try:
        units.prepare()
    except graphlib.CycleError:
        return False
    return all(rule.rhs for rule in grammar.rules)


def for_each_answer(case, check, include, max_trees=MAX_TREES):
    """Call `check` once on each different answer. An error is an answer too."""
    grammar = load.compile_grammar(case.grammar, Budget())
    checked = []
    for parser, options in SETUPS:
        try:
            answer = _answer_or_refusal(grammar, case, parser, options, include, max_trees)
            if answer is not None and answer not in checked:
                check(answer)
                checked.append(answer)
        except Exception as error:
            error.add_note(f"parser {parser}, options {options}, include {include}")
            raise


def _answer_or_refusal(grammar, case, parser, options, include, max_trees):
    try:
        answer = answer_of(
            grammar, case.tokens, parser, include, options=options, max_trees=max_trees
        )
    except UnsupportedGrammar as error:
        if parser in SEARCHES and not is_plain(case.grammar) and parser in error.detail:
            return None
        return {"refused": error.detail}
    assert parser in ("auto", answer["parser"])
    assert answer["stats"]["items"] >= 0
    return {key: answer[key] for key in answer.keys() - {"parser", "stats", "timings_ms"}}


def check_answer(answer, reference, max_trees=MAX_TREES):
    assert "refused" not in answer
    assert answer["accepted"] == reference.accepted
    if "tree_count" in answer:
        assert answer["tree_count"] == str(reference.count).replace("inf", "infinite")
    if not reference.accepted:
        assert not answer.get("trees")
        assert answer.get("forest") is None
        check_failure(answer["failure"], reference)
        return
    if "trees" in answer:
        check_trees(answer["trees"], reference, max_trees)
    if "forest" in answer:
        check_forest(answer)
        check_backpointers(answer["forest"], reference)


def check_failure(failure, reference):
    prefix = reference.longest_viable_prefix
    position = len(prefix.tokens)
    assert failure["position"] == position
    assert len(failure["expected"]) == len(prefix.next_terminals)
    assert {text.strip("/") for text in failure["expected"]} == {
        terminal.text for terminal in prefix.next_terminals
    }
    if position == len(reference.tokens):
        assert failure["reason"] == "incomplete"
        return
    token = reference.tokens[position]
    is_known = any(matches(terminal, token) for terminal in terminals_of(reference.grammar))
    assert failure["token"] == token
    assert failure["reason"] == ("unexpected_token" if is_known else "unknown_token")


def check_trees(trees, reference, max_trees):
    texts = [tree["bracketed"] for tree in trees]
    best = reference.best_trees(max_trees)
    assert len(texts) == len(set(texts)) == len(best)
    log_weights = reference.log_weights(texts)
    assert list(log_weights) == texts
    if reference.grammar.weighted:
        scores = [tree["log_prob"] for tree in trees]
        assert scores == pytest.approx(list(best.values()))
        assert scores == pytest.approx(list(log_weights.values()))


def check_backpointers(forest, reference):
    """With partial nodes spliced in, the alternatives are the reference's, each once."""
    nodes = forest["nodes"]
    shown = {(node["symbol"], *node["spans"][0]) for node in nodes if "symbol" in node}
    assert shown == {node for node in reference.ways if node[0] not in reference.grammar.helpers}
    if reference.grammar.helpers:
        return

    def spliced(way):
        parts = [
            [run for inner in node["alternatives"] for run in spliced(inner)]
            if node.get("partial")
            else [[(node.get("symbol"), *node["spans"][0])]]
            for node in (nodes[child] for child in way["children"])
        ]
        return [tuple(itertools.chain(*runs)) for runs in itertools.product(*parts)]

    def as_shown(symbol, i, j):
        return (symbol if isinstance(symbol, str) else None, i, j)

    assert Counter(
        ((node["symbol"], *node["spans"][0]), forest["rules"][way["rule"]], children)
        for node in nodes
        if "symbol" in node
        for way in node["alternatives"]
        for children in spliced(way)
    ) == Counter(
        (node, rule_text(rule), tuple(as_shown(*child) for child in children))
        for node, ways in reference.ways.items()
        for rule, children in ways
    )


def check_sums(answer, reference):
    if not reference.accepted:
        return
    if reference.inside is None:
        assert answer["inside_log_prob"] is None
        assert "inside_diverges" in [warning["code"] for warning in answer["warnings"]]
        return
    inside = math.log(reference.inside[reference.root])
    assert answer["inside_log_prob"] == pytest.approx(inside, abs=1e-6)
    marginals = {(m["symbol"], *m["spans"][0]): m["expected_count"] for m in answer["marginals"]}
    assert len(marginals) == len(answer["marginals"])
    assert marginals == pytest.approx(reference.marginals, rel=1e-5, abs=1e-9)


def check_weighted(case):
    reference = Reference(*case)

    def check(answer):
        if not reference.has_best_tree:
            assert "cycle" in answer["refused"]
            return
        check_answer(answer, reference)
        check_sums(answer, reference)

    for_each_answer(case, check, WEIGHTED)


def check_unweighted(case):
    reference = Reference(*case)
    for_each_answer(case, lambda a: check_answer(a, reference), ("count", "trees", "forest"))


@seeded(80)
@given(cases())
def test_any_grammar(case):
    check_unweighted(case)


@seeded(40)
@given(cases(plain=True))
def test_grammars_that_the_searches_must_take(case):
    assert is_plain(case.grammar)
    check_unweighted(case)


@seeded(40)
@given(cases(weights="light"))
def test_probabilities(case):
    check_weighted(case)


@seeded(40)
@given(cases(weights="heavy"))
def test_weights_above_one(case):
    check_weighted(case)


@seeded(40)
@given(cases(weights="light") | cases(weights="heavy") | cases())
def test_asking_for_less(case):
    """The kernels take shortcuts when they need only recognize, count, or find the best tree."""
    reference = Reference(*case)
    for include in [(), ("count",), *[("trees",)] * reference.has_best_tree]:
        for_each_answer(case, lambda a: check_answer(a, reference, 1), include, max_trees=1)


@seeded(30)
@given(cases(most_tokens=24) | cases(most_tokens=24, weights="light"))
def test_longer_sentences_against_the_chart_parser(case):
    """Too long for the reference, and long enough for Earley to skip chains of completions."""
    grammar = load.compile_grammar(case.grammar, Budget())

    def summary(parser, **options):
        answer = answer_of(grammar, case.tokens, parser, ("count", "trees"), options=options)
        scores = [tree.get("log_prob", 0) for tree in answer["trees"]]
        return answer["tree_count"], answer.get("failure"), scores

    count, failure, scores = summary("chart")
    expected = (count, failure, pytest.approx(scores))
    assert summary("earley") == expected
    assert summary("cky") == expected
    assert summary("cky", binarization="right") == expected
    assert summary("lcfrs-cyk") == expected


@seeded(60)
@given(cases())
def test_completion_of_every_prefix(case):
    grammar = load.compile_grammar(case.grammar, Budget())
    for length in range(len(case.tokens) + 1):
        reference = Reference(case.grammar, case.tokens[:length])
        answer = operations.complete(grammar, reference.tokens, CompleteRequest(), Budget())
        assert answer["viable"] == reference.is_viable
        assert answer["complete"] == reference.accepted
        assert sorted((one["token"].strip("/"), one["kind"]) for one in answer["next"]) == sorted(
            (terminal.text, terminal.kind) for terminal in reference.next_terminals
        )
