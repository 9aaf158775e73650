"""One search at a time: the textbook method, and the fallback for long thin graphs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.search.arrays import NO_NODE, Counts, Floats, Nodes
from imdb_centrality.search.bounds import ceiling
from imdb_centrality.search.paper.reach import Reach
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.scores import Board
from imdb_centrality.search.workers import Workers

ARCS_PER_CALL = 20_000_000  # A kernel returns after about this many, so that Ctrl-C is heard.
REACH, FARNESS, ARCS = range(3)


class Scratch(NamedTuple):
    """One thread's working space. A mark is the last source to have reached a node or relay."""

    queue: Nodes
    node_marks: Nodes
    relay_marks: Nodes
    result: Counts  # REACH and FARNESS of the last source, reach 0 if cut; ARCS of the whole call.


def new_scratch(nodes: int, relays: int) -> Scratch:
    node_marks, relay_marks = (np.full(size, NO_NODE, np.uint32) for size in (nodes, relays))
    return Scratch(np.empty(nodes + 2, np.uint32), node_marks, relay_marks, np.zeros(3, np.int64))


def one_by_one(
    search: Callable[[Nodes, Scratch], int],
    make_scratch: Callable[[], Scratch],
    sources: Nodes,
    board: Board,
    workers: Workers,
) -> None:
    """Deal the sources out to the threads in order, and put their results on the board.

    `search` goes through sources until one is not cut, and returns how many it has dealt with.
    """

    def work(first: int) -> None:
        mine, scratch = np.ascontiguousarray(sources[first :: workers.threads]), make_scratch()
        while len(mine) and not workers.stopped.is_set():
            done = search(mine, scratch)
            reach, farness, arcs = scratch.result[:, np.newaxis]
            if reach[0]:
                board.record(mine[done - 1 : done], reach, farness)
            board.count_arcs(arcs[0])
            advance(done)
            mine = mine[done:]

    with workers.progress.task("Searching one by one", len(sources)) as advance:
        workers.map(work, range(min(workers.threads, len(sources))))


def search_singly(
    graph: RelayGraph, reach: Reach, sources: Nodes, board: Board, workers: Workers
) -> None:
    """Search from each source alone, cutting between levels at the board's threshold."""
    one_by_one(
        lambda mine, scratch: _search_until_uncut(graph, reach, mine, board.threshold, scratch),
        lambda: new_scratch(graph.nodes, graph.relays),
        sources,
        board,
        workers,
    )


@kernel
def _search_until_uncut(
    graph: RelayGraph, reach: Reach, sources: Nodes, threshold: Floats, scratch: Scratch
) -> int:
    result = scratch.result
    result[ARCS] = 0
    for place, source in enumerate(sources):
        _search(graph, source, reach.alpha[source], reach.omega[source], threshold[0], scratch)
        if result[REACH] or result[ARCS] > ARCS_PER_CALL:
            return place + 1
    return len(sources)


@inline
def _search(
    graph: RelayGraph, source: int, alpha: int, omega: int, threshold: float, scratch: Scratch
) -> None:
    leave, arrive = graph.leave.push, graph.arrive.push
    queue, node_marks, relay_marks, result = scratch
    queue[0] = source
    ball = 0  # A folded source is counted with its relay.
    if source < len(node_marks):
        node_marks[source] = source
        ball = 1
    start, end, level, inside, arcs = 0, 1, 0, 0, 0
    result[REACH] = 0
    while start < end:
        stop = end
        for node in queue[start:stop]:
            arcs += leave.offsets[node + 1] - leave.offsets[node]
            for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
                if relay_marks[relay] == source:
                    continue
                relay_marks[relay] = source
                ball += graph.leave.weights[relay]
                arcs += arrive.offsets[relay + 1] - arrive.offsets[relay]
                for other in arrive.targets[arrive.offsets[relay] : arrive.offsets[relay + 1]]:
                    queue[end] = other
                    end += node_marks[other] != source
                    node_marks[other] = source
        start = stop
        ball += end - stop
        level += 1
        inside += ball - 1
        if threshold > 0 and ceiling(max(alpha, ball), omega, level + 1, inside) < threshold:
            break
    else:
        result[REACH] = ball
        result[FARNESS] = (level + 1) * (ball - 1) - inside
    result[ARCS] += arcs
