"""`0.75 TAB NP TAB Det N`, as in course assignments and BitPar. The weights are counts.

Such files hold raw treebank tags and words (`#`, `''`, `'s`, `|`), so few characters are special.
"""

import re
from typing import NamedTuple

from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Symbol, Terminal
from parsewood.parsers.grammar.spelling import ARROW, QUOTED, unquote
from parsewood.parsers.grammar.weights import NUMBER
from parsewood.parsers.notations.bare_symbols import resolve
from parsewood.parsers.notations.directives import read_comment_or_directive
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.lexicon_file import read_lexicon
from parsewood.parsers.notations.scanner import feature_grammar

# `0.75 NP`, or `0.75 NP ->`.
HEAD = re.compile(rf"\s*+(?P<weight>{NUMBER})\s++(?P<lhs>\S++)(?P<arrow>\s++{ARROW}(?!\S))?")
# A symbol ends at white space, unless it is a quoted phrase such as `'New York'`.
_PIECE = re.compile(r"""(['"])\w[\w ]{0,80}+\1(?!\S)|\S++""")
_QUOTED = re.compile(QUOTED)
_FEATURES = re.compile(r"\w\[\w++=")


class _Line(NamedTuple):
    number: int
    weight: str
    log_weight: float
    lhs: str
    has_arrow: bool
    pieces: list[str]


def read(draft: Draft) -> None:
    draft.weights_are_counts = True
    lines = []
    for number, text in draft.source_text.numbered():
        if not read_comment_or_directive(draft, number, text) and (
            line := _read_line(draft, number, text)
        ):
            lines.append(line)
    _refuse_numbered_rules(draft, lines)
    if draft.lexicon:
        for line in lines:
            draft.budget.tick()
            draft.add(line.lhs, tuple(line.pieces), line.log_weight, line.number)
        read_lexicon(draft, draft.lexicon)
    else:
        _add_rules_with_words(draft, lines)


def _read_line(draft: Draft, number: int, text: str) -> _Line | None:
    head = HEAD.match(text)
    if not head:
        message = "Write a weight, a left side, then the right side, as in: 0.75 NP Det N."
        draft.fail(message, number, len(text) - len(text.lstrip()) + 1)
        return None
    draft.check_symbol(head["lhs"], number, head.start("lhs") + 1)
    if re.search("->|→", head["lhs"]):
        draft.fail("Put spaces around the arrow, or leave it out.", number, head.start("lhs") + 1)
    if _FEATURES.search(head["lhs"]):
        raise feature_grammar(draft, head["lhs"], number, head.start("lhs") + 1)
    log_weight = draft.weight(head["weight"], number, head.start("weight") + 1)
    pieces = []
    for piece in _PIECE.finditer(text, head.end()):
        draft.check_symbol(piece[0], number, piece.start() + 1)
        pieces.append(piece[0])
    return _Line(number, head["weight"], log_weight, head["lhs"], bool(head["arrow"]), pieces)


def _refuse_numbered_rules(draft: Draft, lines: list[_Line]) -> None:
    """Slides number their rules, `1. S -> NP VP`, and those numbers are not weights."""
    if draft.source.format or len(lines) < 2:
        return
    for serial, line in enumerate(lines, 1):
        draft.budget.tick()
        if line.weight.removesuffix(".") != str(serial) or not line.has_arrow:
            return
    message = 'The rules seem to be numbered. Remove the numbers, or set format to "weight-first".'
    draft.fail_at(lines[0].weight, message, lines[0].number)


def _add_rules_with_words(draft: Draft, lines: list[_Line]) -> None:
    defined = {line.lhs for line in lines}
    others: set[str] = set()
    for line in lines:
        draft.budget.tick(2 + len(line.pieces))
        comment = _comment_at(line.pieces, defined)
        if line.pieces and not comment:
            message = "A comment begins straight after the left side, so the rule is empty."
            draft.warn("suspicious_comment", f"{message} Write ε if it should be.", line.number)
        del line.pieces[comment:]
        others.update(line.pieces)
        if "|" in line.pieces[1:-1] and "|" not in defined:
            message = "Give each alternative its own line and weight, or quote a | that is a word."
            draft.fail_at("|", message, line.number)
    others -= defined
    allow_for_items(len(others), draft.budget)
    words = {piece: unquote(piece) for piece in others if _QUOTED.fullmatch(piece)}
    # Quotes count only if half of the words have them, since a treebank may have the word `'n'`.
    quoted = 2 * sum(map(bool, words.values())) >= len(others) > 0
    meanings: dict[str, tuple[Symbol, ...]] = {
        piece: (Terminal(word),) if word else ()
        for piece, word in words.items()
        if quoted or not word
    }
    for line in lines:
        draft.budget.tick(2 + len(line.pieces))
        rhs = tuple(symbol for piece in line.pieces for symbol in meanings.get(piece, (piece,)))
        draft.add(line.lhs, rhs, line.log_weight, line.number)
    resolve(draft, quoted)


def _comment_at(pieces: list[str], defined: set[str]) -> int:
    """Where a comment begins. A `#` that is a tag, or the whole right side, is a symbol."""
    for index, piece in enumerate(pieces):
        if piece.startswith(("#", "//")) and piece not in defined and len(pieces) > 1:
            return index
    return len(pieces)
