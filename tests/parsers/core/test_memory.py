"""Memory readings, and the library on a system without Unix's modules."""

import mmap
import os
import subprocess
import sys

import psutil
import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.core.memory import resident_bytes
from tests.support.paths import ROOT

MB = 1 << 20
WITHOUT_UNIX = """
import sys
UNIX_ONLY = ["resource", "fcntl", "pwd", "grp", "termios"]
sys.modules.update(dict.fromkeys(UNIX_ONLY))
# psutil's backend for Linux imports `resource`. Its backend for Windows does not.
del sys.modules["resource"]
import psutil
sys.modules["resource"] = None

import parsewood, parsewood.client
from parsewood.parsers.core.memory import resident_bytes
assert parsewood.Grammar("S -> S S | 'a'").parse(["a"] * 60)["accepted"]
assert resident_bytes() > 0
"""
WITHOUT_PSUTIL = """
import sys
sys.modules["resource"] = None
import parsewood
assert "psutil" not in sys.modules
assert parsewood.Grammar("S -> S S | 'a'").parse(["a"] * 60)["accepted"]
"""
AFTER_A_FORK = """
import os, sys
from parsewood.parsers.core.memory import resident_bytes
before = resident_bytes()
if os.fork() == 0:
    held = b"x" * (64 << 20)
    os._exit(0 if resident_bytes() > before + (32 << 20) else 1)
sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
"""


def run(program):
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def filled(megabytes):
    """A mapping goes back to the system when it is closed, whatever the allocator would do."""
    pages = mmap.mmap(-1, megabytes * MB)
    for _ in range(megabytes):
        pages.write(b"x" * MB)
    return pages


@pytest.mark.slow
def test_the_library_and_the_client_need_no_unix_module():
    run(WITHOUT_UNIX)


def test_parsing_works_where_psutil_cannot_load():
    run(WITHOUT_PSUTIL)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_reads_its_own_memory():
    run(AFTER_A_FORK)


def test_held_memory_counts_and_freed_memory_does_not():
    limits = Limits(max_memory_bytes=32 * MB, timeout_ms=60_000)
    # A peak would stay at the first round's height, and miss the growth in the second round.
    for megabytes in (128, 64):
        budget = Budget(limits)
        budget.reserve(8 * MB)
        with filled(megabytes), pytest.raises(BudgetExceeded, match="32 MB"):
            budget.reserve(8 * MB)
        budget.reserve(8 * MB)


@pytest.mark.parametrize("fault", [OSError("Too many open files"), psutil.AccessDenied()])
def test_a_failed_reading_repeats_the_last(monkeypatch, fault):
    def fail(process):
        raise fault

    last = resident_bytes()
    monkeypatch.setattr(psutil.Process, "memory_info", fail)
    assert resident_bytes() == last
