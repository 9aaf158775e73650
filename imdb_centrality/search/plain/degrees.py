"""How many distinct neighbours each node of a factored graph has, without listing them."""

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import NO_NODE, CliqueGraph, Counts, Nodes
from imdb_centrality.search.workers import Spares, Workers


def count_neighbours(graph: CliqueGraph, nodes: Nodes, workers: Workers) -> Counts:
    """The degree of each of `nodes` in the explicit graph."""
    degrees = np.empty(len(nodes), np.int64)
    spare_marks = Spares(lambda: np.full(graph.size, NO_NODE, np.uint32))

    def count(start: int, stop: int) -> None:
        with spare_marks.borrow() as marks:
            _count(graph, nodes[start:stop], marks, degrees[start:stop])

    workers.share(count, len(nodes))
    return degrees


@kernel
def _count(graph: CliqueGraph, nodes: Nodes, marks: Nodes, degrees: Counts) -> None:
    cliques_of, members_of = graph
    for place, node in enumerate(nodes):
        cliques = cliques_of.targets[cliques_of.offsets[node] : cliques_of.offsets[node + 1]]
        met = 0
        for clique in cliques:
            members = members_of.targets[
                members_of.offsets[clique] : members_of.offsets[clique + 1]
            ]
            if len(cliques) == 1:
                met = len(members)
                break
            for member in members:
                met += marks[member] != node
                marks[member] = node
        degrees[place] = met - 1
