"""Both stores, each seen by several apps that stand for several processes."""

import contextlib
import json
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from parsewood.parsers.api.load import compile_source
from parsewood.parsers.grammar import packing
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.service.stores import grammars, locks, sqlite
from parsewood.service.stores.lru import Lru
from parsewood.service.stores.records import Record
from tests.support.servers import wait_until
from tests.support.service import (
    GRAMMAR,
    PARSE,
    TREE,
    numbered,
    parse_stored,
    problem,
    store,
    trees,
)

KEY = f"{packing.COMPILED_VERSION}:{GrammarSource(GRAMMAR).id}"

# Release 0.1 wrote exactly this. Never change it: add another for each new version.
VERSION_1_ID = "feb29b931d99864057ed354d2b5dc3a60150a34da5f36c72e2ba7cd5bdb137de"
VERSION_1_SOURCE = b"""{"text":"S -> 'a' T\\nT -> 'b'","lexicon":null,"format":null,"start":"T"}"""
VERSION_1_FACTS = (
    b'{"formalism":"cfg","format":"cfg","start":"T","weighted":false,"rules":2,'
    b'"nonterminals":2,"terminals":2,"created":"2026-12-25T00:00:00Z"}'
)
VERSION_1_TABLE = """CREATE TABLE IF NOT EXISTS grammars (
    id TEXT PRIMARY KEY, version INTEGER NOT NULL, facts BLOB NOT NULL, source BLOB NOT NULL)"""


@pytest.fixture
def plant(redis_or_none, tmp_path):
    """Writes a record as version 1 lays it out, without parsewood's code."""

    def in_redis(version, source):
        record = {"version": version, "facts": VERSION_1_FACTS, "source": source}
        with redis_or_none.client() as redis:
            redis.hset(f"parsewood:grammar:{VERSION_1_ID}", mapping=record)
            redis.zadd("parsewood:grammars", {VERSION_1_ID: 0})

    def in_sqlite(version, source):
        (tmp_path / "data").mkdir()
        with contextlib.closing(sqlite3.connect(tmp_path / "data/grammars.sqlite3")) as db, db:
            db.execute(VERSION_1_TABLE)
            row = (VERSION_1_ID, version, VERSION_1_FACTS, source)
            db.execute("INSERT INTO grammars VALUES (?, ?, ?, ?)", row)

    return in_redis if redis_or_none else in_sqlite


def store_of(client):
    return client.application.extensions["parsewood"].store


def cached_forms(client):
    return packing.unpack(store_of(client).get_compiled(KEY)[len(KEY) :]).forms.keys()


def test_version_1_still_opens(plant, new_process):
    plant(1, VERSION_1_SOURCE)
    client = new_process()
    assert trees(parse_stored(client, VERSION_1_ID, "b")) == ["(T b)"]
    assert [facts["id"] for facts in client.get("/v1/grammars").json["grammars"]] == [VERSION_1_ID]
    again = client.post("/v1/grammars?start=T", data="S -> 'a' T\nT -> 'b'")
    assert (again.status_code, again.json["id"]) == (200, VERSION_1_ID)


@pytest.mark.parametrize(
    ("version", "source", "cause"),
    [(2, VERSION_1_SOURCE, "newer"), (1, b'{"te', "damaged")],
    ids=["newer", "damaged"],
)
def test_a_record_that_cannot_be_read_is_never_guessed_at(
    plant, new_process, version, source, cause
):
    plant(version, source)
    client = new_process()
    found = problem(parse_stored(client, VERSION_1_ID, "b"), 503, "store_unavailable")
    assert cause in found["detail"]
    assert client.get("/v1/grammars").json["total"] == 1
    assert client.delete(f"/v1/grammars/{VERSION_1_ID}").status_code == 204


def test_a_second_process_does_not_compile_and_sees_a_deletion(new_process):
    first, second = new_process(), new_process()
    grammar_id = store(first)
    assert [parse_stored(second, grammar_id).json["cache"] for _ in "12"] == ["store", "memory"]
    first.delete(f"/v1/grammars/{grammar_id}")
    problem(parse_stored(second, grammar_id), 404, "grammar_not_found")
    assert store_of(second).get_compiled(KEY) is None


def test_tables_that_a_parser_adds_reach_the_store(new_process):
    client = new_process()
    store(client)
    before = cached_forms(client)
    assert trees(client.post("/v1/parse", json=PARSE | {"parser": "lcfrs-cyk"})) == [TREE]
    assert cached_forms(client) > before


