import json
import os
import re
import subprocess

from playwright.sync_api import expect

from tests.service.http.playground.driver import AMBIGUOUS, PHONE, TOY

CATALAN = "S -> S S | 'a'"
VIEWS = {"Forest": ".forest .node", "Chart": ".entry", "Trace": ".step h3", "JSON": ".json"}
EXAMPLES = [
    ("Attachment", "2 trees", AMBIGUOUS),
    ("Arithmetic", "1 tree", "2 * ( 3 + 4 ) - 1.5"),
    ("Weights", "4 trees", "time flies like an arrow"),
    ("Crossing verbs", "1 tree", "dat Anna Bram Fleur de kinderen zag helpen leren zwemmen"),
    ("Meaning", "1 tree", "every cat chases a bird"),
    ("Queries", "1 tree", 'author = "Ada" year < 1840 draft = true'),
    ("RFC 3339", "1 tree", "1969 - 07 - 20 T 20 : 17 : 40 Z"),
]


def run_in_shell(command, directory, **variables):
    env = {"PATH": os.environ["PATH"], **variables}
    done = subprocess.run(["sh", "-c", command], cwd=directory, env=env, capture_output=True)
    return json.loads(done.stdout)


def test_each_example_in_each_view_fits_a_phone(playground):
    page = playground.page
    page.set_viewport_size(PHONE)
    playground.open()
    for title, count, words in EXAMPLES:
        playground.press(title)
        playground.view("Trees")
        expect(playground.verdict).to_contain_text(f"Accepted · {count}")
        shown = playground.words.evaluate_all(
            "words => words.map((word) => [Number(word.getAttribute('x')), word.textContent])"
        )
        assert [word for _, word in sorted(shown)] == words.split()
        for view, selector in VIEWS.items():
            assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], title
            playground.view(view)
            expect(page.locator(selector).first).to_be_visible()


def test_a_grammar_that_is_read_by_characters(playground):
    playground.open("a", 'word = ALPHA "-" %s"b"')
    expect(playground.verdict).to_contain_text("Rejected")
    for character in "-b":
        playground.press(character)
        playground.settle()
    expect(playground.page.locator("#sentence")).to_have_value("a-b")
    expect(playground.verdict).to_contain_text("Accepted · 1 tree")
    for view, selector in VIEWS.items():
        playground.view(view)
        expect(playground.page.locator(selector).first).to_be_visible()


def test_trees_come_best_first_with_their_probabilities(playground):
    playground.open("a", "S -> A [0.25] | B [0.75]\nA -> 'a' [1]\nB -> 'a' [0.2] | 'b' [0.8]")
    expect(playground.panel).to_contain_text(re.compile(r"p = 0\.25\s*62\.5%.*\(S \(A a\)\)"))
    playground.press("Next tree")
    expect(playground.panel).to_contain_text(re.compile(r"p = 0\.15\s*37\.5%.*\(S \(B a\)\)"))


def test_a_probability_below_the_smallest_float(playground):
    playground.open("a a a a", "S -> 'a' S [1e-200] | 'a' [0.5]")
    expect(playground.panel).to_contain_text("p = 5.00 × 10⁻⁶⁰¹")


def test_paging_fetches_trees_until_all_are_seen(playground):
    playground.open("a a a a a", CATALAN)
    seen = set()
    for number in range(1, 15):
        expect(playground.panel).to_contain_text(f"Tree {number} of 14")
        expect(playground.page.locator(".picture")).to_have_attribute("aria-busy", "false")
        seen.add(playground.page.locator(".bracketed").text_content())
        playground.page.get_by_label("Next tree").press("ArrowRight")
    assert len(seen) == 14
    expect(playground.page.get_by_label("Next tree")).to_be_disabled()


