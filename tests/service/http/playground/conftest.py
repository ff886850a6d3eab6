"""The system's Chromium, and a playground in it that fails a test if the page misbehaves."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.http.playground.driver import Playground, installed

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-gpu",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: Playwright keeps an event loop running while it lives."""
    # The shell draws no window around each page, which halves the cost of a test.
    path = installed("chromium-headless-shell", "chromium", "chromium-browser")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def playground(browser, server):
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.new_context(permissions=permissions) as context:
        driver = Playground(context.new_page(), server.url, faults=[])
        yield driver
        assert driver.faults == []
