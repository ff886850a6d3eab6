"""Which symbol a grammar starts from, and whether its author meant another."""

from collections import defaultdict
from difflib import get_close_matches
from itertools import islice

from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.features import UNNAMED, bare_name
from parsewood.parsers.grammar.properties import nonterminals_of, reachable_symbols
from parsewood.parsers.grammar.spelling import clip, nfc
from parsewood.parsers.notations.draft import Draft

TREEBANK_ROOTS = ("ROOT", "TOP", "VROOT")  # Treebanks put one above a sentence's phrases.
_USUAL_STARTS = frozenset({"root", "top", "vroot", "start", "s", "sentence", "program"})
_MOST_NAMES_TO_COMPARE = 500


def start_at_a_root(draft: Draft) -> None:
    """Start at a treebank's root if it is on no right side. Tools write rules in any order."""
    allow_for_items(2 * len(draft.rules), draft.budget)
    roots = dict.fromkeys(rule.lhs for rule in draft.rules if rule.lhs in TREEBANK_ROOTS)
    if roots and not draft.start:
        used = {symbol for rule in draft.rules for symbol in rule.rhs}
        draft.start = next((root for root in roots if root not in used), None)


def start_symbol(draft: Draft) -> str:
    defined = dict.fromkeys(rule.lhs for rule in draft.rules)
    asked = draft.source.start
    start = asked or draft.start or next(iter(defined), "")
    if draft.start_category:
        start = bare_name(draft.start_category)
        if start == UNNAMED and defined:
            return start
    elif defined and not (asked or draft.start):
        _warn_of_a_higher_symbol(draft, start, defined)
    for name in (start, nfc(start), nfc(start).removeprefix("<").removesuffix(">")):
        if name in defined or name in draft.declared:
            return name
    if not defined:
        draft.fail("The grammar has no rules. Write one such as S -> 'hello'.", 1)
        return start
    names = [clip(name) for name in islice(defined, _MOST_NAMES_TO_COMPARE)]
    near = [name for name in names if name.lower() == start.lower()]
    example = (near or get_close_matches(clip(start), names, 1) or names)[0]
    message = f"The start symbol {clip(start)} has no rules. Name one that has, such as {example}."
    if asked:
        draft.fail_in("start", message)
    else:
        draft.fail_at(start, message, draft.start_line)
    return start


def _warn_of_a_higher_symbol(draft: Draft, start: str, defined: dict[str, None]) -> None:
    """The first rule may be the lexicon's, or the file may be sorted."""
    if start in TREEBANK_ROOTS:
        return
    allow_for_items(len(defined), draft.budget)
    usual = [name for name in defined if name != start and name.lower() in _USUAL_STARTS]
    is_lexical = set(nonterminals_of(draft.rules[0])) <= draft.helpers
    if not (usual or is_lexical):
        return
    above = _symbols_above(draft, start)
    top = next((name for name in above if name in usual), None)
    if not top and above and is_lexical:
        reached = reachable_symbols(above[0], draft.rules, draft.budget)
        top = above[0] if reached >= defined.keys() else None
    if top := top or _apart_from(draft, start, usual):
        message = (
            f"The start symbol is {clip(start)}, the first rule's left side. "
            f"Set start to {clip(top)} if that is the root."
        )
        line = next(rule.line for rule in draft.rules if rule.lhs == top)
        draft.warn("suspicious_start", message, line)


def _apart_from(draft: Draft, start: str, usual: list[str]) -> str | None:
    """A symbol whose name says that it is the start, though it need not reach the first rule."""
    named = [name for name in usual if name in TREEBANK_ROOTS]
    others = [name for name in usual if name in ("root", "start")]
    if others and not named and start.lower() not in _USUAL_STARTS:
        reached = reachable_symbols(start, draft.rules, draft.budget)
        named = [name for name in others if name not in reached]
    return named[0] if named else None


def _symbols_above(draft: Draft, start: str) -> list[str]:
    """The symbols that reach the start and that it does not reach. None reaches past the first."""
    parents: defaultdict[str, set[str]] = defaultdict(set)
    children: defaultdict[str, set[str]] = defaultdict(set)
    for rule in draft.rules:
        allow_for_items(2 * len(rule.rhs), draft.budget)
        for child in nonterminals_of(rule):
            parents[child].add(rule.lhs)
            children[rule.lhs].add(child)
    ancestors = reachable([start], parents, draft.budget)
    reached = reachable([start], children, draft.budget)
    above = [name for name in children if name in ancestors and name not in reached]
    highest = []
    for name in above:
        if name not in reached:
            reachable([name], children, draft.budget, reached)
            highest = [name]
    return [name for name in highest + above if name not in draft.helpers]
