"""From edges to adjacency lists. An arc is packed into one integer, so one sort orders them all."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Csr, check_size

Ends = NDArray[np.integer]

_HALF = np.uint64(32)


def adjacency(edges: pl.DataFrame, tail: str, head: str, rows: int) -> Csr:
    """The CSR from column `tail` to column `head`, with each row sorted and free of repeats."""
    return _csr([(edges[tail].to_numpy(), edges[head].to_numpy())], rows)


def clique_graph(memberships: pl.DataFrame, nodes: int, cliques: int) -> CliqueGraph:
    """The factored graph of a frame with the columns `node` and `clique`, numbered from 0."""
    check_size(nodes)
    return CliqueGraph(adjacency(memberships, "clique", "node", cliques), nodes)


def arc_graph(edges: pl.DataFrame, nodes: int, *, directed: bool) -> ArcGraph:
    """`linked`, for a frame with the columns `tail` and `head`."""
    return linked(edges["tail"].to_numpy(), edges["head"].to_numpy(), nodes, directed=directed)


def linked(tails: Ends, heads: Ends, nodes: int, *, directed: bool) -> ArcGraph:
    """The graph of these edges, without its loops and repeats."""
    check_size(nodes)
    if not (apart := tails != heads).all():
        tails, heads = tails[apart], heads[apart]
    if directed:
        return ArcGraph(_csr([(tails, heads)], nodes), _csr([(heads, tails)], nodes), directed=True)
    links = _csr([(tails, heads), (heads, tails)], nodes)
    return ArcGraph(links, links, directed=False)


def _csr(parts: list[tuple[Ends, Ends]], rows: int) -> Csr:
    """The parts are of one length."""
    packed = np.empty((len(parts), len(parts[0][0])), np.uint64)
    for row, (tails, heads) in zip(packed, parts, strict=True):
        row[:] = tails
        row <<= _HALF
        row |= heads.astype(np.uint32, copy=False)
    arcs = packed.ravel()
    arcs.sort()
    first = np.ones(len(arcs), np.bool_)
    np.not_equal(arcs[1:], arcs[:-1], out=first[1:])
    offsets = np.searchsorted(arcs, np.arange(rows + 1, dtype=np.uint64) << _HALF)
    offsets -= np.searchsorted(np.flatnonzero(~first), offsets)
    return Csr(offsets, arcs.astype(np.uint32)[first])
