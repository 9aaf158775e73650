"""Each node's distances to 512 sampled pivots, from one batch run backwards.

They estimate any node's score (Eppstein and Wang, 2004), and that of any bundle of nodes, whose
distance to a pivot is the least of its members'. Estimates only plan the work: a wrong one costs
time, and never changes an answer.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import inline, kernel, step, wide
from imdb_centrality.compiler.lanes import (
    LANES,
    LaneRows,
    Lanes,
    count_lanes,
    lane_rows,
    load,
    lowest_bit,
    no_lanes,
    prefetch,
    store,
)
from imdb_centrality.search.arrays import Bits, Csr, Flags, Nodes, singletons
from imdb_centrality.search.batched.sweep import Sweep, first_level, next_level
from imdb_centrality.search.relays import RelayGraph

BITS = 4
_FAR = 2**BITS - 1  # Pivots at this distance or beyond count as unreached.
_NEGLIGIBLE = 0.03  # A level that adds this share of all that was found is the last.

# For each pivot, `_FAR` minus the distance: four bits, as four sets of lanes, lowest first.
Nearness = tuple[Lanes, Lanes, Lanes, Lanes]
Estimates = Annotated[NDArray[np.float32], "float32[:, ::1]"]


class Survey(NamedTuple):
    table: LaneRows  # The nearness of every node, in `BITS` rows for each.
    pivots: LaneRows  # For each era, those that are there.
    estimates: Estimates  # For each era and node, the sample score that a lane from it would show.


def survey(graph: RelayGraph, pivots: Nodes, there: Flags, sweep: Sweep, wanted: Flags) -> Survey:
    """Search backwards from up to 512 sources, which are `there` in some of the eras.

    Clearing `wanted[0]` ends it early, to no use.
    """
    eras, flags = len(there), np.zeros((len(there), LANES), np.bool_)
    flags[:, : len(pivots)] = there
    present = np.packbits(flags, 1, "little").view(np.uint64)
    estimates = np.empty((eras, graph.nodes), np.float32)
    result = Survey(lane_rows(BITS * graph.nodes), present, estimates)
    horizons = np.full(len(pivots), eras - 1, np.uint8)
    _survey(graph.reversed(), singletons(pivots), horizons, sweep, wanted, result)
    return result


@kernel
def _survey(
    backwards: RelayGraph, starts: Csr, horizons: Bits, sweep: Sweep, wanted: Flags, result: Survey
) -> None:
    size, level, before = first_level(backwards, starts, horizons, sweep), wide(1), 0
    while wanted[0]:
        found = sweep.balls[:, : len(horizons)].sum()
        if level == _FAR - 1 or found - before <= _NEGLIGIBLE * found:
            _decode(sweep.nodes.seen, level, result)
            return
        _count_step(sweep.nodes.seen, level, result.table)
        size, level, before = next_level(backwards, size, sweep), level + 1, found


@step
def _count_step(seen: LaneRows, level: int, table: LaneRows) -> None:
    """Count a step for all who are not yet reached. In Gray's code that changes just one bit."""
    bit = lowest_bit(level + 1)
    for node in range(len(seen)):
        so_far = no_lanes() if level + 1 == 1 << bit else load(table, BITS * node + bit)
        store(table, BITS * node + bit, so_far ^ ~load(seen, node))
        if level == 1:
            store(table, BITS * node, ~no_lanes())


@step
def _decode(seen: LaneRows, level: int, result: Survey) -> None:
    """From the distances in Gray's code, of which the bits above `level` are unset, to nearness."""
    table = result.table
    for node in range(len(seen)):
        reached, digit = load(seen, node), no_lanes()
        for bit in range(BITS - 1, -1, -1):
            if level > 1 and 1 << bit <= level:
                digit = digit ^ load(table, BITS * node + bit)
            elif bit == 0:
                digit = ~digit
            store(table, BITS * node + bit, reached & ~digit)
        own = nearness(table, node)
        for era in range(len(result.pivots)):
            result.estimates[era, node] = sample_score(own, load(result.pivots, era))


@inline
def nearness(table: LaneRows, node: int) -> Nearness:
    row = BITS * wide(node)
    return load(table, row), load(table, row + 1), load(table, row + 2), load(table, row + 3)


@inline
def source_nearness(graph: RelayGraph, table: LaneRows, source: int) -> Nearness:
    """A folded source is a step farther than the nearest member of its clique."""
    if source < len(graph.arrive.weights):
        return nearness(table, source)
    relay, members = graph.leave.push.targets[graph.leave.push.offsets[source]], graph.arrive.push
    x = no_lanes(), no_lanes(), no_lanes(), no_lanes()
    for arc in range(members.offsets[relay], members.offsets[relay + 1]):
        x = nearest(x, nearness(table, members.targets[arc]))
    one = x[0] | x[1] | x[2] | x[3]
    two = one & ~x[0]
    four = two & ~x[1]
    return x[0] ^ one, x[1] ^ two, x[2] ^ four, x[3] ^ (four & ~x[2])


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
def sample_score(x: Nearness, pivots: Lanes) -> float:
    """The closeness among these pivots, which is about proportional to the true score."""
    a, b, c, d = x[0] & pivots, x[1] & pivots, x[2] & pivots, x[3] & pivots
    reached = count_lanes(a | b | c | d)
    total = count_lanes(a) + 2 * count_lanes(b) + 4 * count_lanes(c) + 8 * count_lanes(d)
    return reached * reached / max(_FAR * reached - total, 1)
