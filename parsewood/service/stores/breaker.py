"""A circuit breaker: after one failure, fail at once until the store answers again."""

import threading
import time
from collections.abc import Callable

from parsewood.service.base import logs
from parsewood.service.base.errors import StoreUnavailable

SECONDS_BETWEEN_PROBES = 0.1


class Breaker:
    """`probe` raises while the fault lasts. It runs in a thread, so no request waits for it."""

    def __init__(self, probe: Callable[[], object]) -> None:
        self._probe = probe
        self._lock = threading.Lock()
        self._cause: str | None = None
        self._prober: threading.Thread | None = None

    def check(self) -> None:
        if (cause := self._cause) is not None:
            raise StoreUnavailable(cause)

    def trip(self, cause: str) -> StoreUnavailable:
        with self._lock:
            if self._cause is None:
                self._cause = cause
                logs.write("warning", "store_down", message=cause)
                self._prober = threading.Thread(target=self._await_recovery, daemon=True)
                self._prober.start()
        return StoreUnavailable(cause)

    def reset(self) -> None:
        """Forget the fault and stop probing."""
        self._cause = None
        if self._prober is not None:
            self._prober.join()

    def _await_recovery(self) -> None:
        time.sleep(SECONDS_BETWEEN_PROBES)
        while self._cause is not None:
            try:
                self._probe()
            except Exception:  # Whatever the fault has become, the probing must go on.
                time.sleep(SECONDS_BETWEEN_PROBES)
            else:
                logs.write("info", "store_up")
                self._cause = None
                return
