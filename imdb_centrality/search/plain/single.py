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
BUNDLE = 16
_WAIT = 8  # Cuts after a failed bundle, before a larger one is tried.


class Cut(NamedTuple):
    """What a search is cut on."""

    reach: Reach
    harmonic: bool
    thresholds: Floats  # Of each era.


class Scratch(NamedTuple):
    """One thread's working space. A mark names the last search to have reached a node or relay."""

    queue: Nodes
    node_marks: Nodes
    relay_marks: Nodes
    totals: Totals  # One row, of the last source. Its reach is 0 if that was cut.
    arcs: Counts  # One cell, for the whole call.
    balls: Nodes  # Of the current search, by radius. The first cell counts the searches.


def new_scratch(nodes: int, relays: int) -> Scratch:
    node_marks, relay_marks = (np.full(size, NO_NODE, np.uint32) for size in (nodes, relays))
    queue, balls = np.zeros((2, nodes + BUNDLE + 3), np.uint32)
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
    """Search without lanes, cutting between levels. It is fastest if neighbours stand together."""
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
    """While they are cut, ever more neighbours in the list go as one bundle."""
    scratch.arcs[0] = scratch.totals[0, REACH] = 0
    place, size, wait, seen = 0, 1, 0, wide(0)
    while place < len(sources) and (scratch.arcs[0] <= ARCS_PER_CALL or place == 0):
        bundle = sources[place : place + size]
        ball = _search(graph, era, bundle, 2 * seen, cut, scratch)
        if ball:
            place, seen, wait = place + len(bundle), ball, wait - 1
            size = min(size + (wait < 0), BUNDLE)
        elif len(bundle) == 1:
            return place + 1
        else:
            size, wait = len(bundle) // 2, _WAIT
    return place


@inline
def _search(
    graph: RelayGraph, era: int, bundle: Nodes, most: int, cut: Cut, scratch: Scratch
) -> int:
    """Returns the ball at the cut, or 0. Several sources give up beyond a ball of `most`."""
    queue, node_marks, _, totals, _, balls = scratch
    harmonic, threshold = cut.harmonic, cut.thresholds[era]
    balls[0] += 1
    mark = wide(balls[0])
    alpha, omega, ball = wide(2**31), wide(0), 0
    for place, source in enumerate(bundle):
        alpha = min(alpha, wide(cut.reach.alpha[era, source]))
        omega = max(omega, wide(cut.reach.omega[era, source]))
        queue[place] = source
        if source < len(node_marks):  # A folded source is counted with its relay.
            node_marks[source] = mark
            ball += 1
    start, end, level, inside = wide(0), len(bundle), 0, 0.0
    while start < end:
        stop = end
        if graph.cliques:
            end, folded = _through_relays(graph, era, mark, start, stop, scratch)
            ball += folded
        else:
            end = _follow(graph.arrive.push, queue[start:stop], mark, end, scratch)
        start, ball, level = stop, ball + end - stop, level + 1
        balls[level] = ball
        if threshold > 0:
            inside += term(harmonic, level, min(ball, omega))
            # No ceiling is below the reach over the terms, which is quicker to try.
            if omega - 1 < threshold * (level + 1):
                least = max(alpha, ball) if len(bundle) == 1 else alpha
                if ceiling(harmonic, least, omega, level + 1, inside) < threshold:
                    return ball
        if len(bundle) > 1 and (ball > most or start == end):
            return 0
    begin(totals, 0)
    for distance in range(1, level + 1):
        add_level(totals, 0, harmonic, distance, balls[distance] - totals[0, REACH])
    return 0


@inline
def _through_relays(
    graph: RelayGraph, era: int, mark: int, start: int, stop: int, scratch: Scratch
) -> tuple[int, int]:
    """The new end of the queue, and the weight of the relays entered."""
    leave, marks, end, weight = graph.leave.push, scratch.relay_marks, stop, 0
    for node in scratch.queue[start:stop]:
        scratch.arcs[0] += leave.offsets[node + 1] - leave.offsets[node]
        for arc in range(leave.offsets[node], leave.offsets[node + 1]):
            relay = leave.targets[arc]
            if marks[relay] != mark and graph.leave.eras[relay] <= era:
                marks[relay] = mark
                weight += graph.leave.weights[relay]
                end = _follow(graph.arrive.push, leave.targets[arc : arc + 1], mark, end, scratch)
    return end, weight


@inline
def _follow(links: Csr, rows: Nodes, mark: int, end: int, scratch: Scratch) -> int:
    """Queue the new nodes that these rows list, and return the new end of the queue."""
    queue, marks, arcs, place = scratch.queue, scratch.node_marks, np.uint64(0), np.uint64(end)
    for row in rows:
        start, stop = np.uint64(links.offsets[row]), np.uint64(links.offsets[np.uint32(row + 1)])
        arcs += stop - start
        for arc in range(start, stop):
            if marks[links.targets[arc]] != mark:
                queue[place], marks[links.targets[arc]] = links.targets[arc], mark
                place += np.uint64(1)
    scratch.arcs[0] += wide(arcs)
    return wide(place)