def test_a_tree_leaves_as_the_service_drew_it(playground, server):
    playground.open(AMBIGUOUS)
    playground.press("Next tree")
    request = {"grammar": TOY, "sentence": AMBIGUOUS, "tree_formats": ["svg", "latex"]}
    tree = server.post("/v1/parse", json=request).json()["trees"][1]
    with playground.page.expect_download() as download:
        playground.press("Download SVG")
    assert download.value.path().read_text(encoding="utf-8") == tree["svg"]
    assert playground.copied_by("Copy LaTeX") == tree["latex"]


def test_the_forest_marks_ambiguity_and_draws_either_reading(playground):
    playground.open(AMBIGUOUS, view="forest")
    page = playground.page
    expect(page.locator(".node.ambiguous title")).to_have_text(["VP 1–6: 2 alternatives"])
    left_out = page.locator(".node:not(.read) title")
    for rule, unused in [("VP → VP PP", "NP 2–6"), ("VP → V NP", "VP 1–4")]:
        playground.inspector.locator("li", has_text=rule).get_by_role("radio").check()
        expect(left_out).to_have_text([f"{unused}: 1 alternative"])
    page.get_by_role("button", name="VP 1–4: 1 alternative").press("Enter")
    expect(playground.inspector.get_by_role("heading")).to_have_text("VP 1–4")
    expect(left_out).to_have_text(["NP 2–6: 1 alternative"])


def test_a_cyclic_forest_starts_with_a_finite_reading(playground):
    playground.open("a", "S -> S | A\nA -> S | E 'a'\nE ->", view="forest")
    expect(playground.verdict).to_contain_text("infinitely many trees")
    expect(playground.page.locator(".forest .read > text")).to_have_text(["S", "A", "E", "a"])


def test_backpointers_in_the_triangle_can_be_followed(playground):
    playground.open(AMBIGUOUS, view="chart", parser="cky")
    playground.page.locator(".triangle tbody tr:nth-child(2) td:last-child button").click()
    expect(playground.inspector.get_by_role("heading")).to_have_text("VP [1, 6]")
    parts = playground.inspector.get_by_role("button")
    expect(parts).to_have_text(["V [1, 2]", "NP [2, 6]", "VP [1, 4]", "PP [4, 6]"])
    expect(playground.page.locator(".entry.part")).to_have_count(4)
    parts.last.click()
    expect(playground.inspector.locator(".covered")).to_have_text(["with", "glasses"])


def test_every_listed_parser_has_a_chart_or_says_why_not_and_a_trace(playground, server):
    playground.open("she runs", "S -> NP 'runs'\nNP -> 'she'")
    page = playground.page
    for parser in server.get("/v1/parsers").json()["parsers"]:
        page.get_by_label("Parser").select_option(parser["name"])
        playground.view("Chart")
        expect(playground.verdict).to_contain_text(f"1 tree · {parser['name']}")
        if parser["name"] in ("top-down", "shift-reduce"):
            expect(playground.panel).to_contain_text("keeps no chart")
        else:
            playground.inspector.get_by_role("button").first.click()
            expect(page.locator(".entry[aria-pressed=true]")).to_have_count(1)
        playground.view("Trace")
        page.get_by_label("Step number").press("End")
        expect(page.locator(".place")).to_have_text(re.compile(r"Step (\d+) of \1$"))


def test_the_chart_fills_as_the_trace_is_stepped_through(playground):
    playground.open("she runs", view="trace", parser="cky")
    entries, step = playground.page.locator(".entry:visible"), playground.page.locator(".step")
    expect(entries).to_have_text(["NP"])
    playground.press("Next step")
    expect(entries).to_have_text(["NP", "VP"])
    playground.press("Play")
    expect(step.locator("header")).to_have_text("completeS [0, 2]")
    expect(entries).to_have_text(["NP", "S", "VP"])
    step.get_by_role("button", name="NP [0, 1]").click()
    expect(entries).to_have_text(["NP"])


def test_a_step_shows_its_entry_even_in_a_crowded_cell(playground):
    grammar = "\n".join(f"S -> T{number}\nT{number} -> 'a'" for number in range(10))
    playground.open("a", grammar, view="trace", parser="cky")
    playground.page.get_by_label("Step number").press("End")
    expect(playground.page.locator(".entry[aria-pressed=true]")).to_have_text("S")
    playground.page.locator(".cell .more").click()
    expect(playground.page.locator(".entry")).to_have_count(11)


