"""The types that a request's field can have. Each checks a value and describes itself.

Values are those of JSON, and no type takes another's values: "3" and true are not whole numbers.
Each front end first turns its own spelling, such as a form or Python's objects, into those values.
"""

import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import orjson

from parsewood.parsers.api.registry import OPTIONS, Option
from parsewood.parsers.core.errors import MAX_QUOTED, InvalidRequest, quoted

# Every reader of JSON keeps whole numbers exact up to here.
LARGEST_INTEGER = 2**53
_MOST_NAMED = 10

JsonSchema = dict[str, Any]


class BadValue(ValueError):
    """The message says what the value must be."""


@dataclass(frozen=True)
class FieldType:
    description: str

    def check(self, value: Any) -> Any:
        """The value as a request holds it. Raises `BadValue`."""
        raise NotImplementedError

    def json_schema(self) -> JsonSchema:
        raise NotImplementedError


class Text(FieldType):
    def check(self, value: Any) -> str:
        if not isinstance(value, str):
            raise BadValue("Must be a string.")
        return value

    def json_schema(self) -> JsonSchema:
        return {"type": "string"}


class Flag(FieldType):
    def check(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise BadValue("Must be true or false.")
        return value

    def json_schema(self) -> JsonSchema:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Integer(FieldType):
    least: int
    most: int = LARGEST_INTEGER

    def check(self, value: Any) -> int:
        if type(value) is not int or not self.least <= value <= self.most:
            raise BadValue(f"Must be a whole number from {self.least} to {self.most}.")
        return value

    def json_schema(self) -> JsonSchema:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}


class Seed(FieldType):
    """A whole number of any size, since programs seed with hashes and nanoseconds."""

    def check(self, value: Any) -> int:
        if type(value) is not int:
            raise BadValue("Must be a whole number.")
        return value

    def json_schema(self) -> JsonSchema:
        return {"type": "integer"}


class Probability(FieldType):
    def check(self, value: Any) -> float:
        if type(value) not in (int, float) or not 0 <= value <= 1:
            raise BadValue("Must be a number from 0 to 1.")
        return float(value)

    def json_schema(self) -> JsonSchema:
        return {"type": "number", "minimum": 0, "maximum": 1}


@dataclass(frozen=True)
class OneOf(FieldType):
    names: Collection[str]

    def check(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.names:
            given = f" {quoted(value)} is not among them." if isinstance(value, str) else ""
            raise BadValue(f"Must be one of: {', '.join(self.names)}.{given}")
        return value

    def json_schema(self) -> JsonSchema:
        return {"type": "string", "enum": list(self.names)}


class Names(FieldType):
    def check(self, value: Any) -> frozenset[str]:
        if not isinstance(value, list) or not set(map(type, value)) <= {str}:
            raise BadValue("Must be a list of names.")
        return frozenset(value)

    def json_schema(self) -> JsonSchema:
        return {"type": "array", "items": {"type": "string"}}


@dataclass(frozen=True)
class SomeOf(Names):
    names: Collection[str]

    def check(self, value: Any) -> frozenset[str]:
        cure = f"Must be a list out of: {', '.join(self.names)}."
        if not isinstance(value, list) or not set(map(type, value)) <= {str}:
            raise BadValue(cure)
        chosen = frozenset(value)
        if unknown := chosen.difference(self.names):
            raise BadValue(f"{cure} {quoted(min(unknown))} is not among them.")
        return chosen

    def json_schema(self) -> JsonSchema:
        return {"type": "array", "items": {"type": "string", "enum": list(self.names)}}


class Options(FieldType):
    """The chosen parser checks the members."""

    def check(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise BadValue('Must be an object, such as {"method": 2}.')
        return value

    def json_schema(self) -> JsonSchema:
        properties = {name: _option_schema(option) for name, option in OPTIONS.items()}
        return {"type": "object", "properties": properties, "additionalProperties": False}


class GrammarText(FieldType):
    """A list of rules becomes text in the `json` notation."""

    def check(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if not isinstance(value, list):
            raise BadValue("Must be the grammar's text, or a list of rules.")
        try:
            # One rule a line, so that the line in a message is the number of a rule.
            return "[" + b",\n".join(map(orjson.dumps, value)).decode() + "]"
        except orjson.JSONEncodeError as error:
            raise BadValue(f"The rules cannot be written as JSON: {error}.") from None

    def json_schema(self) -> JsonSchema:
        symbol = {"oneOf": [{"type": "string"}, {"type": "object"}]}
        members = {
            "lhs": {"type": "string"},
            "rhs": {"type": "array", "items": symbol},
            "weight": {"type": "number"},
        }
        rule = {"type": "object", "properties": members, "required": ["lhs", "rhs"]}
        return {"type": ["string", "array"], "items": rule}


def refuse_unknown(given: Mapping[str, Any], known: Collection[str]) -> None:
    if all(map(known.__contains__, given)):
        return
    faults = {}
    for name in islice((name for name in given if name not in known), _MOST_NAMED):
        meant = difflib.get_close_matches(name[:MAX_QUOTED], known, n=1)
        listed = ", ".join(known) or "none"
        cure = f"Did you mean {meant[0]}?" if meant else f"The fields here are: {listed}."
        faults[name[:MAX_QUOTED]] = f"Unknown field {quoted(name)}. {cure}"
    raise invalid_fields(faults)


def invalid_fields(faults: Mapping[str, str]) -> InvalidRequest:
    """The error for what is wrong with each of some fields."""
    return InvalidRequest(" ".join(faults.values()), fields=dict(faults))


def _option_schema(option: Option) -> JsonSchema:
    schema: JsonSchema = {"enum": list(option.choices)}
    if option.many:
        schema = {"type": "array", "items": schema}
    return schema | {"description": option.description}
