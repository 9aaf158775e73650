"""A store that stays for many questions, and opens the file only for what it has not in memory.

What `ingest` stored cannot change while the data's fingerprint stays the same, so that is what it
keeps. Results are always read from the file, where other programs may add to them.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, cast

from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.store import duck
from imdb_centrality.store.database import ReplacedError, Store, log_of

_LOCK_WAIT_SECONDS = 10.0
# These have few rows, and read no results.
_REMEMBERED = {"countries", "film_years", "genres", "known_facts", "last_year", "table_sizes"}
_INDEXED_TABLES = (
    "select actor, id, name, name_key from people",
    "select film, id, title, year from films",
    "from credits",
)


class ResidentStore(Store):
    """Any number of threads may use it. Call `verify` around each question."""

    def __init__(self, path: Path, progress: Progress, threads: int | None) -> None:
        super().__init__(path, progress, threads)
        self._indexed: dict[str, Callable[..., Rows]] = {}
        self._remembered = lru_cache(256)(super().query)
        self._verified: object = None  # The file's `_stamp` when it was last seen to hold our data.
        self._thread = threading.local()

    def build_index(self) -> None:
        """From then on, people and films are looked up in memory. It takes a second or two."""
        from imdb_centrality.store.index import QUERIES, Index

        tables = []
        for sql in _INDEXED_TABLES:
            with self.read() as connection:
                tables.append(duck.frame(connection, sql))
        index = Index(*tables)
        self._indexed = {name: getattr(index, name) for name in QUERIES}

    def verify(self) -> None:
        """Raise `ReplacedError` if the file holds other data by now."""
        if self._stamp() != self._verified:
            if self._copy is not None:  # What was copied may be out of date.
                raise ReplacedError(f"{self.path} has changed.")
            with super().read():
                pass

    def query(self, name: str, unwanted: str = "", /, **parameters: object) -> Rows:
        if name in self._indexed:
            return self._indexed[name](**duck.statement(name, **parameters)[1])
        if name in _REMEMBERED:
            return self._remembered(name, **duck.statement(name, **parameters)[1])
        return super().query(name, unwanted, **parameters)

    @contextmanager
    def read(self) -> Iterator[duck.Connection]:
        """As for any store, but the file is not opened until the connection is used."""
        if outer := getattr(self._thread, "reading", None):
            yield outer
            return
        with ExitStack() as stack:
            self._thread.reading = _Deferred(lambda: stack.enter_context(Store.read(self)))
            stack.callback(setattr, self._thread, "reading", None)
            yield cast(duck.Connection, self._thread.reading)

    def _check_contents(self, connection: duck.Connection) -> int:
        version = super()._check_contents(connection)
        if self._copy is None:  # The file is locked now, so no other program is changing it.
            self._verified = self._stamp()
        return version

    def _patience(self) -> float:
        """Threads wait in turn, so those behind one that has just given up do not wait again."""
        has_just_failed = time.monotonic() - self._locked_out_at < 1
        return 0 if has_just_failed else min(super()._patience(), _LOCK_WAIT_SECONDS)

    def _stamp(self) -> object:
        """Something that changes with each write to the file, or to its log."""
        found: list[os.stat_result] = []
        with suppress(OSError):
            found.append(self.path.stat())
            found.append(log_of(self.path.resolve()).stat())
        return [(file.st_ino, file.st_size, file.st_mtime_ns) for file in found]


class _Deferred:
    """Stands for a connection, which it opens on first use."""

    def __init__(self, open: Callable[[], duck.Connection]) -> None:
        self._open = open
        self._connection: duck.Connection | None = None

    def __getattr__(self, name: str) -> Any:
        if self._connection is None:
            self._connection = self._open()
        return getattr(self._connection, name)
