"""Settling given sources by searches: in lanes or, where the graph is thin, by other means."""

from collections.abc import Sequence

import numpy as np

from imdb_centrality.compiler.lanes import LANES
from imdb_centrality.search.arrays import Floats, Nodes, singletons
from imdb_centrality.search.batched.batch import Starts, run_batch
from imdb_centrality.search.batched.circles import circles
from imdb_centrality.search.batched.ground import Ground
from imdb_centrality.search.batched.ledger import Ledger
from imdb_centrality.search.batched.walks import count_walks
from imdb_centrality.search.board import Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.plain.single import BUNDLE, search_singly
from imdb_centrality.search.thin.landmarks import search_by_landmarks
from imdb_centrality.search.thin.patches import in_patches
from imdb_centrality.search.totals import REACH

BATCH = LANES
_QUICK = 500_000  # Arcs. In a smaller graph, one batch is not worth waking a thread for.
_TRIED = 8  # One patch in so many shows whether patches pay.


class Runner:
    """One search of a graph, with a goal for each of its eras."""

    def __init__(self, ground: Ground, goals: Sequence[Goal], meter: Meter) -> None:
        self.ground, self.meter, self.thin, self.batch = ground, meter, ground.thin, BATCH
        self.ledger = Ledger(goals, ground.reach, ground.source_of)
        self.count_arcs = self.ledger.boards[-1].count_arcs
        # Nodes that a lane took to the end in the last era, with its ceilings for each era.
        self.gauges: list[tuple[Nodes, Floats]] = []

    def run(self, starts: Starts, share: float) -> None:
        """Search the lanes, for a share of the meter. It stops if the graph turns out thin."""
        ground, ledger, was_thin = self.ground, self.ledger, self.thin
        advance = self.meter.step(share, starts.lanes.rows)

        def run_part(first: int) -> None:
            if self.thin != was_thin:
                return
            batch = starts.part(first, self.batch)
            with ground.sweeps.borrow() as sweep:
                outcome, gave_up = run_batch(ground.graph, ledger.cut, batch, sweep)
                self.count_arcs(sweep.arcs[0])
            ledger.enter(batch, outcome)
            firsts = batch.lanes.targets[batch.lanes.offsets[:-1]]
            ended = (outcome.totals[:, REACH] > 1) & (outcome.horizons == ledger.eras[-1])
            if (gauges := ended & (firsts < ground.graph.nodes)).any():
                self.gauges.append((firsts[gauges], outcome.ceilings[gauges]))
            if gave_up:
                self.thin = True
            else:
                advance(batch.lanes.rows)

        if 0 < starts.lanes.rows <= self.batch and len(ground.graph.arrive.push.targets) < _QUICK:
            run_part(0)
        else:
            ground.workers.map(run_part, range(0, starts.lanes.rows, self.batch))

    def settle(self, sources: Nodes) -> None:
        """Search each of these sources until it is cut or scored in every era."""
        ledger = self.ledger
        while len(sources := ledger.left(sources)) and not self.thin:
            starts = ledger.each_alone(sources)
            if np.bitwise_count(starts.eras).sum() <= 2 * self.batch:  # Idle lanes cost as much.
                starts = ledger.each_era([ledger.left(sources, era) for era in ledger.eras])
            self.run(starts, share=0.95 if len(ledger.eras) == 1 else 0.7)
        for era in ledger.eras if len(sources) else ():
            self._settle_thin(ledger.left(sources, era), era)

    def beside_neighbours(self, sources: Nodes) -> Nodes:
        """An order in which lanes end together, so that batches have fewer busy levels."""
        graph = self.ground.graph
        if len(sources) <= self.batch or self.thin:
            return sources
        degrees = graph.arrive.pull.degrees()
        merit = degrees << 12 | np.arange(len(degrees)) % 4096  # The low bits part equal hubs.
        keys, arcs = circles(graph, merit.astype(np.uint32), self.ground.workers)
        self.count_arcs(arcs)
        return sources[np.lexsort((keys[sources], self.ground.reach.omega[-1, sources]))]

    def _settle_thin(self, sources: Nodes, era: int) -> None:
        """Rule out what landmarks can; then search neighbours together, or else one by one."""
        ground, ledger, board = self.ground, self.ledger, self.ledger.boards[era]
        paths, reach, workers = ground.paths, ground.reach.omega[era], ground.workers
        node_of = np.empty(ground.graph.sources, np.uint32)
        node_of[ground.source_of] = np.arange(len(ground.source_of), dtype=np.uint32)
        if not ground.directed and not ledger.cut.harmonic:
            cliques, stop = ground.original.cliques(era), workers.stopped
            settled = search_by_landmarks(paths, cliques, sources, node_of, reach, board, stop)
            ledger.close(era, settled)
        else:  # Those with most walks go first, and raise the threshold soonest.
            walks = count_walks(ground.graph)
            self.count_arcs(walks.arcs)
            sources = sources[np.argsort(-walks.two_steps[sources])]
        # Clearing a batch costs more than searching a small component.
        large = sources[reach[sources] > max(8 * self.batch, ground.graph.nodes // 16)]
        if len(large := ledger.left(large, era)) > self.batch // 8:
            large = ground.source_of[in_patches(paths.relays, node_of[large], self.batch)]
            tried = np.arange(len(large)) // self.batch % _TRIED == 0
            for some, share in [(large[tried], 0.1), (large[~tried], 0.9)]:
                self.run(Starts(singletons(some), np.full(len(some), 1 << era, np.uint8)), share)
                if len(ledger.left(some, era)) > 0.75 * len(some):
                    break
        sources = ledger.left(sources, era)
        sources = ground.source_of[in_patches(paths.relays, node_of[sources], 2 * BUNDLE)]
        advance = self.meter.step(0.9, len(sources))
        search_singly(ground.graph, era, ledger.cut, sources, board, workers, advance)
        ledger.close(era, sources)
