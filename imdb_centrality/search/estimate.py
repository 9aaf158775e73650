"""Estimating a low rank in a large graph, from a sample that is the same whoever is asked about."""

from math import ceil, floor, sqrt
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import Flags, Floats

ALWAYS_EXACT_NODES = 250_000
ALWAYS_EXACT_RANK = 5_000
SAMPLE = 4096
GLANCE = 512  # The first part of the sample. It is enough to show that a rank is high.
_Z_95 = 1.96
_Z_SURE = 3.5  # A rank that should be exact is taken for a lower one under once in 1,000 times.


class Estimate(NamedTuple):
    rank: int
    low: int  # With `high`, a 95% interval.
    high: int


def sample_of(ranked: Flags, part: slice = slice(None), seed: int = 0) -> Flags:
    nodes, chosen = np.flatnonzero(ranked), np.zeros_like(ranked)
    chosen[nodes[np.random.default_rng(seed).choice(len(nodes), SAMPLE, False)[part]]] = True
    return chosen


def exact_from(sample: Floats, nodes: int) -> float:
    """The least score whose rank is exact. Given only the glance, it may be too high.

    A rank is exact if the glance puts it within ALWAYS_EXACT_RANK, or the whole sample does not
    show it to be beyond.
    """
    glance = np.sort(sample[:GLANCE])[::-1]
    least = float(glance[len(glance) * ALWAYS_EXACT_RANK // nodes])
    if len(sample) < SAMPLE:
        return least
    for hits, score in enumerate(np.sort(sample)[::-1].tolist(), 1):
        if _interval(hits, nodes, _Z_SURE)[0] > ALWAYS_EXACT_RANK:
            return min(least, float(score))
    return 0.0


def estimate(score: float, sample: Floats, nodes: int) -> Estimate:
    hits = int(np.count_nonzero(sample > score))
    rank = min(1 + round(hits / SAMPLE * nodes), nodes)
    return Estimate(rank, *_interval(hits, nodes, _Z_95))


def _interval(hits: int, nodes: int, z: float) -> tuple[int, int]:
    """Wilson's interval for a share, sampled without replacement, as ranks."""
    spread = z * z * (nodes - SAMPLE) / (nodes - 1)
    middle = (hits + spread / 2) / (SAMPLE + spread)
    half = sqrt(spread * (hits * (SAMPLE - hits) / SAMPLE + spread / 4)) / (SAMPLE + spread)
    low, high = 1 + floor((middle - half) * nodes), 1 + ceil((middle + half) * nodes)
    return max(low, 1), min(high, nodes)
