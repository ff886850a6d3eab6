"""Reading the README and the pages under docs/."""

import re

from tests.support.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    """The language and the text of each fenced block."""
    return _BLOCK.findall(page.read_text("utf-8"))


def prose(page):
    return _BLOCK.sub("", page.read_text("utf-8"))


def table(name, header):
    """The rows of the page's one table whose header begins so, each as a list of cells."""
    [found] = [part for part in prose(ROOT / name).split("\n\n") if part.strip().startswith(header)]
    return [
        [cell.strip().replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", row)[1:-1]]
        for row in found.strip().splitlines()[2:]
    ]


def code_in(cell):
    return re.findall("`(.*?)`", cell)
