"""Opening the database file: briefly, patiently, and only if it is ours.

A DuckDB writer locks out every other process, so no connection is held while a search runs. Only
DuckDB opens the file: closing any other descriptor of it would drop all of this process's locks,
those of the caller's own connections too.
"""

import math
import os
import re
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from imdb_centrality.errors import CentralityError
from imdb_centrality.output.advice import command
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.store import duck
from imdb_centrality.system.files import (
    NOT_PERMITTED,
    cannot_read,
    cannot_write,
    error_code,
)
from imdb_centrality.system.locks import descriptor_of, lock_again

FORMAT_VERSION = 3
DEFAULT_PATH = Path("imdb.duckdb")
PATH_VARIABLE = "IMDB_CENTRALITY_DB"  # The command line takes its default from this.
LOCK_WAIT_SECONDS = 30.0

# DuckDB's own words. What the system adds to them is translated on Windows.
_LOCKED = ("set lock", "Conflicting lock", "already open in", "used by another process")
_DAMAGED = re.compile("Corrupt |Could not read enough bytes")
# Within one process DuckDB refuses to open a file for reading and for writing at once.
_IN_PROCESS = threading.RLock()


class StorageError(CentralityError):
    """The file cannot be used, whatever the question."""


class ReadOnlyError(StorageError):
    """The database can be read but not written."""


class LockedError(StorageError):
    """Another connection stands in the way."""


class ReplacedError(StorageError):
    """The file holds other data than it did when it was first opened."""


