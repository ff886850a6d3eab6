"""Real servers for tests and benchmarks, each on a free loopback port with its own directory."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
import redis
import requests

PARSEWOOD = [sys.executable, "-c", "from parsewood.service.cli import main; main()"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, what="the condition", seconds=60):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.02)
    return value


def connect(server, sent=b""):
    connection = socket.create_connection(("127.0.0.1", server.port), timeout=60)
    connection.sendall(sent)
    return connection


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def environment(**settings):
    """This process's environment with only the given settings: `max_trees=5` and so on."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PARSEWOOD_")}
    return kept | {f"PARSEWOOD_{name.upper()}": str(value) for name, value in settings.items()}


class Process:
    """A child in a process group of its own, with its output in a file. A context manager."""

    def __init__(self, directory):
        self.directory = Path(directory)
        self.directory.mkdir(parents=True, exist_ok=True)
        self.log_path = self.directory / f"{type(self).__name__.lower()}-{id(self):x}.log"
        self.process = None

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.kill()
            raise

    def __exit__(self, *_):
        self.kill()

    def spawn(self, command, env=None):
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(
                command, env=env, stdout=log, stderr=log, cwd=self.directory, start_new_session=True
            )

    def is_running(self):
        return self.process is not None and self.process.poll() is None

    def signal(self, number):
        self.process.send_signal(number)

    def kill(self):
        if self.is_running():
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def log(self):
        return self.log_path.read_text()


class RedisServer(Process):
    """Keeps its port and its append-only file over `kill` and `start`.

    At `url`, a stall of a busy machine does not pass for an outage. At `hasty_url` the service's
    own timeouts hold, which is for tests that pause Redis.
    """

    def __init__(self, directory):
        super().__init__(directory)
        self.port = free_port()
        self.hasty_url = f"redis://127.0.0.1:{self.port}/0"
        self.url = f"{self.hasty_url}?socket_timeout=30&socket_connect_timeout=30"

    def start(self):
        options = {"bind": "127.0.0.1", "port": self.port, "appendonly": "yes", "save": ""}
        options |= {"appendfsync": "no", "maxmemory-policy": "volatile-lru"}
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        starts = self.log().count("Ready to accept") if self.process else 0
        self.spawn(["redis-server", *words])
        wait_until(
            lambda: self.log().count("Ready to accept") > starts or not self.is_running(), "Redis"
        )
        assert self.is_running(), self.log()
        return self

    def client(self):
        return redis.Redis.from_url(self.url)

    def pause(self):
        self.signal(signal.SIGSTOP)

    def resume(self):
        self.signal(signal.SIGCONT)


def real_redis(directory):
    """For a test, which is skipped without redis-server unless it runs under CI."""
    if shutil.which("redis-server") is None and not os.environ.get("CI"):
        pytest.skip("redis-server is not installed")
    return RedisServer(directory)


class Server(Process):
    """`parsewood serve`. Keyword arguments are settings: `Server(path, redis_url=...)`."""

    command = (*PARSEWOOD, "serve")

    def __init__(self, directory, workers=2, port=0, **settings):
        super().__init__(directory)
        self.workers = workers
        self.port = port
        self.settings = {"data_dir": self.directory / "data", **settings}

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def start(self):
        self.log_path.write_text("")
        arguments = ["--port", str(self.port), "--workers", str(self.workers)]
        env = environment(**self.settings) | {"TMPDIR": str(self.directory)}
        self.spawn([*self.command, *arguments], env)
        wait_until(
            lambda: len(self.worker_pids()) >= self.workers or not self.is_running(), "serve"
        )
        assert self.is_running(), self.log()
        self.port = int(self._messages("Listening at")[0].split()[2].rpartition(":")[2])
        return self

    def request(self, method, path, **options):
        """On a new connection each time."""
        with requests.Session() as session:
            session.trust_env = False
            return session.request(method, self.url + path, **{"timeout": 60, **options})

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, **options):
        return self.request("POST", path, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def events(self):
        """The finished lines of the log that are JSON."""
        lines = self.log().split("\n")[:-1]
        return [json.loads(line) for line in lines if line.startswith("{")]

    def worker_pids(self):
        """Of every worker that has started, dead or alive, oldest first."""
        return [event["pid"] for event in self.events() if event["event"] == "worker_ready"]

    def supervisor(self):
        forked = psutil.Process(self.process.pid).children()
        (supervisor,) = (each for each in forked if each.pid not in self.worker_pids())
        return supervisor

    def children(self):
        """The live processes that do long work."""
        return list(filter(is_alive, self.supervisor().children()))

    def _messages(self, start):
        messages = (event.get("message", "") for event in self.events())
        return [message for message in messages if message.startswith(start)]
