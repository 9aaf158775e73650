"""Renumbering a folded graph by community, so that a sweep meets more rows that are cached.

It costs a few batches, and takes about a fifth off each. So it is for deep searches.
"""

import numpy as np

from imdb_centrality.search.arrays import Csr, Nodes
from imdb_centrality.search.batched.circles import communities
from imdb_centrality.search.batched.folding import Folded, in_order, inverse, permuted
from imdb_centrality.search.relays import Hop, RelayGraph
from imdb_centrality.search.workers import Workers

_ROUNDS = 6


def regroup(folded: Folded, workers: Workers) -> Folded:
    """Within a community, rows keep their order."""
    (leave, arrive, _), nodes = folded.graph, folded.graph.nodes
    busiest_last = inverse(_by(arrive.pull.degrees().astype(np.uint32)))
    of_sources, of_relays = communities(folded.graph, busiest_last, _ROUNDS, workers)
    relays, sources = _by(of_relays), np.arange(folded.graph.sources, dtype=np.uint32)
    sources[:nodes] = _by(of_sources[:nodes])
    numbers = inverse(sources)
    members, joined = (
        permuted(arrive.push, relays, numbers),
        permuted(leave.push, sources, inverse(relays)),
    )
    of_nodes = Csr(joined.offsets[: nodes + 1], joined.targets[: len(members.targets)])
    graph = RelayGraph(
        Hop(joined, members, leave.weights.take(relays), leave.eras.take(relays)),
        Hop(members, of_nodes, arrive.weights, arrive.eras.take(sources[:nodes])),
        cliques=True,
    )
    return Folded(graph, numbers.take(folded.source_of))


def _by(labels: Nodes) -> Nodes:
    return in_order((labels.astype(np.int64) << 32) + np.arange(len(labels)))
