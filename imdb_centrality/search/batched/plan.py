"""The batched BFSCut: the order in which sources are bounded, bundled and searched.

Every source has a ceiling on its score, which only ever falls, while the threshold only rises. A
source is pending until it is searched to the end or its ceiling is below the threshold. The search
is over when none is pending, so it is exact however well or badly the steps are planned.
"""

from functools import partial

import numpy as np

from imdb_centrality.compiler.lanes import LANES
from imdb_centrality.search.arrays import (
    CliqueGraph,
    Csr,
    Flags,
    Floats,
    Graph,
    Nodes,
    singletons,
)
from imdb_centrality.search.batched.batch import run_batch
from imdb_centrality.search.batched.bundles import circles, pack
from imdb_centrality.search.batched.folding import fold
from imdb_centrality.search.batched.survey import Survey, survey
from imdb_centrality.search.batched.sweep import new_sweep
from imdb_centrality.search.batched.walks import count_walks, inherit_ceilings
from imdb_centrality.search.board import Board, Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.methods import EVERYONE
from imdb_centrality.search.paper.reach import component_sizes, reach_of
from imdb_centrality.search.plain.landmarks import landmark_ceilings
from imdb_centrality.search.plain.single import Cut, search_singly
from imdb_centrality.search.relays import as_relays
from imdb_centrality.search.totals import REACH, Totals, scores_of
from imdb_centrality.search.workers import Spares, Workers

BATCH = LANES
# How far below the threshold bundles are planned to stay: first, and again for those that failed.
_MARGINS = (0.015, 0.05)
_CALIBRATORS = 64


class Batched:
    """A graph made ready for batched searches."""

    def __init__(self, graph: Graph, goal: Goal, workers: Workers, meter: Meter) -> None:
        self._original, self._workers, self._meter = graph, workers, meter
        self._directed = not isinstance(graph, CliqueGraph) and graph.directed
        if isinstance(graph, CliqueGraph):
            self.graph, self.source_of = fold(graph, workers)
            self.reach = component_sizes(self.graph)
        else:
            self.graph, self.source_of = as_relays(graph), np.arange(graph.size, dtype=np.uint32)
            self.reach = reach_of(graph)
        self.board = Board(goal)
        self.ceilings = np.full(self.graph.sources, np.inf)
        self.open = np.full(self.graph.sources, goal.among is None)
        if goal.among is not None:
            self.open[self.source_of[goal.among]] = True
        self._cut = Cut(self.reach, goal.harmonic, self.board.threshold)
        self._sweeps = Spares(partial(new_sweep, self.graph))

    def record(self, sources: Nodes, totals: Totals) -> None:
        self.board.record(sources, totals)
        self.open[sources] = False

    def settle(self, sources: Nodes) -> None:
        """Search each of these sources until it is cut or scored."""
        self._run(singletons(self._pending(sources)))
        abandoned = self._pending(sources)
        if (
            len(abandoned) > BATCH
            and self.board.threshold[0] > 0
            and not self._directed
            and not self._cut.harmonic
        ):
            self._bound_by_landmarks(abandoned[0])
            self._search_singly(_best(abandoned, self.ceilings, BATCH))
        self._search_singly(abandoned)

    def prune(self) -> None:
        nodes = np.arange(self.graph.nodes, dtype=np.uint32)
        k = self.board.goal.k
        wanted = np.array([True])
        surveying = self._workers.start(lambda: self._survey(wanted))
        walks = count_walks(self.graph, self.reach, self._cut.harmonic, self._workers)
        np.minimum(self.ceilings, walks.ceilings, out=self.ceilings)
        self.board.count_arcs(walks.arcs)

        promise = walks.two_steps.astype(np.float64)
        self.settle(_best(self._pending(nodes), promise, BATCH))

        wanted &= len(self._pending(nodes)) > 2 * BATCH
        surveyed = surveying.result()
        if wanted[0]:
            self._reject_in_bundles(nodes, surveyed, None if k == EVERYONE else k)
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
        scored, totals = board.scored()
        useful = (scored < len(estimates)) & (totals[:, REACH] > 1)
        if not useful.any():
            return 0.0
        scored, scores = scored[useful], scores_of(totals[useful], board.goal.harmonic)
        nearest = np.argsort(np.abs(scores - threshold))[:_CALIBRATORS]
        return float(threshold * np.median(estimates[scored[nearest]] / scores[nearest]))

    def _bound_by_landmarks(self, source: int) -> None:
        start = int(np.argmax(self.source_of == source))
        ceilings, arcs = landmark_ceilings(self._original, start)
        np.minimum.at(self.ceilings, self.source_of, ceilings)
        self.board.count_arcs(arcs)

    def _search_singly(self, sources: Nodes) -> None:
        sources = self._pending(sources)
        advance = self._meter.step(0.5, len(sources))
        search_singly(self.graph, self._cut, sources, self.board, self._workers, advance)
        self.open[sources] = False

    def _settle_by_promise(self, sources: Nodes, promise: Floats) -> None:
        sources = self._pending(sources)
        self.settle(sources[np.argsort(-promise[sources])])

    def _pending(self, sources: Nodes) -> Nodes:
        unscored = self.open[sources]
        return sources.compress(unscored & (self.ceilings[sources] >= self.board.threshold[0]))

    def _run(self, starts: Csr) -> None:
        """Give each row of `starts` a lane, a batch at a time."""
        board, advance = self.board, self._meter.step(0.3, starts.rows)

        def run(first: int) -> None:
            offsets = starts.offsets[first : first + BATCH + 1]
            batch = Csr(offsets - offsets[0], starts.targets[offsets[0] : offsets[-1]])
            with self._sweeps.borrow() as sweep:
                outcome = run_batch(self.graph, self._cut, batch, sweep)
                board.count_arcs(sweep.arcs[0])
            ceilings = np.repeat(outcome.ceilings, batch.degrees())
            self.ceilings[batch.targets] = np.minimum(self.ceilings[batch.targets], ceilings)
            ended = outcome.totals[:, REACH] > 0
            sources = batch.targets[batch.offsets[:-1][ended]]
            self.record(sources, outcome.totals[ended])
            advance(batch.rows)

        self._workers.map(run, range(0, starts.rows, BATCH))


def _best(sources: Nodes, merit: Floats, count: int) -> Nodes:
    """The `count` sources of greatest merit, best first."""
    if len(sources) > count:
        sources = sources[np.argpartition(-merit[sources], count)[:count]]
    return sources[np.argsort(-merit[sources])]
