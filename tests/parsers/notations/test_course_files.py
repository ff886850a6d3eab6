"""Grammars as courses hand them out, spreadsheets save them and other tools print them."""

import math
from random import Random

import nltk
import pytest

from parsewood.parsers.grammar.model import Terminal
from tests.support.grammars import answer, mistakes, read, rules, trees, warnings

PCFG = {"S -> N V": 1, "N -> 'owls'": 0.25, "N -> 'bats'": 0.75, "V -> 'hunt'": 1}
ROWS = [("S", "N V", "1.0"), ("N", "owls", "0.25"), ("N", "bats", "0.75"), ("V", "hunt", "1.0")]


def weights(grammar):
    values = [round(math.exp(rule.log_weight), 9) for rule in grammar.rules]
    return dict(zip(rules(grammar), values, strict=True))


def laid_out(layout):
    return "\n".join(layout.format(lhs=lhs, rhs=rhs, p=p) for lhs, rhs, p in ROWS)


@pytest.mark.parametrize(
    "above",
    [
        "",
        "Grammar\n",
        "Rules:\n\n",
        "== Grammar ==\n---\n",
        "S\n",
        "S ; 1.0\n",
        "Start symbol: S\n",
    ],
)
@pytest.mark.parametrize(
    "layout",
    [
        "{lhs} -> {rhs} {p}",
        "{lhs} -> {rhs} ({p})",
        "{lhs} -> {rhs} : {p}",
        "{lhs} -> {rhs} p={p}",
        "{lhs} -> {rhs} # {p}",
        "{lhs} -> {rhs} // p = {p}",
        "{lhs} -> {rhs} /* {p} */",
        "{lhs} -> {rhs} # {p} as counted",
        "{lhs} -> {rhs} ; {p}",
        "{p} {lhs} -> {rhs}",
        "{p} {lhs}->{rhs}",
        "{p} {lhs} →{rhs}",
        "{lhs} {rhs} {p}",
        "{lhs}\t{rhs}\t{p}  # a remark",
        "{p},{lhs},{rhs}",
        "{p}, {lhs}, {rhs}",
        "{p};{lhs};{rhs};;",
        "{lhs},{rhs},{p}",
        '"{p}"\t"{lhs}"\t"{rhs}"',
        '"{p}" "{lhs}" "{rhs}"',
        '"{lhs}","{rhs}","{p}"',
        '"{lhs} -> {rhs}"\t"{p}"',
    ],
)
def test_every_layout_gives_the_same_grammar(layout, above):
    grammar = read(above + laid_out(layout))
    assert (grammar.start, weights(grammar), grammar.warnings) == ("S", PCFG, ())


@pytest.mark.parametrize(
    "text",
    [
        "S -> N V # 1\nN -> owls | bats # 0.25, 0.75\nV -> hunt # 1",
        "S -> N V # 100%\nN -> owls # 25%\nN -> bats # 75%\nV -> hunt # 100%",
        "weight,lhs,rhs\n2,S,N V\nLexicon\n1,N,owls\n3,N,bats\n2,V,hunt",
        "0x1p+0 S N V\n0x1.0p-2 N owls\n0x1.8000000000000p-1 N bats\n1 V hunt",
        "4 NONTERMINAL N\n3 UNARYRULE N bats\n1 UNARYRULE N owls\n4 UNARYRULE V hunt\n"
        "4 BINARYRULE S N V",
        "sep=,\n1,S,N V\n1,N,owls\n3,N,bats\n1,V,hunt",
        "# version 1.0\nS N V 1\nN owls 1 # was 2\nN bats 3\nV hunt 1",
        "sep=;\n1;S;N V\n1;N;owls\n3;N;bats\n1;V;hunt",
        "1,S,N,V\n1,N,owls\n3,N,bats\n1,V,hunt",
        "1, S, N V\n1, N, owls\n3, N, bats\n1, V, hunt",
        "1 N owls\n3 N bats\n1 S N V\n1 V hunt\n%start S",
    ],
)
def test_other_ways_to_write_it(text):
    grammar = read(text)
    assert (grammar.start, weights(grammar), grammar.warnings) == ("S", PCFG, ())


@pytest.mark.parametrize("weight", ["16", "0.5"])
def test_a_first_row_for_the_tag_hash_names_no_start(weight):
    assert trees(read(f"{weight} # pound\n1 ROOT # #"), "pound pound") == [
        "(ROOT (# pound) (# pound))"
    ]


