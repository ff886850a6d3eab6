"""Real `parsewood worker` processes, and what befalls them."""

import contextlib
import json
import os
import signal
import subprocess

import psutil
import pytest

from parsewood.client import Client
from parsewood.service.jobs.queue import ChunkQueue
from tests.support.batches import SLOW, SLOWLY, catalan, outcomes
from tests.support.deployment import JobWorker
from tests.support.servers import PARSEWOOD, environment, wait_until

LEASE_S = 2


@pytest.fixture
def start_worker(tmp_path, redis_server):
    with contextlib.ExitStack() as running:
        settings = {"redis_url": redis_server.url, "job_lease_s": LEASE_S}
        yield lambda **more: running.enter_context(
            JobWorker(tmp_path / "workers", **settings | more)
        )


@pytest.fixture
def api(start_server, redis_server):
    with Client(start_server(workers=1, redis_url=redis_server.url).url) as client:
        yield client


@pytest.fixture
def queue(redis_server):
    with redis_server.client() as redis:
        yield ChunkQueue(redis, LEASE_S)


def submit(api, total, slow_at, timeout_ms):
    """The job's id and the outcomes that it must have."""
    sentences = [SLOW if index in slow_at else "a " * (1 + index % 5) for index in range(total)]
    expected = ["budget_exceeded" if s is SLOW else catalan(len(s.split())) for s in sentences]
    return api.submit_job(sentences, timeout_ms=timeout_ms, **SLOWLY)["id"], expected


def finish(api, job_id):
    job = api.wait_for_job(job_id, timeout=60, poll_seconds=0.05)
    assert (job["status"], job["done"]) == ("finished", job["total"])
    return outcomes(list(api.job_results(job_id)))


def test_a_killed_workers_chunk_runs_again_and_counts_once(api, start_worker, queue):
    # The chunk of 100 to 103 saves after the first slow sentence, and dies in a later one.
    job_id, expected = submit(api, 200, {100, 101, 102, 103}, timeout_ms=600)
    victim, record = start_worker(), f"parsewood:job:{job_id}"
    wait_until(lambda: int(queue.connection.hget(record, "done")) > 100, "the middle of a chunk")
    victim.kill()
    assert api.get_job(job_id)["status"] == "running"
    start_worker(), start_worker()
    assert finish(api, job_id) == expected


def test_a_sentence_whose_child_is_killed_runs_again(api, start_worker):
    job_id, expected = submit(api, 3, {1}, timeout_ms=2000)
    worker = psutil.Process(start_worker().process.pid)

    def working():
        children = (child for supervisor in worker.children() for child in supervisor.children())
        return next((child for child in children if child.cpu_times().user > 0.5), None)

    wait_until(working, "a child at work").kill()
    assert finish(api, job_id) == expected


def test_a_chunk_that_was_taken_but_never_begun_runs_again(api, start_worker, queue):
    job_id, expected = submit(api, 3, (), timeout_ms=None)
    _, entry = ChunkQueue.lmove(queue.connection, queue.key, timeout=None)
    # RQ waits for a minute after it first sees such an entry.
    queue.connection.set(queue.intermediate_queue.get_first_seen_key(entry.decode()), 1)
    worker = start_worker()
    assert finish(api, job_id) == expected
    assert worker.alive_file.exists()


def test_a_sentence_that_outlasts_the_lease_is_not_run_twice(api, start_worker, queue):
    start_worker(), start_worker()
    job_id, expected = submit(api, 1, {0}, timeout_ms=2000 * LEASE_S)
    tries = set()

    def is_finished():
        tries.add(queue.connection.hget(f"parsewood:job-data:{job_id}", "tries:0"))
        return api.get_job(job_id)["status"] == "finished"

    wait_until(is_finished, "the job")
    assert tries - {None} == {b"1"}
    assert finish(api, job_id) == expected


def test_a_worker_outlives_redis_and_stops_cleanly(api, start_worker, redis_server):
    # The turn outlasts the first save. An outage between two chunks costs RQ a minute or two.
    worker = start_worker(job_lease_s=3 * LEASE_S)
    job_id, expected = submit(api, 200, {100, 101, 102}, timeout_ms=600)
    wait_until(lambda: api.get_job(job_id)["done"] > 100, "the middle of a chunk")
    redis_server.kill()
    wait_until(lambda: "store_down" in worker.log(), "the worker to notice")
    redis_server.start()
    assert finish(api, job_id) == expected

    job_id, _ = submit(api, 640, range(640), timeout_ms=600)
    wait_until(lambda: api.get_job(job_id)["done"], "the second job")
    worker.signal(signal.SIGTERM)
    assert worker.process.wait(60) == 0
    assert api.get_job(job_id)["done"] < 11  # It did not wait for the end of its chunk.
    assert all(json.loads(line)["event"] for line in worker.log().splitlines())
    assert "a a a" not in worker.log()


def test_ctrl_c_spoils_no_sentence(api, start_worker):
    """A terminal signals the worker's children too."""
    worker = start_worker(job_lease_s=3 * LEASE_S)  # The turn outlasts the first save.
    job_id, expected = submit(api, 200, {100, 101, 102}, timeout_ms=600)
    wait_until(lambda: api.get_job(job_id)["done"] > 100, "the middle of a chunk")
    os.killpg(worker.process.pid, signal.SIGINT)
    assert worker.process.wait(60) == 0
    start_worker()
    assert finish(api, job_id) == expected


@pytest.mark.parametrize("outage", [False, True], ids=["idle", "in an outage"])
def test_a_waiting_worker_stops_cleanly(start_worker, redis_server, outage):
    worker = start_worker()
    if outage:
        redis_server.kill()
        wait_until(lambda: "store_down" in worker.log(), "the worker to notice")
    worker.signal(signal.SIGTERM)
    assert worker.process.wait(60) == 0
    assert all(json.loads(line)["event"] for line in worker.log().splitlines())


@pytest.mark.slow
def test_a_worker_without_redis_says_what_it_needs():
    ended = subprocess.run(
        [*PARSEWOOD, "worker"], env=environment(), capture_output=True, text=True
    )
    assert ended.returncode == 1
    assert "PARSEWOOD_REDIS_URL" in ended.stderr
    assert "Traceback" not in ended.stderr
