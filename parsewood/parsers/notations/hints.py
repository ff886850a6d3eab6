"""Warnings for text that reads without error, but probably not as its author meant."""

import re

from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.notations.draft import Draft

# The names inside a symbol that lacks spaces: `NP` and `VP` in `NP,VP`.
_PIECES = re.compile(r"\w+(?:[-'’]\w+)*+'*")
# `Adj*`, `(Adj)` or `{Adj}`.
_EBNF = re.compile(r"\w[?*+]$|^[({].*[)}][?*+]?$")
# `(Det` or `Adj)*`: what is left of a group that was split at its spaces.
_HALF_A_GROUP = re.compile(r"[({]++[^(){}]++|[^(){}]++[)}]++[?*+]?")
# `<a>*`, `{<a>}` and `[<a>]`, but not `<a>*<b>` or `{ <a> }`, nor anything in a comment or quotes.
_EXTENDED_BNF = re.compile(r"""[^#'"]*?(?:\w>[?*+](?!\S)|(?<!\S)[\[{]\S{0,3}<\w)""")
# The beginning of an LCFRS predicate: `A(X,` or `VP(X1)`.
_PREDICATE = re.compile(r"[A-Z]\w*+\([A-Z]\d*+[,)]")
# A nonterminal as formal-language classes write it: `S`, `S'` or `A1`.
_SHORT_NAME = re.compile(r"[A-Z][0-9'’′₀-₉]*")
_UNSUPPORTED_EMPTY_STRINGS = frozenset(
    {
        "eps",
        "EPS",
        "EPSILON",
        "Epsilon",
        "\\epsilon",
        "<empty>",
        "<epsilon>",
        "<eps>",
        "Λ",
        "∈",
        "є",
    }
)


def warn_of_misreadings(
    draft: Draft, undefined: dict[str, int], nonterminals: set[str], quoted: bool
) -> None:
    """`undefined` are the bare symbols without rules, each with the line of its first use."""
    if draft.letters or _looks_like_letters(draft, undefined, nonterminals):
        return
    by_lower_case = {name.lower(): name for name in sorted(nonterminals)} if undefined else {}
    for spelling, line in undefined.items():
        draft.budget.tick(4 + len(spelling) // 64)
        if quoted and spelling in ("(", "[", "{"):
            message = f'{spelling} is read as a name. Set format to "ebnf" if it opens a group.'
            draft.warn("suspicious_symbol", message, line)
        elif advice := _advice(clip(spelling), nonterminals, by_lower_case):
            message = f"{clip(spelling)} is read as one symbol without rules. {advice}"
            draft.warn("suspicious_symbol", message, line)


def warn_of_extended_bnf(draft: Draft) -> None:
    for line, text in draft.source_text.numbered():
        if _EXTENDED_BNF.match(text):
            message = 'Brackets, ?, * and + are symbols here. Set format to "ebnf" for operators.'
            draft.warn("suspicious_symbol", message, line)


def _looks_like_letters(draft: Draft, undefined: dict[str, int], nonterminals: set[str]) -> bool:
    if not all(map(_SHORT_NAME.fullmatch, nonterminals)):
        return False
    initials = {name[0] for name in nonterminals}
    for spelling, line in undefined.items():
        draft.budget.tick(1 + len(spelling) // 16)
        is_a_name = len(spelling) > 2 and spelling.istitle() and spelling.isalpha()
        is_listed = spelling.endswith(",")
        if len(spelling) > 1 and not (is_a_name or is_listed) and not initials.isdisjoint(spelling):
            message = (
                f"{clip(spelling)} is read as one symbol. If each character is a symbol, "
                'set format to "letters"; otherwise put spaces between symbols.'
            )
            draft.warn("looks_like_letters", message, line)
            return True
    return False


def _advice(spelling: str, nonterminals: set[str], by_lower_case: dict[str, str]) -> str | None:
    if spelling in _UNSUPPORTED_EMPTY_STRINGS:
        return "Write ε or '' for the empty string."
    if len(spelling) > 2 and spelling[0] == spelling[-1] == "/":
        return 'Set format to "ebnf" if it is a regular expression.'
    if _PREDICATE.match(spelling):
        return "In an LCFRS, every nonterminal has arguments, also on the first line."
    if not spelling.isalnum() and not nonterminals.isdisjoint(_PIECES.findall(spelling)):
        if _EBNF.search(spelling):
            return 'Set format to "ebnf" for X?, X*, X+ and groups, or put spaces between symbols.'
        return "Put spaces between symbols, and no commas or full stops."
    if _HALF_A_GROUP.fullmatch(spelling):
        return 'Set format to "ebnf" for groups, or put spaces between symbols.'
    if spelling in ("｜", "¦", "│"):
        return "Separate alternatives with the plain bar, |."
    if len(spelling) > 1 and spelling.endswith(","):
        return "Separate alternatives with |, and symbols with spaces."
    if not spelling.islower() and (name := by_lower_case.get(spelling.lower())):
        return f"Is it {clip(name)}?"
    return None