@pytest.mark.parametrize("first", range(6))
def test_penns_tags_read_alike_with_the_weight_first_or_last(first):
    rows = ["# £", "$ $", "CD five", "QP # CD", "QP $ CD", "ROOT QP"]
    rows = rows[first:] + rows[:first]
    one, other = (read("\n".join(map(form.format, rows))) for form in ("0.5 {}", "{} 0.5"))
    assert (weights(one), other.warnings) == (weights(other), ())
    assert trees(other, "£ five") == ["(ROOT (QP (# £) (CD five)))"]


def test_brackets_around_every_rule_are_no_separators():
    assert warnings(read("S -> ( L ) [1]\nL -> ( S ) [0.5] | ( ) [0.5]")) == []


@pytest.mark.parametrize(
    ("text", "format", "expected"),
    [
        ("S|<POS> -> np 's ; 0.5", "spaced", {"np 's": 0.5}),
        ("S|<A> -> a 0.25 | b 0.75", "spaced", {"a": 0.25, "b": 0.75}),
        ("S|<A> -> a 1\nS|<A> -> b 3", "weight-last", {"a": 0.25, "b": 0.75}),
    ],
)
def test_a_first_left_side_with_a_bar_in_it(text, format, expected):
    grammar = read(text)
    assert grammar.format == format
    assert {
        " ".join(word.text for word in rule.rhs): math.exp(rule.log_weight)
        for rule in grammar.rules
    } == pytest.approx(expected)


def test_a_word_of_a_counts_file_may_be_spelt_like_a_tag():
    grammar = read("1 BINARYRULE S N N\n1 UNARYRULE N S")
    assert trees(grammar, "S S") == ["(S (N S) (N S))"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("POS -> 's | '", ['POS -> "\'s"', 'POS -> "\'"']),
        ("V -> 're | n't\n  | 'll", ['V -> "\'re"', 'V -> "n\'t"', 'V -> "\'ll"']),
        ("S -> 'S\n'S -> ’s", ['S -> <"\'S">', "<\"'S\"> -> '’s'"]),
        ("S -> 's x' # 's", ["S -> 's x'"]),
        ("S -> a | '' # 's", ["S -> 'a'", "S -> ε"]),
        ("S -> A|B\nA|B -> 'a'", ['S -> <"A|B">', "<\"A|B\"> -> 'a'"]),
        ("P -> # ; 0.5\nP -> ; ; 0.5", ["P -> '#'", "P -> ';'"]),
        ("Grammar with 1 productions (start state = S)\n  S -> u'a' u\"b\"", ["S -> 'a' 'b'"]),
        ("S -> a|b", ["S -> 'a'", "S -> 'b'"]),
        ("rules:\n | rules a\n;", ["rules -> ε", "rules -> rules 'a'"]),
        ("rules\n : a\n | b ;", ["rules -> 'a'", "rules -> 'b'"]),
    ],
)
def test_bare_quotes_and_bars(text, expected):
    assert rules(read(text)) == expected


@pytest.mark.parametrize("text", ["'\\'", "'\\' | '/'", "'\\' '\\' | \"a\\\"", "'\\' | '|' | '+'"])
def test_a_backslash_is_a_word_as_in_nltk(text):
    theirs = nltk.CFG.fromstring(f"S -> {text}").productions()
    ours = read(f"S -> {text}").rules
    assert [rule.rhs for rule in ours] == [tuple(map(Terminal, rule.rhs())) for rule in theirs]


@pytest.mark.parametrize("seed", range(10))
def test_a_grammar_that_nltk_induced_and_printed(seed):
    random = Random(seed)
    tags = ["NN", "-RRB-", "''", "``", "#", ":", ",", "PRP$", "ADVP|PRT"]
    words = ["a", "'s", "''", "#", "1\\/2", '"', "|", "New York", "->", "NN", "[0.5]"]
    productions = []
    for _ in range(4):
        leaves = [nltk.Tree(random.choice(tags), [random.choice(words)]) for _ in range(4)]
        tree = nltk.Tree("S", leaves)
        tree.chomsky_normal_form(horzMarkov=2, vertMarkov=seed % 2)
        productions += tree.productions()
    theirs = nltk.induce_pcfg(nltk.Nonterminal("S"), productions[::-1])
    ours = read(str(theirs))
    assert ours.start == "S"
    for rule, production in zip(ours.rules, theirs.productions(), strict=True):
        rhs = [Terminal(s) if isinstance(s, str) else s.symbol() for s in production.rhs()]
        assert (rule.lhs, list(rule.rhs)) == (production.lhs().symbol(), rhs)
        assert math.exp(rule.log_weight) == pytest.approx(production.prob(), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "start", "meant"),
    [
        ("1 N a\n1 TOP N", "TOP", None),
        ("1 ROOT N\n1 TOP N\n1 N a", "ROOT", None),
        ("N a 1\nROOT N 1", "ROOT", None),
        ("N -> a\nROOT -> N", "N", "ROOT"),
        ("N -> a\nNP -> N\nClause -> NP b", "N", "Clause"),
        ("N -> a\nX -> Y N\nY -> X | b", "N", "X"),
        ("NP -> N N\nS -> NP\nN -> a", "NP", "S"),
        ("x: a\nstart: x x", "x", "start"),
        ("N -> a\nX -> N\nY -> b", "N", None),
        ("S -> a\nS -> T\nT -> S b", "S", None),
        ("%start N\nN -> a\nS -> N", "N", None),
    ],
)
def test_the_start_symbol(text, start, meant):
    grammar = read(text)
    assert grammar.start == start
    assert [warning.code for warning in grammar.warnings] == ["suspicious_start"] * bool(meant)
    assert all(f"start to {meant} " in warning.message for warning in grammar.warnings)


