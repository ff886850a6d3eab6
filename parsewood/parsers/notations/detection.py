"""Which notation a text is in. Its first rule decides, except between `cfg` and `ebnf`."""

import re
from collections.abc import Iterator

from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.grammar.source import FORMATS
from parsewood.parsers.grammar.spelling import ARROW, EXACT, QUOTED, QUOTES, clip
from parsewood.parsers.notations import discodop, weight_first
from parsewood.parsers.notations.directives import is_aside
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.ebnf import REGEX
from parsewood.parsers.notations.statements import COLON_HEAD, HEAD

_DECLARED = re.compile(r"\s*+#?%format\s++(\S++)")
_JSON = re.compile(r'\s*+(?:\[\s*+(?:[{\["]|\]\s*+$|$)|\{\s*+")')
_CLAUSE = re.compile(rf"\s*+(?>{EXACT}|(?:(?!{ARROW})[^\s()\[])++)(?:(?<!:)\s++)?+\(")

_SIGNS = "?*+(/"
_SIGN = re.compile(f"[{_SIGNS}]")
# In a masked line, each quoted word is \1 and each regex \2. An open one takes the rest along.
_MASKED = re.compile(
    rf"(?P<comment>#.*|//.*|/\*.*?(?:\*/|$))|{EXACT}"
    rf"|(?<![^\s|(\[{{?*+)])(?:(?P<word>{QUOTED})|(?P<regex>{REGEX})|[{QUOTES}/].*)"
)
_OPERATOR = re.compile(
    r"[\w'’>)\]\x01\x02][?*+](?![\w(])|\(\x01|\x01\)|\(\s*+[\w<\x01][^()|]*+\|[^()]*+\)"
)
_OPERATOR_OR_WORD = re.compile(r"(?<!\S)[*+]|\([^()|]*+\)(?![?*+])")
_METACHARACTER = re.compile(r"[\[\\|*+?]")


def detect(draft: Draft) -> str:
    # Leading blank lines may run to millions, and a regex over them cannot be interrupted.
    if _JSON.match(draft.page.text.lstrip()[:LONGEST_SYMBOL]):
        return "json"
    for line, text in draft.page.numbered():
        if declared := _DECLARED.match(text):
            if declared[1] in FORMATS:
                return declared[1]
            message = f"{clip(declared[1])} is no notation. Choose from {', '.join(FORMATS)}."
            draft.fail(message, line, declared.start(1) + 1)
        elif not is_aside(text):
            # The longest left side and what follows it show the notation.
            return _by_first_rule(draft, text[: 2 * LONGEST_SYMBOL])
    return "discodop" if draft.lexicon else "cfg"


def _by_first_rule(draft: Draft, text: str) -> str:
    if discodop.RULE.match(text) and draft.lexicon:
        return "discodop"
    head = HEAD.match(text) or COLON_HEAD.match(text)
    if not head and weight_first.HEAD.match(text):
        return "weight-first"
    if _CLAUSE.match(text) and (re.search(ARROW, text) or not head):
        return "lcfrs"
    if not head and (draft.lexicon or ("\t" in text and discodop.RULE.match(text))):
        return "discodop"
    return "ebnf" if _can_only_be_ebnf(draft) else "cfg"


def _can_only_be_ebnf(draft: Draft) -> bool:
    """Whether there are operators or patterns, and none of the signs could be a symbol."""
    has_operators = has_patterns = has_signs = False
    for text in _lines_with_signs(draft):
        lhs, body = _masked(draft, text)
        if set(lhs) & set("?*+()") or _OPERATOR_OR_WORD.search(body):
            return False
        has_operators = has_operators or bool(_OPERATOR.search(body))
        has_patterns = has_patterns or "\2" in body
        has_signs = has_signs or bool(_SIGN.search(body))
    if has_patterns and not has_signs:
        return True
    return (has_operators or has_patterns) and any(
        "\1" in _masked(draft, text)[1] for text in draft.page.lines
    )


def _lines_with_signs(draft: Draft) -> Iterator[str]:
    """A search for one character at a time is far quicker than a regex, or a pass over lines."""
    text = draft.page.text
    for sign in _SIGNS:
        end = 0
        while (at := text.find(sign, end)) >= 0:
            end = text.find("\n", at) + 1 or len(text)
            yield text[text.rfind("\n", 0, at) + 1 : end].rstrip("\n")


def _masked(draft: Draft, text: str) -> tuple[str, str]:
    """A line's left side, and its right side without what is inside words, patterns or comments."""

    def mask(found: re.Match[str]) -> str:
        draft.budget.tick()
        if found["word"] and len(found["word"]) > 2:
            return "\1"
        if found["regex"] and _METACHARACTER.search(found["regex"]):
            return "\2"
        return " " if found["comment"] else "x"

    allow_for(len(text), draft.budget)
    if is_aside(text):
        return "", ""
    head = HEAD.match(text) or COLON_HEAD.match(text)
    allow_for(len(text), draft.budget)
    body = _MASKED.sub(mask, text[head.end() if head else 0 :])
    allow_for(len(text), draft.budget)
    return head["lhs"] if head else "", body
