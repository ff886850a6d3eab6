"""Texts of many lines, features, weights and lattices."""

import math

from playwright.sync_api import expect

from tests.service.http.playground.driver import AMBIGUOUS, example

QUERIES = example("query.lark")
DOCUMENT = "".join(f'tree = "🌳{n}" and not (year < {n}) or\n' for n in range(60)) + "end = true"


def test_an_error_is_underlined_in_a_text_of_many_lines(playground):
    playground.open(DOCUMENT.replace("< 45)", "< 45 46)"), QUERIES)
    page = playground.page
    expect(page.locator("#marks .fault")).to_have_text("46")
    expect(page.locator("#marks .fault")).to_be_in_viewport()
    playground.press("Go to line 46")
    page.keyboard.insert_text("or year < ")
    expect(playground.verdict).to_contain_text("Accepted")
    expect(page.locator("#marks .fault")).to_have_count(0)


def test_lines_can_end_in_crlf_as_an_rfc_asks(playground):
    playground.open("a\nb", 'lines = 1*(ALPHA CRLF) "."')
    page = playground.page
    expect(page.locator(".expected em")).to_have_text([r"\r"])
    playground.open_file("sentence", "a\r\nb\r\n7\r\n.")
    expect(page.get_by_label("CRLF")).to_be_checked()
    expect(page.locator("#marks .fault")).to_have_text("7")
    playground.sentence.fill("a\nb\n.")
    playground.follow_its_link()
    expect(playground.verdict).to_contain_text("Accepted")
    page.get_by_label("CRLF").uncheck()
    expect(playground.verdict).to_contain_text("Rejected")


def test_a_long_document_is_an_outline_that_folds(playground):
    playground.open(DOCUMENT, QUERIES)
    page = playground.page
    clause = page.locator("summary.row", has_text='andtree = "🌳50"')
    children = clause.locator("..").locator("div > details > .row")
    expect(children).to_have_count(0)
    clause.click()
    children.last.hover()
    expect(page.locator("#marks .pointed")).to_have_text("not (year < 50)")
    expect(page.locator("#marks .pointed")).to_be_in_viewport()
    clause.press("ArrowLeft")
    expect(children.last).to_be_hidden()


def test_pointing_at_a_node_marks_its_text(playground):
    page = playground.page
    pointed = page.locator("#marks .pointed")
    playground.open(AMBIGUOUS, parser="cky")
    for view, nodes in [("Trees", ".label text"), ("Forest", ".node"), ("Chart", ".entry")]:
        playground.view(view)
        page.locator(nodes, has_text="PP").hover()
        expect(pointed).to_have_text("with glasses")

    playground.open(
        "a b c", "S(X Y Z) -> A(X, Z) B(Y)\nA('a', 'c') -> ε\nB('b') -> ε", view="trees"
    )
    page.locator(".label text", has_text="A").hover()
    expect(pointed).to_have_text(["a", "c"])


def test_a_tree_shows_its_features_and_its_meaning(playground):
    playground.open("every cat chases a bird", example("meaning.fcfg"))
    meaning = "all x.(cat(x) -> exists z.(bird(z) & chase(x,z)))"
    expect(playground.page.locator(".meaning dd")).to_have_text([meaning])
    expect(playground.page.locator(".tree .features")).to_contain_text("NUM = sg")
    expect(playground.page.locator(".bracketed")).to_contain_text(f"(S[SEM=<{meaning}>] (NP[")
    assert playground.copied_by("Copy brackets").startswith("(S[SEM=<all_x.-LRB-cat")


def test_each_word_has_a_bar_for_its_surprisal(playground):
    grammar = "S -> A B [1]\nA -> 'a' [0.5] | 'x' [0.5]\nB -> 'b' [0.125] | 'x' [0.875]"
    playground.open("a b", grammar)
    bars = playground.page.locator(".surprisal g")
    expect(bars.locator("text")).to_have_text(["1.0", "3.0"])
    short, long = (float(bar.get_attribute("height")) for bar in bars.locator("rect").all())
    assert math.isclose(long, 3 * short)


def test_a_lattice_is_drawn_with_the_path_of_each_tree(playground):
    playground.open()
    playground.press("Lattice")
    page, words = playground.page, ["time", "flies", "like", "an", "arrow"]
    expect(page.locator(".arc.best text")).to_have_text(words)
    expect(page.locator(".arc:not(.best) text")).to_have_text(["thyme", "fries", "narrow"])

    playground.grammar.fill("S -> 'thyme' 'fries' 'like' 'narrow'")
    expect(page.locator(".arc.best text")).to_have_text(["thyme", "fries", "like", "narrow"])
    playground.view("Chart")
    playground.press("Use the lattice’s best path")
    expect(playground.inspector).to_contain_text("[0, 4]")
    playground.press("Undo")
    expect(page.get_by_label("Read as")).to_have_value("lattice")


def test_words_from_right_to_left_keep_their_order_in_items_and_stacks(playground):
    def places(locator, characters):
        return locator.evaluate(
            """(element, characters) => {
              const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
              const [range, lefts] = [new Range(), {}];
              for (let text; (text = texts.nextNode()); )
                [...text.data].forEach((character, index) => {
                  range.setStart(text, index);
                  range.setEnd(text, index + 1);
                  lefts[character] ??= range.getBoundingClientRect().left;
                });
              return [...characters].map((character) => lefts[character]);
            }""",
            characters,
        )

    page, grammar = playground.page, "S -> 'א' 'ב'"
    for parser, selector, characters in [
        ("earley", ".step h3", "א•ב["),
        ("earley", ".strip", "0א1ב2"),
        ("shift-reduce", ".moves [aria-current] td:nth-child(3)", "אב"),
    ]:
        playground.open("א ב", grammar, view="trace", parser=parser, step=2 + (parser == "earley"))
        expect(playground.verdict).to_contain_text(parser)
        lefts = places(page.locator(selector), characters)
        assert lefts == sorted(lefts), selector
