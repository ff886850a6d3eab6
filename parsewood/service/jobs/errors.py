"""Why a job has no results to give."""

from parsewood.parsers.core.errors import ParsewoodError


class JobNotFinished(ParsewoodError):
    code = "job_not_finished"


class JobFailed(ParsewoodError):
    code = "job_failed"
