"""The batched BFSCut: the order in which sources are bounded, bundled and searched.

Every source has a ceiling on its score, which only ever falls, while the threshold only rises. A
source is pending until it is searched to the end or its ceiling is below the threshold. The search
is over when none is pending, so it is exact however well or badly the steps are planned.
"""

import numpy as np

from imdb_centrality.compiler.lanes import LANES
from imdb_centrality.search.arrays import (
    CliqueGraph,
    Csr,
    Flags,
    Floats,
    Graph,
    Nodes,
    nodes_where,
    singletons,
)
from imdb_centrality.search.batched.batch import run_batch
from imdb_centrality.search.batched.bundles import circles, pack
from imdb_centrality.search.batched.folding import fold
from imdb_centrality.search.batched.survey import Survey, survey
from imdb_centrality.search.batched.sweep import new_sweep
from imdb_centrality.search.bounds import count_walks, inherit_ceilings
from imdb_centrality.search.paper.reach import Reach, component_sizes, reach_of
from imdb_centrality.search.plain.landmarks import landmark_ceilings
from imdb_centrality.search.plain.single import search_singly
from imdb_centrality.search.relays import as_relays
from imdb_centrality.search.scores import Board, approximate
from imdb_centrality.search.workers import Spares, Workers

BATCH = LANES
# How far below the threshold bundles are planned to stay: first, and again for those that failed.
_MARGINS = (0.015, 0.05)
_CALIBRATORS = 64


