"""One search at a time: the textbook method, and the fallback for long thin graphs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel, wide
from imdb_centrality.progress import Advance
from imdb_centrality.search.arrays import NO_NODE, Counts, Csr, Floats, Nodes
from imdb_centrality.search.board import Board
from imdb_centrality.search.bounds import ceiling, term
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.totals import REACH, Totals, add_level, begin, new_totals
from imdb_centrality.search.workers import Workers

ARCS_PER_CALL = 20_000_000  # A kernel returns after about this many, so that Ctrl-C is heard.


class Cut(NamedTuple):
    """What a search is cut on."""

    reach: Reach
    harmonic: bool
    thresholds: Floats  # Of each era.


class Scratch(NamedTuple):
    """One thread's working space. A mark is the last source to have reached a node or relay."""

    queue: Nodes
    node_marks: Nodes
    relay_marks: Nodes
    totals: Totals  # One row, of the last source. Its reach is 0 if that was cut.
    arcs: Counts  # One cell, for the whole call.
    balls: Nodes  # Of the current source, by radius.


def new_scratch(nodes: int, relays: int) -> Scratch:
    node_marks, relay_marks = (np.full(size, NO_NODE, np.uint32) for size in (nodes, relays))
    queue, balls = np.empty((2, nodes + 3), np.uint32)
    return Scratch(queue, node_marks, relay_marks, new_totals(1), np.zeros(1, np.int64), balls)


def one_by_one(
    search: Callable[[Nodes, Scratch], int],
    make_scratch: Callable[[], Scratch],
    sources: Nodes,
    board: Board,
    workers: Workers,
    advance: Advance,
) -> None:
    """Deal the sources out to the threads in order, and put their results on the board.

    `search` goes through sources until one is not cut, and returns how many it has dealt with.
    """

    def work(first: int) -> None:
        mine, scratch = np.ascontiguousarray(sources[first :: workers.threads]), make_scratch()
        while len(mine) and not workers.stopped.is_set():
            done = search(mine, scratch)
            if scratch.totals[0, REACH]:
                board.record(mine[done - 1 : done], scratch.totals.copy())
            board.count_arcs(scratch.arcs[0])
            advance(done)
            mine = mine[done:]

    workers.map(work, range(min(workers.threads, len(sources))))


def search_singly(
    graph: RelayGraph,
    era: int,
    cut: Cut,
    sources: Nodes,
    board: Board,
    workers: Workers,
    advance: Advance,
) -> None:
    """Search from each source alone, cutting between levels."""
    one_by_one(
        lambda mine, scratch: _search_until_uncut(graph, era, cut, mine, scratch),
        lambda: new_scratch(graph.nodes, graph.relays),
        sources,
        board,
        workers,
        advance,
    )


@kernel
def _search_until_uncut(
    graph: RelayGraph, era: int, cut: Cut, sources: Nodes, scratch: Scratch
) -> int:
    scratch.arcs[0] = 0
    for place, source in enumerate(sources):
        _search(graph, era, source, cut, scratch)
        if scratch.totals[0, REACH] or scratch.arcs[0] > ARCS_PER_CALL:
            return place + 1
    return len(sources)


@inline
def _search(graph: RelayGraph, era: int, source: int, cut: Cut, scratch: Scratch) -> None:
    queue, node_marks, _, totals, _, balls = scratch
    alpha, omega = cut.reach.alpha[era, source], cut.reach.omega[era, source]
    harmonic, threshold = cut.harmonic, cut.thresholds[era]
    queue[0] = source
    ball = 0  # A folded source is counted with its relay.
    if source < len(node_marks):
        node_marks[source] = source
        ball = 1
    start, end, level, inside = wide(0), wide(1), 0, 0.0
    totals[0, REACH] = 0
    while start < end:
        stop = end
        if graph.cliques:
            end, folded = _through_relays(graph, era, source, start, stop, scratch)
            ball += folded
        else:
            end = _follow(graph.arrive.push, queue[start:stop], source, end, scratch)
        start, ball, level = stop, ball + end - stop, level + 1
        balls[level] = ball
        if threshold > 0:
            inside += term(harmonic, level, ball)
            may_cut = omega - 1 < threshold * (level + 1)  # No ceiling is lower, so far.
            if (
                may_cut
                and ceiling(harmonic, max(alpha, ball), omega, level + 1, inside) < threshold
            ):
                return
    begin(totals, 0)
    for distance in range(1, level + 1):
        add_level(totals, 0, harmonic, distance, balls[distance] - totals[0, REACH])


@inline
def _through_relays(
    graph: RelayGraph, era: int, source: int, start: int, stop: int, scratch: Scratch
) -> tuple[int, int]:
    """The new end of the queue, and the weight of the relays entered."""
    leave, marks, end, weight = graph.leave.push, scratch.relay_marks, stop, 0
    for node in scratch.queue[start:stop]:
        scratch.arcs[0] += leave.offsets[node + 1] - leave.offsets[node]
        for arc in range(leave.offsets[node], leave.offsets[node + 1]):
            relay = leave.targets[arc]
            if marks[relay] != source and graph.leave.eras[relay] <= era:
                marks[relay] = source
                weight += graph.leave.weights[relay]
                end = _follow(graph.arrive.push, leave.targets[arc : arc + 1], source, end, scratch)
    return end, weight


@inline
def _follow(links: Csr, rows: Nodes, source: int, end: int, scratch: Scratch) -> int:
    """Queue the new nodes that these rows list, and return the new end of the queue."""
    queue, marks, arcs, place = scratch.queue, scratch.node_marks, np.uint64(0), np.uint64(end)
    for row in rows:
        start, stop = np.uint64(links.offsets[row]), np.uint64(links.offsets[np.uint32(row + 1)])
        arcs += stop - start
        for arc in range(start, stop):
            if marks[links.targets[arc]] != source:
                queue[place], marks[links.targets[arc]] = links.targets[arc], source
                place += np.uint64(1)
    scratch.arcs[0] += wide(arcs)
    return wide(place)
