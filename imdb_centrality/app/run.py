"""`run` and `demo`: from a source to a report, skipping what is already done."""

from contextlib import AbstractContextManager
from datetime import date
from pathlib import Path
from typing import NamedTuple

from imdb_centrality import options as o
from imdb_centrality.app.arguments import Arguments, ingest_options_of, view_of, years_of
from imdb_centrality.app.ingest import KEEP_BOTH, ingest
from imdb_centrality.app.report import ReportOptions, write_report
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.top import TopOptions, study
from imdb_centrality.app.years import Years, study_years
from imdb_centrality.compiler import preloading
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.options import IngestOptions, three_genres_caveat
from imdb_centrality.films.origin import origin_of
from imdb_centrality.films.tables.sheets import Sheet
from imdb_centrality.output.formats import as_table
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.progress import Progress
from imdb_centrality.report.model import DEPTH
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import as_text
from imdb_centrality.store.view import View
from imdb_centrality.store.who import resolve
from imdb_centrality.system.files import cannot_write

_DEMO_SCALE = 0.028  # That makes about 50,000 actors.


class Outcome(NamedTuple):
    rankings: Rows
    report: Path
    view: View
    store: Store


def run(args: Arguments, progress: Progress) -> Outcome:
    """Load the source, study it deep enough for a report, and write that. It takes `o.RUN`."""
    scope = Scope(Store(args.db, progress, args.threads), view_of(args, o.RUN_VIEW))
    asked, top = years_of(args), TopOptions(args.k, args.ties, args.method)
    if args.against:  # A wrong path should not wait for the download.
        origin_of(Store(args.against, progress, args.threads))
    _load(scope.store, args.source, ingest_options_of(args), args.base_url)
    years = study_years(scope, asked)
    # A typo should not wait for the study.
    people = resolve(scope.store, as_text(scope.store, args.actors), scope.within(years))
    rows = study(scope, years, top, DEPTH)
    options = ReportOptions(
        args.out, tuple(person.who for person in people), top.k, args.about, args.against
    )
    report = write_report(scope, sorted({year for year, *_ in rows.data}), options)
    return Outcome(rows, report, scope.view, scope.store)


def _load(
    store: Store, source: Path | Sheet | None, how: IngestOptions, base_url: str | None
) -> None:
    """Ingest the source. With none, keep the dumps that are held, or else download IMDb's."""
    progress = store.progress
    if source is None and store.path.exists():
        if not how.replace:
            _keep_dumps(store, how)
            return
        # Any refusal should come before the download. The caller's store must not see the old
        # data, as it would be tied to it.
        with Store(store.path, progress, store.threads).write():
            pass
    with _compiling_meanwhile(store):
        if source is None:
            from imdb_centrality.films.fetch import fetch

            source = fetch(None, base_url, progress)
        for line in as_table(ingest(source, store.path, how, progress, store.threads)):
            progress.note(line)


def _compiling_meanwhile(store: Store) -> AbstractContextManager[None]:
    """The kernels of the study and the report get ready beside the download and the load."""
    return preloading(["app.searches", "search.scan"], store.progress, store.threads)


def _keep_dumps(store: Store, how: IngestOptions) -> None:
    origin = origin_of(store)
    ways_out = KEEP_BOTH + Message(
        "Or add {} to download IMDb's dumps in place of that data and its results.", o.REPLACE
    )
    if origin.kind != "dumps":
        raise CentralityError(
            f"{store.path} holds {origin.name}, not IMDb's dumps. Give that as SOURCE to go on "
            "with it. " + ways_out
        )
    if origin.filter != how.filter:
        changed = "The filter changed: {} was loaded with {}. Give the same to go on with it. {}"
        raise CentralityError(Message(changed, store.path, origin.filter.described(), ways_out))
    if (dated := origin.dated) is None:
        age = "whose date is not known"
    elif days := max((date.today() - dated).days, 0):
        age = f"which are of {dated}, {counted(days, 'day')} old"
    else:
        age = f"which are of today, {dated}"
    kept = "{} already holds dumps, {}. They are used. For new ones, name a new {}, or add {}."
    store.progress.tell(Message(kept, store.path, age, o.DB, o.REPLACE))
    if origin.filter.genres:
        store.progress.note(three_genres_caveat(origin.filter.genres))


def demo(folder: Path, threads: int | None, progress: Progress) -> Outcome:
    """Invent a dump in `folder`, study it, and write its report there."""
    from imdb_centrality.films.synthetic import write_dump

    progress.note("The demo's data is invented: every name and title is made up.")
    dump, store = folder / "invented-dump", Store(folder / "demo.duckdb", progress, threads)
    with _compiling_meanwhile(store):
        try:
            with progress.task("Inventing a film world"):
                write_dump("paper", dump, _DEMO_SCALE, threads=threads)
        except (OSError, *duck.STORAGE_ERRORS) as error:
            raise cannot_write(folder, error) from error
        ingest(dump, store.path, IngestOptions(), progress, threads)
    scope = Scope(store)
    years = study_years(scope, Years())
    rows = study(scope, years, TopOptions(), DEPTH)
    last_leader = rows.dicts()[-TopOptions.k]["id"]  # That is the first of the last year's rows.
    report = write_report(scope, years, ReportOptions(folder, (last_leader,), TopOptions.k))
    return Outcome(rows, report, scope.view, store)
