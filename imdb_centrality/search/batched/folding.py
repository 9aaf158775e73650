"""Shrinking and reordering a factored graph before it is searched.

A node that is in one clique only never relays a path, and ties with all others like it in that
clique. Such nodes, two in three among actors, become a weight on the clique and one source.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import (
    NO_NODE,
    CliqueGraph,
    Counts,
    Csr,
    Flags,
    Nodes,
    nodes_where,
    offsets_of,
)
from imdb_centrality.search.relays import RelayGraph, from_cliques, transposed
from imdb_centrality.search.workers import Workers

_BLOCK_BITS = 13


class Folded(NamedTuple):
    graph: RelayGraph
    source_of: Nodes  # For each original node, the source that has its reach and farness.


def fold(graph: CliqueGraph, workers: Workers) -> Folded:
    """Fold the one-clique nodes, and renumber the other nodes and the cliques."""
    members_of, cliques_of = graph.members_of, transposed(*graph)
    degrees = cliques_of.degrees()
    in_many = degrees > 1
    ordering_nodes = workers.start(lambda: _order_nodes(cliques_of, degrees, nodes_where(in_many)))
    sizes = np.empty(members_of.rows, np.int64)
    workers.share(lambda *span: _count_kept(members_of, in_many, sizes, *span), len(sizes))
    weights = members_of.degrees() - sizes
    cliques = np.arange(len(sizes), dtype=np.uint32)
    cliques = _order(cliques, cliques, np.minimum(sizes, 255) * 32 + np.minimum(weights, 31))
    kept = ordering_nodes.result()

    source_of, relay_of = _inverse(kept, graph.size), _inverse(cliques, len(cliques))
    new_members = _blank(sizes[cliques])
    copying = workers.start(lambda: _copy_rows(members_of, cliques, source_of, new_members))
    weights = weights[cliques]
    weighted = nodes_where(weights > 0)
    new_cliques = _blank(np.concatenate([degrees[kept], np.ones(len(weighted), np.int64)]))
    new_cliques.targets[new_cliques.offsets[len(kept)] :] = weighted
    workers.start(lambda: _copy_rows(cliques_of, kept, relay_of, new_cliques)).result()
    copying.result()

    stand_in = (len(kept) + np.cumsum(weights > 0) - 1).astype(np.uint32)[relay_of]
    workers.share(lambda *span: _assign(cliques_of, stand_in, source_of, *span), graph.size)
    relays = from_cliques(new_cliques, new_members, weights.astype(np.uint32), len(kept))
    return Folded(relays, source_of)


def _order_nodes(cliques_of: Csr, degrees: Counts, nodes: Nodes) -> Nodes:
    degrees = degrees[nodes]
    middle_clique = cliques_of.targets[cliques_of.offsets[nodes] + degrees // 2]
    return _order(nodes, middle_clique, np.minimum(degrees, 2**_BLOCK_BITS - 1))


def _order(rows: Nodes, near_clique: Nodes, length: Counts) -> Nodes:
    """Sort rows into blocks of nearby cliques, and each block by falling length.

    Films are numbered by year, so a block is an era, and a sweep through it keeps meeting rows
    that are still cached. Runs of equal length make the loops over rows predictable.
    """
    block = near_clique.astype(np.int64) >> _BLOCK_BITS
    keys = (((block << _BLOCK_BITS) - length) << 32) + rows
    return np.sort(keys).astype(np.uint32)  # The cast keeps the low half of each key: its row.


def _inverse(order: Nodes, size: int) -> Nodes:
    places = np.full(size, NO_NODE, np.uint32)
    places[order] = np.arange(len(order), dtype=np.uint32)
    return places


def _blank(degrees: Counts) -> Csr:
    offsets = offsets_of(degrees)
    return Csr(offsets, np.empty(offsets[-1], np.uint32))


@kernel
def _count_kept(members_of: Csr, kept: Flags, sizes: Counts, start: int, stop: int) -> None:
    for clique in range(start, stop):
        size = 0
        for arc in range(members_of.offsets[clique], members_of.offsets[clique + 1]):
            size += kept[members_of.targets[arc]]
        sizes[clique] = size


@kernel
def _copy_rows(old: Csr, rows: Nodes, renumber: Nodes, new: Csr) -> None:
    """Copy `rows` in that order, renumbering their targets and leaving out those with no number."""
    for place, row in enumerate(rows):
        prefetch(old.offsets, rows[min(place + 16, len(rows) - 1)])
        prefetch(old.targets, old.offsets[rows[min(place + 8, len(rows) - 1)]])
        arc, end = old.offsets[row], new.offsets[place]
        while end < new.offsets[place + 1]:
            new.targets[end] = renumber[old.targets[arc]]
            end += new.targets[end] != NO_NODE
            arc += 1


@kernel
def _assign(cliques_of: Csr, stand_in: Nodes, source_of: Nodes, start: int, stop: int) -> None:
    for node in range(start, stop):
        if source_of[node] == NO_NODE:
            source_of[node] = stand_in[cliques_of.targets[cliques_of.offsets[node]]]
