"""A client's `timeout_ms`, which covers both waiting in the queue and working."""

from dataclasses import dataclass

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import BudgetExceeded, ParsewoodError
from parsewood.service.base.errors import Overloaded

# Under steady overload, a longer wait would leave every request too little time to succeed.
SHARE_FOR_WAITING = 1 / 2
NEGLIGIBLE_SHARE = 1 / 10


@dataclass(frozen=True, slots=True)
class Deadline:
    timeout_ms: int
    since: float

    def ms_left(self) -> int:
        return max(1, self.timeout_ms - int(1000 * (clock.now() - self.since)))

    def seconds_to_wait(self) -> float:
        return self.since + SHARE_FOR_WAITING * self.timeout_ms / 1000 - clock.now()

    def missed(self, queued_seconds: float) -> ParsewoodError:
        """A 503 if the queue took a real share of the time, since a 422 says not to retry."""
        if 1000 * queued_seconds > NEGLIGIBLE_SHARE * self.timeout_ms:
            return Overloaded(f"kept the request waiting for part of its {self.timeout_ms} ms")
        return BudgetExceeded(
            f"The work needs more than {self.timeout_ms} ms. "
            "Send less, ask for less, or allow more time in timeout_ms.",
            limit="timeout_ms",
            value=self.timeout_ms,
        )
