"""Giving memory back to the system, without stopping the other threads for long."""

import ctypes
import gc
import sys
import traceback
from types import TracebackType

_LIBC = ctypes.CDLL(None)
_M_ARENA_MAX = -8
_ITEMS_PER_SLICE = 64


def use_one_arena() -> None:
    """Threads take turns anyway, and an arena for each would only hold on to more memory."""
    if hasattr(_LIBC, "mallopt"):
        _LIBC.mallopt(_M_ARENA_MAX, 1)


def release_frames(trace: TracebackType | None) -> None:
    """Free what the frames of a traceback hold, a slice at a time.

    Dropping a chart of millions of objects is one step for the interpreter, so it would keep the
    GIL for a second. This only ever copies and drops references, and changes no object.
    """
    pile = gc.get_referents(*(frame for frame, _ in traceback.walk_tb(trace)))
    traceback.clear_frames(trace)
    pile.insert(0, object())
    unshared = sys.getrefcount(pile[0])
    while pile:
        is_last_reference = sys.getrefcount(pile[-1]) == unshared
        parts = gc.get_referents(pile[-1]) if is_last_reference else []
        del pile[-1]
        if len(parts) <= _ITEMS_PER_SLICE:
            pile += parts
            parts.clear()
        while parts:
            del parts[-_ITEMS_PER_SLICE:]


def trim() -> None:
    """Glibc's allocator keeps freed memory until it is asked."""
    if hasattr(_LIBC, "malloc_trim"):
        _LIBC.malloc_trim(0)
