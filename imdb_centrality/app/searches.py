"""Running the searches of many years, and storing their rankings as they end.

Neighbouring years share a search: they form a *series*, which is one graph with several snapshots
(`search/batch.py` says why that is exact). Two series are searched at a time, so that when one is
in a step that runs on a single thread, the other threads still have batches to take.

Importing this module loads numba.
"""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from imdb_centrality.app.loader import Series, SnapshotLoader
from imdb_centrality.app.scope import Scope
from imdb_centrality.compiler import jit
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.graph.arrays import MAX_SNAPSHOTS, Graph
from imdb_centrality.graph.bipartite import BipartiteGraph
from imdb_centrality.graph.costars import costar_graph, count_pairs
from imdb_centrality.graph.films import FilmGraph
from imdb_centrality.methods import EVERYONE
from imdb_centrality.progress import ProgressShare, progress_bar
from imdb_centrality.search import topk
from imdb_centrality.search.ranking import Query, Ranking, ScoredNodes
from imdb_centrality.search.reduction import without_leaves
from imdb_centrality.search.scores import COLUMNS
from imdb_centrality.search.tuning import TUNING
from imdb_centrality.store.results import Columns, SearchCost, SearchRequest, SnapshotSize
from imdb_centrality.system.threads import awaited, be_nice

R = TypeVar("R")

_SAVE_SECONDS = 1.0  # A transaction takes a tenth of this, however little it stores.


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
        job: Callable[[list[int], ProgressShare], list[R]],
        save: Callable[[list[R]], None],
        alone: bool = False,
    ) -> None:
        """Run the job on each group of years, perhaps `alone`, and save the results in order.

        Those that end within a second of the last saving are saved together.
        """

        def work(years: list[int], progress: ProgressShare) -> list[R]:
            self.clock(starting=+1)
            result = job(years, progress)
            self.clock(starting=-1)
            progress.finish()
            return result

        shares = self.progress.split([1 + self.loader.credits(years[-1]) for years in groups])
        budget = self.scope.budget
        at_once = 1 if alone else min(budget.series_at_once, self.workers.threads)
        pool = ThreadPoolExecutor(at_once, initializer=partial(be_nice, budget.niceness))
        try:
            tasks = [pool.submit(work, *task) for task in zip(groups, shares, strict=True)]
            while tasks:
                due = time.monotonic() + _SAVE_SECONDS
                results = awaited(tasks.pop(0))
                while tasks and time.monotonic() < due:
                    if wait(tasks[:1], timeout=0.1).done:
                        results += tasks.pop(0).result()
                save(results)
        except Exception:  # A job may store parts of a whole ranking, so it must end first.
            self.workers.stop()
            pool.shutdown(cancel_futures=True)
            raise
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
        Workers(scope.threads, scope.progress, scope.budget.niceness) as workers,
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
    scope: Scope, loader: SnapshotLoader, years: list[int], wanted: SearchRequest
) -> None:
    """Store the top k of each year."""
    with searching(scope, loader) as searcher:
        ranker = _Ranker(searcher, wanted)
        is_light = wanted.method == "batched" and wanted.k != EVERYONE
        may_share = is_light and not wanted.alone
        groups = searcher.group_into_series(years) if may_share else [[year] for year in years]
        searcher.each(groups, ranker.rank, ranker.save, alone=not is_light)


class _Found(NamedTuple):
    rankings: list[Ranking]
    arcs: int
    earlier_seconds: float = 0.0  # Of any attempt that was stopped.
    reduced: BipartiteGraph | None = None  # The graph without its leaves, if that is at hand.


class _YearResult(NamedTuple):
    size: SnapshotSize
    rows: Columns | None = None  # None, with the cost, if the view ranks nobody in that year.
    cost: SearchCost | None = None


