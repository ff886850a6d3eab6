"""Lines such as `%start S`, which say something about the whole grammar."""

import re

from parsewood.parsers.grammar.spelling import ANGLED, ARROW, BLANKS, EXACT, clip
from parsewood.parsers.notations.draft import Draft

# `%keyword`, unless it is the left side of a rule, or `#%keyword`, which other tools read as a
# comment. `#%start` stays a comment, since that is how people switch a `%start` off.
_DIRECTIVE = re.compile(
    rf"[{BLANKS}]*+(?:#%(?P<commented>helper|label|nonterminal|letters|format)(?!\S)"
    rf"|%(?!\S*?\s*+{ARROW})\s*+(?P<plain>%|\w*+))"
)
_COMMENT = re.compile(rf"[{BLANKS}]*+(?:$|#|//)")
_ARGUMENT = re.compile(rf"(?P<comment>#|//)|{EXACT}|{ANGLED}(?!\S)|\S+")
# For each keyword: how to write it, and the least and the most arguments that it takes.
_USAGES = {
    "start": ("%start NAME", 1, 1),
    "helper": ("#%helper NAME …", 1, None),
    "nonterminal": ("#%nonterminal NAME …", 1, None),
    "label": ("#%label NAME LABEL", 2, 2),
    "letters": ("#%letters", 0, 0),
    "format": ("#%format NOTATION", 1, 1),
    "%": ("%%", 0, 0),  # Yacc's section mark
}


def is_comment_or_directive(text: str) -> bool:
    """A blank line counts as a comment."""
    return bool(_COMMENT.match(text) or _DIRECTIVE.match(text))


def read_comment_or_directive(draft: Draft, line: int, text: str) -> bool:
    """Apply the line if it is a directive. False if it is not blank, a comment or a directive."""
    found = _DIRECTIVE.match(text)
    if not found:
        return bool(_COMMENT.match(text))
    keyword = found["commented"] or found["plain"]
    column = text.index("%") + 1
    if keyword not in _USAGES:
        message = "is not a directive. Use %start NAME, or begin a comment with #."
        draft.fail(f"%{clip(keyword)} {message}", line, column)
        return True
    names = []
    for argument in _ARGUMENT.finditer(text, found.end()):
        draft.check_symbol(argument[0], line, argument.start() + 1)
        if argument["comment"]:
            break
        names.append(name_of(draft, argument[0], line, argument.start() + 1))
    usage, least, most = _USAGES[keyword]
    if len(names) < least or (most is not None and len(names) > most):
        draft.fail(f"Write this directive as {usage}.", line, column)
    else:
        _apply_directive(draft, keyword, names, line)
    return True


def name_of(draft: Draft, spelling: str, line: int, column: int) -> str:
    """The nonterminal that is spelt `NP`, `<NP>` or `<"NP">`."""
    if not spelling.startswith("<"):
        return spelling
    if not re.fullmatch(EXACT, spelling):
        return spelling[1:-1].strip() if re.fullmatch(ANGLED, spelling) else spelling
    symbol = draft.exact(spelling, line, column)
    if isinstance(symbol, str):
        return symbol
    draft.fail(f"{clip(spelling)} is a terminal. Put a nonterminal here.", line, column)
    return spelling


def _apply_directive(draft: Draft, keyword: str, names: list[str], line: int) -> None:
    if keyword == "start":
        if draft.start not in (None, names[0]):
            message = f"Line {draft.start_line} names another start symbol. Keep one of the two."
            draft.fail_at(names[0], message, line)
        draft.start, draft.start_line = names[0], line
    elif keyword == "helper":
        draft.helpers.update(names)
    elif keyword == "nonterminal":
        draft.declared.update(names)
    elif keyword == "label":
        draft.labels[names[0]] = names[1]
    elif keyword == "letters":
        draft.letters = True
