"""A Lark file's terminals. One that is built from others becomes a single Python pattern."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.grammar.expressions import (
    Choice,
    Expression,
    Repeat,
    Sequence,
    extent_of,
    fold,
)
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import BadPattern, checked_pattern
from parsewood.parsers.grammar.spelling import clip, is_unicode
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.groups import Misplaced
from parsewood.parsers.notations.lark.common import COMMON
from parsewood.parsers.notations.lark.syntax import Definition, Value
from parsewood.parsers.notations.scanner import Token

# The escapes that Lark knows. Any other backslash stays in a string.
_ESCAPE = re.compile(r'\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[xuUnftr"\\])')
_ESCAPED = {"n": "\n", "f": "\f", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}
_GROUP, _FLAG = len("(?:)"), len("(?i:)")


class _Pattern(NamedTuple):
    """`word` is set for a plain string.

    Among alternatives of equal widths, Lark tries first the one that it spells longest. `length`
    is that of its spelling, and `extra` is what flags and a string's escapes add to it.
    """

    regex: str
    length: int
    extra: int = 0
    flags: str = ""
    word: str = ""


class Terminals:
    """Builds each definition once, after those that it uses. `draft.terminals` gets the results."""

    def __init__(self, draft: Draft, values: dict[str, Value]) -> None:
        self._draft = draft
        self._values = values
        self._patterns: dict[str, _Pattern] = {}
        self._expressions: dict[str, Expression] = {}
        self._named: dict[Terminal, Terminal] = {}

    def define(self, imported: dict[str, Token], definitions: dict[str, Definition]) -> None:
        for name, original in imported.items():
            self._patterns[name] = _Pattern(*COMMON[original.text])
            self._draft.terminals[name] = self._terminal(self._patterns[name], original, name)
        for definition in self._in_order(definitions):
            name = definition.name.text
            self._patterns[name], self._draft.terminals[name] = self._built(definition, name)
        for name in definitions:
            terminal = self._draft.terminals[name]
            self._named[terminal._replace(name="", priority=0)] = terminal

    def anonymous(self, spelling: str) -> Terminal:
        """A literal in a rule. It is the named terminal that is defined as just that, if any."""
        value = self._values[spelling]
        try:
            terminal = self._terminal(self._literal(value), value.token)
        except Misplaced as error:
            return self._failed(error)[1]
        return self._named.get(terminal, terminal)

    def ignored(self, definition: Definition) -> Terminal:
        first, *others = definition.alternatives
        match first.expression.items:
            case (str(name),) if not others and name in self._draft.terminals:
                return self._draft.terminals[name]
        return self._built(definition, "")[1]

    def _in_order(self, definitions: dict[str, Definition]) -> Iterator[Definition]:
        """Depth first. A terminal that is on the path when it is met again is recursive."""
        path: dict[str, Iterator[str]] = {"": iter(definitions)}
        stack = [""]
        while stack:
            self._draft.budget.tick()
            name = next(path[stack[-1]], None)
            if name is None:
                del path[stack[-1]]
                if finished := stack.pop():
                    yield definitions[finished]
            elif name in path:
                use = definitions[stack[-1]].uses[name]
                message = "is recursive, which only a rule can be. Write its name in lower case."
                self._draft.fail(f"The terminal {clip(name)} {message}", use.line, use.column)
                self._draft.raise_mistakes()
            elif name in definitions and name not in self._patterns:
                path[name] = iter(definitions[name].uses)
                stack.append(name)

    def _built(self, definition: Definition, name: str) -> tuple[_Pattern, Terminal]:
        try:
            for alternative in definition.alternatives:
                if alternative.alias:
                    raise Misplaced(alternative.alias, "A terminal takes no alias. Remove it.")
            body = Choice(tuple(alternative.expression for alternative in definition.alternatives))
            pattern = fold(body, partial(self._combine, definition), self._draft.budget)
            if not pattern.regex:
                message = "is empty. Put a string or a pattern here."
                raise Misplaced(definition.name, f"{clip(definition.name.text)} {message}")
            return pattern, self._terminal(pattern, definition.name, name, definition.priority or 0)
        except Misplaced as error:
            return self._failed(error)

    def _failed(self, error: Misplaced) -> tuple[_Pattern, Terminal]:
        """Something harmless stands in, so that further mistakes are found."""
        self._draft.fail(str(error), error.token.line, error.token.column)
        return _Pattern("x", 1), Terminal("x")

    def _terminal(
        self, pattern: _Pattern, place: Token, name: str = "", priority: int = 0
    ) -> Terminal:
        if pattern.word:
            ignore_case = bool(pattern.flags)
            return Terminal(pattern.word, name=name, priority=priority, ignore_case=ignore_case)
        if not extent_of(self._expression(pattern, place)).shortest:
            self._draft.empty_patterns[pattern.regex, "python"] = place.line, place.column
        return Terminal(pattern.regex, "python", name=name, priority=priority)

    def _combine(
        self, owner: Definition, expression: Expression, parts: list[_Pattern]
    ) -> _Pattern:
        if isinstance(expression, str):
            return self._leaf(expression, owner.uses[expression])
        if len(parts) == 1 and not isinstance(expression, Repeat):
            return parts[0]
        self._draft.budget.tick(len(parts))
        if sum(len(part.regex) for part in parts) > LONGEST_SYMBOL:
            message = "is too long as one pattern. Make it a rule, or split it up."
            raise Misplaced(owner.name, f"{clip(owner.name.text)} {message}")
        length = sum(part.length + part.extra for part in parts)
        if isinstance(expression, Repeat):
            least, most, flags = expression.least, expression.most, parts[0].flags
            counts = f"{{{least}}}" if least == most else f"{{{least},{most}}}"
            operator = _OPERATORS.get((least, most), counts)
            length += _GROUP + len(operator)
            return _Pattern(f"(?:{parts[0].regex}){operator}", length, _FLAG * len(flags), flags)
        if isinstance(expression, Sequence):
            self._warn_of_loose_bars(owner, parts)
            return _Pattern("".join(part.regex for part in parts), length)
        ordered = sorted(parts, key=partial(self._rank, owner.name), reverse=True)
        regex = "|".join(part.regex for part in ordered)
        return _Pattern(f"(?:{regex})", length + _GROUP + len(parts) - 1)

    def _rank(self, place: Token, pattern: _Pattern) -> tuple[float, float, int]:
        if pattern.word:
            return len(pattern.word), len(pattern.word), pattern.length
        extent = extent_of(self._expression(pattern, place))
        return extent.longest, extent.shortest, pattern.length

    def _warn_of_loose_bars(self, owner: Definition, parts: list[_Pattern]) -> None:
        """Lark joins patterns as text, so `/a|b/ "c"` is `a|bc`."""
        for part in parts:
            may_have_bar = "|" in part.regex and not part.word
            whole = self._expression(part, owner.name) if may_have_bar else None
            if isinstance(whole, Choice) and len(whole.items) > 1:
                message = (
                    f"As in Lark, the | of /{clip(part.regex)}/ divides all of "
                    f"{clip(owner.name.text)}. Put brackets inside the slashes."
                )
                self._draft.warn("suspicious_symbol", message, owner.name.line)

    def _leaf(self, spelling: str, use: Token) -> _Pattern:
        if use.kind == "rule":
            message = "is a rule, which a terminal cannot hold. Write its name in upper case."
            raise Misplaced(use, f"{clip(use.text)} {message}")
        if use.kind != "terminal":
            return self._literal(self._values[spelling])
        if spelling not in self._patterns:
            raise Misplaced(use, undefined(spelling))
        return self._patterns[spelling]

    def _literal(self, value: Value) -> _Pattern:
        token = value.token
        if value.last:
            return _range(token, value.last)
        if token.kind == "string":
            word, flags = _word(token), "i" if token.text.endswith("i") else ""
            regex = _flagged(re.escape(word), flags)
            return _Pattern(regex, len(word), len(regex) - len(word), flags, word)
        body, _, written_flags = token.text[1:].rpartition("/")
        flags = "".join(sorted(set(written_flags)))
        if "l" in flags:
            raise Misplaced(token, "Python has the flag l only for bytes. Remove it.")
        length = len(_ESCAPE.sub(lambda found: "xx" if found[0] == "\\\\" else "x", body))
        ending = "\n" if "x" in flags and "#" in body else ""  # A comment runs to a line's end.
        pattern = _Pattern(_flagged(body + ending, flags), length, _FLAG * len(flags), flags)
        self._expression(pattern, token)
        return pattern

    def _expression(self, pattern: _Pattern, place: Token) -> Expression:
        regex = pattern.regex
        if regex not in self._expressions:
            try:
                self._expressions[regex] = checked_pattern(regex, "python", self._draft.budget)
            except BadPattern as error:
                raise Misplaced(place, str(error)) from None
        return self._expressions[regex]


def undefined(name: str) -> str:
    cure = f"Add the line %import common.{name}" if name in COMMON else "Define it, or quote a word"
    return f"{clip(name)} is not defined. {cure}."


def _flagged(regex: str, flags: str) -> str:
    return f"(?{flags}:{regex})" if flags else regex


def _word(string: Token) -> str:
    word = _unescaped(string)
    if not word:
        raise Misplaced(string, "An empty string is no token. Leave it out, or use ? or [ ].")
    if not is_unicode(word):
        raise Misplaced(string, "A surrogate is no character. Write one as in \\U0001F994.")
    return word


def _unescaped(string: Token) -> str:
    def character(escape: re.Match[str]) -> str:
        try:
            return _ESCAPED.get(escape[0][1]) or chr(int(escape[0][2:], 16))
        except (ValueError, OverflowError):
            message = "is no character. Write one as in \\x41, \\u0041 or \\U00000041."
            raise Misplaced(string, f"{escape[0]} {message}") from None

    return _ESCAPE.sub(character, string.text.removesuffix("i")[1:-1])


def _range(first: Token, last: Token) -> _Pattern:
    ends = _unescaped(first), _unescaped(last)
    if len(ends[0]) != 1 or len(ends[1]) != 1 or "i" in (first.text[-1], last.text[-1]):
        raise Misplaced(first, 'A range is between two characters, as in "a".."z", with no flag.')
    if ends[0] > ends[1]:
        raise Misplaced(first, "This range runs backward. Put the lower character first.")
    low, high = (re.escape(end) if end.isprintable() else f"\\U{ord(end):08x}" for end in ends)
    return _Pattern(f"[{low}-{high}]", len(first.text) + len(last.text) - 1)
