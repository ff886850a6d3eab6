"""Splitting, against a reference that lists every split in order and parses each."""

import random
import re
import tracemalloc
from math import inf
from unittest.mock import Mock, patch

import pytest

from parsewood import Grammar, InvalidGrammar, Limits, TooLarge
from parsewood.parsers.api.registry import PARSERS
from parsewood.parsers.cfg import lr, splits
from tests.support.paths import EXAMPLES

TERMINALS = ["a", "b", "ab", "aa", " ", "/a+/", "/[ab]/", "/a?b/", "/b+?a/", "/[ab]{2}/", "/ +a/"]
QUERY = r"""
    start: clause (("AND" | "OR") clause)*
    ?clause: NAME "=" (STRING | INT) -> test
        | "NOT" clause -> negation
        | "(" start ")"
    NAME: /[a-z_]+/i
    STRING: /"(\\.|[^"\\\n])*"/
    INT: /-?\d+/
    %ignore /\s+/
    %ignore /\/\*.*?\*\//s
"""


def random_rules(chance, terminals):
    symbols = [*"SAB", *terminals, *terminals]
    return sorted(
        {
            (lhs, tuple(chance.choices(symbols, k=chance.choice([0, 1, 1, 2, 2, 3]))))
            for lhs in "SSSAABB"
        },
        key=lambda rule: (rule[0] != "S", rule),
    )


def arrow_rules(rules, names):
    return "\n".join(f"{lhs} -> {' '.join(names.get(s, s) for s in rhs)}" for lhs, rhs in rules)


def derives(rules, tokens):
    """`tokens` are sets of terminals."""
    spans = {(t, i, i + 1) for i, token in enumerate(tokens) for t in token}
    while True:
        before = len(spans)
        for lhs, rhs in rules:
            for start in range(len(tokens) + 1):
                ends = {start}
                for symbol in rhs:
                    ends = {j for s, i, j in spans if s == symbol and i in ends}
                spans |= {(lhs, start, end) for end in ends}
        if len(spans) == before:
            return ("S", 0, len(tokens)) in spans


def text_splits(text, place, priorities):
    if place == len(text):
        yield []
        return
    ranked = {(0, place + 1, True, False): None} if text[place] == "_" else {}
    for terminal, priority in priorities.items():
        is_literal = not terminal.startswith("/")
        if match := re.compile(terminal.strip("/")).match(text, place):
            ranked.setdefault((priority, match.end(), is_literal, True), set()).add(terminal)
    for key in sorted(ranked, reverse=True):
        token = [(text[place : key[1]], ranked[key])] if ranked[key] else []
        for rest in text_splits(text, key[1], priorities):
            yield token + rest


def random_text_grammar(chance):
    priorities = {t: chance.choice([0, 0, 0, 1]) for t in chance.sample(TERMINALS, 4)}
    rules = random_rules(chance, priorities)
    names = {terminal: f"T{number}" for number, terminal in enumerate(priorities)}
    definitions = [
        f"%terminal {names[t]}.{priority} {t if t.startswith('/') else repr(t)}"
        for t, priority in priorities.items()
    ]
    return rules, priorities, "\n".join(["%ignore '_'", *definitions, arrow_rules(rules, names)])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_raw_text_takes_the_first_split_that_parses(seed):
    chance, accepted, went_back = random.Random(seed), 0, 0
    for _ in range(60):
        rules, priorities, text = random_text_grammar(chance)
        grammar = Grammar(text, format="ebnf")
        for _ in range(12):
            sentence = "".join(chance.choices("aaabb _", k=chance.randint(0, 5)))
            ways = list(text_splits(sentence, 0, priorities))
            best = next((s for s in ways if derives(rules, [t for _, t in s])), None)
            answer = grammar.parse(sentence, parser=chance.choice(["auto", "cky", "chart"]))
            assert answer.accepted == (best is not None), (text, sentence)
            assert grammar.complete(sentence)["complete"] == answer.accepted
            if best is not None:
                assert answer["tokens"] == [word for word, _ in best], (text, sentence)
                for end in range(len(sentence)):
                    assert grammar.complete(sentence[:end])["viable"], (text, sentence[:end])
                accepted, went_back = accepted + 1, went_back + (best != ways[0])
    assert accepted > 60
    assert went_back > 10


