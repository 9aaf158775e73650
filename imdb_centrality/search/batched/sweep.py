"""Up to 512 breadth-first searches, advanced together one level at a time.

Each node and relay holds the set of lanes that have reached it (Then et al., "The More the
Merrier", VLDB 2015). A hop pushes from the frontier while that is small, and otherwise lets every
head pull (Beamer et al., "Direction-Optimizing Breadth-First Search", SC 2012).

Each lane has a *horizon*, the last era whose relays it may enter. What it finds is counted by era.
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
from imdb_centrality.search.arrays import Bits, CountRows, Counts, Csr, Flags, Nodes
from imdb_centrality.search.batched.tally import (
    RUN,
    Tally,
    add,
    add_count,
    counted,
    drain,
    new_tally,
    no_count,
)
from imdb_centrality.search.relays import Hop, RelayGraph

_PUSH_COST = 6  # What pushing along an arc costs, in pulls.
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
    alive: LaneRows  # For each era, the lanes still searching whose horizon is no earlier.
    tally: Tally
    balls: CountRows  # How many original nodes that are new in each era each lane has reached.
    arcs: Counts  # One cell: the adjacency entries read.


def new_sweep(graph: RelayGraph, eras: int) -> Sweep:
    def layer(size: int) -> Layer:
        return Layer(lane_rows(size), np.empty(size + 1, np.uint32), np.zeros(size, np.bool_))

    balls, arcs = np.zeros((eras, LANES), np.int64), np.zeros(1, np.int64)
    return Sweep(
        layer(graph.nodes), layer(graph.relays), lane_rows(eras), new_tally(eras), balls, arcs
    )


@inline
def lane_bit(lane: int) -> np.uint64:
    """The lane's bit in word `lane >> 6` of a row."""
    return np.uint64(1) << np.uint64(lane & 63)


@step
def first_level(graph: RelayGraph, starts: Csr, horizons: Bits, sweep: Sweep) -> int:
    """Start lane i at all the sources in row i of `starts`, and take one step.

    Returns the size of the frontier.
    """
    clear(sweep.nodes.seen)
    clear(sweep.relays.seen)
    clear(sweep.alive)
    nodes, size, folded = sweep.nodes, wide(0), False
    sweep.arcs[0] = 0
    for lane in range(len(horizons)):
        word, bit = lane >> 6, lane_bit(lane)
        for era in range(len(sweep.alive)):
            sweep.alive[era, word] |= bit if era <= horizons[lane] else np.uint64(0)
            sweep.balls[era, lane] = 0
        for start in range(starts.offsets[lane], starts.offsets[lane + 1]):
            prefetch(nodes.seen, starts.targets[min(start + 16, len(starts.targets) - 1)])
            source = starts.targets[start]
            if source < len(nodes.seen):
                nodes.seen[source, word] |= bit
                sweep.balls[graph.arrive.eras[source], lane] += 1
                size = _enlist(nodes, source, size)
            else:
                folded = True
    _unlist(nodes, size)
    size = _leave(graph, size, sweep)
    if folded:
        size = _enter_folded(graph.leave, starts, size, sweep)
    return _arrive(graph, size, sweep)


@step
def next_level(graph: RelayGraph, size: int, sweep: Sweep) -> int:
    """Take one step from a frontier of `size` nodes, and return the size of the next."""
    return _arrive(graph, _leave(graph, size, sweep), sweep)


@inline
def _leave(graph: RelayGraph, size: int, sweep: Sweep) -> int:
    if graph.cliques:
        return _hop(graph.leave, sweep.nodes, sweep.relays, size, sweep)
    return _hand_over(graph.arrive.push, sweep.nodes, sweep.relays, size)


@inline
def _arrive(graph: RelayGraph, size: int, sweep: Sweep) -> int:
    size = _hop(graph.arrive, sweep.relays, sweep.nodes, size, sweep)
    drain(sweep.tally, sweep.balls)
    return size


