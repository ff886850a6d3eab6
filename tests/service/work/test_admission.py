"""What stays in the web worker, what starts again in a child, and who is blamed for lost time."""

import contextlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.service.base.errors import Overloaded
from parsewood.service.base.settings import MB, Settings
from parsewood.service.work import inline
from parsewood.service.work.admission import Admission
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.state import RequestState


def serve(admission, work, deadline=None, kind=None, child_seconds=100.0, size=100):
    """Where the work ended."""
    state = RequestState("test", admission.deadline, size=size)

    def here():
        admission.run(work, deadline, kind)
        return "here"

    def in_child():
        state.child_cpu_seconds = child_seconds
        return "child"

    return admission.serve(state, here, in_child)


def spin(seconds):
    def work(budget):
        end = time.thread_time() + seconds
        while time.thread_time() < end:
            budget.check()

    return work


@contextlib.contextmanager
def another_request(admission, first=id):
    begun, done = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as threads:
        threads.submit(serve, admission, lambda budget: (first(budget), begun.set(), done.wait()))
        try:
            assert begun.wait(60)
            yield
        finally:
            done.set()


@pytest.fixture
def admission():
    return Admission(Settings(timeout_ms=500_000))


@pytest.fixture
def pass_time(monkeypatch):
    """Moves the clock of budgets and deadlines on."""
    passed = []
    monkeypatch.setattr(clock, "now", lambda: time.monotonic() + sum(passed))
    return passed.append


@pytest.mark.parametrize(
    ("work", "place"),
    [
        (spin(0.01), "here"),
        (lambda budget: (time.sleep(0.1), budget.check()), "here"),
        (spin(60), "child"),
        (lambda budget: budget.reserve(100 * MB), "child"),
        (lambda budget: budget.require_time(0.1), "child"),
    ],
    ids=["short", "waiting", "long", "large", "a long step"],
)
def test_only_short_and_small_work_stays(admission, work, place):
    assert serve(admission, work) == place


def test_tries_take_turns_past_their_first_milliseconds(admission, monkeypatch):
    monkeypatch.setattr(inline, "MOST_SECONDS_FOR_TURN", 0.01)
    with another_request(admission, first=spin(0.02)):
        assert [serve(admission, spin(seconds)) for seconds in (0.001, 0.02)] == ["here", "child"]
    assert serve(admission, spin(0.02)) == "here"


def test_what_could_never_fit_does_not_queue(admission):
    with pytest.raises(BudgetExceeded, match="memory"):
        serve(admission, lambda budget: budget.reserve(1 << 50))


def test_running_out_of_real_memory_is_over_budget(admission):
    with pytest.raises(BudgetExceeded, match="memory"):
        serve(admission, lambda _: bytearray(1 << 60))


def test_too_many_requests_are_turned_away():
    admission = Admission(Settings(max_concurrent_requests=1))
    with another_request(admission), pytest.raises(Overloaded, match="too many requests"):
        serve(admission, id)
    assert serve(admission, id) == "here"


def test_after_a_long_request_its_kind_is_tried_only_briefly_for_a_while(admission, pass_time):
    assert serve(admission, spin(60), kind="a") == "child"
    assert [serve(admission, spin(0.02), kind=kind) for kind in "ab"] == ["child", "here"]
    assert serve(admission, id, kind="a") == "here"
    assert serve(admission, spin(0.02), kind="a", size=99) == "here"
    pass_time(31)
    assert serve(admission, spin(0.02), kind="a") == "here"


def test_a_size_that_turns_out_short_gets_its_whole_try_again(admission):
    serve(admission, spin(60), kind="a")
    places = [serve(admission, spin(0.02), kind="a", child_seconds=0.02) for _ in range(2)]
    assert places == ["child", "here"]


def test_a_worker_that_is_only_cold_gets_one_try_to_load_the_grammar(admission):
    loading = spin(2 * inline.INLINE_SECONDS)
    places = [serve(admission, loading, kind="a", child_seconds=0.001) for _ in range(3)]
    assert places == ["child", "here", "child"]


def test_a_grammar_that_is_too_large_to_load_is_left_to_children(admission, monkeypatch):
    monkeypatch.setattr(inline, "WARMING_SECONDS", 0.1)
    for _ in range(2):
        assert serve(admission, spin(60), kind="a", child_seconds=0.001) == "child"
    assert serve(admission, id, kind="a") == "child"


@pytest.mark.parametrize(
    ("lost_s", "is_alone", "error"),
    [(1, False, BudgetExceeded), (40, False, Overloaded), (40, True, BudgetExceeded)],
)
def test_time_lost_to_other_requests_is_not_blamed_on_the_work(
    admission, pass_time, lost_s, is_alone, error
):
    def work(budget):
        pass_time(lost_s)
        budget.require_time(100)

    crowd = contextlib.nullcontext() if is_alone else another_request(admission)
    with crowd, pytest.raises(error, match="100000 ms"):
        serve(admission, work, Deadline(500_000, 100_000, clock.now()))


def test_a_longer_deadline_than_the_servers_gives_no_more_time():
    with pytest.raises(BudgetExceeded, match="more than 20 ms"):
        serve(Admission(Settings(timeout_ms=20)), spin(60), Deadline(20, 10**9, clock.now()))
