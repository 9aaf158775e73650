"""Questions to a database, answered as frames."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict, Unpack

import polars as pl

from imdb_centrality import options as o
from imdb_centrality.api.arguments import Among, SomeYears, StrPath, Who, arguments, each, path_of
from imdb_centrality.app import questions
from imdb_centrality.app.arguments import view_of
from imdb_centrality.app.questions import Answer, Question
from imdb_centrality.app.scope import Scope, credits_cache
from imdb_centrality.films.options import Values
from imdb_centrality.films.origin import origin_of
from imdb_centrality.methods import Measure, Method
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import as_text


class FilmKeywords(TypedDict, total=False):
    """The keywords of a view that choose its films."""

    window: int | None
    genres: Values | None
    min_votes: int | None
    countries: Values | None
    films: StrPath | Iterable[Who | tuple[str, int]] | None


class MeasureKeywords(FilmKeywords, total=False):
    measure: Measure


class ViewKeywords(MeasureKeywords, total=False):
    among: Among | None


class Database:
    """One source of films under one filter, and the results computed from it.

    The snapshot of a year is the graph in which two actors are linked if they share a film of that
    year or an earlier one. An actor who reaches r of its n actors, themselves included, at
    distances that add up to the farness f, has the closeness (r - 1)^2 / ((n - 1) f). Their rank is
    1 plus the number who have a greater one.

    Results are stored and reused. No connection stays open, so there is nothing to close. Most
    methods take a *view*, as these keywords:

        window: Only the films of so many years, up to each snapshot's.
        genres: Only the films with one of these genres.
        min_votes: Only the films with at least so many votes, as the source counts them.
        countries: Only the films from one of these countries, as a table spells them.
        films: Only the films in this file: a list of ids, IMDb addresses or "Title (1975)", or a
            table such as IMDb and Letterboxd export. Or a collection of such ids or titles.
        among: Rank only those who are in all of these: "actresses", "living", "active", a file of
            ids or names, or a collection of people. Paths still run through everyone.
        measure: "closeness", or "harmonic": the sum of 1 / distance to the others, over n - 1.

    Args:
        path: A file that `ingest` or `run` has made.
        threads: The most threads to use. The default is all cores.
        progress: A `Progress`, which is told of notes and long work. The default is silence.

    >>> db = Database("imdb.duckdb")
    >>> db.top(year=1999, window=10, among="actresses", k=3)
    """

    def __init__(
        self,
        path: StrPath = "imdb.duckdb",
        *,
        threads: int | None = None,
        progress: Progress = SILENT,
    ) -> None:
        self._path = path_of(path, "path").absolute()
        self._threads = arguments((o.THREADS,), locals()).threads
        self._progress = progress or SILENT
        self._cache = credits_cache()
        with self._store().read():
            pass

    def __repr__(self) -> str:
        return f"Database({str(self._path)!r})"

    def _store(self) -> Store:
        return Store(self._path, self._progress, self._threads)

    def _ask(self, question: Question[Answer], parameters: dict[str, Any]) -> Answer:
        """`parameters` are the `locals()` of the method that has the question's name."""
        args, store = arguments(question.options, parameters), self._store()
        for option in question.options:
            if option.kind == "who" and (who := getattr(args, option.name)) is not None:
                texts = as_text(store, each(who))  # A number stands for an id.
                setattr(args, option.name, tuple(texts) if option.is_repeated else texts[0])
        return question.answer(Scope(store, view_of(args, question.view), self._cache), args)

    def account(self) -> pl.DataFrame:
        """How many titles and credits `ingest` read, dropped for each reason, and kept.

        Returns:
            The columns item, outcome and count.

        >>> db.account()
        """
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
        details: bool = False,
        prepare: bool = False,
        **view: Unpack[ViewKeywords],
    ) -> pl.DataFrame:
        """The exact top k of each snapshot, through the years.

        Args:
            start, end, every: The first year, the last, and the step between snapshots. They
                default to 1940, the last year with films, and 5 or the window.
            years, year: Just these years, or this one, in place of that range.
            k: How many to rank in each year.
            ties: Whether to add all who tie with the last.
            method: "batched", "bfscut" (the paper's) or "textbook". All give the same rows.
            details: Whether to add the columns films, costars, first_year and last_year, all
                within the snapshot, and born and died.
            prepare: Whether to also store all that `actor` needs to answer at once in these years.
            view: Any of the keywords that are described for `Database`.

        Returns:
            The columns year, rank, id, name, closeness, mean_distance, reach and farness.

        >>> db.study(start=1980, every=10, k=3)
        """
        return self._ask(questions.study, locals()).frame()

    def top(
        self,
        year: int | None = None,
        *,
        k: int | None = 10,
        ties: bool = False,
        method: Method = "batched",
        details: bool = False,
        **view: Unpack[ViewKeywords],
    ) -> pl.DataFrame:
        """The exact top k of one snapshot, by closeness: (r - 1)^2 / ((n - 1) f).

        Here r is the reach, f the farness, and n the number of actors in the snapshot.

        Args:
            year: The snapshot. The default is the last year with films.
            k: How many to rank, or None for everyone.
            ties: Whether to add all who tie with the last.
            method: "batched", "bfscut" (the paper's) or "textbook". All give the same rows.
            details: Whether to add the columns films, costars, first_year and last_year, all
                within the snapshot, and born and died.
            view: Any of the keywords that are described for `Database`.

        Returns:
            The columns year, rank, id, name, closeness, mean_distance, reach and farness.

        >>> db.top(1999, k=5, measure="harmonic")
        """
        return self._ask(questions.top, locals() | {"all": k is None}).frame()

    def movers(
        self,
        start: int | None = None,
        end: int | None = None,
        *,
        k: int = 10,
        against: StrPath | None = None,
        **view: Unpack[ViewKeywords],
    ) -> pl.DataFrame:
        """Everyone in the top k of either of two years, with both exact ranks, greatest gain first.

        Args:
            start, end: The two years. They default to the last with films, and one step before it.
            k: How much of each year's ranking to take.
            against: Another database, such as an older one. rank_from is then the rank there, and
                `start` defaults to `end`, or to its last year if that is earlier.
            view: Any of the keywords that are described for `Database`.

        Returns:
            The columns id, name, rank_from, rank_to, change, new_films and lost_films. The last
            two count the films of theirs that only the later snapshot has, and only the earlier.

        >>> db.movers(1980, 1990, k=20)
        """
        return self._ask(questions.movers, locals()).frame()

    def stability(
        self,
        *,
        k: int = 10,
        missing: float = 0.1,
        trials: int = 256,
        seed: int = 0,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        **view: Unpack[ViewKeywords],
    ) -> pl.DataFrame:
        """How the top k rank in trials that each lack some of the films, chosen at random.

        It tests missing films alone: it is no confidence interval, and no forecast. In a snapshot
        of over 2,000 actors, a trial ranks only a top of the true ranking, at least 5 k deep.

        Args:
            k: How many of the true ranking to give.
            missing: The chance that a trial lacks a film. It must be below 1.
            trials: How many trials.
            seed: The same seed gives the same rows.
            start, end, every, years, year: The years, as for `study`. They default to the last.
            view: Any of the keywords that are described for `Database`.

        Returns:
            The columns year, rank, id, name and closeness; first_share and top_share, the shares
            of trials in which they are first and within the top k; and rank_p5 and rank_p95, the
            5th and 95th percentile of their rank.

        >>> db.stability(year=1990, k=3, missing=0.2)
        """
        return self._ask(questions.stability, locals()).frame()

    def snapshots(
        self, *, forget: SomeYears | None = None, **view: Unpack[ViewKeywords]
    ) -> pl.DataFrame:
        """The view's stored searches, each with the size of its snapshot and its cost.

        The performance ratio is arcs_visited / (m n), for a graph of n actors and m arcs. Where
        `shared` is true, the cost is a share of a search that served more than that year's top k.

        Args:
            forget: Years to drop from the studied ones first, or "all" to drop all that is stored
                for the view.
            view: Any of the keywords that are described for `Database`.

        >>> db.snapshots(forget=[1973])
        """
        return self._ask(questions.snapshots, locals()).frame()

    def actor(
        self,
        who: Who | Iterable[Who] = (),
        *others: Who,
        names: StrPath | None = None,
        steps_to: Who | None = None,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        exact: bool = False,
        **view: Unpack[ViewKeywords],
    ) -> pl.DataFrame:
        """Actors' ranks through the years, by default in the years that have been studied.

        A rank is exact, except that in a snapshot of over 250,000 one beyond about 5,000 may be an
        estimate. Then rank_exact is false, and rank_low to rank_high is its 95% interval.

        Args:
            who, others: Names, ids or IMDb addresses. `who` may be a collection of them.
            names: A file with more of them, one on each line.
            steps_to: Someone to whom each one's distance is added, as the last column, steps. It
                is null if no chain links them in that snapshot.
            start, end, every, years, year: The years, as for `study`.
            exact: Whether to compute every rank, however long that takes.
            view: Any of the keywords that are described for `Database`.

        Returns:
            The columns of `top`, and films, actors, rank_exact, rank_low, rank_high, percentile
            and best.

        >>> db.actor("Kevin Bacon", "Orson Welles", years=[1990, 2000])
        """
        return self._ask(questions.actor, locals() | {"who": [*each(who), *others]}).frame()

    def why(
        self,
        who: Who,
        *,
        year: int | None = None,
        k: int | None = None,
        details: bool = False,
        **view: Unpack[MeasureKeywords],
    ) -> pl.DataFrame:
        """How far an actor's score would fall without each one of their credits, greatest loss
        first.

        Losses do not add up: two films that lead to the same people each lose little.

        Args:
            who: A name, an id or an IMDb address.
            year: The snapshot. The default is the last year with films.
            k: How many of the films to give. The default is all.
            details: Whether to add the columns farther (how many people would be farther away),
                sole_costars (those met in no other film) and leads_to (the busiest of them).
            view: Any of the keywords that are described for `Database`, but for `among`.

        Returns:
            The columns film_id, film, year, loss, reach_without and farness_without.

        >>> db.why("Orson Welles", year=1990)
        """
        return self._ask(questions.why, locals()).frame()

    def distances(
        self,
        who: Who,
        *,
        year: int | None = None,
        at: int | None = None,
        **view: Unpack[FilmKeywords],
    ) -> pl.DataFrame:
        """How many actors lie at each distance from one. A co-star is at distance 1.

        Args:
            who: A name, an id or an IMDb address.
            year: The snapshot. The default is the last year with films.
            at: List the people at this distance, in place of the counts.
            view: Those of the keywords described for `Database` that choose films.

        Returns:
            The columns distance and actors, with a null distance for any who are out of reach.
            With `at`, they are distance, id and name.

        >>> db.distances("Kevin Bacon")
        """
        return self._ask(questions.distances, locals()).frame()

    def path(
        self,
        who: Who,
        whom: Who | None = None,
        *,
        year: int | None = None,
        all: bool = False,
        **view: Unpack[FilmKeywords],
    ) -> pl.DataFrame:
        """A shortest chain of films between two actors. It has no rows if there is none.

        Args:
            who, whom: The two ends, as names, ids or IMDb addresses. `whom` defaults to Kevin
                Bacon.
            year: The snapshot. The default is the last year with films.
            all: Whether to give every link (from, film, to) that lies on any shortest chain, once.
                A note then counts the chains.
            view: Those of the keywords described for `Database` that choose films.

        Returns:
            The columns step, from_id, from_name, film_id, film, year, to_id and to_name.

        >>> db.path("Orson Welles", "Kevin Bacon")
        """
        return self._ask(questions.path, locals()).frame()

    def search(self, text: str, *, limit: int = 20) -> pl.DataFrame:
        """People whose names match a text, or come near to it, likeliest first.

        Args:
            text: A name or a part of one, in any case and order, even with typos.
            limit: The most people to list.

        Returns:
            The columns id, name, films, first_year, last_year and known_for.

        >>> db.search("kevin bakon")
        """
        return self._ask(questions.search, locals()).frame()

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
        **view: Unpack[ViewKeywords],
    ) -> pl.DataFrame:
        """How the cost of a search grows with the number of actors, n.

        It fits 1 / ratio = slope n + intercept ("inverse-linear") and ln ratio = slope ln n +
        intercept ("power") to the performance ratios of searches of each year alone. It makes and
        stores those that are missing.

        Args:
            start, end, every, years, year: The years, as for `study`. They default to the studied
                ones.
            k, method: Those of the searches. They default to the ones that have been studied.
            view: Any of the keywords that are described for `Database`.

        Returns:
            The columns method, k, model, slope, intercept, r2, points, slope_low and slope_high.
            The last two are the slope's 95% confidence interval.

        >>> db.fit(method="bfscut", end=1990)
        """
        return self._ask(questions.fit, locals()).frame()

    def report(
        self,
        out: StrPath = "reports/latest",
        *,
        actors: Who | Iterable[Who] = (),
        k: int | None = None,
        about: str | None = None,
        against: StrPath | None = None,
        start: int | None = None,
        end: int | None = None,
        every: int | None = None,
        years: SomeYears | None = None,
        year: int | None = None,
        **view: Unpack[ViewKeywords],
    ) -> Path:
        """Write a report, as Markdown and as a web page, and return the path of report.md.

        Args:
            out: The folder. A file there that we did not write is moved aside, never replaced.
            actors: Whom to follow through the years. The default is Kevin Bacon.
            k: How many places the tables show. The default is what was studied.
            about: A note on the data, such as its credit, to stand under the title.
            against: Another database, such as an older one, for a section on what changed.
            start, end, every, years, year: The years, as for `study`. They default to the studied
                ones.
            view: Any of the keywords that are described for `Database`.

        >>> db.report("reports/welles", actors="Orson Welles", start=1980)
        """
        return self._ask(questions.report, locals())

    def export(
        self,
        file: StrPath,
        *,
        year: int | None = None,
        costars: bool = False,
        k: int | None = None,
        **view: Unpack[ViewKeywords],
    ) -> int:
        """Write a snapshot's edges to a file for other tools, and return their number.

        Args:
            file: Its name must end in .csv or .parquet, for a table, or in .graphml, for the
                co-star graph. There a node has `label` and `films`, and an edge's `weight` is the
                number of shared films.
            year: The snapshot. The default is the last year with films.
            costars: Whether a table has the pairs of co-stars, in place of the credits.
            k: Keep only the top k in a graph, with their rank and score, and the links among them.
            view: Any of the keywords that are described for `Database`. `among` and `measure`
                need `k`.

        >>> db.export("top.graphml", year=1990, k=50)
        """
        return self._ask(questions.export, locals())

    def serve(
        self,
        *,
        port: int = 8000,
        host: str = "127.0.0.1",
        open: bool = False,
        public_url: str | None = None,
    ) -> None:
        """Answer questions in a browser, and as JSON, until Ctrl-C. It prints its address first.

        Args:
            port: The port to listen on, or 0 for any that is free.
            host: The address to listen on. The default can be reached only from this machine.
            open: Whether to open the first page in a browser.
            public_url: Its address behind a proxy that strips the prefix, as JupyterHub's does.

        >>> db.serve(open=True)  # doctest: +SKIP
        """
        args = arguments(o.SERVE, locals())
        from imdb_centrality.server import serve

        serve(self._store(), args.host, args.port, args.open, args.public_url)
