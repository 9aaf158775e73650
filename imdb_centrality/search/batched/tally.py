"""Counters, one for each lane and era, that take a whole set of lanes in a few instructions.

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
from imdb_centrality.search.arrays import CountRows, Counts

_PLANES = 33  # Counts stay below 2^31 and empty carries are dropped, so the top planes stay empty.
_FULL = 17
_ROOM = 35  # A plane that is one short of full must still take the carries from below.

# A number up to RUN in each lane, lowest digit first. It stays in registers, so is quicker still.
Count = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
RUN = 2**7 - 1


class Tally(NamedTuple):
    waiting: LaneRows
    filled: Counts


def new_tally(eras: int) -> Tally:
    return Tally(lane_rows(eras * _PLANES * _ROOM), np.zeros(eras * _PLANES, np.int64))


@inline
def add(tally: Tally, era: int, lanes: Lanes, weight: int) -> None:
    """Add `weight` to the counter of each lane in the set."""
    while weight:
        plane = era * _PLANES + lowest_bit(weight)
        weight &= weight - 1
        filled = tally.filled[plane]
        store(tally.waiting, plane * _ROOM + filled, lanes)
        tally.filled[plane] = filled + 1
        while tally.filled[plane] >= _FULL:
            _carry(tally, plane)
            plane += 1


@inline
def no_count() -> Count:
    return no_lanes(), no_lanes(), no_lanes(), no_lanes(), no_lanes(), no_lanes(), no_lanes()


@inline
def counted(count: Count, lanes: Lanes) -> Count:
    """One more in each of these lanes."""
    a, b, c, d, e, f, g = count
    to_b = lanes & a
    to_c = to_b & b
    to_d = to_c & c
    to_e = to_d & d
    to_f = to_e & e
    return a ^ lanes, b ^ to_b, c ^ to_c, d ^ to_d, e ^ to_e, f ^ to_f, g | (to_f & f)


@inline
def add_count(tally: Tally, era: int, count: Count, weight: int) -> None:
    """Add `weight` to each lane as often as it was counted."""
    for digit in count:
        if weight and any_lane(digit):
            add(tally, era, digit, weight)
        weight <<= 1


@step
def drain(tally: Tally, totals: CountRows) -> None:
    """Add the counters to `totals`, and set them to zero."""
    for plane in range(len(tally.filled)):
        if tally.filled[plane] == 0:
            continue
        _carry(tally, plane)
        tally.filled[plane] = 0
        era, power = divmod(plane, _PLANES)
        for word in range(WORDS):
            bits = np.int64(tally.waiting[plane * _ROOM, word])
            for bit in range(64):
                totals[era, 64 * word + bit] += ((bits >> bit) & 1) << power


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
