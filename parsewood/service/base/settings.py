"""Settings. The field `max_rules` is the environment variable PARSEWOOD_MAX_RULES, and so on."""

import difflib
import os
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar

from redis.connection import ConnectionPool

from parsewood.parsers.core.limits import DEFAULT_LIMITS, Limits
from parsewood.service.base.cores import usable_cores
from parsewood.service.base.errors import BadSetting

T = TypeVar("T")
PREFIX = "PARSEWOOD_"
MB = 1 << 20
LARGEST_NUMBER = 2**31 - 1
# More than one, so that the system shares a core between a medium request and long ones.
CHILDREN_PER_WORKER = 3


def _number(text: str, least: int = 1) -> int:
    if not re.fullmatch(r"[0-9]{1,16}", text) or not least <= int(text) <= LARGEST_NUMBER:
        raise ValueError(f"must be a whole number from {least} to {LARGEST_NUMBER}, not {text!r}")
    return int(text)


def _number_or_zero(text: str) -> int:
    return _number(text, least=0)


def _size(text: str) -> int:
    match = re.fullmatch(r"0*([1-9][0-9]{0,11}) ?(?:([KMG])(?:i?B)?)?", text, re.IGNORECASE)
    if match is None:
        raise ValueError(f"must be a size such as 65536, 64KB, 32MB or 1GB, not {text!r}")
    shift = {"": 0, "K": 10, "M": 20, "G": 30}[(match[2] or "").upper()]
    return min(int(match[1]) << shift, sys.maxsize)


def _switch(text: str) -> bool:
    if text.lower() not in ("true", "false", "1", "0"):
        raise ValueError(f"must be true or false, not {text!r}")
    return text.lower() in ("true", "1")


def _items(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))


def _keys(text: str) -> tuple[str, ...]:
    keys = _items(text)
    if not keys or not all(re.fullmatch(r"[!-~]+", key) for key in keys):
        raise ValueError("must be keys of printable ASCII without spaces, separated by commas")
    return keys


def _origins(text: str) -> tuple[str, ...]:
    for origin in _items(text):
        if not re.fullmatch(r"\*|https?://[^/\s*]+", origin):
            raise ValueError(f"must be * or origins such as https://example.org, not {origin!r}")
    return _items(text.lower())


def _redis_url(text: str) -> str:
    try:
        ConnectionPool.from_url(text).make_connection()  # Checks the options, without connecting.
    except (TypeError, ValueError):
        # The URL may hold a password, so neither the URL nor redis-py's message is shown.
        raise ValueError("must be a URL such as redis://localhost:6379/0") from None
    return text


def _directory(text: str) -> Path:
    try:
        return Path(text).expanduser().absolute()
    except RuntimeError:
        raise ValueError(f"must be a path that can be found, not {text!r}") from None


def _default_data_dir() -> Path:
    shared = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    return Path(shared, "parsewood").absolute()


def _default_workers() -> int:
    # Each worker may use a whole memory budget, so more than four must be set explicitly.
    return min(usable_cores(), 4)


def _setting(default: T, read: Callable[[str], T], *, secret: bool = False) -> T:
    return field(default=default, repr=not secret, metadata={"read": read})


@dataclass(frozen=True)
class Settings:
    redis_url: str | None = _setting(None, _redis_url, secret=True)
    data_dir: Path = field(default_factory=_default_data_dir, metadata={"read": _directory})
    api_keys: tuple[str, ...] = _setting((), _keys, secret=True)
    cors_origins: tuple[str, ...] = _setting((), _origins)
    access_log: bool = _setting(True, _switch)

    max_body_bytes: int = _setting(32 * MB, _size)
    max_generated: int = _setting(10_000, _number)
    max_rules: int = _setting(DEFAULT_LIMITS.max_rules, _number)
    max_tokens: int = _setting(DEFAULT_LIMITS.max_tokens, _number)
    max_text_length: int = _setting(DEFAULT_LIMITS.max_text_length, _number)
    max_trees: int = _setting(DEFAULT_LIMITS.max_trees, _number)
    timeout_ms: int = _setting(DEFAULT_LIMITS.timeout_ms, _number)
    max_memory_bytes: int = _setting(DEFAULT_LIMITS.max_memory_bytes, _size)
    max_forest_size: int = _setting(DEFAULT_LIMITS.max_forest_size, _number)
    max_trace_steps: int = _setting(DEFAULT_LIMITS.max_trace_steps, _number)
    max_chart_entries: int = _setting(DEFAULT_LIMITS.max_chart_entries, _number)

    workers: int = field(default_factory=_default_workers, metadata={"read": _number})
    children: int | None = _setting(None, _number)
    max_concurrent_requests: int = _setting(128, _number)
    queue_size: int = _setting(16, _number_or_zero)
    queue_timeout_ms: int = _setting(15_000, _number)
    client_timeout_s: int = _setting(20, _number)
    shutdown_timeout_s: int = _setting(30, _number)
    spool_bytes: int = _setting(2048 * MB, _size)

    memory_cache_bytes: int = _setting(256 * MB, _size)
    sqlite_cache_bytes: int = _setting(1024 * MB, _size)
    redis_cache_bytes: int = _setting(256 * MB, _size)
    cache_ttl_s: int = _setting(7 * 24 * 3600, _number)

    max_sentences: int = _setting(1_000_000, _number)
    max_job_bytes: int = _setting(512 * MB, _size)
    job_ttl_s: int = _setting(24 * 3600, _number)
    job_lease_s: int = _setting(20, _number)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        """An empty variable counts as unset, as Compose and Kubernetes templates expect."""
        values: dict[str, Any] = {}
        for setting in fields(cls):
            variable = PREFIX + setting.name.upper()
            if text := environment.get(variable, "").strip():
                try:
                    values[setting.name] = setting.metadata["read"](text)
                except ValueError as error:
                    raise BadSetting(f"{variable} {error}.") from None
        return cls(**values)

    @cached_property
    def limits(self) -> Limits:
        return Limits(**{limit.name: getattr(self, limit.name) for limit in fields(Limits)})

    @property
    def child_count(self) -> int:
        return self.children or CHILDREN_PER_WORKER * self.workers

    def published_limits(self) -> dict[str, int]:
        names = [setting.name for setting in fields(self) if setting.name.startswith("max_")]
        return {name: getattr(self, name) for name in (*names, "timeout_ms", "queue_size")}


def misspellings(environment: Mapping[str, str] = os.environ) -> list[str]:
    """A warning for each unknown variable whose name is close to an unset setting's.

    These are not errors: Kubernetes and the client have PARSEWOOD_* variables of their own.
    """
    known = [setting.name.upper() for setting in fields(Settings)]
    given = [name.removeprefix(PREFIX) for name in environment if name.startswith(PREFIX)]
    unset = [name for name in known if name not in given]
    return [
        f"{PREFIX}{name} is not a setting of the server. Did you mean {PREFIX}{meant}?"
        for name in given
        if name not in known
        for meant in difflib.get_close_matches(name, unset, n=1, cutoff=0.75)
    ]
