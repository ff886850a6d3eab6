"""The README's table of parsewood, NLTK and Lark, made again by running all three.

Each row's function yields its three cells. A "no" is a refusal, with the tool's own message, of
the rule that the row is about, or else the lack of any module, class or function for the task.
"""

import functools
import math
import re
import subprocess
import sys
from pathlib import Path

import lark
import nltk
import pytest
from lark import Lark
from lark.indenter import Indenter
from lark.visitors import CollapseAmbiguities
from nltk.ccg import chart as ccg_chart
from nltk.ccg import lexicon as ccg_lexicon

import parsewood
from parsewood import Grammar, ParsewoodError
from tests.support.manual import prose, table
from tests.support.paths import ROOT

ROWS = {}


def row(title):
    return lambda cells: ROWS.setdefault(title, cells)


def yes_if(holds, cell="yes"):
    assert holds
    return cell


def refused(load, text, message):
    with pytest.raises((ParsewoodError, ValueError, lark.GrammarError), match=message):
        load(text)
    return "no"


def offers(package, pattern):
    """Whether the name of any module, class or function in the package has the pattern."""
    return any(re.search(pattern, name, re.IGNORECASE) for name in names_in(package))


@functools.cache
def names_in(package):
    files = list(Path(package.__file__).parent.rglob("*.py"))
    source = "\n".join(file.read_text("utf-8") for file in files)
    return {file.stem for file in files} | set(re.findall(r"(?m)^(?:class|def) (\w+)", source))


def nltk_parser(rules):
    return nltk.ChartParser(nltk.CFG.fromstring(rules))


def lark_trees(rules, text):
    return CollapseAmbiguities().transform(Lark(rules, ambiguity="explicit").parse(text))


PAIRS, LARK_PAIRS = "S -> S S | 'a'", '!start: start start | "a"'


@row("List every tree of an ambiguous sentence")
def every_tree():
    yield yes_if(len(Grammar(PAIRS).parse(["a"] * 4).trees) == 5)
    yield yes_if(len(list(nltk_parser(PAIRS).parse(["a"] * 4))) == 5)
    yield yes_if(len(lark_trees(LARK_PAIRS, "aaaa")) == 5)


@row("Count a billion trees without listing them")
def counting():
    words, catalan = ["a"] * 20, 1_767_263_190
    yield yes_if(Grammar(PAIRS).parse(words).tree_count == catalan)

    chart = nltk_parser(PAIRS).chart_parse(words)

    @functools.cache
    def under_edge(edge):
        return sum(math.prod(map(under_edge, way)) for way in chart.child_pointer_lists(edge))

    roots = chart.select(start=0, end=len(words), is_complete=True)
    assert not [name for name in dir(chart) if re.search("count|num_(tree|parse)", name)]
    yield yes_if(sum(map(under_edge, roots)) == catalan, "with your own code")

    @functools.cache
    def under_node(node):
        if not hasattr(node, "is_ambiguous"):
            return 1
        return sum(math.prod(map(under_node, way.children)) for way in node.children)

    forest = Lark(LARK_PAIRS, ambiguity="forest").parse("".join(words))
    assert not [name for name in dir(forest) if "count" in name]
    yield yes_if(under_node(forest) == catalan, "with your own code")


@row("Say how many trees `S -> S | 'a'` gives `a`")
def cycles():
    yield yes_if(Grammar("S -> S | 'a'").parse("a").tree_count == math.inf, "infinitely many")
    trees = list(nltk_parser("S -> S | 'a'").parse(["a"]))
    yield f"lists {len(trees)}"
    trees = lark_trees('!start: start | "a"', "a")
    yield f"lists {len(trees)}"


@row("Find the most probable tree")
def probabilities():
    rules = "S -> A [0.25] | B [0.75]\nA -> 'a' [1.0]\nB -> 'a' [1.0]"
    yield yes_if(Grammar(rules).parse("a").tree.log_prob == pytest.approx(math.log(0.75)))
    [best] = nltk.ViterbiParser(nltk.PCFG.fromstring(rules)).parse(["a"])
    yield yes_if(best.prob() == pytest.approx(0.75))
    refused(Lark, 'start: "a" [0.75]', "line 1")
    chosen = Lark('start: a | b\na.1: "a"\nb.2: "a"').parse("a").children[0].data
    yield yes_if(chosen == "b", "priorities only")


