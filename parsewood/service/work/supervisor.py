"""The process that forks the children, and keeps one queue for all the workers of a server.

1. A worker makes a channel, its ticket, and sends one end through the socket that all share.
2. When a child is free, the supervisor gives the two a channel of their own. No data passes here.
3. The ticket tells the worker how the task ended. Closing it early kills the child.

The supervisor has one thread and no connection to a store, so it is safe to fork.
"""

import contextlib
import enum
import gc
import os
import resource
import signal
import socket
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import psutil

from parsewood.parsers.core import clock
from parsewood.parsers.core.memory import resident_bytes
from parsewood.service.base import logs
from parsewood.service.base.settings import MB
from parsewood.service.work.channel import Channel, socket_pair
from parsewood.service.work.child import Child
from parsewood.service.work.spool import Descriptor

if TYPE_CHECKING:
    from parsewood.service.work.service import Service

# What comes with a ticket: whether a full queue turns it away.
MAY_BE_REFUSED, MUST_WAIT = b"r", b"w"
READY = b"!"
SECONDS_BETWEEN_READINGS = 0.02
# Beyond the budget, for the request itself, and so that the budget's own check comes first.
SPARE_BYTES = 64 * MB


class Status(enum.Enum):
    QUEUED = enum.auto()
    REFUSED = enum.auto()
    DONE = enum.auto()
    OUT_OF_CPU = enum.auto()
    OUT_OF_TIME = enum.auto()
    OUT_OF_MEMORY = enum.auto()
    EVICTED = enum.auto()  # For the memory of all children together.
    KILLED = enum.auto()
    CRASHED = enum.auto()


class Ended(NamedTuple):
    status: Status
    cpu_seconds: float
    was_contended: bool


_SIGNALS: dict[int, Status] = {
    signal.SIGPROF: Status.OUT_OF_CPU,
    signal.SIGALRM: Status.OUT_OF_TIME,
    signal.SIGKILL: Status.KILLED,
}


@dataclass(eq=False)
class _Child:
    """Sizes are resident bytes beyond those that the child was forked with."""

    pid: int
    channel: Channel
    at_birth: int
    ticket: Channel | None = None
    size: int = 0
    size_before_task: int = 0
    cpu_before_task: float = 0.0
    is_contended: bool = False

    def measure(self) -> None:
        with contextlib.suppress(psutil.Error, OSError):
            self.size = max(0, psutil.Process(self.pid).memory_info().rss - self.at_birth)


def run_to_exit(main: Callable[[], None]) -> NoReturn:
    """In a forked process, which must not return into its parent's code."""
    try:
        main()
    except BaseException as bug:
        logs.report_bug(bug)
        os._exit(1)
    os._exit(0)


