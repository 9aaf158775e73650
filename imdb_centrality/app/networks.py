"""Top-k closeness in any graph, with no database."""

import polars as pl

from imdb_centrality.networks.network import Network
from imdb_centrality.progress import Progress
from imdb_centrality.search.methods import EVERYONE, Method, check_search
from imdb_centrality.search.topk import Goal, top_k
from imdb_centrality.search.workers import Workers


def search_network(
    network: Network, k: int, ties: bool, method: Method, threads: int | None, progress: Progress
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The top k, and one row on what it cost."""
    check_search(k, method)
    k = min(k, EVERYONE)
    with Workers(threads, progress) as workers:
        found = top_k(network.graph, Goal(k), method, workers)
    nodes, arcs = network.graph.size, len(network.graph.out.targets)
    others, farness = pl.col("reach") - 1, pl.col("farness").replace(0, None).cast(pl.Float64)
    ranking = pl.DataFrame(found.ranking._asdict()).select(
        rank="ranks",
        id=network.ids.gather(found.ranking.nodes),
        closeness=(others * others / ((nodes - 1) * farness)).fill_null(0.0),
        mean_distance=farness / others,
        reach="reach",
        farness="farness",
    )
    cost = pl.select(
        nodes=pl.lit(nodes, pl.Int64),
        arcs=pl.lit(arcs, pl.Int64),
        arcs_visited=pl.lit(found.arcs, pl.Int64),
        performance_ratio=pl.lit(found.arcs / (arcs * nodes) if arcs else None, pl.Float64),
        search_seconds=found.seconds,
        method=pl.lit(method),
    )
    return ranking if ties else ranking.head(k), cost