class _Ranker:
    """`rank` finds the top k of a series, on any thread. The question's own then calls `save`."""

    def __init__(self, searcher: Searcher, wanted: SearchRequest) -> None:
        self._searcher, self._scope = searcher, searcher.scope
        self._k, self._method, self._cost_k, self._alone = wanted
        self._pairs = dict(self._scope.query("sizes").select("year", "pairs").data)

    def rank(self, years: list[int], progress: ProgressShare) -> list[_YearResult]:
        searcher, started = self._searcher, self._searcher.clock()
        snapshot, _, sizes = series = searcher.loader.series(years)
        if not any(size.ranked for size in sizes):
            return list(map(_YearResult, self._with_pairs(series)))
        graph: Graph = snapshot.graph
        if self._method == "bfscut":
            graph = costar_graph(snapshot.graph, self._with_pairs(series)[0].pairs or 0)
        built = searcher.clock()
        rankings, arcs, earlier_seconds, reduced = self._search(graph, series, progress)
        seconds = built - started, earlier_seconds + searcher.clock() - built

        results = list(map(_YearResult, sizes := self._with_pairs(series, reduced)))
        k, credits = self._cost_k or self._k, sum(s.credits for s in sizes if s.ranked)
        shared = len(sizes) > 1 or self._k > k
        threads = None if earlier_seconds else searcher.workers.threads
        for n, size in enumerate(sizes):
            if size.ranked:  # It bears a part of the series' cost, in proportion to its credits.
                part, depth = size.credits / credits, size.ranked if k == EVERYONE else k
                spent = round(part * arcs), part * seconds[0], part * seconds[1]
                cost = SearchCost(size.year, self._method, depth, *spent, shared, threads)
                rows = as_columns(self._scope, snapshot, size, rankings[n])
                results[n] = _YearResult(size, rows, cost)
        return results

    def _search(self, graph: Graph, series: Series, progress: ProgressShare) -> _Found:
        view, workers, k = self._scope.view, self._searcher.workers, self._k
        queries = [Query(k, view.measure, own if view.among else None) for own in series.is_ranked]
        if self._method != "batched":
            ranking, arcs, _ = topk.top_k(graph, queries[0], self._method, workers, progress)
            return _Found([ranking], arcs)
        if len(queries) == 1 and k >= series.sizes[0].ranked:
            return self._rank_everyone(series, queries[0], progress)
        progress.spend(0.03)
        prepared = topk.prepare(graph, k, workers, progress)
        return _Found(*topk.top_k_of_series(prepared, queries, progress), reduced=prepared.graph)

    def _with_pairs(
        self, series: Series, reduced: BipartiteGraph | None = None
    ) -> list[SnapshotSize]:
        """The series' sizes with their pairs, which are counted unless they are known."""
        years, workers = [size.year for size in series.sizes], self._searcher.workers
        if None in map(self._pairs.get, years):
            reduced = reduced or without_leaves(series.snapshot.graph, workers).graph
            self._pairs |= zip(years, count_pairs(reduced, len(years), workers), strict=True)
        return [size._replace(pairs=self._pairs[size.year]) for size in series.sizes]

    def _rank_everyone(self, series: Series, query: Query, progress: ProgressShare) -> _Found:
        """`_search` for a whole ranking, which is stored in parts and goes on from them."""
        scope, clock = self._scope, self._searcher.clock
        snapshot, year = series.snapshot, series.sizes[0].year
        resumed = None if self._alone else year  # No stored part has a null year.
        with scope.batch():
            actors, *totals = scope.arrays("unfinished_scores", year=resumed)
            [(earlier_arcs, earlier_seconds)] = scope.query("unfinished_costs", year=resumed).data
        nodes = snapshot.nodes_of(actors)
        if len(nodes):
            scope.progress.note(f"Resuming: {scope.shown.count(len(nodes))} already measured.")
        saved_at = clock()

        def save(part: ScoredNodes, arcs: int) -> None:
            nonlocal saved_at
            rows = {"actor": snapshot.actors[part.nodes]}
            rows |= zip(COLUMNS, np.ascontiguousarray(part.totals.T), strict=True)
            seconds, saved_at = clock() - saved_at, clock()
            with scope.saving() as results:
                results.add_unfinished(year, rows, arcs, seconds)

        earlier = ScoredNodes(nodes, np.column_stack(totals).astype(np.int64))
        workers = self._searcher.workers
        ranking, arcs = topk.rank_everyone(snapshot.graph, query, workers, progress, earlier, save)
        return _Found([ranking], earlier_arcs + arcs, earlier_seconds)

    def save(self, years: list[_YearResult]) -> None:
        """Store some years' sizes, rankings and costs, in one transaction."""
        sizes = [year.size for year in years]
        with self._scope.saving() as results:
            results.add_sizes(sizes)
            results.add_tops({year.size.year: year.rows for year in years if year.rows})
            results.drop_unfinished([size.year for size in sizes if 0 < size.ranked <= self._k])
            if self._cost_k:
                results.add_costs([year.cost for year in years if year.cost])
        for size, _, cost in years:
            if cost and not self._alone:
                people, seconds = self._scope.shown.count(size.actors), cost.search_seconds
                self._scope.progress.note(f"{size.year}: {people}, searched in {seconds:.2f} s.")
