"""What can go wrong. Each error has the stable `code` that a problem document carries."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

MAX_QUOTED = 60


def quoted(text: str) -> str:
    """The user's text in quotes, short enough for a message."""
    return repr(text if len(text) <= MAX_QUOTED else text[:MAX_QUOTED] + "…")


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning: something worth knowing that did not stop the work."""

    code: str
    message: str
    line: int | None = None

    def to_json(self) -> dict[str, Any]:
        place = {} if self.line is None else {"line": self.line}
        return {"code": self.code, "message": self.message, **place}


@dataclass(frozen=True, slots=True)
class Mistake:
    """One fault in a text. Lines and columns count from 1; `excerpt` quotes the line.

    `field` names the request's field that has the fault, if that is not the main text.
    """

    message: str
    line: int = 1
    column: int = 1
    excerpt: str = ""
    field: Literal["lexicon", "start"] | None = None

    def __str__(self) -> str:
        place = "" if self.field == "start" else f"line {self.line}, column {self.column}: "
        return place + self.message

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


class ParsewoodError(Exception):
    """The base of every error that parsewood raises on purpose.

    `detail` names the cause and the cure; `members` are further facts, such as `line`.
    """

    code = "error"

    def __init__(self, detail: str, **members: Any) -> None:
        super().__init__(detail)
        self.detail = detail
        self.members = members

    def __reduce__(self) -> tuple[Any, ...]:
        """Without calling `__init__`, whose arguments differ among the subclasses."""
        return type(self).__new__, (type(self), *self.args), vars(self)


class InvalidRequest(ParsewoodError):
    code = "invalid_request"


class InvalidGrammar(ParsewoodError):
    """A grammar or treebank that cannot be read, with every fault that was found."""

    code = "invalid_grammar"

    def __init__(self, mistakes: Sequence[Mistake]) -> None:
        self.mistakes = tuple(mistakes)
        super().__init__(
            "\n".join(map(str, mistakes)),
            line=mistakes[0].line,
            column=mistakes[0].column,
            errors=[mistake.to_json() for mistake in mistakes],
        )


class UnsupportedGrammar(ParsewoodError):
    code = "unsupported_grammar"


class BudgetExceeded(ParsewoodError):
    code = "budget_exceeded"


class TooLarge(ParsewoodError):
    code = "too_large"

    def __init__(self, what: str, limit: str, value: int) -> None:
        super().__init__(
            f"{what} is over the limit {limit} = {value:,}. Send less, or raise the limit.",
            limit=limit,
            value=value,
        )
