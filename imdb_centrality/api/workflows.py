"""From nothing to a report."""

from collections.abc import Iterable
from pathlib import Path

from imdb_centrality.api import arguments as a
from imdb_centrality.api.arguments import Among, SomeYears, StrPath, Who
from imdb_centrality.api.loading import source_of
from imdb_centrality.app.scope import Scope
from imdb_centrality.films.filter import Values, make_filter
from imdb_centrality.films.loading import Load
from imdb_centrality.films.tables.sheets import Frame
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.search.methods import Measure, Method
from imdb_centrality.store.database import Store


def fetch(
    folder: StrPath | None = None, *, base_url: str | None = None, progress: Progress = SILENT
) -> Path:
    """Download IMDb's dumps, by default to the user's cache, and return their folder."""
    from imdb_centrality.films.fetch import fetch

    url = None if base_url is None else a.text_of(base_url, "base_url")
    return fetch(
        None if folder is None else a.path_of(folder, "folder"), url, a.progress_of(progress)
    )


def run(
    source: StrPath | Frame | None = None,
    out: StrPath = "reports/latest",
    *,
    db: StrPath = "imdb.duckdb",
    replace: bool = False,
    actors: Who | Iterable[Who] = (),
    about: str | None = None,
    start: int | None = None,
    end: int | None = None,
    every: int | None = None,
    years: SomeYears | None = None,
    year: int | None = None,
    k: int = 10,
    method: Method = "batched",
    window: int | None = None,
    genres: Values | None = None,
    among: Among | None = None,
    measure: Measure = "closeness",
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Path:
    """Ingest, study and report, skipping what is done. Returns the report.

    With no `source` it keeps the dumps that `db` holds, or else fetches them. As on `ingest`,
    `genres` is a filter.
    """
    from imdb_centrality.app.reporting import Brief
    from imdb_centrality.app.run import load, run

    view = a.view_of({"window": window, "among": among, "measure": measure})
    scope = Scope(Store(a.path_of(db, "db"), a.progress_of(progress), a.threads_of(threads)), view)
    chosen, top = a.years_of(start, end, every, years, year), a.top_of(k, False, method)
    how = Load(make_filter(genres=a.view_of({"genres": genres}).genres), replace=replace)
    folder, note = a.path_of(out, "out"), None if about is None else a.text_of(about, "about")
    load(scope.store, None if source is None else source_of(source), how, None)
    named = tuple(a.who_of(who, scope.store) for who in a.each(actors))
    return run(scope, chosen, top, Brief(folder, named, about=note))[1]


def demo(out: StrPath = "demo", *, threads: int | None = None, progress: Progress = SILENT) -> Path:
    """Study an invented film world, offline, in the folder `out`. Returns the report."""
    from imdb_centrality.app.demo import run_demo

    return run_demo(a.path_of(out, "out"), a.threads_of(threads), a.progress_of(progress))[1]
