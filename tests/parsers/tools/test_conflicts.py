import random
from itertools import product
from string import ascii_uppercase

import pytest
from hypothesis import given

from parsewood import Grammar
from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar import model
from parsewood.parsers.grammar.properties import reachable_symbols
from parsewood.parsers.tools import conflicts
from parsewood.parsers.tools.conflicts import determinism
from tests.support.bison import is_lr1
from tests.support.parsing import answer_of
from tests.support.strategies import cases, seeded


def random_grammar(rng):
    """Every rule is useful, since Bison 3.8 miscounts conflicts or crashes if one is not."""
    names, words = "SABC", [model.Terminal(word) for word in "abcde"]
    sides = {(name, tuple(rng.choices(words, k=rng.choice([0, 1, 1, 1])))) for name in names}
    for name in rng.choices("SS" + names, k=rng.randint(2, 5)):
        sides.add((name, tuple(rng.choices([*words, *names], k=rng.randint(1, 4)))))
    rules = [model.Rule(*side) for side in sorted(sides, key=repr)]
    used = reachable_symbols("S", rules, Budget())
    return model.Grammar(tuple(rule for rule in rules if rule.lhs in used), "S")


def test_random_grammars_are_deterministic_where_bison_says_so(tmp_path):
    verdicts = []
    for seed in range(120):
        grammar = random_grammar(random.Random(seed))
        verdicts.append(determinism(compile_grammar(grammar, Budget()), Budget())["deterministic"])
        assert verdicts[-1] == is_lr1(grammar, tmp_path), seed
    assert 20 < sum(verdicts) < 100


@seeded(300)
@given(cases(most_tokens=8))
def test_a_deterministic_grammar_never_forks(case):
    grammar = compile_grammar(case.grammar, Budget())
    if determinism(grammar, Budget())["deterministic"]:
        answer = answer_of(grammar, case.tokens, "lr", ["count"])
        assert answer["stats"]["forked_tokens"] == 0
        assert answer["tree_count"] in ("0", "1")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S -> 'a' A 'c' | 'a' B 'd' | 'b' A 'd' | 'b' B 'c'\nA -> 'e'\nB -> 'e'", True),
        ("S -> 'a' A 'c' | 'a' B 'd' | 'b' A 'd' | 'b' B 'd'\nA -> 'e'\nB -> 'e'", False),
        ("S -> A 'x' 'y' | B 'x' 'z'\nA -> 'a'\nB -> 'a'", False),
        ("%left '+'\n%left '*'\nE -> E '+' E | E '*' E | 'n'", True),
        ("S -> 'if' | /[a-z]+/", False),
        ("%split text\nS -> 'if' | /[a-z]+/", True),
        ("S -> /[a-z]+/ | /[a-c]+/", False),
        ("%split text\nS -> /[a-z]+/ | /[a-c]+/", False),
        ("S -> /[a-z]+/ | /[0-9]+/ | '(' /[a-c]+/", True),
        ("start: A | B\nA.2: /[a-c]+/\nB: /[a-z]+/", True),
        ('start: a | b\na: "select"i\nb: "SELECT"', False),
        ('start: a | b\na: "Select"i\nb: "SELECT"i', False),
        ('start: a | b\na: "select"\nb: "SELECT"', True),
        ('start: A | B\nA.2: "select"i\nB: "SELECT"', True),
        ('%split words\nstart: A | B\nA: "select"i\nB: /[A-Z]+/', False),
        ('%split words\nstart: A | B\nA: "ios"i\nB: /[a-z]+[A-Z]+/', False),
        ('%split words\nstart: A | B\nA: "ios"i\nB: /[0-9]+/', True),
        ('%split words\nstart: A | B\nA: "straße"i\nB: /[a-z]+/', False),
        ('%split words\nstart: A | B\nA: "strasse"i\nB: /.*ß.*/', False),
        ('%split words\n%reserve "if"\nstart: A | B\nA: "if"i\nB: /[A-Z]+/', False),
        ('%split words\n%reserve "if" "IF"\nstart: A | B\nA: "if"i\nB: /[a-zA-Z]+/', False),
        ('%split words\n%reserve "if"\nstart: A | B\nA: "if"i\nB: /[a-z]+/', True),
        ('%split words\n%reserve "if"i\nstart: A | B\nA: "if"i\nB: /[A-Z]+/', True),
        ("S -> /[ab]*a[ab]{20}/ | /[0-9]+/", None),
        ("S -> S S | /[ab]*a[ab]{20}/ | /[0-9]+/", False),
        ("S -> N | V\nN -> 'a' | 'b' | 'c'\nV -> 'c' | 'd'", False),
        ("S -> N | /[c-z]+/\nN -> 'a' | 'b' | 'c'", False),
        ("S -> 'x' A 'if' | 'x' B /[a-z]+/\nA -> 'a'\nB -> 'a'", False),
        ("%split characters\nS -> A | B\nA -> /[a-m]/\nB -> /[n-z]/", True),
        ("%split characters\nS -> A | B\nA -> /[a-n]/\nB -> /[n-z]/", False),
        ("S -> 'a' Undefined | 'a' Undefined 'b' | 'a'", True),
        ("S(x y) -> A(x, y)\nA('a', 'b') -> ε", None),
        ("S -> A[N=?n] A[N=?n]\nA[N=sg] -> 'a'", None),
    ],
)
def test_verdicts(text, expected):
    facts = Grammar(text).analyze()
    assert facts["deterministic"] is expected
    assert bool(facts["conflicts"]) == (expected is False)