def test_a_grammar_error_is_marked_on_its_line_until_it_is_mended(playground):
    playground.open("she runs")
    page = playground.page
    playground.grammar.fill("S -> NP 'runs'\nNP -> '🌳' | 'she")
    expect(playground.verdict).to_have_text("Invalid grammar")
    expect(page.locator(".backdrop .error")).to_have_text("NP -> '🌳' | 'she")
    playground.press("Line 2")
    page.keyboard.type("'she' | 'x' # ")
    expect(playground.verdict).to_contain_text("Accepted")
    expect(playground.grammar).to_have_value("S -> NP 'runs'\nNP -> '🌳' | 'she' | 'x' # 'she")
    expect(page.locator(".backdrop .error")).to_have_count(0)


def test_a_rejected_sentence_is_explained_and_can_be_mended(playground):
    playground.open("she saw the catt with glasses")
    page = playground.page
    expect(playground.verdict).to_contain_text("Rejected")
    expect(page.locator(".stopped")).to_have_text("catt")
    expect(page.locator(".expected em")).to_have_text(["cat", "garden", "telescope"])
    expect(page.locator(".fragment").last).to_have_text("PPwith glasses")
    page.locator(".unknown").get_by_role("button", name="cat").click()
    expect(playground.sentence).to_have_value(AMBIGUOUS)
    expect(playground.verdict).to_contain_text("2 trees")


def test_each_view_of_a_rejected_sentence(playground):
    for sentence in ["", "dog", "she saw"]:
        playground.open(sentence, parser="cky")
        for view in VIEWS:
            playground.view(view)
            expect(playground.page.locator(".rejection")).to_be_visible()
            expect(playground.page.locator("#marks .fault")).to_have_count(1)


def test_hints_continue_a_sentence_and_finish_a_word(playground):
    playground.open("she saw the")
    hints = playground.hints
    expect(hints).to_have_text(["cat", "garden", "telescope"])
    playground.sentence.fill("she saw the ga")
    expect(hints).to_have_text(["garden"])
    hints.click()
    expect(playground.sentence).to_have_value("she saw the garden ")
    playground.press("Crossing verbs")
    playground.sentence.fill("dat Anna de")
    expect(hints).to_have_text(["kinderen"])


def test_markup_and_shell_syntax_stay_text(playground, tmp_path):
    words = ["<script>alert(1)</script>", "<img/src=x/onerror=alert(2)>", "$(mkdir", "x)'`!\\\x9b"]
    rules = [{"lhs": "<b>S</b>", "rhs": [{"token": word} for word in words]}]
    playground.open(" ".join(words), json.dumps(rules, indent=0))
    expect(playground.words.first).to_have_text(words[0])
    for view in VIEWS:
        playground.view(view)
        expect(playground.panel).to_contain_text(words[0])
        expect(playground.page.locator("main :is(script, img, b)")).to_have_count(0)
    command = playground.copied_by("Copy as curl")
    assert command.isascii()
    assert run_in_shell(command, tmp_path)["tokens"] == words
    assert list(tmp_path.iterdir()) == []


def test_an_api_key_is_asked_for_and_stays_out_of_what_is_shared(playground, start_server):
    locked = start_server(workers=1, api_keys="sesame")
    playground.url = locked.url
    playground.open()
    page = playground.page
    expect(playground.verdict).to_have_text("API key needed")
    for key, verdict in [("wrong", "Wrong API key"), ("sesame", "Accepted")]:
        playground.press("Enter an API key")
        page.locator("#key").fill(key)
        with page.expect_response("**/v1/parse"):
            page.keyboard.press("Enter")
        expect(playground.verdict).to_contain_text(verdict)
    page.get_by_label("Parser").select_option("cky")
    command = playground.copied_by("Copy as curl")
    assert "sesame" not in command + playground.copied_by("Copy link")
    assert run_in_shell(command, locked.directory, PARSEWOOD_API_KEY="sesame")["parser"] == "cky"
    page.reload()
    expect(playground.verdict).to_contain_text("Accepted")


