"""Questions to a database, answered as frames."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Unpack

import polars as pl

from imdb_centrality.api import arguments as a
from imdb_centrality.api.arguments import Measuring, Selection, SomeYears, StrPath, Viewing, Who
from imdb_centrality.app import fits, places, rankings
from imdb_centrality.app.movers import movers
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import study_years
from imdb_centrality.films.origin import origin_of
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.search.methods import Method
from imdb_centrality.store import people
from imdb_centrality.store.database import Store


class Database:
    """One source under one filter, and the results computed from it.

    Results are stored and reused. No connection stays open, so there is nothing to close. A view is
    given by the keywords `window`, `genres`, `among` and `measure`.

    >>> db = Database("imdb.duckdb")
    >>> db.top(year=1999, window=10, among="actresses", k=3)
    >>> db.path("Kevin Bacon", "Orson Welles")
    """

    def __init__(
        self,
        path: StrPath = "imdb.duckdb",
        *,
        threads: int | None = None,
        progress: Progress = SILENT,
    ) -> None:
        self._path, self._threads = a.path_of(path, "path").absolute(), a.threads_of(threads)
        self._progress = a.progress_of(progress)
        with self._store().read():
            pass

    def __repr__(self) -> str:
        return f"Database({str(self._path)!r})"

    def _store(self) -> Store:
        return Store(self._path, self._progress, self._threads)

    def _scope(self, view: Any, allowed: Any = Viewing) -> Scope:
        return Scope(self._store(), a.view_of(view, allowed))

    def _who(self, who: Any) -> str:
        return a.who_of(who, self._store())

    def account(self) -> pl.DataFrame:
        """What `ingest` read, dropped for each reason, and kept."""
        return origin_of(self._store()).account.frame()

    def study(
        self,
        *,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        k: int = 10,
        ties: bool = False,
        method: Method = "batched",
        **view: Unpack[Viewing],
    ) -> pl.DataFrame:
        """The top k of each snapshot: by default every five years from 1940, and the last year."""
        scope = self._scope(view)
        chosen = study_years(scope, a.years_of(start, end, every, years, year))
        return rankings.study(scope, chosen, a.top_of(k, ties, method)).frame()

    def top(
        self,
        year: int | None = None,
        *,
        k: int | None = 10,
        ties: bool = False,
        method: Method = "batched",
        **view: Unpack[Viewing],
    ) -> pl.DataFrame:
        """One ranking, by default of the last year. `k=None` ranks every actor."""
        top = a.top_of(k, ties, method)
        return rankings.top_of(self._scope(view), a.maybe_whole(year, "year"), top).frame()

    def movers(
        self,
        start: int | None = None,
        end: int | None = None,
        *,
        k: int = 10,
        **view: Unpack[Viewing],
    ) -> pl.DataFrame:
        """All in the top k of either year, with the exact rank in both, greatest gain first."""
        years = a.maybe_whole(start, "start"), a.maybe_whole(end, "end")
        return movers(self._scope(view), *years, a.whole(k, "k")).frame()

    def snapshots(self, *, forget: SomeYears = (), **view: Unpack[Viewing]) -> pl.DataFrame:
        """A view's stored searches, with sizes and costs, after dropping the years in `forget`."""
        return rankings.snapshots(self._scope(view), a.year_list(forget, "forget") or ()).frame()

    def actor(
        self,
        who: Who | Iterable[Who],
        *others: Who,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        exact: bool = False,
        **view: Unpack[Viewing],
    ) -> pl.DataFrame:
        """Actors' ranks through the years. Each is a name, an id or an IMDb address."""
        names = [self._who(name) for name in [*a.each(who), *others]]
        chosen = a.years_of(start, end, every, years, year)
        return places.actor(self._scope(view), names, chosen, exact).frame()

    def why(self, who: Who, *, year: int | None = None, **view: Unpack[Measuring]) -> pl.DataFrame:
        """The actor's score without each of their films in turn, greatest loss first."""
        from imdb_centrality.app.reasons import why

        return why(
            self._scope(view, Measuring), self._who(who), a.maybe_whole(year, "year")
        ).frame()

    def distances(
        self, who: Who, *, year: int | None = None, at: int | None = None, **view: Unpack[Selection]
    ) -> pl.DataFrame:
        """How many actors lie at each distance from one or, with `at`, who lies at that one."""
        from imdb_centrality.app.chains import distances

        where = a.maybe_whole(year, "year"), a.maybe_whole(at, "at")
        return distances(self._scope(view, Selection), self._who(who), *where).frame()

    def path(
        self,
        who: Who,
        whom: Who | None = None,
        *,
        year: int | None = None,
        **view: Unpack[Selection],
    ) -> pl.DataFrame:
        """A shortest chain of films, by default to Kevin Bacon. It has no rows if there is none."""
        from imdb_centrality.app.chains import path

        ends = self._who(who), None if whom is None else self._who(whom)
        return path(self._scope(view, Selection), *ends, a.maybe_whole(year, "year")).frame()

    def search(self, text: str, *, limit: int = 20) -> pl.DataFrame:
        """People whose names match `text`, or come near to it."""
        return people.search(self._store(), self._who(text), a.whole(limit, "limit")).frame()

    def fit(
        self,
        *,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        k: int | None = None,
        method: Method | None = None,
        **view: Unpack[Viewing],
    ) -> pl.DataFrame:
        """Regressions of the performance ratio on n, from searches of each year alone."""
        chosen = a.years_of(start, end, every, years, year)
        return fits.fit(self._scope(view), chosen, method, a.maybe_whole(k, "k")).frame()

    def report(
        self,
        out: StrPath = "reports/latest",
        *,
        actors: Who | Iterable[Who] = (),
        k: int | None = None,
        about: str | None = None,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        **view: Unpack[Viewing],
    ) -> Path:
        """Write a report on the years given, or else the studied ones, and return its path."""
        from imdb_centrality.app.reporting import Brief
        from imdb_centrality.app.run import report

        named = tuple(map(self._who, a.each(actors)))
        note = None if about is None else a.text_of(about, "about")
        brief = Brief(a.path_of(out, "out"), named, a.maybe_whole(k, "k"), note)
        return report(self._scope(view), a.years_of(start, end, every, years, year), brief)

    def export(
        self,
        file: StrPath,
        *,
        year: int | None = None,
        costars: bool = False,
        **view: Unpack[Selection],
    ) -> int:
        """Write a snapshot's credits, or co-star pairs, as CSV or Parquet. Counts the rows."""
        from imdb_centrality.app.export import export

        scope = self._scope(view, Selection)
        return export(scope, a.maybe_whole(year, "year"), a.path_of(file, "file"), costars)
