"""Ceilings that take no search: from counts of short walks, and from a clique's other members."""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import Counts, Csr, Floats, Nodes
from imdb_centrality.search.bounds import ceiling, term
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.workers import Workers


class Walks(NamedTuple):
    """What counting short walks tells of each source, in linear time and without a search."""

    two_steps: Counts
    ceilings: Floats
    arcs: int


def count_walks(graph: RelayGraph, reach: Reach, harmonic: bool, workers: Workers) -> Walks:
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
        lambda *span: _bound(leave, back, reach, harmonic, one_step, two_steps, ceilings, *span),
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
    harmonic: bool,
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
        first = min(1 + one_step[source], omega)
        second = min(first + two_steps[source], omega)
        inside = term(harmonic, 1, first)
        ceilings[source] = min(
            ceiling(harmonic, alpha, omega, 1, 0.0),
            ceiling(harmonic, alpha, omega, 2, inside),
            ceiling(harmonic, alpha, omega, 3, inside + term(harmonic, 2, second)),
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