@inline
def _enter_folded(leave: Hop, starts: Csr, size: int, sweep: Sweep) -> int:
    """A folded source has no row of its own, and starts in its relay."""
    relays = sweep.relays
    for relay in relays.frontier[:size]:
        relays.listed[relay] = True
    for lane in range(len(starts.offsets) - 1):
        word, bit = lane >> 6, lane_bit(lane)
        for source in starts.targets[starts.offsets[lane] : starts.offsets[lane + 1]]:
            relay = leave.push.targets[leave.push.offsets[source]]
            if source >= len(sweep.nodes.seen) and not relays.seen[relay, word] & bit:
                relays.seen[relay, word] |= bit
                sweep.balls[leave.eras[relay], lane] += leave.weights[relay]
                sweep.arcs[0] += 1
                size = _enlist(relays, relay, size)
    _unlist(relays, size)
    return size


@inline
def _hand_over(out: Csr, nodes: Layer, relays: Layer, size: int) -> int:
    """In a plain graph a relay is its node's own, and the hop to it is a copy."""
    leading_on = 0
    for node in nodes.frontier[:size]:
        if out.offsets[node] < out.offsets[node + 1]:
            store(relays.seen, node, load(nodes.seen, node))
            relays.frontier[leading_on] = node
            leading_on += 1
    return leading_on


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
    changed, frontier = 0, tails.frontier[:size]
    for place in range(size):
        _look_ahead(hop, frontier, heads, place)
        prefetch(tails.seen, frontier[min(place + 8, size - 1)])
        tail = tails.frontier[place]
        lanes = load(tails.seen, tail) & alive
        if not any_lane(lanes):
            continue
        for arc in range(offsets[tail], offsets[tail + 1]):
            head = targets[arc]
            seen = load(heads.seen, head)
            era = wide(hop.eras[head])
            new = lanes & ~seen & load(sweep.alive, era)
            if any_lane(new):
                store(heads.seen, head, seen | new)
                add(sweep.tally, era, new, wide(hop.weights[head]))
                changed = _enlist(heads, head, changed)
    _unlist(heads, changed)
    return changed


@inline
def _look_ahead(hop: Hop, tails: Nodes, heads: Layer, place: int) -> None:
    """Fetch what later tails will need. Each stage reads what the one before it fetched."""
    if place + 12 >= len(tails):
        return
    offsets, targets = hop.push
    far, near, close = tails[place + 12], tails[place + 8], tails[place + 4]
    prefetch(offsets, far)
    prefetch(targets, offsets[near])
    for arc in range(offsets[close], offsets[close + 1]):
        prefetch(heads.seen, targets[arc])


@inline
def _pull(hop: Hop, tails: Layer, heads: Layer, sweep: Sweep) -> int:
    """Heads come in runs of one weight and era, and each run is counted before it is tallied."""
    offsets, targets = hop.pull
    one, last, end = np.uint64(1), np.uint64(len(targets) - 1), np.uint64(len(hop.weights))
    head = changed = arcs = np.uint64(0)
    while head < end:
        weight, era = hop.weights[head], hop.eras[head]
        alive, count, full = load(sweep.alive, era), no_count(), min(head + np.uint64(RUN), end)
        while head < full and hop.weights[head] == weight and hop.eras[head] == era:
            seen = load(heads.seen, head)
            wanted = alive & ~seen
            if any_lane(wanted):
                start, stop = np.uint64(offsets[head]), np.uint64(offsets[head + one])
                offered = no_lanes()
                for arc in range(start, stop):
                    prefetch(tails.seen, targets[min(arc + np.uint64(_AHEAD), last)])
                    offered = offered | load(tails.seen, targets[arc])
                new = offered & wanted
                store(heads.seen, head, seen | new)
                count = counted(count, new)
                heads.frontier[changed] = head
                changed += np.uint64(any_lane(new))
                arcs += stop - start
            head += one
        add_count(sweep.tally, wide(era), count, wide(weight))
    sweep.arcs[0] += wide(arcs)
    return wide(changed)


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
