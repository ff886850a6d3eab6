"""How much memory this process holds, on any operating system."""

import os
from contextlib import suppress
from functools import lru_cache

# Imported now rather than at the first reading, whose request would be charged for the import.
import psutil

_last_reading = 0


def resident_bytes() -> int:
    """The present resident size. Unlike the peak, it falls when memory is given back.

    A reading that fails repeats the last good reading, so that the work goes on. On Linux a reading
    needs /proc and a free file descriptor.
    """
    global _last_reading
    with suppress(psutil.Error, OSError):
        _last_reading = _process(os.getpid()).memory_info().rss
    return _last_reading


@lru_cache(maxsize=1)
def _process(pid: int) -> psutil.Process:
    """Cached, as a `Process` costs more than a reading. The key keeps it right after a fork."""
    return psutil.Process(pid)
