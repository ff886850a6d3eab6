"""Nothing that the user has typed is lost."""

import re

from playwright.sync_api import expect

from tests.service.http.playground.driver import AMBIGUOUS, TOY

# Its link would have over a million characters, since each € takes nine.
TOO_LONG_FOR_A_LINK = "S -> 'a'\n" + ("# " + "€" * 900 + "\n") * 125


def test_a_grammar_too_long_for_a_link_outlasts_a_reload_and_an_example(playground):
    playground.open("a b")
    page = playground.page
    playground.open_file("grammar", TOO_LONG_FOR_A_LINK)
    playground.grammar.press("Control+End")
    page.keyboard.insert_text("S -> 'a' 'b'")
    edited = TOO_LONG_FOR_A_LINK + "S -> 'a' 'b'"
    expect(playground.words).to_have_text(["a", "b"])
    assert "#" not in page.url

    page.reload()
    expect(playground.words).to_have_text(["a", "b"])
    for title in ["Arithmetic", "Attachment"]:
        playground.press(title)
    expect(playground.grammar).to_have_value(TOY)
    playground.press("Undo")
    assert playground.grammar.input_value() == edited


def test_the_last_keys_before_a_reload_are_kept(playground):
    playground.page.clock.install()
    playground.open("she")
    playground.stop_the_clock()
    playground.sentence.fill("she runs")
    playground.page.reload()
    expect(playground.words).to_have_text(["she", "runs"])


def test_two_tabs_keep_their_own_work_and_either_can_be_opened_later(playground):
    playground.open()
    playground.sentence.fill("she runs")
    playground.settle()
    other = playground.in_a_new_tab()
    other.open()
    expect(other.sentence).to_have_value("she runs")
    other.sentence.fill("glasses runs")
    other.settle()
    other.page.reload()
    other.settle()
    other.sentence.fill("a cat runs")
    other.settle()

    other.press("Open…")
    drafts = other.page.locator(".draft")
    expect(drafts).to_have_text([re.compile("a cat runs$"), re.compile("she runs$")])
    drafts.last.click()
    expect(other.words).to_have_text(["she", "runs"])


def test_a_draft_is_forgotten_unless_it_is_restored(playground):
    playground.open()
    playground.sentence.fill("she runs")
    playground.settle()
    for presses, left in [(["Forget", "Restore"], 1), (["Forget"], 0)]:
        playground.press("Open…")
        for label in presses:
            playground.press(label)
            expect(playground.page.locator("#drafts :focus")).not_to_have_text(label)
        playground.press("Close")
        playground.press("Open…")
        expect(playground.page.locator(".draft")).to_have_count(left)
        playground.press("Close")


def test_undo_works_in_a_browser_that_keeps_nothing(playground):
    playground.page.add_init_script("""
        for (const name of ["indexedDB", "localStorage", "sessionStorage"])
          Object.defineProperty(window, name, { get() { throw new DOMException("blocked"); } });
    """)
    playground.open()
    playground.sentence.fill("she runs")
    playground.press("Weights")
    playground.press("Undo")
    expect(playground.words).to_have_text(["she", "runs"])


def test_a_full_storage_is_told_of_and_the_work_of_the_visit_is_listed(playground):
    playground.page.add_init_script("""
        Storage.prototype.setItem = IDBObjectStore.prototype.put = () => {
          throw new DOMException("full", "QuotaExceededError");
        };
    """)
    playground.open()
    playground.sentence.fill("she runs")
    expect(playground.page.get_by_role("alert")).to_contain_text("storage is full")
    playground.press("Weights")
    playground.press("Open…")
    playground.page.locator(".draft").click()
    expect(playground.words).to_have_text(["she", "runs"])


def test_no_draft_is_dropped_to_make_room(playground):
    playground.open()
    page = playground.page
    page.evaluate("""async () => {
        const { saveDraft } = await import("./playground/drafts.js");
        const fields = (number) => ({ grammar: "S -> 'a' /[0-9]+/", sentence: `a ${number}` });
        for (let saved = 1; saved <= 60; saved++)
          await saveDraft({ id: `old-${saved}`, saved, fields: fields(saved) });
    }""")
    page.reload()
    playground.settle()
    playground.press("Open…")
    playground.press("10 more")
    page.locator(".draft").last.click()
    expect(playground.words).to_have_text(["a", "1"])


