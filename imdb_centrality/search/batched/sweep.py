"""Up to 512 breadth-first searches, advanced together one level at a time.

Each node and relay holds the set of lanes that have reached it (Then et al., "The More the
Merrier", VLDB 2015). A hop pushes from the frontier while that is small, and otherwise lets every
head pull (Beamer et al., "Direction-Optimizing Breadth-First Search", SC 2012).
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, step, wide
from imdb_centrality.compiler.lanes import (
    LANES,
    LaneRows,
    any_lane,
    lane_rows,
    load,
    no_lanes,
    prefetch,
    store,
)
from imdb_centrality.search.arrays import Counts, Csr, Flags, Nodes
from imdb_centrality.search.batched.tally import Tally, add, drain, new_tally
from imdb_centrality.search.relays import Hop, RelayGraph

_PUSH_COST = 3  # What pushing along an arc costs, in pulls.
_AHEAD = 48  # How many arcs ahead to ask memory for a row.


class Layer(NamedTuple):
    """The state of the nodes, or of the relays."""

    seen: LaneRows
    frontier: Nodes  # Those that the last hop into this layer changed.
    listed: Flags  # Set only during a push, for those already in the frontier.


class Sweep(NamedTuple):
    """All the scratch of one batch."""

    nodes: Layer
    relays: Layer
    alive: LaneRows  # One row: the lanes still searching.
    tally: Tally
    balls: Counts  # How many of the original nodes each lane has reached.
    arcs: Counts  # One cell: the adjacency entries read.


def new_sweep(graph: RelayGraph) -> Sweep:
    def layer(size: int) -> Layer:
        return Layer(lane_rows(size), np.empty(size + 1, np.uint32), np.zeros(size, np.bool_))

    balls, arcs = np.zeros(LANES, np.int64), np.zeros(1, np.int64)
    return Sweep(layer(graph.nodes), layer(graph.relays), lane_rows(1), new_tally(), balls, arcs)


@inline
def lane_bit(lane: int) -> np.uint64:
    """The lane's bit in word `lane >> 6` of a row."""
    return np.uint64(1) << np.uint64(lane & 63)


@step
def first_level(graph: RelayGraph, starts: Csr, sweep: Sweep) -> int:
    """Start lane i at all the sources in row i of `starts`, and take one step.

    Returns the size of the frontier.
    """
    clear(sweep.nodes.seen)
    clear(sweep.relays.seen)
    clear(sweep.alive)
    leave, relays = graph.leave.push, sweep.relays
    size = sweep.arcs[0] = wide(0)
    for lane in range(len(starts.offsets) - 1):
        word, bit = lane >> 6, lane_bit(lane)
        sweep.alive[0, word] |= bit
        ball = 0
        for start in range(starts.offsets[lane], starts.offsets[lane + 1]):
            source = starts.targets[start]
            if source < len(sweep.nodes.seen):
                sweep.nodes.seen[source, word] |= bit
                ball += 1
            for arc in range(leave.offsets[source], leave.offsets[source + 1]):
                relay = leave.targets[arc]
                if not relays.seen[relay, word] & bit:
                    relays.seen[relay, word] |= bit
                    ball += graph.leave.weights[relay]
                    size = _enlist(relays, relay, size)
            sweep.arcs[0] += leave.offsets[source + 1] - leave.offsets[source]
        sweep.balls[lane] = ball
    _unlist(relays, size)
    size = _hop(graph.arrive, relays, sweep.nodes, size, sweep)
    drain(sweep.tally, sweep.balls)
    return size


@step
def next_level(graph: RelayGraph, size: int, sweep: Sweep) -> int:
    """Take one step from a frontier of `size` nodes, and return the size of the next."""
    if graph.cliques:
        size = _hop(graph.leave, sweep.nodes, sweep.relays, size, sweep)
    else:
        _hand_over(sweep.nodes, sweep.relays, size)
    size = _hop(graph.arrive, sweep.relays, sweep.nodes, size, sweep)
    drain(sweep.tally, sweep.balls)
    return size


