"""An order of the sources in which neighbours see much the same world.

Most of a node's short paths run through its best-placed neighbour, so those who share one form a
circle. In a large graph circles are then grouped by community: each relay takes the commonest label
of its nodes, and each node that of its relays (label propagation).
"""

from collections.abc import Callable

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import Csr, Nodes
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.workers import Workers

# A round costs about a fifth of a batch, and saves about a tenth of them.
_NODES_FOR_A_ROUND, _MOST_ROUNDS = 75_000, 2
_POLLED = 16  # Of a longer row, only so many vote.


def circles(graph: RelayGraph, merit: Nodes, workers: Workers) -> tuple[Nodes, int]:
    """A key to sort each source by, given how well placed each node is; and the arcs read."""
    leave, arrive = graph.leave.push, graph.arrive.push
    circle = _hop(_greatest, leave, _hop(_greatest, arrive, merit, workers), workers)
    if rounds := min(graph.nodes // _NODES_FOR_A_ROUND, _MOST_ROUNDS):
        community = communities(graph, circle, rounds, workers)[0]
        # Labels are merits, so their low bits tell them apart best.
        circle = np.asarray(community << 18 | circle & 2**18 - 1, np.uint32)
    return circle, (1 + rounds) * (len(leave.targets) + len(arrive.targets))


def communities(
    graph: RelayGraph, labels: Nodes, rounds: int, workers: Workers
) -> tuple[Nodes, Nodes]:
    """The labels of the sources and of the relays, after at least one round from the nodes'."""
    for _ in range(rounds):
        of_relays = _hop(_commonest, graph.arrive.push, labels, workers)
        labels = _hop(_commonest, graph.leave.push, of_relays, workers)
    return labels, of_relays


def _hop(
    choose: Callable[[Csr, Nodes, Nodes, int, int], None], csr: Csr, labels: Nodes, workers: Workers
) -> Nodes:
    chosen = np.empty(csr.rows, np.uint32)
    workers.share(lambda *span: choose(csr, labels, chosen, *span), csr.rows)
    return chosen


@kernel
def _greatest(csr: Csr, values: Nodes, maxima: Nodes, start: int, stop: int) -> None:
    for row in range(start, stop):
        best = np.uint32(0)
        for arc in range(csr.offsets[row], csr.offsets[row + 1]):
            best = max(best, values[csr.targets[arc]])
        maxima[row] = best


@kernel
def _commonest(csr: Csr, labels: Nodes, modes: Nodes, start: int, stop: int) -> None:
    """Of labels that are equally common, the greatest."""
    for row in range(start, stop):
        first, best = csr.offsets[row], 0
        last = min(csr.offsets[row + 1], first + _POLLED)
        for arc in range(first, last):
            label, votes = labels[csr.targets[arc]], 0
            for other in range(first, arc):
                votes += labels[csr.targets[other]] == label
            best = max(best, votes << 32 | label)
        modes[row] = best
