"""One search by the product, release 3 or a peer, timed from a built graph to the answer."""

import gzip
import json
import signal
import time
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.inputs import Inputs
from benchmarks.measure import command, in_new_process, release_3
from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.scope import Scope
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.graph.arrays import ArcGraph, Graph
from imdb_centrality.graph.bipartite import as_bipartite
from imdb_centrality.graph.costars import costar_graph, count_pairs
from imdb_centrality.methods import Measure, Method
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.network import from_file
from imdb_centrality.search.ranking import Query
from imdb_centrality.search.topk import top_k
from imdb_centrality.store.database import Store

K = 10

# A round of both programs is not repeated once the rounds have taken this many seconds.
_MOST_SECONDS = 30

# Release 3 never changes, so its internals may be relied on. This does there what `_ours` does
# here.
_IN_RELEASE_3 = """
import json, pathlib, statistics, sys
from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.scope import Scope
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.network import from_file
from imdb_centrality.search.ranking import Query
from imdb_centrality.search.topk import top_k
from imdb_centrality.store.database import Store
source, k, measure, threads, repeats = json.loads(sys.argv[1])
if "year" in source:
    scope = Scope(Store(pathlib.Path(source["database"])))
    graph = SnapshotLoader(scope, [source["year"]]).whole.graph
else:
    hints = Hints(source["header"])
    graph = from_file(pathlib.Path(source["file"]), source["directed"], hints).graph
with Workers(threads) as workers:
    runs = [top_k(graph, Query(k, measure), "batched", workers) for _ in range(repeats)]
scores = runs[0].ranking.scores[:k] / (graph.size - 1)
print(json.dumps([graph.size, statistics.median(run.seconds for run in runs), scores.tolist()]))
"""


class Snapshot(NamedTuple):
    """The actor-film graph of one year of a source."""

    source: Path
    year: int

    def build(self, inputs: Inputs) -> Graph:
        return SnapshotLoader(Scope(Store(inputs.database(self.source))), [self.year]).union.graph

    def for_release_3(self, inputs: Inputs) -> dict[str, object]:
        database = inputs.database(self.source, release_3(inputs.work))
        return {"database": str(database), "year": self.year}


class EdgeList(NamedTuple):
    file: Path
    directed: bool

    @property
    def header(self) -> bool | None:
        """A matrix that has lost its banner is an edge list under a line of sizes."""
        if self.file.suffixes[-2:] != [".mtx", ".gz"]:
            return None
        with gzip.open(self.file) as text:
            return None if text.read(2) == b"%%" else True

    def build(self, _: Inputs) -> Graph:
        return from_file(self.file, self.directed, Hints(self.header)).graph

    def for_release_3(self, _: Inputs) -> dict[str, object]:
        return {"file": str(self.file), "directed": self.directed, "header": self.header}


class Measurement(NamedTuple):
    nodes: int
    seconds: float
    scores: list[float]  # Of the first K.
    gib: float = 0.0
    first_seconds: float = 0.0  # Of the first search in its process, as a command meets it.

    def check_against(self, other: "Measurement") -> None:
        if not np.allclose(self.scores, other.scores, rtol=1e-9, atol=0):
            raise SystemExit(f"The scores differ:\n{self.scores}\n{other.scores}")


class Contest(NamedTuple):
    """Each contestant builds the graph and searches it in a process of its own."""

    inputs: Inputs
    graph: Snapshot | EdgeList
    threads: int
    repeats: int
    measure: Measure = "closeness"

    def ours(self, method: Method = "batched") -> Measurement:
        result, gib = in_new_process(_ours, self, method)
        return result._replace(gib=gib)

    def ours_and_release_3(self, rounds: int) -> tuple[Measurement, Measurement]:
        """Medians of up to `rounds` rounds. The two take turns, so that noise falls on both."""
        pairs: list[tuple[Measurement, Measurement]] = []
        deadline = time.monotonic() + _MOST_SECONDS
        while not pairs or (len(pairs) < rounds and time.monotonic() < deadline):
            pairs.append((self.ours(), self._release_3()))
        ours, then = (
            runs[0]._replace(
                seconds=median(run.seconds for run in runs),
                gib=max(run.gib for run in runs),
                first_seconds=median(run.first_seconds for run in runs),
            )
            for runs in zip(*pairs, strict=True)
        )
        ours.check_against(then)
        return ours, then

    def _release_3(self) -> Measurement:
        python = Path(release_3(self.inputs.work)[0]).with_name("python")
        task = [self.graph.for_release_3(self.inputs), K, self.measure, self.threads, self.repeats]
        run = command(python, "-I", "-c", _IN_RELEASE_3, json.dumps(task))
        return Measurement(*json.loads(run.output))._replace(gib=run.gib)

    def networkit(self, for_roads: bool = False, limit: float = 0.0) -> Measurement | None:
        """With or without its bound for road networks. None if a search takes over `limit` s."""
        try:
            result, gib = in_new_process(_networkit, self, for_roads, limit)
        except BrokenProcessPool:
            if not limit:
                raise
            return None
        return result._replace(gib=gib)


def _ours(contest: Contest, method: Method) -> Measurement:
    graph, query = contest.graph.build(contest.inputs), Query(K, contest.measure)
    with Workers(contest.threads) as workers:
        runs = [top_k(graph, query, method, workers) for _ in range(contest.repeats)]
    scores = runs[0].ranking.scores[:K] / (graph.size - 1)
    seconds = [run.seconds for run in runs]
    return Measurement(graph.size, median(seconds), scores.tolist(), first_seconds=seconds[0])


def _networkit(contest: Contest, for_roads: bool, limit: float) -> Measurement:
    """It is repeated only while that takes no more than a few seconds."""
    import networkit as nk

    graph = contest.graph.build(contest.inputs)
    if not isinstance(graph, ArcGraph):
        with Workers(contest.threads) as workers:
            graph = costar_graph(graph, count_pairs(as_bipartite(graph), 1, workers)[0])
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
    return Measurement(graph.size, median(seconds), [s / unit for s in search.topkScoresList()[:K]])
