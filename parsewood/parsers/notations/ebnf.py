"""Arrow rules with `X?`, `X*`, `X+`, `(groups)`, Wirth's `[X]` and `{X}`, and `/regex/` words.

Each construct becomes a helper H, which trees leave out. Repeats recurse on the left, so a run
of X has one derivation, which a chart parser finds in linear time.

    (X | Y)   H -> X | Y          X*   H -> ε | H X
    X?        H -> ε | X          X+   H -> X | H X
"""

import re
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

from parsewood.parsers.grammar.model import Symbol
from parsewood.parsers.grammar.spelling import ANGLED, EMPTY_STRINGS, clip
from parsewood.parsers.notations.bare_symbols import resolve
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.scanner import (
    NAME_CHARACTER,
    Token,
    feature_grammar,
    symbols_of,
    token_pattern,
)
from parsewood.parsers.notations.semicolons import Semicolons
from parsewood.parsers.notations.statements import (
    Alternative,
    Statement,
    alternatives,
    read_statements,
)

# `/[a-z]+/` or `/yes/i`. A slash inside a character class does not end the pattern.
REGEX = r"/(?:[^/\\\[]++|\\.|\[\^?+\]?+(?:\[:\w++:\]|[^\]\\]|\\.)*+\])++/i?+(?!\w)"
_NAME = NAME_CHARACTER.format(signs=r"(){}\]?*+")
# Four kinds are matched only to be refused: `open_regex` (`/abc`), `counted` (`{2,3}`), `range`
# (`[a-z]`) and `features` (`[num=sg]`).
_TOKENS = token_pattern(
    rf"(?P<regex>{REGEX})|(?P<open_regex>/.*)|(?P<counted>\{{\s*+\d*+\s*+,?\s*+\d*+\s*+\}})"
    r"|(?P<range>\[(?:\^|(?:\w-\w)++[^\]\s]{0,40}+\]))|(?P<features>\[\s*+(?:\w++\s*+=|[+-]\w))"
    r"|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<operator>[?*+])"
    rf"|(?P<name>{ANGLED}|{_NAME}++)"
)
_MISTAKES = {
    "open_regex": "This pattern is not closed. End it with / or /i, or quote a / that is a word.",
    "counted": "Counted repeats are not supported. Write the copies out, or use ?, * or +.",
    "range": "Put a set of characters into a pattern, such as /[a-z]/.",
    "weight": "A weight belongs to a whole alternative. Move it outside the brackets.",
}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS_OF_BRACKETS = {"(": "", "[": "?", "{": "*"}

# A symbol, or the number of a construct.
_Item = Symbol | int
_Choices = tuple[tuple[_Item, ...], ...]


class _Construct(NamedTuple):
    choices: _Choices  # No choice is empty: `optional` stands for an empty choice.
    optional: bool
    repeated: bool


@dataclass(slots=True)
class _Group:
    """An open bracket. `last` is the operand that an operator would apply to."""

    bracket: Token | None
    finished: list[tuple[_Item, ...]] = field(default_factory=list)
    items: list[_Item] = field(default_factory=list)
    last: _Choices | None = None


def read(draft: Draft) -> None:
    statements: list[Statement] = []
    read_statements(draft, _TOKENS, statements.append)
    expander = _Expander(draft, statements)
    semicolons = Semicolons(draft)
    for statement in statements:
        with semicolons.reading(statement):
            for alternative in alternatives(draft, statement):
                expander.add(statement.lhs.text, alternative)
    semicolons.restore_symbols(expander.quoted)
    expander.add_helpers()
    resolve(draft, expander.quoted)