def failure_and_completions(grammar, text, shortest_for_table):
    with patch.object(lr, "SHORTEST_WORTHWHILE", shortest_for_table):
        parsed = grammar.parse(text, include=["count"])
        completions = [grammar.complete(text, partial=partial) for partial in (False, True)]
    return parsed["tokens"], parsed["tree_count"], parsed.failure, completions


@pytest.mark.parametrize("seed", range(2))
def test_the_table_finds_the_failures_and_completions_that_earley_does(seed):
    chance, by_earley = random.Random(seed), Mock(wraps=splits.ExhaustiveEarleyGuide)
    for _ in range(60):
        *_, text = random_text_grammar(chance)
        grammar = Grammar(text, format="ebnf")
        for _ in range(10):
            sentence = "".join(chance.choices("aaabb _", k=chance.randint(0, 7)))
            with patch.object(splits, "ExhaustiveEarleyGuide", by_earley):
                ours = failure_and_completions(grammar, sentence, 0)
            assert ours == failure_and_completions(grammar, sentence, inf), (text, sentence)
    assert 100 < by_earley.call_count < 600  # of about 1,700 readings: the rest were the table's


def test_a_long_text_fails_as_earley_says_wherever_it_is_cut_or_spoilt():
    grammar = Grammar(QUERY)
    text = 'a = 1 AND (b = "x y" /* c */ OR NOT d = -2)\n'
    for end in range(len(text) + 1):
        for spoilt in (text[:end], f"{text[:end]}@{text[end:]}", f"{text[:end]}={text[end:]}"):
            ours = failure_and_completions(grammar, spoilt, 0)
            assert ours == failure_and_completions(grammar, spoilt, inf), spoilt


def test_a_long_text_with_one_split_is_rejected_without_earley():
    text = "a = 1 OR " * 1_000
    with patch.object(splits, "ExhaustiveEarleyGuide", side_effect=AssertionError):
        failure = Grammar(QUERY).parse(text).failure
    assert (failure["reason"], failure["offset"]) == ("incomplete", len(text))
    assert failure["expected"] == ["(", "NOT", "NAME"]


def test_a_failure_keeps_no_list_of_the_lexicon_for_each_line():
    words = [f"w{number}x" for number in range(2_000)]
    items = " | ".join(f'"{word}"' for word in words)
    grammar = Grammar(f'start: ("buy" item+ NL)+\nNL: "\\n"\n%ignore /[ \\n]/\nitem: {items}')
    text = "".join(f"buy {word}\n" for word in words)
    assert [grammar.parse(text, include=[])["parser"] for _ in range(3)][-1] == "lr"
    tracemalloc.start()
    failure = grammar.parse(text + "@", include=[]).failure
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert failure["line"] == len(words) + 1
    assert peak < 20_000_000


def word_splits(text, words):
    if not text:
        yield []
    for end in range(len(text), 0, -1):
        if matched := {w for w in words if re.fullmatch(w.strip("/"), text[:end])}:
            for rest in word_splits(text[end:].lstrip(), words):
                yield [(text[:end], matched), *rest]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_words_get_the_longest_tokens_that_parse(seed):
    """Between these characters a cut may fall anywhere."""
    chance, second_tries = random.Random(seed), 0
    pool = ["-", "=", "-=", "--", "= -", "- -", "/-+/", "/[-=]/", "/=-?/", "猫", "猫-"]
    for _ in range(60):
        words = chance.sample(pool, 4)
        rules = random_rules(chance, words)
        text = arrow_rules(rules, {w: w if w.startswith("/") else repr(w) for w in words})
        grammar = Grammar(text, format="ebnf")
        first_try = Grammar(f"{text}\nS -> S\nZ -> 'zz'\n%start Z", format="ebnf")
        for _ in range(12):
            sentence = " ".join("".join(chance.choices("--== 猫", k=chance.randint(1, 5))).split())
            tokens = first_try.parse(sentence)["tokens"]
            answer = grammar.parse(sentence)
            splits = (s for s in word_splits(sentence, words) if derives(rules, [t for _, t in s]))
            if grammar.parse(tokens).accepted or (best := next(splits, None)) is None:
                assert answer["tokens"] == tokens
                assert answer.accepted == grammar.parse(tokens).accepted
            else:
                assert (answer.accepted, answer["tokens"]) == (True, [w for w, _ in best]), text
                second_tries += 1
    assert second_tries > 3


