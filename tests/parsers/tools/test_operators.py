"""What analysis says of operators, before and after their precedence is declared."""

import random

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.tools.analysis import analyze
from tests.support.grammars import answer, read


def facts(text):
    return analyze(read(text), Budget())


def suggested(text):
    [finding] = facts(text)["findings"]
    assert finding["code"] == "ambiguous_operator"
    assert finding["message"].splitlines()[1:] == finding["declarations"]
    return finding["declarations"]


@pytest.mark.parametrize(
    ("rules", "lines", "sentence"),
    [
        (
            "e -> e '^' e | e '*' e | e '+' e | e '-' e | '~' e | e '!' | 'not' e | 'x'",
            ["%right 'not'", "%left '+' '-'", "%left '*'", "%right '~'", "%right '^'", "%left '!'"],
            "not x + ~ x ^ x ! * x - x",
        ),
        ("e -> e ('*' | '+') e | 'x'", ["%left '+'", "%left '*'"], "x + x * x + x"),
        ("e -> '-' e | e '[' e ']' | 'x'", ["%right '-'", "%left '['"], "- x [ x ]"),
        ("e -> e '?' e ':' e | 'x'", ["%right ':' '?'"], "x ? x : x ? x : x"),
        (
            "s -> 'if' 'then' s ('else' s)? | 'x'",
            ["%right 'then'", "%right 'else'"],
            "if then if then x else x",
        ),
        (
            'start: e\n?e: e "+" e | e TIMES e | e "or"i e | "x"\nTIMES: "*"\n%ignore " "',
            ['%left "or"i', '%left "+"', "%left TIMES"],
            "x + x * x or x + x",
        ),
        (
            'start: e\n?e: e "\\"" e | e "\\\\" e | e /[*\\/]/ e | "x"\n%ignore " "',
            ['%left "\\"" "\\\\"', "%left /[*\\/]/"],
            'x " x \\ x / x',
        ),
    ],
)
def test_suggested_lines_can_be_pasted(rules, lines, sentence):
    assert suggested(rules) == lines
    assert answer(read(rules), sentence)["tree_count"] != "1"
    declared = "\n".join([*lines, rules])
    assert facts(declared)["findings"] == []
    assert answer(read(declared), sentence)["tree_count"] == "1"


def test_a_named_terminal_is_ranked_by_what_it_matches():
    text = '?e: e MUL e | e ADD e | e OR e | "1"\nADD: "+" | "-"\nMUL: /[*\\/]/\nOR: /or\\b/i'
    assert suggested(text) == ["%left OR", "%left ADD", "%left MUL"]


def test_a_suggestion_keeps_the_grammars_own_levels():
    text = "%nonassoc '<'\n%left '*'\ne -> e '<' e | e '*' e | e '/' e | e '+' e | 'x'"
    assert suggested(text) == ["%nonassoc '<'", "%left '+'", "%left '*' '/'"]


@pytest.mark.parametrize("seed", range(60))
def test_a_suggestion_settles_every_conflict(seed):
    rng = random.Random(seed)
    shapes = ["e + e", "e * e", "e = e", "e @ e", "e and e", "- e", "e - e", "not e", "e !"]
    shapes += ["e ? e : e", "e [ e ]", "let e in e", "e like e", "e like e escape e"]
    chosen = [shape.split() for shape in ["e + e", *rng.sample(shapes[1:], 5), "x"]]
    if rng.random() < 0.5:
        chosen += [["if", "e", "then", "e"], ["if", "e", "then", "e", "else", "e"]]
    rules = "".join(f"\ne -> {' '.join(w if w == 'e' else repr(w) for w in s)}" for s in chosen)
    words = sorted({word for shape in chosen for word in shape} - {"e"})
    own = [
        f"%{rng.choice(['left', 'precedence'])} '{word}'" for word in rng.sample(words, seed % 3)
    ]
    lines = next(
        finding["declarations"]
        for finding in facts("\n".join(own) + rules)["findings"]
        if "declarations" in finding
    )
    codes = [finding["code"] for finding in facts("\n".join(lines) + rules)["findings"]]
    assert "ambiguous_operator" not in codes


@pytest.mark.parametrize(
    "text",
    [
        "e -> e '+' t | t\nt -> t '*' f | f\nf -> '-' f | '[' e ']' | 'x'",
        "e -> t ('+' t)*\nt -> '[' e ']' | 'x'",
        "s -> 'if' s ('else' s)? 'end' | 'x'",
        "s -> m | u\nm -> 'if' m 'else' m | 'x'\nu -> 'if' s | 'if' m 'else' u",
        "s -> x ('b' | 'c') 'd'\nx -> 'a' | 'a' ('b' | 'c') 'e'",
        "S -> NP 'sleeps'\nNP -> NP PP | 'cats'\nPP -> 'with' NP",
    ],
)
def test_no_suggestion_without_an_ambiguous_operator(text):
    assert facts(text)["findings"] == []


def test_the_facts_are_those_of_the_users_own_rules():
    rules = """e -> e '+' e [0.2] | e '*' e [0.2] | e '^' e [0.2] | e '<' e [0.2] | t [0.1]
        t -> 'x' [0.5] | '[' e ']' [0.25] | Missing [0.125] | Endless '+' e [0.125]
        Endless -> Endless '!' [1]
        Lost -> e '+' e [1]
    """
    declared = facts(f"{rules}%left '<'\n%left '+'\n%left '*'\n%right '^'")
    plain = facts(rules)
    plain["findings"] = [f for f in plain["findings"] if f["code"] != "ambiguous_operator"]
    assert declared == plain
    assert (plain["unreachable"], plain["unproductive"]) == (["Lost"], ["Endless"])


def test_a_terminal_counts_once_whether_or_not_trees_show_it():
    found = facts('start: "," a\n!a: "," N\nN: /\\d+/')
    assert (found["terminals"], found["findings"]) == (2, [])
