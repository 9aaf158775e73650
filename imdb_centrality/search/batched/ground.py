"""What any batched search of one graph stands on, whatever its goal."""

from functools import partial

import numpy as np

from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Graph, Nodes
from imdb_centrality.search.batched.folding import fold, renumber
from imdb_centrality.search.batched.sweep import new_sweep
from imdb_centrality.search.batched.twins import twins
from imdb_centrality.search.paper.reach import component_sizes, reach_of
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.relays import as_relays
from imdb_centrality.search.thin.patches import is_thin
from imdb_centrality.search.workers import Spares, Workers


class Ground:
    source_of: Nodes  # For each original node, the source that has its scores.

    def __init__(self, original: Graph, workers: Workers, everyone: bool = False) -> None:
        """For `everyone`, it pays to look for twins."""
        if isinstance(original, ArcGraph) and original.directed and _is_symmetric(original):
            original = ArcGraph(original.out, original.out, directed=False)
        self.original, self.workers, self.paths = original, workers, Paths(original)
        if isinstance(original, CliqueGraph):
            self.graph, self.source_of = fold(original, workers)
            self.reach = component_sizes(self.graph, 1 + len(original.earlier))
            self.directed = False
        else:
            renumbered, self.source_of = renumber(original)
            self.graph, self.reach = as_relays(renumbered), reach_of(renumbered)
            self.directed = original.directed
            if everyone and not original.directed:
                self.source_of = twins(renumbered.out).take(self.source_of)
        self.sweeps = Spares(partial(new_sweep, self.graph, len(self.reach.omega)))
        self.thin = is_thin(self.graph, self.reach)


def _is_symmetric(graph: ArcGraph) -> bool:
    """Many directed graphs list every arc both ways, and then their reach is cheaper and exact."""
    return all(map(np.array_equal, graph.out, graph.into))
