"""Loading a source: all or nothing.

The data is built in a new file beside the database. When that is complete it takes the database's
name or, if there is one already, its tables take the place of the old ones in one transaction. So
tables that a user has added stay, and so does any connection that they have open.
"""

import hashlib
import json
import os
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

from imdb_centrality.app.sources import FileRecord, Source, identify
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import Filter, Load, Reading, three_genres
from imdb_centrality.films.origin import READER, Origin, origin_of
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.tables.sheets import Sheet
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed
from imdb_centrality.progress import Progress
from imdb_centrality.store import duck
from imdb_centrality.store.database import FORMAT_VERSION, ReadOnlyError, Store, log_of
from imdb_centrality.store.renew import renew
from imdb_centrality.system.files import cannot_read, cannot_write, readable_name, scratch_beside
from imdb_centrality.system.forks import require_polars


@dataclass(frozen=True)
class _Job:
    source: Source
    records: dict[str, FileRecord]
    filter: Filter
    reading: Reading

    @property
    def fingerprint(self) -> str:
        checksums = {key: record.checksum for key, record in self.records.items()}
        identity = [checksums, asdict(self.filter), self.reading.recorded()]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()


def ingest(
    path: Path | Sheet, database: Path, load: Load, progress: Progress, threads: int | None = None
) -> Rows:
    """Make `database` hold the source at `path`, unless it does already. Returns the account."""
    require_polars("Loading a source")
    try:
        source = identify(path)
        job = _Job(source, source.records(), load.filter, load.reading)
    except OSError as error:
        raise cannot_read(error.filename or str(path), error) from error
    new_store = partial(Store, database, progress, threads)  # Each is tied to the data it sees.
    if _needs_reading(new_store(), job, load.replace):
        target = duck.usable(database)
        with scratch_beside(target) as scratch:
            _build(job, built := scratch / "new.duckdb", new_store())
            if not target.exists():
                log_of(target).unlink(missing_ok=True)
                built.replace(target)
            # Another process may have been at work meanwhile.
            elif _needs_reading(store := new_store(), job, load.replace):
                renew(store, built, keep_results=not load.replace)
    origin = origin_of(new_store())
    for note in origin.notes:
        progress.note(note)
    if origin.kind == "dumps" and origin.filter.genres:
        progress.note(three_genres(origin.filter.genres))
    return origin.account


def _needs_reading(store: Store, job: _Job, replace: bool) -> bool:
    """Whether to read the source. It raises if the database holds other data, unless `replace`."""
    if not os.path.exists(store.path):  # noqa: PTH110  (`Path.exists` raises on a bad path)
        return True
    if not replace:
        origin = origin_of(store)
        if origin.fingerprint != job.fingerprint:
            raise _refusal(store, origin, job)
        if origin.reader >= READER:
            store.progress.note(f"{store.path} already holds this source under this filter.")
            return False
    try:
        with store.write():
            return True
    except ReadOnlyError:
        if replace:
            raise
    store.progress.note(f"{store.path} is read-only, so it keeps an earlier release's reading.")
    return False


def _refusal(store: Store, origin: Origin, job: _Job) -> CentralityError:
    changes = []
    checksums = sorted(record.checksum for record in job.records.values())
    if sorted(file["checksum"] for file in origin.files.dicts()) != checksums:
        changes.append(f"the files changed (it holds {origin.name})")
    if origin.filter != job.filter:
        changes.append(f"the filter changed (it was loaded with {origin.filter.in_words()})")
    if origin.reading != job.reading.recorded() or not changes:
        changes.append("the way to read the files changed (columns, casts, encoding or --invented)")
    return CentralityError(
        f"{store.path} holds other data: {listed(changes)}. Add --replace to discard that data "
        "and its results, or name another database with --db."
    )


def _build(job: _Job, file: Path, store: Store) -> None:
    database, progress = store.path, store.progress
    size = sum(path.stat().st_size for path in job.source.files.values())
    try:
        with duck.connect(file, store.threads) as connection:
            connection.execute(duck.script("sql/schema/data"))
            connection.execute(duck.script("sql/schema/results"))
            with progress.task("Reading", size) as advance:
                staging = Staging(
                    connection, file.parent, job.filter, job.reading.encoding, advance
                )
                job.source.stage(job.reading, staging)
            with progress.task("Storing"):
                staging.finish()
                _record(job, staging)
                connection.execute("checkpoint")  # Closing would hide a failure to write.
    except duck.STORAGE_ERRORS as error:
        raise cannot_write(database, error) from error


def _record(job: _Job, staging: Staging) -> None:
    invented = job.source.invented or job.reading.invented
    settings = json.dumps(asdict(job.filter)), json.dumps(job.reading.recorded())
    name, path = job.source.name, job.source.path and readable_name(str(job.source.path))
    tables: dict[str, list[list[object]]] = {
        "imdb_centrality": [[FORMAT_VERSION]],
        "source": [[job.fingerprint, job.source.kind, name, invented, *settings, READER, path]],
        "source_files": [list(record) for record in job.records.values()],
        "source_counts": [[position, *count] for position, count in enumerate(staging.counts)],
        "source_notes": [
            [position, readable_name(note)] for position, note in enumerate(staging.notes)
        ],
    }
    for table, rows in tables.items():
        for row in rows:
            staging.connection.execute(f"insert into {table} values ({'?,' * len(row)})", row)