def test_a_link_restores_the_grammar_the_sentence_and_the_settings(playground):
    grammar = "S -> 'é&+#' '%41' 'c'\n"
    playground.open()
    page = playground.page
    playground.grammar.fill(grammar)
    playground.sentence.fill("É&+# %41 C")
    page.get_by_label("Ignore case").check()
    page.get_by_label("Parser").select_option("cky")
    page.get_by_label("binarization").select_option("right")
    playground.view("Chart")
    playground.follow_its_link()
    expect(playground.verdict).to_contain_text("Accepted")
    expect(playground.grammar).to_have_value(grammar)
    expect(page.get_by_label("binarization")).to_have_value("right")
    expect(page.locator(".triangle")).to_contain_text("⟨'%41' 'c'⟩")


def test_back_returns_to_the_grammar_that_a_file_replaced(playground):
    playground.open("café")
    content = "S -> 'café'".encode("latin-1")
    file = {"name": "g.cfg", "mimeType": "text/plain", "buffer": content}
    playground.page.locator("#file").set_input_files(file)
    expect(playground.words).to_have_text(["café"])
    playground.page.go_back()
    expect(playground.grammar).to_have_value(TOY)


def test_text_is_offered_where_there_is_no_clipboard(playground):
    playground.page.add_init_script("delete Navigator.prototype.clipboard")
    playground.open("she runs")
    playground.press("Copy brackets")
    expect(playground.page.locator("#copy-text")).to_have_value("(S (NP she) (VP runs))")


def test_the_keyboard_reaches_an_entry_of_the_chart(playground):
    playground.open("she runs", parser="cky")
    keyboard = playground.page.keyboard
    expect(playground.hints.first).to_be_enabled()
    playground.sentence.focus()
    for key in ["Tab", "Tab", "ArrowRight", "ArrowRight", "Enter"]:
        keyboard.press(key)
    playground.settle()
    for key in ["Tab", "End", "Enter"]:
        keyboard.press(key)
    expect(playground.inspector.get_by_role("heading")).to_have_text("VP [1, 2]")


def test_a_late_answer_does_not_replace_a_newer_one(playground):
    playground.open()
    page, held = playground.page, []
    page.route("**/v1/parse", lambda route: held.append(route), times=1)
    with page.expect_request("**/v1/parse"):
        playground.sentence.fill("she runs")
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/v1/parse")):
        playground.sentence.fill("glasses runs")
    expect(playground.words).to_have_text(["glasses", "runs"])
    held[0].continue_()
    page.evaluate("fetch('healthz').then(() => {})")
    expect(playground.words).to_have_text(["glasses", "runs"])


def test_a_lost_connection_can_be_retried(playground):
    playground.page.route("**/v1/parse", lambda route: route.abort(), times=1)
    playground.open("she runs")
    expect(playground.verdict).to_have_text("No answer")
    playground.press("Try again")
    expect(playground.verdict).to_contain_text("Accepted")


def test_large_answers_and_grammars_make_a_small_page(playground):
    lexicon = "".join(f"\nS -> 'w{number}'" for number in range(3000))
    playground.open("a " * 45, CATALAN + lexicon, parser="cky")
    expect(playground.verdict).to_contain_text("about 5.83 × 10²³ trees")
    for view in VIEWS:
        playground.view(view)
        expect(playground.verdict).to_contain_text("Accepted")
        assert playground.page.locator("*").count() < 4000


def test_an_answer_too_large_to_decode_still_has_its_verdict(playground):
    playground.open("a " * 2000, "S -> S 'a' | 'a'".replace("S", "S" * 9000), view="forest")
    expect(playground.verdict).to_contain_text("1 tree")
    expect(playground.panel).to_contain_text("The answer is over 16 MB")
