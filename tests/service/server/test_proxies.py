"""Behind nginx, when workers die."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from parsewood.client import Client, ServiceError
from tests.support.batches import SLOW, SLOWLY
from tests.support.deployment import NGINX, Nginx
from tests.support.servers import wait_until
from tests.support.service import ENDLESS, PARSE, TREE, metric, problem, trees

pytestmark = pytest.mark.skipif(
    NGINX is None and not os.environ.get("CI"), reason="nginx is not installed"
)


def kill_worker_at_work(server):
    wait_until(lambda: metric(server, "long_requests"), "the request")
    os.kill(server.worker_pids()[-1], signal.SIGKILL)


def test_a_request_that_kills_a_worker_on_each_replica_shuts_none_out(start_server, tmp_path):
    replicas = [start_server(workers=1, timeout_ms=3_600_000) for _ in range(2)]
    with (
        Nginx(tmp_path / "nginx", [replica.port for replica in replicas]) as nginx,
        ThreadPoolExecutor() as threads,
    ):
        url = f"{nginx.url}/v1/parse"
        killings = [threads.submit(kill_worker_at_work, replica) for replica in replicas]
        problem(requests.post(url, json=ENDLESS, timeout=60), 503, "overloaded")
        for killing in killings:
            killing.result()
        assert trees(requests.post(url, json=PARSE, timeout=60)) == [TREE]


def test_a_batch_that_is_cut_off_shows_it_behind_http_1_0(start_server, tmp_path):
    server = start_server(workers=1, timeout_ms=3_600_000)
    sentences = ["a a a"] * 24 + [SLOW] * 76
    proxy = Nginx(tmp_path / "nginx", [server.port])
    proxy.addresses["proxy_http_version 1.1;"] = "proxy_http_version 1.0;"
    with proxy, Client(proxy.url, retries=0) as api:
        lines = api.parse_batch(sentences, **SLOWLY)
        assert [next(lines)["index"] for _ in range(24)] == list(range(24))
        kill_worker_at_work(server)
        with pytest.raises(ServiceError, match="24 of 100"):
            next(lines)

        wait_until(lambda: len(server.worker_pids()) == 2, "a new worker")
        fields = SLOWLY | {"sentences": sentences}
        with requests.post(f"{proxy.url}/v1/parse/batch", json=fields, stream=True) as plain:
            lines = plain.iter_lines(chunk_size=None)
            assert all(next(lines) for _ in range(24))
            kill_worker_at_work(server)
            assert list(lines) == []  # HTTP itself reports nothing.
            assert plain.headers["X-Line-Count"] == "100"
