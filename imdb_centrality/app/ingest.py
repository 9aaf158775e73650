"""Loading a source: all or nothing.

The data is built in a new file beside the database. When that is complete it takes the database's
name or, if there is one already, its tables take the place of the old ones in one transaction. So
tables that a user has added stay, and so does any connection that they have open.
"""

import hashlib
import json
import os
import uuid
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from imdb_centrality import options as o
from imdb_centrality.app.sources import FileRecord, Source, identify
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.dumps import RATINGS
from imdb_centrality.films.legacy import GENRES_LIST
from imdb_centrality.films.options import Filter, IngestOptions, ReadOptions, three_genres_caveat
from imdb_centrality.films.origin import READER, Origin, origin_of
from imdb_centrality.films.staging import Staging
from imdb_centrality.films.tables.sheets import Sheet
from imdb_centrality.output.message import Message, Text, joined
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted, listed
from imdb_centrality.progress import Progress
from imdb_centrality.store import duck, schema
from imdb_centrality.store.database import ReadOnlyError, Store, log_of
from imdb_centrality.store.renew import renew
from imdb_centrality.system.files import cannot_read, cannot_write, readable_name, scratch_beside
from imdb_centrality.system.forks import require_polars
from imdb_centrality.system.threads import awaited
from imdb_centrality.text.containers import Unpacker, unpacking

_CAST_SHOWN = 6
KEEP_BOTH = Message(
    "To keep it, name a new database with {}; {} then compares the two. ", o.DB, o.AGAINST
)


@dataclass(frozen=True)
class _IngestJob:
    source: Source
    future_records: Future[dict[str, FileRecord]]  # A new database does not wait for checksums.
    filter: Filter
    reading: ReadOptions

    @property
    def records(self) -> dict[str, FileRecord]:
        try:
            return awaited(self.future_records)
        except OSError as error:
            raise cannot_read(error.filename or self.source.name, error) from error

    @property
    def ratings(self) -> str | None:
        """The checksum of title.ratings. It changes no credit, so it is not in the fingerprint."""
        return self.records[RATINGS].checksum if RATINGS in self.records else None

    @property
    def checksums(self) -> dict[str, str]:
        """The checksums of the files that the credits come from."""
        return {key: record.checksum for key, record in self.records.items() if key != RATINGS}

    @property
    def fingerprint(self) -> str:
        identity = [self.checksums, self.filter.recorded(), self.reading.recorded()]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()

    def as_before_reader_4(self, origin: Origin) -> "_IngestJob":
        """This job as an earlier release would have recorded it, to compare fingerprints.

        With no option given, those releases guessed an encoding, took names as written, and went
        without genres.list. So the options that now ask for these are left out.
        """
        reading, filter = replace(self.reading, names_as_written=False), self.filter
        if origin.reading["encoding"] is None:
            reading = replace(reading, encoding=None)
        if self.source.kind == "legacy" and GENRES_LIST not in self.records:
            filter = replace(filter, exclude_genres=origin.filter.exclude_genres)
        return replace(self, reading=reading, filter=filter)


def ingest(
    path: Path | Sheet,
    database: Path,
    options: IngestOptions,
    progress: Progress,
    threads: int | None = None,
) -> Rows:
    """Make `database` hold the source at `path`, unless it does already. Returns the account."""
    require_polars("Loading a source")
    new_store = partial(Store, database, progress, threads)  # Each is tied to the data it sees.
    notes = None
    with unpacking(beside=database) as unpacker, ThreadPoolExecutor(1) as background:
        job = _job(path, options, unpacker, background)
        if _needs_reading(new_store(), job, options.replace):
            target = duck.usable(database)
            with scratch_beside(target) as scratch:
                notes = _build(job, built := scratch / "new.duckdb", new_store())
                if not target.exists():
                    log_of(target).unlink(missing_ok=True)
                    built.replace(target)
                # Another process may have been at work meanwhile.
                elif _needs_reading(store := new_store(), job, options.replace):
                    _renew(store, built, options.replace)
    origin = origin_of(store := new_store())
    for note in [*(notes or origin.notes), *_sample_notes(store, origin)]:
        progress.tell(note)
    if origin.kind == "dumps" and origin.filter.genres:
        progress.note(three_genres_caveat(origin.filter.genres))
    return origin.account


def _job(
    path: Path | Sheet, options: IngestOptions, unpacker: Unpacker, background: Executor
) -> _IngestJob:
    try:
        source, reading = identify(path, unpacker), options.reading
        if options.filter.billed and source.kind == "credits":
            fault = (
                "A film table has no billing order. Leave out {}, or give IMDb's dumps or lists."
            )
            raise CentralityError(Message(fault, o.BILLED))
        if source.kind != "credits":  # Its names are taken as written in any case.
            reading = replace(reading, names_as_written=False)
        records = background.submit(source.records)
        if source.frame:  # The caller's frame may not be safe to read on two threads.
            awaited(records)
        return _IngestJob(source, records, options.filter, reading)
    except OSError as error:
        raise cannot_read(error.filename or str(path), error) from error


