"""Which notation a text is in.

The first rule decides, but only the whole text tells `cfg`, `ebnf` and `lark` apart.
`letters` is never detected, since `S -> aSb` is also a rule with one word.
"""

import re
from itertools import islice

from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for, allow_for_one_pass
from parsewood.parsers.grammar.spelling import ANGLED, ARROW, EXACT, QUOTED, QUOTES, clip
from parsewood.parsers.notations.arrows.headings import is_preamble
from parsewood.parsers.notations.arrows.statements import COLON_HEAD, HEAD
from parsewood.parsers.notations.detection.signatures import candidates
from parsewood.parsers.notations.directives import is_comment_or_directive
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.fcfg.detection import has_features
from parsewood.parsers.notations.lark.detection import is_lark
from parsewood.parsers.notations.registry import FORMATS
from parsewood.parsers.notations.scanner import REGEX
from parsewood.parsers.notations.tables import discodop, weight_first, weight_last
from parsewood.parsers.notations.tables.rows import delimiter_of, without_cells
from parsewood.parsers.notations.tables.spaced import is_spaced

# `#%format ebnf` or `%format ebnf`.
_FORMAT_DIRECTIVE = re.compile(r"\s*+#?%format\s++(\S++)")
# How JSON begins: `[{`, `[[`, `["`, `{"`, or a whole text of `[]` or `[`. Only the first can be a
# list of rules, but the JSON reader has the best message for the others.
_JSON = re.compile(r'\s*+(?:\[\s*+(?:[{\["]|\]\s*+$|$)|\{\s*+")')
# A name and the bracket that opens its arguments: `S(X Y) -> …` or `S (X Y) -> …`. A bracket after
# an arrow, or after a colon and a space, opens a group instead: `S->(A | B)`, `s: (a | b)`.
_LCFRS_HEAD = re.compile(rf"\s*+(?>{EXACT}|(?:(?!{ARROW})[^\s()\[])++)(?:(?<!:)\s++)?+\(")

# A line without any of these has no operator, group or pattern, and is not examined.
_EBNF_CHARACTERS = "?*+(/{"
_EBNF_CHARACTER = re.compile("[?*+(/]")
# A directive that has patterns, so that slashes and operators are surely meant as such.
_PATTERN_DIRECTIVE = re.compile(r"\s*+%(?:ignore|terminal|split\s++(?:text|characters))\b")
# Masking replaces a quoted word or a pattern by one of these, so that the `+` of `'+'` or of
# `/a+/` is not taken for an operator.
_WORD, _PATTERN = "\x01", "\x02"
_TO_MASK = re.compile(
    # `# note`, `// note` or `/* note */`, or an exact spelling such as `<"#">`.
    rf"(?P<comment>#.*|//.*|/\*.*?(?:\*/|$))|{EXACT}"
    # The rest only where a symbol can begin, which rules out the marks in `S'` and `VP/NP`:
    r"|(?<![^\s|(\[{?*+)])"
    # `'word'`, `/pattern/`, or a quote or slash that is never closed, with the rest of the line.
    rf"(?:(?P<word>{QUOTED})|(?P<regex>{REGEX})|[{QUOTES}/].*)"
)
# Text between slashes counts as a pattern only with one of these: `/[a-z]+/`, but not `/usr/`.
_METACHARACTER = re.compile(r"[\[\\|*+?]")

