"""Grammars by name, in both stores."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from parsewood.service.stores import names
from tests.support.batches import lines_of
from tests.support.service import numbered, problem, store, trees

# Each version accepts the sentence, and its tree tells which ran.
VERSIONS = [f"V{number} -> 'a'" for number in range(6)]


@pytest.fixture
def client(new_process):
    return new_process()


@pytest.fixture
def ids(client):
    return [store(client, version) for version in VERSIONS]


def put(client, grammar_id, name="live", **headers):
    headers = {header.replace("_", "-"): value for header, value in headers.items()}
    return client.put(f"/v1/names/{name}", json={"grammar_id": grammar_id}, headers=headers)


def parse(client, name="live"):
    return client.post("/v1/parse", json={"grammar_name": name, "sentence": "a"})


def test_a_version_rolls_out_and_back_for_every_process(client, ids, new_process):
    other = new_process()
    for version, status in [(0, 201), (1, 200), (0, 200)]:
        response = put(client, ids[version])
        assert (response.status_code, response.location) == (status, "/v1/names/live")
        assert response.json.keys() == {"name", "grammar_id", "updated"}
        assert other.get("/v1/names/live").json == response.json
        answer = parse(other)
        assert (trees(answer), answer.json["grammar_id"]) == ([f"(V{version} a)"], ids[version])
    assert client.delete("/v1/names/live").status_code == 204
    for response in (parse(other), other.get("/v1/names/live"), other.delete("/v1/names/live")):
        assert "'live'" in problem(response, 404, "grammar_not_found")["detail"]


def test_updated_changes_only_when_the_name_moves(client, ids, monkeypatch):
    monkeypatch.setattr(names, "timestamp", iter("123").__next__)
    assert [put(client, ids[n]).json["updated"] for n in (0, 0, 1)] == ["1", "1", "2"]


def test_every_route_that_takes_an_id_takes_a_name(client, ids):
    put(client, ids[2])
    spec = client.get("/openapi.json").json
    routes = ["/v1/parse", "/v1/complete", "/v1/analyze", "/v1/transform", "/v1/generate"]
    for path in [*routes, "/v1/parse/batch"]:
        example = spec["paths"][path]["post"]["requestBody"]["content"]["application/json"]
        fields = example["example"] | {"grammar": None, "grammar_name": "live"}
        with client.post(path, json=fields) as response:
            assert lines_of(response.data.rstrip() + b"\n")[0]["grammar_id"] == ids[2]
    assert trees(client.post("/v1/parse?grammar_name=live&sentence=a&start=V2")) == ["(V2 a)"]
    both = client.post("/v1/analyze", json={"grammar_name": "live", "grammar_id": ids[2]})
    assert "not both" in problem(both, 422, "invalid_request")["detail"]


def test_a_name_needs_a_stored_grammar_and_keeps_it(client, ids):
    for missing in ("0" * 64, "no id"):
        problem(put(client, missing), 404, "grammar_not_found")
    put(client, ids[0], "b"), put(client, ids[0], "a")
    path = f"/v1/grammars/{ids[0]}"
    assert problem(client.delete(path), 409, "grammar_in_use")["names"] == ["a", "b"]
    put(client, ids[1], "a")
    assert problem(client.delete(path), 409, "grammar_in_use")["names"] == ["b"]
    assert trees(parse(client, "b")) == ["(V0 a)"]
    client.delete("/v1/names/b")
    assert client.delete(path).status_code == 204


def test_conditions(client, ids):
    for tag in ("*", f'"{ids[0]}"'):
        refused = put(client, ids[0], If_Match=tag)
        assert problem(refused, 412, "precondition_failed")["grammar_id"] is None
    first = put(client, ids[0], If_None_Match="*").headers["ETag"]
    assert first == f'"{ids[0]}"'
    assert client.get("/v1/names/live", headers={"If-None-Match": first}).status_code == 304
    second = put(client, ids[1], If_Match=f'"other", {first}').headers["ETag"]
    assert client.get("/v1/names/live", headers={"If-None-Match": first}).headers["ETag"] == second
    for refused in (
        put(client, ids[2], If_None_Match="*"),
        *(put(client, ids[2], If_Match=tag) for tag in (first, f"W/{second}", "", '"')),
        client.delete("/v1/names/live", headers={"If-Match": first}),
    ):
        assert problem(refused, 412, "precondition_failed")["grammar_id"] == ids[1]
    assert put(client, ids[2], If_Match="*").status_code == 200
    assert client.delete("/v1/names/live", headers={"If-Match": ids[2]}).status_code == 204


def test_pages_list_each_name_once(client, ids):
    given = ["Z", "a", "a.b", "a:1", "sql@v2"]
    for name in reversed(given):
        put(client, ids[0], name)
    pages, after = [], ""
    while after is not None:
        page = client.get("/v1/names", query_string={"limit": 2, "after": after}).json
        pages.append([entry["name"] for entry in page["names"]])
        after = page["next"]
    assert (pages, page["total"]) == ([given[:2], given[2:4], given[4:]], 5)
    assert page["names"] == [client.get("/v1/names/sql@v2").json]


@pytest.mark.parametrize("name", ["a b", "é", "team/en", ".a", "a%00b", "x" * 129])
def test_a_bad_name_is_told_what_a_name_is(shared_client, name):
    for response in (put(shared_client, "0" * 64, name), parse(shared_client, name)):
        assert "ASCII letters" in problem(response, 422, "invalid_request")["detail"]


def test_a_batch_keeps_the_version_that_it_began_with(client, ids):
    put(client, ids[0])
    fields = {"grammar_name": "live", "sentences": ["a"] * 3}
    with client.post("/v1/parse/batch", json=fields) as response:
        put(client, ids[1])
        assert client.delete(f"/v1/grammars/{ids[0]}").status_code == 204
        assert [line["grammar_id"] for line in lines_of(response.data)] == [ids[0]] * 3


def test_a_caller_survives_the_deletion_of_the_version_that_it_was_given(
    client, ids, new_process, monkeypatch
):
    put(client, ids[0])
    caller = new_process()
    its_names = caller.application.extensions["parsewood"].grammars.names
    look_up = its_names.get

    def roll_out_after_the_look_up(name):
        record = look_up(name)
        put(client, ids[1])
        client.delete(f"/v1/grammars/{ids[0]}")
        return record

    monkeypatch.setattr(its_names, "get", roll_out_after_the_look_up)
    assert trees(parse(caller)) == ["(V1 a)"]


def test_of_many_writers_with_one_etag_one_wins(client, ids, new_process):
    writers = [new_process() for _ in ids[1:]]
    with ThreadPoolExecutor(len(writers)) as pool:
        for _ in range(10):
            tag = put(client, ids[0]).headers["ETag"]
            moves = [
                pool.submit(put, *each, If_Match=tag) for each in zip(writers, ids[1:], strict=True)
            ]
            statuses = [move.result().status_code for move in moves]
            assert sorted(statuses) == [200, 412, 412, 412, 412]
            assert parse(client).json["grammar_id"] == ids[1 + statuses.index(200)]


def test_naming_and_deleting_a_grammar_never_both_succeed(client, new_process):
    deleter = new_process()
    with ThreadPoolExecutor(2) as pool:
        for number in range(30):
            grammar_id = store(client, numbered(number)[0])
            naming = pool.submit(put, client, grammar_id, f"n{number}")
            deleting = pool.submit(deleter.delete, f"/v1/grammars/{grammar_id}")
            statuses = naming.result().status_code, deleting.result().status_code
            assert statuses in [(201, 409), (404, 204)]


def test_names_outlast_a_full_redis_and_a_restart(make_client, redis_server):
    client = make_client(redis_url=redis_server.url)
    old, new = (store(client, version) for version in VERSIONS[:2])
    put(client, old)
    with redis_server.client() as redis:
        redis.config_set("maxmemory", 1)
    assert put(client, new).status_code == 200
    problem(put(client, old, "second"), 503, "store_unavailable")
    redis_server.kill()
    redis_server.start()
    assert trees(parse(client)) == ["(V1 a)"]
    assert client.get("/v1/names").json["total"] == 1
    assert client.delete(f"/v1/grammars/{old}").status_code == 204
