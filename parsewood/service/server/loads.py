"""What the workers of one server share: how busy each is, and a way to pass it a connection."""

import contextlib
import mmap
import socket
from collections.abc import Collection, Iterator
from dataclasses import dataclass

ABSENT = 2**31 - 1


class WorkerLoads:
    """Made before the workers are forked. Each gets a slot, which outlives it."""

    def __init__(self, slots: int) -> None:
        self._loads = memoryview(mmap.mmap(-1, 4 * slots)).cast("i")
        self._channels = [
            socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM) for _ in range(slots)
        ]
        for slot, ends in enumerate(self._channels):
            self._loads[slot] = ABSENT
            for end in ends:
                end.setblocking(False)

    def free_slot(self, taken: Collection["WorkerSlot | None"]) -> "WorkerSlot | None":
        numbers = {slot.number for slot in taken if slot is not None}
        free = (number for number in range(len(self._channels)) if number not in numbers)
        return next((WorkerSlot(number, self._loads, self._channels) for number in free), None)


@dataclass(frozen=True, slots=True)
class WorkerSlot:
    number: int
    _loads: memoryview
    _channels: list[tuple[socket.socket, socket.socket]]

    @property
    def inbox(self) -> socket.socket:
        return self._channels[self.number][0]

    def report(self, load: int) -> None:
        self._loads[self.number] = load

    def leave(self) -> None:
        self.report(ABSENT)

    def pass_on(self, connection: socket.socket, load: int) -> bool:
        """Send the connection to the least busy worker, if that one has less than this load."""
        loads = self._loads.tolist()
        loads[self.number] = ABSENT
        if min(loads) >= load:
            return False
        try:
            socket.send_fds(
                self._channels[loads.index(min(loads))][1], [b"!"], [connection.fileno()]
            )
        except OSError:
            return False
        return True

    def collect(self) -> Iterator[int]:
        """The descriptors of the connections that were passed to this slot."""
        with contextlib.suppress(BlockingIOError):
            while True:
                yield from socket.recv_fds(self.inbox, 1, 1)[1]
