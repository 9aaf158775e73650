"""BFSCut as published by Borassi, Crescenzi and Marino (arXiv 1507.01490), on an explicit graph.

`bfscut` is their Algorithm 1 and `_bfs_cut` their Algorithm 2, in their notation. Where the
printed pseudo-code and the lemmas disagree, this follows the lemmas: see docs/paper.md.
"""

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.search.arrays import ArcGraph, Csr, Floats, Nodes
from imdb_centrality.search.bounds import ceiling
from imdb_centrality.search.paper.reach import Reach, reach_of
from imdb_centrality.search.plain.single import (
    ARCS,
    ARCS_PER_CALL,
    FARNESS,
    REACH,
    Scratch,
    new_scratch,
    one_by_one,
)
from imdb_centrality.search.scores import Board
from imdb_centrality.search.workers import Workers


def bfscut(graph: ArcGraph, k: int | None, workers: Workers) -> Board:
    """Score the best `k` nodes, at the least. With no `k`, nothing is cut."""
    reach = reach_of(graph)
    board = Board(graph.size)
    board.aim(k)
    by_degree = np.argsort(-graph.out.degrees(), kind="stable").astype(np.uint32)

    def search(sources: Nodes, scratch: Scratch) -> int:
        return _until_uncut(graph.out, graph.directed, reach, sources, board.threshold, scratch)

    one_by_one(search, lambda: new_scratch(graph.size, 0), by_degree, board, workers)
    return board


@kernel
def _until_uncut(
    out: Csr, directed: bool, reach: Reach, sources: Nodes, x_k: Floats, scratch: Scratch
) -> int:
    """Return to Python whenever a source is scored, as x_k may then rise."""
    scratch.result[ARCS] = 0
    for place, v in enumerate(sources):
        _bfs_cut(out, directed, v, reach.alpha[v], reach.omega[v], x_k[0], scratch)
        if scratch.result[REACH] or scratch.result[ARCS] > ARCS_PER_CALL:
            return place + 1
    return len(sources)


@inline
def _bfs_cut(
    out: Csr, directed: bool, v: int, alpha: int, omega: int, x: float, scratch: Scratch
) -> None:
    """Find the reach and farness of v, or stop once its score is sure to be below x."""
    offsets, targets = out
    queue, visited_by, _, result = scratch
    queue[0] = visited_by[v] = v
    result[REACH] = 0
    start, end = 0, 1
    d = f_d = 0
    while start < end:
        # Level d is queue[start:n_d], so n_d nodes lie within distance d, at f_d in all.
        n_d = end
        f_d += d * (n_d - start)
        # gamma bounds the size of level d + 1. If undirected, each node has an arc to its parent.
        back = 0 if directed or d == 0 else 1
        gamma = 0
        for u in queue[start:n_d]:
            gamma += offsets[u + 1] - offsets[u] - back
        if _is_cut(alpha, omega, d, n_d, f_d - gamma, x):
            return
        for u in queue[start:n_d]:
            degree, before = offsets[u + 1] - offsets[u], end
            for w in targets[offsets[u] : offsets[u + 1]]:
                queue[end] = w
                end += visited_by[w] != v
                visited_by[w] = v
            result[ARCS] += degree
            # An arc that found nothing new no longer counts towards the next level.
            gamma -= degree - back - (end - before)
            if _is_cut(alpha, omega, d, n_d, f_d - gamma, x):
                return
        start = n_d
        d += 1
    result[REACH], result[FARNESS] = end, f_d


@inline
def _is_cut(alpha: int, omega: int, d: int, n_d: int, f_less_gamma: int, x: float) -> bool:
    """Lemma 1, f >= f_d - gamma + (d + 2)(r - n_d), at both ends of r as in Lemma 2."""
    return ceiling(alpha, omega, d + 2, (d + 2) * (n_d - 1) - f_less_gamma) < x
