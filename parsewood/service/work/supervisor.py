"""The process that forks the children, and keeps one queue for all the workers of a server.

1. A worker makes a channel, its ticket, and sends one end through the socket that all share.
2. When a child is free, the supervisor gives the two a channel of their own. No data passes here.
3. The ticket tells the worker how the task ended. Closing it early kills the child.

So that short work never waits for long work, a task that would queue gets a short trial in a spare
child. One that outlasts its trial is killed, and its worker sends it again to wait its turn.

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

READY = b"!"
SECONDS_BETWEEN_READINGS = 0.02
TRIAL_CPU_SECONDS = 0.5
# Beyond the budget, for the request itself, and so that the budget's own check comes first.
SPARE_BYTES = 64 * MB


class Terms(enum.IntFlag):
    """The byte that comes with a ticket."""

    MAY_BE_REFUSED = enum.auto()  # by a full queue
    WAS_TRIED = enum.auto()


class Status(enum.Enum):
    QUEUED = enum.auto()
    REFUSED = enum.auto()
    DONE = enum.auto()
    OUT_OF_CPU = enum.auto()
    OUT_OF_TIME = enum.auto()
    OUT_OF_MEMORY = enum.auto()
    EVICTED = enum.auto()  # For the memory of all children together.
    PREEMPTED = enum.auto()  # At the end of its trial.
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
    initial_size: int
    ticket: Channel | None = None
    size: int = 0
    size_before_task: int = 0
    cpu_before_task: float = 0.0
    is_contended: bool = False
    is_on_trial: bool = False

    def has_outlasted_trial(self) -> bool:
        with contextlib.suppress(psutil.Error, OSError):
            used = sum(psutil.Process(self.pid).cpu_times()[:2]) - self.cpu_before_task
            return used > TRIAL_CPU_SECONDS
        return False

    def measure(self) -> None:
        with contextlib.suppress(psutil.Error, OSError):
            self.size = max(0, psutil.Process(self.pid).memory_info().rss - self.initial_size)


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
        self._queue: dict[Channel, Terms] = {}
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
        self._end_trials()
        for ticket, terms in list(self._queue.items()):
            if self._try_to_start(ticket, terms):
                del self._queue[ticket]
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
        byte, numbers, _, _ = socket.recv_fds(self._workers, 1, 1)
        if not byte:
            raise EOFError
        terms = Terms(byte[0])
        for ticket in map(Channel, map(Descriptor, numbers)):
            if self._try_to_start(ticket, terms):
                continue
            waiting = sum(Terms.MAY_BE_REFUSED in each for each in self._queue.values())
            is_full = waiting >= self._settings.queue_size * self._settings.workers
            if is_full and Terms.MAY_BE_REFUSED in terms:
                _refuse(ticket)
            else:
                self._queue[ticket] = terms
                _tell(ticket, Status.QUEUED)

    def _on_trial(self) -> list[_Child]:
        return [child for child in self._busy() if child.is_on_trial]

    def _has_room(self) -> bool:
        return len(self._busy()) - len(self._on_trial()) < self._settings.child_count

    def _try_to_start(self, ticket: Channel, terms: Terms) -> bool:
        has_room, has_spare = self._has_room(), len(self._on_trial()) < self._settings.workers
        can_start = has_room or (has_spare and Terms.WAS_TRIED not in terms)
        if can_start:
            self._start(ticket, is_on_trial=not has_room)
        return can_start

    def _end_trials(self) -> None:
        for child in self._on_trial():
            if self._has_room() and not self._queue:
                child.is_on_trial = False
            elif child.has_outlasted_trial():
                self._kill(child, Status.PREEMPTED)

    def _start(self, ticket: Channel, is_on_trial: bool) -> None:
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
        child.is_on_trial = is_on_trial
        self._children.remove(child)
        self._children.append(child)
        if len(busy := self._busy()) > 1:
            for each in busy:
                each.is_contended = True

    def _fork(self, ticket: Channel) -> _Child:
        channel, childs_end = Channel.open()
        if (pid := os.fork()) == 0:
            self._workers.close()
            for inherited in {ticket, channel, *self._channels()}:
                inherited.close()
            run_to_exit(lambda: Child(self._service, Channel(childs_end)).serve())
        self._children.append(child := _Child(pid, channel, resident_bytes()))
        return child

    def _hear_from(self, child: _Child) -> None:
        try:
            cpu_seconds, is_bloated = child.channel.receive()
        except EOFError:
            self._reap(child)
            return
        self._end_task(child, Status.DONE, cpu_seconds)
        if is_bloated:
            self._kill(child)

    def _reap(self, child: _Child) -> None:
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
