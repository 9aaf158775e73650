"""Distances from one node, and shortest chains."""

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import NO_NODE, CliqueGraph, Csr, Flags, Graph, Nodes
from imdb_centrality.search.relays import as_relays

UNREACHABLE = NO_NODE


def distances_from(graph: Graph, source: int) -> tuple[Nodes, int]:
    """The distance to every node, or UNREACHABLE, and the arcs read."""
    relays = as_relays(graph)
    distances = np.full(graph.size, UNREACHABLE, np.uint32)
    queue, entered = np.empty_like(distances), np.zeros(relays.relays, np.bool_)
    arcs = _breadth_first(relays.leave.push, relays.arrive.push, source, queue, entered, distances)
    return distances, arcs


def shortest_chain(graph: CliqueGraph, start: int, end: int) -> list[tuple[int, int, int]] | None:
    """Steps (node, clique, next node), or None if there is no chain.

    Of all the shortest, it is the one that takes the lowest clique, then node, at each step.
    """
    to_go, _ = distances_from(graph, end)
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
    leave: Csr, arrive: Csr, source: int, queue: Nodes, entered: Flags, distances: Nodes
) -> int:
    queue[0], distances[source] = source, 0
    start, end, arcs = 0, 1, 0
    while start < end:
        node = queue[start]
        start += 1
        arcs += leave.offsets[node + 1] - leave.offsets[node]
        for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
            if entered[relay]:
                continue
            entered[relay] = True
            arcs += arrive.offsets[relay + 1] - arrive.offsets[relay]
            for other in arrive.targets[arrive.offsets[relay] : arrive.offsets[relay + 1]]:
                if distances[other] == UNREACHABLE:
                    distances[other] = distances[node] + 1
                    queue[end] = other
                    end += 1
    return arcs
