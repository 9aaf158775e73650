"""512 counters, one for each lane, that take a whole set of lanes in a few instructions.

A set added with weight 2^p waits in plane p. When a plane fills, carry-save adders replace each
three of its sets by their sum, which stays, and their carry, which moves up a plane (Harley and
Seal). So an addition costs a store and, on average, one adder.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, step
from imdb_centrality.compiler.lanes import (
    WORDS,
    LaneRows,
    Lanes,
    any_lane,
    lane_rows,
    load,
    lowest_bit,
    no_lanes,
    store,
)
from imdb_centrality.search.arrays import Counts

_PLANES = 33  # Counts stay below 2^31 and empty carries are dropped, so the top planes stay empty.
_FULL = 17
_ROOM = 35  # A plane that is one short of full must still take the carries from below.


class Tally(NamedTuple):
    waiting: LaneRows
    filled: Counts


def new_tally() -> Tally:
    return Tally(lane_rows(_PLANES * _ROOM), np.zeros(_PLANES, np.int64))


@inline
def add(tally: Tally, lanes: Lanes, weight: int) -> None:
    """Add `weight` to the counter of each lane in the set."""
    while weight:
        plane = lowest_bit(weight)
        weight &= weight - 1
        filled = tally.filled[plane]
        store(tally.waiting, plane * _ROOM + filled, lanes)
        tally.filled[plane] = filled + 1
        while tally.filled[plane] >= _FULL:
            _carry(tally, plane)
            plane += 1


@step
def drain(tally: Tally, totals: Counts) -> None:
    """Add the counters to `totals`, and set them to zero."""
    for plane in range(_PLANES - 1):
        if tally.filled[plane] == 0:
            continue
        _carry(tally, plane)
        tally.filled[plane] = 0
        for word in range(WORDS):
            bits = np.int64(tally.waiting[plane * _ROOM, word])
            for bit in range(64):
                totals[64 * word + bit] += ((bits >> bit) & 1) << plane


@step
def _carry(tally: Tally, plane: int) -> None:
    """Reduce a plane to one set."""
    start = plane * _ROOM
    end = start + tally.filled[plane]
    above = start + _ROOM + tally.filled[plane + 1]
    store(tally.waiting, end, no_lanes())  # The partner of an odd one out.
    total = load(tally.waiting, start)
    for row in range(start + 1, end, 2):
        a, b = load(tally.waiting, row), load(tally.waiting, row + 1)
        carry = (a & b) | (total & (a ^ b))
        total = total ^ a ^ b
        store(tally.waiting, above, carry)
        above += any_lane(carry)
    store(tally.waiting, start, total)
    tally.filled[plane] = 1
    tally.filled[plane + 1] = above - start - _ROOM
