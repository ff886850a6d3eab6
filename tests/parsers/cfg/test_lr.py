"""The LR parser gives Earley's very answers: on one stack, in a graph, and after it gives up.

`test_random_grammars.py` holds both to the reference.
"""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from math import inf
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsewood import Grammar
from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.cfg import lr
from parsewood.parsers.cfg.lr import table
from parsewood.parsers.cfg.lr.automaton import INITIAL, Automaton, OutOfRoom
from parsewood.parsers.cfg.lr.stacks import Crowded
from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.grammar.model import Rule, Terminal
from tests.support.parsing import answer_of, compile_text
from tests.support.strategies import cases, grammars, seeded, sentences

EVERYTHING = ("count", "trees", "forest", "ambiguities")
DOT, OPEN, CLOSE = Terminal("."), Terminal("("), Terminal(")")
SUMS = "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | /[0-9]+/"
STATEMENTS = """
Program -> Program Statement | ε
Statement -> 'x' ';' | 'if' Statement | 'if' Statement 'else' Statement
"""


def same_as_earley(grammar, sentence, parser="lr", include=EVERYTHING, **request):
    ours = answer_of(grammar, sentence, parser, include, **request)
    with patch.object(lr, "SHORTEST_WORTHWHILE", inf):  # Else the table would guide the lexer.
        earleys = answer_of(grammar, sentence, "earley", include, **request)
    for member in (ours.keys() | earleys.keys()) - {"parser", "stats", "timings_ms"}:
        assert ours[member] == earleys[member], member
    return ours


def used_table(answer):
    return "forked_tokens" in answer["stats"]


@seeded(300)
@given(cases(most_tokens=12) | cases(most_tokens=12, weights="light"))
def test_any_grammar(case):
    same_as_earley(compile_grammar(case.grammar, Budget()), case.tokens)


@seeded(150)
@given(st.data(), grammars(), st.sampled_from(["left", "right", "nested"]))
def test_a_text_of_many_sentences_forks_and_joins_again(data, inner, shape):
    repeats = {
        "left": ("Text", "S", DOT),
        "right": ("S", DOT, "Text"),
        "nested": ("S", OPEN, "Text", CLOSE),
    }
    rules = (Rule("Text", ()), Rule("Text", repeats[shape]), *inner.rules)
    grammar = compile_grammar(replace(inner, rules=rules, start="Text"), Budget())
    parts = data.draw(st.lists(sentences(inner, 5), min_size=2, max_size=6))
    mark, closing = ("(", [")"] * len(parts)) if shape == "nested" else (".", [])
    same_as_earley(grammar, [token for part in parts for token in (*part, mark)] + closing)


@seeded(300)
@given(cases(most_tokens=12))
def test_pruned_stacks_give_the_first_tree_and_the_failure(case):
    grammar = compile_grammar(case.grammar, Budget())
    same_as_earley(grammar, case.tokens, include=["trees"], max_trees=1)
    same_as_earley(grammar, case.tokens, include=[])


@seeded(150)
@given(st.data(), grammars())
def test_pruned_stacks_give_the_first_tree_of_lists_in_a_row(data, inner):
    lists = (Rule("List", ()), Rule("List", data.draw(st.permutations(["List", "S"]).map(tuple))))
    top = Rule("Text", tuple(data.draw(st.permutations(["List", "List", "S"]))))
    rules = (top, *data.draw(st.permutations(lists)), *inner.rules)
    grammar = compile_grammar(replace(inner, rules=rules, start="Text"), Budget())
    parts = data.draw(st.lists(sentences(inner, 3), min_size=2, max_size=5))
    same_as_earley(grammar, list(chain(*parts)), include=["trees"], max_trees=1)


@seeded(300)
@given(cases(most_tokens=12))
def test_the_second_try_loses_no_parse(case):
    grammar, tries, run = compile_grammar(case.grammar, Budget()), count(), lr.run

    def crowded_at_first(*arguments):
        if next(tries) == 0:
            raise Crowded(is_ambiguous=False)
        return run(*arguments)

    could_use_table = used_table(answer_of(grammar, case.tokens, "lr", ["count"]))
    with patch.object(lr, "run", crowded_at_first):
        answer = same_as_earley(grammar, case.tokens)
    assert used_table(answer) == answer["accepted"] or not could_use_table