# In a masked right side, what speaks for EBNF:
_OPERATOR = re.compile(
    # `Adj*`, `'a'+` or `(A B)?`, but not the infix operators of `a*b` and `a*(b)`.
    rf"[\w'’>)\]{_WORD}{_PATTERN}][?*+](?![\w(])"
    # A bracket that touches a quoted word, as in `(',' Item)`.
    rf"|\({_WORD}|{_WORD}\)"
    # A group with a bar in it: `(A | B)`.
    rf"|\(\s*+[\w<{_WORD}][^()|]*+\|[^()]*+\)"
)
# `'a'{3}`, `Digit{2,5}` or Wirth's `{Item}`, but not the subscript of `X_{1}` or a weight.
_BRACES = re.compile(
    rf"(?:[^\W_]|[>)\]{_WORD}{_PATTERN}])\{{(?= ?,? ?\d)[\d, ]++\}}"
    rf"|(?<![^\s|(\[])\{{\s*+(?:[^\W\d]|[<{_WORD}])[^{{}}=]*+\}}"
)
# Wirth's `[Det]` and `[',' X]`, as they are written and as they are masked.
_OPTION = re.compile(rf"\[(?<![^\s|({{]\[) *+(?:([{QUOTES}])|({ANGLED}|[^\W\d][\w-]*+)(?!=))")
_MASKED_OPTION = re.compile(rf"(?<![^\s|({{])\[ *+(?:[^\W\d]|[<{_WORD}])[^\]=]*+\]")
# How a table's row begins: with a name, or with one of Penn's tags for punctuation.
_LABEL = re.compile(r"\s*+(?:[^\W\d_]|(?:[$,.:]|''|``|-[LR]RB-)\s)")
# `S|<POS> -> NP 's ; 0.5` or `S|<A> -> a 0.5 | b 0.5`, whose `;` and `|` a table takes for symbols.
_ARROW_RULE = re.compile(rf"\s*+\S++\s++{ARROW}(?=\s).*\s[;|]\s")
_MOST_OPTIONS = 100
_ROWS_SEEN = 10
# And what may be a word of the language instead: the free `+` or `*` of `E + T`, or the brackets of
# `( E )`, which hold no bar and have no operator after them.
_OPERATOR_OR_WORD = re.compile(r"(?<!\S)[*+]|\([^()|]*+\)(?![?*+]|\{ ?[\d,])")


def detect(draft: Draft) -> list[str]:
    """The notation, and after it any that a release took such text for."""
    # Leading blank lines may run to millions, and a regex over them cannot be interrupted.
    if _JSON.match(draft.source_text.text.lstrip()[:LONGEST_SYMBOL]):
        return ["json"]
    first_rule = preamble = ""
    for line, whole in draft.source_text.numbered():
        # This much of the line holds the longest left side and what follows it.
        text = whole[: 2 * LONGEST_SYMBOL]
        if declared := _FORMAT_DIRECTIVE.match(text):
            if declared[1] in FORMATS:
                return [declared[1]]
            message = f"{clip(declared[1])} is no notation. Choose from {', '.join(FORMATS)}."
            draft.fail(message, line, declared.start(1) + 1)
            draft.raise_mistakes()
        elif not is_comment_or_directive(text):
            if not is_preamble(text):
                first_rule = text
                break
            preamble = preamble or text
    # What looked like a heading may be a left side, with its arrow on the next line.
    if preamble and not (HEAD.match(first_rule) or _by_weight(first_rule) or draft.lexicon):
        first_rule = preamble
    if not first_rule:
        return ["discodop"] if draft.lexicon else candidates(draft, ["cfg"])
    formats = _by_first_rule(draft, first_rule)
    if is_lark(draft, first_rule, formats[-1]):
        return ["lark"]
    if has_features(draft):
        return ["fcfg", formats[-1]]
    is_arrows = formats[-1] in ("cfg", "ebnf")
    if is_arrows and is_spaced(draft):
        formats = ["spaced", formats[-1]]
    return candidates(draft, formats)


def _by_first_rule(draft: Draft, text: str) -> list[str]:
    if discodop.RULE.match(text) and draft.lexicon:
        return ["discodop"]
    delimiter = delimiter_of(text) if text.lstrip().startswith('"') else None
    if delimiter and HEAD.match(without_cells(text, delimiter)):
        return ["spaced"]
    head = HEAD.match(text) or COLON_HEAD.match(text)
    by_weight = None if head else _by_weight(text)
    if by_weight == "weight-first":
        return [by_weight]
    if _LCFRS_HEAD.match(text) and (re.search(ARROW, text) or not head):
        return ["lcfrs"]
    if not head and (draft.lexicon or ("\t" in text and discodop.RULE.match(text))):
        return ["discodop"]
    if by_weight:
        return ["spaced", by_weight] if _ARROW_RULE.match(text) else [by_weight]
    if not head and _is_a_table(draft):
        return ["weight-first", *_cfg_or_ebnf(draft)]
    return _cfg_or_ebnf(draft)


