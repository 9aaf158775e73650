"""A node's totals without each of its cliques in turn, all from about three searches.

Leaving a clique takes away just the paths that start through it. So it moves only the nodes whose
every shortest path starts so: those that the clique *owns*. No node has two owners, and all others
keep their distances. The owned nodes of every clique can therefore be searched again at once, each
from its neighbours that have another owner or none.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import (
    NO_NODE,
    UNREACHABLE,
    Counts,
    Csr,
    Nodes,
    nodes_where,
    offsets_of,
)
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.totals import Totals, totals_of

_SHARED = NO_NODE - 1


class _Side(NamedTuple):
    """The nodes, or the cliques. A clique is as far as its nearest member."""

    links: Csr  # To the other side.
    distances: Nodes
    owners: Nodes  # The owner's place among the source's cliques, or _SHARED.
    detours: Nodes  # The distance without the owner.


def without_each(paths: Paths, source: int) -> tuple[Totals, Nodes, Totals]:
    """The source's own totals, its cliques, and its totals when it is left out of each."""
    leave, arrive = paths.relays.leave.push, paths.relays.arrive.push
    reached, distances = paths.search(source)
    nodes = _Side(leave, distances, *np.full((2, leave.rows), NO_NODE, np.uint32))
    cliques = _Side(arrive, *np.full((3, arrive.rows), NO_NODE, np.uint32))
    own = leave.row(source)
    cliques.distances[own], cliques.owners[own] = 0, np.arange(len(own))
    _find_owners(reached, nodes, cliques)

    owned = nodes_where(nodes.owners < _SHARED)
    _start_detours(nodes_where(cliques.owners < _SHARED), owned, source, nodes, cliques)
    starts = owned[np.argsort(nodes.detours[owned], kind="stable")]
    _extend_detours(starts, nodes.detours[starts], np.empty_like(owned), nodes, cliques)

    levels = np.bincount(distances[distances != UNREACHABLE])
    owners = nodes.owners[owned]
    moved = Csr(
        offsets_of(np.bincount(owners, minlength=len(own))),
        owned[np.argsort(owners, kind="stable")],
    )
    without = [_levels_after(levels, moved.row(place), nodes) for place in range(len(own))]
    return totals_of([levels]), own, totals_of(without)


def _levels_after(levels: Counts, moved: Nodes, nodes: _Side) -> Counts:
    detours = nodes.detours[moved]
    after = np.bincount(detours[detours != UNREACHABLE], minlength=len(levels))
    after[: len(levels)] += levels - np.bincount(nodes.distances[moved], minlength=len(levels))
    return after


@kernel
def _find_owners(reached: Nodes, nodes: _Side, cliques: _Side) -> None:
    """Go outwards. Each has the owner of those one hop nearer, if they all have the same."""
    last = len(reached) - 1
    for place in range(1, len(reached)):
        far, near = reached[min(place + 24, last)], reached[min(place + 16, last)]
        node, close = reached[place], reached[min(place + 8, last)]
        prefetch(nodes.links.offsets, far)
        prefetch(nodes.distances, far)
        prefetch(nodes.owners, far)
        prefetch(nodes.links.targets, nodes.links.offsets[near])
        first = nodes.links.targets[nodes.links.offsets[close]]
        prefetch(cliques.distances, first)
        prefetch(cliques.owners, first)
        start, stop = nodes.links.offsets[node], nodes.links.offsets[node + 1]
        distance, owner = nodes.distances[node], np.uint32(NO_NODE)
        for clique in nodes.links.targets[start:stop]:
            if cliques.distances[clique] < distance:
                owner = _merged(owner, cliques.owners[clique])
        nodes.owners[node] = owner
        for clique in nodes.links.targets[start:stop]:
            if cliques.distances[clique] >= distance:
                cliques.distances[clique] = distance
                cliques.owners[clique] = _merged(cliques.owners[clique], owner)


@inline
def _merged(so_far: np.uint32, owner: np.uint32) -> np.uint32:
    return owner if so_far == NO_NODE or so_far == owner else np.uint32(_SHARED)  # noqa: SIM109


@kernel
def _start_detours(
    owned_cliques: Nodes, owned_nodes: Nodes, source: int, nodes: _Side, cliques: _Side
) -> None:
    """The shortest way to each owned node whose last node before it has not moved."""
    for clique in owned_cliques:
        start, stop = cliques.links.offsets[clique], cliques.links.offsets[clique + 1]
        for node in cliques.links.targets[start:stop]:
            if node != source and nodes.owners[node] != cliques.owners[clique]:
                cliques.detours[clique] = min(cliques.detours[clique], nodes.distances[node])
    for node in owned_nodes:
        start, stop = nodes.links.offsets[node], nodes.links.offsets[node + 1]
        for clique in nodes.links.targets[start:stop]:
            alike = cliques.owners[clique] == nodes.owners[node]
            distance = cliques.detours[clique] if alike else cliques.distances[clique]
            if distance != UNREACHABLE:
                nodes.detours[node] = min(nodes.detours[node], distance + 1)


@kernel
def _extend_detours(
    starts: Nodes, start_distances: Nodes, queue: Nodes, nodes: _Side, cliques: _Side
) -> None:
    """A breadth-first search that the starts join as it comes to their distances."""
    joined = head = tail = 0
    while head < tail or (joined < len(starts) and start_distances[joined] != UNREACHABLE):
        if head == tail or (
            joined < len(starts) and start_distances[joined] <= nodes.detours[queue[head]]
        ):
            node = starts[joined]
            joined += 1
        else:
            node = queue[head]
            head += 1
        distance, owner = nodes.detours[node], nodes.owners[node]
        for arc in range(nodes.links.offsets[node], nodes.links.offsets[node + 1]):
            clique = nodes.links.targets[arc]
            if cliques.owners[clique] != owner or cliques.detours[clique] <= distance:
                continue
            cliques.detours[clique] = distance
            start, stop = cliques.links.offsets[clique], cliques.links.offsets[clique + 1]
            for other in cliques.links.targets[start:stop]:
                if nodes.owners[other] == owner and nodes.detours[other] > distance + 1:
                    nodes.detours[other] = distance + 1
                    queue[tail] = other
                    tail += 1
