"""The batched BFSCut: the order in which sources are bounded, bundled and searched.

Nothing here can change an answer, as only the ledger decides who is settled.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.lanes import LANES
from imdb_centrality.search.arrays import Flags, Floats, Nodes
from imdb_centrality.search.batched.bundles import loosen, pack
from imdb_centrality.search.batched.circles import circles
from imdb_centrality.search.batched.runner import Runner
from imdb_centrality.search.batched.survey import Survey, survey
from imdb_centrality.search.batched.walks import count_walks, cut_by_members, cut_by_walks

# How far below the threshold bundles are planned to stay: first, and again for those that failed.
_MARGINS = (0.015, 0.05)
_CALIBRATORS = 64


def prune(runner: Runner) -> None:
    """Meet the goals."""
    ledger, graph, batch = runner.ledger, runner.ground.graph, runner.batch
    sources = ledger.left()
    everyone = ledger.boards[-1].goal.k >= len(sources) and not ledger.cut.thresholds.any()
    if everyone or runner.thin:
        runner.settle(runner.beside_neighbours(sources))
        return
    nodes, folded = np.split(sources, [np.searchsorted(sources, np.uint32(graph.nodes))])
    wanted = np.array([len(sources) > 2 * batch])
    surveying: Callable[[], Survey] = partial(_survey, runner, wanted)
    if graph.cliques:
        surveying = runner.ground.workers.beside(surveying)
    walks = count_walks(graph)
    runner.count_arcs(walks.arcs)
    runner.meter.spend(0.04)
    if not graph.cliques:
        # Where a few hubs are two steps from most nodes, walks will leave little to survey.
        hubs = np.count_nonzero(2 * walks.two_steps >= runner.ground.reach.omega.max())
        surveying = surveying if 0 < hubs <= 2 * batch else runner.ground.workers.beside(surveying)
    _pilot(runner, nodes, [walks.two_steps] * len(ledger.eras), batch)
    cut_by_walks(walks, ledger.cut, ledger.pending, ledger.below)

    wanted &= np.count_nonzero(ledger.pending) > 2 * batch and not runner.thin
    bundler = _Bundler(runner, surveying()) if wanted[0] else None
    if bundler:
        bundler.pilot(ledger.left(nodes))
        cut_by_walks(walks, ledger.cut, ledger.pending, ledger.below)
        bundler.reject(nodes)
    if len(_cut_folded(runner, folded)) > batch // 2:
        runner.settle(_best(ledger.left(nodes), walks.two_steps))
        if len(_cut_folded(runner, folded)) and bundler:
            bundler.reject(folded)
    runner.settle(_best(ledger.left(sources), walks.two_steps))


class _Bundler:
    """The steps that a survey plans."""

    def __init__(self, runner: Runner, surveyed: Survey) -> None:
        self._runner, self._surveyed, ground = runner, surveyed, runner.ground
        merit = surveyed.estimates[-1].view(np.uint32)  # The same order.
        self._circles, arcs = circles(ground.graph, merit, ground.workers)
        runner.count_arcs(arcs)
        runner.meter.spend(0.1)

    def pilot(self, nodes: Nodes) -> None:
        """If the first pilot missed likely winners, its thresholds are too low to pack against."""
        runner, estimates = self._runner, list(self._surveyed.estimates)
        goal, batch = runner.ledger.boards[-1].goal, runner.batch
        if goal.k < len(nodes) and (goal.among is not None or self._has_missed(goal.k)):
            _pilot(runner, nodes, estimates, (goal.k * len(estimates) // batch + 2) * batch)
        elif not runner.gauges:
            _pilot(runner, nodes, estimates, batch)

    def reject(self, sources: Nodes) -> None:
        runner, ground, ledger = self._runner, self._runner.ground, self._runner.ledger
        for margin in _MARGINS:
            sources = ledger.left(sources)
            if len(sources) <= runner.batch or runner.thin or not ledger.cut.thresholds.any():
                return
            limits = (1 - margin) * self._estimates_at_thresholds()
            packed = pack(ground, ledger.pending, sources, self._circles, self._surveyed, limits)
            runner.meter.spend(0.06)
            runner.run(loosen(packed, runner.batch * ground.workers.threads), share=0.85)

    def _has_missed(self, k: int) -> bool:
        estimates = self._surveyed.estimates[-1]
        likely = _best(np.arange(len(estimates), dtype=np.uint32), estimates, k)
        return len(self._runner.ledger.left(likely)) > 0

    def _estimates_at_thresholds(self) -> Floats:
        """Each threshold as a sample score, by the ratio seen in the gauges nearest to it.

        With no gauge, it is the share of the nodes that are pivots.
        """
        ground, gauges, surveyed = self._runner.ground, self._runner.gauges, self._surveyed
        thresholds = self._runner.ledger.cut.thresholds
        present = 16 * np.count_nonzero(ground.reach.omega[:, ground.source_of[::16]], axis=1)
        ratios = np.bitwise_count(surveyed.pivots).sum(axis=1) / np.maximum(present, 1)
        if gauges:
            nodes, ceilings = map(np.concatenate, zip(*gauges, strict=True))
            for era, scores in enumerate(ceilings.T):
                near = np.argsort(np.abs(scores - thresholds[era]))[:_CALIBRATORS]
                if len(near := near[(scores[near] > 0) & (scores[near] < np.inf)]):
                    ratios[era] = np.median(surveyed.estimates[era, nodes[near]] / scores[near])
        return np.asarray(thresholds * ratios)


def _survey(runner: Runner, wanted: Flags) -> Survey:
    ground = runner.ground
    pivots = ground.source_of[np.random.default_rng(0).integers(len(ground.source_of), size=LANES)]
    with ground.sweeps.borrow() as sweep:
        surveyed = survey(ground.graph, pivots, ground.reach.omega[:, pivots] > 0, sweep, wanted)
        runner.count_arcs(sweep.arcs[0])
    runner.meter.spend(0.1)
    return surveyed


def _pilot(runner: Runner, nodes: Nodes, merits: Sequence[NDArray[np.number]], lanes: int) -> None:
    """Score the nodes of greatest merit in each era, which sets the thresholds."""
    ledger, each = runner.ledger, max(lanes // len(merits), 1)
    best = [_best(ledger.left(nodes, era), merit, each) for era, merit in enumerate(merits)]
    starts = ledger.each_era(best)
    # Those of the last era gauge the earlier ones too.
    starts.eras[len(starts.eras) - len(best[-1]) :] |= ledger.pending.take(best[-1])
    runner.run(starts, share=0.05)


def _cut_folded(runner: Runner, folded: Nodes) -> Nodes:
    """Those that are left."""
    ledger = runner.ledger
    if len(folded := ledger.left(folded)):
        ledger.review()
        runner.count_arcs(cut_by_members(runner.ground.graph, folded, ledger.pending, ledger.below))
    return ledger.left(folded)


def _best(sources: Nodes, merit: NDArray[np.number], count: int | None = None) -> Nodes:
    """The sources by falling merit: all, or the first so many."""
    merits = -merit.take(sources)
    if count is not None and len(sources) > count:
        chosen = np.argpartition(merits, count)[:count]
        sources, merits = sources[chosen], merits[chosen]
    return sources[np.argsort(merits)]
