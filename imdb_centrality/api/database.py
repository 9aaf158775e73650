"""Questions to a database, answered as frames."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from imdb_centrality.api.arguments import StrPath
from imdb_centrality.app import fits, places, rankings
from imdb_centrality.app.years import study_years
from imdb_centrality.films.origin import origin_of
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.search.methods import Method
from imdb_centrality.store import people
from imdb_centrality.store.database import Store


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
        from imdb_centrality.app.chains import distances

        return distances(self._store(), who, year, at).frame()

    def path(self, who: str, whom: str, *, year: int | None = None) -> pl.DataFrame:
        """A shortest chain of films between two actors. It has no rows if there is none."""
        from imdb_centrality.app.chains import path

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
        from imdb_centrality.app.export import export

        return export(self._store(), year, Path(file), costars)