def test_work_that_did_not_fit_is_warned_of_until_there_is_room_for_it(playground):
    playground.open()
    page = playground.page
    playground.sentence.fill("she runs")
    playground.settle()
    # Only a short draft fits, until another is deleted.
    page.evaluate("""() => {
        const { put, delete: remove } = IDBObjectStore.prototype;
        const refuse = () => { throw new DOMException("full", "QuotaExceededError"); };
        Storage.prototype.setItem = refuse;
        IDBObjectStore.prototype.put = function (value) {
          return JSON.stringify(value).includes("too long") ? refuse() : put.call(this, value);
        };
        IDBObjectStore.prototype.delete = function (key) {
          IDBObjectStore.prototype.put = put;
          return remove.call(this, key);
        };
    }""")
    for title, sentence in [("Weights", "too long"), ("Arithmetic", "1 + 2")]:
        playground.press(title)
        playground.sentence.fill(sentence)
        playground.settle()
    playground.press("Open…")
    expect(page.locator(".draft")).to_have_count(3)
    expect(page.locator("#unkept")).to_be_visible()
    assert not page.evaluate("dispatchEvent(new Event('beforeunload', { cancelable: true }))")

    page.get_by_role("button", name="Forget").last.click()
    expect(page.locator("#unkept")).to_be_hidden()
    page.reload()
    playground.settle()
    playground.press("Open…")
    expect(page.locator(".draft")).to_contain_text(["1 + 2", "too long"])


def test_work_that_did_not_fit_is_listed_as_it_is_now_and_kept_when_the_page_goes(playground):
    playground.open()
    page = playground.page
    playground.sentence.fill("she runs")
    playground.settle()
    playground.press("Open…")
    expect(page.locator(".draft")).to_contain_text(["she runs"])
    page.keyboard.press("Escape")
    page.evaluate("""() => {
        const { setItem } = Storage.prototype;
        const refuse = () => { throw new DOMException("full", "QuotaExceededError"); };
        Storage.prototype.setItem = IDBObjectStore.prototype.put = refuse;
        window.makeRoom = () => { Storage.prototype.setItem = setItem; };
    }""")
    playground.sentence.fill("an hour of work")
    expect(page.locator("#unkept")).to_be_visible()
    playground.press("Weights")
    playground.press("Open…")
    expect(page.locator(".draft")).to_contain_text(["an hour of work"])

    page.evaluate("makeRoom()")
    page.reload()
    playground.settle()
    playground.press("Open…")
    expect(page.locator(".draft")).to_contain_text(["an hour of work"])


def test_buttons_for_an_older_text_cannot_undo_new_typing(playground):
    playground.page.clock.install()
    playground.open("she saw the catt")
    old_word = playground.page.locator(".unknown button").first
    expect(old_word).to_have_text("cat")
    playground.stop_the_clock()
    playground.sentence.fill("she ")
    old_word.click(force=True)
    expect(playground.sentence).to_have_value("she ")

    playground.sentence.press("Enter")
    playground.settle()
    old_hint = playground.hints.get_by_text("with")
    expect(old_hint).to_be_enabled()
    playground.sentence.fill("she saw the cat with ")
    old_hint.click(force=True)
    expect(playground.sentence).to_have_value("she saw the cat with ")


def test_a_file_replaces_only_the_text_that_it_is_opened_for(playground):
    settings = {"lexicon": "a\tA 1\n", "format": "discodop", "parser": "lcfrs-earley"}
    playground.open("A", "T\tA\t0\t1\n", ignore_case="true", **settings)
    page = playground.page
    playground.open_file("grammar", "S\tA\t0\t1\n")
    expect(playground.panel).to_contain_text("(S (A 0=A))")
    for name, value in settings.items():
        expect(page.locator(f"#{name}")).to_have_value(value)

    playground.open_file("lexicon", "b\tA 1\n")
    playground.open_file("sentence", "B")
    expect(playground.panel).to_contain_text("(S (A 0=B))")


def test_a_stored_grammar_opens_by_name_with_its_start_symbol(playground, server):
    stored = server.post("/v1/grammars", json={"grammar": TOY, "start": "NP"}).json()
    server.request("PUT", "/v1/names/phrases", json={"grammar_id": stored["id"]})
    playground.open("the cat", "S -> 'mine'")
    page = playground.page
    playground.press("Open…")
    page.get_by_label("Name of a stored grammar").fill("phrase")
    playground.press("Open by name")
    expect(page.get_by_role("alert")).to_contain_text("phrase")
    playground.press("phrases")
    expect(playground.panel).to_contain_text("(NP (Det the) (N cat))")
    expect(page.locator("#format")).to_have_value("")
    server.request("DELETE", "/v1/names/phrases")
    playground.press("Undo")
    expect(playground.grammar).to_have_value("S -> 'mine'")


def test_a_link_that_is_followed_can_be_undone(playground):
    playground.open("she runs")
    playground.sentence.fill("glasses runs")
    playground.open(AMBIGUOUS)
    playground.press("Undo")
    expect(playground.words).to_have_text(["glasses", "runs"])