@row("Learn a grammar from a treebank")
def induction():
    tree = nltk.Tree.fromstring("(S (N owls) (V hunt))")
    yield yes_if(Grammar.induce([tree]).parse("owls hunt").accepted)
    learnt = nltk.induce_pcfg(nltk.Nonterminal("S"), tree.productions())
    yield yes_if(list(nltk.ViterbiParser(learnt).parse(["owls", "hunt"])))
    yield yes_if(offers(nltk, "induce") and not offers(lark, "induce|treebank|train|learn"), "no")


@row("Check agreement with features")
def features():
    rules = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl] -> 'owls'\nV[NUM=pl] -> 'hunt'\nV[NUM=sg] -> 'is'"
    sentences = [["owls", "hunt"], ["owls", "is"]]
    yield yes_if([Grammar(rules).parse(words).tree_count for words in sentences] == [1, 0])
    parser = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(rules))
    yield yes_if([len(list(parser.parse(words))) for words in sentences] == [1, 0])
    yield refused(Lark, "start: n[NUM=?n] v[NUM=?n]", "line 1")


@row("Parse discontinuous phrases (LCFRS)")
def discontinuity():
    rules = "S(X Y Z) -> VP(X, Z) N(Y)\nVP('call', 'up') -> ε\nN('her') -> ε"
    yield yes_if(str(Grammar(rules).parse("call her up").tree) == "(S (VP 0=call 2=up) (N 1=her))")
    assert offers(parsewood, "lcfrs")
    assert not any(offers(peer, "lcfrs|mcfg|discontin") for peer in (nltk, lark))
    yield refused(nltk.CFG.fromstring, rules, "Expected an arrow")
    yield refused(Lark, "start(x y z): vp(x, z) n(y)", "missing colon")


@row("Parse raw text with regular expressions, and give offsets")
def raw_text():
    rules, text = 'start: NAME "=" INT\nNAME: /[a-z]+/\nINT: /[0-9]+/\n%ignore " "', "x =42"
    number = Grammar(rules).parse(text).tree.children[1]
    yield yes_if((number, number.start, number.end) == ("42", 3, 5))
    parser = nltk_parser("S -> 'x' '=' '42'")
    assert list(parser.parse(["x", "=", "42"]))
    refused(nltk.CFG.fromstring, "S -> /[0-9]+/", "Expected a nonterminal")
    yield refused(parser.chart_parse, text, "does not cover")
    number = Lark(rules).parse(text).children[1]
    yield yes_if((number, number.start_pos, number.end_pos) == ("42", 3, 5))


@row("Say where a sentence fails and what was expected")
def failures():
    rules = "S -> 'a' 'b'"
    failure = Grammar(rules).parse("a a").failure
    yield yes_if((failure["position"], failure["expected"]) == (1, ["b"]))
    assert list(nltk_parser(rules).parse(["a", "a"])) == []
    refused(nltk_parser(rules).chart_parse, ["a", "c"], "does not cover .*'c'")
    yield "names unknown words"
    with pytest.raises(lark.UnexpectedCharacters) as raised:
        Lark('start: "a" "b"').parse("aa")
    yield yes_if((raised.value.pos_in_stream, raised.value.allowed) == (1, {"B"}))


@row("Declare operator precedence, as with `%left`")
def precedence():
    rules = "%left '-'\nE -> E '-' E | 'n'"
    trees = Grammar(rules).parse("n - n - n").trees
    yield yes_if(list(map(str, trees)) == ["(E (E (E n) - (E n)) - (E n))"])
    yield refused(nltk.CFG.fromstring, rules, "Bad directive")
    yield refused(Lark, '%left "-"\nstart: start "-" start | "n"', "line 1 column 1")


@row("Read ABNF and Yacc files")
def notations():
    files = ['s = 1*"a"', "%token a\n%%\ns : a | s a ;"]
    yield yes_if(all(Grammar(text).parse("a").accepted for text in files))
    assert offers(parsewood, "abnf|yacc")
    for peer, load in ((nltk, nltk.CFG.fromstring), (lark, Lark)):
        for text in files:
            refused(load, text, "line 1")
        yield yes_if(not offers(peer, "abnf|yacc|bison"), "no")


@row("Parse with dependency grammars and CCG")
def other_formalisms():
    heads, categories = "'runs' -> 'she'", ":- S, NP\nshe => NP\nruns => S\\NP"
    refused(Grammar, heads, "A left side is a nonterminal")
    yield refused(Grammar, categories, "no arrow")
    parsers = [
        nltk.ProjectiveDependencyParser(nltk.DependencyGrammar.fromstring(heads)),
        ccg_chart.CCGChartParser(ccg_lexicon.fromstring(categories), ccg_chart.DefaultRuleSet),
    ]
    yield yes_if(all(list(parser.parse(["she", "runs"])) for parser in parsers))
    refused(Lark, heads, "line 1")
    yield refused(Lark, categories, "line 1")


