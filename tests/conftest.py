"""Fixtures for every area. The service is imported only by those that need it."""

import contextlib
import os
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.kernels import stale_kernels
from tests.support.servers import Server, real_redis

settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")
# Tests talk only to servers of their own, whatever proxy the machine has.
os.environ["no_proxy"] = "127.0.0.1,localhost"

SERVERS = {"server", "start_server", "redis_server"}


def pytest_configure():
    if stale := stale_kernels(Path(find_spec("parsewood").origin).parent):
        names = ", ".join(binary.name for binary in stale)
        raise pytest.UsageError(f"These kernels are out of date: {names}. Run `make kernels`.")


def pytest_collection_modifyitems(items):
    """`make quick` leaves out what is marked slow, which is also all that starts a server."""
    for item in items:
        if SERVERS.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def redis_server(tmp_path):
    """A Redis of this test's own, which it may pause, kill and start again."""
    with real_redis(tmp_path / "redis") as started:
        yield started


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Gunicorn on SQLite with default settings, shared by all tests that leave it unharmed."""
    with Server(tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture
def start_server(tmp_path):
    """`start_server(workers=1, max_trees=5)`. The servers of one test share a data directory."""
    with contextlib.ExitStack() as running:
        yield lambda **options: running.enter_context(Server(tmp_path / "server", **options))


@contextlib.contextmanager
def open_client(**options):
    from parsewood.service.base.settings import Settings
    from parsewood.service.http.app import create_app

    app = create_app(Settings(**options))
    with contextlib.closing(app.extensions["parsewood"]):
        yield app.test_client()


@pytest.fixture
def make_client(tmp_path):
    """`make_client(max_trees=5)` is a Flask test client of a new app, as if of a new process."""
    with contextlib.ExitStack() as apps:
        defaults = {"data_dir": tmp_path / "data"}
        yield lambda **options: apps.enter_context(open_client(**defaults | options))


@pytest.fixture
def client(make_client):
    return make_client()


@pytest.fixture(scope="session")
def shared_client(tmp_path_factory):
    """One app for all the tests that do not depend on what is stored or cached."""
    with open_client(data_dir=tmp_path_factory.mktemp("data")) as opened:
        yield opened


@pytest.fixture
def api(server):
    """The Python client of `server`."""
    from parsewood.client import Client

    with Client(server.url) as opened:
        yield opened
