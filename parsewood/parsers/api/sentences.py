"""A sentence as callers give it: text to tokenize, tokens that may have tags, or a lattice."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from parsewood.parsers.api.fields import BadValue, FieldType, JsonSchema
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.lexer.sentence import TaggedWord, Token


@dataclass(frozen=True, slots=True)
class Uncertain:
    """A `lattice` as it was sent, or `places` of which some are lists of alternatives.

    Reading either may take long, so it is left to the operation, which has a budget.
    """

    lattice: Any = None
    places: list[Token | list[Any]] | None = None


Input = str | list[Token] | Uncertain

_TEXT, _WORD = {"type": "string"}, {"type": ["string", "null"]}
_WEIGHED = {
    "word": _WORD,
    "tag": _WORD,
    "weight": {"type": "number", "minimum": 0},
    "log_weight": {"type": "number"},
}


class Tokens(FieldType):
    """`checked_sentence` looks at the items, once the list is known not to be too long."""

    def check(self, value: Any) -> list[Any]:
        if not isinstance(value, list):
            raise BadValue("Must be a list of strings. To send text, use sentence.")
        return value

    def json_schema(self) -> JsonSchema:
        pair = {"type": "array", "items": _TEXT, "minItems": 2, "maxItems": 2}
        tagged = _object({"word": _TEXT, "tag": _TEXT}, "word", "tag")
        alternatives = {"type": "array", "items": _object(_WEIGHED, "word"), "minItems": 1}
        return {"type": "array", "items": {"oneOf": [_TEXT, tagged, pair, alternatives]}}


class LatticeField(FieldType):
    def check(self, value: Any) -> Any:
        if not isinstance(value, str | dict):
            raise BadValue('Must be {"arcs": [...]}, or the text of an HTK or OpenFst file.')
        return value

    def json_schema(self) -> JsonSchema:
        state = {"type": ["integer", "string"]}
        arc = _object({"from": state, "to": state} | _WEIGHED, "from", "to")
        return {"oneOf": [_object({"arcs": {"type": "array", "items": arc}}, "arcs"), _TEXT]}


class Sentences(FieldType):
    """Each is checked as it is parsed, so that a bad sentence spoils only its own line."""

    def check(self, value: Any) -> str | list[Any]:
        if not isinstance(value, str | list):
            raise BadValue("Must be a list of sentences, or a text with one on each line.")
        return value

    def json_schema(self) -> JsonSchema:
        lattice = _object({"lattice": LatticeField("").json_schema()}, "lattice")
        other = {"description": "Anything else gets an error."}
        items = {"anyOf": [_TEXT, Tokens("").json_schema(), lattice, other]}
        return {"oneOf": [{"type": "array", "items": items}, _TEXT]}


def _object(members: JsonSchema, *required: str) -> JsonSchema:
    return {
        "type": "object",
        "properties": members,
        "required": list(required),
        "additionalProperties": False,
    }


def checked_sentence(sentence: Any, limits: Limits) -> Input:
    if isinstance(sentence, str):
        return sentence
    if isinstance(sentence, Mapping) and sentence.keys() == {"lattice"}:
        return Uncertain(sentence["lattice"])
    if isinstance(sentence, Mapping) and "arcs" in sentence:
        return Uncertain(sentence)
    if not isinstance(sentence, list):
        hint = ' A lattice is {"lattice": ...}.' if isinstance(sentence, Mapping) else ""
        raise InvalidRequest(f"Each sentence must be a string or a list of tokens.{hint}")
    if len(sentence) > limits.max_tokens:
        raise TooLarge("The number of tokens", "max_tokens", limits.max_tokens)
    if set(map(type, sentence)) <= {str}:
        return sentence
    places: list[Any] = [_place(index, item) for index, item in enumerate(sentence)]
    return Uncertain(places=places) if list in map(type, places) else places


def _place(index: int, item: Any) -> Token | list[Any]:
    match item:
        case str():
            return str.__str__(item)  # An answer has plain strings, though a token was a `Leaf`.
        case [str(word), str(tag)] | {"word": str(word), "tag": str(tag)} if len(item) == 2:
            return TaggedWord(str.__str__(word), tag)
        case [{}, *_]:
            return list(item)
    raise InvalidRequest(
        f'tokens[{index}] must be a string, a pair of word and tag, or {{"word": "...", '
        f'"tag": "..."}}, not {reprlib.repr(item)}. Alternatives are a list of objects, as in '
        '[{"word": "to", "weight": 0.7}, {"word": "two", "weight": 0.3}].'
    )
