"""Every LCFRS parser and option against brute force."""

import math
from collections import Counter

import pytest

from parsewood.parsers.api.load import compile_grammar, compile_source
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.lcfrs.kernel import search
from parsewood.parsers.tools.transforms.lcfrs_binarization import binarize
from tests.parsers.lcfrs import brute_force
from tests.parsers.lcfrs.brute_force import hypergraph, random_case, seeds, spliced
from tests.parsers.lcfrs.running import KERNEL, LCFRS_SETUPS, MAIN_SETUPS, outcome_of
from tests.support.parsing import answer_of

pytestmark = pytest.mark.slow

MOST_TREES = 4


def unordered(graph):
    return {node: Counter(edges) for node, edges in graph.items()}


def forest_of(outcome):
    return unordered(spliced(outcome.forest)) if outcome.forest else {}


def force_estimates(monkeypatch):
    """Small charts are otherwise finished before the estimates would pay."""
    monkeypatch.setattr(search, "_LEAST_TRIAL", 0)
    monkeypatch.setattr(search, "_ESTIMATE_STEPS_PER_WORK", math.inf)


def check_best(answer, expected):
    found = {tree["bracketed"]: tree["log_prob"] for tree in answer["trees"]}
    assert list(found.values()) == pytest.approx(sorted(expected.values(), reverse=True))
    # Trees that tie with the last may stand in for each other.
    clear = {text: score for text, score in expected.items() if score > min(found.values()) + 1e-7}
    assert {text: found.get(text) for text in clear} == pytest.approx(clear)


@pytest.mark.parametrize("seed", seeds(60))
def test_forests(seed, monkeypatch):
    grammar, sentences = random_case(seed)
    compiled = compile_grammar(grammar, Budget())
    for tokens in sentences:
        graph = hypergraph(grammar, tokens)
        outcomes = [outcome_of(compiled, tokens, *setup) for setup in LCFRS_SETUPS]
        with monkeypatch.context() as patch:
            force_estimates(patch)
            outcomes.append(outcome_of(compiled, tokens, *KERNEL))
        for outcome in outcomes:
            assert forest_of(outcome) == unordered(graph)
            assert outcome.stop == outcomes[0].stop
        for parser, options in MAIN_SETUPS:
            answer = answer_of(
                compiled, tokens, parser, ["count", "trace", "chart"], options=options
            )
            assert answer["tree_count"] == brute_force.count(graph)


@pytest.mark.parametrize("seed", seeds(30))
def test_filters_only_take_items_away(seed):
    grammar, [tokens, *_] = random_case(seed)
    compiled = compile_grammar(grammar, Budget())
    none, length, preterminal, both = (
        outcome_of(compiled, tokens, "lcfrs-earley", {"filters": filters}).stats["items"]
        for filters in ([], ["length"], ["preterminal"], ["length", "preterminal"])
    )
    assert both <= min(length, preterminal) <= max(length, preterminal) <= none


@pytest.mark.parametrize("seed", seeds(30))
def test_a_prefix_of_a_sentence_is_viable(seed):
    grammar, [tokens, *_] = random_case(seed)
    compiled = compile_grammar(grammar, Budget())
    for length, token in enumerate(tokens):
        failure = answer_of(compiled, [*tokens[:length], "z"], "lcfrs-cyk")["failure"]
        assert failure["position"] == length
        assert token in failure["expected"]


@pytest.mark.parametrize("seed", seeds(25))
def test_weights(seed):
    grammar, [_, tokens, _] = random_case(seed, "light")
    compiled = compile_grammar(grammar, Budget())
    graph = hypergraph(grammar, tokens)
    best = brute_force.best_trees(graph, grammar, tokens, MOST_TREES)
    total = math.log(brute_force.inside(graph, grammar))
    counts = {node: brute_force.expected_count(graph, grammar, node) for node in list(graph)[:4]}
    for parser, options in MAIN_SETUPS:
        include = ["trees", "inside", "marginals"]
        answer = answer_of(compiled, tokens, parser, include, options=options, max_trees=MOST_TREES)
        check_best(answer, best)
        assert answer["inside_log_prob"] == pytest.approx(total)
        marginals = {
            (entry["symbol"], tuple(map(tuple, entry["spans"]))): entry["expected_count"]
            for entry in answer["marginals"]
        }
        assert marginals.keys() == graph.keys()
        assert {node: marginals[node] for node in counts} == pytest.approx(counts, abs=1e-6)


@pytest.mark.parametrize("weights", ["light", "heavy"])
@pytest.mark.parametrize("seed", seeds(25))
def test_best_first_search_is_exact(seed, weights, monkeypatch):
    grammar, [tokens, *_] = random_case(seed, weights)
    compiled = compile_grammar(grammar, Budget())
    graph = hypergraph(grammar, tokens)
    force_estimates(monkeypatch)
    for most in 1, 3:
        answer = answer_of(compiled, tokens, "lcfrs-cyk", ["trees"], max_trees=most)
        check_best(answer, brute_force.best_trees(graph, grammar, tokens, most))


@pytest.mark.parametrize("seed", seeds(25))
def test_binarized_grammar_reads_back_and_parses_alike(seed):
    grammar, sentences = random_case(seed, "light")
    binary = binarize(grammar, Budget())
    assert max(len(rule.rhs) for rule in binary.rules) <= 2
    reread = compile_source(GrammarSource(write_grammar(binary, Budget())), Budget())
    for tokens in sentences:
        before, after = (
            answer_of(compiled, tokens, "lcfrs-cyk", ["count", "inside"])
            for compiled in (compile_grammar(grammar, Budget()), reread)
        )
        assert after["tree_count"] == before["tree_count"]
        assert after["inside_log_prob"] == pytest.approx(before["inside_log_prob"])
