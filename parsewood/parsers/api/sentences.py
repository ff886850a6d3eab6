"""A sentence as callers give it: text to tokenize, or a list of tokens that may have tags."""

import reprlib
from typing import Any

from parsewood.parsers.api.fields import BadValue, FieldType, JsonSchema
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.lexer.sentence import TaggedWord, Token

Input = str | list[Token]


class Tokens(FieldType):
    """`checked_sentence` looks at the items, once the list is known not to be too long."""

    def check(self, value: Any) -> list[Any]:
        if not isinstance(value, list):
            raise BadValue("Must be a list of strings. To send text, use sentence.")
        return value

    def json_schema(self) -> JsonSchema:
        text = {"type": "string"}
        pair = {"type": "array", "items": text, "minItems": 2, "maxItems": 2}
        tagged = {
            "type": "object",
            "properties": {"word": text, "tag": text},
            "required": ["word", "tag"],
            "additionalProperties": False,
        }
        return {"type": "array", "items": {"oneOf": [text, tagged, pair]}}


class Sentences(FieldType):
    """Each is checked as it is parsed, so that a bad sentence spoils only its own line."""

    def check(self, value: Any) -> str | list[Any]:
        if not isinstance(value, str | list):
            raise BadValue("Must be a list of sentences, or a text with one on each line.")
        return value

    def json_schema(self) -> JsonSchema:
        text, other = {"type": "string"}, {"description": "Anything else gets an error."}
        items = {"anyOf": [text, Tokens("").json_schema(), other]}
        return {"oneOf": [{"type": "array", "items": items}, text]}


def checked_sentence(sentence: Any, limits: Limits) -> Input:
    if isinstance(sentence, str):
        return sentence
    if not isinstance(sentence, list):
        raise InvalidRequest("Each sentence must be a string or a list of tokens.")
    if len(sentence) > limits.max_tokens:
        raise TooLarge("The number of tokens", "max_tokens", limits.max_tokens)
    if set(map(type, sentence)) <= {str}:
        return sentence
    return [_token(index, item) for index, item in enumerate(sentence)]


def _token(index: int, item: Any) -> Token:
    match item:
        case str():
            return item
        case [str(word), str(tag)] | {"word": str(word), "tag": str(tag)} if len(item) == 2:
            return TaggedWord(word, tag)
    raise InvalidRequest(
        f'tokens[{index}] must be a string, a pair of word and tag, or {{"word": "...", '
        f'"tag": "..."}}, not {reprlib.repr(item)}.'
    )
