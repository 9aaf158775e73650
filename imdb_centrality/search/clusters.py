"""Clustering the sources, so that those who are next to each other in an order are close together.

Bundles are cut from that order, and batches of close sources end at the same time.

Most of a node's short paths run through its best-placed neighbour, so the nodes that share one form
a cluster. In a large graph the clusters are then grouped into communities by label propagation:
each hyperedge takes the commonest label of its nodes, and each node that of its hyperedges.
"""

from collections.abc import Callable

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.graph.arrays import Csr, Nodes
from imdb_centrality.graph.bipartite import BipartiteGraph
from imdb_centrality.search.tuning import TUNING, Tuning

_CLUSTER_BITS = 18  # The low 18 bits of a sort key are the cluster, and the rest the community.


def cluster_keys(
    graph: BipartiteGraph, merits: Nodes, tuning: Tuning, workers: Workers
) -> tuple[Nodes, int]:
    """A key to sort each source by, given how well placed each node is; and the arcs read.

    A cluster's label is the merit of its best node, so distinct nodes should have distinct merits.
    """
    memberships, members = graph.to_hyperedges.out, graph.to_nodes.out
    best_members = _relabel(_take_greatest, members, merits, workers)
    keys = _relabel(_take_greatest, memberships, best_members, workers)
    if rounds := min(graph.nodes // tuning.nodes_per_round, tuning.most_rounds):
        communities, _ = propagate_labels(graph, keys, rounds, workers)
        # Merits differ most in their low bits, so the key keeps those.
        keys = np.asarray(communities << _CLUSTER_BITS | keys & 2**_CLUSTER_BITS - 1, np.uint32)
    return keys, (1 + rounds) * (len(memberships.targets) + len(members.targets))


def propagate_labels(
    graph: BipartiteGraph, labels: Nodes, rounds: int, workers: Workers
) -> tuple[Nodes, Nodes]:
    """The labels of the sources and of the hyperedges, after one or more rounds from the nodes'."""
    for _ in range(rounds):
        of_hyperedges = _relabel(_take_commonest, graph.to_nodes.out, labels, workers)
        labels = _relabel(_take_commonest, graph.to_hyperedges.out, of_hyperedges, workers)
    return labels, of_hyperedges


def _relabel(
    choose: Callable[[Csr, Nodes, Nodes, int, int], None], csr: Csr, labels: Nodes, workers: Workers
) -> Nodes:
    """For each row, the label that `choose` picks among those of its targets."""
    chosen = np.empty(csr.rows, np.uint32)
    workers.split(lambda *span: choose(csr, labels, chosen, *span), csr.rows)
    return chosen


@kernel
def _take_greatest(csr: Csr, labels: Nodes, chosen: Nodes, start: int, stop: int) -> None:
    for row in range(start, stop):
        best = np.uint32(0)
        for arc in range(csr.offsets[row], csr.offsets[row + 1]):
            best = max(best, labels[csr.targets[arc]])
        chosen[row] = best


@kernel
def _take_commonest(csr: Csr, labels: Nodes, chosen: Nodes, start: int, stop: int) -> None:
    """Of labels that are equally common, the greatest is taken."""
    for row in range(start, stop):
        first, best = csr.offsets[row], 0
        last = min(csr.offsets[row + 1], first + TUNING.voters)
        for arc in range(first, last):
            label, votes = labels[csr.targets[arc]], 0
            for other in range(first, arc):
                votes += labels[csr.targets[other]] == label
            best = max(best, votes << 32 | label)
        chosen[row] = best  # This keeps the low half, which is the label.
