"""The explicit co-star graph, with an arc for each ordered pair who share a film."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.csr import adjacency
from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Csr, offsets_of
from imdb_centrality.search.relays import transposed
from imdb_centrality.system.forks import with_polars
from imdb_centrality.system.memory import free_memory

MAX_ARCS = 2**31 - 1
PIECE_WALKS = 4_000_000
_BYTES_PER_ARC = 4
_BYTES_PER_WALK = 64  # While a piece is joined and sorted.


def costar_pieces(graph: CliqueGraph) -> Iterator[tuple[int, Csr]]:
    """The explicit graph a few rows at a time, each piece with the number of its first row."""
    members_of, cliques_of = graph.members_of, transposed(graph.members_of, graph.size)
    members = _entries(members_of, 0, members_of.rows, "clique", "head")
    casts = members.group_by("clique", maintain_order=True).agg("head")["head"]
    walks = offsets_of(members_of.degrees()[cliques_of.targets])[cliques_of.offsets]
    cuts = np.searchsorted(walks, np.arange(0, walks[-1], PIECE_WALKS))
    for start, stop in pairwise(np.union1d(cuts, [graph.size]).tolist()):
        roles = _entries(cliques_of, start, stop, "tail", "clique")
        pairs = roles.select("tail", head=casts.gather(roles["clique"])).explode("head")
        pairs = pairs.filter(pl.col("tail") + start != pl.col("head"))
        yield start, adjacency(pairs, "tail", "head", stop - start)


def costar_graph(graph: CliqueGraph, pairs: int) -> ArcGraph:
    """The whole explicit graph, given its number of pairs. Refuses one that is too large."""
    _check_fits(2 * pairs)
    return with_polars(_joined_pieces, graph, pairs)


def _joined_pieces(graph: CliqueGraph, pairs: int) -> ArcGraph:
    links = Csr(np.zeros(graph.size + 1, np.int64), np.empty(2 * pairs, np.uint32))
    for start, piece in costar_pieces(graph):
        offsets = links.offsets[start] + piece.offsets
        links.offsets[start : start + len(offsets)] = offsets
        links.targets[offsets[0] : offsets[-1]] = piece.targets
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
