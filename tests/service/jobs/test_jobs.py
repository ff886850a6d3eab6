"""Jobs on a real Redis. Chunks run in this process, a step at a time; see also test_workers.py."""

import json

import pytest

from parsewood.service.jobs import chunks, store
from parsewood.service.jobs.queue import ChunkQueue
from tests.support.batches import PAIRS, catalan, lines_of, outcomes
from tests.support.servers import wait_until

LENGTHS = [1 + index % 7 for index in range(200)]
SENTENCES = ["a " * length for length in LENGTHS]
COUNTS = list(map(catalan, LENGTHS))


class Cluster:
    """A service and the parts of a worker, on one Redis."""

    def __init__(self, client, redis):
        self.client = client
        self.redis = redis
        self.stopping = False
        service = client.application.extensions["parsewood"]
        self.jobs = store.JobStore(redis, service.settings.job_ttl_s)
        self.queue = ChunkQueue(redis, service.settings.job_lease_s)
        self.runner = chunks.ChunkRunner(service, self.jobs, self.queue, lambda: self.stopping)

    def submit(self, **fields):
        fields = {"grammar": PAIRS, "sentences": SENTENCES, "include": ["count"]} | fields
        response = self.client.post("/v1/jobs", json=fields)
        assert response.status_code == 202, response.text
        assert response.location == f"/v1/jobs/{response.json['id']}"
        return response.json["id"]

    def take(self):
        """The job id and start of the next chunk in the queue."""
        return self.queue.count and self.queue.fetch_job(self.queue.pop_job_id()).args

    def work(self):
        while chunk := self.take():
            self.runner.run(*chunk)

    def status(self, job_id):
        return self.client.get(f"/v1/jobs/{job_id}").json

    def progress(self, job_id):
        status = self.status(job_id)
        return status["status"], status["done"], status["total"]

    def results(self, job_id, query=""):
        with self.client.get(f"/v1/jobs/{job_id}/results{query}") as response:
            return lines_of(response.data) if response.status_code == 200 else response.json


@pytest.fixture
def open_cluster(make_client, redis_server):
    with redis_server.client() as redis:
        yield lambda **settings: Cluster(make_client(redis_url=redis_server.url, **settings), redis)


@pytest.fixture
def cluster(open_cluster):
    return open_cluster()


@pytest.mark.parametrize(
    "route", ["POST /v1/jobs", "GET /v1/jobs/x", "GET /v1/jobs/x/results", "DELETE /v1/jobs/x"]
)
def test_without_redis_the_routes_point_to_batches(client, route):
    method, path = route.split()
    body = {"grammar": PAIRS, "sentences": ["a"]} if method == "POST" else None
    problem = client.open(path, method=method, json=body).json
    assert (problem["status"], problem["code"]) == (501, "jobs_need_redis")
    assert "/v1/parse/batch" in problem["detail"]


def test_a_job_is_queued_then_running_then_finished(cluster):
    job_id = cluster.submit()
    assert cluster.progress(job_id) == ("queued", 0, 200)
    first, second, third = cluster.take(), cluster.take(), cluster.take()
    cluster.runner.run(*third)
    cluster.runner.run(*first)
    assert cluster.progress(job_id) == ("running", 8, 200)
    assert cluster.results(job_id)["code"] == "job_not_finished"
    assert outcomes(cluster.results(job_id, "?unfinished=true")) == COUNTS[:4]
    cluster.work()
    cluster.runner.run(*second)
    assert cluster.progress(job_id) == ("finished", 200, 200)
    assert outcomes(cluster.results(job_id)) == COUNTS