def _renew(store: Store, built: Path, replace: bool) -> None:
    by_earlier_release = not replace and origin_of(store).reader < READER
    kept = renew(store, built, keep_results=not replace)
    if kept and by_earlier_release:
        store.progress.note("Read again by this release: the same credits, so results are kept.")
    elif kept:
        store.progress.note("Read the new votes. Results are kept, but for any that rest on votes.")
    elif not replace:
        store.progress.note(
            "Read again by this release, whose corrected reading gives other credits. The stored "
            "results no longer hold, and will be computed anew."
        )


def _sample_notes(store: Store, origin: Origin) -> Iterator[str]:
    """Notes with a sample of what was read, so that the user can see if it was misread."""
    if origin.kind != "credits" and not origin.ratings:
        return
    with store.batch():
        [sizes], is_table = store.query("fact_counts").dicts(), origin.kind == "credits"
        sample = store.query("sample_film").data if is_table else []
    for actor, films, title, year, cast in sample:
        names = listed([repr(name[:60]) for name in cast], most=_CAST_SHOWN)
        yield f"For example, {title[:80]!r} ({year}) has {names}."
        busiest = "actor" if origin.filter.keeps_actors else "person"
        yield f"The busiest {busiest} is {actor[:60]!r}, with {counted(films, 'film')}."
    for fact in ("votes", "countries"):
        if sizes[fact] or (fact == "votes" and origin.ratings):
            yield f"The {fact} are known for {sizes[fact]:,} of {counted(sizes['films'], 'film')}."


def _needs_reading(store: Store, job: _IngestJob, replace: bool) -> bool:
    """Whether to read the source. It raises if the database holds other data, unless `replace`."""
    if not os.path.exists(store.path):  # noqa: PTH110  (`Path.exists` raises on a bad path)
        return True
    if not replace:
        origin = origin_of(store)
        asked = job.as_before_reader_4(origin) if origin.reader < 4 else job
        if origin.fingerprint != asked.fingerprint:
            raise _other_data_error(store, origin, asked)
        if origin.reader >= READER and job.ratings in (None, origin.ratings):
            store.progress.note(f"{store.path} already holds this source under this filter.")
            return False
    try:
        with store.write():
            return True
    except ReadOnlyError:
        if replace:
            raise
    store.progress.note(f"{store.path} is read-only, so it keeps its earlier reading.")
    return False


def _other_data_error(store: Store, origin: Origin, job: _IngestJob) -> CentralityError:
    changes: list[Text] = []
    held = [checksum for *_, checksum in origin.files.data if checksum != origin.ratings]
    if sorted(held) != sorted(job.checksums.values()):
        changes.append(f"the files changed (it holds {origin.name})")
    if origin.filter != job.filter:
        changes.append(
            Message("the filter changed (it was loaded with {})", origin.filter.described())
        )
    if origin.reading != job.reading.recorded() or not changes:
        changes.append("the way to read the files changed (columns, casts, a query or the like)")
    return CentralityError(
        Message("{} holds other data: {}. ", store.path, joined(", and ", changes))
        + KEEP_BOTH
        + Message("Or add {} to discard that data and its results.", o.REPLACE)
    )


def _build(job: _IngestJob, file: Path, store: Store) -> list[Text]:
    """Build a new database in `file`. Returns the notes on the source, advice included."""
    database, progress = store.path, store.progress
    size = sum(path.stat().st_size for path in job.source.files.values())
    try:
        with duck.connect(file, store.threads) as connection:
            schema.create(connection)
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
    return staging.notes


def _record(job: _IngestJob, staging: Staging) -> None:
    invented = job.source.invented or job.reading.invented
    settings = json.dumps(job.filter.recorded()), json.dumps(job.reading.recorded())
    name, path = job.source.name, job.source.path and readable_name(str(job.source.path))
    source = job.fingerprint, job.source.kind, name, invented, *settings, READER, path
    # Advice on options is for whoever is reading the source now, and is not stored.
    facts = [readable_name(note) for note in staging.notes if isinstance(note, str)]
    tables: dict[str, list[list[object]]] = {
        "imdb_centrality": [[schema.FORMAT_VERSION]],
        "source": [[*source, job.ratings, str(uuid.uuid4()), None]],
        "source_files": [list(record) for record in job.records.values()],
        "source_counts": [[position, *count] for position, count in enumerate(staging.counts)],
        "source_notes": [[position, note] for position, note in enumerate(facts)],
    }
    staging.connection.begin()
    for table, rows in tables.items():
        if rows:
            insert = f"insert into {table} values ({'?,' * len(rows[0])})"
            staging.connection.executemany(insert, rows)
    staging.connection.commit()