@pytest.mark.parametrize("split", ["words", "text"])
@pytest.mark.parametrize(
    ("text", "sentence", "include"),
    [
        ("L -> 'a' (',' L)? ','?", "a , " * 300 + "a", EVERYTHING),
        ("L -> 'a' (',' L)? ','?", "a , " * 300 + "a , ,", ["trees"]),
        ("S -> 'a'* 'a'*", "a " * 400, ["trees"]),
        ("S -> 'a'* 'b'? 'a'* 'a'+", "a " * 400, []),
    ],
    ids=["commas", "trailing commas", "two lists", "three lists"],
)
def test_lists_that_are_quadratic_for_earley_take_linear_work(text, sentence, include, split):
    request = {"include": include, "max_trees": 1, "split": split}
    answer = same_as_earley(compile_text(text), sentence, "auto", **request)
    assert used_table(answer)
    assert answer["stats"]["items"] < 20 * len(answer["tokens"])


@pytest.mark.parametrize("split", ["words", "text"])
def test_a_second_try_that_fails_leaves_the_failure_to_earley(split):
    grammar = compile_text("L -> 'a' (',' L)? ','?")
    answer = same_as_earley(grammar, "a , " * 300 + "a a , a", "auto", split=split)
    assert answer["failure"]["position"] == 601


@seeded(100)
@given(cases(), st.sampled_from(["text", "characters"]))
def test_auto_on_a_long_text(case, split):
    padding = (Rule("Text", ("S",)), Rule("Text", (DOT, "Text")))
    padded = replace(case.grammar, rules=(*padding, *case.grammar.rules), start="Text")
    grammar, words = compile_grammar(padded, Budget()), "".join(case.tokens)
    short, long = (
        answer_of(grammar, "." * dots + words, "auto", ["count"], split=split)
        for dots in (1, lr.SHORTEST_WORTHWHILE)
    )
    assert short["tree_count"] == long["tree_count"]
    assert short.get("failure", {}).get("expected") == long.get("failure", {}).get("expected")


@pytest.mark.parametrize("sentence", ["1+(2*3)+" * 50 + "4", ["1", "+"] * 200 + ["4"]])
@pytest.mark.parametrize("split", ["words", "text"])
def test_auto_takes_the_table_for_a_long_input(sentence, split):
    answer = same_as_earley(compile_text(SUMS), sentence, "auto", split=split)
    assert (answer["parser"], answer["stats"]["forked_tokens"]) == ("lr", 0)


def test_a_short_input_builds_no_table():
    grammar = compile_text(SUMS)
    assert answer_of(grammar, ["1", "+", "2"], "auto")["parser"] == "earley"
    assert grammar.extra_bytes == compile_and_match(SUMS, ["1", "+", "2"]).extra_bytes


def compile_and_match(text, tokens):
    grammar = compile_text(text)
    answer_of(grammar, tokens, "earley")
    return grammar


@pytest.mark.parametrize("place", [0, 500, 1_000])
def test_one_ambiguous_spot_forks_only_its_own_tokens(place):
    statements = ["x ;"] * 1_000
    statements.insert(place, "if if x ; else x ;")
    answer = same_as_earley(compile_text(STATEMENTS), " ".join(statements), "auto")
    assert answer["tree_count"] == "2"
    assert 0 < answer["stats"]["forked_tokens"] < 10


def test_an_ambiguity_between_the_items_of_a_list_forks_only_its_own_tokens():
    grammar = compile_text("S -> S X | ε\nX -> 'a' | 'a' 'a' | 'b'")
    answer = same_as_earley(grammar, [*"b" * 500, *"aaa", *"b" * 500], "auto")
    assert answer["tree_count"] == "3"
    assert 0 < answer["stats"]["forked_tokens"] < 10


