"""One batch of BFSCut: a search in each lane, each cut once it cannot reach the threshold.

A lane may start at a bundle of sources. Its balls then contain those of every member, so its
ceiling holds for each of them, and one cut rejects them all.

A lane bounds earlier eras too. Cliques are only ever added, so no distance was shorter then: of the
nodes that were there already, its balls hold at least all that they held in that era. The reach is
that era's own, as components merge.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel, step, wide
from imdb_centrality.search.arrays import Bits, CountRows, Counts, Csr, FloatRows
from imdb_centrality.search.batched.sweep import Sweep, first_level, lane_bit, next_level
from imdb_centrality.search.bounds import ceiling, term
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.plain.single import Cut
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.totals import REACH, Totals, add_level, begin, new_totals

# Lanes pay only if they arrive at nodes together. In a long thin graph they may not, so a batch
# that is this deep, and finds fewer nodes than this for each that it touches, gives up.
_PATIENCE = 32
_LEAST_SHARING = 5


class Starts(NamedTuple):
    """The sources of each lane."""

    lanes: Csr
    eras: Bits  # Beside each source, the set of eras for which it is searched.

    def part(self, first: int, lanes: int) -> "Starts":
        offsets = self.lanes.offsets[first : first + lanes + 1]
        span = slice(offsets[0], offsets[-1])
        return Starts(Csr(offsets - offsets[0], self.lanes.targets[span]), self.eras[span])


class Outcome(NamedTuple):
    """For each lane."""

    horizons: Bits  # The last of its sources' eras.
    ceilings: FloatRows  # In each of those eras, and infinite in others.
    totals: Totals  # At its horizon, if it was alone and ran to the end. Else the reach is 0.


class _Searching(NamedTuple):
    uncut: Counts  # A set of eras.
    last_ball: Counts
    alpha: CountRows
    omega: CountRows
    inside: FloatRows
    totals: Totals


def run_batch(graph: RelayGraph, cut: Cut, starts: Starts, sweep: Sweep) -> tuple[Outcome, bool]:
    """What became of each lane, and whether the batch gave up."""
    lanes, _ = shape = starts.lanes.rows, len(cut.thresholds)
    outcome = Outcome(np.zeros(lanes, np.uint8), np.full(shape, np.inf), new_totals(lanes))
    uncut, last_ball = np.zeros((2, lanes), np.int64)
    alpha, omega = np.full(shape, 2**31), np.zeros(shape, np.int64)
    state = _Searching(uncut, last_ball, alpha, omega, np.zeros(shape), new_totals(lanes))
    return outcome, _search(graph, cut, starts, sweep, state, outcome)


@kernel
def _search(
    graph: RelayGraph, cut: Cut, starts: Starts, sweep: Sweep, lanes: _Searching, outcome: Outcome
) -> bool:
    _span_reaches(cut.reach, starts, lanes, outcome.horizons)
    touched = size = first_level(graph, starts.lanes, outcome.horizons, sweep)
    level = wide(1)
    while _settle(starts.lanes, level, cut, sweep, lanes, outcome):
        if level >= _PATIENCE and lanes.last_ball.sum() < _LEAST_SHARING * touched:
            return True
        size = next_level(graph, size, sweep)
        touched += size
        level += 1
    return False


@inline
def _span_reaches(reach: Reach, starts: Starts, lanes: _Searching, horizons: Bits) -> None:
    offsets, sources = starts.lanes
    for era in range(len(reach.alpha)):
        for lane in range(len(horizons)):
            begin(lanes.totals, lane)
            for start in range(offsets[lane], offsets[lane + 1]):
                if starts.eras[start] >> era & 1:
                    source = sources[start]
                    lanes.alpha[lane, era] = min(lanes.alpha[lane, era], reach.alpha[era, source])
                    lanes.omega[lane, era] = max(lanes.omega[lane, era], reach.omega[era, source])
                    lanes.uncut[lane] |= 1 << era
                    horizons[lane] = era


@step
def _settle(
    starts: Csr, level: int, cut: Cut, sweep: Sweep, lanes: _Searching, outcome: Outcome
) -> bool:
    """Retire the lanes that this level has cut or finished, and tell whether any are left."""
    left, harmonic = False, cut.harmonic
    for lane in range(len(lanes.uncut)):
        if not lanes.uncut[lane]:
            continue
        alone = starts.offsets[lane + 1] - starts.offsets[lane] == 1
        horizon, ball = wide(outcome.horizons[lane]), 0
        for era in range(horizon + 1):
            ball += sweep.balls[era, lane]
            if alpha := lanes.omega[lane, era] and lanes.alpha[lane, era]:
                omega = lanes.omega[lane, era]
                alpha = max(alpha, ball) if alone and era == horizon else alpha
                lanes.inside[lane, era] += term(harmonic, level, min(ball, omega))
                bound = ceiling(harmonic, alpha, omega, level + 1, lanes.inside[lane, era])
                outcome.ceilings[lane, era] = min(outcome.ceilings[lane, era], bound)
                if bound < cut.thresholds[era]:
                    lanes.uncut[lane] &= ~(1 << era)
        if alone:
            add_level(lanes.totals, lane, harmonic, level, ball - lanes.totals[lane, REACH])
        if ball >= lanes.omega[lane, horizon] or ball == lanes.last_ball[lane]:
            lanes.uncut[lane] = 0
            for column in range(5 * alone):
                outcome.totals[lane, column] = lanes.totals[lane, column]
        lanes.last_ball[lane] = ball
        if lanes.uncut[lane]:
            left = True
        else:
            for era in range(horizon + 1):
                sweep.alive[era, lane >> 6] ^= lane_bit(lane)
    return left
