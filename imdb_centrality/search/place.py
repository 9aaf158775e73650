"""The rank of one node: its own score is the threshold, and the search counts who is above it."""

from math import ceil, floor, sqrt
from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import CliqueGraph, Nodes
from imdb_centrality.search.batched.plan import Batched
from imdb_centrality.search.plain.paths import UNREACHABLE, distances_from
from imdb_centrality.search.scores import count_above, exact
from imdb_centrality.search.workers import Workers

ALWAYS_EXACT_NODES = 250_000
ALWAYS_EXACT_RANK = 5_000
SAMPLE = 4096
_Z_95 = 1.96
_Z_SURE = 3.09  # A rank that should be exact is taken for a lower one once in a thousand times.


class Place(NamedTuple):
    reach: int
    farness: int
    rank: int
    exact: bool
    low: int  # With `high`, a 95% interval. Both are `rank` if that is exact.
    high: int


def place_of(
    graph: CliqueGraph, node: int, workers: Workers, *, insist: bool = False, seed: int = 0
) -> Place:
    """The exact rank, or an estimate for a low place in a large graph, unless you `insist`."""
    distances, _ = distances_from(graph, node)
    distances = distances[distances != UNREACHABLE]
    reach, farness = len(distances), int(distances.sum(dtype=np.int64))
    score = exact(reach, farness)
    search = Batched(graph, workers)

    def above(sources: Nodes) -> int:
        scored = sources[search.board.reach[sources] > 0]
        return count_above(search.board.reach[scored], search.board.farness[scored], score)

    if score == 0:
        rank = 1 + int(np.count_nonzero(search.reach.omega[search.source_of] > 1))
        return Place(reach, farness, rank, True, rank, rank)

    if graph.size > ALWAYS_EXACT_NODES and not insist:
        sample = search.source_of[np.random.default_rng(seed).choice(graph.size, SAMPLE, False)]
        search.board.aim(None, float(score))
        search.settle(np.unique(sample))
        hits = above(sample)
        if _interval(hits, graph.size, _Z_SURE)[0] > ALWAYS_EXACT_RANK:
            rank = min(1 + round(hits / SAMPLE * graph.size), graph.size)
            return Place(reach, farness, rank, False, *_interval(hits, graph.size, _Z_95))

    search.prune(floor=float(score))
    rank = 1 + above(search.source_of)
    return Place(reach, farness, rank, True, rank, rank)


def _interval(hits: int, nodes: int, z: float) -> tuple[int, int]:
    """Wilson's interval for a share, sampled without replacement, as ranks."""
    spread = z * z * (nodes - SAMPLE) / (nodes - 1)
    middle = (hits + spread / 2) / (SAMPLE + spread)
    half = sqrt(spread * (hits * (SAMPLE - hits) / SAMPLE + spread / 4)) / (SAMPLE + spread)
    low, high = 1 + floor((middle - half) * nodes), 1 + ceil((middle + half) * nodes)
    return max(low, 1), min(high, nodes)
