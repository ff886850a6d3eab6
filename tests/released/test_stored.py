"""What an earlier release stored still opens, whole and under the same ids."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.released.snapshot import restore_redis
from tests.support.cases import contains
from tests.support.deployment import JobWorker
from tests.support.servers import wait_until
from tests.support.service import problem

SNAPSHOTS = sorted(Path(__file__).parent.glob("version-*"))


@pytest.fixture(params=SNAPSHOTS, ids=lambda folder: folder.name)
def snapshot(request):
    return request.param


@pytest.fixture
def recorded(snapshot):
    return json.loads((snapshot / "answers.json").read_text())


@pytest.fixture
def redis_client(snapshot, redis_server, make_client):
    with redis_server.client() as redis:
        restore_redis(redis, snapshot / "redis.json")
    return make_client(redis_url=redis_server.url)


def lasting(answer):
    """Without what differs from run to run, or with how the work is done."""
    return {name: answer[name] for name in answer.keys() - {"cache", "timings_ms", "stats"}}


def check_grammars(client, grammars):
    listed = client.get("/v1/grammars").json["grammars"]
    assert [entry["id"] for entry in listed] == sorted(g["described"]["id"] for g in grammars)
    for grammar in grammars:
        answer = client.post("/v1/parse", json=grammar["request"]).json
        assert lasting(answer) == lasting(grammar["answer"])
        assert client.get(f"/v1/grammars/{answer['grammar_id']}").json == grammar["described"]


def results(client, job_id):
    with client.get(f"/v1/jobs/{job_id}/results") as response:
        return [lasting(json.loads(line)) for line in response.data.splitlines()]


def test_there_is_a_snapshot_of_the_current_format():
    from parsewood.service.stores.records import RECORD_VERSION

    assert f"version-{RECORD_VERSION}" in [folder.name for folder in SNAPSHOTS]


@pytest.mark.parametrize("left_out", ["", "cache.sqlite3"], ids=["cached", "compiled again"])
def test_a_sqlite_store_opens(snapshot, recorded, tmp_path, make_client, left_out):
    shutil.copytree(snapshot / "sqlite", tmp_path / "old", ignore=shutil.ignore_patterns(left_out))
    check_grammars(make_client(data_dir=tmp_path / "old"), recorded["sqlite"])


def test_redis_records_open(redis_client, recorded):
    check_grammars(redis_client, recorded["redis"])


def test_a_finished_job_gives_its_results(redis_client, recorded):
    jobs = recorded["jobs"]
    assert results(redis_client, jobs["finished"]) == list(map(lasting, jobs["lines"]))


def test_a_queued_job_runs(redis_client, redis_server, recorded, tmp_path):
    jobs = recorded["jobs"]

    def status():
        return redis_client.get(f"/v1/jobs/{jobs['queued']}").json["status"]

    assert status() == "queued"
    with JobWorker(tmp_path / "worker", redis_url=redis_server.url):
        wait_until(lambda: status() in ("finished", "failed"), "the job")
    expected = list(map(lasting, jobs["lines"]))
    for line in expected:
        line.get("failure", {}).pop("message", None)  # Its wording is for people, and may change.
    assert contains(results(redis_client, jobs["queued"]), expected)


@pytest.mark.parametrize("kind", ["sqlite", "redis"])
def test_old_grammars_take_names_which_outlast_a_rollback(
    snapshot, recorded, tmp_path, make_client, request, kind
):
    shutil.copytree(snapshot / "sqlite", tmp_path / "data")
    client = request.getfixturevalue("redis_client") if kind == "redis" else make_client()
    grammar = recorded[kind][0]
    grammar_id = grammar["described"]["id"]
    assert client.put("/v1/names/toy", json={"grammar_id": grammar_id}).status_code == 201
    by_name = grammar["request"] | {"grammar_id": None, "grammar_name": "toy"}

    # Release 0.1 knows no names, and deletes a grammar that has one like this.
    if kind == "redis":
        with request.getfixturevalue("redis_server").client() as redis:
            redis.zrem("parsewood:grammars", grammar_id)
            redis.delete(f"parsewood:grammar:{grammar_id}")
    else:
        with closing(sqlite3.connect(tmp_path / "data/grammars.sqlite3")) as database, database:
            database.execute("DELETE FROM grammars WHERE id = ?", [grammar_id])
    missing = problem(client.post("/v1/parse", json=by_name), 404, "grammar_not_found")
    assert f"'toy' points to {grammar_id}" in missing["detail"]
    client.post("/v1/grammars", json={"grammar": grammar["described"]["grammar"]})
    assert lasting(client.post("/v1/parse", json=by_name).json) == lasting(grammar["answer"])
