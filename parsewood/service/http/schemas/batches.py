"""The answers of batches and jobs."""

from marshmallow import fields

from parsewood.service.http.schemas.answers import ParseResult, Problem, about, one_of
from parsewood.service.http.schemas.base import AnswerSchema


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
