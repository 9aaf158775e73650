"""Loading a source: all or nothing.

The new database is built beside the old one, and takes its name only when it is complete.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

import duckdb

from imdb_centrality import duck
from imdb_centrality.errors import CentralityError
from imdb_centrality.files import cannot_write, scratch_beside
from imdb_centrality.progress import Progress
from imdb_centrality.sources.filter import Filter
from imdb_centrality.sources.source import Source, identify
from imdb_centrality.sources.staging import Staging
from imdb_centrality.store.database import FORMAT_VERSION, Store

MEMORY_LIMIT = "2GB"  # Beyond this, DuckDB spills to the scratch folder.


@dataclass(frozen=True)
class Reading:
    """What a source cannot say of itself."""

    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    invented: bool = False


def ingest(
    path: Path, database: Path, filter: Filter, reading: Reading, replace: bool, progress: Progress
) -> None:
    """Make `database` hold the source at `path`, unless it does already."""
    try:
        source = identify(path)
        checksums = source.checksums()
    except OSError as error:
        raise CentralityError(f"{error.filename} cannot be read: {error.strerror}.") from error
    identity = json.dumps([checksums, asdict(filter), asdict(reading)], sort_keys=True)
    fingerprint = hashlib.sha256(identity.encode()).hexdigest()
    if not replace and _holds(database, fingerprint):
        progress.note(f"{database} already holds this source under this filter.")
        return
    _await_turn(database)

    target = database.resolve()
    with scratch_beside(target) as scratch:
        try:
            with duck.connect(scratch / "new.duckdb") as connection:
                staging = _load(connection, source, filter, reading, progress)
                origin: list[object] = [fingerprint, source.kind, path.resolve().name]
                origin += [source.invented or reading.invented]
                origin += [json.dumps(asdict(filter)), json.dumps(asdict(reading))]
                _record(staging, origin, source, checksums)
                connection.execute("checkpoint")  # Closing would hide a failure to write.
        except (*duck.STORAGE_ERRORS, duckdb.OutOfMemoryException) as error:
            raise cannot_write(database, str(error).splitlines()[0]) from error
        if not replace:
            _holds(database, fingerprint)  # Another process may have made it meanwhile.
        _await_turn(database)
        target.with_name(target.name + ".wal").unlink(missing_ok=True)
        (scratch / "new.duckdb").replace(target)


def _holds(database: Path, fingerprint: str) -> bool:
    """Whether the database has this data. It is an error if it has other data."""
    if not database.exists():
        return False
    with Store(database).read() as connection:
        [(stored, name)] = connection.execute("select fingerprint, name from source").fetchall()
    if stored != fingerprint:
        raise CentralityError(
            f"{database} holds other files or another filter (from {name}). Add --replace to "
            "discard that data and its results, or name another database with --db."
        )
    return True


def _await_turn(database: Path) -> None:
    """Make sure that an existing file is ours, writable, not in use, and has no pending log."""
    if database.exists():
        with Store(database).write():
            pass


def _load(
    connection: duck.Connection,
    source: Source,
    filter: Filter,
    reading: Reading,
    progress: Progress,
) -> Staging:
    connection.execute(f"set memory_limit = '{MEMORY_LIMIT}'")
    connection.execute(duck.script("sql/schema"))
    size = sum(file.stat().st_size for file in source.files.values())
    with progress.task("Reading", size) as advance:
        has_types = source.kind != "credits"
        staging = Staging(connection, filter, has_types, reading.encoding, advance)
        source.stage(reading.columns, staging)
    with progress.task("Storing"):
        staging.finish()
    return staging


def _record(
    staging: Staging, origin: list[object], source: Source, checksums: dict[str, str]
) -> None:
    tables: dict[str, list[list[object]]] = {
        "imdb_centrality": [[FORMAT_VERSION]],
        "source": [origin],
        "source_files": [
            [file.name, file.stat().st_size, checksums[key]] for key, file in source.files.items()
        ],
        "source_counts": [[place, *count] for place, count in enumerate(staging.counts)],
        "source_notes": [[place, note] for place, note in enumerate(staging.notes)],
    }
    for table, rows in tables.items():
        for row in rows:
            staging.connection.execute(f"insert into {table} values ({'?,' * len(row)})", row)
