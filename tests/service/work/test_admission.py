"""Short work runs at once; long work runs alone, queues, or is turned away."""

import contextlib
import gc
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.service.base.errors import Overloaded
from parsewood.service.base.metrics import Metrics
from parsewood.service.base.settings import Settings
from parsewood.service.work import heap
from parsewood.service.work.admission import Admission
from parsewood.service.work.deadline import Deadline
from tests.support.servers import wait_until


def admission_with(**settings):
    return Admission(Settings(**settings), Metrics())


def turn_long(budget):
    budget.reserve(budget.limits.max_memory_bytes / 2)


@contextlib.contextmanager
def long_request(admission):
    """Holds the long slot during the block. Yields a pool for further requests."""
    done = threading.Event()
    with ThreadPoolExecutor(8) as pool:
        pool.submit(admission.run, lambda budget: (turn_long(budget), done.wait()))
        try:
            wait_until(lambda: admission.long_requests == 1)
            yield pool
        finally:
            done.set()


def test_short_work_passes_long_work():
    admission = admission_with(queue_size=0)
    with long_request(admission):
        assert admission.run(lambda budget: budget.check() or "done") == "done"


def test_long_work_queues_in_order_and_starts_again():
    admission, started, finished = admission_with(), [], []

    def work(name, budget):
        started.append(name)
        turn_long(budget)
        finished.append(name)

    with long_request(admission) as pool:
        for waiting, name in enumerate("abc", 2):
            pool.submit(admission.run, lambda budget, name=name: work(name, budget))
            wait_until(lambda waiting=waiting: admission.long_requests == waiting)
        assert not finished
    assert (started, finished) == (list("abcabc"), list("abc"))
    assert admission.long_requests == 0
    assert gc.isenabled()


def spin(budget):
    while True:
        budget.tick()


@pytest.mark.parametrize(
    ("settings", "work", "cause"),
    [
        ({"queue_size": 0}, spin, "full queue"),
        ({"queue_timeout_ms": 20}, turn_long, "busy with other long requests"),
        ({"max_concurrent_requests": 1}, id, "too many requests"),
    ],
)
def test_work_that_cannot_wait_is_turned_away(settings, work, cause):
    admission = admission_with(**settings)
    with long_request(admission), pytest.raises(Overloaded, match=cause):
        admission.run(work)
    admission.run(turn_long)


def test_work_that_gets_no_turn_is_not_blamed():
    def starve(budget):
        while True:
            time.sleep(0.01)
            budget.check()

    admission = admission_with(queue_size=0)
    with long_request(admission), pytest.raises(Overloaded):
        admission.run(starve, timeout_ms=1000)


def test_what_could_never_fit_does_not_queue():
    admission = admission_with(queue_size=0)
    with long_request(admission), pytest.raises(BudgetExceeded, match="memory"):
        admission.run(lambda budget: budget.reserve(1 << 50))


def test_a_clients_deadline_ends_its_wait_in_the_queue():
    admission = admission_with(queue_timeout_ms=3_600_000)
    with long_request(admission), pytest.raises(Overloaded, match="busy"):
        admission.run_within(Deadline(100, clock.now()), turn_long)


@pytest.fixture
def pass_time(monkeypatch):
    """The clock of budgets and deadlines stands still but for this."""
    passed = [clock.now()]
    monkeypatch.setattr(clock, "now", lambda: sum(passed))
    return passed.append


@pytest.mark.parametrize(("queued_s", "error"), [(1, BudgetExceeded), (32, Overloaded)])
def test_time_in_the_queue_counts_but_is_not_blamed_on_the_work(pass_time, queued_s, error):
    admission, allowed = admission_with(timeout_ms=500_000, queue_timeout_ms=500_000), []

    def work(budget):
        allowed.append(budget.timeout_ms)
        turn_long(budget)
        budget.require_time(100)

    deadline = Deadline(100_000, clock.now())
    pass_time(2)
    with long_request(admission) as pool:
        queued = pool.submit(admission.run_within, deadline, work)
        wait_until(lambda: admission.long_requests == 2)
        pass_time(queued_s)
    assert allowed == pytest.approx([98_000, 98_000 - 1000 * queued_s], abs=1)
    with pytest.raises(error, match="100000 ms"):
        queued.result()