@inline
def _hand_over(nodes: Layer, relays: Layer, size: int) -> None:
    """In a plain graph a relay is its node's own, and the hop to it is a copy."""
    for place, node in enumerate(nodes.frontier[:size]):
        store(relays.seen, node, load(nodes.seen, node))
        relays.frontier[place] = node


@step
def _hop(hop: Hop, tails: Layer, heads: Layer, size: int, sweep: Sweep) -> int:
    pull_cost = len(hop.pull.targets) + len(hop.weights)
    arcs = 0
    for tail in tails.frontier[:size]:
        arcs += hop.push.offsets[tail + 1] - hop.push.offsets[tail]
        if _PUSH_COST * arcs > pull_cost:
            return _pull(hop, tails, heads, sweep)
    sweep.arcs[0] += arcs
    return _push(hop, tails, heads, size, sweep)


@inline
def _push(hop: Hop, tails: Layer, heads: Layer, size: int, sweep: Sweep) -> int:
    offsets, targets = hop.push
    alive = load(sweep.alive, 0)
    changed = 0
    for place in range(size):
        _look_ahead(hop, tails, heads, place, size)
        tail = tails.frontier[place]
        lanes = load(tails.seen, tail) & alive
        if not any_lane(lanes):
            continue
        for arc in range(offsets[tail], offsets[tail + 1]):
            head = targets[arc]
            seen = load(heads.seen, head)
            new = lanes & ~seen
            if any_lane(new):
                store(heads.seen, head, seen | new)
                add(sweep.tally, new, wide(hop.weights[head]))
                changed = _enlist(heads, head, changed)
    _unlist(heads, changed)
    return changed


@inline
def _look_ahead(hop: Hop, tails: Layer, heads: Layer, place: int, size: int) -> None:
    """Fetch what later tails will need. Each stage reads what the one before it fetched."""
    if place + 12 >= size:
        return
    offsets, targets = hop.push
    far, near, close = (
        tails.frontier[place + 12],
        tails.frontier[place + 8],
        tails.frontier[place + 4],
    )
    prefetch(offsets, far)
    prefetch(tails.seen, near)
    prefetch(targets, offsets[near])
    for arc in range(offsets[close], offsets[close + 1]):
        prefetch(heads.seen, targets[arc])


@inline
def _pull(hop: Hop, tails: Layer, heads: Layer, sweep: Sweep) -> int:
    offsets, targets = hop.pull
    alive = load(sweep.alive, 0)
    last = np.uint64(len(targets) - 1)
    changed = arcs = 0
    for head in range(np.uint64(len(hop.weights))):
        seen = load(heads.seen, head)
        wanted = alive & ~seen
        if not any_lane(wanted):
            continue
        start, stop = np.uint64(offsets[head]), np.uint64(offsets[np.uint32(head + 1)])
        offered = no_lanes()
        for arc in range(start, stop):
            prefetch(tails.seen, targets[min(arc + np.uint64(_AHEAD), last)])
            offered = offered | load(tails.seen, targets[arc])
        arcs += wide(stop - start)
        new = offered & wanted
        if any_lane(new):
            store(heads.seen, head, seen | new)
            add(sweep.tally, new, wide(hop.weights[head]))
            heads.frontier[changed] = head
            changed += 1
    sweep.arcs[0] += arcs
    return changed


@inline
def _enlist(layer: Layer, member: int, size: int) -> int:
    layer.frontier[size] = member
    size += not layer.listed[member]
    layer.listed[member] = True
    return size


@inline
def _unlist(layer: Layer, size: int) -> None:
    for member in layer.frontier[:size]:
        layer.listed[member] = False


@inline
def clear(rows: LaneRows) -> None:
    for row in range(len(rows)):
        store(rows, row, no_lanes())
