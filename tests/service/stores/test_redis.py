"""Redis as it is really run: short of memory, failing over, behind TLS, and with an ACL."""

import contextlib
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from parsewood.client import Client
from parsewood.service.base.errors import StoreUnavailable
from parsewood.service.stores.redis import RedisStore
from tests.support.batches import PAIRS, outcomes
from tests.support.deployment import JobWorker
from tests.support.servers import PARSEWOOD, Process, environment, free_port, real_redis, wait_until
from tests.support.service import TREE, parse_stored, problem, store, trees

MB = 1 << 20
JOB = {"grammar": PAIRS, "sentences": ["a", "a a a"], "include": ["count"]}


@pytest.fixture
def redis(redis_server):
    with redis_server.client() as opened:
        yield opened


def cached_bytes(redis):
    return sum(map(redis.strlen, redis.keys("parsewood:compiled:*")))


def parse_new_grammar(client, number):
    """One of about 150 KB when it is compiled."""
    grammar = f"S -> 'a' | '{number}{'x' * 75_000}' | '{'y' * 75_000}'"
    response = client.post("/v1/parse", json={"grammar": grammar, "tokens": ["a"]})
    assert trees(response) == ["(S a)"]


def submit(client, megabytes):
    sentences = [random.Random(n).randbytes(MB // 128).hex() for n in range(64 * megabytes)]
    return client.post("/v1/jobs", json=JOB | {"sentences": sentences}).location


def run_job(url):
    with Client(url) as api:
        job = api.wait_for_job(api.submit_job(**JOB)["id"], timeout=60, poll_seconds=0.05)
        return outcomes(list(api.job_results(job["id"])))


def first_complaint(tmp_path, command, url):
    """What `parsewood serve` or `parsewood worker` first warns of."""
    process = Process(tmp_path / command[0])
    with contextlib.ExitStack() as running:
        running.callback(process.kill)
        process.spawn([*PARSEWOOD, *command], environment(redis_url=url, workers=1))
        wait_until(lambda: "Redis" in process.log() or "worker_ready" in process.log(), "start-up")
        return process.log()


def test_the_cache_gives_way_to_jobs(make_client, redis_server, redis):
    redis.config_set("maxmemory", 16 * MB)
    client = make_client(redis_url=redis_server.url)
    jobs = [submit(client, 1)]
    for number in range(160):
        parse_new_grammar(client, number)
    assert 3 * MB < cached_bytes(redis) <= 4 * MB
    while cached_bytes(redis) > MB:
        jobs.append(submit(client, 1))
    for number in range(160, 180):
        parse_new_grammar(client, number)
    assert len(jobs) > 6
    assert {client.get(job).json["status"] for job in jobs} == {"queued"}
    assert redis.info("stats")["evicted_keys"] == 0


def test_the_cache_is_capped_and_drops_the_oldest(redis_server, redis):
    with contextlib.closing(RedisStore(redis_server.url, 3600, 200_000)) as cache:
        for key in [*map(str, range(100)), *["99"] * 20]:
            cache.put_compiled(key, bytes(20_000))
        cache.put_compiled("too large", bytes(200_001))
        kept = [key for key in map(str, range(100)) if cache.get_compiled(key)]
        assert (kept, cached_bytes(redis)) == (list(map(str, range(91, 100))), 180_000)
        for key in kept:
            cache.drop_compiled(key)
    assert redis.hget("parsewood:cache-bytes", "total") == b"0"


def test_a_redis_that_an_earlier_release_filled_with_its_cache_takes_jobs(
    make_client, redis_server, redis
):
    redis.config_set("maxmemory", 16 * MB)
    for number in range(400):
        redis.set(f"parsewood:compiled:1:{number}", bytes(50_000), ex=3600)
    client = make_client(redis_url=redis_server.url)
    for number in range(10):
        parse_new_grammar(client, number)
    assert cached_bytes(redis) <= 4 * MB
    evicted = redis.info("stats")["evicted_keys"]
    assert client.get(submit(client, 4)).json["status"] == "queued"
    assert redis.info("stats")["evicted_keys"] == evicted


def test_a_failover_behind_one_address_fails_no_request(
    start_server, redis_server, redis, tmp_path
):
    server = start_server(workers=1, redis_url=redis_server.url)
    with (
        real_redis(tmp_path / "standby") as standby,
        standby.client() as successor,
        JobWorker(tmp_path / "worker", redis_url=redis_server.url),
    ):
        grammar_id = store(server)
        assert run_job(server.url) == ["1", "2"]
        redis.config_set("repl-diskless-sync-delay", 0)
        successor.replicaof("127.0.0.1", redis_server.port)
        wait_until(lambda: successor.info("replication")["master_link_status"] == "up", "the copy")
        # The address moves to the successor. The old primary keeps the connections that it has.
        successor.replicaof("no", "one")
        redis.config_set("port", free_port())
        successor.config_set("port", redis_server.port)
        redis.replicaof("127.0.0.1", free_port())

        named = server.request("PUT", "/v1/names/live", json={"grammar_id": grammar_id})
        assert named.status_code == 201
        assert trees(parse_stored(server, None, grammar_name="live")) == [TREE]
        assert server.get("/readyz").status_code == 200
        assert run_job(server.url) == ["1", "2"]


def test_a_replica_is_read_but_is_not_ready(make_client, redis_server, redis):
    client = make_client(redis_url=redis_server.url)
    grammar_id = store(client)
    redis.replicaof("127.0.0.1", free_port())
    for response in (
        client.get("/readyz"),
        client.post("/v1/grammars", json={"grammar": PAIRS}),
        client.post("/v1/jobs", json=JOB),
        client.delete(f"/v1/grammars/{grammar_id}"),
    ):
        assert "read-only replica" in problem(response, 503, "store_unavailable")["detail"]
    assert trees(parse_stored(client, grammar_id)) == [TREE]
    redis.replicaof("no", "one")
    assert client.get("/readyz").status_code == 200


def test_dropping_connections_fails_no_other_thread(redis_server, redis):
    redis.replicaof("127.0.0.1", free_port())

    def write_and_read(_):
        with pytest.raises(StoreUnavailable, match="read-only"):
            shared.ping()
        return shared.count()

    with (
        contextlib.closing(RedisStore(redis_server.url, 3600, MB)) as shared,
        ThreadPoolExecutor(8) as pool,
    ):
        assert set(pool.map(write_and_read, range(300))) == {0}


def test_a_url_that_asks_for_text_works(start_server, redis_server, tmp_path):
    url = f"{redis_server.hasty_url}?decode_responses=True&socket_timeout=30&encoding=utf-16"
    server = start_server(workers=1, redis_url=url)
    assert trees(parse_stored(server, store(server))) == [TREE]
    assert server.get("/v1/grammars").json()["total"] == 1
    with JobWorker(tmp_path / "worker", redis_url=url):
        assert run_job(server.url) == ["1", "2"]


def test_an_untrusted_certificate_is_named_and_the_cure_works(make_client, redis, tmp_path):
    certificate, key, port = tmp_path / "redis.crt", tmp_path / "redis.key", free_port()
    options = "-x509 -nodes -newkey rsa:2048 -subj /CN=redis -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", "req", *options.split(), "-out", certificate, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    files = ("tls-cert-file", str(certificate), "tls-key-file", str(key))
    redis.config_set(*files, "tls-auth-clients", "no", "tls-port", port)
    url = f"rediss://127.0.0.1:{port}/0?socket_timeout=30&socket_connect_timeout=30"
    for command in (["serve", "--port", "0"], ["worker"]):
        assert "certificate is not trusted (self" in first_complaint(tmp_path, command, url)
    misspelt = make_client(redis_url=f"{url}&ssl_ca_certs={certificate}x").get("/readyz")
    assert "cannot be opened" in problem(misspelt, 503, "store_unavailable")["detail"]
    client = make_client(redis_url=f"{url}&ssl_ca_certs={certificate}")
    assert trees(parse_stored(client, store(client))) == [TREE]


def test_an_acl_for_our_keys_alone_is_named_and_the_cure_works(
    start_server, redis_server, redis, tmp_path, monkeypatch
):
    redis.execute_command("ACL SETUSER app on >secret ~parsewood:* +@all -@dangerous")
    url = redis_server.url.replace("//", "//app:secret@")
    for command in (["serve", "--port", "0"], ["worker"]):
        assert "RQ_KEY_PREFIX=parsewood:rq" in first_complaint(tmp_path, command, url)
    monkeypatch.setenv("RQ_KEY_PREFIX", "parsewood:rq")
    server = start_server(workers=1, redis_url=url)
    with JobWorker(tmp_path / "worker", redis_url=url):
        assert run_job(server.url) == ["1", "2"]
    assert cached_bytes(redis)
    assert "Redis" not in server.log()
