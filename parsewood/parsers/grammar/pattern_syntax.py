"""Reads a pattern, in RE2's syntax or in Python's, into an expression tree.

The pattern's own engine has found it well-formed, so only its structure is read here: groups,
choices, repeats, assertions and flags. An item such as `\\pL` or `[^a-z]` stays as it was written.
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.expressions import (
    EDGE,
    LAST_NEWLINE,
    Assertion,
    CharacterSet,
    Choice,
    Expression,
    Repeat,
    Sequence,
)

Dialect = Literal["regex", "python"]

_SHARED_PIECES = r"""
    | \(\? (?P<flags> [-a-zA-Z]* ) (?P<scope> [:)] )
    | (?P<open> \( (?: \?P?<[^>]+> )? ) | (?P<close> \) ) | (?P<bar> \| )
    | (?P<anchor> [$^] | \\[AbBzZ] )
    | \\ (?P<escaped> [^a-zA-Z0-9] )
    | (?P<set> \\. | \. )
    | (?P<literal> . )
"""
_PIECES = {
    "regex": re.compile(
        r"""
          \\Q (?P<quoted> .*? ) (?: \\E | \Z )
        | (?P<repeat> [*+?] | \{ (?:0|[1-9][0-9]{0,8}) (?: , (?:0|[1-9][0-9]{0,8})? )? \} )
          (?P<mode> \?? )
        | (?P<long_set> \[ \^?+ \]?+ (?: \[:\^?[a-z]+:\] | (?:\\.|[^]]) (?:-(?:\\.|[^]]))? )*+ \]
                      | \\[pPx] \{[^}]*\} | \\[pP]. | \\x.. | \\[0-7]{1,3} )
        """
        + _SHARED_PIECES,
        re.VERBOSE | re.DOTALL,
    ),
    "python": re.compile(
        r"""
          (?P<comment> \(\?\# (?:\\.|[^)])*+ \) )
        | (?P<repeat> [*+?] | \{ (?: [0-9]+ | [0-9]*,[0-9]* ) \} ) (?P<mode> [?+]? )
        | (?P<long_set> \[ \^?+ \]?+ (?:\\.|[^]])*+ \]
                      | \\N\{[^}]*\} | \\x.. | \\u.{4} | \\U.{8} | \\0[0-7]{0,2} | \\[0-7]{3} )
        | (?P<look> \(\? <? [=!] )
        | (?P<backreference> \\[1-9] | \(\?P= | \(\?\( ) | (?P<atomic> \(\?> )
        """
        + _SHARED_PIECES,
        re.VERBOSE | re.DOTALL,
    ),
}
_VERBOSE_FILLER = re.compile(r"(?:[ \t\n\r\v\f]|#.*)*+")
_BOUNDS = {"*": "0,", "+": "1,", "?": "0,1"}
_NEWLINE = CharacterSet("\n")


class UnsupportedFeature(ValueError):
    """The message names something in a pattern that no finite automaton can do."""


@dataclass(slots=True)
class _Group:
    flags: frozenset[str]
    look: str = ""  # how a lookahead or lookbehind opens
    finished: list[Expression] = field(default_factory=list)
    items: list[Expression] = field(default_factory=list)

    def end_alternative(self) -> None:
        self.finished.append(Sequence(tuple(self.items)))
        self.items = []

    def close(self) -> Expression:
        self.end_alternative()
        body = Choice(tuple(self.finished))
        return _lookaround(body, self.look) if self.look else body


def read_pattern(pattern: str, dialect: Dialect, ignore_case: bool, budget: Budget) -> Expression:
    groups = [_Group(frozenset("i" if ignore_case else ""))]
    place = 0
    while piece := _next_piece(pattern, place, dialect, groups[-1].flags):
        budget.tick(2)
        group, place = groups[-1], piece.end()
        match piece.lastgroup:
            case "open":
                groups.append(_Group(group.flags))
            case "look":
                groups.append(_Group(group.flags, piece[0]))
            case "scope":
                on, _, off = piece["flags"].partition("-")
                flags = (group.flags - {"a"} if "u" in on else group.flags) | set(on)
                if piece["scope"] == ":":
                    groups.append(_Group(flags - set(off)))
                else:
                    group.flags = flags - set(off)
            case "close":
                groups[-2].items.append(groups[-1].close())
                groups.pop()
            case "bar":
                group.end_alternative()
            case "mode":
                group.items[-1] = _repeat(group.items[-1], piece, group.flags)
            case "anchor":
                group.items.append(_anchor(piece[0], dialect, group.flags))
            case "set" | "long_set":
                group.items.append(_set(piece[0], dialect, group.flags))
            case "literal" | "escaped" | "quoted" as kind:
                group.items += [character(c, dialect, group.flags) for c in piece[kind]]
            case "backreference":
                raise UnsupportedFeature("a backreference")
            case "atomic":
                raise UnsupportedFeature("an atomic group")
    return groups[0].close()


def character(text: str, dialect: Dialect, flags: frozenset[str]) -> CharacterSet:
    if "i" not in flags or text.lower() == text.upper():
        return CharacterSet(text)
    return _set(text, dialect, flags)


def _next_piece(
    pattern: str, place: int, dialect: Dialect, flags: frozenset[str]
) -> re.Match[str] | None:
    if "x" in flags and (filler := _VERBOSE_FILLER.match(pattern, place)):
        place = filler.end()
    return _PIECES[dialect].match(pattern, place)


def _set(text: str, dialect: Dialect, flags: frozenset[str]) -> CharacterSet:
    if text == r"\C":  # RE2's any byte
        return CharacterSet(".", dialect, "s")
    return CharacterSet(text, dialect, "".join(sorted(flags & set("ais"))))


def _repeat(item: Expression, piece: re.Match[str], flags: frozenset[str]) -> Repeat:
    if piece["mode"] == "+":
        raise UnsupportedFeature("a possessive repeat")
    least, comma, most = _BOUNDS.get(piece["repeat"], piece["repeat"].strip("{}")).partition(",")
    bound = int(most or least) if most or not comma else None
    return Repeat(item, int(least or 0), bound, lazy=bool(piece["mode"]) != ("U" in flags))


def _anchor(text: str, dialect: Dialect, flags: frozenset[str]) -> Expression:
    if text in (r"\b", r"\B"):
        word, differ = (_set(r"\w", dialect, flags & {"a"}),), text == r"\b"
        sides = (
            (Assertion(word, True, negated), Assertion(word, False, negated != differ))
            for negated in (False, True)
        )
        return Choice(tuple(map(Sequence, sides)))
    behind = text in ("^", r"\A")
    if text in ("^", "$") and "m" in flags:
        return Assertion((EDGE, _NEWLINE), behind)
    if text == "$" and dialect == "python":
        return Assertion((EDGE, LAST_NEWLINE))
    return Assertion((EDGE,), behind)


def _lookaround(body: Expression, opening: str) -> Assertion:
    behind = "<" in opening
    sets: list[CharacterSet] = []
    stack = [body]
    while stack:
        match item := stack.pop():
            case CharacterSet():
                sets.append(item)
            case Choice() | Sequence(items=[_]):
                stack += item.items
            case Assertion(negated=False) if item.behind == behind:
                sets += item.sets
            case _:
                kind = "lookbehind" if behind else "lookahead"
                raise UnsupportedFeature(f"a {kind} that is not of exactly one character")
    return Assertion(tuple(sets), behind, negated="!" in opening)
