"""Packing sources into bundles, so that one lane can reject dozens of them. This idea is our own.

Most sources are far below the threshold, and neighbours have much the same distances to everyone.
So a BFS that starts from many of them at once is still cut, and that rejects them all:
`batch.py` says why this is safe. `pack` goes through the sources cluster by cluster, and lets each
join the current bundle for as long as the bundle's estimated score stays below the threshold.
"""

from bisect import bisect_left

import numpy as np

from imdb_centrality.compiler.intrinsics import load, no_lanes
from imdb_centrality.compiler.jit import inline, int64, kernel
from imdb_centrality.graph.arrays import Bytes, Counts, Csr, Floats, Nodes, offsets_of
from imdb_centrality.graph.bipartite import BipartiteGraph
from imdb_centrality.graph.components import Reach
from imdb_centrality.search.batch import Bundles
from imdb_centrality.search.candidates import Candidates
from imdb_centrality.search.clusters import Clusters
from imdb_centrality.search.pivots import (
    Nearness,
    Pivots,
    estimated_score,
    nearer,
    prefetch_nearness,
    source_nearness,
)
from imdb_centrality.search.tuning import TUNING

# A source joins the current bundle, opens the next, or gets a lane alone as it may be in the top k.
_JOINS, _OPENS, _ALONE = range(3)


def pack(
    candidates: Candidates, sources: Nodes, clusters: Clusters, pivots: Pivots, margin: float
) -> Bundles:
    """First the sources that must go alone, likeliest winners first, and then the bundles."""
    prepared = candidates.prepared
    graph, reach, tuning = prepared.graph, prepared.reach, prepared.tuning
    limits = (1 - margin) * _thresholds_as_estimates(candidates, pivots)
    order = _with_like_reach_together(clusters.in_order(sources), reach)
    snapshots, roles = candidates.undecided.take(order), np.empty(len(order), np.uint8)
    prepared.workers.split(
        lambda *span: _assign(graph, pivots, reach, order, snapshots, limits, roles, *span),
        len(order),
    )
    alone, is_bundled = order[roles == _ALONE], roles != _ALONE
    alone = alone[np.argsort(-pivots.estimates[-1].take(alone, mode="clip"))]
    opens = np.concatenate([np.ones(len(alone), np.bool_), roles[is_bundled] == _OPENS, [True]])
    order = np.concatenate([alone, order[is_bundled]])
    offsets = _fill_last_round(np.flatnonzero(opens), tuning.batches_per_round * tuning.batch)
    return Bundles(Csr(offsets, order), candidates.undecided.take(order))


def _fill_last_round(offsets: Counts, lanes_per_round: int) -> Counts:
    """The bundles' offsets, with the largest ones split to fill the last round of batches.

    Idle lanes would cost as much as busy ones, and smaller bundles are cut sooner.
    """
    sizes = np.diff(offsets)
    lanes = (len(sizes) + lanes_per_round - 1) // lanes_per_round * lanes_per_round

    def parts_within(largest: int) -> Counts:
        return np.asarray((sizes + largest - 1) // largest)

    limits = range(1, sizes.max())
    parts = parts_within(
        1 + bisect_left(limits, True, key=lambda n: int(parts_within(n).sum()) <= lanes)
    )
    bundle = np.repeat(np.arange(len(sizes)), parts)
    part = np.arange(len(bundle)) - offsets_of(parts)[bundle]
    starts: Counts = offsets[bundle] + part * sizes[bundle] // parts[bundle]
    return np.concatenate([starts, offsets[-1:]])


def _thresholds_as_estimates(candidates: Candidates, pivots: Pivots) -> Floats:
    """Calibration: for each snapshot, the estimate of a source whose score is just the threshold.

    The ratio of estimate to score is taken from the finished BFSs that came nearest to the
    threshold. With none, it is the share of the snapshot's nodes that are pivots.
    """
    prepared, thresholds = candidates.prepared, candidates.thresholds
    step, points = prepared.tuning.size_sample_step, prepared.tuning.calibration_points
    sizes = step * np.count_nonzero(prepared.reach.omega[:, prepared.source_of[::step]], axis=1)
    ratios = np.bitwise_count(pivots.present).sum(axis=1) / np.maximum(sizes, 1)
    if candidates.calibration:
        nodes, bounds = map(np.concatenate, zip(*candidates.calibration, strict=True))
        for snapshot, scores in enumerate(bounds.T):
            near = np.argsort(np.abs(scores - thresholds[snapshot]))[:points]
            if len(near := near[(scores[near] > 0) & (scores[near] < np.inf)]):
                ratios[snapshot] = np.median(pivots.estimates[snapshot, nodes[near]] / scores[near])
    return np.asarray(thresholds * ratios)


def _with_like_reach_together(order: Nodes, reach: Reach) -> Nodes:
    """The same order, but grouped by reach, since only sources of similar reach may be bundled."""
    omega = reach.omega[-1].take(order).astype(np.float32)
    if omega.max() <= TUNING.reach_spread * omega.min():
        return order
    classes = (np.log(omega) / np.log(TUNING.reach_spread)).astype(np.uint16)
    return order.take(np.argsort(classes, kind="stable"))


@kernel
def _assign(
    graph: BipartiteGraph,
    pivots: Pivots,
    reach: Reach,
    order: Nodes,
    snapshots: Bytes,
    limits: Floats,
    roles: Bytes,
    start: int,
    stop: int,
) -> None:
    """Give each source in a range of `order` its role, greedily."""
    bundle = no_lanes(), no_lanes(), no_lanes(), no_lanes()
    # With an alpha of 0 no source can join, so each range opens a bundle of its own.
    bundle_alpha = bundle_omega = bundle_snapshots = 0
    for index in range(start, stop):
        prefetch_nearness(pivots.table, order[min(index + 8, stop - 1)])
        source, own_snapshots = order[index], int64(snapshots[index])
        own = source_nearness(graph, pivots.table, source)
        alpha, omega = int64(reach.alpha[-1, source]), int64(reach.omega[-1, source])
        joined, joined_snapshots = nearer(bundle, own), bundle_snapshots | own_snapshots
        least, most = min(bundle_alpha, alpha), max(bundle_omega, omega)
        if _is_likely_cut(joined, least, most, joined_snapshots, pivots, limits):
            roles[index], bundle, bundle_snapshots = _JOINS, joined, joined_snapshots
            bundle_alpha, bundle_omega = least, most
        elif _is_likely_cut(own, alpha, omega, own_snapshots, pivots, limits):
            roles[index], bundle, bundle_snapshots = _OPENS, own, own_snapshots
            bundle_alpha, bundle_omega = alpha, omega
        else:
            roles[index] = _ALONE


@inline
def _is_likely_cut(
    bundle: Nearness, alpha: int, omega: int, snapshots: int, pivots: Pivots, limits: Floats
) -> bool:
    if omega > TUNING.reach_spread * alpha:
        return False
    for snapshot in range(len(limits)):
        is_undecided = snapshots >> snapshot & 1
        if (
            is_undecided
            and estimated_score(bundle, load(pivots.present, snapshot)) > limits[snapshot]
        ):
            return False
    return True
