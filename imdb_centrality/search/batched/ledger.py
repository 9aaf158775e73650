"""Where each source stands in each era.

A source that is to be ranked is *pending* until it is searched to the end, or proved to be *below*
the threshold, which only ever rises. A search is over when none is pending, so it is exact however
well or badly its steps are planned.
"""

import threading
from collections.abc import Sequence

import numpy as np

from imdb_centrality.search.arrays import Bits, Nodes, nodes_where, singletons
from imdb_centrality.search.batched.batch import Outcome, Starts
from imdb_centrality.search.board import Board, Goal
from imdb_centrality.search.bounds import SAFETY
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.plain.single import Cut
from imdb_centrality.search.totals import REACH, Totals, scores_of


class Ledger:
    def __init__(self, goals: Sequence[Goal], reach: Reach, source_of: Nodes) -> None:
        thresholds = np.empty(len(goals))
        self.cut = Cut(reach, goals[0].harmonic, thresholds)
        self.boards = [Board(goal, thresholds[era : era + 1]) for era, goal in enumerate(goals)]
        # For each source, a set of eras.
        self.pending: Bits = np.zeros(reach.omega.shape[1], np.uint8)
        self.below: Bits = np.zeros_like(self.pending)
        for era, goal in enumerate(goals):
            if era == 0 or goal.among is not goals[era - 1].among:
                wanted = np.zeros(len(self.pending), np.bool_)
                wanted[source_of if goal.among is None else source_of[goal.among]] = True
            self.pending |= (wanted & (reach.omega[era] > 0)).view(np.uint8) << era
        self._lock = threading.Lock()

    @property
    def eras(self) -> range:
        return range(len(self.boards))

    def left(self, sources: Nodes | None = None, era: int | None = None) -> Nodes:
        """Those of these sources, or of all, that are pending in this era, or in any."""
        eras = self.pending if sources is None else self.pending.take(sources)
        flags = (eras if era is None else eras & 1 << era) != 0
        return nodes_where(flags) if sources is None else sources.compress(flags)

    def each_alone(self, sources: Nodes) -> Starts:
        """A lane for each source, which settles at least the last era in which it is pending."""
        return Starts(singletons(sources), self.pending.take(sources))

    def each_era(self, sources: Sequence[Nodes]) -> Starts:
        """A lane for each of the sources given for each era."""
        eras = np.repeat([1 << era for era in self.eras], list(map(len, sources)))
        return Starts(singletons(np.concatenate(sources)), eras.astype(np.uint8))

    def record(self, era: int, sources: Nodes, totals: Totals) -> None:
        with self._lock:
            self.boards[era].record(sources, totals)
            self.close(era, sources)

    def close(self, era: int, sources: Nodes) -> None:
        self.pending[sources] &= np.uint8(255 ^ 1 << era)

    def enter(self, starts: Starts, outcome: Outcome) -> None:
        """Take in what a batch has proved."""
        offsets, sources = starts.lanes
        ended = np.flatnonzero(outcome.totals[:, REACH])
        for era in set(outcome.horizons[ended].tolist()):
            lanes = ended[outcome.horizons[ended] == era]
            self.record(era, sources[offsets[lanes]], outcome.totals[lanes])
        cut = np.packbits(outcome.ceilings < self.cut.thresholds, 1, "little")[:, 0]
        below = starts.eras & np.repeat(cut, starts.lanes.degrees())
        with self._lock:
            np.bitwise_or.at(self.below, sources, below)
            self.pending[sources] &= ~self.below[sources]

    def review(self) -> None:
        """Mark the scored sources that the threshold has since passed."""
        for era, board in enumerate(self.boards):
            sources, totals = board.scored()
            passed = SAFETY * scores_of(totals, self.cut.harmonic) < board.threshold[0]
            self.below[sources[passed]] |= 1 << era
