"""The page says what is wrong or what is going on, in its own words, and offers the cure."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.service.http.playground.driver import AMBIGUOUS, PHONE, TOY, example, with_glasses


def test_a_missing_rule_leads_and_the_sentence_is_not_blamed(playground):
    playground.open("she runs", "S -> NP VP\nNP -> 'she'")
    page = playground.page
    expect(playground.panel).to_have_text(re.compile("^VP has no rules"))
    expect(playground.findings.locator("li")).to_have_text([re.compile("^Line 1VP has no rules")])
    expect(page.locator(".fault, .stopped")).to_have_count(0)
    playground.press("Go to line 1 of the grammar")
    expect(playground.grammar).to_be_focused()


def test_a_mistake_is_marked_in_the_field_that_has_it(playground):
    page = playground.page
    playground.open("a", "S\tA\t0\t1\n", lexicon="a\tA 1\nb\tA many\n")
    expect(page.locator(".backdrop .error")).to_have_text(["b\tA many"])
    playground.press("Lexicon, line 2")
    expect(page.locator("#lexicon")).to_be_focused()

    playground.open("she runs", start="X")
    expect(page.locator("#start")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".backdrop .error")).to_have_count(0)


def test_the_conflicts_of_a_grammar_are_shown_by_their_rules(playground):
    playground.open("n", "E -> 'n'\nE -> E '+' E")
    conflicts = playground.page.locator("#conflicts")
    conflicts.get_by_text("Not deterministic").click()
    expect(conflicts).to_contain_text("shift/reduce after E '+' E, before '+'")
    expect(conflicts.locator("li")).to_have_text(["Line 2E → E '+' E •", "Line 2E → E • '+' E"])
    playground.grammar.fill("E -> 'n'\nE -> E '+' 'n'")
    expect(conflicts).to_have_text(re.compile("^Deterministic"))


def test_a_search_shows_its_states_its_agenda_and_where_it_goes_back(playground):
    page, grammar = playground.page, "S -> 'a' 'b' | A 'c'\nA -> 'a'"
    current = page.locator(".moves [aria-current] td")
    playground.open("a c", grammar, view="trace", parser="top-down")
    expect(page.locator(".moves th")).to_have_text(["Step", "Move", "Stack, top first", "Input"])
    expect(current).to_have_text(["0", "start", "S", "a c"])
    agenda = ["expand S → 'a' 'b'", "expand S → A 'c'"]
    expect(page.locator(".agenda code")).to_have_text(agenda)
    page.get_by_label("Step number").fill("4")
    expect(current).to_have_text(["4", agenda[1], "A 'c'", "a c"])
    expect(page.locator(".step")).to_contain_text("The search goes back to step 0")

    playground.open("a c", grammar, view="trace", parser="shift-reduce")
    expect(current).to_have_text(["0", "start", "ε", "a c"])
    page.get_by_label("Step number").press("End")
    expect(page.locator(".moves .found td").nth(2)).to_have_text("S")
    expect(page.locator(".moves .back")).to_have_text(["↩ back to step 1"])


def test_a_backpointer_is_not_shown_before_its_step(playground, server):
    fields = {"grammar": TOY, "sentence": AMBIGUOUS, "parser": "cky", "include": ["trace"]}
    trace = server.post("/v1/parse", json=fields).json()["trace"]
    [second_way] = [step["step"] for step in trace if not step["new"]]
    playground.open(AMBIGUOUS, view="trace", parser="cky", step=second_way)
    page = playground.page
    expect(page.get_by_title("VP [1, 6]: 1 backpointer")).to_be_visible()
    expect(page.locator(".entry.ambiguous")).to_have_count(0)
    playground.press("Next step")
    expect(page.locator(".entry.ambiguous")).to_have_attribute("title", "VP [1, 6]: 2 backpointers")
    expect(page.locator(".legend .ambiguous")).to_have_text("made in several ways so far")


def test_pieces_and_methods_are_explained(playground):
    grammar = "S(X Y Z) -> A(X) B(Y) A(Z)\nA('a') -> ε\nB('b') -> ε"
    playground.open("a b a", grammar, view="chart")
    expect(playground.inspector).to_contain_text(re.compile(r"@\d+ is a piece .*: here A B\."))
    playground.open("she runs", parser="cky")
    for method in "1234":
        playground.page.get_by_label("method").select_option(method)
        expect(playground.page.locator("#about-parser")).to_contain_text(f"ethod {method} t")


def test_the_levels_of_precedence_are_explained(playground):
    grammar = "%left '+'\ne -> e '+' e | 'n'"
    for state in [{"parser": "earley"}, {"parser": "cky"}, {"parser": "top-down", "view": "trace"}]:
        playground.open("n + n", grammar, **{"view": "chart", "step": 1, **state})
        expect(playground.verdict).to_contain_text(state["parser"])
        expect(playground.panel).to_contain_text("e^^2 is e with only the rules that precedence")


def test_helpers_are_explained_where_they_appear(playground):
    grammar, about = "S -> 'a'* 'a'* 'b'", "such as S_list1 is a helper"
    for view, parser in [("chart", "cky"), ("trace", "earley"), ("trace", "top-down")]:
        playground.open("a b", grammar, format="ebnf", view=view, parser=parser)
        expect(playground.verdict).to_contain_text(parser)
        expect(playground.panel).to_contain_text(about)
    expect(playground.page.locator("#conflicts")).to_contain_text(about)

    playground.open("a a", "S -> ('a' | 'a' 'a')+", format="ebnf", view="forest")
    expect(playground.panel).to_contain_text(about)
    playground.open("ab", "S -> /[a-z]+/", split="characters", view="chart")
    expect(playground.panel).to_contain_text(re.compile(r"such as pattern\S* is a helper"))


def test_a_name_of_the_users_own_is_not_called_a_helper(playground):
    playground.open("a", "S -> S_list1\nS_list1 -> 'a'", view="chart")
    expect(playground.panel).to_contain_text("S_list1")
    expect(playground.panel).not_to_contain_text("helper")


@pytest.mark.parametrize("name", ["S_list10", "ÄS_list1", "S_list1-x"])
def test_a_helper_is_told_from_a_longer_name_of_the_users(playground, name):
    playground.open("a b", f"S -> 'a'* {name}\n{name} -> 'b'", view="chart")
    expect(playground.panel).to_contain_text("such as S_list1 is a helper")


def test_an_arrow_in_a_meaning_is_not_taken_for_the_rules(playground):
    playground.open("every cat chases a bird", example("meaning.fcfg"), view="chart")
    expect(playground.inspector.get_by_role("button")).to_contain_text("))>] → NP[")
    expect(playground.inspector.get_by_role("heading")).to_contain_text("cat(x) -> exists")


def test_the_error_page_of_a_proxy_is_explained(playground):
    def fail(route):
        route.fulfill(status=502, content_type="text/html", body="<h1>Bad Gateway</h1>")

    playground.page.route("**/v1/parse", fail, times=1)
    playground.open("she runs")
    expect(playground.verdict).to_have_text("Status 502")
    expect(playground.panel).to_contain_text("such as a proxy")
    playground.press("Try again")
    expect(playground.verdict).to_contain_text("Accepted")


def test_the_api_reference_fits_a_phone_and_shows_a_batch(browser, server):
    with browser.new_context(viewport=PHONE, is_mobile=True) as context:
        page = context.new_page()
        page.goto(f"{server.url}/docs/")
        page.locator("[data-path='/v1/parse/batch']").click()
        page.get_by_role("button", name="Try it out").click()
        batch = {"grammar": TOY, "sentences": ["she runs", with_glasses(1)], "include": ["count"]}
        page.locator(".body-param__text").fill(json.dumps(batch))
        page.get_by_role("button", name="Execute").click()
        answer = page.locator(".live-responses-table")
        expect(answer).to_contain_text('"tree_count":"2"')
        expect(answer).not_to_contain_text("can't parse JSON")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
