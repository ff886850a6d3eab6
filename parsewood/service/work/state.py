"""What a web worker knows of one request while it is worked on, here or in a child."""

import errno
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from parsewood.parsers.core.budget import Budget
from parsewood.service.work.deadline import Deadline

T = TypeVar("T")
Work = Callable[[Budget], T]
# Raises `ClientLeft` if nobody waits for the answer any more.
Check = Callable[[], None]


class ClientLeft(ConnectionResetError):
    def __init__(self) -> None:
        super().__init__(errno.ECONNRESET, "The client has left")


class Runner(Protocol):
    def run(self, work: Work[T], deadline: Deadline, kind: str | None = None) -> T:
        """Call `work` with a fresh budget. Work of one `kind` is expected to take alike."""


@dataclass(slots=True)
class RequestState:
    """`deadline` is that of the latest piece of work. `log_id` names the request in the log."""

    log_id: str
    deadline: Deadline
    check_client: Check | None = None
    size: int = 0  # Of the body, in bytes.
    child_cpu_seconds: float = 0.0
    results: int = 0  # How many its children have sent.
    # Whether other requests were at work too. If not, lost time is not the server's doing.
    is_contended: bool = False