def test_a_job_gives_the_lines_of_a_batch(cluster):
    deep = json.loads("[" * 400 + "]" * 400)
    fields = {
        "grammar": "T -> 'b' [1]\nS -> S S [0.4] | 'a' [0.6]",
        "start": "S",
        "sentences": ["A a a", ["a"], 5, "b", "", deep],
        "ignore_case": True,
        "parser": "cky",
        "options": {"binarization": "right"},
        "include": ["count", "trees", "inside"],
        "tree_formats": ["latex", "json"],
        "keep": ["S"],
        "split": "words",
        "max_trees": 1,
    }
    job_id = cluster.submit(**fields)
    cluster.work()
    with cluster.client.post("/v1/parse/batch", json=fields) as response:
        expected = lines_of(response.data)
    lines = cluster.results(job_id)
    assert outcomes(lines) == outcomes(expected)
    assert outcomes(lines) == ["2", "1", "invalid_request", "0", "0", "invalid_request"]
    varying = {"cache": None, "timings_ms": None}
    assert [line | varying for line in lines[:-1]] == [line | varying for line in expected[:-1]]


def test_a_job_without_sentences_is_finished(cluster):
    job_id = cluster.submit(sentences=[])
    assert cluster.progress(job_id) == ("finished", 0, 0)
    assert cluster.results(job_id) == []


def test_a_bad_grammar_queues_nothing(cluster):
    response = cluster.client.post("/v1/jobs", json={"grammar": "S -> 'a", "sentences": ["a"]})
    assert response.json["code"] == "invalid_grammar"
    assert cluster.redis.keys("*job*") == []


def test_a_job_outlives_its_stored_grammar(open_cluster):
    cluster = open_cluster()
    grammar_id = cluster.client.post("/v1/grammars", json={"grammar": PAIRS}).json["id"]
    job_id = cluster.submit(grammar=None, grammar_id=grammar_id)
    assert cluster.client.delete(f"/v1/grammars/{grammar_id}").status_code == 204
    open_cluster().work()
    assert outcomes(cluster.results(job_id)) == COUNTS


def test_a_job_keeps_the_version_that_it_began_with(cluster):
    old, new = (
        cluster.client.post("/v1/grammars", json={"grammar": grammar}).json["id"]
        for grammar in (PAIRS, "S -> 'b'")
    )
    cluster.client.put("/v1/names/live", json={"grammar_id": old})
    job_id = cluster.submit(grammar=None, grammar_name="live")
    cluster.client.put("/v1/names/live", json={"grammar_id": new})
    cluster.work()
    lines = cluster.results(job_id)
    assert (outcomes(lines), {line["grammar_id"] for line in lines}) == (COUNTS, {old})


def test_the_queue_holds_json_that_redis_cannot_evict(cluster):
    job_id = cluster.submit()
    entry = cluster.queue.jobs[0]
    assert json.loads(entry.data)[2] == [job_id, 0]
    assert cluster.redis.ttl(entry.key) == -1


def test_a_chunk_that_runs_twice_counts_once(cluster):
    job_id = cluster.submit()
    late = cluster.jobs.claim(job_id, 0)
    cluster.work()
    assert cluster.jobs.save(late, [b"{}\n"]) is None
    cluster.runner.run(job_id, 0)
    assert cluster.progress(job_id) == ("finished", 200, 200)
    assert outcomes(cluster.results(job_id)) == COUNTS


def test_a_stopping_worker_gives_back_the_rest_of_its_chunk(cluster, monkeypatch):
    monkeypatch.setattr(chunks, "SAVE_AFTER_BYTES", 0)
    job_id, cluster.stopping = cluster.submit(), True
    cluster.runner.run(*cluster.take())
    assert cluster.progress(job_id) == ("running", 1, 200)
    assert cluster.queue.jobs[0].args == [job_id, 0]
    cluster.work()
    assert outcomes(cluster.results(job_id)) == COUNTS


def test_a_chunk_that_keeps_killing_workers_fails_the_job(cluster):
    job_id = cluster.submit()
    for _ in range(chunks.MOST_TRIES):
        cluster.jobs.claim(job_id, 4)
    cluster.work()
    assert cluster.progress(job_id) == ("failed", 4, 200)
    assert "index 4" in cluster.status(job_id)["error"]["detail"]
    assert cluster.results(job_id)["code"] == "job_failed"
    assert outcomes(cluster.results(job_id, "?unfinished=true")) == COUNTS[:4]


def test_results_over_their_limit_fail_the_job(open_cluster):
    cluster = open_cluster(max_job_bytes=1000)
    job_id = cluster.submit()
    cluster.work()
    status = cluster.status(job_id)
    assert (status["status"], status["error"]["limit"]) == ("failed", "max_job_bytes")


