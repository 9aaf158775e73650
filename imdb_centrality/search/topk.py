"""The k nodes of greatest closeness, by any method."""

import time
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import ArcGraph, Graph, Nodes, nodes_where
from imdb_centrality.search.batched.plan import BATCH, Batched
from imdb_centrality.search.methods import Method
from imdb_centrality.search.paper.bfscut import bfscut
from imdb_centrality.search.paper.reach import component_sizes
from imdb_centrality.search.plain.single import search_singly
from imdb_centrality.search.relays import as_relays
from imdb_centrality.search.scores import Board, Ranking, rank
from imdb_centrality.search.workers import Workers


class Found(NamedTuple):
    ranking: Ranking  # Every node of rank k or better.
    leaders: Nodes  # The best of all the nodes that were scored: hints for a like graph.
    arcs: int
    seconds: float


def top_k(
    graph: Graph, k: int, method: Method, workers: Workers, hints: Nodes | None = None
) -> Found:
    """Rank the best `k` nodes, and all that tie with them. `bfscut` needs an explicit graph."""
    started = time.perf_counter()
    source_of = np.arange(graph.size, dtype=np.uint32)
    if method == "batched":
        search = Batched(graph, workers)
        search.prune(k, hints=hints)
        board, source_of = search.board, search.source_of
    elif isinstance(graph, ArcGraph):
        board = bfscut(graph, k if method == "bfscut" else None, workers)
    elif method == "textbook":
        board, relays = Board(graph.size), as_relays(graph)
        search_singly(relays, component_sizes(relays), source_of, board, workers)
    else:
        raise TypeError("bfscut needs an explicit graph")
    scored = rank_scored(board, source_of)
    return Found(scored.top(k), scored.nodes[:BATCH], board.arcs, time.perf_counter() - started)


def rank_scored(board: Board, source_of: Nodes) -> Ranking:
    """Rank, among themselves, the nodes whose source has a score."""
    nodes = nodes_where((board.reach > 0)[source_of])
    sources = source_of[nodes]
    return rank(nodes, board.reach[sources], board.farness[sources])
