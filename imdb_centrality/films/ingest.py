"""Loading a source: all or nothing.

The new database is built beside the old one, and takes its name only when it is complete.
"""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from imdb_centrality.errors import CentralityError
from imdb_centrality.films.filter import Filter
from imdb_centrality.films.loading import Load, Reading
from imdb_centrality.films.origin import origin_of
from imdb_centrality.films.source import Source, identify
from imdb_centrality.films.staging import Staging
from imdb_centrality.output.rows import Rows
from imdb_centrality.progress import Progress
from imdb_centrality.store import duck
from imdb_centrality.store.database import FORMAT_VERSION, Store, log_of
from imdb_centrality.system.files import cannot_write, scratch_beside


@dataclass(frozen=True)
class _Job:
    name: str
    source: Source
    checksums: dict[str, str]
    filter: Filter
    reading: Reading

    @property
    def fingerprint(self) -> str:
        identity = [self.checksums, asdict(self.filter), asdict(self.reading)]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()


def ingest(path: Path, database: Path, load: Load, progress: Progress) -> Rows:
    """Make `database` hold the source at `path`, unless it does already. Returns the account."""
    try:
        source = identify(path)
        job = _Job(path.resolve().name, source, source.checksums(), load.filter, load.reading)
    except OSError as error:
        raise CentralityError(f"{error.filename} cannot be read: {error.strerror}.") from error
    store = Store(database, progress)
    if not load.replace and _holds(store, job):
        progress.note(f"{database} already holds this source under this filter.")
    else:
        _await_turn(store)
        target = duck.usable(database)
        with scratch_beside(target) as scratch:
            _build(job, scratch / "new.duckdb", database, progress)
            if load.replace or not _holds(
                store, job
            ):  # Another process may have made it meanwhile.
                _await_turn(store)
                log_of(target).unlink(missing_ok=True)
                (scratch / "new.duckdb").replace(target)
    origin = origin_of(Store(database, progress))
    for note in origin.notes:
        progress.note(note)
    return origin.account


def _holds(store: Store, job: _Job) -> bool:
    """Whether the database has this job's data. It is an error if it has other data."""
    if not store.path.exists():
        return False
    with store.read() as connection:
        [(stored, name)] = connection.execute("select fingerprint, name from source").fetchall()
    if stored != job.fingerprint:
        raise CentralityError(
            f"{store.path} holds other files or another filter (from {name}). Add --replace to "
            "discard that data and its results, or name another database with --db."
        )
    return True


def _await_turn(store: Store) -> None:
    """Make sure that an existing file is ours, writable, not in use, and has no pending log."""
    if store.path.exists():
        with store.write():
            pass


def _build(job: _Job, file: Path, database: Path, progress: Progress) -> None:
    size = sum(path.stat().st_size for path in job.source.files.values())
    has_types = job.source.kind != "credits"
    try:
        with duck.connect(file) as connection:
            connection.execute(duck.script("sql/schema/data"))
            connection.execute(duck.script("sql/schema/results"))
            with progress.task("Reading", size) as advance:
                staging = Staging(
                    connection, file.parent, job.filter, has_types, job.reading.encoding, advance
                )
                job.source.stage(job.reading, staging)
            with progress.task("Storing"):
                staging.finish()
                _record(job, staging)
                connection.execute("checkpoint")  # Closing would hide a failure to write.
    except duck.STORAGE_ERRORS as error:
        raise cannot_write(database, str(error).splitlines()[0]) from error


def _record(job: _Job, staging: Staging) -> None:
    invented = job.source.invented or job.reading.invented
    settings = json.dumps(asdict(job.filter)), json.dumps(asdict(job.reading))
    files = job.source.files.items()
    tables: dict[str, list[list[object]]] = {
        "imdb_centrality": [[FORMAT_VERSION]],
        "source": [[job.fingerprint, job.source.kind, job.name, invented, *settings, 1, None]],
        "source_files": [
            [path.name, path.stat().st_size, job.checksums[key], None] for key, path in files
        ],
        "source_counts": [[place, *count] for place, count in enumerate(staging.counts)],
        "source_notes": [[place, note] for place, note in enumerate(staging.notes)],
    }
    for table, rows in tables.items():
        for row in rows:
            staging.connection.execute(f"insert into {table} values ({'?,' * len(row)})", row)
