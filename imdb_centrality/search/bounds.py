"""Upper bounds on a source's score, (r - 1)^2 / f, which is its closeness times n - 1.

All of them follow from one identity. With ball(j) the number of nodes within distance j,

    f = sum over j >= 0 of (r - ball(j)).

No term is negative, so the first few, with any overestimate of each ball, bound f from below.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.search.arrays import Counts, Csr, Floats, Nodes
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.workers import Workers

# Ceilings are raised by far more than any rounding error, so `ceiling < threshold` in floats
# proves that a source is strictly worse. Near ties survive, to be settled in integers.
SAFETY = 1 + 1e-12


@inline
def ceiling(alpha: int, omega: int, terms: int, inside: int) -> float:
    """The most that a source can score if it reaches between `alpha` and `omega` nodes.

    `inside` is at least the sum of ball(j) - 1 over j < `terms`, so f >= terms (r - 1) - inside.
    The score that this allows is greatest at an end of the range of r (the paper's Lemma 2).
    """
    if omega == 1:
        return 0.0
    least_farness = terms * (alpha - 1) - inside
    if least_farness <= 0:
        return np.inf
    fewest, most = float(alpha - 1), float(omega - 1)
    return SAFETY * max(fewest * fewest / least_farness, most * most / (terms * most - inside))


class Walks(NamedTuple):
    """What counting short walks tells of each source, in linear time and without a search."""

    two_steps: Counts
    ceilings: Floats
    arcs: int


def count_walks(graph: RelayGraph, reach: Reach, workers: Workers) -> Walks:
    """Bound each source's first two balls by its walks: each node in a ball ends at least one."""
    leave, arrive, back = graph.leave.push, graph.arrive.push, int(graph.cliques)
    # Whoever enters a relay meets this many others. A clique also leads back, which is no step.
    others = arrive.degrees() + graph.leave.weights - back
    one_step = _sum_rows(leave, others, workers)
    # A second step goes on from any of the relay's nodes, through any of their other relays.
    onward = _sum_rows(arrive, one_step, workers) - back * arrive.degrees() * others
    two_steps = _sum_rows(leave, onward, workers)
    ceilings = np.empty(leave.rows)
    workers.share(
        lambda start, stop: _bound(leave, back, reach, one_step, two_steps, ceilings, start, stop),
        leave.rows,
    )
    return Walks(two_steps, ceilings, arcs=2 * len(leave.targets) + len(arrive.targets))


def _sum_rows(csr: Csr, values: Counts, workers: Workers) -> Counts:
    sums = np.empty(csr.rows, np.int64)
    workers.share(lambda start, stop: _sum_range(csr, values, sums, start, stop), csr.rows)
    return sums


@kernel
def _sum_range(csr: Csr, values: Counts, sums: Counts, start: int, stop: int) -> None:
    for row in range(start, stop):
        total = 0
        for arc in range(csr.offsets[row], csr.offsets[row + 1]):
            total += values[csr.targets[arc]]
        sums[row] = total


@kernel
def _bound(
    leave: Csr,
    back: int,
    reach: Reach,
    one_step: Counts,
    two_steps: Counts,
    ceilings: Floats,
    start: int,
    stop: int,
) -> None:
    for source in range(start, stop):
        # Drop the walks that went on from the source itself, after entering one of its cliques.
        relays = leave.offsets[source + 1] - leave.offsets[source]
        two_steps[source] -= back * (relays - 1) * one_step[source]
        alpha, omega = reach.alpha[source], reach.omega[source]
        first = min(one_step[source], omega - 1)
        second = min(first + two_steps[source], omega - 1)
        ceilings[source] = min(
            ceiling(alpha, omega, 1, 0),
            ceiling(alpha, omega, 2, first),
            ceiling(alpha, omega, 3, first + second),
        )


@kernel
def inherit_ceilings(graph: RelayGraph, folded: Nodes, ceilings: Floats) -> int:
    """Lower the ceiling of each folded source to that of its clique's other members.

    They reach the same nodes, and its every neighbour is theirs too, so it is never the closer.
    Returns the arcs read.
    """
    leave, arrive = graph.leave.push, graph.arrive.push
    arcs = 0
    for source in folded:
        relay = leave.targets[leave.offsets[source]]
        for arc in range(arrive.offsets[relay], arrive.offsets[relay + 1]):
            ceilings[source] = min(ceilings[source], ceilings[arrive.targets[arc]])
        arcs += 1 + arrive.offsets[relay + 1] - arrive.offsets[relay]
    return arcs
