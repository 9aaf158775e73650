"""The DAG of a directed graph's strong components, numbered so that every arc leads downwards.

scipy finds the components too, but promises no order, and takes longer to import than most
directed graphs take to search.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import NO_NODE, Counts, Csr, Nodes, offsets_of


class Dag(NamedTuple):
    component_of: Nodes
    weights: Counts  # The number of nodes in each component.
    arcs: Csr


class _Tarjan(NamedTuple):
    component_of: Nodes
    finished: Nodes  # The nodes, one component after another.
    visit: Nodes  # When each node was first seen.
    low: Nodes  # The earliest visit that it is known to reach, among the open nodes.
    next_arc: Counts
    path: Nodes
    open_nodes: Nodes


def condense(out: Csr) -> Dag:
    """Contract each strong component to a node."""
    component_of, finished, visit, low, path, open_nodes = np.full(
        (6, out.rows), NO_NODE, np.uint32
    )
    state = _Tarjan(component_of, finished, visit, low, out.offsets.copy(), path, open_nodes)
    _find_components(out, state)
    weights = np.bincount(component_of)
    arcs = Csr(np.zeros(len(weights) + 1, np.int64), np.empty(len(out.targets), np.uint32))
    members = Csr(offsets_of(weights), finished)
    _link(out, component_of, members, np.full(len(weights), NO_NODE, np.uint32), arcs)
    return Dag(component_of, weights, arcs)


@kernel
def _find_components(out: Csr, state: _Tarjan) -> None:
    """Tarjan's algorithm without recursion. A component closes after all those that it reaches."""
    component_of, finished, visit, low, next_arc, path, open_nodes = state
    visits = components = closed = 0
    for root in range(len(visit)):
        if visit[root] != NO_NODE:
            continue
        depth = 0
        path[0] = root
        while depth >= 0:
            node = path[depth]
            if visit[node] == NO_NODE:
                visit[node] = low[node] = visits
                open_nodes[visits - closed] = node
                visits += 1
            arc, end = next_arc[node], out.offsets[node + 1]
            while arc < end and visit[out.targets[arc]] != NO_NODE:
                low[node] = min(low[node], low[out.targets[arc]])
                arc += 1
            if arc < end:  # Descend, and come back to this same arc for its `low`.
                next_arc[node] = arc
                depth += 1
                path[depth] = out.targets[arc]
                continue
            depth -= 1
            if low[node] == visit[node]:
                while component_of[node] == NO_NODE:
                    member = open_nodes[visits - closed - 1]
                    component_of[member] = components
                    low[member] = NO_NODE
                    finished[closed] = member
                    closed += 1
                components += 1


@kernel
def _link(out: Csr, component_of: Nodes, members: Csr, linked_from: Nodes, arcs: Csr) -> None:
    end = 0
    for component in range(len(linked_from)):
        linked_from[component] = component
        for member in range(members.offsets[component], members.offsets[component + 1]):
            node = members.targets[member]
            for arc in range(out.offsets[node], out.offsets[node + 1]):
                other = component_of[out.targets[arc]]
                if linked_from[other] != component:
                    linked_from[other] = component
                    arcs.targets[end] = other
                    end += 1
        arcs.offsets[component + 1] = end
