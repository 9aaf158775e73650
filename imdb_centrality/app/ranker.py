"""Finding the rankings of some years, and storing each run of them as it ends."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from imdb_centrality.app.history import History, Snapshot
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.searcher import Searcher, searching
from imdb_centrality.search.arrays import Counts, Graph
from imdb_centrality.search.board import Goal, Scored
from imdb_centrality.search.everyone import rank_everyone
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.methods import EVERYONE, Method
from imdb_centrality.search.plain.pairs import count_pairs
from imdb_centrality.search.ranking import Ranking
from imdb_centrality.search.topk import DEEP, Ground, top_k, top_of_each_era
from imdb_centrality.search.totals import COLUMNS
from imdb_centrality.store.results import Columns, Search, Size, saving

_PAIRS_SHARE = 0.08  # Of a shallow study's time, what counting the pairs takes.


class _Ranked(NamedTuple):
    size: Size
    rows: Columns | None = None  # None if the view is empty.
    arcs: int = 0
    build_seconds: float = 0.0
    search_seconds: float = 0.0
    shared: bool = False  # Whether its search served other years too.


def rank_years(
    scope: Scope,
    history: History,
    years: list[int],
    k: int,
    method: Method,
    studied_as: int | None,
    alone: bool,
) -> None:
    """Store the top k of each year. Unless `studied_as` is None, they count as studied to that.

    If they are searched `alone`, no year shares its search, or the cores, with another.
    """
    with searching(scope, history) as searcher:
        ranker = _Ranker(scope, searcher, k, method)
        shared = method == "batched" and k != EVERYONE and not alone
        runs = searcher.runs(years) if shared else [[year] for year in years]
        for found in searcher.each(runs, ranker.rank, at_once=2 if shared else 1):
            ranker.save(found, studied_as)
            for year in found:
                if year.rows is not None and not alone:
                    people = scope.shown.count(year.size.actors)
                    seconds = f"{year.search_seconds:.2f} s"
                    scope.progress.note(f"{year.size.year}: {people}, searched in {seconds}.")


class _Ranker:
    def __init__(self, scope: Scope, searcher: Searcher, k: int, method: Method) -> None:
        self._scope, self._searcher, self._k, self._method = scope, searcher, k, method
        share = _PAIRS_SHARE * (scope.view.window is None and method == "batched" and k < DEEP)
        self._pairs_meter, searcher.meter = searcher.meter.split([share, 1 - share])

    def rank(self, years: list[int], meter: Meter) -> list[_Ranked]:
        searcher, view = self._searcher, self._scope.view
        history, workers, started = searcher.history, searcher.workers, searcher.clock()
        snapshot = history.snapshot(*years)
        ranked = [history.ranked(snapshot, year) for year in years]
        sizes = [history.size(snapshot, *pair) for pair in zip(years, ranked, strict=True)]
        if view.window is not None or self._method == "bfscut":
            sizes = [sizes[0]._replace(pairs=int(count_pairs(snapshot.graph, workers)[-1]))]
        if not any(size.ranked for size in sizes):
            return [_Ranked(size) for size in sizes]
        goals = [Goal(self._k, view.measure, flags if view.among else None) for flags in ranked]
        graph: Graph = snapshot.graph
        if self._method == "bfscut":
            from imdb_centrality.graph.costars import costar_graph

            graph = costar_graph(snapshot.graph, sizes[0].pairs or 0)

        built, seconds = searcher.clock(), 0.0
        if self._method != "batched":
            ranking, arcs, _ = top_k(graph, goals[0], self._method, workers, meter)
            rankings = [ranking]
        elif len(years) == 1 and self._k >= sizes[0].ranked:
            ranking, arcs, seconds = self._whole(snapshot, years[0], goals[0], meter)
            rankings = [ranking]
        else:
            meter.spend(0.03)
            ground = Ground(graph, workers, deep=self._k >= DEEP)
            meter.spend(0.03 if self._k >= DEEP else 0.15)
            rankings, arcs = top_of_each_era(ground, goals, meter)
        costs = np.array([arcs, built - started, seconds + searcher.clock() - built])
        # Each year bears a part of what the run cost, in proportion to its credits.
        parts = np.array([size.credits * (size.ranked > 0) for size in sizes])
        shares, shared = np.outer(parts / parts.sum(), costs).tolist(), len(years) > 1
        return [
            _Ranked(size, self._rows(snapshot, size, ranking), round(read), build, search, shared)
            for size, ranking, (read, build, search) in zip(sizes, rankings, shares, strict=True)
        ]

    def save(self, found: list[_Ranked], studied_as: int | None) -> None:
        scope, searched = self._scope, [year for year in found if year.rows is not None]
        sizes = [self._with_pairs(year.size) for year in found]
        with saving(scope.store, scope.key) as results:
            results.add_sizes(sizes)
            results.deepen("rankings", {year.size.year: year.rows or {} for year in searched})
            results.drop_parts([y.size.year for y in searched if self._k >= y.size.ranked])
            if studied_as is not None:
                results.add_searches([self._search(year, studied_as) for year in searched])

    def _search(self, year: _Ranked, asked: int) -> Search:
        k = year.size.ranked if asked == EVERYONE else asked
        cost = year.arcs, year.build_seconds, year.search_seconds
        return Search(year.size.year, self._method, k, *cost, year.shared or self._k > asked)

    def _rows(self, snapshot: Snapshot, size: Size, ranking: Ranking) -> Columns | None:
        rows = {
            "rank": ranking.ranks,
            "actor": snapshot.actors[ranking.nodes],
            "reach": ranking.reach,
            "farness": ranking.farness,
        }
        if self._scope.view.measure == "harmonic":
            rows["harmonic"] = ranking.scores / max(size.actors - 1, 1)
        return rows if size.ranked else None

    def _with_pairs(self, size: Size) -> Size:
        return size if size.pairs is not None else size._replace(pairs=int(self._pairs[size.films]))

    @cached_property
    def _pairs(self) -> Counts:
        """Those in each prefix of the films. With no window, one count serves every year."""
        pairs = count_pairs(self._searcher.history.whole.graph, self._searcher.workers)
        self._pairs_meter.finish()
        return pairs

    def _whole(
        self, snapshot: Snapshot, year: int, goal: Goal, meter: Meter
    ) -> tuple[Ranking, int, float]:
        """Measure everyone, in stored parts, starting after those of an earlier attempt.

        Also returns the arcs of all attempts, and the seconds of the earlier ones.
        """
        scope, clock = self._scope, self._searcher.clock
        actors, *totals = scope.store.arrays("unfinished_scores", view=scope.key, year=year)
        [(arcs_before, seconds_before)] = scope.query("unfinished_costs", year=year).data
        nodes = np.searchsorted(snapshot.actors, actors).astype(np.uint32)
        if len(nodes):
            scope.progress.note(f"Resuming: {scope.shown.count(len(nodes))} already measured.")
        saved = clock()

        def save(part: Scored, arcs: int) -> None:
            nonlocal saved
            rows = dict(zip(COLUMNS, np.ascontiguousarray(part.totals.T), strict=True))
            seconds, saved = clock() - saved, clock()
            with saving(scope.store, scope.key) as results:
                results.add_part(
                    year, {"actor": snapshot.actors[part.nodes], **rows}, arcs, seconds
                )

        earlier = Scored(nodes, np.column_stack(totals).astype(np.int64))
        goal, workers = goal._replace(k=EVERYONE), self._searcher.workers
        ranking, arcs = rank_everyone(snapshot.graph, goal, workers, meter, earlier, save)
        return ranking, arcs_before + arcs, seconds_before