@pytest.mark.parametrize(
    ("grammar", "sentence", "tokens"),
    [
        ("S -> /[a-z]+/ /[0-9]+/", "mp3", "mp|3"),
        ("S -> 'I' 'ca' \"n't\"", "I can’t", "I|ca|n’t"),
        ('S -> "can’t"', "can't", "can't"),
        ("S -> 'แมว' 'กิน' 'ปลา'", "แมวกินปลา", "แมว|กิน|ปลา"),
        ("S -> 'a' S 'b' | /[0-9]+/", "aa12bb", "a|a|12|b|b"),
        ("S -> /[0-9]/ /[0-9]/", "12", "1|2"),
        ("S -> /[a-z]+/ /[a-z]+/ '.'", "hello.", None),
        ("S -> /[0-9]+/ /[0-9]+/", "12", None),
        ("S -> 'turn on'i 'tv'", "Turn  ON tv", "Turn ON|tv"),
        ("%reserve 'if'\nS -> /[a-z]+/ '!'", "if!", None),
        ("%reserve 'if'\nS -> /[a-z]+/ '!'", "iffy!", "iffy|!"),
        ("S -> <class \"any\"> 'on' 'tv' | 'on tv'", "blorf on tv", "blorf|on|tv"),
        ("S(X Y) -> A(X, Y)\nA('a' X, 'b' Y) -> A(X, Y)\nA('a', 'b') -> ε", "aab", None),
    ],
)
def test_where_words_may_be_cut(grammar, sentence, tokens):
    answer = Grammar(grammar).parse(sentence)
    assert ("|".join(answer["tokens"]) if answer.accepted else None) == tokens


def test_an_lcfrs_decides_among_splits_that_its_components_allow():
    rules = "S(X Y) -> A(X, Y)\nA('-' X, '=' Y) -> A(X, Y)\nA('-', '=') -> ε\nA('--', '!') -> ε"
    for split in ("words", "text"):
        assert Grammar(rules).parse("--==", split=split)["tokens"] == list("--==")
        assert Grammar(rules).parse("-==", split=split).failure["reason"] == "unexpected_token"


def test_a_search_that_is_given_up_says_so():
    answer = Grammar("S -> /[a.]+/+ '!'").parse("a." * 3000)
    assert (answer.accepted, answer["warnings"][0]["code"]) == (False, "too_many_splits")


@pytest.mark.parametrize("parser", PARSERS)
def test_every_parser_gives_the_same_tree(parser):
    answer = Grammar(QUERY).parse('NOT = 1 OR NOT (a = "b c")', parser=parser)
    assert str(answer.tree) == '(start (test NOT 1) (negation (start (test a "b c"))))'
    assert [leaf.terminal for leaf in answer.tree.leaves()] == ["NAME", "INT", "NAME", "STRING"]


@pytest.mark.slow
def test_going_back_many_times_stays_linear():
    answer = Grammar(QUERY).parse(" AND ".join(["NOT = 1"] * 20_000), include=["count"])
    assert (answer.tree_count, len(answer["tokens"])) == (1, 79_999)


