"""The errors that only a service has. The library's own are in `parsers/core/errors.py`."""

from parsewood.parsers.core.errors import ParsewoodError


class MalformedRequest(ParsewoodError):
    code = "malformed_request"


class Unauthorized(ParsewoodError):
    code = "unauthorized"


class NotFound(ParsewoodError):
    code = "not_found"


class GrammarNotFound(ParsewoodError):
    code = "grammar_not_found"

    def __init__(
        self,
        detail: str = "No stored grammar has this id. Store it with POST /v1/grammars; "
        "a grammar that was sent inline is not kept.",
    ) -> None:
        super().__init__(detail)


class GrammarInUse(ParsewoodError):
    code = "grammar_in_use"
    MOST_NAMES = 100

    def __init__(self, names: list[str]) -> None:
        others = " and others" if len(names) > 1 else ""
        super().__init__(
            f"This grammar has the name {names[0]!r}{others}. "
            "Point its names at another grammar, or delete them, before you delete it.",
            names=names,
        )


class PreconditionFailed(ParsewoodError):
    code = "precondition_failed"


class JobsNeedRedis(ParsewoodError):
    code = "jobs_need_redis"


class JobNotFinished(ParsewoodError):
    code = "job_not_finished"


class JobFailed(ParsewoodError):
    code = "job_failed"


class InternalError(ParsewoodError):
    code = "internal_error"

    def __init__(self, log_id: str) -> None:
        super().__init__(f"This is a fault in parsewood. The log has it under the id {log_id}.")


class Overloaded(ParsewoodError):
    code = "overloaded"

    def __init__(self, cause: str) -> None:
        super().__init__(f"The server {cause}. Try again shortly.")


class StoreUnavailable(ParsewoodError):
    code = "store_unavailable"

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} Try again shortly, or send the grammar inline.")
        self.cause = cause


class UnreadableRecord(StoreUnavailable):
    """The store answers, but what it holds for one grammar cannot be read."""


class BadSetting(Exception):
    """A reason not to start, in one line."""
