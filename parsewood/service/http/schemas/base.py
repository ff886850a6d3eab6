"""The two kinds of schema: those that load requests, and those that only document answers."""

import difflib
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar

from marshmallow import INCLUDE, Schema, ValidationError
from marshmallow.fields import Field

from parsewood.parsers.core.errors import MAX_QUOTED, InvalidRequest, quoted

Pairs = tuple[tuple[str, str], ...]

MAX_NAMED = 10


class RequestSchema(Schema):
    # The field that a file sent as the whole body fills.
    raw_field: ClassVar[str | None] = None
    # Pairs of fields of which exactly one is required.
    either: ClassVar[Pairs] = ()

    def on_bind_field(self, field_name: str, field_obj: "Field[Any]") -> None:
        """Lets the spec say what `validated` does with null, which only a body can hold."""
        field_obj.allow_none = self.raw_field is not None and not field_obj.required

    def validated(self, given: dict[str, Any]) -> dict[str, Any]:
        """Null stands for a field that is left out."""
        if not given.keys() <= self.fields.keys():
            raise _invalid(self._unknown(given))
        present = {name: value for name, value in given.items() if value is not None}
        faults = {
            first: f"Send {first} or {second}{', not both' if first in present else ''}."
            for first, second in self.either
            if (first in present) == (second in present)
        }
        faults |= {name: f"Send {name}." for name in self._required if name not in present}
        # Field by field, because `load` visits the absent ones too and takes as long as a parse.
        loaded = self._defaults.copy()
        for name, value in present.items():
            try:
                loaded[name] = self.fields[name].deserialize(value)
            except ValidationError as error:
                faults[name] = f"{name}: {' '.join(map(str, error.messages))}"
        if faults:
            raise _invalid(faults)
        return loaded

    @cached_property
    def _required(self) -> list[str]:
        return [name for name, field in self.fields.items() if field.required]

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        return dict(self.load({}, partial=self._required))

    def _unknown(self, given: dict[str, Any]) -> dict[str, str]:
        faults = {}
        for name in islice((name for name in given if name not in self.fields), MAX_NAMED):
            meant = difflib.get_close_matches(name[:MAX_QUOTED], self.fields, n=1)
            known = ", ".join(self.fields) or "none"
            cure = f"Did you mean {meant[0]}?" if meant else f"The fields here are: {known}."
            faults[name[:MAX_QUOTED]] = f"Unknown field {quoted(name)}. {cure}"
        return faults


class AnswerSchema(Schema):
    """Never used to dump, which is 70 times slower than orjson. Answers may gain members."""

    class Meta:
        unknown = INCLUDE


def _invalid(faults: dict[str, str]) -> InvalidRequest:
    return InvalidRequest(" ".join(faults.values()), fields=faults)
