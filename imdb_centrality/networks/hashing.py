"""Finding many integers among distinct ids, in a compiled hash table that fetches ahead."""

from typing import Annotated

import numpy as np
import polars as pl
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import NO_NODE, Nodes

Ids = Annotated[NDArray[np.int64], "Array(int64, 1, 'C', readonly=True)"]

_MIX = 0x9E3779B97F4A7C15 - 2**64  # 2^64 over the golden ratio, as a signed integer.


def hashed_places(ends: pl.Series, ids: pl.Series) -> Nodes:
    """The place of each end among the ids, which must hold them all."""
    keys, bits = _read_only(ids), (2 * len(ids)).bit_length()
    slots, places = np.full(2**bits, NO_NODE, np.uint32), np.empty(len(ends), np.uint32)
    _fill(keys, bits, slots)
    start = 0
    for chunk in ends.get_chunks():
        _find(_read_only(chunk), keys, bits, slots, places[start : start + len(chunk)])
        start += len(chunk)
    return places


def _read_only(integers: pl.Series) -> Ids:
    array = integers.to_numpy().view()
    array.flags.writeable = False
    return array


@inline
def _home(id: int, bits: int) -> int:
    mixed = id * _MIX
    return ((mixed ^ (mixed >> 29)) * _MIX >> (64 - bits)) & ((1 << bits) - 1)


@kernel
def _fill(ids: Ids, bits: int, slots: Nodes) -> None:
    for place in range(len(ids)):
        slot = _home(ids[place], bits)
        while slots[slot] != NO_NODE:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = place


@kernel
def _find(ends: Ids, ids: Ids, bits: int, slots: Nodes, places: Nodes) -> None:
    """No slot between an id's home and its own is empty."""
    last = len(ends) - 1
    for at in range(len(ends)):
        prefetch(slots, _home(ends[min(at + 32, last)], bits))
        prefetch(ids, slots[_home(ends[min(at + 16, last)], bits)])
        slot = _home(ends[at], bits)
        while ids[slots[slot]] != ends[at]:
            slot = (slot + 1) & (len(slots) - 1)
        places[at] = slots[slot]
