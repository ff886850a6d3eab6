"""The fields and answers of batches and jobs."""

from typing import Any

from marshmallow import ValidationError, fields

from parsewood.service.http.schemas.answers import ParseResult, Problem, about, one_of
from parsewood.service.http.schemas.base import AnswerSchema, RequestSchema
from parsewood.service.http.schemas.fields import TOKENS_SPEC, Flag
from parsewood.service.http.schemas.requests import ParsingFields

_TEXT = {"type": "string"}


class SentenceList(fields.Field[str | list[Any]]):
    """The items are checked as they are parsed, so that a bad one spoils only its own line."""

    def __init__(self, description: str) -> None:
        items = {"anyOf": [_TEXT, TOKENS_SPEC, {"description": "Anything else gets an error."}]}
        shapes = [{"type": "array", "items": items}, _TEXT]
        super().__init__(required=True, metadata={"description": description, "oneOf": shapes})

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str | list[Any]:
        if not isinstance(value, str | list):
            raise ValidationError("Must be a list of sentences, or a text with one on each line.")
        return value


class BatchFields(ParsingFields):
    raw_field = "sentences"

    sentences = SentenceList("Strings or token lists; or a text with a sentence on each line.")


class ResultsFields(RequestSchema):
    unfinished = Flag("Give the lines that are ready, though the job has not finished.")


class ResultLine(ParseResult):
    index = fields.Integer(required=True)


class ErrorLine(AnswerSchema):
    index = fields.Integer(**about("Absent if the stream itself failed."))
    error = fields.Nested(Problem, required=True)


class JobStatus(AnswerSchema):
    id = fields.String(required=True)
    status = one_of("queued", "running", "finished", "failed", required=True)
    done = fields.Integer(required=True, **about("Sentences that have their line."))
    total = fields.Integer(required=True)
    expires_in_s = fields.Integer(required=True, **about("Progress puts the expiry off."))
    error = fields.Nested(Problem, **about("Why the job failed."))
