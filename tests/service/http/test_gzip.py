"""Gzip both ways."""

import gzip
import io
import json
import tracemalloc
import zlib

import pytest
from click.testing import CliRunner
from flask import Response

from parsewood import Grammar
from parsewood.parsers.core.errors import InvalidRequest
from parsewood.parsers.core.text_files import file_text
from parsewood.service.cli import main
from tests.support.batches import PAIRS, SLOW, SLOWLY, lines_of, outcomes
from tests.support.service import GRAMMAR, PARSE, TREE, problem, trees

PACKED = {"Content-Encoding": "gzip"}
ASKING = {"Accept-Encoding": "gzip"}
BODY = gzip.compress(json.dumps(PARSE).encode(), mtime=0)
LARGE = {"grammar": PAIRS, "tokens": ["a"] * 15}
DAMAGED = {
    "no end": (BODY[:-4], "cut off"),
    "half": (BODY[: len(BODY) // 2], "cut off"),
    "checksum": (BODY[:-8] + bytes(8), "CRC"),
    "data": (BODY[:10] + b"\xff" * 20, "not valid gzip"),
    "trailing text": (BODY + b"more", "not valid gzip"),
}


def as_file(content):
    return io.BytesIO(content), "file.gz"


def test_a_body_may_be_gzipped_in_several_members(shared_client):
    text = json.dumps(PARSE).encode()
    for body in (BODY, gzip.compress(text[:9]) + gzip.compress(text[9:])):
        assert trees(shared_client.post("/v1/parse", data=body, headers=PACKED)) == [TREE]


def test_a_gzipped_file_may_be_in_a_gzipped_body(shared_client):
    twice = gzip.compress(gzip.compress(GRAMMAR.encode()))
    path = "/v1/parse?sentence=she+runs"
    assert trees(shared_client.post(path, data=twice, headers=PACKED)) == [TREE]
    refused = shared_client.post(path, data=twice)
    assert "twice" in problem(refused, 400, "malformed_request")["detail"]


@pytest.mark.parametrize(("packed", "cause"), DAMAGED.values(), ids=DAMAGED)
def test_damaged_gzip_is_named(shared_client, packed, cause):
    for request, what in [
        ({"data": packed, "headers": PACKED}, "The body"),
        ({"data": {"grammar": as_file(packed)}}, "The field 'grammar'"),
    ]:
        found = problem(shared_client.post("/v1/grammars", **request), 400, "malformed_request")
        assert found["detail"].startswith(what)
        assert cause in found["detail"]
    with pytest.raises(InvalidRequest, match=f"^toy.gz .*{cause}"):
        file_text(packed, "toy.gz")


@pytest.mark.parametrize(("coding", "cause"), [("br", "'br'"), ("gzip", "not valid gzip")])
def test_a_body_that_is_not_gzip_is_refused(shared_client, coding, cause):
    response = shared_client.post("/v1/parse", json=PARSE, headers={"Content-Encoding": coding})
    assert cause in problem(response, 400, "malformed_request")["detail"]


def test_the_library_the_client_and_the_command_read_gzipped_files(tmp_path, api):
    grammar, sentences = tmp_path / "toy.cfg.gz", tmp_path / "sentences.gz"
    grammar.write_bytes(gzip.compress(GRAMMAR.encode()))
    sentences.write_bytes(gzip.compress(b"she runs\r\nshe runs\r\n"))
    assert str(Grammar.from_file(grammar).parse("she runs").tree) == TREE
    assert outcomes(list(api.parse_batch(sentences, grammar=grammar))) == ["1", "1"]
    command = ["parse", str(grammar), str(sentences)]
    assert CliRunner().invoke(main, command).stdout == f"{TREE}\n{TREE}\n"
    for file in (sentences, grammar):
        file.write_bytes(file.read_bytes()[:-4])
        ended = CliRunner().invoke(main, command)
        assert (ended.exit_code, "cut off" in ended.stderr) == (2, True)


def test_the_limit_holds_for_all_that_is_unpacked(make_client):
    client = make_client(max_body_bytes=10_000)

    def post(size):
        body = gzip.compress(json.dumps(PARSE).encode().ljust(size))
        return client.post("/v1/parse", data=body, headers=PACKED)

    assert trees(post(10_000)) == [TREE]
    assert problem(post(10_001), 413, "too_large")["limit"] == "max_body_bytes"
    files = {name: as_file(gzip.compress(b" " * 6000)) for name in ("grammar", "sentence")}
    problem(client.post("/v1/parse", data=files), 413, "too_large")


def test_a_route_without_files_takes_only_a_small_body(shared_client):
    def put(size, pack=bytes, **headers):
        body = pack(json.dumps({"grammar_id": "0" * 64}).encode().ljust(size))
        return shared_client.put("/v1/names/a", data=body, headers=headers)

    problem(put(1000, gzip.compress, **PACKED), 404, "grammar_not_found")
    for response in (put(100_000), put(100_000, gzip.compress, **PACKED)):
        assert "64 KB" in problem(response, 400, "malformed_request")["detail"]


def test_a_bomb_is_refused_before_it_is_unpacked(shared_client):
    """Its end is damaged, so reading all of its 20 GB would give a 400."""
    bomb = gzip.compress(bytes(20_000_000)) * 1000 + b"damage"
    problem(shared_client.post("/v1/parse", data=bomb, headers=PACKED), 413, "too_large")


def test_gzip_that_unpacks_to_nothing_keeps_to_the_deadline(make_client):
    endless = gzip.compress(b"") * 1_000_000
    response = make_client(timeout_ms=100).post("/v1/parse", data=endless, headers=PACKED)
    problem(response, 422, "budget_exceeded")


@pytest.mark.parametrize(
    ("accepted", "is_packed"),
    [
        ("gzip", True),
        ("br, GZIP;q=0.5", True),
        ("*", True),
        ("", False),
        ("br", False),
        ("gzip;q=0", False),
        ("*, gzip;q=0", False),
        ("identity, gzip;q=0.5", False),
    ],
)
def test_an_answer_is_gzipped_for_those_who_ask(shared_client, accepted, is_packed):
    response = shared_client.post("/v1/parse", json=LARGE, headers={"Accept-Encoding": accepted})
    assert response.content_encoding == ("gzip" if is_packed else None)
    assert "Accept-Encoding" in response.vary
    assert response.content_length == len(response.data)
    assert json.loads(gzip.decompress(response.data) if is_packed else response.data)["accepted"]


def test_a_small_answer_is_left_as_it_is(shared_client):
    assert trees(shared_client.post("/v1/parse", json=PARSE, headers=ASKING)) == [TREE]


def test_a_file_is_gzipped_but_not_a_range_of_it(shared_client):
    def get(**headers):
        with shared_client.get("/docs/swagger-ui.css", headers=headers) as response:
            return response, response.data

    (_, plain), (response, packed) = get(), get(**ASKING)
    assert gzip.decompress(packed) == plain
    assert get(**ASKING, **{"If-None-Match": response.headers["ETag"]})[0].status_code == 304
    assert get(**ASKING, Range="bytes=0-9999")[1] == plain[:10_000]


def test_a_huge_answer_is_not_held_twice(client):
    answer = b" ".join(b"%d" % number for number in range(1_500_000))
    client.application.get("/huge")(lambda: Response(answer, content_type="text/plain"))
    unpacker, checksum = zlib.decompressobj(31), 0
    tracemalloc.start()
    try:
        with client.get("/huge", headers=ASKING) as response:
            for piece in response.iter_encoded():
                checksum = zlib.crc32(unpacker.decompress(piece), checksum)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert (checksum, unpacker.eof) == (zlib.crc32(answer), True)
    assert peak < len(answer) / 8


def test_a_gzipped_batch_is_whole_and_comes_line_by_line(server, api):
    fields = {"grammar": PAIRS, "sentences": ["a", "a a a"]}
    with server.post("/v1/parse/batch", json=fields, headers=ASKING, stream=True) as response:
        assert outcomes(lines_of(gzip.decompress(response.raw.read()))) == ["1", "2"]
    # Held back, the first line would come only with the others, after more than the timeout.
    lines = api.parse_batch(["a a a", *[SLOW] * 20], **SLOWLY)
    assert next(lines)["tree_count"] == "2"
    lines.close()
