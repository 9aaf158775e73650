"""BFSCut as published by Borassi, Crescenzi and Marino (arXiv 1507.01490), on an explicit graph.

`bfscut` is their Algorithm 1 and `_bfs_cut` their Algorithm 2, in their notation. Where the
printed pseudo-code and the lemmas disagree, this follows the lemmas: see docs/paper.md. Its
Lemmas 1 and 2 are `ceiling`, which serves harmonic closeness as well.
"""

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.progress import Advance
from imdb_centrality.search.arrays import ArcGraph, Csr, Nodes
from imdb_centrality.search.board import Board
from imdb_centrality.search.bounds import ceiling, term
from imdb_centrality.search.paper.reach import reach_of
from imdb_centrality.search.plain.single import ARCS_PER_CALL, Cut, Scratch, new_scratch, one_by_one
from imdb_centrality.search.totals import REACH, add_level, begin
from imdb_centrality.search.workers import Workers


def bfscut(
    graph: ArcGraph, sources: Nodes, board: Board, workers: Workers, advance: Advance
) -> None:
    """Score all of `sources` but those that are cut at the board's threshold, x_k."""
    cut = Cut(reach_of(graph), board.goal.harmonic, board.threshold)
    by_degree = sources[np.argsort(-graph.out.degrees()[sources], kind="stable")]

    def search(mine: Nodes, scratch: Scratch) -> int:
        return _until_uncut(graph.out, graph.directed, cut, mine, scratch)

    one_by_one(search, lambda: new_scratch(graph.size, 0), by_degree, board, workers, advance)


@kernel
def _until_uncut(out: Csr, directed: bool, cut: Cut, sources: Nodes, scratch: Scratch) -> int:
    """Return to Python whenever a source is scored, as x_k may then rise."""
    scratch.arcs[0] = 0
    for place, v in enumerate(sources):
        if not _bfs_cut(out, directed, v, cut, scratch):
            scratch.totals[0, REACH] = 0
        if scratch.totals[0, REACH] or scratch.arcs[0] > ARCS_PER_CALL:
            return place + 1
    return len(sources)


@inline
def _bfs_cut(out: Csr, directed: bool, v: int, cut: Cut, scratch: Scratch) -> bool:
    """Find the totals of v, or stop and return False once its score is sure to be below x."""
    offsets, targets = out
    queue, visited_by, _, totals, arcs, _ = scratch
    alpha, omega = cut.reach.alpha[0, v], cut.reach.omega[0, v]
    harmonic, x = cut.harmonic, cut.thresholds[0]
    queue[0] = visited_by[v] = v
    begin(totals, 0)
    start, end = 0, 1
    d, inside = 0, 0.0
    while start < end:
        # Level d is queue[start:n_d], so n_d nodes lie within distance d.
        n_d = end
        # gamma bounds the size of level d + 1. If undirected, each node has an arc to its parent.
        back = 0 if directed or d == 0 else 1
        gamma = 0
        for u in queue[start:n_d]:
            gamma += offsets[u + 1] - offsets[u] - back
        if ceiling(harmonic, alpha, omega, d + 2, inside + term(harmonic, d + 1, n_d + gamma)) < x:
            return False
        for u in queue[start:n_d]:
            degree, before = offsets[u + 1] - offsets[u], end
            for w in targets[offsets[u] : offsets[u + 1]]:
                queue[end] = w
                end += visited_by[w] != v
                visited_by[w] = v
            arcs[0] += degree
            # An arc that found nothing new no longer counts towards the next level.
            gamma -= degree - back - (end - before)
            next_ball = term(harmonic, d + 1, n_d + gamma)
            if ceiling(harmonic, alpha, omega, d + 2, inside + next_ball) < x:
                return False
        start = n_d
        d += 1
        inside += term(harmonic, d, end)
        add_level(totals, 0, harmonic, d, end - n_d)
    return True
