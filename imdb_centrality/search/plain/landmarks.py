"""Ceilings from a landmark's levels, for long thin graphs, where cuts come late.

In an undirected graph d(v, w) >= |d(s, v) - d(s, w)| for any s, so one search from s bounds the
farness of all that it reaches (Bergamini et al., "Computing top-k Closeness Centrality Faster in
Unweighted Graphs", 2016). From the end of a chain the bound is exact.
"""

import numpy as np

from imdb_centrality.search.arrays import Counts, Floats, Graph
from imdb_centrality.search.bounds import SAFETY
from imdb_centrality.search.plain.paths import UNREACHABLE, Paths

_LANDMARKS = 3


def landmark_ceilings(graph: Graph, start: int) -> tuple[Floats, int]:
    """A ceiling for each node, infinite outside the component of `start`, and the arcs read.

    Each landmark is the node farthest from the one before, so they soon lie at the graph's ends.
    """
    ceilings, arcs = np.full(graph.size, np.inf), 0
    paths = Paths(graph)
    for _ in range(_LANDMARKS):
        distances = paths.distances(start)
        arcs += 2 * len(paths.relays.arrive.push.targets)
        reached = np.flatnonzero(distances != UNREACHABLE)
        levels = distances[reached]
        least_farness = np.maximum(_least_farness(np.bincount(levels)), 1)
        bounds = SAFETY * float(len(reached) - 1) ** 2 / least_farness
        ceilings[reached] = np.minimum(ceilings[reached], bounds[levels])
        start = int(reached[levels.argmax()])
    return ceilings, arcs


def _least_farness(sizes: Counts) -> Counts:
    """For each level, the sum of its gaps to every node's level; within a level, the gap is 1."""
    level = np.arange(len(sizes))
    nodes, depth = np.cumsum(sizes), np.cumsum(sizes * level)
    nearer = level * nodes - depth
    farther = (depth[-1] - depth) - level * (nodes[-1] - nodes)
    return np.asarray(nearer + farther + sizes - 1)
