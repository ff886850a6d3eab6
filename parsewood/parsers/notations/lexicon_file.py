"""The lexicon of disco-dop and BitPar: a word, a tab, then `tag count` fields."""

import re

from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.weights import is_number
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.source_text import SourceText

_FIELD = re.compile(r"\S+")


def read_lexicon(draft: Draft, page: SourceText) -> None:
    """Add a rule for each tag of each word. They get no line, as lines count in the grammar."""
    for line, text in page.numbered():
        if text.strip():
            _read_entry(draft, page, line, text)


def _read_entry(draft: Draft, page: SourceText, line: int, text: str) -> None:
    word = text.partition("\t")[0] if "\t" in text else text.partition(" ")[0]
    draft.check_symbol(word, line, 1, page)
    terminal = Terminal(word.strip())
    fields = _FIELD.finditer(text, len(word))
    tag = next(fields, None)
    if not terminal.text or not tag:
        draft.fail("Write a word, a tab, then each tag with its count.", line, len(word) + 1, page)
    while tag:
        draft.check_symbol(tag[0], line, tag.start() + 1, page)
        count = next(fields, None)
        if not count or not is_number(count[0]):
            column = (count.start() if count else tag.end()) + 1
            draft.fail("Put a count after each tag, as in: noun 12.", line, column, page)
            return
        log_weight = draft.weight(count[0], line, count.start() + 1, page)
        if draft.formalism == "lcfrs":
            draft.add(tag[0], (), log_weight, 0, ((terminal,),))
        else:
            draft.add(tag[0], (terminal,), log_weight, 0)
        tag = next(fields, None)
