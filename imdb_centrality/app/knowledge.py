"""What is known of the ranks in one year, and what that says of those who are asked about.

A rank is read from the standings, if an earlier search went that deep; or estimated from the year's
sample; or else it has yet to be proved. Whether it is an estimate depends on the sample alone,
never on what happens to be stored.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from imdb_centrality.search import estimate
from imdb_centrality.search.arrays import Floats
from imdb_centrality.store.results import Columns, Place, Size

_DEEPER = 8  # So a year is searched only a few times, and never at many times the needed cost.


class Asked(NamedTuple):
    actor: int
    reach: int
    farness: int
    score: float


@dataclass
class Knowledge:
    year: int
    exact: bool  # Whether no rank may be an estimate.
    size: Size | None
    sample: Floats
    ranks: dict[int, int]  # Of those asked about.
    asked: list[Asked] = field(default_factory=list)
    # What is not yet stored.
    new_samples: list[Floats] = field(default_factory=list)
    new_standings: Columns | None = None

    def exact_from(self) -> float:
        """The least score, other than 0, whose rank is known to have to be exact."""
        if self.exact or self.size is None or self.size.ranked <= estimate.ALWAYS_EXACT_NODES:
            return 0.0
        return estimate.exact_from(self.sample, self.size.ranked) if len(self.sample) else np.inf

    def next_part(self, ahead: bool) -> slice | None:
        """The part of the sample that must be scored next: to decide, or to plan `ahead`."""
        assert self.size is not None
        least, planning = self.exact_from(), ahead and bool(self.unproved())
        needed = planning or any(0 < asked.score < least for asked in self.asked)
        if not needed or self.size.ranked < estimate.SAMPLE:
            return None
        if not len(self.sample):
            return slice(estimate.GLANCE)
        return (
            slice(estimate.GLANCE, None) if least and len(self.sample) < estimate.SAMPLE else None
        )

    def floor(self, ahead: bool) -> float:
        """The score to rank down to. To be `ahead` of later questions, it is some times as deep."""
        needed = min(asked.score for asked in self.unproved())
        if not ahead:
            return needed
        place = _DEEPER * (1 + int(np.count_nonzero(self.sample > needed)))
        deeper = float(np.sort(self.sample)[-place]) if place <= len(self.sample) else 0.0
        return min(needed, max(deeper, self.exact_from()))

    def add_sample(self, scores: Floats) -> None:
        self.sample = np.concatenate([self.sample, scores])
        self.new_samples.append(scores)

    def unproved(self) -> list[Asked]:
        least = self.exact_from()
        return [a for a in self.asked if not 0 < a.score < least and a.actor not in self.ranks]

    def is_settled(self) -> bool:
        return self.size is not None and self.next_part(False) is None and not self.unproved()

    def places(self, harmonic: bool) -> list[Place]:
        assert self.size is not None
        size, least, places = self.size, self.exact_from(), []
        for actor, reach, farness, score in self.asked:
            if exact := not 0 < score < least:
                rank = low = high = self.ranks[actor]
            else:
                rank, low, high = estimate.estimate(score, self.sample, size.ranked)
            value = score / max(size.actors - 1, 1) if harmonic else None
            places.append(Place(self.year, actor, reach, farness, value, rank, exact, low, high))
        return places
