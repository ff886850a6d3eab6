"""Regex terminals. RE2 matches in linear time, so no pattern can stall a worker."""

from collections.abc import Callable

import re2

from parsewood.parsers.grammar.spelling import clip

_MOST_BYTES = 1 << 21
_MOST_CHARACTERS = 10_000


class BadPattern(ValueError):
    """A pattern that RE2 refuses. The message names the cure."""


def compile_pattern(pattern: str, ignore_case: bool = False) -> Callable[[bytes], object]:
    """A test of whether a whole token, in UTF-8, matches."""
    if len(pattern) > _MOST_CHARACTERS:
        raise BadPattern(f"This pattern has over {_MOST_CHARACTERS:,} characters. Split it up.")
    options = re2.Options()
    options.log_errors = False
    options.never_capture = True
    options.case_sensitive = not ignore_case
    # Folding case enlarges a program, and a pattern that the reader accepted must still compile.
    options.max_mem = _MOST_BYTES * (8 if ignore_case else 1)
    try:
        matches: Callable[[bytes], object] = re2.compile(pattern.encode(), options).fullmatch
    except re2.error as error:
        reason = error.args[0]
        reason = reason.decode(errors="replace") if isinstance(reason, bytes) else reason
        raise BadPattern(
            f"/{clip(pattern)}/ is not an RE2 pattern ({clip(reason)}). "
            "Correct it, and note that RE2 has no lookaround or backreferences."
        ) from None
    return matches
