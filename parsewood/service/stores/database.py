"""One SQLite file in WAL mode, for many threads and processes."""

import contextlib
import sqlite3
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

MAX_IDLE_CONNECTIONS = 16
MAX_IDLE_LOG_BYTES = 4 << 20


@dataclass
class Database:
    """A `durable` commit is on disk when it returns; other commits may be lost in a power cut."""

    path: Path
    schema: str
    busy_seconds: float
    durable: bool
    _idle: list[sqlite3.Connection] = field(default_factory=list, init=False)
    _writing: threading.Lock = field(default_factory=threading.Lock, init=False)

    def read(self, query: str, *parameters: Any) -> list[Any]:
        with self._connection() as connection:
            return connection.execute(query, parameters).fetchall()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        # SQLite makes writers poll for its lock, which starves some threads. So they queue here.
        if not self._writing.acquire(timeout=self.busy_seconds):
            raise sqlite3.OperationalError("database is locked")
        try:
            with self._connection() as connection:
                connection.execute("BEGIN IMMEDIATE")
                yield connection
                connection.execute("COMMIT")
        finally:
            self._writing.release()

    def write(self, statement: str, *parameters: Any) -> int:
        """The number of rows that changed."""
        with self.transaction() as connection:
            return connection.execute(statement, parameters).rowcount

    def close(self) -> None:
        with contextlib.suppress(IndexError):
            while True:
                self._idle.pop().close()

    @contextlib.contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            connection = self._idle.pop()
        except IndexError:
            connection = self._connect()
        try:
            yield connection
        except BaseException:
            connection.close()  # Closing rolls back, even after a full disk.
            raise
        if len(self._idle) < MAX_IDLE_CONNECTIONS:
            self._idle.append(connection)
        else:
            connection.close()

    def _connect(self) -> sqlite3.Connection:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        connection = sqlite3.connect(
            self.path, self.busy_seconds, isolation_level=None, check_same_thread=False
        )
        try:
            self._set_up(connection)
        except BaseException:
            connection.close()
            raise
        return connection

    def _set_up(self, connection: sqlite3.Connection) -> None:
        connection.execute(f"PRAGMA synchronous = {'FULL' if self.durable else 'OFF'}")
        connection.execute(f"PRAGMA journal_size_limit = {MAX_IDLE_LOG_BYTES}")
        # Turning WAL on ignores the busy timeout while another connection sets up a new file.
        give_up_at = time.monotonic() + self.busy_seconds
        while True:
            try:
                connection.executescript(f"PRAGMA journal_mode = WAL; {self.schema}")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up_at:
                    raise
                time.sleep(0.005)
            else:
                return
