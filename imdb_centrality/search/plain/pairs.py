"""How many pairs of nodes a factored graph links, without listing them."""

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import NO_NODE, CliqueGraph, Counts, Csr, Nodes, offsets_of
from imdb_centrality.search.relays import transposed
from imdb_centrality.search.workers import Spares, Workers


def count_pairs(graph: CliqueGraph, workers: Workers) -> Counts:
    """For each c from 0 on, the number of pairs who share one of the first c cliques.

    A clique adds all its pairs but those who have met before.
    """
    members_of, cliques_of = graph.members_of, transposed(graph.members_of, graph.size)
    spares = Spares(
        lambda: (np.full(graph.size, NO_NODE, np.uint32), np.zeros(members_of.rows, np.int64))
    )

    def count(start: int, stop: int) -> None:
        with spares.borrow() as (marks, reunions):
            _count_reunions(cliques_of, members_of, marks, reunions, start, stop)

    workers.share(count, graph.size)
    sizes = members_of.degrees()
    return offsets_of(sizes * (sizes - 1) - sum(reunions for _, reunions in spares.made)) // 2


@kernel
def _count_reunions(
    cliques_of: Csr, members_of: Csr, marks: Nodes, reunions: Counts, start: int, stop: int
) -> None:
    last = len(cliques_of.targets) - 1
    for node in range(start, stop):
        if cliques_of.offsets[node + 1] - cliques_of.offsets[node] == 1:
            continue
        for arc in range(cliques_of.offsets[node], cliques_of.offsets[node + 1]):
            prefetch(members_of.offsets, cliques_of.targets[min(arc + 16, last)])
            prefetch(members_of.targets, members_of.offsets[cliques_of.targets[min(arc + 8, last)]])
            clique, met = cliques_of.targets[arc], 0
            marks[node] = NO_NODE
            for member in members_of.targets[
                members_of.offsets[clique] : members_of.offsets[clique + 1]
            ]:
                met += marks[member] == node
                marks[member] = node
            if met:
                reunions[clique] += met
