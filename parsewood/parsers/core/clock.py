"""Readings of the clock and of this process's memory.

This module stays uncompiled: running bytecode is what lets the interpreter hand the GIL to
another thread, or deliver Ctrl-C, in the middle of a compiled loop.
"""

import os
import resource
import sys
import time


def now() -> float:
    return time.monotonic()


def resident_bytes() -> int:
    try:
        descriptor = os.open("/proc/self/statm", os.O_RDONLY)
    except OSError:
        # Without /proc only the peak is known. macOS gives it in bytes, the BSDs in KiB.
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024
    try:
        return int(os.read(descriptor, 128).split()[1]) * resource.getpagesize()
    finally:
        os.close(descriptor)
