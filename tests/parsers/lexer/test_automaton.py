import random
import re
import threading

import pytest
import re2

from parsewood import BudgetExceeded, Grammar, Limits
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.patterns import BadPattern, checked_pattern
from parsewood.parsers.lexer.automaton import Automaton

LETTERS = "aab_A1 \né\u212a"
SETS = [*"aab.", r"\w", r"\W", r"\d", r"\s", "[ab]", "[^a]", "[]a-c]", r"\n", r"\x41", "é", "k"]
ANCHORS = ["^", "$", r"\b", r"\B", r"\A"]
PYTHON_ONLY = [r"\Z", "(?=a)", "(?![ab])", "(?<=a)", r"(?<!\w)", r"(?=\s|$)", "(?!a|b)", "(?#c)a"]
RE2_ONLY = [r"\z", r"\pL", r"\p{Latin}", "[[:alpha:]]", r"\Qa.\E", "(?i)a", "(?U)a+", "a{,2}"]
REPEATS = ["*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}"]


def random_pattern(chance, extras, depth=3):
    kind = chance.random()
    if not depth or kind < 0.2:
        return chance.choice(SETS if chance.random() < 0.8 else [*ANCHORS, *extras, ""])
    parts = [random_pattern(chance, extras, depth - 1) for _ in range(chance.randint(2, 3))]
    if kind < 0.45:
        return "".join(parts)
    opening = chance.choice(["(", "(?:", "(?:", "(?i:", "(?s:", "(?m:"])
    if kind < 0.65:
        return f"{opening}{'|'.join(parts)})"
    return f"{opening}{parts[0]}){chance.choice(REPEATS)}{chance.choice(['', '', '?'])}"


def automaton_of(patterns, dialect, whole_tokens):
    expressions = [checked_pattern(pattern, dialect, Budget()) for pattern in patterns]
    return Automaton(expressions, whole_tokens, Budget())


def check_against_re(patterns, text, automaton):
    matcher = automaton.borrow(text, Budget())
    for start in range(len(text)):
        matcher.scan(start)
        for index, pattern in enumerate(patterns):
            match = re.compile(pattern).match(text, start)
            assert matcher.ends[index] == (match.end() if match else -1), (pattern, text, start)
    automaton.give_back(matcher)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_each_pattern_matches_what_re_matches(seed):
    chance = random.Random(seed)
    for _ in range(150):
        patterns = [random_pattern(chance, PYTHON_ONLY) for _ in range(3)]
        automaton = automaton_of(patterns, "python", False)
        for _ in range(6):
            check_against_re(patterns, "".join(chance.choices(LETTERS, k=7)), automaton)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_whole_token_matches_as_in_re2(seed):
    chance, matched = random.Random(seed), 0
    for _ in range(150):
        patterns = [random_pattern(chance, RE2_ONLY) for _ in range(3)]
        automaton = automaton_of(patterns, "regex", True)
        references = list(map(re2.compile, patterns))
        for _ in range(20):
            token = "".join(chance.choices(LETTERS, k=chance.randint(1, 3)))
            expected = [index for index, each in enumerate(references) if each.fullmatch(token)]
            assert automaton.whole_matches(token, Budget()) == expected, (patterns, token)
            matched += len(expected)
    assert matched > 200


@pytest.mark.parametrize(
    "pattern",
    ["(?x) a + \\  b # note", r"(?a)\w+", r"\N{LATIN SMALL LETTER A}\141\u0061", "a{,2}", "a{}"],
)
def test_pythons_own_syntax(pattern):
    for text in ("aa b", "aaaé", "a{}"):
        check_against_re([pattern], text, automaton_of([pattern], "python", False))


def test_long_scans_that_share_their_ends_agree_with_re():
    patterns, chance = ["a*b", "[ab]*?c", "(aa)+(?!a)", "[^c]{70}", "a"], random.Random(1)
    automaton = automaton_of(patterns, "python", False)
    for _ in range(10):
        runs = ["a" * chance.randint(0, 200) + chance.choice("bbc") for _ in range(4)]
        check_against_re(patterns, "".join(runs) + "a" * 150, automaton)


def test_a_full_cache_is_emptied_and_the_matches_stay_right():
    pattern, chance = "[ab]*a[ab]{17}c", random.Random(0)
    automaton = automaton_of([pattern], "regex", True)
    for last in "ab":
        token = "".join(chance.choices("ab", k=40_000)) + last + "b" * 17 + "c"
        assert automaton.whole_matches(token, Budget()) == ([0] if last == "a" else [])
    assert 100_000 < automaton.extra_bytes < 5_000_000


@pytest.mark.parametrize(
    ("pattern", "named"),
    [
        ("a(?!bc)", "lookahead"),
        ("(?<=ab)c", "lookbehind"),
        (r"(a)\1", "backreference"),
        ("(?>a)b", "atomic"),
        ("a*+", "possessive"),
        ("(a{1000}){1000}", "too large"),
        ("(", "not a Python pattern"),
        ("(" * 3000 + ")" * 3000, "nest too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_what_an_automaton_cannot_do_is_named(pattern, named):
    with pytest.raises(BadPattern, match=named):
        checked_pattern(pattern, "python", Budget())


@pytest.mark.parametrize("split", ["words", "text"])
def test_a_slow_pattern_keeps_to_the_deadline(split):
    grammar = Grammar("S -> /[ab]*a[ab]{1000}c/", limits=Limits(timeout_ms=200))
    with pytest.raises(BudgetExceeded, match="200 ms"):
        grammar.parse("".join(random.Random(0).choices("ab", k=100_000)), split=split)


@pytest.mark.slow
@pytest.mark.parametrize(("split", "unit"), [("text", "a"), ("words", "a.")])
def test_a_pattern_that_reads_far_and_fails_is_not_quadratic(split, unit):
    """Quadratic work would take minutes, and so run out of the default budget."""
    grammar = Grammar("S -> ('a' | '.' | /[a.]*b/)+")
    assert grammar.parse(unit * (190_000 // len(unit)), split=split, include=[]).accepted


def test_threads_can_share_a_grammar():
    grammar, results = Grammar("%split text\nS -> /[ab]*a[ab]{12}c/+"), {}

    def work(seed):
        text = "".join(random.Random(seed).choices("ab", k=30_000)) + "b" * 12 + "c"
        results[seed] = (grammar.parse(text, include=[]).accepted, text[-14] == "a")

    threads = [threading.Thread(target=work, args=(seed,)) for seed in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(results) == 6
    assert set(results.values()) == {(True, True), (False, False)}
