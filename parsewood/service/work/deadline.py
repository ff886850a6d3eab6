"""How long a piece of work may take, and who is to blame when it takes longer."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget, out_of_time
from parsewood.parsers.core.errors import BudgetExceeded, ParsewoodError
from parsewood.parsers.core.limits import Limits
from parsewood.service.base.errors import Overloaded

# Under steady overload, a longer wait would leave every request too little time to succeed.
SHARE_FOR_QUEUEING = 1 / 2
NEGLIGIBLE_SHARE = 1 / 5
# Work that has had less of a core than this, for at least so many seconds, is given up.
LEAST_SHARE_OF_CORE = 1 / 4
LEAST_WALL_SECONDS = 10


@dataclass(frozen=True, slots=True)
class Deadline:
    """`cpu_ms` counts the work alone. A client's `timeout_ms` counts all the time from `since`."""

    cpu_ms: int
    timeout_ms: int | None = None
    since: float = 0.0

    def budget(
        self,
        limits: Limits,
        watcher: Callable[[float], None] | None = None,
        before_step: Callable[[float], None] | None = None,
    ) -> Budget:
        ms_left = 1000 * self._seconds_left(1)
        if ms_left < self.cpu_ms:
            return Budget(limits, max(1, math.ceil(ms_left)), watcher, before_step)
        return Budget(limits, self.cpu_ms, watcher, before_step, cpu_time=True)

    def seconds_to_queue(self) -> float:
        return self._seconds_left(SHARE_FOR_QUEUEING)

    def seconds_to_run(self) -> float:
        longest = max(LEAST_WALL_SECONDS, self.cpu_ms / 1000 / LEAST_SHARE_OF_CORE)
        return max(0, min(self._seconds_left(1), longest))

    def ran_out(self) -> ParsewoodError:
        """The error for work that outlasted `seconds_to_run`."""
        if self.timeout_ms is not None and self._seconds_left(1) < 0:
            return out_of_time(self.timeout_ms)
        return Overloaded("had no core free for the request")

    def blame(self, error: BudgetExceeded, lost_seconds: float) -> ParsewoodError:
        """A 422 says not to retry. So if other requests took a real share of the time, a 503."""
        limit, value = error.members.get("limit"), error.members.get("value")
        if self.timeout_ms is None or limit != "timeout_ms":
            return error
        if value == self.cpu_ms < self.timeout_ms:  # The server's deadline came first.
            return error
        if 1000 * lost_seconds > NEGLIGIBLE_SHARE * self.timeout_ms:
            return Overloaded(f"kept the request waiting for part of its {self.timeout_ms} ms")
        return BudgetExceeded(
            f"The work needs more than {self.timeout_ms} ms. "
            "Send less, ask for less, or allow more time in timeout_ms.",
            limit="timeout_ms",
            value=self.timeout_ms,
        )

    def _seconds_left(self, share: float) -> float:
        if self.timeout_ms is None:
            return math.inf
        return self.since + share * self.timeout_ms / 1000 - clock.now()