def _by_weight(text: str) -> str | None:
    text = without_cells(text, delimiter_of(text))
    if weight_first.RULE.match(text):
        return "weight-first"
    found = _LABEL.match(text) and weight_last.RULE.match(text)
    return "weight-last" if found and found["rhs"].strip("; ") else None


def _is_a_table(draft: Draft) -> bool:
    """A table whose first row is faulty, or is a title, should get a table's messages."""
    lines = [text[:LONGEST_SYMBOL] for text in draft.source_text.lines[:_ROWS_SEEN] if text.strip()]
    allow_for(sum(map(len, lines)), draft.budget)
    return 2 * sum(_by_weight(text) == "weight-first" for text in lines) > len(lines)


def _cfg_or_ebnf(draft: Draft) -> list[str]:
    """EBNF, if there are operators or patterns, and no `?*+()` could be a symbol instead.

    Operators count only in a grammar that quotes a word or has a pattern. In `S -> a+` the word
    may be `a+`.
    """
    has_operators = has_patterns = has_ebnf_characters = has_braces = has_braced_name = False
    declares_patterns = any(map(_PATTERN_DIRECTIVE.match, draft.source_text.lines_with("%")))
    for text in draft.source_text.lines_with(_EBNF_CHARACTERS):
        lhs, body = _masked(draft, text, declares_patterns)
        if set(lhs) & set("?*+()") or _OPERATOR_OR_WORD.search(body):
            return ["cfg"]
        has_operators = has_operators or bool(_OPERATOR.search(body))
        has_patterns = has_patterns or _PATTERN in body
        has_ebnf_characters = has_ebnf_characters or bool(_EBNF_CHARACTER.search(body))
        has_braces = has_braces or bool(_BRACES.search(body))
        has_braced_name = has_braced_name or "{" in lhs
    if has_patterns and not has_ebnf_characters:
        return ["ebnf"]
    is_sure = has_operators or has_patterns
    if is_sure or (has_braces and not has_braced_name) or _has_options(draft):
        lines = draft.source_text.lines
        if declares_patterns or any(_WORD in _masked(draft, text)[1] for text in lines):
            return ["ebnf"] if is_sure or declares_patterns else ["ebnf", "cfg"]
    return ["ebnf", "cfg"] if has_patterns else ["cfg"]


def _has_options(draft: Draft) -> bool:
    """Whether square brackets begin with a quoted word or a left side: `[',' X]` or `[Det]`."""
    text = draft.source_text.text
    allow_for_one_pass(len(text), draft.budget)
    firsts = {found[1] or found[2] for found in islice(_OPTION.finditer(text), _MOST_OPTIONS)}
    heads = (HEAD.match(line) or COLON_HEAD.match(line) for _, line in draft.source_text.numbered())
    names = {head["lhs"] for head in heads if head} if firsts else set()
    if "[" in names or firsts.isdisjoint({*names, *QUOTES}):
        return False
    bodies = (_masked(draft, line)[1] for line in draft.source_text.lines_with("["))
    return any(map(_MASKED_OPTION.search, bodies))


def _masked(draft: Draft, text: str, any_pattern: bool = False) -> tuple[str, str]:
    """A line's left side, and its right side with words, patterns and comments masked."""

    def mask(found: re.Match[str]) -> str:
        draft.budget.tick()
        if found["word"] and len(found["word"]) > 2:
            return _WORD
        if found["regex"] and (any_pattern or _METACHARACTER.search(found["regex"])):
            return _PATTERN
        return " " if found["comment"] else "x"  # Anything else counts as a bare name.

    allow_for(len(text), draft.budget)
    if is_comment_or_directive(text):
        return "", ""
    head = HEAD.match(text) or COLON_HEAD.match(text)
    allow_for(len(text), draft.budget)
    body = _TO_MASK.sub(mask, text[head.end() if head else 0 :])
    allow_for(len(text), draft.budget)
    return head["lhs"] if head else "", body