def test_pages_list_each_grammar_once(new_process):
    client = new_process()
    ids = sorted(store(client, numbered(number)[0]) for number in range(5))
    pages, after = [], ""
    while after is not None:
        page = client.get("/v1/grammars", query_string={"limit": 2, "after": after}).json
        pages.append([facts["id"] for facts in page["grammars"]])
        after = page["next"]
    assert (pages, page["total"]) == ([ids[:2], ids[2:4], ids[4:]], 5)


def test_a_damaged_or_older_cache_entry_is_a_miss(new_process):
    client = new_process()
    grammar_id = store(client)
    sound = store_of(client).get_compiled(KEY)
    older = sound.replace(b"parsewood/%d/" % packing.COMPILED_VERSION, b"parsewood/0/")
    another_id = store(client, "S -> 'x'")
    another = store_of(client).get_compiled(KEY.replace(grammar_id, another_id))
    for entry in (b"", sound[:-1], sound[:-1] + bytes([sound[-1] ^ 1]), older, another):
        store_of(client).put_compiled(KEY, entry)
        response = parse_stored(new_process(), grammar_id)
        assert (trees(response), response.json["cache"]) == ([TREE], "miss")
    assert parse_stored(new_process(), grammar_id).json["cache"] == "store"


@pytest.mark.slow
def test_many_requests_for_a_new_grammar_compile_it_once(new_process, monkeypatch):
    monkeypatch.setattr(sqlite, "CACHE_BUSY_SECONDS", 30)
    clients = [new_process(timeout_ms=60_000) for _ in range(3)] * 3
    store(clients[0], numbered(0)[0])
    compilers = []

    def compile_slowly(source, budget):
        compilers.append(source)
        time.sleep(1.25 * locks.LEASE_SECONDS)
        return compile_source(source, budget)

    monkeypatch.setattr(grammars, "compile_source", compile_slowly)
    with ThreadPoolExecutor(len(clients)) as pool:
        responses = list(pool.map(lambda client: client.post("/v1/parse", json=PARSE), clients))
    assert list(map(trees, responses)) == [[TREE]] * len(clients)
    assert len(compilers) == 1


@pytest.mark.slow
def test_a_dead_compilers_lock_does_not_fail_the_request(new_process):
    client = new_process()
    assert store_of(client).lock(KEY, "the dead", 3600)
    assert trees(client.post("/v1/parse", json=PARSE | {"timeout_ms": 1000})) == [TREE]


def test_a_lock_is_its_owners_until_it_expires(new_process):
    shared = store_of(new_process())
    assert shared.lock("kept", "a", 3600)
    assert shared.lock("kept", "a", 3600)
    shared.unlock("kept", "b")
    assert not shared.lock("kept", "b", 3600)
    shared.unlock("kept", "a")
    assert shared.lock("kept", "b", 0.01)
    wait_until(lambda: shared.lock("kept", "c", 3600), "the lock to expire", 10)


def test_the_memory_cache_drops_the_least_recently_used():
    lru = Lru(max_bytes=10)
    lru.put("a", 1, 4)
    lru.put("b", 2, 4)
    lru.get("a")
    lru.put("c", 3, 4)
    assert list(map(lru.get, "abc")) == [1, None, 3]
    lru.put("d", 4, 11)
    assert list(map(lru.get, "acd")) == [None, None, 4]


def test_the_memory_cache_is_capped(make_client):
    client = make_client(memory_cache_bytes=50_000)
    ids = [store(client, numbered(number)[0]) for number in range(20)]
    caches = [parse_stored(client, ids[index]).json["cache"] for index in (-1, 0)]
    assert caches == ["memory", "store"]


def test_a_lark_file_that_was_stored_as_arrow_rules_can_still_be_read_as_such(make_client):
    client, source = make_client(), GrammarSource('name: "x"\nstart: "go" name')
    facts = json.loads(VERSION_1_FACTS) | {"start": "name"}
    store_of(client).add(source.id, Record(source, facts))
    described = client.get(f"/v1/grammars/{source.id}").json
    assert (described["format"], described["created"]) == ("lark", facts["created"])
    for fields, sentence in (({}, "go x"), ({"format": "cfg"}, "x"), ({"start": "name"}, "x")):
        request = {"grammar_id": source.id, "sentence": sentence, **fields}
        assert client.post("/v1/parse", json=request).json["accepted"]
