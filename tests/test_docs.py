"""The manual's examples are run against the service, and its links are followed.

A block of `sh`, `python` or `js` is run, and must print what the `output` block after it shows, or
else nothing. In an output, … stands for any text. A `console` block is not run.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.deployment import JobWorker
from tests.support.manual import PAGES, blocks, name_of, prose
from tests.support.paths import ROOT
from tests.support.servers import Server

INTERPRETERS = {
    "sh": ["bash", "-euo", "pipefail", "-c"],
    "python": [sys.executable, "-c"],
    "js": ["node", "--input-type=module", "--eval"],
}
# These build, start or measure the service, or need a container engine or a cluster.
CANNOT_RUN = re.compile(
    r"make |\. \.venv/|python -m benchmarks|docker |kubectl "
    r"|export PARSEWOOD_|parsewood (serve|worker)"
)
# Their examples need only succeed, and their other blocks are sketches.
SKETCHED = {"docs/architecture.md", "docs/performance.md"}


def is_run(language, code):
    return language in INTERPRETERS and not CANNOT_RUN.match(code)


def examples():
    for page in PAGES:
        found = [*blocks(page), ("", "")]
        for index, (language, code) in enumerate(found):
            if is_run(language, code):
                kind, shown = found[index + 1]
                if kind != "output":
                    shown = None if name_of(page) in SKETCHED else ""
                yield pytest.param(language, code, shown, id=f"{name_of(page)}-{index}")


def shows(shown, printed):
    """A page may wrap lines and lay out JSON, so white space beside JSON's marks does not count."""

    def evened(text):
        return re.sub(r" ?([][{},:…]) ?", r"\1", " ".join(text.split()))

    pattern = ".*".join(map(re.escape, evened(shown).split("…")))
    return re.fullmatch(pattern, evened(printed)) is not None


@pytest.mark.parametrize(
    ("shown", "printed", "is_right"),
    [
        ('{"a": [1,\n  2], …}', '{"a":[1,2],"b":3}\n', True),
        ('{"a": [1, 2], …}', '{"a":[1,2,3],"b":3}', False),
        ("(S a\n  b)", "(S a b)", True),
        ("(S a b)", "(S ab)", False),
        ("(S a)", "(S a)\n(S b)", False),
        ("", "a warning", False),
    ],
)
def test_only_layout_and_marked_gaps_may_differ(shown, printed, is_right):
    assert shows(shown, printed) == is_right


@pytest.fixture
def service(tmp_path, server, request):
    """Jobs need Redis and a worker. Everything else runs on the shared server."""
    if "job" not in request.getfixturevalue("code"):
        yield server
        return

    url = request.getfixturevalue("redis_server").url
    with (
        Server(tmp_path / "server", redis_url=url) as own,
        JobWorker(tmp_path / "worker", redis_url=url),
    ):
        yield own


@pytest.mark.parametrize(("language", "code", "shown"), list(examples()))
def test_an_example_runs(tmp_path, service, language, code, shown):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    code = code.replace("localhost:8000", f"127.0.0.1:{service.port}")
    if language == "sh":
        # A page that shows the answer may show an error.
        failing = "" if shown else "--fail-with-body"
        code = f'curl() {{ command curl --silent {failing} --noproxy "*" "$@"; }}\n{code}'
    command = [*INTERPRETERS[language], code]
    if not shutil.which(command[0]) and not os.environ.get("CI"):
        pytest.skip(f"{command[0]} is not installed")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "NO_PROXY": "127.0.0.1", "PYTHONUTF8": "1"}
    run = subprocess.run(
        command,
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    assert run.returncode == 0, run.stdout
    assert shown is None or shows(shown, run.stdout), run.stdout


@pytest.mark.parametrize("page", [p for p in PAGES if name_of(p) not in SKETCHED], ids=name_of)
def test_no_example_goes_unchecked(page):
    follows_a_run = False
    for language, text in blocks(page):
        if language == "output":
            assert follows_a_run, text
        elif language == "text":
            assert "─" in text, f"Only a diagram may be plain text: {text}"
        elif not is_run(language, text):
            assert language in ("sh", "console"), text
            commands = [line.removeprefix("$ ") for line in text.splitlines()]
            assert all(map(CANNOT_RUN.match, commands)), text
        follows_a_run = is_run(language, text)


def links(page):
    """The file and the anchor of each link into the repository."""
    text = re.sub("`.*?`", "", prose(page))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
        yield (page.parent / target).resolve() if target else page, anchor


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", prose(page))
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for linked, anchor in links(page):
        assert linked.exists(), linked
        # Of two headings alike, a link reaches only the first.
        assert not anchor or anchors(linked).count(anchor) == 1, f"{linked}#{anchor}"


def test_the_readme_or_the_table_of_notations_lists_every_page():
    readme = ROOT / "README.md"
    listed = {linked for linked, _ in links(readme)}
    listed |= {
        linked for linked, _ in links(ROOT / "docs/grammars.md") if "notations" in linked.parts
    }
    assert set(PAGES) - listed <= {readme}
