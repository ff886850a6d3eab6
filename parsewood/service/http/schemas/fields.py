"""Request fields. They take only their own JSON type, and none runs Python code per list item."""

import copy
from collections.abc import Collection
from typing import Any

import orjson
from marshmallow import ValidationError, fields, validate

from parsewood.parsers.api.registry import PARSERS, Option

OPTIONS = {name: option for parser in PARSERS.values() for name, option in parser.options.items()}
LARGEST_INTEGER = 2**53

_TEXT = {"type": "string"}
TOKENS_SPEC = {
    "type": "array",
    "items": {
        "oneOf": [
            _TEXT,
            {
                "type": "object",
                "properties": {"word": _TEXT, "tag": _TEXT},
                "required": ["word", "tag"],
                "additionalProperties": False,
            },
        ]
    },
}
_GRAMMAR_SPEC = {
    "type": ["string", "array"],
    "items": {
        "type": "object",
        "properties": {
            "lhs": _TEXT,
            "rhs": {"type": "array", "items": {"oneOf": [_TEXT, {"type": "object"}]}},
            "weight": {"type": "number"},
        },
        "required": ["lhs", "rhs"],
    },
}


def text(description: str, **options: Any) -> fields.String:
    return fields.String(metadata={"description": description}, **options)


def choice(description: str, choices: Collection[str], **options: Any) -> fields.String:
    return text(description, validate=validate.OneOf(list(choices)), **options)


def integer(
    description: str, least: int, most: int = LARGEST_INTEGER, **options: Any
) -> fields.Integer:
    cure = f"Must be a whole number from {least} to {most}."
    return fields.Integer(
        strict=True,
        validate=validate.Range(least, most, error=cure),
        metadata={"description": description},
        error_messages={"invalid": cure},
        **options,
    )


class Flag(fields.Boolean):
    def __init__(self, description: str) -> None:
        super().__init__(load_default=False, metadata={"description": description})

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError("Must be true or false.")
        return value


class Probability(fields.Float):
    def __init__(self, description: str) -> None:
        super().__init__(validate=validate.Range(0, 1), metadata={"description": description})

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> float:
        if type(value) not in (int, float):
            raise ValidationError("Must be a number from 0 to 1.")
        return float(value)


class Choices(fields.Field[frozenset[str]]):
    def __init__(
        self, description: str, choices: Collection[str], default: Collection[str]
    ) -> None:
        spec = {"type": "array", "items": {"type": "string", "enum": list(choices)}}
        super().__init__(
            load_default=frozenset(default),
            metadata={"description": description, "default": list(default), **spec},
        )
        self._choices = choices

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> frozenset[str]:
        if isinstance(value, list) and set(map(type, value)) <= {str}:
            chosen = frozenset(value)
            if chosen.issubset(self._choices):
                return chosen
        raise ValidationError(f"Must be a list out of: {', '.join(self._choices)}.")


class GrammarText(fields.Field[str]):
    """A JSON rule list becomes JSON text, which is how the library takes it."""

    def __init__(self, description: str, **options: Any) -> None:
        metadata = {"description": description, **copy.deepcopy(_GRAMMAR_SPEC)}
        super().__init__(metadata=metadata, **options)

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if isinstance(value, str):
            return value
        if not isinstance(value, list):
            raise ValidationError("Must be the grammar's text, or a list of rules.")
        try:
            # One rule a line, so that the line in a message is the number of a rule.
            return "[" + b",\n".join(map(orjson.dumps, value)).decode() + "]"
        except orjson.JSONEncodeError:
            raise ValidationError("The rules are nested too deeply.") from None


class Tokens(fields.Field[list[Any]]):
    """The items are checked by `read_tokens`, once the list is known not to be too long."""

    def __init__(self, description: str) -> None:
        super().__init__(metadata={"description": description, **TOKENS_SPEC})

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        if not isinstance(value, list):
            raise ValidationError("Must be a list of strings. To send text, use sentence.")
        return value


class Options(fields.Field[dict[str, Any]]):
    """The chosen parser checks the members."""

    def __init__(self, description: str) -> None:
        properties = {name: _option_spec(option) for name, option in OPTIONS.items()}
        spec = {"type": "object", "properties": properties, "additionalProperties": False}
        super().__init__(metadata={"description": description, **spec})

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValidationError('Must be an object, such as {"method": 2}.')
        return value


def _option_spec(option: Option) -> dict[str, Any]:
    spec: dict[str, Any] = {"enum": list(option.choices)}
    if option.many:
        spec = {"type": "array", "items": spec}
    return spec | {"description": option.description}
