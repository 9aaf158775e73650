"""Telling a thin graph, and cutting it into patches whose lanes do arrive together."""

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import NO_NODE, Flags, Nodes
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph

# A graph is thin if, from its busiest node, so many steps lead to less than this share of it.
_STEPS, _SHARE = 10, 1 / 20


def is_thin(graph: RelayGraph, reach: Reach) -> bool:
    """A guess, and only a short cut: batches find out for themselves, at greater cost."""
    if not graph.nodes:
        return False
    sizes = reach.alpha[-1, : graph.nodes]
    links = (graph.arrive.pull if graph.cliques else graph.arrive.push).degrees()
    start = int(np.argmax(links * (sizes >= sizes.max() // 2)))
    enough = int(_SHARE * min(sizes[start], graph.nodes))
    queue, marks = np.empty(graph.nodes + 1, np.uint32), np.zeros(graph.nodes, np.bool_)
    return _ball(graph, start, enough, queue, marks) < enough


@kernel
def _ball(graph: RelayGraph, source: int, enough: int, queue: Nodes, marks: Flags) -> int:
    """The number of nodes within _STEPS, until it is enough."""
    leave, arrive = graph.leave.push, graph.arrive.push
    queue[0], marks[source] = source, True
    start, end = 0, 1
    for _ in range(_STEPS):
        stop = end
        for node in queue[start:stop]:
            for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
                for other in arrive.targets[arrive.offsets[relay] : arrive.offsets[relay + 1]]:
                    queue[end] = other
                    end += not marks[other]
                    marks[other] = True
                if end >= enough:
                    return end
        start = stop
    return end


def in_patches(graph: RelayGraph, nodes: Nodes, size: int) -> Nodes:
    """The same nodes, so ordered that each run of `size` lies close together."""
    waiting, order = np.zeros(graph.nodes, np.bool_), np.empty_like(nodes)
    waiting[nodes] = True
    marks = np.full(graph.nodes, NO_NODE, np.uint32), np.full(graph.relays, NO_NODE, np.uint32)
    _gather(graph, nodes, size, waiting, np.empty(graph.nodes + 1, np.uint32), *marks, order)
    return order


@kernel
def _gather(
    graph: RelayGraph,
    nodes: Nodes,
    size: int,
    waiting: Flags,
    queue: Nodes,
    node_marks: Nodes,
    relay_marks: Nodes,
    order: Nodes,
) -> None:
    """Search from a waiting node, and take those whom it finds until the run is full."""
    leave, arrive = graph.leave.push, graph.arrive.push
    taken = 0
    for seed in nodes:
        if not waiting[seed]:
            continue
        queue[0] = node_marks[seed] = seed
        head, end, full = 0, 1, taken - taken % size + size
        # A directed search may pass many who are taken and find nobody new, so it has a limit.
        while head < min(end, 64 * size) and taken < full:
            node = queue[head]
            head += 1
            if waiting[node]:
                order[taken], waiting[node] = node, False
                taken += 1
            for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
                if relay_marks[relay] != seed:
                    relay_marks[relay] = seed
                    for other in arrive.targets[arrive.offsets[relay] : arrive.offsets[relay + 1]]:
                        queue[end] = other
                        end += node_marks[other] != seed
                        node_marks[other] = seed