def test_a_conflict_that_only_the_last_token_settles_leaves_the_rest_on_one_stack():
    grammar = compile_text(
        "S -> A L 'x' | B L 'x' 'y'\nA -> 'a'\nB -> 'a'\nL -> '(' M ')'\nM -> M 'm' | ε"
    )
    answer = same_as_earley(grammar, [*"a(", *"m" * 500, *")xy"], "auto")
    assert answer["tree_count"] == "1"
    assert 0 < answer["stats"]["forked_tokens"] < 10


@pytest.mark.parametrize("split", ["words", "text"])
def test_a_text_that_is_ambiguous_throughout_is_handed_over(split):
    grammar, text = compile_text("S -> S S | 'a'"), "a " * lr.SHORTEST_WORTHWHILE
    for parser in ("auto", "lr"):
        assert not used_table(same_as_earley(grammar, text, parser, ["trees"], split=split))


def test_a_table_grows_by_what_each_text_pays_for_until_it_is_full(monkeypatch):
    monkeypatch.setattr(table, "_FREE_ITEMS", 40)
    grammar, tokens = compile_text(SUMS), list("(1+2)*3+4")
    tries = [used_table(same_as_earley(grammar, tokens)) for _ in range(10)]
    assert tries == sorted(tries)
    assert (tries[0], tries[-1]) == (False, True)
    monkeypatch.setattr(table, "_MOST_ITEMS", 0)
    assert used_table(same_as_earley(grammar, tokens))
    assert not used_table(same_as_earley(grammar, list("((1*2))")))


def lexicon_in_classes(classes, words):
    entries = (f"C{c} -> 'w{c}.{n}'" for c in range(classes) for n in range(words))
    choice = " | ".join(f"C{c}" for c in range(classes))
    return compile_text("\n".join(["S -> S W | W", f"W -> {choice}", *entries]))


