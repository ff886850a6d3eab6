"""The main flows in a second browser."""

import pytest

from tests.service.http.playground.driver import installed
from tests.service.http.playground.firefox import Firefox

END = "\ue010"  # WebDriver's code for the key


@pytest.fixture
def firefox(tmp_path):
    with Firefox(tmp_path, installed("firefox-esr", "firefox")) as browser:
        yield browser


def test_the_main_flows(firefox, server):
    def press(label):
        firefox.click(f"//button[.='{label}' or @aria-label='{label}']")
        firefox.find("#result[aria-busy=false]")

    firefox.send("Navigate", url=server.url)
    firefox.wait_for_text("#verdict", "Accepted · 2 trees")
    press("Next tree")
    firefox.wait_for_text(".bracketed", "(VP (VP (V saw)")
    press("Forest")
    firefox.click(".inspector li:last-child input")
    firefox.wait_for_text(".reading", "(VP (VP (V saw)")
    press("Chart")
    firefox.click(".inspector li button:last-of-type")
    firefox.wait_for_text(".inspector h3", "[1, 6]")
    press("Trace")
    firefox.type("[type=range]", END)
    firefox.wait_for_text(".step h3", ", 6]")
    press("Trees")
    firefox.wait_for_text(".place", "Tree 2 of 2")

    firefox.type("#sentence", " in the gardn")
    firefox.send("Refresh")
    firefox.wait_for_text("#marks .fault", "gardn")
    press("garden")
    firefox.wait_for_text("#verdict", "5 trees")

    for example, selector, text in [
        ("Weights", ".surprisal", "in bits"),
        ("Lattice", ".arc.best text", "time"),
        ("Meaning", ".meaning", "all x.(cat(x)"),
        ("Queries", ".tree", "author"),
    ]:
        press(example)
        firefox.wait_for_text(selector, text)
    press("Outline")
    firefox.click("//summary[b='not']")
    firefox.wait_for_text("#marks .pointed", "not (year < 1840 or draft = true)")
    press("Undo")
    firefox.wait_for_text("#marks", "with glasses in the garden")

    firefox.send("Navigate", url="about:blank")
    firefox.send("Navigate", url=server.url)
    firefox.wait_for_text("#marks", "with glasses in the garden")
