"""Taking turns to load a grammar among this process's threads, and to compile it among processes.

The locks only save work. If the store fails, every process compiles for itself.
"""

import contextlib
import secrets
import threading
import time
from collections.abc import Iterator

from parsewood.parsers.core import clock
from parsewood.parsers.core.budget import Budget
from parsewood.service.base.errors import StoreUnavailable
from parsewood.service.stores.base import Store

# The holder renews its lock, so this is how long others wait for a holder that has died.
LEASE_SECONDS = 2.0
SECONDS_BETWEEN_TRIES = 0.02


class CompileLocks:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._held_here: dict[str, threading.Event] = {}

    @contextlib.contextmanager
    def hold_here(self, key: str, budget: Budget) -> Iterator[None]:
        released = threading.Event()
        while (other := self._held_here.setdefault(key, released)) is not released:
            if not other.wait(SECONDS_BETWEEN_TRIES):
                budget.check()
        try:
            yield
        finally:
            del self._held_here[key]
            released.set()

    @contextlib.contextmanager
    def hold_in_store(self, key: str, budget: Budget) -> Iterator[None]:
        owner = secrets.token_hex(8)
        if not self._acquire(key, owner, budget):
            yield
            return
        done = threading.Event()
        renewer = threading.Thread(target=self._renew, args=(key, owner, done))
        renewer.start()
        try:
            yield
        finally:
            done.set()
            renewer.join()
            with contextlib.suppress(StoreUnavailable):
                self._store.unlock(key, owner)

    def _acquire(self, key: str, owner: str, budget: Budget) -> bool:
        """False if the work should go ahead without the lock."""
        now = clock.now()
        # If a dead holder's lease could use up the time, wait for only half of the time left.
        is_short = budget.deadline - now < 2 * LEASE_SECONDS
        give_up_at = (now + budget.deadline) / 2 if is_short else budget.deadline
        with contextlib.suppress(StoreUnavailable):
            while not self._store.lock(key, owner, LEASE_SECONDS):
                if clock.now() > give_up_at:
                    return False
                time.sleep(SECONDS_BETWEEN_TRIES)
            return True
        return False

    def _renew(self, key: str, owner: str, done: threading.Event) -> None:
        while not done.wait(LEASE_SECONDS / 4):
            with contextlib.suppress(StoreUnavailable):
                self._store.lock(key, owner, LEASE_SECONDS)
