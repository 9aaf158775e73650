"""Running the searches of many years, and storing each one's ranking as soon as it ends.

Neighbouring years share a search: they form a *series*, which is one graph with several snapshots
(`search/batch.py` says why that is exact). Two series are searched at a time, so that when one is
in a step that runs on a single thread, the other threads still have batches to take.

Importing this module loads numba.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from imdb_centrality.app.loader import FilmGraph, Series, SnapshotLoader
from imdb_centrality.app.scope import Scope
from imdb_centrality.compiler import jit
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.effort import ALLOWANCE
from imdb_centrality.graph.arrays import MAX_SNAPSHOTS, Counts, Graph
from imdb_centrality.graph.costars import costar_graph, count_pairs
from imdb_centrality.progress import ProgressShare, progress_bar
from imdb_centrality.search import topk
from imdb_centrality.search.methods import EVERYONE, Method
from imdb_centrality.search.ranking import Query, Ranking, Scored
from imdb_centrality.search.scores import COLUMNS
from imdb_centrality.search.tuning import TUNING
from imdb_centrality.store.results import Columns, SearchCost, SnapshotSize, saving
from imdb_centrality.system.threads import awaited

R = TypeVar("R")

_PAIRS_SHARE = 0.08  # Counting the pairs of co-stars takes about this much of a shallow study.


class Searcher:
    """The threads, the snapshots and the progress bar of one question's searches."""

    def __init__(
        self, scope: Scope, loader: SnapshotLoader, workers: Workers, progress: ProgressShare
    ) -> None:
        self.scope, self.loader, self.workers, self.progress = scope, loader, workers, progress
        self._lock = threading.Lock()
        self._running, self._seconds, self._read_at = 0, 0.0, 0.0

    def group_into_series(self, years: list[int]) -> list[list[int]]:
        """Rising years, in the groups that share a search.

        A window drops old films, so its snapshots do not contain one another and never share.
        """
        if self.scope.view.window is not None:
            return [[year] for year in years]
        groups: list[list[int]] = []
        for year in reversed(years):
            most_credits = TUNING.series_growth * self.loader.credits(year)
            has_room = groups and len(groups[0]) < MAX_SNAPSHOTS
            if has_room and 0 < self.loader.credits(groups[0][-1]) <= most_credits:
                groups[0].insert(0, year)
            else:
                groups.insert(0, [year])
        return groups

    def each(
        self,
        groups: list[list[int]],
        job: Callable[[list[int], ProgressShare], R],
        at_once: int = 2,
    ) -> Iterator[R]:
        """The job's result for each group of years, in order."""

        def work(years: list[int], progress: ProgressShare) -> R:
            self.clock(starting=+1)
            result = job(years, progress)
            self.clock(starting=-1)
            progress.finish()
            return result

        shares = self.progress.split([1 + self.loader.credits(years[-1]) for years in groups])
        if ALLOWANCE.get():  # A server needs the memory for other questions.
            at_once = 1
        pool = ThreadPoolExecutor(min(at_once, self.workers.threads))
        try:
            tasks = [pool.submit(work, *task) for task in zip(groups, shares, strict=True)]
            while tasks:
                yield awaited(tasks.pop(0))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def clock(self, starting: int = 0) -> float:
        """A time in seconds, on a clock that shares each second among the jobs that run in it."""
        with self._lock:
            before, self._read_at = self._read_at, jit.clock()
            self._seconds += (self._read_at - before) / self._running if self._running else 0
            self._running += starting
            return self._seconds


@contextmanager
def searching(
    scope: Scope, loader: SnapshotLoader, description: str = "Searching"
) -> Iterator[Searcher]:
    with (
        Workers(scope.threads, scope.progress) as workers,
        progress_bar(scope.progress, description) as progress,
    ):
        yield Searcher(scope, loader, workers, progress)


def as_columns(scope: Scope, snapshot: FilmGraph, size: SnapshotSize, ranking: Ranking) -> Columns:
    """A ranking as rows of the table `rankings`."""
    columns = {
        "rank": ranking.ranks,
        "actor": snapshot.actors[ranking.nodes],
        "reach": ranking.reach,
        "farness": ranking.farness,
    }
    if scope.view.measure == "harmonic":
        columns["harmonic"] = ranking.scores / size.others
    return columns


def rank_years(
    scope: Scope,
    loader: SnapshotLoader,
    years: list[int],
    k: int,
    method: Method,
    studied_to: int | None,
    one_at_a_time: bool,
) -> None:
    """Store the top k of each year. Unless `studied_to` is None, they count as studied that deep.

    If they go `one_at_a_time`, no year shares its search, or the cores, with another.
    """
    with searching(scope, loader) as searcher:
        ranker = _Ranker(searcher, k, method)
        may_share = method == "batched" and k != EVERYONE and not one_at_a_time
        groups = searcher.group_into_series(years) if may_share else [[year] for year in years]
        for results in searcher.each(groups, ranker.rank, at_once=2 if may_share else 1):
            ranker.save(results, studied_to)
            for size, rows, _, _, seconds in () if one_at_a_time else results:
                if rows is not None:
                    people = scope.shown.count(size.actors)
                    scope.progress.note(f"{size.year}: {people}, searched in {seconds:.2f} s.")


class _YearResult(NamedTuple):
    size: SnapshotSize
    rows: Columns | None = None  # None if the view ranks nobody in that year.
    arcs: int = 0
    build_seconds: float = 0.0
    search_seconds: float = 0.0


