"""Packing sources into bundles that one lane can reject together.

Most sources are far below the threshold, and neighbours see much the same world. So dozens of
them, taken as one, are still too far from everyone to rank.
"""

from bisect import bisect_left

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel, wide
from imdb_centrality.compiler.lanes import load, no_lanes
from imdb_centrality.search.arrays import Bits, Csr, Floats, Nodes, offsets_of
from imdb_centrality.search.batched.batch import Starts
from imdb_centrality.search.batched.ground import Ground
from imdb_centrality.search.batched.survey import (
    Nearness,
    Survey,
    fetch_nearness,
    nearest,
    sample_score,
    source_nearness,
)
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph

# A lane is cut on the least alpha and greatest omega of its members, so they must be close.
_REACH_SPREAD = 1.02
_JOINS, _OPENS, _ALONE = range(3)


def pack(
    ground: Ground,
    pending: Bits,
    sources: Nodes,
    circles: Nodes,
    survey: Survey,
    limits: Floats,
) -> Starts:
    """Bundles whose sample score is within each era's limit, after those that must go alone."""
    # A plain sort is several times as fast as argsort. The low half of each key is its source.
    graph, reach = ground.graph, ground.reach
    order = np.sort((circles.take(sources).astype(np.int64) << 32) + sources).astype(np.uint32)
    omega = reach.omega[-1].take(order).astype(np.float32)
    if omega.max() > _REACH_SPREAD * omega.min():
        classes = (np.log(omega) / np.log(_REACH_SPREAD)).astype(np.uint16)
        order = order.take(np.argsort(classes, kind="stable"))
    eras, marks = pending.take(order), np.empty(len(order), np.uint8)
    ground.workers.share(
        lambda *span: _mark(graph, survey, reach, order, eras, limits, marks, *span), len(order)
    )
    alone, bundled = order[marks == _ALONE], marks != _ALONE
    alone = alone[np.argsort(-survey.estimates[-1].take(alone, mode="clip"))]
    opens = np.concatenate([np.ones(len(alone), np.bool_), marks[bundled] == _OPENS, [True]])
    order = np.concatenate([alone, order[bundled]])
    return Starts(Csr(np.flatnonzero(opens), order), pending.take(order))


def loosen(bundles: Starts, round_size: int) -> Starts:
    """Split the largest bundles, to fill the last round: its idle lanes would cost as much."""
    (offsets, sources), sizes = bundles.lanes, bundles.lanes.degrees()
    lanes = len(sizes) + -len(sizes) % round_size
    most = 1 + bisect_left(
        range(1, sizes.max()), True, key=lambda most: (-(-sizes // most)).sum() <= lanes
    )
    parts = -(-sizes // most)
    part = np.arange(parts.sum()) - offsets_of(parts)[:-1].repeat(parts)
    firsts = offsets[:-1].repeat(parts) + part * sizes.repeat(parts) // parts.repeat(parts)
    return Starts(Csr(np.append(firsts, len(sources)), sources), bundles.eras)


@kernel
def _mark(
    graph: RelayGraph,
    survey: Survey,
    reach: Reach,
    order: Nodes,
    eras: Bits,
    limits: Floats,
    marks: Bits,
    start: int,
    stop: int,
) -> None:
    """Go through a range of `order`, opening a bundle at each source that the last cannot take."""
    union = no_lanes(), no_lanes(), no_lanes(), no_lanes()
    alpha = omega = needed = 0
    for place in range(start, stop):
        fetch_nearness(survey.table, order[min(place + 8, stop - 1)])
        source = order[place]
        own = source_nearness(graph, survey.table, source)
        least, most = wide(reach.alpha[-1, source]), wide(reach.omega[-1, source])
        joined = nearest(union, own)
        if max(omega, most) <= _REACH_SPREAD * min(alpha, least) and _fits(
            joined, needed | eras[place], survey, limits
        ):
            marks[place], union, needed = _JOINS, joined, needed | eras[place]
            alpha, omega = min(alpha, least), max(omega, most)
        elif most <= _REACH_SPREAD * least and _fits(own, wide(eras[place]), survey, limits):
            marks[place], union, needed, alpha, omega = _OPENS, own, wide(eras[place]), least, most
        else:
            marks[place] = _ALONE


@inline
def _fits(x: Nearness, eras: int, survey: Survey, limits: Floats) -> bool:
    for era in range(len(limits)):
        if eras >> era & 1 and sample_score(x, load(survey.pivots, era)) > limits[era]:
            return False
    return True
