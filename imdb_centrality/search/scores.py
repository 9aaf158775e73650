"""The scores found so far, the threshold that they set, and exact ranks."""

import threading
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import Counts, Floats, Nodes

_NEAR_TIE = 1e-12


def approximate(reach: Counts, farness: Counts) -> Floats:
    """(r - 1)^2 / f, which is closeness times n - 1, to within rounding."""
    return np.square(reach - 1, dtype=np.float64) / np.maximum(farness, 1)


def exact(reach: int, farness: int) -> Fraction:
    return Fraction((reach - 1) ** 2, max(farness, 1))


class Board:
    """The reach and farness of each source searched to its end; reach is 0 for the others.

    Searches below `threshold[0]` may be cut. It is an array so that running kernels see it rise.
    """

    def __init__(self, sources: int) -> None:
        self.reach = np.zeros(sources, np.int64)
        self.farness = np.zeros(sources, np.int64)
        self.threshold = np.zeros(1)
        self.arcs = 0
        self._k: int | None = None
        self._best: Floats = np.empty(0)
        self._lock = threading.Lock()

    def aim(self, k: int | None, floor: float = 0.0) -> None:
        """From now on, keep the threshold at the k-th best score, or at `floor` if that is more."""
        self._k = k if k is not None and k < len(self.reach) else None
        self.threshold[0] = floor
        scored = self.reach > 0
        self._best = np.empty(0)
        self._admit(self.reach[scored], self.farness[scored])

    def record(self, sources: Nodes, reach: Counts, farness: Counts) -> None:
        """Take the results of sources that have none yet."""
        self.reach[sources], self.farness[sources] = reach, farness
        self._admit(reach, farness)

    def _admit(self, reach: Counts, farness: Counts) -> None:
        if self._k is None:
            return
        with self._lock:
            self._best = np.concatenate([self._best, approximate(reach, farness)])
            if len(self._best) >= self._k:
                self._best = np.partition(self._best, -self._k)[-self._k :]
                self.threshold[0] = max(self.threshold[0], self._best[0])

    def count_arcs(self, arcs: int) -> None:
        with self._lock:
            self.arcs += int(arcs)


class Ranking(NamedTuple):
    """Nodes by rank, then by number."""

    nodes: Nodes
    ranks: Counts
    reach: Counts
    farness: Counts

    def top(self, k: int) -> "Ranking":
        """The nodes of rank k or better."""
        end = np.searchsorted(self.ranks, k, side="right")
        return Ranking(self.nodes[:end], self.ranks[:end], self.reach[:end], self.farness[:end])


def rank(nodes: Nodes, reach: Counts, farness: Counts) -> Ranking:
    """Rank nodes among themselves, comparing exactly."""
    scores = approximate(reach, farness)
    order = np.lexsort((farness, reach, -scores))
    nodes, reach, farness, scores = nodes[order], reach[order], farness[order], scores[order]
    # Floats order two scores rightly unless they are near. So only a run of near scores that
    # come from different integers needs fractions; in any other, all tie.
    near = scores[1:] >= scores[:-1] * (1 - _NEAR_TIE)
    differ = (reach[1:] != reach[:-1]) | (farness[1:] != farness[:-1])
    run_starts = np.append(np.flatnonzero(np.append(True, ~near)), len(nodes))
    ranks = np.repeat(run_starts[:-1] + 1, np.diff(run_starts))
    for run in np.unique(np.searchsorted(run_starts, np.flatnonzero(near & differ), "right")):
        span = slice(run_starts[run - 1], run_starts[run])
        ranks[span] += _count_better(reach[span], farness[span])
    order = np.lexsort((nodes, ranks))
    return Ranking(nodes[order], ranks[order], reach[order], farness[order])


def count_above(reach: Counts, farness: Counts, score: Fraction) -> int:
    """How many of these scores are strictly greater than `score`."""
    scores = approximate(reach, farness)
    near = np.abs(scores - float(score)) <= _NEAR_TIE * float(score)
    pairs, counts = np.unique(np.stack([reach[near], farness[near]]), axis=1, return_counts=True)
    narrowly = [exact(*pair) > score for pair in pairs.T.tolist()]
    return int((scores[~near] > float(score)).sum() + counts[np.array(narrowly, np.bool_)].sum())


def _count_better(reach: Counts, farness: Counts) -> Counts:
    pairs, which = np.unique(np.stack([reach, farness]), axis=1, return_inverse=True)
    better = [count_above(reach, farness, exact(*pair)) for pair in pairs.T.tolist()]
    return np.array(better, np.int64)[which]
