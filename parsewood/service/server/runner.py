"""Checking the surroundings, then starting gunicorn."""

import ctypes
import gc
import ipaddress
import os
import resource
import shutil
import socket
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from parsewood.parsers.api.load import is_compiled
from parsewood.service.base import logs, metrics
from parsewood.service.base.errors import BadSetting, StoreUnavailable
from parsewood.service.base.settings import Settings, misspellings
from parsewood.service.http.app import create_app
from parsewood.service.http.context import EXTENSION
from parsewood.service.jobs.service import remarks_on_jobs
from parsewood.service.server.worker import Worker
from parsewood.service.stores import open_store

CONNECTIONS_PER_WORKER = 1000
FILES_PER_CONNECTION = 8
# Longer than nginx's and most load balancers' idle time, so that they are the ones to close.
KEEP_ALIVE_SECONDS = 75
# Only for a worker whose event loop is stuck; a request's own deadline is its budget.
STUCK_SECONDS = 60
MAX_REQUEST_LINE = 8190
# Beside a busy thread, a request waits this long for the GIL after each of its system calls.
SWITCH_SECONDS = 0.0005
_M_ARENA_MAX = -8


def serve(
    settings: Settings, host: str, port: int, make_app: Callable[[Settings], Flask] = create_app
) -> None:
    """Run until told to stop. Raises `BadSetting` instead of starting badly."""
    connections = _connections_per_worker()
    master, directory = os.getpid(), tempfile.mkdtemp(prefix="parsewood-metrics-", dir=_scratch())
    try:
        metrics.share_across_workers(directory)
        app = make_app(settings)
        app.extensions[EXTENSION].pool.fork()  # First, so that no child holds the port.
        listener = _listen(host, port)
        for remark in inspect_surroundings(settings, listener.getsockname()[0]):
            logs.write("warning", "start", message=remark)
        _tune_for_threads()
        Server(app, settings, listener, connections).run()
    finally:
        if os.getpid() == master:  # Forked workers leave through this frame too.
            shutil.rmtree(directory, ignore_errors=True)


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(
        self, app: Flask, settings: Settings, listener: socket.socket, connections: int
    ) -> None:
        self._app = app
        self.settings = settings
        self._descriptor = listener.detach()
        self._connections = connections
        super().__init__()

    def load(self) -> Flask:
        return self._app

    def load_config(self) -> None:
        settings, connections = self.settings, self._connections
        options = {
            "bind": f"fd://{self._descriptor}",
            "workers": settings.workers,
            "worker_class": Worker,
            # Threads start on demand. With one for each connection, a slow client stalls nobody.
            "threads": connections,
            "worker_connections": 2 * connections,
            "keepalive": KEEP_ALIVE_SECONDS,
            "timeout": STUCK_SECONDS,
            "graceful_timeout": settings.shutdown_timeout_s,
            "limit_request_line": MAX_REQUEST_LINE,
            "worker_tmp_dir": _scratch(),
            "control_socket_disable": True,
            "logger_class": JsonLogger,
            "proc_name": "parsewood",
            # Collections skip all that is loaded by now, and its pages stay shared.
            "pre_fork": lambda _arbiter, _worker: gc.freeze(),
            "post_worker_init": lambda _worker: logs.write("info", "worker_ready", pid=os.getpid()),
            "child_exit": lambda _arbiter, worker: metrics.forget_worker(worker.pid),
        }
        for name, value in options.items():
            self.cfg.set(name, value)


class JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(logs.JsonFormatter())


def _scratch() -> str | None:
    """Memory, unless TMPDIR says otherwise: on a full disk, a write to a mapped file is fatal."""
    return "/dev/shm" if "TMPDIR" not in os.environ and os.access("/dev/shm", os.W_OK) else None


def _tune_for_threads() -> None:
    sys.setswitchinterval(SWITCH_SECONDS)
    # Threads take turns anyway, and an arena of glibc's for each would only hold on to more memory.
    if hasattr(libc := ctypes.CDLL(None), "mallopt"):
        libc.mallopt(_M_ARENA_MAX, 1)


def _connections_per_worker() -> int:
    """Raises the limit on open files. A request may need more, to the store, a spool or a child."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = FILES_PER_CONNECTION * CONNECTIONS_PER_WORKER
    if soft != resource.RLIM_INFINITY and soft < wanted:
        wanted = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return wanted // FILES_PER_CONNECTION


def _listen(host: str, port: int) -> socket.socket:
    """Bound here because gunicorn retries a taken port for five seconds, with a page of output."""
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0])  # IPv4 first.
        return socket.create_server(address[:2], family=family)
    except (OSError, UnicodeError) as error:
        raise BadSetting(
            f"Cannot listen on {host}:{port}: {error}. See --host and --port."
        ) from None


def inspect_surroundings(settings: Settings, address: str) -> list[str]:
    """What the operator should know. A store that is down may be back soon, so it is no error."""
    remarks = misspellings()
    if not settings.api_keys and not ipaddress.ip_address(address).is_loopback:
        remarks.append("Listening beyond loopback without keys. Set PARSEWOOD_API_KEYS.")
    if not is_compiled():
        remarks.append(
            "The kernels are not compiled, so parsing is slow. Reinstall with a C compiler."
        )
    store = open_store(settings)
    try:
        store.ping()
        remarks += remarks_on_jobs(store, settings)
    except StoreUnavailable as error:
        if settings.redis_url is None and not _is_writable_directory(settings.data_dir):
            detail = f"PARSEWOOD_DATA_DIR must be a directory to write in, not {settings.data_dir}."
            raise BadSetting(detail) from None
        remarks.append(f"{error.cause} Until that is mended, only inline grammars parse.")
    finally:
        store.close()
    return remarks


def _is_writable_directory(path: Path) -> bool:
    return os.path.isdir(path) and os.access(path, os.W_OK | os.X_OK)
