"""API keys, CORS, request ids and the log."""

import json
import re

import pytest

from tests.support.service import PARSE, problem

KEYS = ("first-key", "second-key")
ORIGIN = {"Origin": "https://example.org"}


def test_keys_guard_every_v1_route_and_no_other(make_client):
    client = make_client(api_keys=KEYS)
    rules = [rule for rule in client.application.url_map.iter_rules() if rule.rule[:3] == "/v1"]
    assert len(rules) >= 11
    for rule in rules:
        for method in rule.methods - {"HEAD"}:
            response = client.open(re.sub("<.*?>", "x", rule.rule), method=method)
            problem(response, 401, "unauthorized")
            assert response.headers["WWW-Authenticate"] == "Bearer"
    for path in ("/healthz", "/readyz", "/metrics", "/openapi.json", "/docs"):
        with client.get(path) as response:
            assert response.status_code == 200


@pytest.mark.parametrize(
    ("header", "status"),
    [
        ("Bearer first-key", 200),
        ("bearer  second-key", 200),
        ("Bearer first-ke", 401),
        ("Bearer first-key,second-key", 401),
        ("Bearer ", 401),
        ("Bearer clé", 401),
        ("Basic first-key", 401),
        ("first-key", 401),
    ],
)
def test_only_a_whole_key_opens(make_client, header, status):
    response = make_client(api_keys=KEYS).get("/v1/parsers", headers={"Authorization": header})
    assert response.status_code == status


def test_cors_is_off_unless_configured(client):
    for response in (client.get("/v1/parsers", headers=ORIGIN), client.options("/v1/parse")):
        assert not [name for name, _ in response.headers if name.startswith("Access-Control")]


def test_cors_admits_the_configured_origins(make_client):
    client = make_client(cors_origins=(ORIGIN["Origin"],), api_keys=KEYS)
    preflight = client.options("/v1/parse", headers=ORIGIN)
    assert preflight.status_code == 204
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    refused = client.post("/v1/parse", headers=ORIGIN)
    assert (refused.status_code, refused.access_control_allow_origin) == (401, ORIGIN["Origin"])
    stranger = client.get("/healthz", headers={"Origin": "https://example.com"})
    assert stranger.access_control_allow_origin is None


def test_each_request_logs_one_line_without_user_text(make_client, capsys):
    client = make_client(api_keys=KEYS)
    headers = {"Authorization": "Bearer first-key"}
    responses = [
        client.post("/v1/parse", json=PARSE | {"sentence": "secret"}, headers=headers),
        client.post("/v1/parse?sentence=secret", data="-> secret", headers=headers),
        client.get("/v1/grammars/secret", headers=headers | {"X-Request-ID": "trace-7"}),
        client.open("/secret", method="SECRET", headers={"X-Request-ID": '"secret"'}),
        client.get("/v1/parsers", headers={"Authorization": "Bearer secret"}),
    ]
    log = capsys.readouterr().err
    lines = list(map(json.loads, log.splitlines()))
    assert [line["status"] for line in lines] == [200, 422, 404, 404, 401]
    assert [line["request_id"] for line in lines] == [r.headers["X-Request-ID"] for r in responses]
    assert lines[2]["request_id"] == "trace-7"
    assert "secret" not in log.lower()
    assert "first-key" not in log