class Store:
    """A database file, tied to the data that it held when first opened."""

    def __init__(self, path: Path, progress: Progress = SILENT, threads: int | None = None) -> None:
        self.path = path
        self.progress = progress
        self.threads = threads  # The most that any work on it may use, or None for all cores.
        self.fingerprint: tuple[object, ...] | None = None  # It names the data, once that is seen.
        self._reading: duck.Connection | None = None
        self._copy: Path | None = None  # Stands in for a file that cannot be written.
        self._keeps_results = True
        self._locked_out_at = -math.inf  # When a wait for a lock was last given up.
        self._can_store = False  # True once `prepare_to_store` has made sure of it.

    @contextmanager
    def read(self) -> Iterator[duck.Connection]:
        """A short-lived connection for queries. Reads within it share it, which saves opening."""
        with _IN_PROCESS, ExitStack() as stack:
            if self._reading is None:
                connection, version = stack.enter_context(self._open(read_only=True))
                if version < FORMAT_VERSION:
                    stack.close()
                    self._migrate_to_read()
                    connection, _ = stack.enter_context(self._open(read_only=True))
                self._reading = connection
                stack.callback(setattr, self, "_reading", None)
            yield self._reading

    @contextmanager
    def write(self) -> Iterator[duck.Connection]:
        """A short-lived transaction: all of it is stored, or none."""
        if self._keeps_results:  # A copy that was only migrated for reading must take no writes.
            self._copy = None
        with self._open(read_only=False) as (connection, _):
            connection.begin()
            yield connection
            connection.commit()

    def query(self, name: str, unwanted: str = "", /, **parameters: object) -> Rows:
        """The rows of one query in the `sql` folder, without any column of the `unwanted` name."""
        with self.read() as connection:
            return duck.query(connection, name, unwanted, **parameters)

    def arrays(self, name: str, **parameters: object) -> list[Any]:
        """The columns of such a query, as numpy arrays."""
        with self.read() as connection:
            sql, values = duck.statement(name, **parameters)
            return list(connection.sql(sql, params=values).fetchnumpy().values())

    def command(self, *words: object) -> str:
        """A command on this database, for a message."""
        return command(*words, *self.arguments())

    def arguments(self) -> list[str]:
        """The command-line options that name this database."""
        usual = Path(os.environ.get(PATH_VARIABLE) or DEFAULT_PATH)
        return [] if self.path.absolute() == usual.absolute() else ["--db", str(self.path)]

    def prepare_to_store(self) -> None:
        """If the file is read-only, go on with a temporary copy, so that questions are answered."""
        if self._can_store and _writable(self._copy or self.path):
            return
        with _IN_PROCESS:
            try:
                with self.write():
                    pass
            except ReadOnlyError:
                self.progress.note(f"{self.path} is read-only, so new results will not be kept.")
                self._keeps_results = False
                self._use_copy()
            self._can_store = True

    def discard_copy(self) -> None:
        """Remove any temporary copy now, for a process that may end without cleaning up."""
        if self._copy is not None:
            shutil.rmtree(self._copy.parent, ignore_errors=True)

    def _migrate_to_read(self) -> None:
        try:
            with self._open(read_only=False, patient=False):
                return
        except (ReadOnlyError, LockedError):
            self._use_copy()
        with self._open(read_only=False):
            pass

    def _migrate(self, connection: duck.Connection, version: int) -> None:
        connection.begin()
        for script in (f"from_format_{version}", "results", "migrated"):
            connection.execute(duck.script(f"sql/schema/{script}"))
        connection.commit()
        if self._copy is None:
            self.progress.note(
                f"Migrated {self.path} from format {version} to {FORMAT_VERSION}, with all its "
                "results. Older releases of imdb-centrality can no longer open it."
            )

    def _use_copy(self) -> None:
        folder = Path(tempfile.mkdtemp(prefix="imdb-centrality-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        real = self.path.resolve()
        with self._open(read_only=True, must_not_share=True):
            for file in filter(Path.exists, [log_of(real), real]):
                shutil.copyfile(file, folder / file.name)
        self._copy = folder / real.name

    @contextmanager
    def _open(
        self, *, read_only: bool, patient: bool = True, must_not_share: bool = False
    ) -> Iterator[tuple[duck.Connection, int]]:
        """A connection, and the format that it found. A writer has brought that up to date."""
        file = self._copy or self.path
        try:
            with _IN_PROCESS:
                self._check_file(file, read_only=read_only)
                with ExitStack() as stack:
                    connection = self._connect(stack, file, read_only, patient, must_not_share)
                    version = self._check_contents(connection)
                    if not read_only and version < FORMAT_VERSION:
                        self._migrate(connection, version)
                    yield connection, version
        except (*duck.STORAGE_ERRORS, duckdb.CatalogException, duckdb.BinderException) as error:
            raise self._explain(error, read_only=read_only) from error
        except duckdb.Error as error:
            if not _DAMAGED.search(str(error)):  # A failed checksum has no class of its own.
                raise
            raise self._explain(error, read_only=read_only) from error
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # DuckDB turns Ctrl-C into this.
                raise KeyboardInterrupt from None
            raise

    def _check_file(self, file: Path, *, read_only: bool) -> None:
        try:
            exists = file.exists()
        except OSError as error:
            raise StorageError(cannot_read(self.path, error).message) from error
        if not exists:
            raise StorageError(
                f"There is no database at {self.path}. Make one with `ingest` or `run`, name "
                "another with --db, or try `imdb-centrality demo`."
            )
        if not file.is_file():
            raise self._not_ours()
        if not read_only and not _writable(file):
            raise self._read_only()

    def _connect(
        self, stack: ExitStack, file: Path, read_only: bool, patient: bool, must_not_share: bool
    ) -> duck.Connection:
        deadline = time.monotonic() + self._patience() * patient
        attempts = 0
        # DuckDB would let a second reader in, and closing that one would drop the caller's lock.
        if descriptor_of(file) is not None:
            return stack.enter_context(self._join(file, read_only, must_not_share))
        while True:
            try:
                opening = duck.read if read_only else duck.connect
                return stack.enter_context(opening(file, self.threads))
            except (duckdb.ResourceInUseException, duckdb.ConnectionException):
                return stack.enter_context(self._join(file, read_only, must_not_share))
            except duckdb.IOException as error:
                if not any(sign in str(error) for sign in _LOCKED):
                    raise
                if time.monotonic() >= deadline:
                    self._locked_out_at = time.monotonic()
                    raise LockedError(
                        f"{self.path} is locked by another program. Close it, or wait for it to "
                        "end, and run the command again."
                    ) from error
                if (attempts := attempts + 1) == 40:
                    self.progress.note(f"Waiting for another program to unlock {self.path}.")
                time.sleep(0.05)

    def _patience(self) -> float:
        """The seconds for which to wait for another program's lock."""
        return LOCK_WAIT_SECONDS

    def _join(self, file: Path, read_only: bool, must_not_share: bool) -> duck.Connection:
        """Share what the caller has open. Waiting would be no use: they are waiting for us."""
        try:
            modes = () if must_not_share else (False, read_only)  # A writer's will serve for both.
            for mode in modes:
                with suppress(duckdb.ConnectionException):  # It is open in the other mode.
                    return duck.join(file, read_only=mode)
        except duckdb.ResourceInUseException:  # It is attached, and DuckDB has peeked into it.
            lock_again(file)
        raise LockedError(
            f"{self.path} is open in a DuckDB connection of this very process, which cannot be "
            "shared for this. Close that connection, or detach the file, and try again."
        )

    def _check_contents(self, connection: duck.Connection) -> int:
        try:
            [(version,)] = connection.execute("from imdb_centrality").fetchall()
        except (duckdb.CatalogException, duckdb.BinderException, ValueError):
            raise self._not_ours() from None
        if not isinstance(version, int) or version < 1:
            raise self._not_ours()
        if version > FORMAT_VERSION:
            raise StorageError(
                f"{self.path} has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade imdb-centrality, or name another file with --db."
            )
        if len(sources := duck.fetch(connection.execute("from source")).dicts()) != 1:
            raise self._damaged("has lost the record of its source")
        [source] = sources
        fingerprint = source["fingerprint"], source.get("reader", 1), source.get("ratings")
        if self.fingerprint not in (None, fingerprint):
            raise ReplacedError(
                f"The data in {self.path} was replaced meanwhile. Run the command again."
            )
        self.fingerprint = fingerprint
        return version

    def _not_ours(self) -> StorageError:
        return StorageError(
            f"{self.path} is not an imdb-centrality database, and was left as it is. "
            "Name another file with --db."
        )

    def _read_only(self) -> ReadOnlyError:
        return ReadOnlyError(
            f"{self.path} is read-only. Make it and its folder writable, or work on a copy."
        )

    def _explain(self, error: duckdb.Error, *, read_only: bool) -> StorageError:
        if "not a valid DuckDB database" in str(error):
            return self._not_ours()
        if isinstance(error, duckdb.CatalogException | duckdb.BinderException):
            return self._damaged("lacks a table or a column that it was made with")
        if isinstance(error, duckdb.SerializationException) or _DAMAGED.search(str(error)):
            return self._damaged("is damaged or cut short")
        if isinstance(error, duckdb.OutOfMemoryException):
            return StorageError(
                f"There is too little memory, or disk space to stand in for it, to work on "
                f"{self.path}. Free some, and try again: what was stored before is kept."
            )
        if read_only and not error_code(error):
            return self._damaged("cannot be read")
        if not read_only and error_code(error) in NOT_PERMITTED:
            return self._read_only()
        return StorageError((cannot_read if read_only else cannot_write)(self.path, error).message)

    def _damaged(self, fault: str) -> StorageError:
        return StorageError(
            f"{self.path} {fault}. Put back a good copy; or move it away, and make it anew with "
            f"{command('ingest', 'SOURCE', '--db', self.path)}."
        )


def log_of(database: Path) -> Path:
    """DuckDB's write-ahead log, which a killed writer leaves beside the file."""
    return database.with_name(database.name + ".wal")


def _writable(file: Path) -> bool:
    """Whether we may write the file, and its log beside it.

    The superuser passes every access check, so the file's mode is asked too. The folder's is not:
    Windows calls any customised folder read-only.
    """
    may = all(os.access(path, os.W_OK) for path in (file, file.resolve().parent))
    return may and bool(file.stat().st_mode & 0o222)
