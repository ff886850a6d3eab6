"""How much memory this process holds, on any operating system."""

import os
from contextlib import suppress
from functools import lru_cache

# Imported now rather than at the first reading, whose request would be charged for the import.
try:
    import psutil
except (ImportError, NotImplementedError):  # It has no backend that works on this system.
    psutil = None  # type: ignore[assignment]

_last_reading = 0


def resident_bytes() -> int:
    """The present resident size. Unlike the peak, it falls when memory is given back.

    A reading that fails repeats the last good reading, so that the work goes on. A budget then sees
    only the large allocations that are announced to it. On Linux a reading needs /proc.
    """
    global _last_reading
    if psutil is not None:
        with suppress(psutil.Error, OSError):
            _last_reading = _process(os.getpid()).memory_info().rss
    return _last_reading


@lru_cache(maxsize=1)
def _process(pid: int) -> "psutil.Process":
    """Cached, as a `Process` costs more than a reading. The key keeps it right after a fork."""
    return psutil.Process(pid)