def test_cancelling_leaves_nothing_even_with_a_chunk_in_hand(cluster):
    job_id = cluster.submit()
    claim = cluster.jobs.claim(job_id, 0)
    assert cluster.client.delete(f"/v1/jobs/{job_id}").status_code == 204
    assert cluster.jobs.save(claim, [b"{}\n"]) is None
    cluster.work()
    assert cluster.redis.keys("parsewood:job*") == []
    assert cluster.status(job_id)["code"] == cluster.results(job_id)["code"] == "not_found"
    assert cluster.client.delete(f"/v1/jobs/{job_id}").status_code == 404


def test_a_cancelled_job_leaves_the_queue_in_one_step(cluster):
    cancelled, kept = cluster.submit(), cluster.submit(sentences=["a"])
    cluster.client.delete(f"/v1/jobs/{cancelled}")
    cluster.runner.run(*cluster.take())
    assert [cluster.queue.fetch_job(entry).args for entry in cluster.queue.job_ids] == [[kept, 0]]
    assert len(cluster.redis.keys(f"rq:job:{cancelled}*")) == 1  # RQ deletes the one in hand.


def test_an_entry_that_is_taken_while_its_job_is_discarded_is_left_alone(cluster, monkeypatch):
    job_id = cluster.submit()
    seen = cluster.queue.get_job_ids()
    taken = cluster.queue.pop_job_id()
    monkeypatch.setattr(cluster.queue, "get_job_ids", lambda: seen)
    cluster.queue.discard(job_id)
    assert cluster.redis.keys("rq:job:*") == [f"rq:job:{taken}".encode()]


def test_a_job_expires_and_is_swept_away(open_cluster):
    cluster = open_cluster(job_ttl_s=1)
    job_id = cluster.submit(sentences=["a"])
    wait_until(lambda: cluster.status(job_id).get("code") == "not_found", "the expiry")
    cluster.submit(sentences=["a"])
    assert cluster.redis.keys(f"*{job_id}") == []


@pytest.mark.parametrize("finished", [False, True])
def test_an_evicted_job_has_failed(cluster, finished):
    grammar_id = cluster.client.post("/v1/grammars", json={"grammar": PAIRS}).json["id"]
    job_id = cluster.submit()
    if finished:
        cluster.work()
    cluster.redis.config_set("maxmemory", 1)
    wait_until(lambda: not cluster.redis.exists(store.DATA + job_id), "the eviction")
    cluster.redis.config_set("maxmemory", 0)
    cluster.work()
    assert cluster.progress(job_id) == ("failed", 0, 200)
    assert "memory" in cluster.results(job_id)["detail"]
    assert cluster.client.get(f"/v1/grammars/{grammar_id}").status_code == 200


def test_results_that_vanish_while_they_are_read_end_in_an_error(cluster):
    job_id = cluster.submit()
    cluster.work()
    with cluster.client.get(f"/v1/jobs/{job_id}/results") as response:
        pieces = filter(None, response.iter_encoded())
        assert outcomes(lines_of(next(pieces))) == COUNTS[:4]
        cluster.jobs.remove(job_id)
        (last,) = lines_of(b"".join(pieces))
    assert last["error"]["code"] == "job_failed"
    assert "index" not in last


def test_with_redis_down_the_routes_say_so(cluster, redis_server):
    job_id = cluster.submit()
    redis_server.kill()
    submitted = cluster.client.post("/v1/jobs", json={"grammar": PAIRS, "sentences": ["a"]}).json
    problems = [submitted, cluster.status(job_id), cluster.results(job_id)]
    assert [problem["code"] for problem in problems] == ["store_unavailable"] * 3


def test_a_queued_job_names_no_field_that_it_does_not_need(cluster):
    """So that a worker of an earlier release can run it."""
    stored = json.loads(cluster.jobs.request(cluster.submit(parser="cky")))["request"]
    assert stored == {"parser": "cky", "include": ["count"], "max_trees": 10, "tree_formats": []}
