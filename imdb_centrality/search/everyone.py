"""A whole ranking, measured in parts, so that it can be stored as it goes and resumed."""

from collections.abc import Callable

import numpy as np

from imdb_centrality.search.arrays import Graph
from imdb_centrality.search.batched.ground import Ground
from imdb_centrality.search.batched.runner import BATCH, Runner
from imdb_centrality.search.board import Goal, Scored
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.ranking import Ranking, ranking_of, spread
from imdb_centrality.search.workers import Workers

PART = 32 * BATCH  # The sources that each thread measures between two saves.


def rank_everyone(
    graph: Graph,
    goal: Goal,
    workers: Workers,
    meter: Meter,
    earlier: Scored,
    save: Callable[[Scored, int], None],
) -> tuple[Ranking, int]:
    """The ranking, and the arcs read for it now.

    It goes on from the `earlier` nodes, and hands `save` each part but the last, with its arcs.
    """
    search = Runner(ground := Ground(graph, workers, deep=True), [goal], Meter())
    [board], source_of = search.ledger.boards, ground.source_of
    done, rows = np.unique(source_of[earlier.nodes], return_index=True)
    search.ledger.record(0, done, earlier.totals[rows])

    remaining, step = search.beside_neighbours(search.ledger.left()), PART * workers.threads
    advance, saved, saved_arcs = meter.step(1, len(remaining)), len(done), 0
    for start in range(0, len(remaining), step):
        search.settle(remaining[start : start + step])
        advance(len(remaining[start : start + step]))
        if start + step < len(remaining):
            sources, totals = board.scored()
            nodes, rows = spread(sources[saved:], goal.among, source_of)
            save(Scored(nodes, totals[saved:][rows]), board.arcs - saved_arcs)
            saved, saved_arcs = len(sources), board.arcs
    return ranking_of(board, ground.paths.levels, source_of), board.arcs