@pytest.mark.parametrize(
    ("sentence", "reason", "place", "said"),
    [
        ("a = 1 AND\r\n b = = 2", "unexpected_token", (16, 2, 6), "Expected INT, STRING."),
        ("NOT = 1 OR b = ", "incomplete", (15, 1, 16), "ends too early"),
        ('a = "open', "incomplete", (4, 1, 5), "begins STRING, but the text ends inside it"),
        ('a = "x\nOR b = 2', "unknown_token", (4, 1, 5), "the line's end at line 1, column 7"),
        ("a = 1 /* open", "incomplete", (6, 1, 7), "begins a comment"),
        ("a = 1 /* c */ \0", "unknown_token", (14, 1, 15), r"'\x00', at column 15"),
        ("a\u200b= 1", "unknown_token", (1, 1, 2), "(zero width space)"),
        ("\ufeff@", "unknown_token", (1, 1, 1), "'@'"),
        ("", "incomplete", (0, 1, 1), "Expected '(', 'NOT', NAME."),
    ],
)
def test_a_failure_has_its_place_and_cause(sentence, reason, place, said):
    for parser in ("auto", "cky", "chart"):
        failure = Grammar(QUERY).parse(sentence, parser=parser).failure
        assert failure["reason"] == reason
        assert (failure["offset"], failure["line"], failure["column"]) == place
        assert said in failure["message"]


@pytest.mark.parametrize("split", ["words", "text"])
def test_ascii_classes_are_explained_only_where_they_are_the_cause(split):
    def message(pattern, sentence):
        return Grammar(f"S -> 'hi' /{pattern}/").parse(sentence, split=split).failure["message"]

    assert r"\pL" in message(r"\w+", "hi Zoë")
    assert r"\pN" in message(r"\d+", "hi ١٢")
    assert r"\pL" not in message(r"\d+", "hi é")
    assert r"\pL" not in message(r"\w+", "hi @")


def test_white_space_is_skipped_unless_a_terminal_is_white_space():
    note = Grammar("S -> 'note' /.+/").parse("note  buy milk", split="text")
    assert note["tokens"] == ["note", "buy milk"]
    lines = Grammar("S -> (/[a-z]+/+ /\\n/)+", format="ebnf").parse("a b \nc\n", split="text")
    assert lines["tokens"] == ["a", "b", "\n", "c", "\n"]


def test_a_reserved_word_is_not_cut_out_of_a_longer_one():
    grammar = Grammar.from_file(EXAMPLES / "query.lark")
    assert grammar.parse("a = 1 or(b = 2)").accepted
    assert grammar.parse("year < 1840 origin = 2").failure["token"] == "origin"
    assert Grammar("%split text\n%reserve '如果'\nS -> '如果' /\\pL/").parse("如果猫").accepted


@pytest.mark.parametrize("split", ["words", "text"])
@pytest.mark.parametrize("sentence", ["let if =", "let if"])
def test_a_failure_says_that_a_word_is_reserved(sentence, split):
    grammar = Grammar("%reserve 'if'\nS -> 'let' /[a-z]+/ '='")
    failure = grammar.parse(sentence, split=split).failure
    assert (failure["reason"], failure["offset"]) == ("unexpected_token", 4)
    assert "'if' is a reserved word" in failure["message"]


def test_a_comment_is_never_read_as_code():
    grammar = Grammar("%ignore / |--.*/\nE -> '-' E | '--' 'x' | /[0-9]/")
    assert grammar.parse("- -5 -- note").accepted
    assert not grammar.parse("-- 5").accepted
    assert not grammar.parse("-- x").accepted


def test_going_back_after_many_ignored_lines_takes_little_memory():
    text = "%ignore /\\s+/ /#.*/\nS -> (/\\n/ | /[a-z]+/ '=' '1' | 'use' /[a-z]+/)*"
    grammar = Grammar(text, format="ebnf", limits=Limits(max_memory_bytes=30 << 20))
    assert grammar.parse("# c\n" * 1500 + "use = 1", include=[]).accepted


