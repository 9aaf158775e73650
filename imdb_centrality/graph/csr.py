"""From a frame of edges to adjacency lists."""

import numpy as np
import polars as pl

from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Csr, check_size, offsets_of

_HALF = 2**32


def adjacency(edges: pl.DataFrame, tail: str, head: str, rows: int) -> Csr:
    """The CSR from column `tail` to column `head`, with each row sorted and free of repeats."""
    # One packed key sorts several times faster than two columns.
    key = pl.col(tail).cast(pl.UInt64) * _HALF + pl.col(head).cast(pl.UInt64)
    arc = pl.col("arc")
    arcs = (
        edges.select(arc=key.sort())
        .filter(arc.ne_missing(arc.shift()))
        .select(tail=(arc // _HALF).cast(pl.Int64), head=(arc % _HALF).cast(pl.UInt32))
    )
    degrees = np.bincount(arcs["tail"].to_numpy(), minlength=rows)
    return Csr(offsets_of(degrees), arcs["head"].to_numpy(writable=True))


def clique_graph(memberships: pl.DataFrame, nodes: int, cliques: int) -> CliqueGraph:
    """The factored graph of a frame with the columns `node` and `clique`, numbered from 0."""
    check_size(nodes)
    return CliqueGraph(adjacency(memberships, "clique", "node", cliques), nodes)


def arc_graph(edges: pl.DataFrame, nodes: int, *, directed: bool) -> ArcGraph:
    """The graph of a frame with the columns `tail` and `head`, without its loops and repeats."""
    check_size(nodes)
    arcs = edges.select("tail", "head").filter(pl.col("tail") != pl.col("head"))
    if directed:
        out, into = adjacency(arcs, "tail", "head", nodes), adjacency(arcs, "head", "tail", nodes)
        return ArcGraph(out, into, directed=True)
    both_ways = pl.concat([arcs, arcs.select(tail="head", head="tail")])
    links = adjacency(both_ways, "tail", "head", nodes)
    return ArcGraph(links, links, directed=False)