ALPHABET = " | ".join(f"'{letter}'" for letter in "abcdefghijklmnopqrstuvwxyz")


@pytest.mark.parametrize(
    ("text", "format", "code", "named"),
    [
        ("S -> 'a' #x20 'b'", "cfg", "suspicious_comment", "#x20"),
        ("S -> 'a' #'[a-z]+'", "ebnf", "suspicious_comment", "#'[a-z]+'"),
        ("S -> 'a' [01]", "cfg", "suspicious_symbol", "[01]"),
        ("S -> a # 0.3\nS -> b # 0.3", None, "suspicious_comment", "[0.3]"),
        ("S -> a # 0.5\nS -> b", None, "suspicious_comment", "[0.5]"),
        ("S -> a (0.6) | b", None, "suspicious_symbol", "[0.6]"),
        ("S -> a p=0.6 | b p=0.6", None, "suspicious_symbol", "[0.6]"),
        ("S -> a 0.6 | b", None, "suspicious_symbol", "[0.6]"),
        ("S -> 0.3 a | 0.7 b", None, "suspicious_symbol", "[0.3]"),
        ("S -> a ( 0.3 ) | b ( 0.7 )", None, "suspicious_symbol", "[0.3]"),
        ("S -> a (30%) | b 70%", None, "suspicious_symbol", "[30/100]"),
        ("S -> A % 1.0\nA -> a % 1.0", None, "suspicious_symbol", "Every rule has %"),
        ("S -> A prob: 1.0\nA -> a prob: 1.0", None, "suspicious_symbol", "Every rule has prob:"),
        ("S ||| A ||| 1.0\nA ||| a ||| 1.0", None, "suspicious_symbol", "Every rule has |||"),
        ("S -> 0 | 1 | 2 ... 9", None, "suspicious_symbol", "each alternative"),
        ("S -> a | . . . | z", None, "suspicious_symbol", "each alternative"),
        ("S -> a S | 𝜆", None, "suspicious_symbol", "ε"),
        ("S -> a 3 | b 2 | c 7", None, "suspicious_symbol", "weight-last"),
        ("S -> a S | lambda", None, "suspicious_symbol", "ε"),
        ("S -> aS | lambda", "letters", "suspicious_symbol", "ε"),
        ("S -> 0 | … | 9", None, "suspicious_symbol", "each alternative"),
        ("S -> 'a' | 'ε'", None, "suspicious_symbol", "empty string"),
        ("S -> 0..9", None, "suspicious_symbol", "each alternative"),
        ("S -> ha{2,3}", None, "suspicious_symbol", "ebnf"),
        ("S -> 'ha'{2,3}", "cfg", "suspicious_symbol", "ebnf"),
        ("S -> /\\d+/+ | a + a", None, "suspicious_symbol", "ebnf"),
        ("#DIV/0!\tS\ta\n1\tS\tb", None, "suspicious_comment", "#DIV/0!"),
        ("1\tS\ta\n1\tS\t#NAME?", None, "suspicious_comment", "#NAME?"),
        ("S -> a [1]\n#N/A -> b [1]", None, "suspicious_comment", "#N/A"),
        (f"<w> ::= <w> <w> | {ALPHABET}", None, "suspicious_split", "split"),
        ("S -> 'a' ' ' 'b'", None, "suspicious_split", "split"),
        ('main -> "a" {% id %}', None, "suspicious_format", "nearley"),
        ("S -> /a+/+ | b)", None, "suspicious_format", "ebnf"),
    ],
)
def test_a_doubt_is_named(text, format, code, named):
    first = read(text, format=format).warnings[0]
    assert first.code == code
    assert named in first.message


