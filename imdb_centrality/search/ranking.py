"""A query, the best scores found for it so far, and the exact ranking that they end in.

Floats order two scores correctly unless they are very near. Those few are compared in integers.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from imdb_centrality.graph.arrays import (
    NO_NODE,
    Counts,
    Flags,
    Floats,
    Nodes,
    all_nodes,
    nodes_where,
    sorted_by,
)
from imdb_centrality.methods import EVERYONE, ROUNDING, Measure
from imdb_centrality.search.scores import (
    DEPTH,
    EXACT_DEPTH,
    FARNESS,
    INTEGER_PART,
    REACH,
    Totals,
    exact_keys,
    new_totals,
    scores_of,
)

LevelSizes = Callable[[int], Counts]  # Given a node, it counts those at each distance by a BFS.


class Query(NamedTuple):
    """To rank the best `k` of the nodes in `among`, or of all, but none below `least_score`."""

    k: int = EVERYONE
    measure: Measure = "closeness"
    among: Flags | None = None
    least_score: float = 0.0

    @property
    def harmonic(self) -> bool:
        return self.measure == "harmonic"


class ScoredNodes(NamedTuple):
    """Nodes or sources whose BFS ran to the end, each with its row of totals."""

    nodes: Nodes
    totals: Totals


class Ranking(NamedTuple):
    """Nodes by rank, and then by number."""

    nodes: Nodes
    ranks: Counts
    reach: Counts
    farness: Counts
    scores: Floats  # The measure times n - 1.

    def top(self, k: int) -> "Ranking":
        """The nodes of rank k or better."""
        end = np.searchsorted(self.ranks, k, side="right")
        return Ranking._make(column[:end] for column in self)


class TopK:
    """The sources that have been scored for one query, and the threshold that they set.

    The *threshold* is the k-th best score so far, or the query's least score. It only ever rises,
    so a source that is proved to be below it can never be in the answer. It is kept in a
    one-element array, so that running kernels see it rise.
    """

    def __init__(self, query: Query, threshold: Floats | None = None) -> None:
        self.query = query
        self.threshold = np.empty(1) if threshold is None else threshold
        self.threshold[0] = query.least_score
        self.arcs = 0  # How many have been read for this query.
        self._scored = [ScoredNodes(all_nodes(0), new_totals(0))]
        self._best_scores: Floats = np.empty(0)
        self._lock = threading.Lock()

    def record(self, sources: Nodes, totals: Totals) -> None:
        """Record finished BFSs. The query must rank each source, and none may come twice."""
        k = self.query.k
        with self._lock:
            self._scored.append(ScoredNodes(sources, totals))
            if k == EVERYONE:
                return
            scores = scores_of(totals, self.query.harmonic)
            self._best_scores = np.concatenate([self._best_scores, scores])
            if len(self._best_scores) >= k:
                self._best_scores = np.partition(self._best_scores, -k)[-k:]
                self.threshold[0] = max(self.threshold[0], self._best_scores[0])

    def count_arcs(self, arcs: float) -> None:
        with self._lock:
            self.arcs += round(arcs)

    def scored(self) -> ScoredNodes:
        """All that has been recorded, in that order."""
        with self._lock:
            sources, totals = zip(*self._scored, strict=True)
            self._scored = [ScoredNodes(np.concatenate(sources), np.concatenate(totals))]
            return self._scored[0]

    def ranking(self, level_sizes: LevelSizes, source_of: Nodes | None = None) -> Ranking:
        """The answer, once every source that may be in it has been recorded.

        `source_of` gives each node's source, if the sources are not the nodes themselves.
        """
        query, (sources, totals) = self.query, self.scored()
        scores = scores_of(totals, query.harmonic)
        high = scores >= self.threshold[0] * (1 - ROUNDING)
        nodes, rows = nodes_of(sources[high], query.among, source_of)
        totals, scores = totals[high], scores[high]
        one_node_each = np.empty(len(totals), np.uint32)
        one_node_each[rows] = nodes
        better = count_better(ScoredNodes(one_node_each, totals), query.harmonic, level_sizes)[rows]

        order = sorted_by(better, all_nodes(len(rows)))
        nodes, rows, better = nodes[order], rows[order], better[order]
        ranks = np.searchsorted(better, better) + 1
        ranking = Ranking(nodes, ranks, totals[rows, REACH], totals[rows, FARNESS], scores[rows])
        # A node just below the least score has no sure rank: a better one may have been cut.
        sure = ranks[ranking.scores >= query.least_score * (1 - ROUNDING / 2)]
        return ranking.top(min(query.k, int(sure.max(initial=0))))


def nodes_of(sources: Nodes, among: Flags | None, source_of: Nodes | None) -> tuple[Nodes, Counts]:
    """The ranked nodes that these sources stand for, sorted, and each one's index in `sources`."""
    if source_of is None:
        indices = np.argsort(sources)
        return sources[indices], indices
    index_of = np.full(int(source_of.max()) + 1, NO_NODE, np.uint32)
    index_of[sources] = all_nodes(len(sources))
    is_listed = (index_of != NO_NODE).take(source_of)
    nodes = nodes_where(is_listed if among is None else is_listed & among)
    return nodes, index_of[source_of[nodes]].astype(np.int64)


def count_better(scored: ScoredNodes, harmonic: bool, level_sizes: LevelSizes) -> Counts:
    """For each row, how many others have a strictly greater score."""
    scores = scores_of(scored.totals, harmonic)
    order = np.argsort(-scores)
    nodes, totals, scores = scored.nodes[order], scored.totals[order], scores[order]
    near = scores[1:] >= scores[:-1] * (1 - ROUNDING)
    starts = np.append(np.flatnonzero(np.append(True, ~near)), len(nodes))
    better = np.repeat(starts[:-1], np.diff(starts))

    # All in a run of near scores tie, unless their totals differ or are too deep to be exact.
    decisive = totals[:, INTEGER_PART:] if harmonic else totals[:, :DEPTH]
    too_deep = (totals[:, DEPTH] > EXACT_DEPTH) & harmonic
    in_doubt = near & ((decisive[1:] != decisive[:-1]).any(axis=1) | too_deep[1:] | too_deep[:-1])
    for run in np.unique(np.searchsorted(starts, np.flatnonzero(in_doubt), "right")):
        span = slice(starts[run - 1], starts[run])
        better[span] += _count_exactly(
            ScoredNodes(nodes[span], totals[span]), harmonic, level_sizes
        )
    result = np.empty_like(better)
    result[order] = better
    return result


def _count_exactly(scored: ScoredNodes, harmonic: bool, level_sizes: LevelSizes) -> Counts:
    keys = exact_keys(scored.totals, harmonic, lambda row: level_sizes(int(scored.nodes[row])))
    better: dict[int, int] = {}
    for position, key in enumerate(sorted(keys, reverse=True)):
        better.setdefault(key, position)
    return np.array([better[key] for key in keys])
