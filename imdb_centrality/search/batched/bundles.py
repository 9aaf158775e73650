"""Packing sources into bundles that one lane can reject together.

Most sources are far below the threshold, and neighbours see much the same world. So dozens of
them, taken as one, are still too far from everyone to rank.
"""

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.lanes import LaneRows
from imdb_centrality.search.arrays import Counts, Csr, Flags, Floats, Nodes
from imdb_centrality.search.batched.survey import (
    Survey,
    fetch_nearness,
    nearest,
    nearness,
    sample_score,
)
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.workers import Workers

# A lane is cut on the least alpha and greatest omega of its members, so they must be close.
_REACH_SPREAD = 1.02


def circles(graph: RelayGraph, estimates: Floats, workers: Workers) -> tuple[Counts, int]:
    """A key for each node that sorts it beside others with the same best-placed neighbour.

    Most of a node's short paths run through that neighbour, so their balls overlap. Also returns
    the arcs read.
    """
    standing = estimates.astype(np.float32).view(np.int32).astype(np.int64)  # Keeps the order.
    best_member = _row_maxima(graph.arrive.push, graph.relays, standing, workers)
    relay_keys = (best_member << 32) + np.arange(graph.relays)
    keys = _row_maxima(graph.leave.push, graph.nodes, relay_keys, workers)
    return keys, len(graph.arrive.push.targets) + int(graph.leave.push.offsets[graph.nodes])


def pack(
    nodes: Nodes, keys: Counts, survey: Survey, reach: Reach, limit: float, workers: Workers
) -> Csr:
    """Bundles whose sample score is within `limit`, after the nodes that must go alone."""
    omega = reach.omega[nodes]
    alone = (survey.estimates[nodes] > limit) | (omega > _REACH_SPREAD * reach.alpha[nodes])
    singles = nodes[alone]
    singles = singles[np.argsort(-survey.estimates[singles])]
    others = nodes[~alone]
    opens = np.ones(len(others), np.bool_)

    others = others[np.argsort(keys[others])]
    reach_class = np.log(reach.omega[others]) / np.log(_REACH_SPREAD)
    others = others[np.argsort(reach_class.astype(np.uint16), kind="stable")]
    workers.share(
        lambda *span: _mark(survey.table, reach, others, limit, opens, *span), len(others)
    )
    offsets = np.flatnonzero(np.concatenate([np.ones(len(singles), np.bool_), opens, [True]]))
    return Csr(offsets, np.concatenate([singles, others]))


def _row_maxima(csr: Csr, rows: int, values: Counts, workers: Workers) -> Counts:
    maxima = np.empty(rows, np.int64)
    workers.share(lambda *span: _max_range(csr, values, maxima, *span), rows)
    return maxima


@kernel
def _max_range(csr: Csr, values: Counts, maxima: Counts, start: int, stop: int) -> None:
    for row in range(start, stop):
        best = 0
        for arc in range(csr.offsets[row], csr.offsets[row + 1]):
            best = max(best, values[csr.targets[arc]])
        maxima[row] = best


@kernel
def _mark(
    table: LaneRows, reach: Reach, order: Nodes, limit: float, opens: Flags, start: int, stop: int
) -> None:
    """Go through a range of `order`, opening a bundle at each node that the last cannot take."""
    if start == stop:
        return
    union = nearness(table, order[start])
    alpha, omega = reach.alpha[order[start]], reach.omega[order[start]]
    for place in range(start + 1, stop):
        fetch_nearness(table, order[min(place + 8, stop - 1)])
        node = order[place]
        own = nearness(table, node)
        union = nearest(union, own)
        alpha, omega = min(alpha, reach.alpha[node]), max(omega, reach.omega[node])
        opens[place] = sample_score(union) > limit or omega > _REACH_SPREAD * alpha
        if opens[place]:
            union, alpha, omega = own, reach.alpha[node], reach.omega[node]