class _Ranker:
    """`rank` finds the top k of a series, on any thread. The main one then calls `save`."""

    def __init__(self, searcher: Searcher, k: int, method: Method) -> None:
        self._searcher, self._scope, self._k, self._method = searcher, searcher.scope, k, method
        self._counts_own_pairs = self._scope.view.window is not None or method == "bfscut"
        is_shallow = method == "batched" and k < TUNING.deep_from_k
        share = _PAIRS_SHARE * (is_shallow and not self._counts_own_pairs)
        self._pairs_progress, searcher.progress = searcher.progress.split([share, 1 - share])

    def rank(self, years: list[int], progress: ProgressShare) -> list[_YearResult]:
        searcher, started = self._searcher, self._searcher.clock()
        series = searcher.loader.series(years)
        snapshot, _, sizes = series
        if self._counts_own_pairs:
            sizes[0] = sizes[0]._replace(
                pairs=int(count_pairs(snapshot.graph, searcher.workers)[-1])
            )
        if not any(size.ranked for size in sizes):
            return [_YearResult(size) for size in sizes]
        graph: Graph = snapshot.graph
        if self._method == "bfscut":
            graph = costar_graph(snapshot.graph, sizes[0].pairs or 0)
        built = searcher.clock()
        rankings, arcs, earlier_seconds = self._search(graph, series, progress)

        # Each year bears a part of the series' cost, in proportion to its credits.
        costs = np.array([arcs, built - started, earlier_seconds + searcher.clock() - built])
        credits = np.array([size.credits * (size.ranked > 0) for size in sizes])
        parts = np.outer(credits / credits.sum(), costs).tolist()
        return [
            _YearResult(
                size, as_columns(self._scope, snapshot, size, ranking), round(arcs), *seconds
            )
            if size.ranked
            else _YearResult(size)
            for size, ranking, (arcs, *seconds) in zip(sizes, rankings, parts, strict=True)
        ]

    def _search(
        self, graph: Graph, series: Series, progress: ProgressShare
    ) -> tuple[list[Ranking], int, float]:
        """Each year's ranking, the arcs read, and the seconds of any attempt that was stopped."""
        view, workers = self._scope.view, self._searcher.workers
        queries = [
            Query(self._k, view.measure, flags if view.among else None)
            for flags in series.is_ranked
        ]
        if self._method != "batched":
            ranking, arcs, _ = topk.top_k(graph, queries[0], self._method, workers, progress)
            return [ranking], arcs, 0.0
        if len(queries) == 1 and self._k >= series.sizes[0].ranked:
            return self._rank_everyone(series, queries[0], progress)
        progress.spend(0.03)
        prepared = topk.prepare(graph, self._k, workers, progress)
        return *topk.top_k_of_series(prepared, queries, progress), 0.0

    def _rank_everyone(
        self, series: Series, query: Query, progress: ProgressShare
    ) -> tuple[list[Ranking], int, float]:
        """`_search` for a whole ranking, which is stored in parts and goes on from them."""
        scope, clock = self._scope, self._searcher.clock
        snapshot, year = series.snapshot, series.sizes[0].year
        actors, *totals = scope.arrays("unfinished_scores", year=year)
        [(earlier_arcs, earlier_seconds)] = scope.query("unfinished_costs", year=year).data
        nodes = np.searchsorted(snapshot.actors, actors).astype(np.uint32)
        if len(nodes):
            scope.progress.note(f"Resuming: {scope.shown.count(len(nodes))} already measured.")
        saved_at = clock()

        def save(part: Scored, arcs: int) -> None:
            nonlocal saved_at
            rows = {"actor": snapshot.actors[part.nodes]}
            rows |= zip(COLUMNS, np.ascontiguousarray(part.totals.T), strict=True)
            seconds, saved_at = clock() - saved_at, clock()
            with saving(scope.store, scope.key) as results:
                results.add_unfinished(year, rows, arcs, seconds)

        earlier, workers = (
            Scored(nodes, np.column_stack(totals).astype(np.int64)),
            self._searcher.workers,
        )
        ranking, arcs = topk.rank_everyone(snapshot.graph, query, workers, progress, earlier, save)
        return [ranking], earlier_arcs + arcs, earlier_seconds

    def save(self, series: list[_YearResult], studied_to: int | None) -> None:
        """Store a series' sizes, rankings and costs, in one transaction."""
        sizes = [self._with_pairs(year.size) for year in series]
        searched = [year for year in series if year.rows is not None]
        with saving(self._scope.store, self._scope.key) as results:
            results.add_sizes(sizes)
            results.add_tops({year.size.year: year.rows or {} for year in searched})
            results.drop_unfinished([size.year for size in sizes if 0 < size.ranked <= self._k])
            if studied_to is not None:
                shared = len(series) > 1 or self._k > studied_to
                results.add_costs([self._cost(year, studied_to, shared) for year in searched])

    def _cost(self, year: _YearResult, studied_to: int, shared: bool) -> SearchCost:
        k = year.size.ranked if studied_to == EVERYONE else studied_to
        cost = year.arcs, year.build_seconds, year.search_seconds
        return SearchCost(year.size.year, self._method, k, *cost, shared)

    def _with_pairs(self, size: SnapshotSize) -> SnapshotSize:
        return size if size.pairs is not None else size._replace(pairs=int(self._pairs[size.films]))

    @cached_property
    def _pairs(self) -> Counts:
        """The pairs in each prefix of the films. With no window, one count serves every year."""
        pairs = count_pairs(self._searcher.loader.whole.graph, self._searcher.workers)
        self._pairs_progress.finish()
        return pairs
