"""Ceilings that take no search: from counts of short walks, and from a clique's other members."""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import kernel, wide
from imdb_centrality.search.arrays import Bits, Counts, Csr, Nodes
from imdb_centrality.search.bounds import ceiling, term
from imdb_centrality.search.plain.single import Cut
from imdb_centrality.search.relays import RelayGraph


class Walks(NamedTuple):
    """What counting short walks tells of each source, in linear time and without a search."""

    one_step: Counts
    two_steps: Counts
    arcs: int


def count_walks(graph: RelayGraph) -> Walks:
    """Bound each source's first two balls by its walks: each node in a ball ends at least one.

    They are counted in the last era, which has all the walks of the others.
    """
    leave, arrive, back = graph.leave.push, graph.arrive.push, int(graph.cliques)
    # Whoever enters a relay meets this many others. A clique also leads back, which is no step.
    others = arrive.degrees() + graph.leave.weights - back
    one_step = _sum_rows(leave, others)
    # A second step goes on from any of the relay's nodes, through any of their other relays.
    onward = _sum_rows(arrive, one_step) - back * arrive.degrees() * others
    two_steps = _sum_rows(leave, onward)
    if back:  # Drop the walks that went on from the source itself, after entering a clique.
        two_steps -= (leave.degrees() - 1) * one_step
    return Walks(one_step, two_steps, arcs=2 * len(leave.targets) + len(arrive.targets))


def _sum_rows(csr: Csr, values: Counts) -> Counts:
    sums = np.empty(csr.rows, np.int64)
    _add_up(csr, values, sums)
    return sums


@kernel
def _add_up(csr: Csr, values: Counts, sums: Counts) -> None:
    for row in range(len(sums)):
        total = 0
        for arc in range(csr.offsets[row], csr.offsets[row + 1]):
            total += values[csr.targets[arc]]
        sums[row] = total


@kernel
def cut_by_walks(walks: Walks, cut: Cut, pending: Bits, below: Bits) -> None:
    harmonic = cut.harmonic
    for era, threshold in enumerate(cut.thresholds):
        for source in range(len(pending)):
            alpha, omega = wide(cut.reach.alpha[era, source]), wide(cut.reach.omega[era, source])
            # Two balls never bring a ceiling below a third of the reach.
            if omega - 1 >= 3 * threshold or not pending[source] >> era & 1:
                continue
            first = min(1 + walks.one_step[source], omega)
            second = min(first + walks.two_steps[source], omega)
            inside = term(harmonic, 1, first)
            if (
                ceiling(harmonic, alpha, omega, 3, inside + term(harmonic, 2, second)) < threshold
                or ceiling(harmonic, alpha, omega, 2, inside) < threshold
                or ceiling(harmonic, alpha, omega, 1, 0.0) < threshold
            ):
                below[source] |= 1 << era
                pending[source] &= ~below[source]


@kernel
def cut_by_members(graph: RelayGraph, folded: Nodes, pending: Bits, below: Bits) -> int:
    """A folded source is below the threshold if any other member of its clique is.

    They reach the same nodes, and its every neighbour is theirs too, so it is never the closer.
    Returns the arcs read.
    """
    leave, arrive = graph.leave.push, graph.arrive.push
    arcs = 0
    for source in folded:
        relay = leave.targets[leave.offsets[source]]
        for arc in range(arrive.offsets[relay], arrive.offsets[relay + 1]):
            below[source] |= below[arrive.targets[arc]] & pending[source]
        pending[source] &= ~below[source]
        arcs += 1 + arrive.offsets[relay + 1] - arrive.offsets[relay]
    return arcs
