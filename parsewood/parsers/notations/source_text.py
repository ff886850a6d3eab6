"""The lines of a file, and the places in it."""

import re
from collections.abc import Iterator

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Mistake
from parsewood.parsers.core.pacing import allow_for, allow_for_one_pass
from parsewood.parsers.grammar.spelling import clip, nfc, nfc_slices, visible

IN_THE_LEXICON = "In the lexicon: "
_EXCERPT_WIDTH = 160
_BLOCK = 1 << 16
_OTHER_LINE_ENDS = "\x85\u2028\u2029"
_NOT_TEXT = re.compile(r"[\x00\ud800-\udfff]")
_COLOUR_CODE = "\x1b["


class SourceText:
    """One file, in NFC unless it `is_exact`. Raises if the file is not text."""

    def __init__(
        self, text: str, budget: Budget, is_lexicon: bool = False, is_exact: bool = False
    ) -> None:
        self.prefix = IN_THE_LEXICON if is_lexicon else ""
        self.lines: list[str] = []
        self._budget = budget
        blocks = []
        if is_exact and "\n" not in text:
            text = _with_line_feeds(text)
        for block in _blocks(text, is_exact, budget):
            blocks.append(block)
            self._add(block)
        self.text = text if text.isascii() else "\n".join(blocks)

    def numbered(self) -> Iterator[tuple[int, str]]:
        """Each line with its number. Raises if the budget has no time left to search the line."""
        for line, text in enumerate(self.lines, 1):
            allow_for(len(text), self._budget)
            yield line, text

    def lines_with(self, characters: str) -> Iterator[str]:
        """A search for one character at a time is far quicker than a regex or a pass over lines."""
        text = self.text
        for character in characters:
            end = 0
            while (at := text.find(character, end)) >= 0:
                end = text.find("\n", at) + 1 or len(text)
                line = text[text.rfind("\n", 0, at) + 1 : end].rstrip("\n")
                allow_for(len(line), self._budget)
                yield line

    def mistake(self, message: str, line: int, column: int) -> Mistake:
        text = self._line(line)
        first = max(0, min(column - _EXCERPT_WIDTH // 2, len(text) - _EXCERPT_WIDTH))
        shown = clip(text[first : first + _EXCERPT_WIDTH + 1], _EXCERPT_WIDTH)
        excerpt = "…" * bool(first) + shown
        message = self.prefix + visible(message)
        return Mistake(message, line, column, excerpt, "lexicon" if self.prefix else None)

    def place(self, offset: int) -> tuple[int, int]:
        """The line and column of an index into `text`."""
        return _place(self.text, offset)

    def column_of(self, text: str, line: int) -> int:
        """The column of `text` on a line. A match inside a longer name is the last resort."""
        whole = self._line(line)
        allow_for(len(whole), self._budget)
        found = re.search(rf"(?<!\w){re.escape(text[:100])}(?!\w)", whole)
        return 1 + (found.start() if found else max(0, whole.find(text)))

    def _line(self, line: int) -> str:
        return self.lines[line - 1] if line <= len(self.lines) else ""

    def _add(self, block: str) -> None:
        before = len(self.lines)
        self.lines += block.split("\n")
        if ("\0" in block or not block.isascii()) and (found := _NOT_TEXT.search(block)):
            line, column = _place(block, found.start())
            message = f"U+{ord(found[0]):04X} is not text. Save the file as UTF-8."
            raise InvalidGrammar([self.mistake(message, before + line, column)])
        if _COLOUR_CODE in block:
            line, column = _place(block, block.index(_COLOUR_CODE))
            message = "This is a terminal's colour code. Save the text without colours."
            raise InvalidGrammar([self.mistake(message, before + line, column)])


def _blocks(text: str, is_exact: bool, budget: Budget) -> Iterator[str]:
    """Runs of whole lines, with LF between them."""
    first = 0
    while first <= len(text):
        end = text.find("\n", first + _BLOCK)
        end = len(text) if end < 0 else end
        allow_for_one_pass(end - first, budget)
        block = text[first:end]
        yield block if is_exact or block.isascii() else _normalized(block, budget)
        first = end + 1


def _with_line_feeds(text: str) -> str:
    for line_end in _OTHER_LINE_ENDS:
        text = text.replace(line_end, "\n")
    return text


def _normalized(block: str, budget: Budget) -> str:
    parts = []
    for part in nfc_slices(_with_line_feeds(block)):
        budget.tick(16)
        parts.append(nfc(part))
    allow_for_one_pass(len(block), budget)
    return "".join(parts)


def _place(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
