"""The batched BFSCut: the order in which sources are bounded, bundled and searched."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.lanes import LANES
from imdb_centrality.search.arrays import (
    Counts,
    Flags,
    Floats,
    Nodes,
    singletons,
)
from imdb_centrality.search.batched.batch import Starts, run_batch
from imdb_centrality.search.batched.bundles import loosen, pack
from imdb_centrality.search.batched.circles import circles
from imdb_centrality.search.batched.ground import Ground
from imdb_centrality.search.batched.ledger import Ledger
from imdb_centrality.search.batched.survey import Survey, survey
from imdb_centrality.search.batched.walks import count_walks, cut_by_members, cut_by_walks
from imdb_centrality.search.board import Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.plain.single import search_singly
from imdb_centrality.search.thin.landmarks import search_by_landmarks
from imdb_centrality.search.thin.patches import in_patches
from imdb_centrality.search.totals import REACH

BATCH = LANES
# How far below the threshold bundles are planned to stay: first, and again for those that failed.
_MARGINS = (0.015, 0.05)
_CALIBRATORS = 64


class Batched:
    """One search of a graph, with a goal for each of its eras."""

    def __init__(self, ground: Ground, goals: Sequence[Goal], meter: Meter) -> None:
        self.graph, self.source_of = ground.graph, ground.source_of
        self._ground, self._workers, self._meter = ground, ground.workers, meter
        self._thin = ground.thin
        self.ledger = Ledger(goals, ground.reach, ground.source_of)
        self.count_arcs = self.ledger.boards[-1].count_arcs
        self._keys: Nodes | None = None
        # Nodes that a lane took to the end in the last era, with its ceilings for each era.
        self._gauges: list[tuple[Nodes, Floats]] = []

    def prune(self) -> None:
        """Meet the goals."""
        ledger, workers = self.ledger, self._workers
        sources = ledger.left()
        if self._thin or (
            ledger.boards[-1].goal.k >= len(sources) and not ledger.cut.thresholds.any()
        ):
            self.settle(sources if self._thin else self.beside_neighbours(sources))
            return
        nodes, folded = np.split(sources, [np.searchsorted(sources, np.uint32(self.graph.nodes))])
        wanted = np.array([len(sources) > 2 * BATCH])
        surveying = workers.beside(lambda: self._survey(wanted))
        walks = count_walks(self.graph)
        self.count_arcs(walks.arcs)
        self._pilot(nodes, [walks.two_steps] * len(ledger.eras), BATCH)
        cut_by_walks(walks, ledger.cut, ledger.pending, ledger.below)

        wanted &= np.count_nonzero(ledger.pending) > 2 * BATCH and not self._thin
        if wanted[0]:
            surveyed = surveying()
            self._pilot_again(ledger.left(nodes), surveyed)
            self._reject_in_bundles(nodes, surveyed)
        if len(self._cut_folded(folded)) > BATCH // 2:
            self._settle_best_first(nodes, walks.two_steps)
            if len(self._cut_folded(folded)) and wanted[0]:
                self._reject_in_bundles(folded, surveyed)
        self._settle_best_first(sources, walks.two_steps)

    def beside_neighbours(self, sources: Nodes) -> Nodes:
        """An order in which lanes end together, so that batches have fewer busy levels."""
        if len(sources) <= BATCH:
            return sources
        merit = self.graph.arrive.pull.degrees().astype(np.uint32) << 12
        keys, arcs = circles(
            self.graph, merit | np.arange(len(merit), dtype=np.uint32) % 4096, self._workers
        )
        self.count_arcs(arcs)
        return sources[np.lexsort((keys[sources], self._ground.reach.omega[-1, sources]))]

    def _cut_folded(self, folded: Nodes) -> Nodes:
        """Those that are left."""
        ledger = self.ledger
        if len(folded := ledger.left(folded)):
            ledger.review()
            self.count_arcs(cut_by_members(self.graph, folded, ledger.pending, ledger.below))
        return ledger.left(folded)

    def _settle_best_first(self, sources: Nodes, merit: Counts) -> None:
        self.settle(_best(self.ledger.left(sources), merit, len(sources)))

    def settle(self, sources: Nodes) -> None:
        """Search each of these sources until it is cut or scored in every era."""
        ledger = self.ledger
        while len(sources := ledger.left(sources)) and not self._thin:
            starts = ledger.each_alone(sources)
            if np.bitwise_count(starts.eras).sum() <= 2 * BATCH:  # Few lanes cost as much as many.
                starts = ledger.each_era([ledger.left(sources, era) for era in ledger.eras])
            self._run(starts, share=0.6)
        for era in ledger.eras if len(sources) else ():
            self._settle_thin(ledger.left(sources, era), era)

    def _settle_thin(self, sources: Nodes, era: int) -> None:
        """Rule out what landmarks can; then search neighbours together, or else one by one."""
        ledger, board = self.ledger, self.ledger.boards[era]
        node_of = np.empty(self.graph.sources, np.uint32)
        node_of[self.source_of] = np.arange(len(self.source_of), dtype=np.uint32)
        reach, cliques = ledger.cut.reach.omega[era], self._ground.original.cliques(era)
        if not self._ground.directed and not ledger.cut.harmonic:
            ledger.close(
                era,
                search_by_landmarks(
                    self._ground.paths,
                    cliques,
                    sources,
                    node_of,
                    reach,
                    board,
                    self._workers.stopped,
                ),
            )
        # Clearing a batch costs more than searching a small component.
        large = sources[reach[sources] > max(BATCH, self.graph.nodes // 16)]
        if len(large := ledger.left(large, era)) > BATCH // 8:
            large = self.source_of[in_patches(self._ground.paths.relays, node_of[large], BATCH)]
            self._run(Starts(singletons(large), np.full(len(large), 1 << era, np.uint8)), share=0.9)
        sources = ledger.left(sources, era)
        advance = self._meter.step(0.9, len(sources))
        search_singly(self.graph, era, ledger.cut, sources, board, self._workers, advance)
        ledger.close(era, sources)

    def _survey(self, wanted: Flags) -> Survey:
        pivots = self.source_of[np.random.default_rng(0).integers(len(self.source_of), size=LANES)]
        with self._ground.sweeps.borrow() as sweep:
            there = self.ledger.cut.reach.omega[:, pivots] > 0
            result = survey(self.graph, pivots, there, sweep, wanted)
            self.count_arcs(sweep.arcs[0])
        return result

    def _pilot(self, nodes: Nodes, merits: Sequence[NDArray[np.number]], lanes: int) -> None:
        """Score the nodes of greatest merit in each era, which sets the thresholds."""
        ledger, each = self.ledger, max(lanes // len(merits), 1)
        best = [_best(ledger.left(nodes, era), merit, each) for era, merit in enumerate(merits)]
        starts = ledger.each_era(best)
        # Those of the last era gauge the earlier ones too.
        starts.eras[len(starts.eras) - len(best[-1]) :] |= ledger.pending.take(best[-1])
        self._run(starts, share=0.05)

    def _pilot_again(self, nodes: Nodes, surveyed: Survey) -> None:
        """If the first pilot missed likely winners, its thresholds are too low to pack against."""
        ledger, estimates = self.ledger, surveyed.estimates
        k, eras = ledger.boards[-1].goal.k, len(ledger.eras)
        likely = _best(np.arange(self.graph.nodes, dtype=np.uint32), estimates[-1], k)
        if k < len(nodes) and (
            len(ledger.left(likely)) or ledger.boards[-1].goal.among is not None
        ):
            self._pilot(nodes, list(estimates), (k * eras // BATCH + 2) * BATCH)
        elif not self._gauges:
            self._pilot(nodes, list(estimates), BATCH)

    def _reject_in_bundles(self, sources: Nodes, surveyed: Survey) -> None:
        ledger = self.ledger
        for margin in _MARGINS:
            sources = ledger.left(sources)
            if len(sources) <= BATCH or self._thin or not ledger.cut.thresholds.any():
                return
            if self._keys is None:
                merit = surveyed.estimates[-1].view(np.uint32)  # The same order.
                self._keys, arcs = circles(self.graph, merit, self._workers)
                self.count_arcs(arcs)
            limits = (1 - margin) * self._estimates_at_thresholds(surveyed)
            packed = pack(self.graph, ledger, sources, self._keys, surveyed, limits, self._workers)
            self._run(loosen(packed, BATCH * self._workers.threads), share=0.85)

    def _estimates_at_thresholds(self, surveyed: Survey) -> Floats:
        """Each threshold as a sample score, by the ratio seen in the gauges nearest to it."""
        thresholds = self.ledger.cut.thresholds
        present = np.count_nonzero(self.ledger.cut.reach.omega[:, self.source_of[::16]], axis=1)
        ratios = np.bitwise_count(surveyed.pivots).sum(axis=1) / np.maximum(16 * present, 1)
        if self._gauges:
            nodes, ceilings = map(np.concatenate, zip(*self._gauges, strict=True))
            for era, threshold in enumerate(thresholds):
                nearest = np.argsort(np.abs(ceilings[:, era] - threshold))[:_CALIBRATORS]
                known = nearest[np.isfinite(ceilings[nearest, era]) & (ceilings[nearest, era] > 0)]
                if len(known):
                    seen = surveyed.estimates[era, nodes[known]] / ceilings[known, era]
                    ratios[era] = np.median(seen)
        return np.asarray(thresholds * ratios)

    def _run(self, starts: Starts, share: float) -> None:
        """Search the lanes, a batch at a time. If one gives up, so do those after it."""
        ledger, advance = self.ledger, self._meter.step(share, starts.lanes.rows)
        given_up: list[int] = []

        def run(first: int) -> None:
            if len(given_up) > self._workers.threads:
                return
            batch = starts.part(first, BATCH)
            with self._ground.sweeps.borrow() as sweep:
                outcome, gave_up = run_batch(self.graph, ledger.cut, batch, sweep)
                self.count_arcs(sweep.arcs[0])
            ledger.enter(batch, outcome)
            firsts = batch.lanes.targets[batch.lanes.offsets[:-1]]
            gauges = (outcome.totals[:, REACH] > 1) & (firsts < self.graph.nodes)
            if (gauges := gauges & (outcome.horizons == ledger.eras[-1])).any():
                self._gauges.append((firsts[gauges], outcome.ceilings[gauges]))
            if gave_up:
                given_up.append(first)
            else:
                given_up.clear()
                advance(batch.lanes.rows)
            self._thin |= gave_up

        self._workers.map(run, range(0, starts.lanes.rows, BATCH))


def _best(sources: Nodes, merit: NDArray[np.number], count: int) -> Nodes:
    """The `count` sources of greatest merit, best first."""
    merits = -merit.take(sources)
    if len(sources) > count:
        chosen = np.argpartition(merits, count)[:count]
        sources, merits = sources[chosen], merits[chosen]
    return sources[np.argsort(merits)]
