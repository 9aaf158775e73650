"""What a search is after, what it has found so far, and the threshold that this sets."""

import threading
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import Flags, Floats, Nodes
from imdb_centrality.search.methods import EVERYONE, Measure
from imdb_centrality.search.totals import Totals, new_totals, scores_of


class Goal(NamedTuple):
    """To rank the best `k` of the nodes flagged in `among`, or of all, but none below `floor`."""

    k: int = EVERYONE
    measure: Measure = "closeness"
    among: Flags | None = None
    floor: float = 0.0

    @property
    def harmonic(self) -> bool:
        return self.measure == "harmonic"


class Scored(NamedTuple):
    """Nodes or sources that were searched to the end, each with its row of totals."""

    nodes: Nodes
    totals: Totals


NOBODY = Scored(np.empty(0, np.uint32), new_totals(0))


class Board:
    """The results for one goal. Only sources that are to be ranked may be recorded, each once.

    Searches below `threshold[0]` may be cut. It is an array so that running kernels see it rise.
    """

    def __init__(self, goal: Goal, threshold: Floats | None = None) -> None:
        self.goal = goal
        self.threshold = np.empty(1) if threshold is None else threshold
        self.threshold[0] = goal.floor
        self.arcs = 0
        self._found = [NOBODY]
        self._best: Floats = np.empty(0)
        self._lock = threading.Lock()

    def record(self, sources: Nodes, totals: Totals) -> None:
        k = self.goal.k
        with self._lock:
            self._found.append(Scored(sources, totals))
            if k == EVERYONE:
                return
            self._best = np.concatenate([self._best, scores_of(totals, self.goal.harmonic)])
            if len(self._best) >= k:
                self._best = np.partition(self._best, -k)[-k:]
                self.threshold[0] = max(self.threshold[0], self._best[0])

    def count_arcs(self, arcs: float) -> None:
        with self._lock:
            self.arcs += round(arcs)

    def scored(self) -> Scored:
        """In the order of recording."""
        with self._lock:
            nodes, totals = zip(*self._found, strict=True)
            self._found = [Scored(np.concatenate(nodes), np.concatenate(totals))]
            return self._found[0]
