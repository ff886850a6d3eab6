"""Every error as a problem document (RFC 9457)."""

from typing import Any

from parsewood.parsers.core.errors import ParsewoodError

MEDIA_TYPE = "application/problem+json"
TYPE_PREFIX = "urn:parsewood:problem:"
KINDS = {
    "malformed_request": (400, "Malformed request"),
    "unauthorized": (401, "Unauthorized"),
    "grammar_not_found": (404, "Grammar not found"),
    "not_found": (404, "Not found"),
    "method_not_allowed": (405, "Method not allowed"),
    "job_not_finished": (409, "Job not finished"),
    "job_failed": (409, "Job failed"),
    "grammar_in_use": (409, "Grammar in use"),
    "precondition_failed": (412, "Precondition failed"),
    "too_large": (413, "Too large"),
    "invalid_request": (422, "Invalid request"),
    "invalid_grammar": (422, "Invalid grammar"),
    "unsupported_grammar": (422, "Unsupported grammar"),
    "budget_exceeded": (422, "Budget exceeded"),
    "internal_error": (500, "Internal error"),
    "jobs_need_redis": (501, "Jobs need Redis"),
    "overloaded": (503, "Overloaded"),
    "store_unavailable": (503, "Store unavailable"),
}


def problem(error: ParsewoodError) -> dict[str, Any]:
    return document_for(error.code, error.detail) | error.members


def document_for(code: str, detail: str) -> dict[str, Any]:
    status, title = KINDS[code]
    return {
        "type": TYPE_PREFIX + code,
        "status": status,
        "title": title,
        "code": code,
        "detail": detail,
    }
