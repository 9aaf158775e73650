"""The explicit co-star graph, with an arc for each ordered pair who share a film, built by polars.

Only the paper's BFSCut and the export of pairs need it. The default search works on the actor-film
graph instead (see `bipartite.py`), and needs only the number of pairs.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from imdb_centrality.compiler.intrinsics import prefetch
from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.workers import ScratchPool, Workers
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.arrays import (
    NO_NODE,
    ArcGraph,
    Counts,
    Csr,
    Hypergraph,
    Nodes,
    all_nodes,
    offsets_of,
)
from imdb_centrality.graph.bipartite import BipartiteGraph, Hop
from imdb_centrality.graph.csr import adjacency, transposed
from imdb_centrality.system.forks import with_polars
from imdb_centrality.system.resources import free_memory
from imdb_centrality.system.threads import import_whole

if TYPE_CHECKING:
    import polars as pl

MAX_ARCS = 2**31 - 1
PIECE_WALKS = 4_000_000  # The graph is built in pieces of about this many actor-film-actor walks.
_BYTES_PER_ARC = 4
_BYTES_PER_WALK = 64  # This is needed only while a piece is joined and sorted.


def costar_graph(graph: Hypergraph, pairs: int) -> ArcGraph:
    """The whole explicit graph, given its number of pairs. It refuses one that is too large."""
    _check_fits(2 * pairs)
    return with_polars(_joined_pieces, graph, pairs)


def costar_pieces(graph: Hypergraph) -> Iterator[tuple[int, Csr]]:
    """The explicit graph a few rows at a time, each piece with the number of its first row."""
    for rows, pairs in _walks(graph):
        tails, heads = pairs["actor"].to_numpy(), pairs["costar"].to_numpy()
        yield rows.start, adjacency(tails, heads, len(rows))


def weighted_pairs(graph: Hypergraph) -> Iterator["pl.DataFrame"]:
    """Each pair once and in order, some at a time: `actor`, `costar`, and their shared `films`."""
    import polars as pl

    for rows, pairs in _walks(graph):
        pairs = pairs.with_columns(pl.col("actor") + rows.start)
        once = pairs.filter(pl.col("actor") < pl.col("costar"))
        yield once.group_by("actor", "costar").len("films").sort("actor", "costar")


def _walks(graph: Hypergraph) -> Iterator[tuple[range, "pl.DataFrame"]]:
    """Ranges of actors, each with a frame of `actor` and `costar`: one row for each shared film.

    The column `actor` counts from the start of the range.
    """
    import_whole("polars")  # This may be a worker's thread, which will end.
    import polars as pl

    members, memberships = graph.members, transposed(graph.members, graph.size)
    credits = _as_frame(members, 0, members.rows, "film", "costar")
    casts = credits.group_by("film", maintain_order=True).agg("costar")["costar"]
    walks = offsets_of(members.degrees()[memberships.targets])[memberships.offsets]
    cuts = np.searchsorted(walks, np.arange(0, walks[-1], PIECE_WALKS))
    for start, stop in pairwise(np.union1d(cuts, [graph.size]).tolist()):
        roles = _as_frame(memberships, start, stop, "actor", "film")
        pairs = roles.select("actor", costar=casts.gather(roles["film"])).explode("costar")
        yield range(start, stop), pairs.filter(pl.col("actor") + start != pl.col("costar"))


def _joined_pieces(graph: Hypergraph, pairs: int) -> ArcGraph:
    links = Csr(np.zeros(graph.size + 1, np.int64), np.empty(2 * pairs, np.uint32))
    for start, piece in costar_pieces(graph):
        offsets = links.offsets[start] + piece.offsets
        links.offsets[start : start + len(offsets)] = offsets
        links.targets[offsets[0] : offsets[-1]] = piece.targets
    return ArcGraph(links, links, directed=False)


def _as_frame(csr: Csr, start: int, stop: int, row: str, target: str) -> "pl.DataFrame":
    """The entries of some rows of a CSR, with those rows numbered from 0."""
    import polars as pl

    offsets = csr.offsets[start : stop + 1]
    rows = np.repeat(all_nodes(stop - start), np.diff(offsets))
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


def count_pairs(graph: BipartiteGraph, snapshots: int, workers: Workers) -> list[int]:
    """For each snapshot, the number of pairs who share a film. No pair is listed.

    It is quickest on a graph without leaves: a leaf has one film, and so meets nobody twice.
    """
    films = graph.to_hyperedges
    others = films.into.degrees()
    casts = others + films.weights
    with_a_leaf = casts * (casts - 1) - others * (others - 1)
    pool = ScratchPool(lambda: np.full(graph.nodes, NO_NODE, np.uint32))

    def count(start: int, stop: int) -> Counts:
        arcs = np.zeros(snapshots, np.int64)
        with pool.borrow() as met:
            _count_arcs(films, met, arcs, start, stop)
        return arcs

    arcs = np.bincount(films.first_snapshot, with_a_leaf, snapshots).astype(np.int64)
    arcs += sum(workers.split(count, graph.nodes))
    return [int(total) // 2 for total in arcs.cumsum()]


@kernel
def _count_arcs(films: Hop, met: Nodes, arcs: Counts, start: int, stop: int) -> None:
    """Count each co-star of each actor in a range, under the first snapshot in which they meet.

    `met` is scratch space, with the last actor who has met each.
    """
    (roles, films_of), (casts, members) = films.out, films.into
    for actor in range(start, stop):
        for snapshot in range(len(arcs)):
            met[actor], new = actor, 0
            for role in range(roles[actor], roles[actor + 1]):
                film = films_of[role]
                if snapshot == 0:
                    prefetch(casts, films_of[min(role + 16, len(films_of) - 1)])
                    prefetch(members, casts[films_of[min(role + 8, len(films_of) - 1)]])
                if films.first_snapshot[film] == snapshot:
                    for arc in range(casts[film], casts[film + 1]):
                        new += met[members[arc]] != actor
                        met[members[arc]] = actor
            arcs[snapshot] += new