@pytest.mark.parametrize(
    "text",
    [
        "S -> A B # 1\nA -> a # 2\nB -> b # 3.1",
        "S -> A B # 1. A sentence\nA -> a # 2. A subject\nB -> b # 100% sure",
        "S -> a # 1.0 first draft",
        "S -> a # 0.5 seconds\nS -> b",
        "S -> add 1/2 cup | 0.25 * S | 50% of S",
        "R -> A .. B\nA -> 1\nB -> 2",
        "2NP\nX -> a\n2NP -> X X",
        "1 S x[i=0] ,\n1 S a",
        "s: e  # { $$ = $1 }\ne: 'a'",
        "S -> S 0 | S 1 | 0.5",
        "E -> lambda x E | x ... x",
        "1 S ...\n1 S lambda",
        pytest.param("1 S U.S.\n" + "\n".join(f"1 S {n}," for n in range(500)), id="treebank"),
        "S -> a # x20, and #x2 or 'b'",
        f"%split characters\nW -> {ALPHABET}",
    ],
)
def test_what_is_meant_is_not_doubted(text):
    grammar = read(text)
    assert not grammar.weighted or grammar.format == "weight-first"
    assert warnings(grammar) == []


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("S -> /\\d+/+", "4 15"),
        ("S -> A {',' A}\nA -> 'x'", "x , x"),
        ("S -> A [A]\nA -> 'x'", "x"),
        ("S -> 'x' ['y' 'z']", "x"),
        ("S -> /[\\u4e00-\\u9fff]\\ud83d\\ude00\\U0001F600\\\\u0041/", "北😀😀\\u0041"),
    ],
)
def test_ebnf_is_read_as_such(text, sentence):
    assert len(trees(read(text), sentence.split())) == 1


@pytest.mark.parametrize(
    ("text", "name", "nearest"),
    [
        ("/* a\n b */\ngrammar Sum;\nsum : INT ;\nINT : [0-9]+ ;", "ANTLR", "lark"),
        ("lexer grammar L;\nA : 'a' ;", "ANTLR", "lark"),
        ("sum : INT ;\nINT : [0-9]+ ;", "ANTLR", "lark"),
        ("S ::= A\n<?TOKENS?>\nA ::= [a-z]", "REx", "w3c-ebnf"),
        ("```abnf\na = 2DIGIT\n```", "Markdown", "backquotes"),
        ("Sum <- Num ('+' Num)*", "PEG", "ebnf"),
        ("start\n  = a:sum { return a; }", "PEG", "ebnf"),
        ('sum = { num ~ ("+" ~ num)* }', "PEG", "ebnf"),
        ('@builtin "number.ne"\nmain -> int', "nearley", "ebnf"),
        ("S = word <'.'>\nword = #'[a-z]+'", "Instaparse", "ebnf"),
        ("#ABNF 1.0;\nroot $a;\n$a = b;", "SRGS", "jsgf"),
        ('<?xml version="1.0"?>\n<grammar root="a"><rule id="a">b</rule>', "SRGS", "jsgf"),
        ("<structure>\n<type>grammar</type>", "JFLAP", "letters"),
        ("[S] ||| [A] b ||| -0.3", "cdec", "cfg"),
        ("{'S': [['a']]}", "Python dict", "json"),
        ('RULES = {\n  "<start>": ["a"],\n}', "Python dict", "json"),
        ('S --> A B [0,0;1,0]\nA --> "a"', "MCFG", "lcfrs"),
        ("initial: [S]\nS → [[Var 0 0]] (A)", "MCFG", "lcfrs"),
        ("module.exports = grammar({\n  name: 'a',", "tree-sitter", "lark"),
        ('g = nltk.CFG.fromstring("""\nS -> \'a\'\n""")', "Python code", "triple quotes"),
    ],
)
def test_another_notation_is_refused_by_name(text, name, nearest):
    (mistake,) = mistakes(text)
    assert name in mistake.message
    assert nearest in mistake.message


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Our toy\nS -> a", 1),
        ("S ; 0.5\nS -> a ; 1.0", 1),
        ("S -> a\nS", 2),
        ("1 S a\nS a b", 2),
        ("NaN\tS\ta\n1\tS\tb\n1\tS\tc", 1),
        ("S a 1\nS b", 2),
        ("N -> 'cat' | 's", 1),
    ],
)
def test_a_line_that_is_no_rule_is_never_skipped(text, line):
    assert [mistake.line for mistake in mistakes(text)] == [line]


def test_choosing_a_split_settles_that_doubt():
    grammar = read("S -> 'a' ' ' 'b'")
    assert [each["code"] for each in answer(grammar, "a b")["warnings"]] == ["suspicious_split"]
    assert answer(grammar, "a b", split="characters")["warnings"] == []
