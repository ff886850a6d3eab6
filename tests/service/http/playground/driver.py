"""The playground as a user handles it."""

import os
import shutil
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.support.paths import EXAMPLES


def installed(*names):
    """The path of a browser. Without one the test is skipped, unless it runs under CI."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"The PATH has none of {', '.join(names)}")
    return path


def example(name):
    return (EXAMPLES / name).read_text(encoding="utf-8")


def with_glasses(times):
    return "she saw the cat" + " with glasses" * times


TOY = example("toy.cfg")
AMBIGUOUS = with_glasses(1)
LAPTOP = {"width": 1366, "height": 650}
PHONE = {"width": 360, "height": 740}


class Playground:
    """`faults` gathers script errors, policy violations, alerts and requests to other hosts."""

    def __init__(self, page, url, faults):
        self.page = page
        self.url = url
        self.faults = faults
        self.grammar = page.locator("#grammar")
        self.sentence = page.get_by_role("textbox", name="Sentence")
        self.hints = page.get_by_role("group", name="Next words").get_by_role("button")
        self.findings = page.locator("#findings")
        self.verdict = page.locator("#verdict")
        self.panel = page.get_by_role("tabpanel")
        self.words = page.locator(".tree .word text")
        self.place = page.locator(".place")
        self.inspector = page.get_by_role("region", name="Selection")
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        page.on("console", self._on_console)
        page.on("request", self._on_request)

    def open(self, sentence=None, grammar=TOY, **state):
        fields = {"grammar": grammar, "sentence": sentence, **state}
        self.page.goto(f"{self.url}/" if sentence is None else f"{self.url}/#{urlencode(fields)}")
        self.settle()

    def in_a_new_tab(self):
        return Playground(self.page.context.new_page(), self.url, self.faults)

    def follow_its_link(self):
        link = self.copied_by("Copy link")
        self.page.goto("about:blank")
        self.page.goto(link)
        self.settle()

    def open_file(self, field, text):
        if field == "grammar":
            self.press("Open…")
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(f"[data-opens={field}]").click()
        chooser.value.set_files(
            {"name": "a.txt", "mimeType": "text/plain", "buffer": text.encode()}
        )
        expect(self.page.locator(f"#{field}")).to_have_value(text.replace("\r\n", "\n"))

    def stop_the_clock(self):
        """From now on the pause after a key never ends. It needs `page.clock.install()` first."""
        self.page.clock.pause_at(self.page.evaluate("Date.now()") / 1000 + 3600)

    def settle(self):
        expect(self.page.locator("#result")).to_have_attribute("aria-busy", "false")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def view(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def copied_by(self, name):
        self.page.evaluate("navigator.clipboard.writeText('')")
        self.press(name)
        expect(self.page.locator("#toast")).to_contain_text("Copied")
        return self.page.evaluate("navigator.clipboard.readText()")

    def _on_console(self, message):
        # The browser logs each answer that is a problem. A policy violation is any other error.
        from_api = "/v1/" in message.location["url"] and "Failed to load" in message.text
        if message.type == "error" and not from_api:
            self.faults.append(message.text)

    def _on_request(self, request):
        if not request.url.removeprefix("blob:").startswith(f"{self.url}/"):
            self.faults.append(request.url)
