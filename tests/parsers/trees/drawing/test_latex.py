import re

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.trees.drawing.latex import draw_latex
from tests.parsers.trees.drawing.trees import CROSSING, SHE_RUNS, chain, tree


def test_a_tree_is_a_forest_environment():
    assert draw_latex(SHE_RUNS, Budget()).splitlines() == [
        r"\begin{forest}",
        r"  for tree={parent anchor=south, child anchor=north}",
        r"  [{S}",
        r"    [{NP}",
        r"      [{\textit{she}}]]",
        r"    [{\textit{runs}}]]",
        r"\end{forest}",
    ]


def test_an_empty_constituent_ends_in_epsilon():
    assert r"[{$\varepsilon$}]]" in draw_latex(tree("S"), Budget())


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("#$%&_{}", r"\#\$\%\&\_\{\}"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("^^5c~", r"\textasciicircum{}\textasciicircum{}5c\textasciitilde{}"),
        ("<|>", r"\textless{}\textbar{}\textgreater{}"),
        ("\"`'", r"\texttt{\char34}\textasciigrave{}\textquotesingle{}"),
        ("--", "-{}-{}"),
        ("New York", r"New\ York"),
        ("\n\n", "U+000AU+000A"),
        ("],x=[", "],x=["),
    ],
)
def test_text_stays_text(text, escaped):
    lines = draw_latex(tree(text, (0, text)), Budget()).splitlines()
    assert lines[2:4] == ["  [{" + escaped + "}", r"    [{\textit{" + escaped + "}}]]"]


def test_a_discontinuous_tree_sets_its_words_on_one_tier_in_the_order_of_the_sentence():
    text = draw_latex(CROSSING, Budget())
    words = re.findall(r"textit\{(\w)\}\}, tier=word, before drawing tree=\{x=([\d.]+)em\}", text)
    assert [word for word, _ in words] == ["a", "c", "b", "d"]
    assert [word for word, _ in sorted(words, key=lambda w: float(w[1]))] == ["a", "b", "c", "d"]


def test_a_deep_tree_has_text_of_linear_size():
    text = draw_latex(chain(5000), Budget())
    assert text.count("[") == text.count("]") == 10_000
    assert len(text) < 10_000 * 70
