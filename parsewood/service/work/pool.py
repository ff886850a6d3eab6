"""A worker's side of the child processes: starting their supervisor, and sending them tasks."""

import contextlib
import os
import pickle
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import out_of_memory, out_of_time
from parsewood.parsers.core.errors import ParsewoodError
from parsewood.service.base import logs, metrics
from parsewood.service.base.errors import InternalError, Overloaded
from parsewood.service.base.settings import Settings
from parsewood.service.work.channel import Channel, socket_pair
from parsewood.service.work.child import Finished, Task
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.spool import Descriptor
from parsewood.service.work.state import RequestState
from parsewood.service.work.supervisor import (
    READY,
    Ended,
    Status,
    Supervisor,
    Terms,
    run_to_exit,
)

if TYPE_CHECKING:
    from parsewood.service.work.service import Service

SECONDS_BETWEEN_CLIENT_CHECKS = 0.1


class Pool:
    """Processes that are forked after the start share it. `open_service` must be picklable."""

    def __init__(
        self,
        settings: Settings,
        metrics: metrics.Metrics,
        open_service: Callable[[Settings], "Service"],
    ) -> None:
        self._settings = settings
        self._metrics = metrics
        self.open_service = open_service
        self._supervisor: Descriptor | None = None
        self._starting = threading.Lock()

    def fork(self) -> None:
        """The quick way to start, for a process that has no threads or connections yet."""
        near, far = socket_pair()
        if os.fork() == 0:
            near.close()
            run_to_exit(partial(_supervise, self.open_service, self._settings, far))
        self._await_supervisor(near, far)

    def start(self) -> None:
        """Start a supervisor in a new interpreter, unless there is one."""
        with self._starting:
            if self._supervisor is not None:
                return
            near, far = socket_pair()
            subprocess.run(
                [_python(), "-c", f"from {__name__} import _main; _main()"],
                input=pickle.dumps((self.open_service, self._settings, far.number)),
                stdout=subprocess.DEVNULL,
                pass_fds=[far.number],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                check=True,
            )
            self._await_supervisor(near, far)

    def close(self) -> None:
        """The supervisor and its children end once no process has the pool open."""
        self._supervisor = None

    def run(
        self, task: Task, state: RequestState, may_be_refused: bool = True
    ) -> Generator[Any, None, None]:
        """What the task sends, as it arrives. Closing the generator kills the child.

        A task may be started again, or may be ended early once it has sent something.
        """
        terms = Terms.MAY_BE_REFUSED if may_be_refused else Terms(0)
        with self._metrics.long_requests.track_inprogress():
            results = state.results
            finished, ended = yield from self._run_once(task, state, terms)
            if finished is None and ended.status is Status.PREEMPTED:
                if state.results > results:
                    return
                finished, ended = yield from self._run_once(task, state, terms | Terms.WAS_TRIED)
        if finished is None:
            raise self._cause(ended.status, state)
        self._metrics.add_counts(finished.counts)
        if finished.error is not None:
            raise finished.error

    def _run_once(
        self, task: Task, state: RequestState, terms: Terms
    ) -> Generator[Any, None, tuple[Finished | None, Ended]]:
        with self._ticket(terms) as ticket:
            try:
                with self._await_child(ticket, state) as child:
                    finished = yield from self._results(child, task, state)
                ended: Ended = self._receive(ticket, state)
            except EOFError:
                raise Overloaded("lost its child processes") from None
        state.child_cpu_seconds += ended.cpu_seconds
        state.is_contended |= ended.was_contended
        return finished, ended

    def _await_supervisor(self, near: Descriptor, far: Descriptor) -> None:
        far.close()
        if os.read(near.number, len(READY)) != READY:
            raise ChildProcessError("The supervisor of the child processes did not start.")
        self._supervisor = near

    def _ticket(self, terms: Terms) -> Channel:
        ticket, far = Channel.open()
        try:
            self.start()
            if not _hand_over(known := self._supervisor, terms, far):
                with self._starting:
                    if self._supervisor is known:
                        logs.write("error", "child_lost", message="The supervisor has died.")
                        self.close()
                self.start()
                _hand_over(self._supervisor, terms, far)
        except BaseException:
            ticket.close()
            raise
        return ticket

    def _await_child(self, ticket: Channel, state: RequestState) -> Channel:
        reply = self._receive(ticket, state)
        if reply is Status.QUEUED:
            state.is_contended = True
            seconds = min(state.deadline.seconds_to_queue(), self._settings.queue_timeout_ms / 1000)
            give_up_at = clock.now() + seconds
            while not self._is_ready(ticket, state, give_up_at - clock.now()):
                if clock.now() > give_up_at:
                    raise Overloaded("is busy with other long requests")
            reply = ticket.receive()
        if reply is Status.REFUSED:
            raise Overloaded("has a full queue of long requests")
        return Channel(reply)

    def _results(
        self, child: Channel, task: Task, state: RequestState
    ) -> Generator[Any, None, Finished | None]:
        with contextlib.suppress(ConnectionError):  # The child has died; the ticket says how.
            child.send((task, state.log_id))
        while True:
            try:
                message = self._receive(child, state)
            except EOFError:
                return None
            if isinstance(message, Finished):
                return message
            if isinstance(message, Deadline):
                state.deadline = message
            else:
                state.results += 1
                yield message

    def _receive(self, channel: Channel, state: RequestState) -> Any:
        while not self._is_ready(channel, state, SECONDS_BETWEEN_CLIENT_CHECKS):
            pass
        return channel.receive()

    def _is_ready(self, channel: Channel, state: RequestState, seconds: float) -> bool:
        if channel.is_readable(min(seconds, SECONDS_BETWEEN_CLIENT_CHECKS)):
            return True
        if state.check_client is not None:
            state.check_client()
        return False

    def _cause(self, status: Status, state: RequestState) -> ParsewoodError:
        match status:
            case Status.OUT_OF_CPU:
                return out_of_time(state.deadline.cpu_ms)
            case Status.OUT_OF_TIME:
                return state.deadline.ran_out()
            case Status.OUT_OF_MEMORY:
                return out_of_memory(self._settings.max_memory_bytes)
            case Status.EVICTED:
                return Overloaded("needs its memory for requests that came earlier")
            case Status.KILLED:
                return Overloaded("lost the process that worked on the request")
        logs.write("error", "bug", request_id=state.log_id, error="The child crashed.")
        return InternalError(state.log_id)


def _hand_over(supervisor: Descriptor | None, terms: Terms, ticket: Descriptor) -> bool:
    """False if the supervisor has died."""
    if supervisor is not None:
        with (
            contextlib.suppress(ConnectionError),
            socket.socket(fileno=os.dup(supervisor.number)) as shared,
        ):
            return bool(socket.send_fds(shared, [bytes([terms])], [ticket.number]))
    return False


def _python() -> str:
    """A server that embeds Python, such as uWSGI, gives its own program as `sys.executable`."""
    is_python = Path(sys.executable).name.lower().startswith("python")
    return sys.executable if is_python else str(Path(sys.exec_prefix, "bin", "python3"))


def _supervise(
    open_service: Callable[[Settings], "Service"], settings: Settings, workers: Descriptor
) -> None:
    metrics.keep_in_memory()
    Supervisor(open_service(settings), workers).run()


def _main() -> None:
    """Forks and returns, so that `Pool.start` is left with no process to wait for."""
    open_service, settings, number = pickle.load(sys.stdin.buffer)
    if os.fork() == 0:
        run_to_exit(partial(_supervise, open_service, settings, Descriptor(number)))
    os._exit(0)
