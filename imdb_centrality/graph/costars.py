"""The explicit co-star graph, with an arc for each ordered pair who share a film."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.csr import adjacency
from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Counts, Csr, offsets_of
from imdb_centrality.system.memory import free_memory

MAX_ARCS = 2**31 - 1
PIECE_WALKS = 4_000_000
_BYTES_PER_ARC = 4
_BYTES_PER_WALK = 64  # While a piece is joined and sorted.


def costar_pieces(graph: CliqueGraph) -> Iterator[tuple[int, Csr]]:
    """The explicit graph a few rows at a time, each piece with the number of its first row."""
    cliques_of, members_of = graph
    members = _entries(members_of, 0, members_of.rows, "clique", "head")
    casts = members.group_by("clique", maintain_order=True).agg("head")["head"]
    walks = offsets_of(members_of.degrees()[cliques_of.targets])[cliques_of.offsets]
    cuts = np.searchsorted(walks, np.arange(0, walks[-1], PIECE_WALKS))
    for start, stop in pairwise(np.union1d(cuts, [graph.size]).tolist()):
        roles = _entries(cliques_of, start, stop, "tail", "clique")
        pairs = roles.select("tail", head=casts.gather(roles["clique"])).explode("head")
        pairs = pairs.filter(pl.col("tail") + start != pl.col("head"))
        yield start, adjacency(pairs, "tail", "head", stop - start)


def costar_graph(graph: CliqueGraph, degrees: Counts) -> ArcGraph:
    """The whole explicit graph, given each node's number of co-stars. Refuses one too large."""
    offsets = offsets_of(degrees)
    _check_fits(int(offsets[-1]))
    links = Csr(offsets, np.empty(offsets[-1], np.uint32))
    for start, piece in costar_pieces(graph):
        links.targets[offsets[start] : offsets[start + piece.rows]] = piece.targets
    return ArcGraph(links, links, directed=False)


def _entries(csr: Csr, start: int, stop: int, row: str, target: str) -> pl.DataFrame:
    """Some rows of a CSR as a frame, numbered from 0."""
    offsets = csr.offsets[start : stop + 1]
    rows = np.repeat(np.arange(stop - start, dtype=np.uint32), np.diff(offsets))
    return pl.DataFrame({row: rows, target: csr.targets[offsets[0] : offsets[-1]]})


def _check_fits(arcs: int) -> None:
    needed = _BYTES_PER_ARC * arcs + _BYTES_PER_WALK * min(arcs, PIECE_WALKS)
    free = free_memory()
    if needed > free or arcs > MAX_ARCS:
        raise CentralityError(
            f"The explicit co-star graph that bfscut needs has {arcs:,} arcs and would take "
            f"{needed / 2**30:.1f} GiB of memory; {free / 2**30:.1f} GiB are free, and the "
            f"limit is {MAX_ARCS:,} arcs. Use the default method, batched, which needs none."
        )
