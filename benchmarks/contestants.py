"""One search by the product or a peer, timed from a built graph to the answer."""

import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from imdb_centrality.app.history import History
from imdb_centrality.app.scope import Scope
from imdb_centrality.graph.costars import costar_graph
from imdb_centrality.search.arrays import ArcGraph, Graph
from imdb_centrality.search.methods import METHODS, Method
from imdb_centrality.search.plain.pairs import count_pairs
from imdb_centrality.search.topk import Goal, top_k
from imdb_centrality.search.workers import Workers
from imdb_centrality.store.database import Store


class Result(NamedTuple):
    nodes: int
    seconds: float
    closeness: list[float]  # Of the first k.
    arcs: int = 0

    def check_against(self, other: "Result") -> None:
        if not np.allclose(self.closeness, other.closeness, rtol=1e-9, atol=0):
            raise SystemExit(f"The scores differ:\n{self.closeness}\n{other.closeness}")


def product(graph: Graph, k: int, threads: int, repeats: int, method: Method = "batched") -> Result:
    with Workers(threads) as workers:
        runs = [top_k(graph, Goal(k), method, workers) for _ in range(repeats)]
    ranking = runs[0].ranking
    closeness = ranking.scores[:k] / (graph.size - 1)
    return Result(graph.size, median(run.seconds for run in runs), closeness.tolist(), runs[0].arcs)


def networkit(graph: ArcGraph, k: int, threads: int, repeats: int) -> Result:
    """Without its second heuristic, which is meant for road networks and slows it here."""
    import networkit as nk

    nk.setNumberOfThreads(threads)
    edges = tuple(np.ascontiguousarray(ends, np.uint64) for ends in _edges(graph).T)
    theirs = nk.GraphFromCoo(edges, n=graph.size, directed=graph.directed)
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        search = nk.centrality.TopCloseness(theirs, k, True, False).run()
        seconds.append(time.perf_counter() - started)
    return Result(graph.size, median(seconds), search.topkScoresList()[:k])


def igraph(graph: ArcGraph, k: int, threads: int, repeats: int) -> Result:
    """The closeness of every node, on one thread. igraph gives (r - 1) / f, scaled afterwards."""
    import igraph as ig

    theirs = ig.Graph(graph.size, _edges(graph))
    started = time.perf_counter()
    closeness = np.nan_to_num(theirs.closeness())
    seconds = time.perf_counter() - started
    components = theirs.connected_components()
    closeness *= (np.array(components.sizes())[components.membership] - 1) / (graph.size - 1)
    return Result(graph.size, seconds, np.sort(closeness)[::-1][:k].tolist())


def on_snapshot(name: str, database: Path, year: int, k: int, threads: int, repeats: int) -> Result:
    """Run `batched`, `textbook`, `networkit` or `igraph` on a snapshot."""
    graph = History(Scope(Store(database)), [year]).whole.graph
    for method in METHODS:
        if name == method:
            return product(graph, k, threads, repeats, method)
    with Workers(threads) as workers:
        pairs = int(count_pairs(graph, workers)[-1])
    peer = {"networkit": networkit, "igraph": igraph}[name]
    return peer(costar_graph(graph, pairs), k, threads, repeats)


def by_turns(
    database: Path, year: int, settings: list[tuple[int, int]], repeats: int
) -> list[float]:
    """Median seconds for each (k, threads). They take turns, so a slow spell slows all alike."""
    graph = History(Scope(Store(database)), [year]).whole.graph
    rounds = [[product(graph, *setting, 1).seconds for setting in settings] for _ in range(repeats)]
    return [median(seconds) for seconds in zip(*rounds, strict=True)]


def _edges(graph: ArcGraph) -> np.ndarray[tuple[int, ...], np.dtype[np.uint32]]:
    tails = np.repeat(np.arange(graph.size, dtype=np.uint32), graph.out.degrees())
    listed = np.flatnonzero(graph.directed | (tails < graph.out.targets))
    return np.column_stack([tails[listed], graph.out.targets[listed]])