def test_a_conflict_is_shown_once_by_its_rules():
    grammar = Grammar("S -> 'if' S\nS -> 'if' S 'else' S\nS -> 'x' | '(' S ')'")
    assert grammar.analyze()["conflicts"] == [
        {
            "kind": "shift/reduce",
            "after": ["'if'", "'if'", "S"],
            "on": "'else'",
            "rules": ["S -> 'if' S •", "S -> 'if' S • 'else' S"],
            "lines": [1, 2],
        }
    ]


def test_a_conflict_at_the_end_has_no_token():
    [conflict] = Grammar("S -> A | B\nA -> 'a'\nB -> 'a'").analyze()["conflicts"]
    assert (conflict["kind"], conflict["on"]) == ("reduce/reduce", None)


def test_conflicts_have_the_users_names_after_precedence():
    found = Grammar("%left '+'\nE -> E '+' E | E '*' E | 'n'").analyze()["conflicts"]
    assert found
    assert "^^" not in str(found)


def test_only_the_first_conflicts_are_listed():
    rules = " | ".join(f"E '{operator}' E" for operator in "+-*/")
    assert len(Grammar(f"E -> {rules} | 'n'").analyze()["conflicts"]) == 5


@pytest.mark.parametrize("limit", ["_MOST_ITEMS", "_MOST_MS"])
def test_a_search_that_is_given_up_keeps_the_rest_of_the_analysis(limit, monkeypatch):
    monkeypatch.setattr(conflicts, limit, 0)
    chain = (f"A{n} -> A{n + 1} 'x{n}' | 'y{n}'" for n in range(500))
    facts = Grammar("\n".join(chain)).analyze()
    assert (facts["deterministic"], facts["undefined"]) == (None, ["A500"])


def test_a_large_lexicon_is_searched_by_its_classes(monkeypatch):
    monkeypatch.setattr(conflicts, "_MOST_ITEMS", 100_000)
    words = (f"{name} -> '{name}{number}'" for name in "NV" for number in range(1_500))
    assert Grammar("\n".join(["S -> N V N", *words])).analyze()["deterministic"] is True


@pytest.mark.parametrize(("pattern", "expected"), [("[a-z]+", False), ("[0-9]+", True)])
def test_a_large_lexicon_that_ignores_case_is_compared_with_a_pattern(pattern, expected):
    rng = random.Random(0)
    words = " | ".join(f'"{"".join(rng.choices(ascii_uppercase, k=8))}"i' for _ in range(2_000))
    grammar = Grammar(f"%split words\nstart: NAME | item\nNAME: /{pattern}/\nitem: {words}")
    assert grammar.analyze()["deterministic"] is expected


def test_a_word_that_ignores_case_conflicts_with_a_pattern_if_some_spelling_has_two_trees():
    rng, verdicts = random.Random(0), []
    spellings = [*map("".join, product("aA", "sSſ", "sSſ")), *map("".join, product("aA", "ßẞ"))]
    for _ in range(150):
        sets = ("[" + "".join(rng.sample("aAsSß", rng.randint(1, 3))) + "]+" for _ in range(2))
        reserved = "".join(f'%reserve "{each}"\n' for each in spellings if rng.random() < 0.5)
        text = f'%split words\n{reserved}start: A | B\nA: "aß"i\nB: /{"".join(sets)}/'
        grammar = Grammar(text)
        verdicts.append(all(grammar.parse([each]).tree_count == 1 for each in spellings))
        assert grammar.analyze()["deterministic"] is verdicts[-1], text
    assert 20 < sum(verdicts) < 130
