"""With a store in trouble, inline grammars parse, the rest is a 503, and service resumes."""

import contextlib
import resource
import sqlite3
import sys

import pytest

from parsewood.service.stores import sqlite
from tests.support.servers import wait_until
from tests.support.service import (
    GRAMMAR,
    TREE,
    metric,
    numbered,
    parse_stored,
    problem,
    store,
    trees,
)


def assert_inline_grammars_parse(client, first=1000):
    for number in range(first, first + 3):
        grammar, sentence, tree = numbered(number)
        response = client.post("/v1/parse", json={"grammar": grammar, "sentence": sentence})
        assert trees(response) == [tree]


def assert_nothing_is_stored(client):
    response = client.post("/v1/grammars", json={"grammar": "S -> 'new'"})
    return problem(response, 503, "store_unavailable")["detail"]


def assert_service_resumes(client, grammar_id):
    wait_until(lambda: client.get("/readyz").status_code == 200, "readiness")
    assert trees(parse_stored(client, grammar_id)) == [TREE]
    store(client, "S -> 'new'")


@pytest.mark.parametrize(("fault", "cure"), [("kill", "start"), ("pause", "resume")])
def test_redis_down_or_hung(make_client, redis_server, fault, cure):
    grammar_id = store(make_client(redis_url=redis_server.url))
    client = make_client(redis_url=redis_server.hasty_url)
    getattr(redis_server, fault)()
    assert_inline_grammars_parse(client)
    assert_nothing_is_stored(client)
    path = f"/v1/grammars/{grammar_id}"
    needy = [client.get("/readyz"), client.get("/v1/grammars"), client.get(path)]
    for response in (*needy, client.delete(path), parse_stored(client, grammar_id)):
        problem(response, 503, "store_unavailable")
    assert client.get("/healthz").status_code == 200
    assert metric(client, "store_faults_total") > 0
    getattr(redis_server, cure)()
    assert_service_resumes(client, grammar_id)


def test_only_the_first_request_waits_for_a_hung_redis(make_client, redis_server, monkeypatch):
    client = make_client(redis_url=redis_server.hasty_url)
    quick = client.application.extensions["parsewood"].store._quick
    send, commands = quick.execute_command, []
    monkeypatch.setattr(
        quick, "execute_command", lambda *words, **rest: commands.append(words[0]) or send(*words)
    )
    redis_server.pause()
    assert_inline_grammars_parse(client)
    assert [command for command in commands if command != "PING"] == ["GET"]


def test_a_redis_that_restarted_between_requests_fails_none(make_client, redis_server):
    client = make_client(redis_url=redis_server.url)
    grammar_id = store(client)
    redis_server.kill()
    redis_server.start()
    assert trees(parse_stored(client, grammar_id)) == [TREE]


def test_redis_full(make_client, redis_server):
    client = make_client(redis_url=redis_server.url)
    grammar_id, spare_id = store(client), store(client, "S -> 'spare'")
    with redis_server.client() as redis:
        redis.config_set("maxmemory", 1)
        assert_inline_grammars_parse(client)
        assert "memory" in assert_nothing_is_stored(client)
        assert trees(parse_stored(make_client(redis_url=redis_server.url), grammar_id)) == [TREE]
        assert client.post("/v1/grammars", data=GRAMMAR).status_code == 200
        assert client.delete(f"/v1/grammars/{spare_id}").status_code == 204
        redis.config_set("maxmemory", 0)
    assert_service_resumes(client, grammar_id)
    assert client.get("/v1/grammars").json["total"] == 2


def test_redis_flushed(make_client, redis_server):
    client = make_client(redis_url=redis_server.url)
    grammar_id = store(client)
    with redis_server.client() as redis:
        redis.flushall()
    assert_inline_grammars_parse(client)
    problem(parse_stored(client, grammar_id), 404, "grammar_not_found")
    assert store(client) == grammar_id


def test_in_redis_only_the_cache_expires(make_client, redis_server):
    store(make_client(redis_url=redis_server.url))
    with redis_server.client() as redis:
        expires = {key.split(b":")[1]: redis.ttl(key) > 0 for key in redis.scan_iter()}
    assert [kind for kind in expires if expires[kind]] == [b"compiled"]
    assert b"grammar" in expires


def test_sqlite_locked(make_client, tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "SOURCES_BUSY_SECONDS", 0.1)
    client = make_client()
    grammar_id = store(client)
    with contextlib.ExitStack() as locks:
        for path in (tmp_path / "data").glob("*.sqlite3"):
            locks.enter_context(contextlib.closing(sqlite3.connect(path))).execute(
                "BEGIN EXCLUSIVE"
            )
        assert_inline_grammars_parse(client)
        assert "locked" in assert_nothing_is_stored(client)
        assert trees(parse_stored(make_client(), grammar_id)) == [TREE]
    assert_service_resumes(client, grammar_id)


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit to fill a worker's disk")
def test_sqlite_on_a_full_disk(start_server):
    server = start_server(workers=1)
    grammar_id = store(server)
    (worker,) = server.worker_pids()
    soft, hard = resource.prlimit(worker, resource.RLIMIT_FSIZE)
    resource.prlimit(worker, resource.RLIMIT_FSIZE, (0, hard))
    assert_inline_grammars_parse(server)
    assert_nothing_is_stored(server)
    padded = {"grammar": GRAMMAR + "# padding\n" * 200_000, "sentence": "she runs"}
    assert trees(server.post("/v1/parse", json=padded)) == [TREE]
    resource.prlimit(worker, resource.RLIMIT_FSIZE, (soft, hard))
    assert_service_resumes(server, grammar_id)
    assert server.worker_pids() == [worker]


def test_a_ruined_cache_file_is_replaced(make_client, tmp_path):
    first = make_client()
    grammar_id = store(first)
    first.application.extensions["parsewood"].store.close()
    (tmp_path / "data" / sqlite.CACHE_FILE).write_bytes(b"not a database" * 1000)
    assert trees(parse_stored(make_client(), grammar_id)) == [TREE]
    caches = [parse_stored(make_client(), grammar_id).json["cache"] for _ in "12"]
    assert caches[-1] == "store"


def test_sqlites_cache_is_capped_and_drops_the_oldest(tmp_path):
    cache = sqlite.SqliteStore(tmp_path, cache_ttl_s=3600, cache_bytes=200_000)
    for number in range(100):
        cache.put_compiled(str(number), bytes(20_000))
    cache.put_compiled("too large", bytes(200_001))
    kept = [cache.get_compiled(key) is not None for key in ("0", "98", "99", "too large")]
    cache.close()
    assert kept == [False, True, True, False]
    assert (tmp_path / sqlite.CACHE_FILE).stat().st_size < 220_000


def test_sqlites_cache_entries_expire(tmp_path):
    with contextlib.closing(sqlite.SqliteStore(tmp_path, 0, 200_000)) as cache:
        cache.put_compiled("key", b"packed")
        assert cache.get_compiled("key") is None
