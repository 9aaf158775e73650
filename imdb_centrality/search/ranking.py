"""Exact ranks. Floats order two scores rightly unless they are near; integers settle the rest."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import NO_NODE, Counts, Floats, Nodes, nodes_where
from imdb_centrality.search.board import Board, Scored
from imdb_centrality.search.totals import (
    DEPTH,
    EXACT_DEPTH,
    FARNESS,
    REACH,
    exact_scores,
    scores_of,
)

NEAR = 1e-12


class Ranking(NamedTuple):
    """Nodes by rank, then by number."""

    nodes: Nodes
    ranks: Counts
    reach: Counts
    farness: Counts
    scores: Floats  # The measure times n - 1.

    def top(self, k: int) -> "Ranking":
        """The nodes of rank k or better."""
        end = np.searchsorted(self.ranks, k, side="right")
        return Ranking._make(column[:end] for column in self)


def ranking_of(
    board: Board, levels: Callable[[int], Counts], source_of: Nodes | None = None
) -> Ranking:
    """The answer to a board's goal, once all who may be in it are scored.

    `source_of` gives each node's source, where those are not the nodes themselves.
    """
    goal, (sources, totals) = board.goal, board.scored()
    scores = scores_of(totals, goal.harmonic)
    high = scores >= board.threshold[0] * (1 - NEAR)
    nodes, rows = spread(sources[high], goal.among, source_of)
    totals, scores = totals[high], scores[high]
    twin = np.empty(len(totals), np.uint32)
    twin[rows] = nodes
    tiers = order(Scored(twin, totals), goal.harmonic, levels)[rows]

    by_rank = np.sort((tiers << 32) + np.arange(len(rows))) & NO_NODE
    nodes, rows, tiers = nodes[by_rank], rows[by_rank], tiers[by_rank]
    ranks = np.searchsorted(tiers, tiers) + 1
    ranking = Ranking(nodes, ranks, totals[rows, REACH], totals[rows, FARNESS], scores[rows])
    # Someone just below the floor may have a better who was cut.
    sure = ranks[ranking.scores >= goal.floor * (1 - NEAR / 2)]
    return ranking.top(min(goal.k, sure.max(initial=0)))


def spread(
    sources: Nodes, among: np.ndarray | None, source_of: Nodes | None
) -> tuple[Nodes, Counts]:
    """The ranked nodes that these sources stand for, rising, and the place of each's source."""
    if source_of is None:
        places = np.argsort(sources)
        return sources[places], places
    place_of = np.full(int(source_of.max()) + 1, NO_NODE, np.uint32)
    place_of[sources] = np.arange(len(sources))
    there = (place_of != NO_NODE).take(source_of)
    nodes = nodes_where(there if among is None else there & among)
    return nodes, place_of[source_of[nodes]].astype(np.int64)


def order(scored: Scored, harmonic: bool, levels: Callable[[int], Counts]) -> Counts:
    """For each row, how many others have a strictly greater score.

    `levels` gives the number of nodes at each distance from a node.
    """
    scores = scores_of(scored.totals, harmonic)
    falling = np.argsort(-scores)
    nodes, totals, scores = scored.nodes[falling], scored.totals[falling], scores[falling]
    near = scores[1:] >= scores[:-1] * (1 - NEAR)
    starts = np.append(np.flatnonzero(np.append(True, ~near)), len(nodes))
    better = np.repeat(starts[:-1], np.diff(starts))

    # In a run of near scores all tie, unless their rows differ or are too deep to be exact.
    telling = totals[:, DEPTH + 1 :] if harmonic else totals[:, :DEPTH]
    deep = (totals[:, DEPTH] > EXACT_DEPTH) & harmonic
    doubtful = near & ((telling[1:] != telling[:-1]).any(axis=1) | deep[1:] | deep[:-1])
    for run in np.unique(np.searchsorted(starts, np.flatnonzero(doubtful), "right")):
        span = slice(starts[run - 1], starts[run])
        better[span] += _count_better(Scored(nodes[span], totals[span]), harmonic, levels)
    result = np.empty_like(better)
    result[falling] = better
    return result


def _count_better(scored: Scored, harmonic: bool, levels: Callable[[int], Counts]) -> Counts:
    exact = exact_scores(scored.totals, harmonic, lambda row: levels(int(scored.nodes[row])))
    places = {score: place for place, score in reversed(list(enumerate(sorted(exact)[::-1])))}
    return np.array([places[score] for score in exact])
