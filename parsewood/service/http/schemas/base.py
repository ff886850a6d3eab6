"""The two kinds of schema: those that load requests, and those that only document answers."""

from functools import cached_property
from typing import Any, ClassVar, cast

import orjson
from marshmallow import EXCLUDE, Schema, fields

from parsewood.parsers.api.fields import BadValue, FieldType, invalid_fields, refuse_unknown
from parsewood.parsers.api.requests import Request

Groups = tuple[tuple[str, ...], ...]


class Checked(fields.Field[Any]):
    """A field whose type checks it, as in the library.

    The spec gives its default in words, as generators make a field with a `default` required.
    """

    def __init__(self, field_type: FieldType, required: bool = False, default: Any = None) -> None:
        spec = {"description": field_type.description, **_open_objects(field_type.json_schema())}
        if default is not None:
            shown = orjson.dumps(default, default=sorted).decode()
            spec["description"] += f" {shown} unless given."
        super().__init__(required=required, metadata=spec)
        self.field_type = field_type


def _open_objects(schema: Any) -> Any:
    """Generators take an object with no word on its members to be an empty one."""
    if isinstance(schema, list):
        return list(map(_open_objects, schema))
    if not isinstance(schema, dict):
        return schema
    is_bare = schema.get("type") == "object" and "properties" not in schema
    members = {name: _open_objects(value) for name, value in schema.items()}
    return {"additionalProperties": True} | members if is_bare else members


class RequestSchema(Schema):
    # The field that a file sent as the whole body fills.
    raw_field: ClassVar[str | None] = None
    # Groups of fields of which exactly one is required.
    either: ClassVar[Groups] = ()

    def on_bind_field(self, field_name: str, field_obj: "fields.Field[Any]") -> None:
        """Lets the spec say that a body's optional fields may be null."""
        has_body = self.raw_field is not None
        field_obj.allow_none = has_body and not field_obj.required
        if field_obj.allow_none and (names := field_obj.metadata.get("enum")):
            field_obj.metadata = {**field_obj.metadata, "enum": [*names, None]}

    def checked(self, given: dict[str, Any]) -> dict[str, Any]:
        """The fields that were sent and are not null. One error names every fault."""
        refuse_unknown(given, self.fields)
        present = {name: value for name, value in given.items() if value is not None}
        faults, loaded = self._missing(present), {}
        # The types check the values. marshmallow's `load` around them would add a tenth to a parse.
        for name, field_type in self._types.items():
            if name in present:
                try:
                    loaded[name] = field_type.check(present[name])
                except BadValue as error:
                    faults[name] = f"{name}: {error}"
        if faults:
            raise invalid_fields(faults)
        return loaded

    def _missing(self, present: dict[str, Any]) -> dict[str, str]:
        faults = {}
        for group in self.either:
            sent = [name for name in group if name in present]
            if not sent:
                faults[group[0]] = f"Send {' or '.join(group)}."
            elif len(sent) > 1:
                faults[sent[0]] = f"Send {sent[0]} or {sent[1]}, not both."
        return faults | {name: f"Send {name}." for name in self._required if name not in present}

    @cached_property
    def _types(self) -> dict[str, FieldType]:
        return {name: cast(Checked, field).field_type for name, field in self.fields.items()}

    @cached_property
    def _required(self) -> list[str]:
        return [name for name, field in self.fields.items() if field.required]


def fields_of(request: type[Request]) -> dict[str, Checked]:
    """For a schema's `Meta.include`."""
    return {name: Checked(*field) for name, field in request.fields().items()}


class AnswerSchema(Schema):
    """Never used to dump, which is 70 times slower than orjson.

    Answers may gain members, so the spec does not forbid others. Nor does it announce them, or a
    generated type would take any misspelt name.
    """

    class Meta:
        unknown = EXCLUDE
