"""nginx with the shipped configuration before two replicas, and the figures that files share."""

import os
from types import SimpleNamespace

import pytest
import requests
import yaml

from parsewood.client import Client
from parsewood.parsers.core.errors import TooLarge
from parsewood.service.base.problems import problem
from parsewood.service.base.settings import MB, Settings
from tests.support.batches import PAIRS, SLOW, SLOWLY, catalan
from tests.support.deployment import NGINX, ROOT, Nginx

DEFAULTS = Settings()
BYTES_PER_PROCESS = DEFAULTS.max_memory_bytes + 2 * DEFAULTS.memory_cache_bytes + 400 * MB


@pytest.fixture
def site(tmp_path, redis_server, start_server):
    if NGINX is None and not os.environ.get("CI"):
        pytest.skip("nginx is not installed")
    replicas = [start_server(workers=1, redis_url=redis_server.url) for _ in range(2)]
    with (
        Nginx(tmp_path / "nginx", [replica.port for replica in replicas]) as nginx,
        Client(nginx.url, retries=0) as api,
    ):
        yield SimpleNamespace(url=nginx.url, api=api, replicas=replicas)


def test_replicas_share_grammars_and_killing_one_loses_no_request(site):
    first, second = site.replicas
    grammar_id = first.post("/v1/grammars", json={"grammar": PAIRS}).json()["id"]
    answer = second.post("/v1/parse", json={"grammar_id": grammar_id, "sentence": "a a a"}).json()
    assert (answer["tree_count"], answer["cache"]) == ("2", "store")

    def parse_twenty():
        for words in range(1, 21):
            answer = site.api.parse("a " * words, grammar_id=grammar_id, include=["count"])
            assert answer["tree_count"] == catalan(words)

    parse_twenty()
    for replica in site.replicas:
        assert sum(event.get("route") == "/v1/parse" for event in replica.events()) > 1
    first.kill()
    parse_twenty()

    second.kill()
    response = requests.get(f"{site.url}/v1/parsers", timeout=60)
    assert (response.status_code, response.json()["code"]) == (503, "overloaded")
    assert response.headers["Content-Type"] == "application/problem+json"
    assert response.headers["Retry-After"] == "1"


def test_streams_and_the_largest_body_get_through_nginx(site):
    # Held back, the first line would come only with the others, after more than the timeout.
    lines = site.api.parse_batch(["a a a", *[SLOW] * 100], **SLOWLY)
    assert next(lines)["tree_count"] == "2"
    lines.close()

    limit = DEFAULTS.max_body_bytes
    body = b'{"grammar": "S -> \'a\'", "sentence": "a"}'
    fitting = requests.post(f"{site.url}/v1/parse", data=body.ljust(limit), timeout=60)
    assert fitting.json()["accepted"]
    refused = requests.post(f"{site.url}/v1/parse", data=body.ljust(limit + 1), timeout=60)
    assert refused.status_code == 413
    assert refused.headers["Content-Type"] == "application/problem+json"
    assert refused.json() == problem(TooLarge("The request's body", "max_body_bytes", limit))


def size(text):
    number = text.rstrip("gmGMi")
    return int(number) * MB * (1024 if text[len(number)] in "gG" else 1)


def test_compose_fits_the_budgets_and_publishes_only_nginx():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["nginx"]
    settings = Settings.from_environment(services["service"]["environment"])
    for name, processes in {"service": settings.workers, "worker": 1}.items():
        limit = services[name]["deploy"]["resources"]["limits"]["memory"]
        assert size(limit) >= processes * BYTES_PER_PROCESS
        assert int(services[name]["stop_grace_period"][:-1]) > settings.shutdown_timeout_s


def test_kubernetes_fits_the_budgets():
    folder = ROOT / "deploy" / "kubernetes"
    (generator,) = yaml.safe_load((folder / "kustomization.yaml").read_text())["configMapGenerator"]
    settings = Settings.from_environment(dict(pair.split("=") for pair in generator["literals"]))
    for name, processes in {"service": settings.workers, "worker": 1}.items():
        deployment, *_ = yaml.safe_load_all((folder / f"{name}.yaml").read_text())
        (container,) = deployment["spec"]["template"]["spec"]["containers"]
        assert size(container["resources"]["limits"]["memory"]) >= processes * BYTES_PER_PROCESS
        assert int(container["resources"]["requests"]["cpu"]) == processes
