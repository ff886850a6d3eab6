"""The page finds cures in the service's wording, so each case here is a real answer."""

import re

import pytest
from playwright.sync_api import expect

from tests.service.http.playground.driver import TOY
from tests.support.servers import Server

NAME_OF_A_FIELD = re.compile(r'`|"split"|[Ss]et (format|start|split) |min_posterior|timeout_ms')
LOPSIDED = "S -> A S [0.9] | S S [1e-9] | 'a' [0.1]\nA -> 'a' [1]"
LATTICE = "0 1 a\n1"
ADVISED = [
    ('root ::= x "b"\nx ::= "a"', {}),
    ("NP -> 'she'\nS -> NP 'runs'", {}),
    ("%start a b\n%%\na: 'a';\nb: 'b';", {}),
    (TOY, {"start": "X"}),
    ("S\tA\t0\t1\n", {"lexicon": "a\tA many\n"}),
    ("S\tA\t0\t1\n", {"format": "discodop"}),
    ("S -> /a +b/", {}),
    ("S -> 'a' ' ' 'b'", {}),
    ("S -> /[a.]+/+ '!'", {"sentence": "a." * 3000}),
    ("S -> /[ab]*a[ab]{16}/", {"split": "characters"}),
    (TOY, {"parser": "lr", "include": ["trace"]}),
    ("S -> 'a'", {"lattice": LATTICE, "parser": "cky", "options": {"method": 1}}),
    ("S(X) -> A(X)\nA('a') -> ε", {"lattice": LATTICE}),
    (LOPSIDED, {"sentence": "a " * 2000, "timeout_ms": 1}),
    (LOPSIDED, {"sentence": "a " * 25, "include": ["trace"]}),
    (LOPSIDED, {"sentence": "a " * 25, "include": ["forest"]}),
    (LOPSIDED, {"sentence": "a " * 25, "include": ["forest"], "min_posterior": 0.01}),
]


@pytest.fixture(scope="module")
def small_server(tmp_path_factory):
    limits = {"max_forest_size": 2000, "max_trace_steps": 100}
    with Server(tmp_path_factory.mktemp("small"), workers=1, **limits) as started:
        yield started


def messages_of(answer):
    notices = [*answer.get("warnings", []), *answer.get("errors", []), answer.get("failure")]
    return [notice["message"] for notice in notices if notice] or [answer["detail"]]


def test_all_the_wording_that_the_page_looks_for_is_the_services(playground, small_server):
    messages = []
    for grammar, fields in ADVISED:
        text = {} if "lattice" in fields else {"sentence": "a b"}
        request = {"grammar": grammar, **text, **fields}
        messages += messages_of(small_server.post("/v1/parse", json=request).json())
    playground.open()
    unmatched, shown = playground.page.evaluate(
        """async (messages) => {
          const { ADVICE, advice } = await import("./playground/cures.js");
          const unmatched = ADVICE.filter(({ says }) => !messages.some((each) => says.test(each)));
          const shown = messages.map((message) => advice({ message }, {})[0]);
          return [unmatched.map(({ says }) => says.source), shown];
        }""",
        messages,
    )
    assert unmatched == []
    assert list(filter(NAME_OF_A_FIELD.search, shown)) == []


def test_a_cure_that_a_message_names_is_a_button(playground):
    cases = [
        ("Start from S", "she runs", TOY, {"start": "X"}),
        ("Start from S", "she runs", "NP -> 'she'\nS -> NP 'runs'", {}),
        ("Read it as gbnf", "ab", 'root ::= x "b"\nx ::= "a"', {}),
        ("Read it as raw text", "a b", "S -> /a +b/", {}),
        ("Read it as characters", "a b", "S -> 'a' ' ' 'b'", {}),
        ("Read it as words", "she runs", 's = "she" "runs"', {}),
        ("Detect the notation", "she runs", TOY, {"format": "json"}),
        ("Use the parser auto", "a", "S -> S | 'a'", {"parser": "top-down"}),
        ("Use shift-reduce", "she runs", TOY, {"parser": "lr", "view": "trace"}),
    ]
    main = playground.page.get_by_role("main")
    for label, sentence, grammar, state in cases:
        playground.open(sentence, grammar, **state)
        cure = main.get_by_role("button", name=label)
        expect(cure.first).to_be_visible()
        expect(main).not_to_contain_text(NAME_OF_A_FIELD)
        cure.first.click()
        expect(cure).to_have_count(0)
        expect(playground.verdict).to_contain_text("Accepted")


def test_a_forest_over_the_limit_offers_its_likely_part(playground, small_server):
    playground.url = small_server.url
    playground.open("a " * 25, LOPSIDED, view="forest")
    expect(playground.panel).not_to_contain_text(NAME_OF_A_FIELD)
    playground.press("Show its likely part")
    expect(playground.inspector.get_by_role("heading")).to_have_text("S 0–25")
    expect(playground.page.get_by_role("tab", name="Forest")).to_be_focused()
    playground.press("Show the whole forest")
    expect(playground.panel).to_contain_text("The forest is left out")


def test_a_hint_stays_when_the_expected_words_get_their_own_row(playground):
    playground.open("é", r"S -> /\w+/")
    reason = playground.page.locator(".rejection > p")
    expect(reason).to_contain_text(r"\w and \d are ASCII")
    expect(reason).not_to_contain_text("Expected")


def test_a_lattice_needs_no_setting_under_a_grammar_of_characters(playground):
    playground.open("", 's = "a"', lattice=LATTICE, format="abnf")
    expect(playground.verdict).to_contain_text("Accepted")
