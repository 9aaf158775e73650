"""Distances from one node of a factored graph, and shortest chains."""

import numpy as np

from imdb_centrality.graph.arrays import NO_NODE, CliqueGraph, Flags, Nodes
from imdb_centrality.search.jit import kernel

UNREACHABLE = NO_NODE


def distances_from(graph: CliqueGraph, source: int) -> Nodes:
    """The distance to every node, or UNREACHABLE."""
    distances = np.full(graph.size, UNREACHABLE, np.uint32)
    entered = np.zeros(graph.members_of.rows, np.bool_)
    _breadth_first(graph, source, np.empty_like(distances), entered, distances)
    return distances


def shortest_chain(graph: CliqueGraph, start: int, end: int) -> list[tuple[int, int, int]] | None:
    """Steps (node, clique, next node), or None if there is no chain.

    Of all the shortest, it is the one that takes the lowest clique, then node, at each step.
    """
    to_go = distances_from(graph, end)
    if to_go[start] == UNREACHABLE:
        return None
    steps, node = [], start
    while node != end:
        for clique in graph.cliques_of.row(node).tolist():
            members = graph.members_of.row(clique)
            if len(closer := members[to_go[members] < to_go[node]]):
                steps.append((node, clique, int(closer[0])))
                node = int(closer[0])
                break
    return steps


@kernel
def _breadth_first(
    graph: CliqueGraph, source: int, queue: Nodes, entered: Flags, distances: Nodes
) -> None:
    cliques_of, members_of = graph
    queue[0], distances[source] = source, 0
    start, end = 0, 1
    while start < end:
        node = queue[start]
        start += 1
        for clique in cliques_of.targets[cliques_of.offsets[node] : cliques_of.offsets[node + 1]]:
            if entered[clique]:
                continue
            entered[clique] = True
            for arc in range(members_of.offsets[clique], members_of.offsets[clique + 1]):
                member = members_of.targets[arc]
                if distances[member] == UNREACHABLE:
                    distances[member] = distances[node] + 1
                    queue[end] = member
                    end += 1
