"""Every reading and every step can be reached, is in sight, and has a link."""

import re

import pytest
from playwright.sync_api import expect

from tests.service.http.playground.driver import AMBIGUOUS, LAPTOP, PHONE, example, with_glasses

STATEMENTS = """
S -> 'if' C 'then' S | 'if' C 'then' S 'else' S | V '=' E | '{' L '}'
L -> S | L ';' S
C -> 'c'
E -> T
T -> V
V -> 'x' | 'y'
"""
DANGLING_ELSE = "{ " + "x = y ; " * 20 + "if c then if c then x = y else y = x }"


def test_either_reading_of_a_long_program_can_be_picked_and_linked_to(playground):
    playground.open(DANGLING_ELSE, STATEMENTS, view="forest")
    page, inspector = playground.page, playground.inspector
    expect(playground.panel).to_contain_text("The forest is large")
    inner, outer = "(V y)))) else (S", "(V y))))) else (S"
    for ending, brackets in [("'then' S", inner), ("'else' S", outer)]:
        inspector.locator("li", has_text=re.compile(f"{ending}$")).get_by_role("radio").check()
        expect(page.locator(".reading")).to_contain_text(brackets)

    playground.follow_its_link()
    expect(page.locator(".reading")).to_contain_text(outer)
    inspector.get_by_role("navigation").get_by_role("button").first.click()
    expect(inspector.get_by_role("heading")).to_have_text("S 0–95")


def test_a_loop_is_drawn_whole_and_its_reading_reaches_the_word(playground):
    playground.open("a", "S -> S | A\nA -> S | a", view="forest")
    page = playground.page
    playground.inspector.locator("li", has_text="S → S").get_by_role("radio").check()
    expect(page.locator(".reading")).to_have_text("(S (S (A a)))")
    expect(page.locator(".forest .token.read")).to_have_text("a")
    for path in page.locator(".forest path").all():
        expect(path).to_be_in_viewport(ratio=0.99)


def test_the_forest_of_the_feature_example_fits_a_laptop(playground):
    page = playground.page
    page.set_viewport_size(LAPTOP)
    playground.open("every cat chases a bird", example("meaning.fcfg"), view="forest")
    for node in page.locator(".forest .node").all():
        expect(node).to_be_in_viewport(ratio=0.99)
    page.locator(".forest .node", has_text="TV[…]").click()
    expect(playground.inspector.get_by_role("heading")).to_contain_text("chase(x,y)")

    playground.open("who does Ada admire", example("meaning.fcfg"), view="forest")
    expect(page.locator(".forest .node text", has_text="VP[…]/NP")).to_be_visible()


@pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_what_is_picked_is_in_sight(playground, screen):
    page, inspector = playground.page, playground.inspector
    page.set_viewport_size(screen)

    def expect_in_sight(*locators):
        for locator in locators:
            expect(locator).to_be_in_viewport(ratio=0.9)

    playground.open(with_glasses(9), view="forest")
    inspector.get_by_role("radio").last.check()
    inspector.locator("li").last.get_by_role("button").first.click()
    expect(inspector.get_by_role("heading")).to_have_text("VP 1–20")
    expect_in_sight(page.locator(".node.selected"), inspector.locator("li:has(:checked)"))

    entry = page.locator(".entry[aria-pressed=true]")
    playground.open(with_glasses(9), view="chart", parser="cky")
    inspector.get_by_role("button", name="VP [1, 22]").click()
    expect_in_sight(entry, inspector.locator("li").first)

    playground.open(with_glasses(20), view="trace", parser="earley")
    page.get_by_label("Step number").press("End")
    expect(entry).to_contain_text(", 44]")
    expect_in_sight(entry, page.get_by_role("heading", name="Set 44"), page.locator(".step h3"))


def test_holding_a_key_on_the_pager_sends_few_requests(playground):
    playground.open(with_glasses(7))
    page, requests = playground.page, []
    page.on("request", lambda request: requests.append(request.url))
    page.get_by_label("Next tree").evaluate("""(button) => {
        for (let count = 0; count < 150; count++)
          button.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
    }""")
    expect(playground.place).to_have_text("Tree 151 of 1,430")
    expect(page.locator(".picture")).to_have_attribute("aria-busy", "false")
    assert len(requests) <= 3

    page.get_by_label("Next tree").press("End")
    expect(playground.panel).to_contain_text("The list stops at tree 1,000. The forest has")
    expect(playground.place).to_have_text("Tree 1,000 of 1,430")


def test_the_list_ends_sooner_if_its_trees_are_too_large_for_one_answer(playground):
    playground.open("a " * 9, "S -> S S | 'a'".replace("S", "S" * 600))
    playground.page.get_by_label("Next tree").press("End")
    expect(playground.panel).to_contain_text("The list stops at tree 250.")
    expect(playground.place).to_have_text("Tree 250 of 1,430")


def test_the_tree_and_the_step_outlast_a_change_of_tab_and_are_in_the_link(playground):
    playground.open(AMBIGUOUS)
    playground.press("Next tree")
    playground.view("Trace")
    playground.press("Next step")
    playground.follow_its_link()
    expect(playground.place).to_contain_text("Step 2 of")
    playground.view("Trees")
    expect(playground.place).to_have_text("Tree 2 of 2")
    playground.view("Trace")
    expect(playground.place).to_contain_text("Step 2 of")