class Batched:
    """A graph made ready for batched searches, whose results go to `board`, one for each source."""

    def __init__(self, graph: Graph, workers: Workers) -> None:
        self._original, self._workers = graph, workers
        self._directed = not isinstance(graph, CliqueGraph) and graph.directed
        if isinstance(graph, CliqueGraph):
            self.graph, self.source_of = fold(graph, workers)
            self._finding_reach = workers.start(lambda: component_sizes(self.graph))
        else:
            self.graph, self.source_of = as_relays(graph), np.arange(graph.size, dtype=np.uint32)
            self._finding_reach = workers.start(lambda: reach_of(graph))
        self.board = Board(self.graph.sources)
        self.ceilings = np.full(self.graph.sources, np.inf)
        self._sweeps = Spares(lambda: new_sweep(self.graph))

    @property
    def reach(self) -> Reach:
        """It is found in the background, beside the first steps that do not need it."""
        return self._finding_reach.result()

    def settle(self, sources: Nodes) -> None:
        """Search each of these sources until it is cut or scored."""
        self._run(singletons(self._pending(sources)))
        abandoned = self._pending(sources)
        if len(abandoned) > BATCH and self.board.threshold[0] > 0 and not self._directed:
            self._bound_by_landmarks(abandoned[0])
            self._search_singly(_best(abandoned, self.ceilings, BATCH))
        self._search_singly(abandoned)

    def prune(self, k: int | None = None, floor: float = 0.0, hints: Nodes | None = None) -> None:
        """Score every source that is among the best `k` and not below `floor`.

        `hints` are nodes that are likely to rank, such as the leaders of an earlier snapshot.
        """
        nodes = np.arange(self.graph.nodes, dtype=np.uint32)
        # Most searches need the survey, so it starts at once, beside the first batch.
        wanted = np.array([True])
        surveying = self._workers.start(lambda: self._survey(wanted))
        walks = count_walks(self.graph, self.reach, self._workers)
        np.minimum(self.ceilings, walks.ceilings, out=self.ceilings)
        self.board.count_arcs(walks.arcs)

        promise = walks.two_steps.astype(np.float64)
        if hints is not None:
            promise[self.source_of[hints]] = np.inf
        self.settle(_best(nodes, promise, BATCH))
        self.board.aim(k, floor)

        wanted &= len(self._pending(nodes)) > 2 * BATCH
        surveyed = surveying.result()
        if wanted[0]:
            self._reject_in_bundles(nodes, surveyed, k)
        self._settle_by_promise(nodes, promise)
        folded = self._pending(np.arange(len(nodes), self.graph.sources, dtype=np.uint32))
        self.board.count_arcs(inherit_ceilings(self.graph, folded, self.ceilings))
        self._settle_by_promise(folded, promise)

    def _survey(self, wanted: Flags) -> Survey:
        sample = np.random.default_rng(0).integers(len(self.source_of), size=LANES)
        with self._sweeps.borrow() as sweep:
            result = survey(self.graph, self.source_of[sample], sweep, wanted)
            self.board.count_arcs(sweep.arcs[0])
        return result

    def _reject_in_bundles(self, nodes: Nodes, surveyed: Survey, k: int | None) -> None:
        estimates = surveyed.estimates
        if k is not None and len(self._pending(_best(nodes, estimates, k))):
            # The first batch missed likely winners, so its threshold is too low to pack against.
            self.settle(_best(self._pending(nodes), estimates, (k // BATCH + 2) * BATCH))
        keys = None
        for margin in _MARGINS:
            nodes = self._pending(nodes)
            if len(nodes) <= BATCH or self.board.threshold[0] == 0:
                return
            if keys is None:
                keys, arcs = circles(self.graph, estimates, self._workers)
                self.board.count_arcs(arcs)
            limit = (1 - margin) * self._estimate_at_threshold(estimates)
            self._run(pack(nodes, keys, surveyed, self.reach, limit, self._workers))

    def _estimate_at_threshold(self, estimates: Floats) -> float:
        """The threshold as a sample score, by the ratio seen in the scored nodes nearest to it."""
        board, threshold = self.board, self.board.threshold[0]
        scored = nodes_where(board.reach[: len(estimates)] > 1)
        if not len(scored):
            return 0.0
        scores = approximate(board.reach[scored], board.farness[scored])
        nearest = np.argsort(np.abs(scores - threshold))[:_CALIBRATORS]
        return float(threshold * np.median(estimates[scored[nearest]] / scores[nearest]))

    def _bound_by_landmarks(self, source: int) -> None:
        start = int(np.argmax(self.source_of == source))
        ceilings, arcs = landmark_ceilings(self._original, start)
        np.minimum.at(self.ceilings, self.source_of, ceilings)
        self.board.count_arcs(arcs)

    def _search_singly(self, sources: Nodes) -> None:
        sources = self._pending(sources)
        search_singly(self.graph, self.reach, sources, self.board, self._workers)
        cut = sources[self.board.reach[sources] == 0]
        self.ceilings[cut] = np.nextafter(self.board.threshold[0], 0)

    def _settle_by_promise(self, sources: Nodes, promise: Floats) -> None:
        sources = self._pending(sources)
        self.settle(sources[np.argsort(-promise[sources])])

    def _pending(self, sources: Nodes) -> Nodes:
        unscored = self.board.reach[sources] == 0
        return sources.compress(unscored & (self.ceilings[sources] >= self.board.threshold[0]))

    def _run(self, starts: Csr) -> None:
        """Give each row of `starts` a lane, a batch at a time."""
        reach, board = self.reach, self.board

        def run(first: int) -> None:
            offsets = starts.offsets[first : first + BATCH + 1]
            batch = Csr(offsets - offsets[0], starts.targets[offsets[0] : offsets[-1]])
            with self._sweeps.borrow() as sweep:
                outcome = run_batch(self.graph, reach, batch, board.threshold, sweep)
                board.count_arcs(sweep.arcs[0])
            ceilings = np.repeat(outcome.ceilings, batch.degrees())
            self.ceilings[batch.targets] = np.minimum(self.ceilings[batch.targets], ceilings)
            ended = outcome.reach > 0
            sources = batch.targets[batch.offsets[:-1][ended]]
            board.record(sources, outcome.reach[ended], outcome.farness[ended])
            advance(batch.rows)

        with self._workers.progress.task("Searching", starts.rows) as advance:
            self._workers.map(run, range(0, starts.rows, BATCH))


def _best(sources: Nodes, merit: Floats, count: int) -> Nodes:
    """The `count` sources of greatest merit, best first."""
    if len(sources) > count:
        sources = sources[np.argpartition(-merit[sources], count)[:count]]
    return sources[np.argsort(-merit[sources])]
