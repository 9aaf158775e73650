"""How the threads of this process share a database file.

Within one process DuckDB lets a file be open for reading or for writing, never both. So each file
has a readers-writer lock, and its readers share one attachment, each with a cursor of their own.
Only DuckDB opens the file: closing any other descriptor of it would drop all of this process's
locks against other processes, those of the caller's own connections too.
"""

import os
import sys
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Literal, cast

import duckdb

from imdb_centrality.store import duck
from imdb_centrality.system.locks import descriptor_of, lock_again
from imdb_centrality.system.semaphore import FairSemaphore

Mode = Literal["read", "write", "copy"]  # To copy the file, a thread reads it alone.

# Threads that follow one another with no gap would lock other processes out for ever. So once the
# file has been busy for the first of these times, new users of it pause for the second.
_BUSY_SECONDS, _PAUSE_SECONDS = 2.0, 0.15


class OpenHereError(Exception):
    """The caller has the file open in a way that cannot be shared. Waiting would be no use."""


class _SharedFile:
    def __init__(self) -> None:
        self.lock = FairSemaphore(sys.maxsize)
        self._busy_from = 0.0  # Since when the file is busy. During a pause, that is the future.
        self._thread = threading.local()  # It has a `connection` while the thread holds the lock.
        self._attaching = threading.Lock()  # It guards the next two.
        self._readers, self._attachment = 0, ExitStack()

    def open(
        self, file: Path, mode: Mode, threads: int | None, stack: ExitStack
    ) -> duck.Connection:
        """Wait for the lock, and connect. Closing the stack undoes both."""
        if held := vars(self._thread).get("connection"):
            if mode != "read":
                raise OpenHereError
            return cast(duck.Connection, held)
        self._let_other_processes_in()
        stack.enter_context(self.lock.holding(1 if mode == "read" else self.lock.permits))
        if mode == "read":
            with self._attaching:  # The first reader attaches the file.
                if not self._readers:
                    self._forget_readers()
                    self._attached = _connect(file, mode, threads, self._attachment)
                self._readers += 1
                stack.callback(self._leave)
                connection = stack.enter_context(duck.cursor(self._attached))
        else:
            self._forget_readers()
            connection = _connect(file, mode, threads, stack)
        stack.callback(vars(self._thread).clear)
        self._thread.connection = connection
        return connection

    def _forget_readers(self) -> None:
        """Nobody is reading now, but Ctrl-C may have stopped the last reader's clean-up."""
        self._readers = 0
        self._attachment.close()

    def _leave(self) -> None:
        with self._attaching:
            self._readers -= 1
            if not self._readers:
                self._attachment.close()

    def _let_other_processes_in(self) -> None:
        now = time.monotonic()
        if not len(self.lock):
            self._busy_from = max(self._busy_from, now)
        elif now > self._busy_from + _BUSY_SECONDS:
            self._busy_from = now + _PAUSE_SECONDS
        if (pause := self._busy_from - now) > 0:
            time.sleep(pause)


_FILES: dict[object, _SharedFile] = {}


def shared(file: Path) -> _SharedFile:
    """The file's one `_SharedFile` in this process, by whatever path the file is named.

    A forked child gets its own. On a drive that gives no inode numbers, the resolved path is used.
    """
    found = file.stat()
    key = os.getpid(), found.st_dev, found.st_ino or file.resolve()
    return _FILES.setdefault(key, _SharedFile())


def _connect(file: Path, mode: Mode, threads: int | None, stack: ExitStack) -> duck.Connection:
    """Open the file; or share what the caller has open, as in a notebook."""
    # DuckDB would let a second reader in, and closing that one would drop the caller's lock.
    attached: tuple[type[Exception], ...] = (duckdb.ResourceInUseException,)
    if descriptor_of(file) is None:
        try:
            opening = duck.write if mode == "write" else duck.read
            return stack.enter_context(opening(file, threads))
        except (duckdb.ResourceInUseException, duckdb.ConnectionException):
            attached += (duckdb.IOException,)  # On Windows the caller's own lock refuses us first.
    try:
        for read_only in {"read": (False, True), "write": (False,), "copy": ()}[mode]:
            with suppress(duckdb.ConnectionException):  # It is open in the other mode.
                return stack.enter_context(duck.join(file, read_only=read_only))
    except attached:  # The caller has attached the file.
        lock_again(file)  # DuckDB has just opened and closed it, which dropped the caller's lock.
    raise OpenHereError
