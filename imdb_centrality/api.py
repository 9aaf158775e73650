"""The public Python API. Each function does what the command of the same name does."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from imdb_centrality.analysis import fits, people, places, rankings
from imdb_centrality.analysis.years import study_years
from imdb_centrality.methods import Method
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.sources.filter import Values, make_filter
from imdb_centrality.store import ingest as loading
from imdb_centrality.store.database import Store
from imdb_centrality.store.origin import origin_of

StrPath = str | PathLike[str]


class Database:
    """One source under one filter, and the results computed from it.

    Results are stored and reused. No connection stays open, so there is nothing to close.

    >>> db = Database("imdb.duckdb")
    >>> db.top(year=2000, k=3)
    >>> db.path("Kevin Bacon", "Orson Welles")
    """

    def __init__(
        self,
        path: StrPath = "imdb.duckdb",
        *,
        threads: int | None = None,
        progress: Progress = SILENT,
    ) -> None:
        self._path, self._threads, self._progress = Path(path).absolute(), threads, progress
        with self._store().read():
            pass

    def __repr__(self) -> str:
        return f"Database({str(self._path)!r})"

    def _store(self) -> Store:
        return Store(self._path, self._progress)

    def account(self) -> pl.DataFrame:
        """What `ingest` read, dropped for each reason, and kept."""
        return origin_of(self._store()).account.frame()

    def study(
        self,
        *,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: Iterable[int] | None = None,
        k: int = 10,
        ties: bool = False,
        method: Method = "batched",
    ) -> pl.DataFrame:
        """The top k of each snapshot: by default every five years from 1940, and the last year."""
        store = self._store()
        chosen = study_years(store, start, end, every, years)
        return rankings.rankings(store, chosen, k, ties, method, self._threads).frame()

    def top(
        self,
        year: int | None = None,
        *,
        k: int | None = 10,
        ties: bool = False,
        method: Method = "batched",
    ) -> pl.DataFrame:
        """One ranking, by default of the last year. `k=None` ranks every actor."""
        return rankings.top(self._store(), year, k, ties, method, self._threads).frame()

    def snapshots(self) -> pl.DataFrame:
        """The stored searches, with their sizes and costs."""
        return self._store().query("snapshots").frame()

    def actor(
        self, who: str, *, years: Iterable[int] | None = None, exact: bool = False
    ) -> pl.DataFrame:
        """One actor's rank through the years. `who` is a name, an id or an IMDb address."""
        return places.actor(self._store(), who, years, exact, self._threads).frame()

    def distances(
        self, who: str, *, year: int | None = None, at: int | None = None
    ) -> pl.DataFrame:
        """How many actors lie at each distance from one or, with `at`, who lies at that one."""
        from imdb_centrality.analysis.chains import distances

        return distances(self._store(), who, year, at).frame()

    def path(self, who: str, whom: str, *, year: int | None = None) -> pl.DataFrame:
        """A shortest chain of films between two actors. It has no rows if there is none."""
        from imdb_centrality.analysis.chains import path

        return path(self._store(), who, whom, year).frame()

    def search(self, text: str, *, limit: int = 20) -> pl.DataFrame:
        """People whose names match `text`, or come near to it."""
        return people.search(self._store(), text, limit).frame()

    def fit(self) -> pl.DataFrame:
        """Regressions of the performance ratio on n, for each stored method and k."""
        return fits.fit(self._store()).frame()

    def report(
        self,
        out: StrPath = "reports/latest",
        *,
        actors: str | Iterable[str] = (),
        k: int | None = None,
        about: str | None = None,
    ) -> Path:
        """Write a Markdown report on the studied years, and return its path."""
        from imdb_centrality.report.write import write_report

        named = [actors] if isinstance(actors, str) else list(actors)
        return write_report(self._store(), Path(out), named, k, about, self._threads)

    def export(self, file: StrPath, *, year: int | None = None, costars: bool = False) -> int:
        """Write a snapshot's credits, or co-star pairs, as CSV or Parquet. Counts the rows."""
        from imdb_centrality.analysis.export import export

        return export(self._store(), year, Path(file), costars)


def ingest(
    source: StrPath,
    db: StrPath = "imdb.duckdb",
    *,
    replace: bool = False,
    preset: str = "default",
    types: Values | None = None,
    genres: Values | None = None,
    exclude_genres: Values | None = None,
    roles: Values | None = None,
    adult: bool | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    invented: bool = False,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Database:
    """Load dumps, legacy lists or a credits table, unless the database holds them already.

    `columns` maps any of actor, title, year, actor_id, title_id and genres to its heading.
    """
    filter = make_filter(
        preset, types=types, genres=genres, exclude_genres=exclude_genres, roles=roles, adult=adult
    )
    reading = loading.Reading(encoding, dict(columns or {}), invented)
    loading.ingest(Path(source), Path(db), filter, reading, replace, progress)
    return Database(db, threads=threads, progress=progress)


def fetch(
    folder: StrPath | None = None, *, base_url: str | None = None, progress: Progress = SILENT
) -> Path:
    """Download IMDb's dumps, by default to the user's cache, and return their folder."""
    from imdb_centrality.sources.fetch import fetch

    return fetch(None if folder is None else Path(folder), base_url, progress)


def run(
    source: StrPath | None = None,
    out: StrPath = "reports/latest",
    *,
    db: StrPath = "imdb.duckdb",
    replace: bool = False,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> Path:
    """Fetch (with no `source`), ingest, study and report, all by default. Returns the report."""
    source = fetch(progress=progress) if source is None else source
    database = ingest(source, db, replace=replace, threads=threads, progress=progress)
    database.study()
    return database.report(out, k=10)


def demo(out: StrPath = "demo", *, threads: int | None = None, progress: Progress = SILENT) -> Path:
    """Study an invented film world, offline, in the folder `out`. Returns the report."""
    from imdb_centrality.report.demo import run_demo

    return run_demo(Path(out), threads, progress)[1]


def top_closeness(
    edges: Any,
    k: int = 10,
    *,
    directed: bool = False,
    ties: bool = False,
    method: Method = "batched",
    threads: int | None = None,
    progress: Progress = SILENT,
) -> pl.DataFrame:
    """The k nodes of greatest closeness in any unweighted graph, exactly.

    A node that reaches r of the n nodes, itself included, at distances that add up to f has
    closeness (r - 1)^2 / ((n - 1) f). See Borassi, Crescenzi and Marino, arXiv 1507.01490.

    `edges` is a list, array or polars frame with a row for each edge; a tuple (tails, heads) of
    two arrays; a scipy sparse matrix, whose every row is a node; or the path of an edge list.

    >>> top_closeness([("a", "b"), ("b", "c")], k=1).row(0)
    (1, 'b', 1.0, 1.0, 3, 2)
    """
    from imdb_centrality.analysis import networks

    if isinstance(edges, str | PathLike):
        network = networks.from_file(Path(edges), directed, None, None, progress)
    else:
        network = networks.from_arrays(edges, directed)
    return networks.search_network(network, k, ties, method, threads, progress)[0]