def test_a_longer_deadline_than_the_servers_gives_no_more_time():
    with pytest.raises(BudgetExceeded, match="more than 20 ms"):
        admission_with(timeout_ms=20).run_within(Deadline(10**9, clock.now()), spin)


@contextlib.contextmanager
def cleaning_up(admission, monkeypatch):
    """The slot's holder has failed, without growing, and cleans up until the block ends."""
    begun, done = threading.Event(), threading.Event()
    monkeypatch.setattr(heap, "trim", lambda: (begun.set(), done.wait()))
    with pytest.raises(BudgetExceeded):
        admission.run(lambda budget: (turn_long(budget), budget.require_time(1e9)))
    try:
        assert begun.wait(60)
        yield done
    finally:
        done.set()
    wait_until(lambda: admission.long_requests == 0)


def test_large_work_waits_for_a_holder_that_is_only_cleaning_up(monkeypatch):
    admission = admission_with(queue_size=0, timeout_ms=60_000)
    with cleaning_up(admission, monkeypatch) as done:
        threading.Timer(0.05, done.set).start()
        assert admission.run(lambda budget: turn_long(budget) or done.is_set())


def test_one_slow_request_at_a_time_runs_beside_the_cleaning_up(monkeypatch):
    monkeypatch.setattr("parsewood.service.work.admission.SHORT_CPU_SECONDS", -1)
    admission = admission_with(queue_size=0, timeout_ms=60_000)

    def turn_slow(budget):
        budget.reserve(8 << 20)

    def crowd(budget):
        turn_slow(budget)
        with pytest.raises(Overloaded):
            admission.run(turn_slow, timeout_ms=20)

    with cleaning_up(admission, monkeypatch):
        admission.run(crowd)
        admission.run(turn_slow)


def test_running_out_of_real_memory_is_over_budget():
    with pytest.raises(BudgetExceeded, match="memory"):
        admission_with().run(lambda _: bytearray(1 << 60))


def test_other_threads_get_a_turn_while_a_failed_chart_is_freed():
    """The interpreter switches threads between instructions, so these are counted."""
    steps, freed_at = [], []

    class Item:
        def __del__(self):
            freed_at.append(len(steps))

    def fail(shared):
        chart = {"items": [Item() for _ in range(6400)], "grammar": shared}
        raise BudgetExceeded(f"{len(chart)} tables")

    def count_steps(frame, *_):
        if frame.f_code is heap.release_frames.__code__:
            steps.append(frame.f_lineno)
            return count_steps
        return None

    shared = list(range(1000))
    with pytest.raises(BudgetExceeded) as caught:
        fail(shared)
    tracer = sys.gettrace()
    sys.settrace(count_steps)
    try:
        heap.release_frames(caught.tb)
    finally:
        sys.settrace(tracer)
    assert (len(freed_at), len(set(freed_at))) == (6400, 100)
    assert shared == list(range(1000))


def test_what_failed_work_held_is_freed_while_its_error_is_still_in_hand():
    class Chart(list):
        pass

    admission, charts = admission_with(max_memory_bytes=64 << 20), []

    def hoard(budget):
        chart = Chart()
        chart.append(chart)
        charts.append(weakref.ref(chart))
        while True:
            chart.append(b"x" * (40 << 20))
            time.sleep(0.005)
            budget.check()

    with pytest.raises(BudgetExceeded) as caught:
        admission.run(hoard)
    admission.run(turn_long)  # Which has to wait for the cleaning up.
    assert caught.value.members["limit"] == "max_memory_bytes"
    assert charts[-1]() is None
