"""Estimating a low rank in a large graph, from a uniform sample of the nodes that are ranked.

The sample is seeded, so it is the same whoever is asked about. It also decides which ranks are high
enough that they must be exact.
"""

from math import ceil, floor, sqrt
from typing import NamedTuple

import numpy as np

from imdb_centrality.graph.arrays import Flags, Floats

ALWAYS_EXACT_NODES = 250_000  # In a snapshot that ranks no more than this, every rank is exact.
ALWAYS_EXACT_RANK = 5_000
SAMPLE = 4096
FIRST_PART = 512  # This much of the sample is enough to show that a rank is high.
_Z_95 = 1.96
_Z_SURE = 3.5  # A rank that should be exact is taken for a lower one under once in 1,000 times.


class Estimate(NamedTuple):
    rank: int
    low: int  # With `high`, a 95% confidence interval.
    high: int


def sample_of(is_ranked: Flags, part: slice = slice(None), seed: int = 0) -> Flags:
    """Which nodes are in this part of the sample."""
    nodes, chosen = np.flatnonzero(is_ranked), np.zeros_like(is_ranked)
    chosen[nodes[np.random.default_rng(seed).choice(len(nodes), SAMPLE, False)[part]]] = True
    return chosen


def least_exact_score(sample: Floats, nodes: int) -> float:
    """The least score whose rank must be exact. The rest of the sample can only lower it.

    A rank must be exact if the first part puts it within ALWAYS_EXACT_RANK, or if the whole sample
    does not show it to be beyond.
    """
    first_part = np.sort(sample[:FIRST_PART])[::-1]
    least = float(first_part[len(first_part) * ALWAYS_EXACT_RANK // nodes])
    if len(sample) < SAMPLE:
        return least
    for better, score in enumerate(np.sort(sample)[::-1].tolist(), 1):
        if _wilson_interval(better, nodes, _Z_SURE)[0] > ALWAYS_EXACT_RANK:
            return min(least, float(score))
    return 0.0


def estimate(score: float, sample: Floats, nodes: int) -> Estimate:
    """The rank of a score among so many nodes, from the scores of the whole sample."""
    better = int(np.count_nonzero(sample > score))
    rank = min(1 + round(better / SAMPLE * nodes), nodes)
    return Estimate(rank, *_wilson_interval(better, nodes, _Z_95))


def _wilson_interval(better: int, nodes: int, z: float) -> tuple[int, int]:
    """Wilson's interval for the share that is better, sampled without replacement, as ranks."""
    spread = z * z * (nodes - SAMPLE) / (nodes - 1)
    middle = (better + spread / 2) / (SAMPLE + spread)
    half = sqrt(spread * (better * (SAMPLE - better) / SAMPLE + spread / 4)) / (SAMPLE + spread)
    low, high = 1 + floor((middle - half) * nodes), 1 + ceil((middle + half) * nodes)
    return max(low, 1), min(high, nodes)