def test_overlapping_matches_are_not_all_copied():
    grammar = Grammar("%split text\nS -> (/[a-z]+/ | 'a')*")
    assert grammar.parse("a" * 80_000 + "!").failure["offset"] == 80_000


def test_case_can_be_ignored_on_raw_text():
    grammar = Grammar("%split text\nS -> 'été' /[a-z]+/")
    assert grammar.parse("ÉTÉ Now", ignore_case=True)["tokens"] == ["ÉTÉ", "Now"]
    assert not grammar.parse("ÉTÉ Now").accepted


def test_a_terminal_that_matches_nothing_is_located():
    with pytest.raises(InvalidGrammar, match=r"line 2.*/b\*/ can match the empty string"):
        Grammar("S -> 'a' B\nB -> /b*/").parse("a b", split="text")


def test_text_has_its_own_limit():
    grammar = Grammar("%split text\nS -> 'a'+", limits=Limits(max_tokens=2, max_text_length=5))
    assert grammar.parse("aaaaa").accepted
    with pytest.raises(TooLarge, match="max_text_length"):
        grammar.parse("aaaaaa")


@pytest.mark.slow
def test_brackets_nest_a_hundred_thousand_deep():
    depth = 100_000
    answer = Grammar(QUERY).parse("(" * depth + "a=1" + ")" * depth, tree_formats=["json"])
    assert len(answer.tree.find("start")) == depth + 1
    assert answer["trees"][0]["json"] is None


CITIES = "S -> 'to' City ('on' /[0-9]+/)?\nCity -> 'New York' | 'New' | 'Newark'"


@pytest.mark.parametrize(
    ("grammar", "prefix", "partial", "expected"),
    [
        (CITIES, "to New", False, [("on", None), ("York", None)]),
        (CITIES, "to New Y", False, None),
        (CITIES, "to New Y", True, [("New York", 3)]),
        (CITIES, "to New", True, [("New", 3), ("New York", 3), ("Newark", 3)]),
        (CITIES, "to New ", True, [("on", 7), ("New York", 3)]),
        (CITIES, "to New on 1", True, [("/[0-9]+/", 10)]),
        (CITIES, "", True, [("to", 0)]),
        (CITIES, "to X", True, None),
        (CITIES, ["to", "Newa"], True, [("Newark", 1)]),
        (QUERY, "a = 1 A", False, [("AND", 6)]),
        (QUERY, "a = 1", False, [("AND", None), ("OR", None)]),
        (QUERY, "a = 1 OR N", True, [("NAME", 9), ("NOT", 9)]),
        (QUERY, 'a = "x \\', True, [("STRING", 4)]),
        (QUERY, "a = 1 /* note", False, []),
        (QUERY, "a = = ", False, None),
        ("%ignore / |#.*/\nS -> 'a' 'b'", "a # note", True, []),
        ("S -> 'i' 'do' \"n't\"", "i don", True, [("n't", 4)]),
    ],
    ids=lambda value: str(value)[:14],
)
def test_completion(grammar, prefix, partial, expected):
    answer = Grammar(grammar).complete(prefix, partial=partial)
    assert answer["viable"] == (expected is not None)
    assert {(entry["token"], entry.get("start")) for entry in answer["next"]} == set(expected or ())


@pytest.mark.parametrize("order", ["shortest", "random"])
@pytest.mark.parametrize(
    "text",
    [
        QUERY + '%reserve "a" "b"',
        "%ignore /;.*\\n/\nS -> /[a-z]+/ /[a-z]+/ '.'",
        "%ignore '_'\nS -> /<.+?>/ 'x'i+",
        "S -> 'turn on' /[0-9]+/",
    ],
    ids=["query", "comments", "lazy", "words"],
)
def test_generated_text_parses(text, order):
    grammar = Grammar(text)
    texts = grammar.generate(12, order=order, seed=1, as_text=True)
    assert len(texts) == len(grammar.generate(12, order=order, seed=1)) > 0
    assert all(grammar.parse(sentence).accepted for sentence in texts)
