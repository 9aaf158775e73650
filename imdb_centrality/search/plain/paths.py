"""Distances from one node, in any graph."""

from functools import cached_property

import numpy as np

from imdb_centrality.compiler.jit import kernel, wide
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import UNREACHABLE, Counts, Csr, Flags, Graph, Nodes
from imdb_centrality.search.relays import RelayGraph, as_relays

_ALL = slice(None)


class Paths:
    """A graph made ready for searches from one node at a time."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @cached_property
    def relays(self) -> RelayGraph:
        return as_relays(self._graph)

    def search(self, source: int, cliques: slice = _ALL) -> tuple[Nodes, Nodes]:
        """The nodes reached through these cliques alone, nearest first, and all distances."""
        relays = self.relays
        distances = np.full(relays.nodes, UNREACHABLE, np.uint32)
        queue = np.empty(relays.nodes + 1, np.uint32)
        if relays.cliques:
            doors, entered = (
                np.empty(relays.relays + 1, np.uint32),
                np.ones(relays.relays, np.bool_),
            )
            entered[cliques] = False
            hops = relays.leave.push, relays.arrive.push
            reach = _through_cliques(*hops, source, queue, doors, entered, distances)
        else:
            reach = _along_arcs(relays.arrive.push, source, queue, distances)
        return queue[:reach], distances

    def arcs(self, reached: Nodes) -> int:
        """How many adjacency entries a search of an undirected graph read, to reach these."""
        relays = self.relays
        entries = len(relays.arrive.push.targets)
        if len(reached) < relays.nodes:
            ends = relays.arrive.pull.offsets
            entries = int((ends[1:].take(reached) - ends.take(reached)).sum())
        return entries * (1 + relays.cliques)

    def distances(self, source: int) -> Nodes:
        """The distance to every node, or UNREACHABLE."""
        return self.search(source)[1]

    def levels(self, source: int, cliques: slice = _ALL) -> Counts:
        """How many nodes lie at each distance."""
        _, distances = self.search(source, cliques)
        return np.bincount(distances[distances != UNREACHABLE])


@kernel
def _along_arcs(out: Csr, source: int, queue: Nodes, distances: Nodes) -> int:
    queue[0], distances[source] = source, 0
    head, end = np.uint64(0), np.uint64(1)
    while head < end:
        node = queue[head]
        head += np.uint64(1)
        level = np.uint32(distances[node] + 1)
        for arc in range(np.uint64(out.offsets[node]), np.uint64(out.offsets[np.uint32(node + 1)])):
            other = out.targets[arc]
            if distances[other] == UNREACHABLE:
                queue[end], distances[other] = other, level
                end += np.uint64(1)
    return wide(end)


@kernel
def _through_cliques(
    leave: Csr,
    arrive: Csr,
    source: int,
    queue: Nodes,
    doors: Nodes,
    entered: Flags,
    distances: Nodes,
) -> int:
    """A level at a time, into relays and then out of them, so that rows can be fetched early."""
    queue[0], distances[source] = source, 0
    start, end, level = 0, 1, np.uint32(0)
    while start < end:
        opened = 0
        for place in range(start, end):
            prefetch(leave.offsets, queue[min(place + 16, end - 1)])
            prefetch(leave.targets, leave.offsets[queue[min(place + 8, end - 1)]])
            node = queue[place]
            for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
                doors[opened] = relay
                opened += not entered[relay]
                entered[relay] = True
        start, level = end, np.uint32(level + 1)
        for place in range(opened):
            prefetch(arrive.offsets, doors[min(place + 16, opened - 1)])
            prefetch(arrive.targets, arrive.offsets[doors[min(place + 8, opened - 1)]])
            relay = doors[place]
            for other in arrive.targets[arrive.offsets[relay] : arrive.offsets[relay + 1]]:
                queue[end] = other
                end += distances[other] == UNREACHABLE
                distances[other] = min(distances[other], level)
    return end
