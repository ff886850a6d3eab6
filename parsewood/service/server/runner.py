"""Checking the surroundings, then starting gunicorn."""

import gc
import ipaddress
import os
import resource
import shutil
import socket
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
from parsewood.service.server.loads import WorkerLoads
from parsewood.service.server.worker import Worker
from parsewood.service.stores import open_store
from parsewood.service.work import heap
from parsewood.service.work.service import Service

CONNECTIONS_PER_WORKER = 1000
# Longer than nginx's and most load balancers' idle time, so that they are the ones to close.
KEEP_ALIVE_SECONDS = 75
# Only for a worker whose event loop is stuck; a request's own deadline is its budget.
STUCK_SECONDS = 60
MAX_REQUEST_LINE = 8190


def serve(
    settings: Settings, host: str, port: int, make_app: Callable[[Settings], Flask] = create_app
) -> None:
    """Run until told to stop. Raises `BadSetting` instead of starting badly."""
    listener = _listen(host, port)
    for remark in inspect_surroundings(settings, listener.getsockname()[0]):
        logs.write("warning", "start", message=remark)
    heap.use_one_arena()
    master, directory = os.getpid(), tempfile.mkdtemp(prefix="parsewood-metrics-", dir=_scratch())
    try:
        metrics.share_across_workers(directory)
        Server(make_app(settings), listener).run()
    finally:
        if os.getpid() == master:  # Forked workers leave through this frame too.
            shutil.rmtree(directory, ignore_errors=True)


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, app: Flask, listener: socket.socket) -> None:
        self._app = app
        self._descriptor = listener.detach()
        self.service: Service = app.extensions[EXTENSION]
        # Twice the slots, since on SIGHUP the new workers start before the old ones stop.
        self._loads = WorkerLoads(2 * self.service.settings.workers)
        super().__init__()

    def load(self) -> Flask:
        return self._app

    def load_config(self) -> None:
        settings = self.service.settings
        connections = _connections_per_worker()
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
            "pre_fork": self._assign_slot,
            "child_exit": _release_slot,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def _assign_slot(self, arbiter: Any, worker: Worker) -> None:
        worker.slot = self._loads.free_slot([other.slot for other in arbiter.WORKERS.values()])
        gc.freeze()  # Collections skip all that is loaded by now, and its pages stay shared.


class JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(logs.JsonFormatter())


def _scratch() -> str | None:
    """Memory, unless TMPDIR says otherwise: on a full disk, a write to a mapped file is fatal."""
    return "/dev/shm" if "TMPDIR" not in os.environ and os.access("/dev/shm", os.W_OK) else None


def _release_slot(_arbiter: Any, worker: Worker) -> None:
    metrics.forget_worker(worker.pid)
    if worker.slot is not None:
        worker.slot.leave()


def _connections_per_worker() -> int:
    """Raises the limit on open files. A connection may need one more, to the store or a spool."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 4 * CONNECTIONS_PER_WORKER
    if soft != resource.RLIM_INFINITY and soft < wanted:
        wanted = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return wanted // 4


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
