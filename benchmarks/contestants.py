"""One search by the product or a peer, timed from a built graph to the answer."""

import json
import signal
import time
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.measure import apart, command
from imdb_centrality.app.history import History
from imdb_centrality.app.scope import Scope
from imdb_centrality.graph.costars import costar_graph
from imdb_centrality.networks.network import from_file
from imdb_centrality.search.arrays import ArcGraph, Graph
from imdb_centrality.search.methods import Measure, Method
from imdb_centrality.search.plain.pairs import count_pairs
from imdb_centrality.search.topk import Goal, top_k
from imdb_centrality.search.workers import Workers
from imdb_centrality.store.database import Store

K = 10

# Release 1 never changes, so its insides may be relied on.
_IN_RELEASE_1 = """
import json, pathlib, statistics, sys
from imdb_centrality.graph.snapshot import load_snapshot
from imdb_centrality.search.scores import approximate
from imdb_centrality.search.topk import top_k
from imdb_centrality.search.workers import Workers
from imdb_centrality.store.database import Store
year, k, threads, repeats = map(int, sys.argv[2:])
graph = load_snapshot(Store(pathlib.Path(sys.argv[1])), year).graph
with Workers(threads) as workers:
    runs = [top_k(graph, k, "batched", workers) for _ in range(repeats)]
scores = approximate(runs[0].ranking.reach, runs[0].ranking.farness)[:k] / (graph.size - 1)
print(json.dumps([graph.size, statistics.median(run.seconds for run in runs), scores.tolist()]))
"""


class Result(NamedTuple):
    nodes: int
    seconds: float
    scores: list[float]  # Of the first K.
    gib: float = 0.0

    def check_against(self, other: "Result") -> None:
        if not np.allclose(self.scores, other.scores, rtol=1e-9, atol=0):
            raise SystemExit(f"The scores differ:\n{self.scores}\n{other.scores}")


class Contest(NamedTuple):
    """Each contestant builds the graph and searches it in a process of its own."""

    build: Callable[[], Graph]
    threads: int
    repeats: int
    measure: Measure = "closeness"

    def ours(self, method: Method = "batched") -> Result:
        result, gib = apart(_ours, self, method)
        return result._replace(gib=gib)

    def networkit(self, for_roads: bool = False, limit: float = 0.0) -> Result | None:
        """With or without its bound for road networks. None if a search takes over `limit` s."""
        try:
            result, gib = apart(_networkit, self, for_roads, limit)
        except BrokenProcessPool:
            if not limit:
                raise
            return None
        return result._replace(gib=gib)


def of_snapshot(database: Path, year: int) -> Callable[[], Graph]:
    return partial(_snapshot, database, year)


def of_file(file: Path, directed: bool) -> Callable[[], Graph]:
    return partial(_file, file, directed)


def in_release_1(
    program: list[str], database: Path, year: int, threads: int, repeats: int
) -> Result:
    python = Path(program[0]).with_name("python")
    run = command(python, "-I", "-c", _IN_RELEASE_1, database, year, K, threads, repeats)
    return Result(*json.loads(run.output))._replace(gib=run.gib)


def _snapshot(database: Path, year: int) -> Graph:
    return History(Scope(Store(database)), [year]).whole.graph


def _file(file: Path, directed: bool) -> Graph:
    return from_file(file, directed).graph


def _ours(contest: Contest, method: Method) -> Result:
    graph, goal = contest.build(), Goal(K, contest.measure)
    with Workers(contest.threads) as workers:
        runs = [top_k(graph, goal, method, workers) for _ in range(contest.repeats)]
    scores = runs[0].ranking.scores[:K] / (graph.size - 1)
    return Result(graph.size, median(run.seconds for run in runs), scores.tolist())


def _networkit(contest: Contest, for_roads: bool, limit: float) -> Result:
    """It is repeated only while that takes no more than a few seconds."""
    import networkit as nk

    graph = contest.build()
    if not isinstance(graph, ArcGraph):
        with Workers(contest.threads) as workers:
            graph = costar_graph(graph, int(count_pairs(graph, workers)[-1]))
    tails = np.repeat(np.arange(graph.size, dtype=np.uint64), graph.out.degrees())
    listed = np.flatnonzero(graph.directed | (tails < graph.out.targets))
    edges = tails[listed], graph.out.targets[listed].astype(np.uint64)
    theirs = nk.GraphFromCoo(edges, n=graph.size, directed=graph.directed)
    nk.setNumberOfThreads(contest.threads)
    seconds: list[float] = []
    while len(seconds) < contest.repeats and sum(seconds) < 3:
        signal.setitimer(signal.ITIMER_REAL, limit)  # Unhandled, it ends the process.
        started = time.perf_counter()
        if contest.measure == "harmonic":
            search = nk.centrality.TopHarmonicCloseness(theirs, K, for_roads).run()
        else:
            search = nk.centrality.TopCloseness(theirs, K, True, for_roads).run()
        seconds.append(time.perf_counter() - started)
        signal.setitimer(signal.ITIMER_REAL, 0)
    unit = graph.size - 1 if contest.measure == "harmonic" else 1
    return Result(graph.size, median(seconds), [s / unit for s in search.topkScoresList()[:K]])
