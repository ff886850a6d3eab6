"""LCFRS rules as simple range concatenation clauses: `A('a' X, 'b' Y) -> B(X) C(Y) [0.5]`."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from parsewood.parsers.grammar.model import Component, Terminal, Variable
from parsewood.parsers.grammar.spelling import (
    ARROW,
    BLANKS,
    EMPTY_STRINGS,
    EXACT,
    QUOTED,
    QUOTES,
    clip,
)
from parsewood.parsers.notations.directives import read_comment_or_directive
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.scanner import (
    WEIGHT,
    Token,
    fail_on_open_quote,
    match_at,
    symbols_of,
    weight_of,
)

_SPACE = rf"[{BLANKS}]*+"
_OPENING = re.compile(rf"{_SPACE}(?P<name>{EXACT}|[^{BLANKS}()#]++){_SPACE}\(")
_ARGUMENT = re.compile(
    rf"{_SPACE}(?:(?P<word>{QUOTED})|(?P<open_quote>[{QUOTES}])|(?P<exact>{EXACT})|(?P<comma>,)"
    rf"|(?P<close>\),?)|(?P<name>(?:(?!->|→)[^{BLANKS}(),\"])++))"
)
_ARROW = re.compile(rf"{_SPACE}{ARROW}")
# Reversed, so that `epsilon` is tried before `eps`.
_EMPTY = "|".join(["''", '""', "eps", *sorted(EMPTY_STRINGS)][::-1])
_NO_CHILDREN = re.compile(rf"{_SPACE}(?:{_EMPTY})")
_USUAL_VARIABLE = re.compile(r"[X-Z]_?[0-9₀-₉]*")
_END = re.compile(rf"{_SPACE}(?P<weight>{WEIGHT})?{_SPACE}[.;]?{_SPACE}(?:$|#|//)")


class _Predicate(NamedTuple):
    name: str
    arguments: list[list[Token]]
    column: int


class _Unreadable(Exception):
    """The rest of the line cannot be read. The mistake is already in the draft."""


def read(draft: Draft) -> None:
    draft.formalism = "lcfrs"
    reader = _Reader(draft)
    # Directives come first, since a `%terminal` may stand below its uses.
    lines = [
        each for each in draft.source_text.numbered() if not read_comment_or_directive(draft, *each)
    ]
    for line, text in lines:
        try:
            reader.add(*_Line(draft, line, text).clause(), line)
        except _Unreadable:
            continue
    reader.check_bare_words()


class _Line:
    """A cursor over one clause."""

    def __init__(self, draft: Draft, line: int, text: str) -> None:
        self.draft = draft
        self.line = line
        self.text = text
        self.offset = 0

    def clause(self) -> tuple[_Predicate, list[_Predicate], float | None]:
        head = self._predicate()
        if not head:
            raise self._expected("a nonterminal with its arguments, such as A('a' X, Y)")
        if not self._take(_ARROW):
            raise self._expected("an arrow. A rule without children ends in -> ε")
        children = []
        while not _END.match(self.text, self.offset) and (child := self._predicate()):
            children.append(child)
        if not children:
            self._take(_NO_CHILDREN)
        end = self._take(_END)
        if not end:
            raise self._expected("a child such as B(X, Y), a weight, or the end of the line")
        weight = weight_of(self.draft, self._token(end, "weight")) if end["weight"] else None
        return head, children, weight

    def _predicate(self) -> _Predicate | None:
        opening = self._take(_OPENING)
        if not opening:
            return None
        name = self._token(opening, "name")
        arguments: list[list[Token]] = [[]]
        while (found := self._take(_ARGUMENT)) and found.lastgroup != "close":
            token = self._token(found, str(found.lastgroup))
            if token.kind == "open_quote":
                fail_on_open_quote(self.draft, self.line, token.column)
                raise _Unreadable
            if token.kind == "comma":
                arguments.append([])
            else:
                arguments[-1].append(token)
        if not found:
            raise self._expected("a closing bracket. Quote a bracket that is a word")
        return _Predicate(
            self.draft.name(name.text, self.line, name.column), arguments, name.column
        )

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = match_at(self.draft, pattern, self.text, self.offset)
        if found:
            self.offset = found.end()
        return found

    def _token(self, found: re.Match[str], kind: str) -> Token:
        self.draft.check_symbol(found[kind], self.line, found.start(kind) + 1)
        return Token(kind, found[kind], self.line, found.start(kind) + 1)

    def _expected(self, what: str) -> _Unreadable:
        column = len(self.text) - len(self.text[self.offset :].lstrip()) + 1
        self.draft.fail(f"Expected {what}.", self.line, column)
        return _Unreadable()


def _with_case_flags(tokens: list[Token], variables: Container[str]) -> list[Token]:
    """Join the `i` of `'word'i` to its word, unless it is a variable."""
    joined = tokens[:1]
    for before, token in pairwise(tokens):
        is_flag = token.text == "i" and before.kind == "word" and token.touches(before)
        if is_flag and "i" not in variables:
            joined[-1] = before._replace(text=f"{before.text}i")
        else:
            joined.append(token)
    return joined


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.quoted = False
        self.bare_words: dict[str, Token] = {}
        self.variable_names: set[str] = set()

    def add(
        self, head: _Predicate, children: list[_Predicate], log_weight: float | None, line: int
    ) -> None:
        variables = self._variables(children, line)
        self.variable_names.update(variables)
        alone = {token.text for tokens in head.arguments for token in tokens}
        embedded = variables.keys() - alone
        lengths = sorted({len(name) for name in embedded}, reverse=True)
        unused = dict(variables)
        components: list[Component] = []
        for tokens in head.arguments:
            parts: list[Variable | Terminal] = []
            pieces = (
                piece
                for token in _with_case_flags(tokens, variables)
                for piece in (
                    [token] if token.text in variables else self._split(token, embedded, lengths)
                )
            )
            for token in pieces:
                self.draft.budget.tick()
                if token.kind != "name" or token.text not in variables:
                    parts += self._terminals(token)
                elif unused.pop(token.text, None):
                    parts.append(variables[token.text][0])
                else:
                    self._fail(token, "is used twice on the left. Use each variable once.")
            components.append(tuple(parts))
        for _, token in unused.values():
            self._fail(token, "is missing on the left. Use each variable there once.")
        rhs = tuple(child.name for child in children)
        self.draft.add(head.name, rhs, log_weight, line, tuple(components))

    def check_bare_words(self) -> None:
        for word, token in self.bare_words.items():
            self.draft.budget.tick()
            if self.quoted:
                self._fail(token, "is no variable of the right side. Quote it if it is a word.")
            elif word in self.variable_names:
                message = f"{clip(word)} is read as a word here, but is a variable elsewhere."
                self.draft.warn("suspicious_symbol", message, token.line)
            elif _USUAL_VARIABLE.fullmatch(word):
                message = f"{clip(word)} is not on the right side, so it is read as a word."
                self.draft.warn("suspicious_symbol", message, token.line)
            elif len(word) > 1 and all(letter in self.bare_words for letter in word):
                message = f"{clip(word)} is read as one word. Put spaces between words."
                self.draft.warn("suspicious_symbol", message, token.line)

    def _variables(
        self, children: list[_Predicate], line: int
    ) -> dict[str, tuple[Variable, Token]]:
        variables = {}
        for child, predicate in enumerate(children):
            for component, tokens in enumerate(predicate.arguments):
                self.draft.budget.tick()
                if len(tokens) != 1 or tokens[0].kind != "name" or tokens[0].text in EMPTY_STRINGS:
                    message = "Each argument on the right is one variable, as in B(X, Y)."
                    self.draft.fail(
                        message, line, tokens[-1].column if tokens else predicate.column
                    )
                    raise _Unreadable
                if tokens[0].text in variables:
                    self._fail(tokens[0], "is used twice on the right. Rename one of the two.")
                    raise _Unreadable
                variables[tokens[0].text] = Variable(child, component), tokens[0]
        return variables

    def _split(self, token: Token, embedded: set[str], lengths: list[int]) -> Iterator[Token]:
        """Cut a name such as `aX1` at the variables that never stand alone, longest first."""
        text, done, at = token.text, 0, 0
        while embedded and token.kind == "name" and at < len(text):
            self.draft.budget.tick(len(lengths))
            name = next((text[at : at + n] for n in lengths if text[at : at + n] in embedded), "")
            if name:
                if done < at:
                    yield token._replace(text=text[done:at], column=token.column + done)
                yield token._replace(text=name, column=token.column + at)
                done = at + len(name)
            at += len(name) or 1
        if done < len(text):
            yield token._replace(text=text[done:], column=token.column + done)

    def _terminals(self, token: Token) -> tuple[Terminal, ...]:
        if token.kind == "name":
            if token.text in self.draft.terminals:
                return (self.draft.terminals[token.text],)
            if token.text in EMPTY_STRINGS:
                return ()
            self.bare_words.setdefault(token.text, token)
            return (Terminal(token.text),)
        if token.kind == "word":
            words = tuple(s for s in symbols_of(self.draft, token) if isinstance(s, Terminal))
            self.quoted |= bool(words)
            return words
        symbol = self.draft.exact(token.text, token.line, token.column)
        if isinstance(symbol, str):
            self._fail(token, "is a nonterminal. An argument holds only variables and words.")
            return ()
        return (symbol,)

    def _fail(self, token: Token, message: str) -> None:
        self.draft.fail(f"{clip(token.text)} {message}", token.line, token.column)