@row("Evaluate a meaning in a model, and prove theorems")
def inference():
    names = "prover|valuation"
    yield yes_if(not offers(parsewood, names), "no")
    formula = nltk.sem.Expression.fromstring
    facts = nltk.Valuation([("ada", "a"), ("sing", {("a",)})])
    model = nltk.Model(facts.domain, facts)
    assert model.evaluate("sing(ada)", nltk.Assignment(facts.domain)) is True
    assert nltk.TableauProver().prove(formula("sing(ada)"), [formula("all x.sing(x)")])
    yield yes_if(offers(nltk, names))
    yield yes_if(not offers(lark, names), "no")


@row("Parse indented blocks, as in Python")
def indentation():
    rules = (
        "start: NAME _NL [_INDENT start+ _DEDENT]\nNAME: /[a-z]+/\n_NL: /\\n */\n"
        "%declare _INDENT _DEDENT"
    )
    yield refused(Grammar, rules, "%declare is not supported")
    yield yes_if(offers(lark, "indenter") and not offers(nltk, "indenter|dedent"), "no")

    class Blocks(Indenter):
        NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "_INDENT", "_DEDENT", 8
        OPEN_PAREN_types = CLOSE_PAREN_types = ()

    tree = Lark(rules, parser="lalr", postlex=Blocks()).parse("a\n b\n  c\n d\n")
    yield yes_if([child.children[0] for child in tree.children[1:]] == ["b", "d"])


@row("Use backreferences and any lookahead in a terminal")
def patterns():
    rules = "#%format lark\nstart: TWICE\nTWICE: /(?!no)(?P<half>[a-z]+)-(?P=half)/"
    refused(Grammar, "#%format lark\nstart: /(a+)-\\1/", "backreference")
    yield refused(Grammar, rules, "not supported")
    yield refused(nltk.CFG.fromstring, "S -> /(?!no)[a-z]+/", "Expected a nonterminal")
    yield yes_if(Lark(rules).parse("so-so").children == ["so-so"])


@row("Resume parsing after a syntax error")
def recovery():
    result = Grammar("S -> A B\nA -> 'a'\nB -> 'b'").parse("a ? b", include=["trees", "diagnosis"])
    pieces = [fragment["symbol"] for fragment in result["diagnosis"]["fragments"]]
    yield yes_if(not result.trees and pieces == ["A", None, "B"], "gives the pieces")
    parser = nltk_parser("S -> A B\nA -> 'a'\nB -> 'b'\nX -> '?'")
    words = ["a", "?", "b"]
    found = {str(edge.lhs()) for edge in parser.chart_parse(words).select(is_complete=True)}
    yield yes_if(not list(parser.parse(words)) and {"A", "B"} <= found, "its chart has the pieces")
    tree = Lark('!start: "a" "b"', parser="lalr").parse("a?b", on_error=lambda _: True)
    yield yes_if(tree.children == ["a", "b"])


@row("Write a parser that runs without the library")
def standalone():
    yield from (yes_if(not offers(each, "standalone|codegen"), "no") for each in (parsewood, nltk))
    python = functools.partial(subprocess.run, capture_output=True, text=True, check=True)
    Path("a.lark").write_text('!start: "a"')
    python([sys.executable, "-m", "lark.tools.standalone", "a.lark", "-o", "alone.py"])
    # -S hides the installed packages.
    use = "import alone; print(*alone.Lark_StandAlone().parse('a').children)"
    yield yes_if(
        offers(lark, "standalone") and python([sys.executable, "-Sc", use]).stdout == "a\n"
    )


SHOWN = {title: cells for title, *cells in table("README.md", "| task | parsewood | NLTK | Lark |")}


def test_every_row_is_checked():
    assert list(SHOWN) == list(ROWS)


def test_the_readme_names_the_versions_that_are_run():
    assert f"NLTK {nltk.__version__} and Lark {lark.__version__}" in prose(ROOT / "README.md")


@pytest.mark.parametrize("title", ROWS, ids=lambda title: ROWS[title].__name__)
def test_a_row_is_what_the_tools_do(title, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(ROWS[title]()) == SHOWN[title]
