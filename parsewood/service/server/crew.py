"""What the workers of one server share: how busy each is, and a way to pass it a connection."""

import contextlib
import mmap
import socket
from collections.abc import Collection, Iterator
from dataclasses import dataclass

ABSENT = 2**31 - 1


class Crew:
    """Made before the workers are forked. Each gets a seat, which outlives it."""

    def __init__(self, seats: int) -> None:
        self._loads = memoryview(mmap.mmap(-1, 4 * seats)).cast("i")
        self._mail = [socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM) for _ in range(seats)]
        for seat, ends in enumerate(self._mail):
            self._loads[seat] = ABSENT
            for end in ends:
                end.setblocking(False)

    def free_seat(self, taken: Collection["Seat | None"]) -> "Seat | None":
        numbers = {seat.number for seat in taken if seat is not None}
        free = (number for number in range(len(self._mail)) if number not in numbers)
        return next((Seat(number, self._loads, self._mail) for number in free), None)


@dataclass(frozen=True, slots=True)
class Seat:
    number: int
    _loads: memoryview
    _mail: list[tuple[socket.socket, socket.socket]]

    @property
    def inbox(self) -> socket.socket:
        return self._mail[self.number][0]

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
            socket.send_fds(self._mail[loads.index(min(loads))][1], [b"!"], [connection.fileno()])
        except OSError:
            return False
        return True

    def collect(self) -> Iterator[int]:
        """The descriptors of the connections that were passed to this seat."""
        with contextlib.suppress(BlockingIOError):
            while True:
                yield from socket.recv_fds(self.inbox, 1, 1)[1]
