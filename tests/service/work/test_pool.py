"""Real children under a real supervisor, with tasks that misbehave."""

import contextlib
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.service.base.errors import InternalError, Overloaded
from parsewood.service.base.settings import MB, Settings
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.service import Service
from parsewood.service.work.state import ClientLeft, RequestState
from tests.support import tasks
from tests.support.servers import is_alive, wait_until

pytestmark = pytest.mark.slow
HOUR_MS = 3_600_000
NO_HURRY = Deadline(HOUR_MS)


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    """Two children and a spare, which share 300 MB, and one place in the queue."""
    settings = Settings(
        data_dir=tmp_path_factory.mktemp("data"),
        workers=1,
        children=2,
        queue_size=1,
        queue_timeout_ms=HOUR_MS,
        max_memory_bytes=300 * MB,
        memory_cache_bytes=1,
    )
    with contextlib.closing(Service(settings)) as service:
        service.pool.start()
        yield service.pool


def new_state(deadline=NO_HURRY, check_client=None):
    return RequestState("test", deadline, check_client)


def run(pool, task=tasks.nothing, state=None, **options):
    """The pid of the child that did the task."""
    (pid,) = pool.run(task, state or new_state(), **options)
    return pid


@contextlib.contextmanager
def started(pool, task=None):
    """Yields the task's process, and the rest of its results."""
    task = task or partial(tasks.sleep, NO_HURRY, 3600)
    with contextlib.closing(pool.run(task, new_state())) as results:
        yield psutil.Process(next(results)), results


def await_end(process):
    wait_until(lambda: not is_alive(process), "the child to end")


def test_a_child_is_kept_for_the_next_task(pool):
    assert run(pool) == run(pool)


def test_a_child_that_keeps_memory_is_replaced(pool):
    assert run(pool, partial(tasks.leak, 150)) != run(pool)


def test_the_servers_deadline_holds_inside_a_call_into_c(pool):
    with pytest.raises(BudgetExceeded, match="more than 100 ms"):
        run(pool, partial(tasks.one_long_call, Deadline(100)))


def test_a_clients_deadline_holds_inside_a_call_into_c(pool):
    with pytest.raises(BudgetExceeded) as caught:
        run(pool, partial(tasks.one_long_call, Deadline(HOUR_MS, 100, clock.now())))
    assert caught.value.members["limit"] == "timeout_ms"


def test_time_without_a_core_counts_only_against_a_clients_deadline(pool):
    run(pool, partial(tasks.sleep, Deadline(50), 0.3))
    with pytest.raises(BudgetExceeded):
        run(pool, partial(tasks.sleep, Deadline(HOUR_MS, 50, clock.now()), 0.3))


def test_a_crash_costs_only_its_own_task(pool, tmp_path):
    with started(pool, partial(tasks.hold, 0, tmp_path / "go")) as (_, neighbour):
        with pytest.raises(InternalError):
            run(pool, tasks.crash)
        (tmp_path / "go").touch()
        assert list(neighbour) == []


def test_a_child_that_the_system_kills_is_worth_a_retry(pool):
    with started(pool) as (child, rest):
        child.kill()
        with pytest.raises(Overloaded, match="lost the process"):
            next(rest)


def test_a_task_that_nobody_waits_for_is_killed(pool):
    with started(pool) as (child, _):
        assert is_alive(child)
    await_end(child)


def test_memory_that_no_budget_sees_is_limited(pool, tmp_path):
    with pytest.raises(BudgetExceeded, match="300 MB"):
        run(pool, partial(tasks.hold, 400, tmp_path / "never"))


@pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce RLIMIT_AS")
def test_one_huge_allocation_is_refused(pool):
    with pytest.raises(BudgetExceeded, match="300 MB"):
        run(pool, partial(tasks.map_untouched, 2048 * MB))


def test_when_shared_memory_runs_out_the_newer_task_gives_way(pool, tmp_path):
    hold = partial(tasks.hold, 200, tmp_path / "go")
    with started(pool, partial(tasks.hold, 120, tmp_path / "go")) as (_, older):
        with pytest.raises(Overloaded, match="memory"):
            run(pool, hold)
        (tmp_path / "go").touch()
        assert list(older) == []
    run(pool, hold)


def test_tasks_queue_in_order_and_a_full_queue_refuses_all_but_batches(pool):
    def queue(**options):
        state = new_state()
        queued = threads.submit(run, pool, tasks.report_time, state, **options)
        wait_until(lambda: state.is_contended, "the task to queue")
        return queued

    with ThreadPoolExecutor() as threads, started(pool), started(pool):
        with started(pool):
            waiting = [queue(may_be_refused=False), queue()]
            with pytest.raises(Overloaded, match="full queue"):
                run(pool)
            waiting.append(queue(may_be_refused=False))
            assert not any(each.done() for each in waiting)
        starts = [each.result() for each in waiting]
    assert starts == sorted(starts)


def test_a_deadline_or_a_client_that_leaves_ends_the_wait_and_frees_the_place(pool):
    def leave():
        raise ClientLeft

    with started(pool), started(pool), started(pool):
        with pytest.raises(ClientLeft):
            run(pool, state=new_state(check_client=leave))
        with pytest.raises(Overloaded, match="busy"):
            run(pool, state=new_state(Deadline(HOUR_MS, 100, clock.now())))


def test_a_supervisor_that_died_is_replaced(pool):
    child = psutil.Process(run(pool))
    child.parent().kill()
    await_end(child)
    assert run(pool) != child.pid


def test_closing_the_pool_ends_its_processes(pool):
    child = psutil.Process(run(pool))
    supervisor = child.parent()
    pool.close()
    await_end(child)
    await_end(supervisor)
