"""Short-lived connections to the database, which wait for its lock and check that it is ours.

A DuckDB writer locks out every other process, so no connection is held while a search runs.
"""

import os
import re
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

import duckdb

from imdb_centrality import options as o
from imdb_centrality.errors import CentralityError
from imdb_centrality.options import Setting
from imdb_centrality.output.message import Message, command
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.store import access, duck
from imdb_centrality.store.catalog import Catalog, SqlCatalog
from imdb_centrality.store.schema import FORMAT_VERSION, migrate
from imdb_centrality.system.files import NOT_PERMITTED, cannot_read, cannot_write, error_code
from imdb_centrality.system.locks import is_held

# DuckDB's own words. What the system adds to them is translated on Windows.
_LOCKED = re.compile("set lock|Conflicting lock|already open in")
_DAMAGED = re.compile("Corrupt |Could not read (enough|all) bytes|error in ReadFile")


class StorageError(CentralityError):
    """The file cannot be used, whatever the question."""


class ReadOnlyError(StorageError):
    """The database can be read but not written."""


class LockedError(StorageError):
    """Another connection holds the file's lock."""


class ReplacedError(StorageError):
    """The data or results that a question was using have been replaced in the file."""


class Store:
    """A database file, tied to the data that it held when first opened. Threads may share it."""

    lock_wait_seconds = 30.0  # How long to wait for another program's lock.

    def __init__(self, path: Path, progress: Progress = SILENT, threads: int | None = None) -> None:
        self.path = path
        self.progress = progress
        self.threads = threads  # The most that any work on it may use, or None for all cores.
        self.identity: tuple[object, ...] | None = None  # Which data the file held when first read.
        self.index: Catalog | None = None  # The server provides a catalog in memory.
        self.note = progress.note  # For remarks on the file itself.
        self._working_copy: Path | None = None  # A copy that is used in the file's place.
        self._migrated: Path | None = None  # A copy that is read until the file can be migrated.
        self._removers: list[Callable[[], object]] = []  # One for each copy that was begun.
        self._can_store = False  # True once `prepare_to_store` has made sure of it.
        self._thread = threading.local()  # Each thread's open `batch`, and its `connection`.

    @property
    def catalog(self) -> Catalog:
        return self.index or SqlCatalog(self.query)

    @contextmanager
    def batch(self) -> Iterator[None]:
        """The block's reads share the connection that the first opens. No write comes between."""
        if hasattr(self._thread, "batch"):
            yield
            return
        try:
            with ExitStack() as self._thread.batch:
                yield
        finally:
            vars(self._thread).clear()

    @contextmanager
    def read(self) -> Iterator[duck.Connection]:
        """A short-lived connection for queries."""
        with self.batch():
            while not hasattr(self._thread, "connection"):
                connection, version = self._thread.batch.enter_context(self._open("read"))
                if version == FORMAT_VERSION:
                    self._thread.connection = connection
                else:
                    self._thread.batch.close()
                    self._migrate_to_read()
            yield self._thread.connection

    @contextmanager
    def write(self) -> Iterator[duck.Connection]:
        """A short-lived transaction: all of it is stored, or none."""
        with self._open("write") as (connection, _):
            self._migrated = None
            connection.begin()
            yield connection
            connection.commit()

    def query(self, name: str, **parameters: object) -> Rows:
        """The rows of one query in the `sql` folder."""
        with self.read() as connection:
            return duck.query(connection, name, **parameters)

    def settings(self) -> list[Setting]:
        """The command-line options that name this database."""
        usual = Path(os.environ.get(o.DB_VARIABLE) or o.DB.default)
        return [] if self.path.absolute() == usual.absolute() else [o.DB.of(self.path)]

    def prepare_to_store(self) -> None:
        """If the file is read-only, go on with a temporary copy, so that questions are answered."""
        if self._can_store and _writable(self._working_copy or self.path):
            return
        try:
            with self.write():
                pass
        except ReadOnlyError:
            self._use_working_copy(f"{self.path} is read-only")
        self._can_store = True

    def discard_copies(self) -> None:
        """Remove any temporary copy now, for a process that may end without cleaning up."""
        for remove in self._removers:
            remove()

    def _use_working_copy(self, reason: str) -> None:
        with self._open("copy", self.path):
            if self._working_copy is None:  # Another thread may have been first.
                self._working_copy = self._migrated or self._copy()
                self.note(f"{reason}, so new results will not be kept.")

    def _migrate_to_read(self) -> None:
        try:
            with self._open("write", wait=False):
                pass
        except (ReadOnlyError, LockedError):
            with self._open("copy", self.path):
                copy = self._copy()
            with self._open("write", copy):
                self._migrated = copy

    def _copy(self) -> Path:
        folder, real = Path(tempfile.mkdtemp(prefix="imdb-centrality-")), self.path.resolve()
        self._removers.append(weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True))
        for file in filter(Path.exists, [log_of(real), real]):
            shutil.copyfile(file, folder / file.name)
        return folder / real.name

    @contextmanager
    def _open(
        self, mode: access.Mode, file: Path | None = None, wait: bool = True
    ) -> Iterator[tuple[duck.Connection, int]]:
        """Yield a connection and the file's format version. Opening to write migrates the file."""
        try:
            with ExitStack() as stack:
                connection, chosen = self._connect(stack, mode, file, wait)
                version = self._check_contents(connection)
                if mode == "write":
                    stack.enter_context(_log_as_private_as(chosen.resolve()))
                if mode == "write" and version < FORMAT_VERSION:
                    for note in migrate(connection, version):
                        self.note(note)
                    if chosen == self.path:
                        self.note(
                            f"Migrated {self.path} from format {version} to {FORMAT_VERSION}. "
                            "Older releases of imdb-centrality can no longer open it."
                        )
                yield connection, version
        except (*duck.STORAGE_ERRORS, duckdb.CatalogException, duckdb.BinderException) as error:
            raise self._explain(error, read_only=mode != "write") from error
        except duckdb.Error as error:
            if not _DAMAGED.search(str(error)):  # A failed checksum has no class of its own.
                raise
            raise self._explain(error, read_only=mode != "write") from error
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # DuckDB turns Ctrl-C into this.
                raise KeyboardInterrupt from None
            raise

    def _connect(
        self, stack: ExitStack, mode: access.Mode, file: Path | None, wait: bool
    ) -> tuple[duck.Connection, Path]:
        """Connect to the file or its copy. No lock is held while waiting for another program."""

        def target() -> Path:
            migrated = self._migrated if mode == "read" else None
            return file or self._working_copy or migrated or self.path

        deadline = time.monotonic() + (self.lock_wait_seconds if wait else 0)
        attempts, unexplained = count(), 0
        while True:
            self._check_file(chosen := target(), mode)
            try:
                connection = access.shared(chosen).open(chosen, mode, self.threads, stack)
                if chosen == target():  # During the wait, another thread may change to a copy.
                    return connection, chosen
            except access.OpenHereError:
                raise LockedError(
                    f"{self.path} is open in a DuckDB connection of this very process, which "
                    "cannot be shared for this. Close that connection, or detach the file, and "
                    "try again."
                ) from None
            except duckdb.IOException as error:
                # The holder may have let go just now, so only a third such failure in a row counts.
                unexplained = (
                    0 if _LOCKED.search(str(error)) or is_held(chosen) else unexplained + 1
                )
                if unexplained == 3:
                    raise
                if not unexplained and time.monotonic() >= deadline:
                    raise LockedError(
                        f"{self.path} is locked by another program. Close it, or wait for it to "
                        "end, and run the command again."
                    ) from error
            stack.close()
            if next(attempts) == 40:
                self.progress.note(f"Waiting for another program to unlock {self.path}.")
            time.sleep(0.05)

    def _check_file(self, file: Path, mode: access.Mode) -> None:
        try:
            exists = file.exists()
        except OSError as error:
            raise StorageError(cannot_read(self.path, error).message) from error
        if not exists:
            raise StorageError(
                f"There is no database at {self.path}. Make one with `ingest` or `run`, name "
                + Message("another with {}, or try {}.", o.DB, command("demo"))
            )
        if not file.is_file():
            raise self._not_ours()
        if mode == "write" and not _writable(file):
            raise self._read_only()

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
                f"{FORMAT_VERSION}. Upgrade imdb-centrality, "
                + Message("or name another file with {}.", o.DB)
            )
        if len(sources := duck.fetch(connection.execute("from source")).dicts()) != 1:
            raise self._damaged("has lost the record of its source")
        [source] = sources
        made = source["fingerprint"], source.get("reader", 1), source.get("ratings")
        identity = *made, source.get("generation")  # Before format 4 there was none.
        if self.identity not in (None, identity):
            raise ReplacedError(
                f"The data in {self.path} was replaced meanwhile. Run the command again."
            )
        self.identity = identity
        return version

    def _not_ours(self) -> StorageError:
        return StorageError(
            f"{self.path} is not an imdb-centrality database, and was left as it is. "
            + Message("Name another file with {}.", o.DB)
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
            + Message("{}.", command("ingest", o.SOURCE, o.DB.of(self.path)))
        )


def log_of(database: Path) -> Path:
    """DuckDB's write-ahead log, which a killed writer leaves beside the file."""
    return database.with_name(database.name + ".wal")


@contextmanager
def _log_as_private_as(database: Path) -> Iterator[None]:
    """Create the log with the database's permissions, as DuckDB would let everyone read it.

    DuckDB uses a log that is already there, and removes it afterwards.
    """
    log, mode = log_of(database), database.stat().st_mode & 0o666
    if is_ours := mode & 0o044 != 0o044 and not log.exists():
        log.touch(mode)
    try:
        yield
    finally:
        if is_ours and log.exists() and not log.stat().st_size:  # DuckDB has not needed it.
            log.unlink()


def _writable(file: Path) -> bool:
    """Whether we may write the file, and its log beside it.

    The superuser passes every access check, so the file's mode is checked too. The folder's is not:
    Windows calls any customised folder read-only.
    """
    may = all(os.access(path, os.W_OK) for path in (file, file.resolve().parent))
    return may and bool(file.stat().st_mode & 0o222)
