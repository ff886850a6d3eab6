"""What a release leaves in SQLite and in Redis, kept as files that later releases must open.

In a checkout of the release, `python -m tests.released.snapshot FOLDER` writes one:

    sqlite/        the data directory
    redis.json     every key, with a job that has finished and a job that is still queued
    answers.json   what the release said of each grammar and job
"""

import json
import shutil
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from tests.support.deployment import JobWorker
from tests.support.servers import RedisServer, Server, wait_until

TOY = "S -> NP VP\r\nNP -> 'she' | 'café'\r\nVP -> 'runs' | V NP\r\nV -> 'sees'\r\n"
SAMPLES = [
    ({"grammar": TOY}, "she sees café"),
    ({"grammar": TOY, "format": "cfg", "start": "VP"}, "sees she"),
    ({"grammar": "S -> S S [0.25] | 'a' [0.75]"}, "a a a"),
    ({"grammar": "Sum -> N ('+' N)*\nN -> /[0-9]+/"}, "1+23"),
    ({"grammar": "S(X Y) -> A(X, Y)\nA('a' X, 'b' Y) -> A(X, Y)\nA('a', 'b') -> ε"}, "a a b b"),
    ({"grammar": "2\tS\tN\tV\n", "lexicon": "owls\tN 1\nhunt\tV 1\n"}, "owls hunt"),
    ({"grammar": [{"lhs": "S", "rhs": ["T"]}, {"lhs": "T", "rhs": [{"token": "x"}]}]}, "x"),
]
JOB = {
    "grammar": TOY,
    "sentences": ["She runs", ["she", {"word": "likes", "tag": "V"}, "café"], "runs she", 7],
    "parser": "cky",
    "options": {"binarization": "right"},
    "include": ["count", "trees", "inside"],
    "max_trees": 2,
    "ignore_case": True,
    "tree_formats": ["latex"],
    "min_posterior": 0.5,
    "timeout_ms": 9000,
}
# The longest that a setting allows, so that nothing in a snapshot has expired when it is opened.
KEEP = {"cache_ttl_s": 2**31 - 1, "job_ttl_s": 2**31 - 1}


def restore_redis(redis, path):
    for key, entry in json.loads(path.read_text()).items():
        write, value = WRITE[entry["type"]], entry["value"]
        redis.execute_command(write, key, *(word.encode("latin-1") for word in value))
        if entry["expires_at"]:
            redis.expireat(key, entry["expires_at"])


WRITE = {"string": "SET", "hash": "HSET", "list": "RPUSH", "set": "SADD", "zset": "ZADD"}


def dump_redis(redis):
    """Each value is the arguments of the command that writes it, a character for each byte."""
    read = {
        "string": lambda key: [redis.get(key)],
        "hash": lambda key: [word for pair in sorted(redis.hgetall(key).items()) for word in pair],
        "list": lambda key: redis.lrange(key, 0, -1),
        "set": lambda key: sorted(redis.smembers(key)),
        "zset": lambda key: [
            word
            for member, score in redis.zrange(key, 0, -1, withscores=True)
            for word in (b"%d" % score, member)
        ],
    }
    return {
        key.decode(): {
            "type": (kind := redis.type(key).decode()),
            "value": [word.decode("latin-1") for word in read[kind](key)],
            "expires_at": int(time.time()) + ttl if (ttl := redis.ttl(key)) > 0 else None,
        }
        for key in sorted(redis.keys())
        if not key.startswith(b"rq:worker")
    }


def store_samples(server):
    stored = []
    for fields, sentence in SAMPLES:
        grammar_id = server.post("/v1/grammars", json=fields).json()["id"]
        request = {"grammar_id": grammar_id, "sentence": sentence, "include": ["count", "trees"]}
        answer = server.post("/v1/parse", json=request).json()
        assert answer["accepted"], answer
        described = server.get(f"/v1/grammars/{grammar_id}").json()
        stored.append({"described": described, "request": request, "answer": answer})
    return stored


def record_sqlite(scratch, folder):
    with Server(scratch / "sqlite", workers=1, **KEEP) as server:
        grammars = store_samples(server)
    for path in server.settings["data_dir"].glob("*.sqlite3"):
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (folder / "sqlite").mkdir(parents=True, exist_ok=True)
        shutil.copy(path, folder / "sqlite")
    return {"sqlite": grammars}


def record_redis(scratch, folder):
    with (
        RedisServer(scratch / "redis") as redis,
        Server(scratch / "service", workers=1, redis_url=redis.url, **KEEP) as server,
    ):
        grammars = store_samples(server)
        finished = server.post("/v1/jobs", json=JOB).json()["id"]
        with JobWorker(scratch / "worker", redis_url=redis.url, **KEEP) as worker:
            wait_until(lambda: server.get(f"/v1/jobs/{finished}").json()["status"] == "finished")
            worker.process.terminate()
            worker.process.wait()
        lines = server.get(f"/v1/jobs/{finished}/results").content.splitlines()
        queued = server.post("/v1/jobs", json=JOB).json()["id"]
        write_json(folder / "redis.json", dump_redis(redis.client()))
    jobs = {"finished": finished, "queued": queued, "lines": list(map(json.loads, lines))}
    return {"redis": grammars, "jobs": jobs}


def write_json(path, members):
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in members.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    target = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as temporary:
        answers = record_sqlite(Path(temporary), target) | record_redis(Path(temporary), target)
    write_json(target / "answers.json", answers)
