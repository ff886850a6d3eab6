"""Where a request's work runs.

Nobody knows beforehand how long a parse takes. So every request is tried at once in the web worker,
and a short one never queues. One that outgrows the try is dropped, and starts again in a child.
"""

import threading
from collections.abc import Callable
from contextvars import ContextVar

from parsewood.parsers.core import clock
from parsewood.parsers.core.errors import BudgetExceeded
from parsewood.service.base.errors import Overloaded
from parsewood.service.base.settings import Settings
from parsewood.service.work.deadline import Deadline
from parsewood.service.work.inline import Allowances, InlineAttempt, NeedsChild
from parsewood.service.work.state import RequestState, Runner, T, Work

_runner: ContextVar[Runner | None] = ContextVar("runner", default=None)


def run_everything_in(runner: Runner) -> None:
    _runner.set(runner)


class Admission:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._allowances = Allowances()
        self._turn = threading.Lock()
        self._lock = threading.Lock()
        self._in_hand = self._admitted = 0
        self.deadline = Deadline(settings.timeout_ms)

    def run(self, work: Work[T], deadline: Deadline | None = None, kind: str | None = None) -> T:
        """Call `work` with a fresh budget. Outside `serve` and children, the budget is all."""
        deadline = deadline or self.deadline
        if (runner := _runner.get()) is None:
            return work(deadline.budget(self._settings.limits))
        return runner.run(work, deadline, kind)

    def attempt(self, state: RequestState) -> InlineAttempt:
        return InlineAttempt(self._settings, self._allowances, self._turn, state)

    def serve(self, state: RequestState, here: Callable[[], T], in_child: Callable[[], T]) -> T:
        """`here` does its work through `run`, so it may be cut off there and must be repeatable."""
        with self._lock:
            if self._in_hand >= self._settings.max_concurrent_requests:
                raise Overloaded("is working on too many requests")
            state.is_contended = self._in_hand > 0
            self._in_hand += 1
            number = self._admitted = self._admitted + 1
        attempt = self.attempt(state)
        try:
            token = _runner.set(attempt)
            try:
                return here()
            except NeedsChild:
                pass  # Leaving this block frees what the try held.
            finally:
                _runner.reset(token)
            return self._start_again(attempt, state, in_child)
        except BudgetExceeded as error:
            worked = attempt.cpu_seconds() + state.child_cpu_seconds
            is_contended = state.is_contended or self._admitted > number
            lost = clock.now() - state.deadline.since - worked if is_contended else 0
            raise state.deadline.blame(error, lost) from None
        finally:
            self._release()

    def hold(self) -> Callable[[], None]:
        """Count a request whose work goes on as its answer is read. Call the result at its end."""
        with self._lock:
            self._in_hand += 1
        return self._release

    def _release(self) -> None:
        with self._lock:
            self._in_hand -= 1

    def _start_again(
        self, attempt: InlineAttempt, state: RequestState, in_child: Callable[[], T]
    ) -> T:
        tried, in_child_seconds = attempt.cpu_seconds(), float("inf")
        try:
            answer = in_child()
            in_child_seconds = state.child_cpu_seconds
            return answer
        finally:
            if attempt.kind is not None:
                allowed = attempt.allowed_seconds
                self._allowances.learn(attempt.kind, state.size, allowed, tried, in_child_seconds)