class _Expander:
    def __init__(self, draft: Draft, statements: list[Statement]) -> None:
        self.draft = draft
        self.quoted = False
        defined = {statement.lhs.text for statement in statements} | draft.declared
        self.empty_strings = EMPTY_STRINGS - defined
        self.taken = {name.strip('<">') for name in defined}
        for statement in statements:
            draft.budget.tick(1 + len(statement.body) // 4)
            self.taken.update(token.text.strip('<">') for token in statement.body)
        # Equal constructs share a helper, so a rule that is written twice is found as a duplicate.
        self.numbers: dict[_Construct, int] = {}
        self.constructs: list[_Construct] = []
        self.names: dict[int, str] = {}
        self.pending: list[tuple[int, str, int]] = []
        self.serials = count(1)

    def add(self, lhs: str, alternative: Alternative) -> None:
        line, tokens = alternative.line, alternative.tokens
        rhs = self._symbols(self._expand(tokens), lhs, line)
        is_plain = all(token.kind in ("name", "word", "exact") for token in tokens)
        written = "" if is_plain else f"{lhs} -> {_text(tokens)}"
        self.draft.add(lhs, rhs, alternative.log_weight, line, written=written)

    def add_helpers(self) -> None:
        log_weight = 0.0 if self.draft.first_weighted_line else None
        for number, owner, line in self.pending:  # The list grows as inner constructs are named.
            name = self.names[number]
            choices, optional, repeated = self.constructs[number]
            bodies = [self._symbols(choice, owner, line) for choice in choices]
            beginnings = [] if optional and repeated else bodies
            repeats = [(name, *body) for body in bodies] if repeated else []
            for rhs in ([()] if optional else []) + beginnings + repeats:
                self.draft.add(name, rhs, log_weight, line)
            self.draft.helpers.add(name)

    def _expand(self, tokens: list[Token]) -> tuple[_Item, ...]:
        groups = [_Group(None)]
        for token, following in zip(tokens, [*tokens[1:], None], strict=False):
            self.draft.budget.tick()
            group = groups[-1]
            if token.kind == "operator":
                self._apply(group, token, following)
                continue
            self._commit_operand(group)
            if token.kind == "open":
                groups.append(_Group(token))
            elif token.kind == "close":
                self._close(groups, token, following)
            elif token.kind == "bar":
                group.finished.append(tuple(group.items))
                group.items = []
            else:
                group.last = (self._operand(token),)
        if bracket := groups[-1].bracket:
            self._fail(bracket, f"This bracket is never closed. Add {_CLOSERS[bracket.text]}.")
        self._commit_operand(groups[0])
        return tuple(groups[0].items)

    def _operand(self, token: Token) -> tuple[Symbol, ...]:
        if token.kind == "features":
            raise feature_grammar(self.draft, f"{token.text}…]", token.line, token.column)
        if token.kind in _MISTAKES:
            self._fail(token, _MISTAKES[token.kind])
        if token.kind == "regex":
            pattern, _, flag = token.text[1:].rpartition("/")
            pattern = f"(?i){pattern}" if flag else pattern
            return (self.draft.regex(pattern, token.line, token.column),)
        symbols = () if token.text in self.empty_strings else symbols_of(self.draft, token)
        self.quoted |= token.kind == "word" and bool(symbols)
        return symbols

    def _apply(self, group: _Group, operator: Token, following: Token | None) -> None:
        sign = operator.text
        if group.last is None:
            self._fail(operator, f"Nothing stands before this {sign}. Quote it if it is a word.")
            return
        before = self.draft.source_text.lines[operator.line - 1][operator.column - 2]
        if before.isspace() and following and following.kind in ("name", "word", "open"):
            message = f"{sign} applies to what stands before it. Quote it if it is a word."
            self.draft.warn("suspicious_symbol", message, operator.line)
        group.last = (self._construct(group.last, sign),)

    def _close(self, groups: list[_Group], token: Token, following: Token | None) -> None:
        group = groups[-1]
        if not group.bracket:
            self._fail(token, "This bracket closes nothing. Remove it, or quote it as a word.")
            return
        groups.pop()
        opener = group.bracket.text
        if _CLOSERS[opener] != token.text:
            self._fail(token, f"This bracket does not match its {opener}. Use {_CLOSERS[opener]}.")
        choices = (*group.finished, tuple(group.items))
        if sign := _OPERATORS_OF_BRACKETS[opener]:
            choices = (self._construct(choices, sign),)
        elif len(choices) == 1 and not (following and following.kind == "operator"):
            message = "These brackets only group. Add ? for an optional part, or quote them."
            self.draft.warn("suspicious_symbol", message, token.line)
        groups[-1].last = choices

    def _commit_operand(self, group: _Group) -> None:
        """No further operator follows, so the last operand is added to the group's items."""
        if group.last is not None:
            items = group.last[0] if len(group.last) == 1 else self._construct(group.last, "")
            self.draft.budget.tick(len(items) // 16)
            group.items += items
            group.last = None

    def _construct(self, choices: _Choices, sign: str) -> tuple[_Item, ...]:
        optional, repeated = sign in ("?", "*") or () in choices, sign in ("*", "+")
        flat: dict[tuple[_Item, ...], None] = {}
        for choice in filter(None, choices):
            only = choice[0] if len(choice) == 1 else None
            inner = self.constructs[only] if isinstance(only, int) else None
            # Merging keeps `('a'?)*` and `('a'+)+` from adding ambiguity that no tree would show.
            if inner and (repeated or not inner.repeated or len(choices) == 1):
                optional, repeated = optional or inner.optional, repeated or inner.repeated
                flat.update(dict.fromkeys(inner.choices))
            else:
                flat[choice] = None
        self.draft.budget.tick(len(choices) + sum(map(len, flat)))
        if not flat:
            return ()
        construct = _Construct(tuple(flat), optional, repeated)
        if construct not in self.numbers:
            self.numbers[construct] = len(self.constructs)
            self.constructs.append(construct)
        return (self.numbers[construct],)

    def _symbols(self, items: tuple[_Item, ...], owner: str, line: int) -> tuple[Symbol, ...]:
        self.draft.budget.tick(1 + len(items))
        return tuple(self._name(i, owner, line) if isinstance(i, int) else i for i in items)

    def _name(self, number: int, owner: str, line: int) -> str:
        if number not in self.names:
            _, optional, repeated = self.constructs[number]
            kind = "list" if repeated else "option" if optional else "group"
            stem = re.sub(r"\W", "", clip(owner))
            names = (f"{stem}_{kind}{serial}" for serial in self.serials)
            self.names[number] = next(name for name in names if name not in self.taken)
            self.pending.append((number, owner, line))
        return self.names[number]

    def _fail(self, token: Token, message: str) -> None:
        self.draft.fail(message, token.line, token.column)


def _text(tokens: list[Token]) -> str:
    """The tokens as they were written, with single spaces."""
    parts = [tokens[0].text]
    for before, token in pairwise(tokens):
        parts += ["" if token.touches(before) else " ", token.text]
    return "".join(parts)
