"""Each node's distances to 512 sampled pivots, from one batch run backwards.

They estimate any node's score (Eppstein and Wang, 2004), and that of any bundle of nodes, whose
distance to a pivot is the least of its members'. Estimates only plan the work: a wrong one costs
time, and never changes an answer.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel, step, wide
from imdb_centrality.compiler.lanes import (
    LaneRows,
    Lanes,
    count_lanes,
    lane_rows,
    load,
    prefetch,
    store,
)
from imdb_centrality.search.arrays import Csr, Flags, Floats, Nodes, singletons
from imdb_centrality.search.batched.sweep import Sweep, clear, first_level, next_level
from imdb_centrality.search.relays import RelayGraph

BITS = 4
_FAR = 2**BITS - 1  # Pivots at this distance or beyond count as unreached.

# For each pivot, `_FAR` minus the distance: four bits, as four sets of lanes, lowest first.
Nearness = tuple[Lanes, Lanes, Lanes, Lanes]


class Survey(NamedTuple):
    table: LaneRows  # The nearness of every node, in `BITS` rows for each.
    estimates: Floats  # The sample score of every node.


def survey(graph: RelayGraph, pivots: Nodes, sweep: Sweep, wanted: Flags) -> Survey:
    """Search backwards from up to 512 sources. Clearing `wanted[0]` ends it early, to no use."""
    result = Survey(lane_rows(BITS * graph.nodes), np.empty(graph.nodes))
    _survey(graph.reversed(), singletons(pivots), sweep, wanted, result)
    return result


@kernel
def _survey(
    backwards: RelayGraph, starts: Csr, sweep: Sweep, wanted: Flags, result: Survey
) -> None:
    clear(result.table)
    size = first_level(backwards, starts, sweep)
    for level in range(1, _FAR):
        if not wanted[0]:
            return
        _record_level(sweep, size, _FAR - level, result.table)
        size = next_level(backwards, size, sweep)
    for node in range(len(result.estimates)):
        result.estimates[node] = sample_score(nearness(result.table, node))


@step
def _record_level(sweep: Sweep, size: int, value: int, table: LaneRows) -> None:
    for place in range(size):
        node = wide(sweep.nodes.frontier[place])
        fetch_nearness(table, sweep.nodes.frontier[min(place + 8, size - 1)])
        a, b, c, d = nearness(table, node)
        new = load(sweep.nodes.seen, node) & ~(a | b | c | d)
        for bit in range(BITS):
            if value >> bit & 1:
                store(table, BITS * node + bit, load(table, BITS * node + bit) | new)


@inline
def nearness(table: LaneRows, node: int) -> Nearness:
    row = BITS * wide(node)
    return load(table, row), load(table, row + 1), load(table, row + 2), load(table, row + 3)


@inline
def fetch_nearness(table: LaneRows, node: int) -> None:
    for bit in range(BITS):
        prefetch(table, BITS * wide(node) + bit)


@inline
def nearest(x: Nearness, y: Nearness) -> Nearness:
    """The greater of two numbers in each lane. The highest bit in which they differ decides."""
    a, b, c, d = x[0] ^ y[0], x[1] ^ y[1], x[2] ^ y[2], x[3] ^ y[3]
    take_y = a & y[0]
    take_y = (b & y[1]) | (~b & take_y)
    take_y = (c & y[2]) | (~c & take_y)
    take_y = (d & y[3]) | (~d & take_y)
    return x[0] ^ (a & take_y), x[1] ^ (b & take_y), x[2] ^ (c & take_y), x[3] ^ (d & take_y)


@inline
def sample_score(x: Nearness) -> float:
    """The score within the sample, which is about proportional to the true one."""
    reached = count_lanes(x[0] | x[1] | x[2] | x[3])
    total = (
        count_lanes(x[0]) + 2 * count_lanes(x[1]) + 4 * count_lanes(x[2]) + 8 * count_lanes(x[3])
    )
    return reached * reached / max(_FAR * reached - total, 1)
