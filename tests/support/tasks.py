"""Tasks for a child process, which must be able to import them. Most first send their pid."""

import os
import resource
import signal
import time
from pathlib import Path

from parsewood.service.base.settings import MB
from tests.support.servers import wait_until

_kept = []


def nothing(child):
    child.send(os.getpid())


def one_long_call(deadline, child):
    """Hours in C, with no look at the budget and no bytecode for a signal handler to run in."""
    child.send(os.getpid())
    child.run(lambda _: sum(range(10**13)), deadline)


def sleep(deadline, seconds, child):
    child.send(os.getpid())
    child.run(lambda budget: (time.sleep(seconds), budget.check()), deadline)


def crash(child):
    child.send(os.getpid())
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.kill(os.getpid(), signal.SIGSEGV)


def hold(megabytes, until: Path, child):
    """Takes memory without telling a budget, and waits for the file to exist."""
    held = b"x" * (megabytes * MB)
    child.send(os.getpid())
    wait_until(until.exists)
    del held


def leak(megabytes, child):
    child.send(os.getpid())
    _kept.append(b"x" * (megabytes * MB))


def map_untouched(size, child):
    child.send(os.getpid())
    child.run(lambda _: bytes(size), child.service.admission.deadline)


def report_time(child):
    child.send(time.monotonic())


def report_cache(child):
    child.send(child.service.cache.bytes_in_memory)
