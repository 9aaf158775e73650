"""The best nodes of a graph, by any method."""

import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import ArcGraph, Graph, nodes_where
from imdb_centrality.search.batched.ground import Ground
from imdb_centrality.search.batched.plan import prune
from imdb_centrality.search.batched.runner import Runner
from imdb_centrality.search.board import Board, Goal
from imdb_centrality.search.meter import Meter, metering
from imdb_centrality.search.methods import Method
from imdb_centrality.search.paper.bfscut import bfscut
from imdb_centrality.search.paper.reach import component_sizes
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.plain.single import Cut, search_singly
from imdb_centrality.search.ranking import Ranking, ranking_of
from imdb_centrality.search.relays import as_relays
from imdb_centrality.search.workers import Workers

__all__ = ["Found", "Goal", "Ground", "top_k", "top_of_each_era"]

DEEP = 1000  # A k.


class Found(NamedTuple):
    ranking: Ranking  # All that the goal asks for, with those who tie with the last.
    arcs: int
    seconds: float


def top_k(
    graph: Graph, goal: Goal, method: Method, workers: Workers, meter: Meter | None = None
) -> Found:
    """Meet a goal. `bfscut` needs an explicit graph. With no meter, the search has its own bar."""
    if meter is None:
        with metering(workers.progress, "Searching") as meter:
            return top_k(graph, goal, method, workers, meter)
    started = time.perf_counter()
    if method == "batched":
        ground = Ground(graph, workers, deep=goal.k >= DEEP)
        [ranking], arcs = top_of_each_era(ground, [goal], meter)
    else:
        board = _one_at_a_time(graph, goal, method, workers, meter)
        ranking, arcs = ranking_of(board, Paths(graph).levels), board.arcs
    return Found(ranking, arcs, time.perf_counter() - started)


def top_of_each_era(
    ground: Ground, goals: Sequence[Goal], meter: Meter
) -> tuple[list[Ranking], int]:
    """Meet a goal in each era, by one batched search. Also returns the arcs that it read."""
    prune(runner := Runner(ground, goals, meter))
    boards = runner.ledger.boards
    rankings = [
        ranking_of(
            board,
            partial(ground.paths.levels, cliques=ground.original.cliques(era)),
            ground.source_of,
        )
        for era, board in enumerate(boards)
    ]
    return rankings, sum(board.arcs for board in boards)


def _one_at_a_time(
    graph: Graph, goal: Goal, method: Method, workers: Workers, meter: Meter
) -> Board:
    sources = nodes_where(np.ones(graph.size, np.bool_) if goal.among is None else goal.among)
    board = Board(goal if method == "bfscut" else Goal(measure=goal.measure))
    advance = meter.step(1, len(sources))
    if isinstance(graph, ArcGraph):
        bfscut(graph, sources, board, workers, advance)
    elif method == "textbook":
        relays = as_relays(graph)
        cut = Cut(component_sizes(relays), goal.harmonic, board.threshold)
        search_singly(relays, 0, cut, sources, board, workers, advance)
    else:
        raise TypeError("bfscut needs an explicit graph")
    board.goal = goal
    return board