class Supervisor:
    def __init__(self, service: "Service", workers: Descriptor) -> None:
        self._service = service
        self._settings = service.settings
        self._workers = socket.socket(fileno=workers.detach())
        self._queue: dict[Channel, bytes] = {}
        self._children: list[_Child] = []  # In the order in which their tasks began.
        self._unreaped: list[int] = []
        self._next_reading = 0.0

    def run(self) -> None:
        """Until every worker has gone. So the requests in hand outlast a signal to the group."""
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN)
        for number in (signal.SIGALRM, signal.SIGPROF, signal.SIGCHLD):
            signal.signal(number, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        with contextlib.suppress(OSError, ValueError):
            _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
        gc.freeze()  # Collections skip all that is loaded by now, and its pages stay shared.
        try:
            with contextlib.suppress(EOFError, ConnectionError):
                self._workers.sendall(READY)
                while True:
                    self._step()
        finally:
            for child in list(self._children):
                self._kill(child)

    def _step(self) -> None:
        is_watching = self._unreaped or self._busy()
        watched: list[Any] = [self._workers, *self._channels()]
        ready: set[Any] = set(wait(watched, SECONDS_BETWEEN_READINGS if is_watching else None))
        for child in list(self._children):
            if child.channel in ready:
                self._hear_from(child)
            elif child.ticket in ready:
                self._kill(child)
        for ticket in self._queue.keys() & ready:
            del self._queue[ticket]
            ticket.close()
        self._limit_memory()
        while self._queue and len(self._busy()) < self._settings.child_count:
            del self._queue[ticket := next(iter(self._queue))]
            self._start(ticket)
        if self._workers in ready:
            self._take_ticket()
        self._unreaped = [pid for pid in self._unreaped if not os.waitpid(pid, os.WNOHANG)[0]]

    def _busy(self) -> list[_Child]:
        return [child for child in self._children if child.ticket is not None]

    def _idle(self) -> list[_Child]:
        return [child for child in self._children if child.ticket is None]

    def _channels(self) -> list[Channel]:
        tickets = [child.ticket for child in self._children if child.ticket is not None]
        return [*self._queue, *tickets, *(child.channel for child in self._children)]

    def _take_ticket(self) -> None:
        patience, numbers, _, _ = socket.recv_fds(self._workers, 1, 1)
        if not patience:
            raise EOFError
        for ticket in map(Channel, map(Descriptor, numbers)):
            waiting = list(self._queue.values()).count(MAY_BE_REFUSED)
            is_full = waiting >= self._settings.queue_size * self._settings.workers
            if len(self._busy()) < self._settings.child_count:
                self._start(ticket)
            elif is_full and patience == MAY_BE_REFUSED:
                _refuse(ticket)
            else:
                self._queue[ticket] = patience
                _tell(ticket, Status.QUEUED)

    def _start(self, ticket: Channel) -> None:
        """The child that worked last is the likeliest to have the grammar."""
        try:
            child = idle[-1] if (idle := self._idle()) else self._fork(ticket)
            childs_end, workers_end = socket_pair()
        except OSError as error:
            logs.write("error", "child_lost", message=f"Cannot start a child: {error.strerror}.")
            _refuse(ticket)
            return
        _tell(child.channel, childs_end)
        _tell(ticket, workers_end)
        child.measure()
        child.ticket, child.size_before_task, child.is_contended = ticket, child.size, False
        self._children.remove(child)
        self._children.append(child)
        if len(busy := self._busy()) > 1:
            for each in busy:
                each.is_contended = True

    def _fork(self, ticket: Channel) -> _Child:
        channel, childs_end = Channel.open()
        if (pid := os.fork()) == 0:
            self._workers.close()
            for inherited in (ticket, channel, *self._channels()):
                inherited.close()
            run_to_exit(lambda: Child(self._service, Channel(childs_end)).serve())
        self._children.append(child := _Child(pid, channel, resident_bytes()))
        return child

    def _hear_from(self, child: _Child) -> None:
        try:
            cpu_seconds, is_spent = child.channel.receive()
        except EOFError:
            self._bury(child)
            return
        self._end_task(child, Status.DONE, cpu_seconds)
        if is_spent:
            self._kill(child)

    def _bury(self, child: _Child) -> None:
        _, exit_status, usage = os.wait4(child.pid, 0)
        exit_code = os.waitstatus_to_exitcode(exit_status)
        status = _SIGNALS.get(-exit_code, Status.CRASHED)
        if exit_code and status in (Status.KILLED, Status.CRASHED):
            logs.write("error", "child_lost", pid=child.pid, exit_code=exit_code)
        self._end_task(child, status, usage.ru_utime + usage.ru_stime)
        self._forget(child)

    def _kill(self, child: _Child, status: Status = Status.KILLED) -> None:
        os.kill(child.pid, signal.SIGKILL)
        self._end_task(child, status, child.cpu_before_task)
        self._forget(child)
        self._unreaped.append(child.pid)

    def _forget(self, child: _Child) -> None:
        self._children.remove(child)
        child.channel.close()

    def _end_task(self, child: _Child, status: Status, cpu_seconds: float) -> None:
        if child.ticket is not None:
            with child.ticket:
                used = cpu_seconds - child.cpu_before_task
                _tell(child.ticket, Ended(status, used, child.is_contended))
        child.ticket, child.cpu_before_task = None, cpu_seconds

    def _limit_memory(self) -> None:
        """Each task has one budget. All children share a budget and a cache for each worker."""
        if clock.now() < self._next_reading:
            return
        self._next_reading = clock.now() + SECONDS_BETWEEN_READINGS / 2
        settings = self._settings
        for child in self._children:
            child.measure()
        for child in self._busy():
            if child.size - child.size_before_task > settings.max_memory_bytes + SPARE_BYTES:
                self._kill(child, Status.OUT_OF_MEMORY)
        shared = settings.workers * (settings.max_memory_bytes + settings.memory_cache_bytes)
        while len(self._children) > 1 and sum(child.size for child in self._children) > shared:
            # Idle ones first. Then the newest task of those that are over an equal share.
            greedy = [child for child in self._busy() if child.size * len(self._children) > shared]
            self._kill((self._idle() or greedy[::-1])[0], Status.EVICTED)


def _tell(channel: Channel, message: Any) -> None:
    """If the other end has gone, the next step finds out."""
    with contextlib.suppress(OSError):
        channel.send(message)


def _refuse(ticket: Channel) -> None:
    with ticket:
        _tell(ticket, Status.REFUSED)
