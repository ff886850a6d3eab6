"""What a caller wants to know about a sentence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.lexer.sentence import TaggedWord, Token

INCLUDES = (
    "count",
    "trees",
    "forest",
    "chart",
    "trace",
    "derivations",
    "inside",
    "marginals",
    "ambiguities",
    "diagnosis",
)
DEFAULT_INCLUDE = ("count", "trees", "forest")
TREE_FORMATS = ("bracketed", "svg", "latex")


@dataclass(frozen=True, slots=True)
class ParseRequest:
    """The fields of `POST /v1/parse` other than the grammar, the sentence and the deadline."""

    parser: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)
    include: frozenset[str] = frozenset(DEFAULT_INCLUDE)
    max_trees: int = 10
    ignore_case: bool = False
    tree_formats: frozenset[str] = frozenset()
    min_posterior: float | None = None


def read_tokens(items: list[Any], limits: Limits) -> list[Token]:
    if len(items) > limits.max_tokens:
        raise TooLarge("The number of tokens", "max_tokens", limits.max_tokens)
    if set(map(type, items)) <= {str}:
        return items
    return [_token(index, item) for index, item in enumerate(items)]


def _token(index: int, item: Any) -> Token:
    match item:
        case str():
            return item
        case {"word": str(word), "tag": str(tag)} if len(item) == 2:
            return TaggedWord(word, tag)
    raise InvalidRequest(f'tokens[{index}] must be a string or {{"word": "...", "tag": "..."}}.')
