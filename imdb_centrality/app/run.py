"""From a source to a report, skipping what is already done."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from imdb_centrality.app.rankings import Top, study
from imdb_centrality.app.reporting import Brief, write_report
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import Years, study_years
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.filter import three_genres
from imdb_centrality.films.ingest import ingest
from imdb_centrality.films.loading import Load
from imdb_centrality.films.origin import origin_of
from imdb_centrality.films.tables.sheets import Sheet
from imdb_centrality.output.formats import as_table
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.report.model import DEPTH
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import resolve


def load(store: Store, source: Path | Sheet | None, how: Load, base_url: str | None) -> None:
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
    if source is None:
        from imdb_centrality.films.fetch import fetch

        source = fetch(None, base_url, progress)
    for line in as_table(ingest(source, store.path, how, progress, store.threads)):
        progress.note(line)


def _keep_dumps(store: Store, how: Load) -> None:
    origin = origin_of(store)
    ways_out = (
        "Add --replace to download IMDb's dumps in place of that data and its results, or name "
        "another database with --db."
    )
    if origin.kind != "dumps":
        raise CentralityError(
            f"{store.path} holds {origin.name}, not IMDb's dumps. Give that as SOURCE to go on "
            f"with it. {ways_out}"
        )
    if origin.filter != how.filter:
        options = origin.filter.in_words()
        raise CentralityError(
            f"The filter changed: {store.path} was loaded with {options}. Give the same to go on "
            f"with it. {ways_out}"
        )
    if (dated := origin.dated) is None:
        age = "which were loaded by release 1, on a day that it did not record"
    elif days := max((date.today() - dated).days, 0):
        age = f"which are of {dated}, {counted(days, 'day')} old"
    else:
        age = f"which are of today, {dated}"
    store.progress.note(
        f"{store.path} already holds dumps, {age}. Using them; --replace fetches new ones."
    )
    if origin.filter.genres:
        store.progress.note(three_genres(origin.filter.genres))


def run(scope: Scope, years: Years, top: Top, brief: Brief) -> tuple[Rows, Path]:
    """Study the years, deep enough for their report, and write it. Returns both."""
    actors = tuple(resolve(scope.store, who).id for who in brief.actors)  # A typo should not wait.
    rows = study(scope, study_years(scope, years), top, DEPTH)
    ranked = sorted({year for year, *_ in rows.data})
    return rows, write_report(scope, ranked, replace(brief, actors=actors, k=top.k))


def report(scope: Scope, years: Years, brief: Brief) -> Path:
    """Report on the years asked for, studying those that need it; or else on all studied years."""
    return write_report(scope, None if years == Years() else study_years(scope, years), brief)
