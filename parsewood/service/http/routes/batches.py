"""Many sentences in one request: streamed at once, or queued as a job."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from flask import Response, current_app, g, url_for
from flask.blueprints import BlueprintSetupState

from parsewood.parsers.api.requests import ParseRequest
from parsewood.service.base.errors import JobsNeedRedis
from parsewood.service.http.context import EXTENSION, current_service
from parsewood.service.http.endpoint import api_blueprint, endpoint, json_response
from parsewood.service.http.isolation import Stream, isolated
from parsewood.service.http.routes.common import EXAMPLE_GRAMMAR
from parsewood.service.http.schemas.batches import (
    ErrorLine,
    JobStatus,
    ResultLine,
)
from parsewood.service.http.schemas.requests import (
    BatchFields,
    ResultsFields,
    grammar_reference,
)
from parsewood.service.jobs.service import JobService, open_job_service
from parsewood.service.work.batch import MEDIA_TYPE, Batch, BatchRequest, Plan, sentence_list
from parsewood.service.work.sentences import SentenceSpool
from parsewood.service.work.service import Service
from parsewood.service.work.state import Check

blueprint = api_blueprint("batches", "Parse many sentences with one grammar.", "/v1")

_JOBS = "parsewood.jobs"
_EXAMPLE = {
    "grammar": EXAMPLE_GRAMMAR,
    "sentences": ["she saw stars with binoculars", ["she", "saw"]],
    "include": ["count"],
}
_ID = [{"in": "path", "name": "job_id", "example": "0123456789abcdef0123456789abcdef"}]
_LINE_COUNT = "X-Line-Count"
_LINES = {
    "description": "A JSON object on a line for each sentence, in order.",
    "headers": {
        _LINE_COUNT: {
            "description": "How many lines a whole answer has. Absent with `unfinished`.",
            "schema": {"type": "integer"},
        }
    },
    "content": {MEDIA_TYPE: {"schema": {"anyOf": [ResultLine, ErrorLine]}}},
}


@blueprint.record_once
def _open_jobs(setup: BlueprintSetupState) -> None:
    setup.app.extensions[_JOBS] = open_job_service(setup.app.extensions[EXTENSION])


@blueprint.post("/parse/batch")
@isolated
@endpoint({200: _LINES}, body=BatchFields, example=_EXAMPLE, errors=(404,))
def parse_batch(fields: dict[str, Any]) -> Response:
    """Parse many sentences, streaming a line for each

    Limits apply to each sentence, and one that fails spoils only its own line.
    """
    request, sentences = _read(fields)
    service = current_service()
    plan = Batch.prepare(service, request, g.request_id).plan
    spooled = service.admission.run(partial(SentenceSpool, sentences))
    return _lines(Stream(partial(_produce, plan, spooled), spooled.spools), len(spooled))


@blueprint.post("/jobs")
@isolated
@endpoint({202: JobStatus}, body=BatchFields, example=_EXAMPLE, errors=(404, 501))
def submit_job(fields: dict[str, Any]) -> Response:
    """Queue many sentences for the workers"""
    status = _jobs().submit(*_read(fields))
    response = json_response(status, 202)
    response.location = url_for(".get_job", job_id=status["id"])
    return response


@blueprint.get("/jobs/<job_id>", parameters=_ID)
@endpoint({200: JobStatus}, errors=(404, 501))
def get_job(_: dict[str, Any], job_id: str) -> Response:
    """Get a job's progress"""
    return json_response(_jobs().status(job_id))


@blueprint.get("/jobs/<job_id>/results", parameters=_ID)
@endpoint({200: _LINES}, query=ResultsFields, errors=(404, 409, 501))
def get_job_results(fields: dict[str, Any], job_id: str) -> Response:
    """Get a job's results, in order"""
    unfinished = fields.get("unfinished", False)
    count = None if unfinished else _jobs().status(job_id)["total"]
    return _lines(_jobs().results(job_id, unfinished=unfinished), count)


@blueprint.delete("/jobs/<job_id>", parameters=_ID)
@endpoint({204: {"description": "The job and its results are gone."}}, errors=(404, 501))
def cancel_job(_: dict[str, Any], job_id: str) -> Response:
    """Cancel a job and delete its results"""
    _jobs().cancel(job_id)
    return Response(status=204)


def _read(fields: dict[str, Any]) -> tuple[BatchRequest, list[Any]]:
    settings = current_service().settings
    request = ParseRequest.from_checked(fields)
    # A job's workers then give as many trees as this server would, whatever their own limits.
    request = replace(request, max_trees=request.trees_within(settings.limits))
    batch_request = BatchRequest(grammar_reference(fields), request, fields.get("timeout_ms"))
    return batch_request, sentence_list(fields["sentences"], settings.max_sentences)


def _produce(
    plan: Plan, sentences: SentenceSpool, service: Service, check_client: Check | None
) -> Iterator[bytes]:
    yield b""  # Sends the headers before the first sentence is parsed.
    yield from Batch(service, plan).pieces(sentences, check_client)


def _lines(content: Any, count: int | None) -> Response:
    """A proxy that speaks HTTP/1.0 hides that a stream was cut off, so readers get the count."""
    # This header keeps an nginx with any configuration from holding lines back.
    response = Response(content, content_type=MEDIA_TYPE, headers={"X-Accel-Buffering": "no"})
    if count is not None:
        response.headers[_LINE_COUNT] = str(count)
    return response


def _jobs() -> JobService:
    jobs: JobService | None = current_app.extensions[_JOBS]
    if jobs is None:
        raise JobsNeedRedis(
            "Jobs need Redis, and this server has none. Send the same request to "
            "POST /v1/parse/batch, or set PARSEWOOD_REDIS_URL and run `parsewood worker`."
        )
    return jobs
