"""What is known of one year's ranks, and the plan for those that are not. `ranks.py` follows it.

There is one rule. A rank must be exact if the snapshot is small, the rank is high, the score is 0,
or `--exact` is given (`search/estimate.py` has the limits). Any other is the exact rank if one is
stored, and otherwise an estimate.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from imdb_centrality.graph.arrays import Counts, Nodes
from imdb_centrality.search import estimate
from imdb_centrality.search.estimate import Sample
from imdb_centrality.search.methods import ROUNDING
from imdb_centrality.store.results import ActorRank, Columns, SnapshotSize

# A snapshot that ranks fewer is ranked about as soon as it could be sampled.
_SAMPLED_FROM_NODES = 20_000
# Most of a search's cost is in rejecting everyone below, however little it adds to the stored top.
# So it goes up to twice as deep as is needed, if that is within ten times the depth that is stored.
_MOST_AHEAD, _MOST_GROWTH = 2, 10
# A year that needs more than the first share of its ranking is searched alone. To go beyond the
# second costs about as much as to rank everyone.
_ALONE_FROM_SHARE, _WHOLE_FROM_SHARE = 0.1, 0.25


class ActorScore(NamedTuple):
    actor: int
    reach: int
    farness: int
    score: float


@dataclass
class YearRanks:
    year: int
    size: SnapshotSize | None
    sample: Sample | None  # Its nodes go by the database's numbers for actors.
    stored_depth: int  # The length of its stored top.
    all_exact: bool
    scores: list[ActorScore] = field(default_factory=list)  # Of the actors who are asked about.
    exact_ranks: dict[int, int] = field(default_factory=dict)  # By actor.
    # When a year is prepared for anyone: the last score of its stored top.
    prepared_down_to: float | None = None
    # These two have been found, and are yet to be stored.
    has_new_sample: bool = False
    new_top: Columns | None = None

    def needs_first_draws(self, most_ranked: int, is_watched: bool) -> bool:
        """Until its size is known, the snapshot is taken to rank `most_ranked`.

        If all ranks must be exact, a sample is worth its cost only to show someone meanwhile.
        """
        ranked = most_ranked if self.size is None else self.size.ranked
        is_large = ranked > estimate.ALWAYS_EXACT_NODES
        if self.sample is not None or (self.all_exact and not is_watched):
            return False
        if self.prepared_down_to is not None:
            return is_large
        has_score = any(score.score for score in self._without_rank())
        return has_score and (is_large or ranked >= _SAMPLED_FROM_NODES)

    def needs_other_draws(self) -> bool:
        if self.sample is None or self.sample.is_complete or not self._least_exact_score():
            return False
        return self.prepared_down_to is not None or self._without_rank() != self.to_rank_exactly()

    def to_rank_exactly(self) -> list[ActorScore]:
        """Those whose exact rank is needed and unknown. That of a score of 0 is a mere count."""
        least = self._least_exact_score()
        return [s for s in self._without_rank() if s.score == 0 or s.score >= least]

    def score_to_rank_down_to(self) -> float | None:
        """None if the stored top need not be extended."""
        least = self._least_exact_score()
        if self.prepared_down_to is not None:
            is_empty = self.size is not None and not self.size.ranked
            return None if is_empty or self.prepared_down_to <= least * (1 + ROUNDING) else least
        needed = min((s.score for s in self.to_rank_exactly() if s.score), default=None)
        if needed is None or self.sample is None or self.size is None:
            return needed
        rank = estimate.estimate(needed, self.sample).rank
        depth = min(_MOST_AHEAD * rank, _MOST_GROWTH * self.stored_depth)
        if max(rank, depth) > _WHOLE_FROM_SHARE * self.size.ranked:
            depth = self.size.ranked
        if self.size.ranked > estimate.ALWAYS_EXACT_NODES:
            least = estimate.least_exact_score(self.sample)
        return min(needed, max(estimate.score_beyond(depth, self.sample), least))

    def goes_deep(self) -> bool:
        """Whether so much of a large ranking is needed that a series would be slowed by it."""
        least = self.score_to_rank_down_to()
        if least is None or self.size is None or self.size.ranked < _SAMPLED_FROM_NODES:
            return False
        if self.sample is None:
            return least == 0
        return estimate.estimate(least, self.sample).rank > _ALONE_FROM_SHARE * self.size.ranked

    def needs_search(self) -> bool:
        is_too_short = self.score_to_rank_down_to() is not None or bool(self.to_rank_exactly())
        return self.size is None or self.needs_other_draws() or is_too_short

    def take_ranks(self, actors: Nodes, ranks: Counts) -> None:
        """Pick out the exact ranks of the actors who are asked about."""
        rows = np.isin(actors, [score.actor for score in self.scores])
        self.exact_ranks |= zip(actors[rows].tolist(), ranks[rows].tolist(), strict=True)

    def has_rows(self) -> bool:
        return bool(self.scores and self.size and (self.sample or self.exact_ranks))

    def rows(self, harmonic: bool) -> list[ActorRank]:
        """One for each actor who has an exact rank or an estimate."""
        assert self.size is not None
        rows, to_prove = [], self.to_rank_exactly()
        for found in self.scores:
            actor, reach, farness, score = found
            columns = reach, farness, score / self.size.others if harmonic else None
            if (rank := self.exact_ranks.get(actor)) is not None:
                rows.append(ActorRank(self.year, actor, rank, None, None, *columns, False))
            elif self.sample is not None:
                provisional = found in to_prove or not self.sample.is_complete
                interval = estimate.estimate(score, self.sample)
                rows.append(ActorRank(self.year, actor, *interval, *columns, provisional))
        return rows

    def _least_exact_score(self) -> float:
        """The score from which a rank is known to have to be exact."""
        if self.all_exact or self.size is None or self.size.ranked <= estimate.ALWAYS_EXACT_NODES:
            return 0.0
        return np.inf if self.sample is None else estimate.least_exact_score(self.sample)

    def _without_rank(self) -> list[ActorScore]:
        return [score for score in self.scores if score.actor not in self.exact_ranks]
