"""One year's graph: SQL selects its credits, and polars turns them into two CSRs."""

from typing import NamedTuple

import numpy as np
import polars as pl

from imdb_centrality.graph.csr import clique_graph
from imdb_centrality.search.arrays import CliqueGraph, Nodes, nodes_where
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store


class Snapshot(NamedTuple):
    """Nodes are the actors with a credit by `year`, in id order. Cliques are films, by number."""

    year: int
    graph: CliqueGraph
    actors: Nodes  # The database's number for each node.

    def node_of(self, actor: int) -> int:
        return int(np.searchsorted(self.actors, np.uint32(actor)))


def load_snapshot(store: Store, year: int) -> Snapshot:
    """The snapshot of a year by which there is at least one film."""
    with store.read() as connection:
        edges = duck.frame(connection, duck.script("sql/snapshot_edges"), year=year)
    present = np.bincount(edges["actor"].to_numpy()) > 0
    node_of = pl.Series(np.cumsum(present) - 1).cast(pl.UInt32, strict=False)
    memberships = edges.select(node=node_of.gather(edges["actor"]), clique="film")
    actors = nodes_where(present)
    films = edges.select(pl.max("film")).item() + 1
    return Snapshot(year, clique_graph(memberships, len(actors), films), actors)
