"""The rules and directives of a feature grammar, as NLTK's `FeatureGrammar.fromstring` reads them.

Beyond NLTK, a rule may have any arrow, a weight, a comment after it, and further lines that begin
with a bar.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

from parsewood.parsers.core.errors import InvalidRequest, UnsupportedGrammar
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.grammar.features import (
    TYPE,
    UNNAMED,
    Collection,
    Formula,
    Structure,
    Value,
    bare_name,
    values_in,
)
from parsewood.parsers.grammar.logic import BadSyntax
from parsewood.parsers.grammar.model import Symbol, Terminal
from parsewood.parsers.grammar.spelling import (
    ARROW,
    BLANKS,
    EXACT,
    QUOTED,
    QUOTES,
    clip,
    nfc,
    unquote,
)
from parsewood.parsers.grammar.weights import NUMBER
from parsewood.parsers.notations.directives import (
    is_comment_or_directive,
    read_comment_or_directive,
)
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.fcfg.categories import CategoryReader, Unsupported

_ARROW = re.compile(ARROW)
_HAS_COMMENT = re.compile(r"""(?:[^#'"]++|'[^']*+'|"[^"]*+")*+#""")
_BAR = re.compile(rf"[{BLANKS}]*+\|")
_DIRECTIVE = re.compile(rf"[{BLANKS}]*+(?:#(?=%(?:helper|label|letters)\b))?%\s*+(\w++)\s*+")
_DIRECTIVES = ("start", "format", "split", "ignore", "reserve")
# What a right side holds besides categories. A word in straight quotes has no escapes.
_TOKEN = re.compile(
    rf"""[{BLANKS}]*+(?:(?P<end>$|#)|(?P<bar>\|)|(?P<word>'[^']*+'|"[^"]*+")|(?P<curly>{QUOTED})"""
    rf"|(?P<open_quote>[{QUOTES}])|(?P<exact>{EXACT})|\[\s*+(?P<weight>{NUMBER})\s*+\]"
    rf"|(?P<arrow>{ARROW})|(?P<category>))"
)
_NAME_AND_WEIGHT = re.compile(rf"[\w-]++(?=\[\s*+{NUMBER}\s*+\])")
_EPSILONS = "εϵ"
_EPSILON_AS_A_NAME = re.compile(rf"[{BLANKS}]*+([{_EPSILONS}])\s*+(?:\[|{ARROW})")


@dataclass(slots=True)
class _Statement:
    """Lines that belong together, joined."""

    lines: list[int] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)  # of each line in `text`
    text: str = ""

    def place(self, offset: int) -> tuple[int, int]:
        index = bisect_right(self.offsets, offset) - 1
        return self.lines[index], offset - self.offsets[index] + 1


def read(draft: Draft) -> None:
    draft.formalism = "features"
    reader = _Reader(draft)
    for statement in _statements(draft):
        try:
            reader.take(statement)
        except Unsupported as error:
            mistake = draft.source_text.mistake(str(error), *statement.place(error.offset))
            place = {"line": mistake.line, "column": mistake.column, "excerpt": mistake.excerpt}
            raise UnsupportedGrammar(str(mistake), **place) from None
        except BadSyntax as error:
            draft.fail(str(error), *statement.place(error.offset))
    reader.choose_start()


def _statements(draft: Draft) -> Iterator[_Statement]:
    statement, parts, length, goes_on = _Statement(), list[str](), 0, False
    for line, text in draft.source_text.numbered():
        if parts and not goes_on and not _BAR.match(text):
            statement.text = "".join(parts)
            yield statement
            statement, parts, length = _Statement(), [], 0
        text = text.rstrip()
        goes_on = text.endswith("\\") and not _HAS_COMMENT.match(text)
        statement.lines.append(line)
        statement.offsets.append(length)
        parts.append(text[:-1] + " " if goes_on else text + "\n")
        length += len(parts[-1])
    statement.text = "".join(parts)
    yield statement


def _is_computed(value: Value) -> bool:
    """`<?verb(?subject)>` or `(?a + ?b)`."""
    if isinstance(value, Formula):
        return "?" in value.text and not re.fullmatch(r"\s*\?\w+\s*", value.text)
    return isinstance(value, Collection) and value.is_joined


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._categories = CategoryReader(draft.budget)
        left_sides = map(_EPSILON_AS_A_NAME.match, draft.source_text.lines_with(_EPSILONS))
        self._empty_strings = set(_EPSILONS) - {found[1] for found in left_sides if found}

    def take(self, statement: _Statement) -> None:
        text = statement.text
        if not is_comment_or_directive(text):
            self._rule(statement)
            return
        directive = _DIRECTIVE.match(text)
        if not directive or (directive[1] != "start" and directive[1] in _DIRECTIVES):
            read_comment_or_directive(self._draft, statement.lines[0], text)
        elif directive[1] == "start":
            self._start(statement, directive.end())
        elif directive[1] == "include":
            message = (
                "% include is not supported. Put the other file's rules in place of this line."
            )
            raise Unsupported(message, text.index("%"))
        else:
            known = ", ".join(f"%{name}" for name in _DIRECTIVES)
            message = f"A feature grammar has no %{clip(directive[1])}. It has {known}."
            raise BadSyntax(message, text.index("%"))
        if bar := next(filter(None, (_BAR.match(text, at) for at in statement.offsets[1:])), None):
            raise BadSyntax("This | continues no rule. Put it right under its rule.", bar.end() - 1)

    def choose_start(self) -> None:
        """As in NLTK, the default is the first left side together with its features."""
        draft = self._draft
        if asked := draft.source.start:
            try:
                draft.start_category = self._whole_category(nfc(asked), 0)
            except BadSyntax as error:
                detail = f"The start {clip(asked)} is no category. {error}"
                raise InvalidRequest(detail, fields={"start": detail}) from None
        elif draft.rules and not draft.start_category:
            first = draft.rules[0]
            draft.start_category = first.categories[0]
            if any(map(_is_computed, values_in(draft.start_category))):
                message = (
                    "As in NLTK, the start is this left side with its features, and no sentence "
                    f"has a value that is still to be worked out. Write %start {clip(first.lhs)}."
                )
                draft.warn("suspicious_start", message, first.line)

    def _start(self, statement: _Statement, offset: int) -> None:
        draft, category = self._draft, self._whole_category(statement.text, offset)
        if draft.start_category not in (None, category):
            message = f"Line {draft.start_line} names another start symbol. Keep one of the two."
            raise BadSyntax(message, offset)
        draft.start_category, draft.start_line = category, statement.lines[0]

    def _whole_category(self, text: str, offset: int) -> Structure:
        category, end = self._categories.read(text, offset, 0)
        if text[end : end + 1] not in ("", "#"):
            raise BadSyntax("Name one category, such as S or S[-INV].", end)
        return category

    def _rule(self, statement: _Statement) -> None:
        text = statement.text
        lhs, offset = self._categories.read(text, 0, 0)
        arrow = _ARROW.match(text, offset)
        if not arrow:
            message = "Expected -> after the left side, as in S -> NP[NUM=?n] VP[NUM=?n]."
            if text.startswith("[", offset):
                message = "Remove the space between the category and its features."
            raise BadSyntax(message, min(offset, len(text.rstrip())))
        offset, line = arrow.end(), statement.lines[0]
        while offset >= 0:
            offset = self._alternative(statement, lhs, offset, line)
            line = statement.place(max(offset, 0))[0]

    def _alternative(self, statement: _Statement, lhs: Structure, offset: int, line: int) -> int:
        """Add the rule that begins at `offset`. Returns where the next one begins, or -1."""
        draft, text = self._draft, statement.text
        rhs: list[Symbol] = []
        categories = [lhs]
        log_weight = None
        while token := _TOKEN.match(text, offset):
            kind = str(token.lastgroup)
            start, offset = token.start(kind), token.end()
            allow_for(offset - token.start(), draft.budget)
            if token["end"] and (offset := text.find("\n", start) + 1):
                continue  # after a comment
            if kind in ("end", "bar"):
                break
            if log_weight is not None:
                raise BadSyntax("A weight ends its alternative. Put a | after the weight.", start)
            if kind == "weight":
                log_weight = draft.weight(token[kind], *statement.place(start))
            elif kind == "category":
                category, offset = self._child(text, start, len(categories))
                name = bare_name(category)
                if name in self._empty_strings and len(category.features) == 1:
                    continue
                if text[start] == "[" and rhs and isinstance(rhs[-1], str) and rhs[-1] != UNNAMED:
                    self._warn_of_space(categories[-1], statement.place(start)[0])
                draft.check_symbol(name, line, 1)
                rhs.append(name)
                categories.append(category)
            else:
                rhs += self._terminals(kind, token[kind], start, statement)
        draft.add(bare_name(lhs), tuple(rhs), log_weight, line, categories=tuple(categories))
        return offset if token and token["bar"] else -1

    def _child(self, text: str, offset: int, position: int) -> tuple[Structure, int]:
        if name := _NAME_AND_WEIGHT.match(text, offset):
            return Structure(((TYPE, name[0]),)), name.end()
        return self._categories.read(text, offset, position)

    def _terminals(self, kind: str, text: str, offset: int, statement: _Statement) -> list[Symbol]:
        if kind == "arrow":
            raise BadSyntax("This is a second arrow. Write each rule on a line of its own.", offset)
        if kind == "open_quote" or "\n" in text:
            message = 'This quote is never closed. Close it on the same line, as in "don\'t".'
            raise BadSyntax(message, offset)
        self._draft.check_symbol(text, *statement.place(offset))
        if kind != "exact":
            word = text[1:-1] if kind == "word" else unquote(text)
            return [Terminal(word)] if word else []
        symbol = self._draft.exact(text, *statement.place(offset))
        if isinstance(symbol, str):
            raise BadSyntax("Write the name of a category without quotes or < >.", offset)
        return [symbol]

    def _warn_of_space(self, before: Structure, line: int) -> None:
        if len(before.features) == 1:
            name = clip(bare_name(before))
            message = (
                f"The brackets after {name} are a category of their own, as in NLTK. "
                f"If they are the features of {name}, remove the space."
            )
            self._draft.warn("detached_features", message, line)
