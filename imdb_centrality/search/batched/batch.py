"""One batch of BFSCut: a search in each lane, each cut once it cannot reach the threshold.

A lane may start at a bundle of sources. Its balls then contain those of every member, so its
ceiling holds for each of them, and one cut rejects them all.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel, step, wide
from imdb_centrality.search.arrays import Counts, Csr, Floats
from imdb_centrality.search.batched.sweep import Sweep, first_level, lane_bit, next_level
from imdb_centrality.search.bounds import ceiling, term
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.plain.single import Cut
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.totals import REACH, Totals, add_level, begin, new_totals

# Lanes pay only if they arrive at nodes together. In a long thin graph they do not, so a batch
# that is this deep, and finds fewer nodes than this for each that it touches, gives up.
_PATIENCE = 32
_LEAST_SHARING = 4


class Outcome(NamedTuple):
    """For each lane, its ceiling; and its totals if it ran to the end, else a reach of 0."""

    ceilings: Floats
    totals: Totals


class _Searching(NamedTuple):
    alpha: Counts
    omega: Counts
    last_ball: Counts
    inside: Floats
    totals: Totals


def run_batch(graph: RelayGraph, cut: Cut, starts: Csr, sweep: Sweep) -> Outcome:
    lanes = starts.rows
    outcome = Outcome(np.full(lanes, np.inf), new_totals(lanes))
    alpha, omega, last_ball = np.zeros((3, lanes), np.int64)
    state = _Searching(alpha, omega, last_ball, np.zeros(lanes), new_totals(lanes))
    _search(graph, cut, starts, sweep, state, outcome)
    return outcome


@kernel
def _search(
    graph: RelayGraph, cut: Cut, starts: Csr, sweep: Sweep, lanes: _Searching, outcome: Outcome
) -> None:
    _span_reaches(cut.reach, starts, lanes)
    touched = size = first_level(graph, starts, sweep)
    level = wide(1)
    while _settle(starts, level, cut.harmonic, cut.threshold[0], sweep, lanes, outcome):
        if level >= _PATIENCE and lanes.last_ball.sum() < _LEAST_SHARING * touched:
            return
        size = next_level(graph, size, sweep)
        touched += size
        level += 1


@inline
def _span_reaches(reach: Reach, starts: Csr, lanes: _Searching) -> None:
    for lane in range(len(lanes.alpha)):
        begin(lanes.totals, lane)
        lanes.alpha[lane] = reach.alpha[starts.targets[starts.offsets[lane]]]
        for start in range(starts.offsets[lane], starts.offsets[lane + 1]):
            source = starts.targets[start]
            lanes.alpha[lane] = min(lanes.alpha[lane], reach.alpha[source])
            lanes.omega[lane] = max(lanes.omega[lane], reach.omega[source])


@step
def _settle(
    starts: Csr,
    level: int,
    harmonic: bool,
    threshold: float,
    sweep: Sweep,
    lanes: _Searching,
    outcome: Outcome,
) -> bool:
    """Retire the lanes that this level has cut or finished, and tell whether any are left."""
    left = False
    for lane in range(len(lanes.alpha)):
        if not sweep.alive[0, lane >> 6] & lane_bit(lane):
            continue
        ball, omega = sweep.balls[lane], lanes.omega[lane]
        alone = starts.offsets[lane + 1] - starts.offsets[lane] == 1
        finished = ball >= omega or ball == lanes.last_ball[lane]
        lanes.last_ball[lane] = ball
        if alone:
            add_level(lanes.totals, lane, harmonic, level, ball - lanes.totals[lane, REACH])
        if finished and alone:
            for column in range(5):
                outcome.totals[lane, column] = lanes.totals[lane, column]
        lanes.inside[lane] += term(harmonic, level, min(ball, omega))
        alpha = max(lanes.alpha[lane], ball) if alone else lanes.alpha[lane]
        bound = ceiling(harmonic, alpha, omega, level + 1, lanes.inside[lane])
        outcome.ceilings[lane] = min(outcome.ceilings[lane], bound)
        if finished or bound < threshold:
            sweep.alive[0, lane >> 6] ^= lane_bit(lane)
        else:
            left = True
    return left