@pytest.mark.parametrize("classes", [1, 10])
def test_short_texts_pay_together_for_a_table_that_none_can_pay_for(classes, monkeypatch):
    monkeypatch.setattr(table, "_FREE_ITEMS", 100)
    grammar = lexicon_in_classes(classes, 1_000 // classes)
    tries = [used_table(same_as_earley(grammar, ["w0.0"] * 100)) for _ in range(100)]
    assert tries == sorted(tries)
    assert (tries[10], tries[-1]) == (False, True)


def test_a_table_that_is_built_bit_by_bit_is_no_larger():
    grammar, sizes = lexicon_in_classes(10, 100), []
    for step in (250, 100_000):
        automaton = Automaton(grammar, True, 100_000, Budget())
        for _ in range(10):
            automaton.room = automaton.size + step
            with suppress(OutOfRoom):
                automaton.next_symbols(INITIAL)
        sizes.append(automaton.size)
    assert sizes[0] == sizes[1]


def test_a_full_table_makes_way_once_the_texts_it_turned_away_would_have_paid_for_one(monkeypatch):
    grammar = compile_text("S -> S R | R\nR -> " + " ".join(f"'{c}'?" for c in "abcdefgh") + " ';'")
    chance = Random(0)
    varied = [c for c in "abcdefgh;" * 300 if c == ";" or chance.random() < 0.5]
    plain = list("ah;bg;cf;de;abcdefgh;" * 30)
    monkeypatch.setattr(table, "_MOST_ITEMS", 3_000)
    assert not used_table(same_as_earley(grammar, varied))
    tries = [used_table(same_as_earley(grammar, plain)) for _ in range(6)]
    assert tries == sorted(tries)
    assert (tries[0], tries[-1]) == (False, True)


def test_texts_that_fill_any_table_seldom_start_a_new_one(monkeypatch):
    grammar, tokens = compile_text("S -> " + "A " * 60 + "\nA -> 'a' | ε"), ["a"] * 50
    monkeypatch.setattr(table, "_MOST_ITEMS", 2_000)
    monkeypatch.setattr(table, "_ITEMS_PER_TOKEN", 40)
    sizes = []
    for _ in range(32):
        answer_of(grammar, tokens, "lr", [])
        sizes.append(grammar.extra_bytes)
    assert sizes.count(min(sizes)) == 5  # after texts 1, 3, 7, 15 and 31


def test_a_rule_with_many_empty_symbols_is_handed_over_before_the_table_explodes():
    grammar = compile_text("S -> " + "A " * 60 + "\nA -> 'a' | ε")
    assert not used_table(same_as_earley(grammar, ["a"] * 30, include=["count"]))


def test_a_second_try_takes_none_of_the_tables_room():
    grammar, sizes = compile_text("L -> 'a' (',' L)? ','?"), set()
    for _ in range(3):
        assert used_table(answer_of(grammar, "a , " * 300, "lr", []))
        sizes.add(grammar.extra_bytes)
    assert len(sizes) == 1


def test_words_of_one_class_share_their_reductions():
    words = (f"{name} -> '{name}{number}'" for name in "NV" for number in range(300))
    grammar, chance = compile_text("\n".join(["S -> S N V | N V", *words])), Random(0)
    tokens = [f"{name}{chance.randrange(300)}" for name in "NV" * 20_000]
    assert used_table(same_as_earley(grammar, tokens, "auto", ["trees"]))
    assert grammar.extra_bytes < 2_000_000


def test_a_large_lexicon_fits_in_the_table_of_a_process_that_is_years_old(monkeypatch):
    now = clock.now
    monkeypatch.setattr(clock, "now", lambda: now() + 10 * 365 * 86_400)
    words = [f"w{number}" for number in range(10_000)]
    grammar = compile_text("S -> S W | W\nW -> " + " | ".join(map(repr, words)))
    assert used_table(answer_of(grammar, words * 15, "lr", []))


def test_a_huge_tree_of_empty_nodes_is_refused_before_it_is_built():
    doubling = (f"A{level} -> A{level + 1} A{level + 1}" for level in range(40))
    grammar = Grammar("\n".join(["S -> 'a'* A0", *doubling, "A40 -> ε"]))
    tracemalloc.start()
    with pytest.raises(BudgetExceeded):
        grammar.parse("a " * 300, include=["trees"], max_trees=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20_000_000


def test_the_cache_counts_the_table():
    grammar = compile_and_match(SUMS, ["1"])
    before = grammar.extra_bytes
    answer_of(grammar, ["1"], "lr")
    assert grammar.extra_bytes > before


def test_the_views_are_earleys_and_a_warning_says_so():
    ours, earleys = (answer_of(compile_text(SUMS), "1+2", p, ["trace"]) for p in ("lr", "earley"))
    assert ours["trace"] == earleys["trace"]
    assert [warning["code"] for warning in ours["warnings"]] == ["earley_views"]


@pytest.mark.parametrize("step", [1, 10, 30, 60])
def test_an_error_while_the_table_grows_leaves_the_grammar_sound(step, monkeypatch):
    grammar, tokens = compile_text(SUMS), list("(1+2)*(3*4+5)")
    steps, grow = count(1), Automaton.grow

    def fail_once(automaton, items):
        if next(steps) == step:
            raise BudgetExceeded("The time is up.")
        grow(automaton, items)

    monkeypatch.setattr(Automaton, "grow", fail_once)
    with pytest.raises(BudgetExceeded):
        answer_of(grammar, tokens, "lr")
    assert used_table(same_as_earley(grammar, tokens))


def test_a_timeout_leaves_the_table_for_the_next_text():
    grammar, tokens = compile_text(SUMS), list("(1+2)*3+" * 5_000 + "4")
    answer_of(grammar, tokens, "lr", [])
    warm = grammar.extra_bytes
    with pytest.raises(BudgetExceeded):
        lr.run(grammar, lambda _: Budget(timeout_ms=1).require_time(1), len(tokens), Budget())
    assert grammar.extra_bytes == warm


def test_threads_and_copies_share_a_grammar():
    grammar = Grammar(SUMS)
    texts = ["(" * depth + "1+2*3" + ")" * depth + "+4" * 5_000 for depth in range(16)]
    expected = [grammar.parse(text, parser="earley", include=["trees"])["trees"] for text in texts]
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda text: grammar.parse(text, include=["trees"]), texts))
    assert [answer["trees"] for answer in answers] == expected
    assert pickle.loads(pickle.dumps(grammar)).parse(texts[0])["parser"] == "lr"
