"""Connecting to Redis, and saying what is wrong when that fails."""

import re
import ssl

from redis import Redis, exceptions
from redis.backoff import NoBackoff
from redis.retry import Retry

QUICK_SECONDS = 0.4
# For large values, and for writes that wait for Redis to sync its log to disk.
PATIENT_SECONDS = 3.0
MAX_CONNECTIONS = 1000

# A URL that other programs share may have these, and an option in the URL beats an argument.
_TEXT_OPTIONS = re.compile(r"(?<=[?&])(decode_responses|encoding|encoding_errors)=[^&]*")


def connect(url: str, timeout: float) -> Redis:
    """A client of bytes that gives up after one timeout. redis-py's defaults wait for a minute."""
    return Redis.from_url(
        _TEXT_OPTIONS.sub("", url),
        socket_timeout=timeout,
        socket_connect_timeout=QUICK_SECONDS,
        retry=Retry(NoBackoff(), 0),
        max_connections=MAX_CONNECTIONS,
    )


def is_outage(error: Exception) -> bool:
    """Whether every command would fail, and not only this one."""
    return isinstance(error, exceptions.ConnectionError | exceptions.TimeoutError | OSError)


def explain(error: Exception) -> str:
    """Never with the error's own message, which may quote an address or a user's grammar."""
    match error, error.__cause__ or error.__context__:
        case exceptions.AuthenticationError(), _:
            return "Redis does not accept the server's password."
        case _, ssl.SSLCertVerificationError() as cause:
            reason = cause.verify_message.partition(",")[0]
            return (
                f"Redis's TLS certificate is not trusted ({reason}). "
                "Check the host in PARSEWOOD_REDIS_URL, or add ?ssl_ca_certs=FILE to it."
            )
        case _, ssl.SSLError() as cause:
            return f"TLS with Redis failed ({cause.reason})."
        case _, FileNotFoundError() | PermissionError():
            return "A socket or certificate that PARSEWOOD_REDIS_URL names cannot be opened."
        case exceptions.BusyLoadingError(), _:
            return "Redis is loading its data."
        case _ if is_outage(error):
            return "Redis does not answer."
        case exceptions.OutOfMemoryError(), _:
            return "Redis is out of memory."
        case exceptions.ReadOnlyError(), _:
            return "Redis is a read-only replica."
        case exceptions.NoPermissionError(), _:
            return (
                "Redis's ACL denies this user a key or a command. It needs ~parsewood:* and, "
                "for jobs, ~rq:* or the variable RQ_KEY_PREFIX=parsewood:rq."
            )
    return f"Redis refused a command ({type(error).__name__})."
