import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.trees.drawing.svg import draw_svg
from tests.parsers.trees.drawing.trees import CROSSING, SHE_RUNS, chain, tree


def drawn(root):
    return ElementTree.fromstring(draw_svg(root, Budget()).encode())


def texts(image, kind):
    elements = image.findall(f"{{*}}g[@class='{kind}']/{{*}}text")
    return {element.text: (int(element.get("x")), int(element.get("y"))) for element in elements}


def slants(image):
    found = re.findall(r"M(\d+) (\d+)L(\d+) (\d+)", image.find("{*}path").get("d"))
    return [tuple(map(int, numbers)) for numbers in found]


def test_labels_stand_above_one_line_of_words():
    image = drawn(SHE_RUNS)
    labels, words = texts(image, "label"), texts(image, "word")
    assert labels["S"][1] < labels["NP"][1] < words["she"][1] == words["runs"][1]
    assert words["she"][0] == labels["NP"][0] < labels["S"][0] < words["runs"][0]
    assert len(slants(image)) == 3


def test_each_branch_of_a_crossing_tree_leads_to_its_own_word():
    image = drawn(CROSSING)
    labels, words = texts(image, "label"), texts(image, "word")
    assert sorted(words, key=words.get) == ["a", "b", "c", "d"]
    lower = {(start, end) for start, y, end, _ in slants(image) if y > labels["A"][1]}
    assert lower == {(labels[p][0], words[w][0]) for p, w in ["Aa", "Ac", "Bb", "Bd"]}


def test_an_empty_constituent_ends_in_epsilon():
    image = drawn(tree("S"))
    assert list(texts(image, "empty")) == ["ε"]
    assert not texts(image, "word")


@pytest.mark.parametrize(
    ("word", "shown"),
    [
        ("<script>alert(1)</script>", "<script>alert(1)</script>"),
        ("&amp; \"' ]]> <!--", "&amp; \"' ]]> <!--"),
        ("a\x00\x1b\n", "aU+0000U+001BU+000A"),
        ("\ud800\uffff", "U+D800U+FFFF"),
        ("日本語🌳", "日本語🌳"),
    ],
)
def test_text_stays_text(word, shown):
    image = drawn(tree(word, (0, word)))
    assert list(texts(image, "label")) == list(texts(image, "word")) == [shown]


@given(st.text(st.characters(exclude_categories=())))
def test_any_token_gives_a_self_contained_image(word):
    elements = list(drawn(tree(word, (0, word))).iter())
    tags = [element.tag.partition("}")[2] for element in elements]
    assert tags == ["svg", "title", "rect", "path", "g", "text", "g", "text"]
    assert not {"style", "href"} & {name for element in elements for name in element.attrib}


def test_a_deep_tree_needs_no_recursion():
    assert len(slants(drawn(chain(5000)))) == 9999


def test_drawing_stops_at_the_deadline():
    budget = Budget(timeout_ms=1)
    with pytest.raises(BudgetExceeded):
        draw_svg(chain(20_000), budget)
