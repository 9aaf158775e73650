"""Shrinking and reordering a graph before it is searched.

A node that is in one clique only never relays a path, and ties with all others like it in that
clique. Such nodes, two in three among actors, become a weight on the clique and one source.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import inline, kernel, wide
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import (
    MAX_ERAS,
    NO_NODE,
    ArcGraph,
    Bits,
    CliqueGraph,
    Counts,
    Csr,
    Flags,
    Nodes,
    nodes_where,
    offsets_of,
)
from imdb_centrality.search.relays import Hop, RelayGraph, transposed
from imdb_centrality.search.workers import Workers

_BLOCK_BITS = 13

# For each node: MAX_ERAS times its number of cliques plus its first era; the sum of their blocks.
_Census = Annotated[NDArray[np.uint32], "uint32[:, ::1]"]


class Folded(NamedTuple):
    graph: RelayGraph
    source_of: Nodes  # For each original node, the source that has its reach and farness.


def fold(graph: CliqueGraph, workers: Workers) -> Folded:
    """Fold the one-clique nodes, and renumber the other nodes and the cliques."""
    members_of, census = graph.members_of, np.zeros((graph.size, 2), np.uint32)
    eras = np.zeros(members_of.rows, np.uint8)
    for end in graph.earlier:
        eras[end:] += 1
    _take_census(members_of, eras, census)
    in_many = census[:, 0] >= 2 * MAX_ERAS
    kept, debuts = _order_nodes(census, nodes_where(in_many))
    sizes, weights = np.empty((2, members_of.rows), np.uint32)
    keys = np.empty(members_of.rows, np.int64)
    _weigh_cliques(members_of, in_many, sizes, weights, keys)
    cliques = in_order(keys)
    weights, offsets = weights.take(cliques), offsets_of(sizes.take(cliques))

    source_of = np.full(graph.size, NO_NODE, np.uint32)
    source_of[kept] = np.arange(len(kept), dtype=np.uint32)
    weighted = nodes_where(weights > 0)
    stand_in = np.empty(len(cliques), np.uint32)
    stand_in[weighted] = np.arange(len(kept), len(kept) + len(weighted), dtype=np.uint32)
    members = Csr(offsets, np.empty(offsets[-1], np.uint32))
    workers.share(
        lambda *span: _copy_rows(members_of, cliques, stand_in, source_of, members, *span),
        len(cliques),
    )
    of_nodes = transposed(members, len(kept))
    of_sources = Csr(
        np.append(of_nodes.offsets, offsets[-1] + np.arange(1, len(weighted) + 1)),
        np.append(of_nodes.targets, weighted),
    )
    of_nodes = Csr(of_sources.offsets[: len(kept) + 1], of_sources.targets[: offsets[-1]])
    leave = Hop(of_sources, members, weights, eras.take(cliques))
    arrive = Hop(members, of_nodes, np.ones(len(kept), np.uint32), debuts)
    return Folded(RelayGraph(leave, arrive, cliques=True), source_of)


def renumber(graph: ArcGraph) -> tuple[ArcGraph, Nodes]:
    """A plain graph with its nodes in the order that suits a sweep, and that order."""
    nodes = np.arange(graph.size, dtype=np.uint32)
    lengths = np.minimum(graph.into.degrees(), 1023) + 1024 * (graph.out.degrees() > 0)
    order = in_order(
        (((nodes.astype(np.int64) >> _BLOCK_BITS << _BLOCK_BITS) - lengths) << 32) + nodes
    )
    numbers = inverse(order)
    out = permuted(graph.out, order, numbers)
    into = permuted(graph.into, order, numbers) if graph.directed else out
    return ArcGraph(out, into, graph.directed), order


def permuted(csr: Csr, rows: Nodes, numbers: Nodes) -> Csr:
    """All the rows in this order, with each target given its new number."""
    new = Csr(offsets_of(csr.degrees().take(rows)), np.empty_like(csr.targets))
    _copy_rows(csr, rows, rows, numbers, new, 0, len(rows))
    return new


def inverse(order: Nodes) -> Nodes:
    places = np.empty_like(order)
    places[order] = np.arange(len(order), dtype=np.uint32)
    return places


def _order_nodes(census: _Census, nodes: Nodes) -> tuple[Nodes, Bits]:
    """The nodes in their new order, and the era of each."""
    keys = np.empty(len(nodes), np.int64)
    _key_nodes(census, nodes, keys)
    nodes = in_order(keys)
    return nodes, (census[nodes, 0] % MAX_ERAS).astype(np.uint8)


def in_order(keys: Counts) -> Nodes:
    keys.sort()
    return keys.astype(np.uint32)  # The cast keeps the low half of each key: its row.


@inline
def _key(row: int, block: int, length: int) -> int:
    """Rows are sorted into blocks of nearby cliques, and each block by falling length.

    Films are numbered by year, so a sweep through a block keeps meeting rows that are still
    cached. Runs of equal length make the loops over rows predictable.
    """
    return (((wide(block) << _BLOCK_BITS) - length) << 32) + row


@kernel
def _take_census(members_of: Csr, eras: Bits, census: _Census) -> None:
    for clique in range(len(eras)):
        for arc in range(members_of.offsets[clique], members_of.offsets[clique + 1]):
            prefetch(census, members_of.targets[min(arc + 32, len(members_of.targets) - 1)])
            node = members_of.targets[arc]
            census[node, 0] += MAX_ERAS + eras[clique] * (census[node, 0] == 0)
            census[node, 1] += clique >> _BLOCK_BITS


@kernel
def _key_nodes(census: _Census, nodes: Nodes, keys: Counts) -> None:
    for place, node in enumerate(nodes):
        degree, era = divmod(wide(census[node, 0]), MAX_ERAS)
        keys[place] = _key(node, census[node, 1] // degree, era * 1024 + min(degree, 1023))


@kernel
def _weigh_cliques(
    members_of: Csr, kept: Flags, sizes: Nodes, weights: Nodes, keys: Counts
) -> None:
    for clique in range(len(sizes)):
        start, stop, size = members_of.offsets[clique], members_of.offsets[clique + 1], 0
        for arc in range(start, stop):
            size += kept[members_of.targets[arc]]
        sizes[clique], weights[clique] = size, stop - start - size
        length = min(stop - start - size, 31) * 256 + min(size, 255)
        keys[clique] = _key(clique, clique >> _BLOCK_BITS, length)


@kernel
def _copy_rows(
    old: Csr, rows: Nodes, stand_in: Nodes, source_of: Nodes, new: Csr, start: int, stop: int
) -> None:
    """Copy `rows` in that order, renumbered. A member with no number gets the row's stand-in."""
    for place in range(start, stop):
        prefetch(old.targets, old.offsets[rows[min(place + 8, stop - 1)]])
        end, row = new.offsets[place], rows[place]
        for arc in range(old.offsets[row], old.offsets[row + 1]):
            member = old.targets[arc]
            if source_of[member] == NO_NODE:
                source_of[member] = stand_in[place]
            else:
                new.targets[end] = source_of[member]
                end += 1
