"""The clock of budgets and deadlines.

This module stays uncompiled: running bytecode is what lets the interpreter hand the GIL to
another thread, or deliver Ctrl-C, in the middle of a compiled loop.
"""

import time


def now() -> float:
    return time.monotonic()


def milliseconds(seconds: float) -> float:
    """To three places. `round` with digits goes through a string, which shows on a short parse."""
    return round(seconds * 1e6) / 1000
