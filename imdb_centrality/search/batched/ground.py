"""What any batched search of one graph stands on, whatever its goal."""

from functools import partial

import numpy as np

from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Graph, Nodes
from imdb_centrality.search.batched.folding import fold, inverse, renumber
from imdb_centrality.search.batched.regrouping import regroup
from imdb_centrality.search.batched.sweep import new_sweep
from imdb_centrality.search.batched.twins import twins
from imdb_centrality.search.paper.reach import Reach, component_sizes, reach_of
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.relays import as_relays
from imdb_centrality.search.thin.patches import is_thin
from imdb_centrality.search.workers import Spares, Workers

_CACHED = 150_000  # Nodes, up to which regrouping gains little.


class Ground:
    source_of: Nodes  # For each original node, the source that has its scores.

    def __init__(self, original: Graph, workers: Workers, deep: bool = False) -> None:
        """It is better prepared for a `deep` search: one that scores thousands, or everyone."""
        if isinstance(original, ArcGraph) and original.directed and _is_symmetric(original):
            original = ArcGraph(original.out, original.out, directed=False)
        self.original, self.workers, self.paths = original, workers, Paths(original)
        self.directed = isinstance(original, ArcGraph) and original.directed
        if isinstance(original, CliqueGraph):
            folded = fold(original, workers)
            if deep and folded.graph.nodes > _CACHED:
                folded = regroup(folded, workers)
            self.graph, self.source_of = folded
            self.reach = component_sizes(self.graph, 1 + len(original.earlier))
            self.thin = is_thin(self.graph, self.reach)
        else:
            self.graph, self.reach = self.paths.relays, reach_of(original)
            self.source_of = np.arange(original.size, dtype=np.uint32)
            self.thin = is_thin(self.graph, self.reach)
            if not self.thin:  # A thin graph's own numbers tend to keep neighbours together.
                renumbered, order = renumber(original)
                self.graph, self.source_of = as_relays(renumbered), inverse(order)
                self.reach = Reach(*(sizes.take(order, axis=1) for sizes in self.reach))
            if deep and not original.directed:
                self.source_of = twins(self.graph.arrive.push).take(self.source_of)
        self.sweeps = Spares(partial(new_sweep, self.graph, len(self.reach.omega)))


def _is_symmetric(graph: ArcGraph) -> bool:
    """Many directed graphs list every arc both ways, and then their reach is cheaper and exact."""
    return all(np.array_equal(graph.out[part], graph.into[part]) for part in (0, 1))
