"""Opening the database file: briefly, patiently, and only if it is ours.

A DuckDB writer locks out every other process, so no connection is held while a search runs.
"""

import os
import shutil
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from imdb_centrality.errors import CentralityError
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.store import duck

FORMAT_VERSION = 2
LOCK_WAIT_SECONDS = 30.0

_MAGIC_OFFSET, _MAGIC = 8, b"DUCK"
# Within one process DuckDB refuses to open a file for reading and for writing at once.
_IN_PROCESS = threading.RLock()


class ReadOnlyError(CentralityError):
    """The database can be read but not written."""


class Store:
    """A database file, tied to the data that it held when first opened."""

    def __init__(self, path: Path, progress: Progress = SILENT) -> None:
        self.path = path
        self.progress = progress
        self._fingerprint: str | None = None
        self._reading: duck.Connection | None = None

    @contextmanager
    def read(self) -> Iterator[duck.Connection]:
        """A short-lived connection for queries. Reads within it share it, which saves opening."""
        if self._reading is not None:
            yield self._reading
            return
        with self._open(read_only=True) as self._reading:
            try:
                yield self._reading
            finally:
                self._reading = None

    @contextmanager
    def write(self) -> Iterator[duck.Connection]:
        """A short-lived transaction: all of it is stored, or none."""
        with self._open(read_only=False) as connection:
            connection.begin()
            yield connection
            connection.commit()

    def query(self, name: str, **parameters: object) -> Rows:
        """The rows of one query in the `sql` folder."""
        with self.read() as connection:
            return duck.query(connection, name, **parameters)

    def prepare_to_store(self) -> None:
        """If the file is read-only, go on with a temporary copy, so that questions are answered."""
        try:
            with self.write():
                return
        except ReadOnlyError:
            self.progress.note(f"{self.path} is read-only, so new results will not be kept.")
        folder = Path(tempfile.mkdtemp(prefix="imdb-centrality-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        with self.read():
            for file in filter(Path.exists, [log_of(self.path.resolve()), self.path.resolve()]):
                shutil.copyfile(file, folder / file.name)
        self.path = folder / self.path.resolve().name

    @contextmanager
    def _open(self, *, read_only: bool) -> Iterator[duck.Connection]:
        try:
            with _IN_PROCESS:
                self._check_file(read_only=read_only)
                if self._fingerprint is None:
                    self._migrate()
                with self._connect_when_free(read_only=read_only) as connection:
                    self._check_contents(connection)
                    connection.execute(duck.script("sql/measures"))
                    yield connection
        except duck.STORAGE_ERRORS as error:
            raise self._explain(error, read_only=read_only) from error

    def _migrate(self) -> None:
        with self._connect_when_free(read_only=True) as connection:
            self._check_contents(connection)
            if connection.execute("from imdb_centrality").fetchall() != [(1,)]:
                return
        with self._connect_when_free(read_only=False) as connection:
            connection.begin()
            connection.execute(duck.script("sql/schema/from_format_1"))
            connection.commit()

    def _check_file(self, *, read_only: bool) -> None:
        if not self.path.exists():
            raise CentralityError(
                f"There is no database at {self.path}. Make one with `imdb-centrality ingest "
                "SOURCE`, name another with --db, or try `imdb-centrality demo`."
            )
        # DuckDB would open a CSV or SQLite file as if it were a database, so look first.
        if not self.path.is_file() or _magic(self.path) != _MAGIC:
            raise self._not_ours()
        if not read_only and not all(map(_writable, [self.path, self.path.resolve().parent])):
            raise self._read_only()

    def _connect_when_free(self, *, read_only: bool) -> duck.Connection:
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        attempts = 0
        while True:
            try:
                return duck.connect(self.path, read_only=read_only)
            except (duckdb.IOException, duckdb.ConnectionException) as error:
                if not any(sign in str(error) for sign in _LOCKED):
                    raise
                if time.monotonic() > deadline:
                    raise CentralityError(
                        f"{self.path} is locked by another program. Close it, or wait for it to "
                        "end, and run the command again."
                    ) from error
                if (attempts := attempts + 1) == 40:
                    self.progress.note(f"Waiting for another program to unlock {self.path}.")
                time.sleep(0.05)

    def _check_contents(self, connection: duck.Connection) -> None:
        try:
            [(version,)] = connection.execute(
                "select format_version from imdb_centrality"
            ).fetchall()
        except (duckdb.CatalogException, duckdb.BinderException, ValueError):
            raise self._not_ours() from None
        if version > FORMAT_VERSION:
            raise CentralityError(
                f"{self.path} has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade imdb-centrality, or name another file with --db."
            )
        [(fingerprint,)] = connection.execute("select fingerprint from source").fetchall()
        if self._fingerprint not in (None, fingerprint):
            raise CentralityError(
                f"The data in {self.path} was replaced meanwhile. Run the command again."
            )
        self._fingerprint = fingerprint

    def _not_ours(self) -> CentralityError:
        return CentralityError(
            f"{self.path} is not an imdb-centrality database, and was left as it is. "
            "Name another file with --db."
        )

    def _read_only(self) -> ReadOnlyError:
        return ReadOnlyError(
            f"{self.path} is read-only. Make it and its folder writable, or work on a copy."
        )

    def _explain(self, error: duckdb.Error, *, read_only: bool) -> CentralityError:
        cause = str(error).splitlines()[0]
        if read_only:
            return CentralityError(
                f"{self.path} cannot be read ({cause}). If it is damaged, delete it and run "
                "`imdb-centrality ingest` again."
            )
        if "Permission denied" in cause or "Read-only file system" in cause:
            return self._read_only()
        return CentralityError(
            f"{self.path} cannot be written ({cause}). If the disk is full, free some space and "
            "run the command again: what was stored before is kept."
        )


_LOCKED = ("set lock", "Conflicting lock", "used by another process", "different configuration")


def log_of(database: Path) -> Path:
    """DuckDB's write-ahead log, which a killed writer leaves beside the file."""
    return database.with_name(database.name + ".wal")


def _magic(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_MAGIC_OFFSET + len(_MAGIC))[_MAGIC_OFFSET:]


def _writable(path: Path) -> bool:
    """Whether we may write. The mode is asked too, as the superuser passes every access check."""
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)
