"""Running searches on snapshots, and storing what they find. Importing this loads numba."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

import numpy as np

from imdb_centrality.app.history import History, Snapshot
from imdb_centrality.app.scope import Scope
from imdb_centrality.output.words import counted
from imdb_centrality.search.arrays import Graph
from imdb_centrality.search.board import Goal, Scored
from imdb_centrality.search.everyone import rank_everyone
from imdb_centrality.search.meter import Meter, metering
from imdb_centrality.search.methods import EVERYONE, Method
from imdb_centrality.search.plain.pairs import count_pairs
from imdb_centrality.search.topk import Found, top_k
from imdb_centrality.search.totals import COLUMNS
from imdb_centrality.search.workers import Workers
from imdb_centrality.store.results import Search, Size, saving

R = TypeVar("R")


class Searcher(NamedTuple):
    history: History
    workers: Workers
    meter: Meter

    def each(self, runs: list[list[int]], job: Callable[[list[int], Meter], R]) -> Iterator[R]:
        for run, meter in zip(runs, self.meter.split([1] * len(runs)), strict=True):
            yield job(run, meter)
            meter.finish()


@contextmanager
def searching(scope: Scope, years: list[int]) -> Iterator[Searcher]:
    scope.store.prepare_to_store()
    with (
        Workers(scope.threads, scope.progress) as workers,
        metering(scope.progress, "Searching") as meter,
    ):
        yield Searcher(History(scope, years), workers, meter)


def rank_years(
    scope: Scope, years: list[int], k: int, method: Method, studied_as: int | None
) -> None:
    with searching(scope, years) as searcher:
        history, workers = searcher.history, searcher.workers

        def job(run: list[int], meter: Meter) -> None:
            [year] = run
            started = time.perf_counter()
            snapshot = history.snapshot(year)
            size = history.size(snapshot, year)
            size = size._replace(pairs=int(count_pairs(snapshot.graph, workers)[-1]))
            if not size.ranked:
                with saving(scope.store, scope.key) as results:
                    results.add_sizes([size])
                return
            graph: Graph = snapshot.graph
            if method == "bfscut":
                from imdb_centrality.graph.costars import costar_graph

                graph = costar_graph(snapshot.graph, size.pairs or 0)
            goal = Goal(k, scope.view.measure, history.ranked(snapshot, year))
            built = time.perf_counter() - started
            whole = method == "batched" and k >= size.ranked
            if whole:
                found = _whole(scope, snapshot, size, goal._replace(k=EVERYONE), workers, meter)
            else:
                found = top_k(graph, goal, method, workers, meter)
            ranking = found.ranking
            rows = {
                "rank": ranking.ranks,
                "actor": snapshot.actors[ranking.nodes],
                "reach": ranking.reach,
                "farness": ranking.farness,
            }
            if goal.harmonic:
                rows["harmonic"] = ranking.scores / max(size.actors - 1, 1)
            with saving(scope.store, scope.key) as results:
                results.add_sizes([size])
                results.deepen("rankings", year, rows)
                if studied_as is not None:
                    asked, depth = (size.ranked if n == EVERYONE else n for n in (studied_as, k))
                    results.add_searches(
                        [Search(year, method, asked, depth, found.arcs, built, found.seconds)]
                    )
                if whole:
                    results.drop_parts(year)
            scope.progress.note(
                f"{year}: {counted(size.actors, 'actor')}, searched in {found.seconds:.2f} s."
            )

        list(searcher.each([[year] for year in years], job))


def _whole(
    scope: Scope, snapshot: Snapshot, size: Size, goal: Goal, workers: Workers, meter: Meter
) -> Found:
    """Measure everyone, in stored parts, starting after those of an earlier attempt."""
    actors, *totals = scope.store.arrays("unfinished_scores", view=scope.key, year=size.year)
    [(arcs_before, seconds_before)] = scope.query("unfinished_costs", year=size.year).data
    nodes = np.searchsorted(snapshot.actors, actors).astype(np.uint32)
    if len(nodes):
        scope.progress.note(f"Resuming: {counted(len(nodes), 'actor')} already measured.")
    started = saved = time.perf_counter()

    def save(part: Scored, arcs: int) -> None:
        nonlocal saved
        rows = dict(zip(COLUMNS, np.ascontiguousarray(part.totals.T), strict=True))
        seconds, saved = time.perf_counter() - saved, time.perf_counter()
        with saving(scope.store, scope.key) as results:
            results.add_part(
                size.year, {"actor": snapshot.actors[part.nodes], **rows}, arcs, seconds
            )

    earlier = Scored(nodes, np.column_stack(totals).astype(np.int64))
    ranking, arcs = rank_everyone(snapshot.graph, goal, workers, meter, earlier, save)
    return Found(ranking, arcs_before + arcs, seconds_before + time.perf_counter() - started)
