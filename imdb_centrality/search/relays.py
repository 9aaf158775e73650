"""One shape for every graph: a step is two hops, from a node to a relay and on to a node.

In a factored graph the relays are the cliques. In a plain graph each node has a relay of its own,
which leads to its neighbours.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Csr, Nodes, singletons


class Hop(NamedTuple):
    """Arcs from one layer to the other, listed at their tails (`push`) and heads (`pull`)."""

    push: Csr
    pull: Csr
    weights: Nodes  # How many of the original nodes are found on reaching each head.


class RelayGraph(NamedTuple):
    """Nodes and relays. Searches start at the rows of `leave.push`, called sources.

    The first sources are the nodes. Any further ones stand for folded nodes: no arc leads to them,
    and they are counted in their relay's weight.
    """

    leave: Hop
    arrive: Hop
    cliques: bool  # Whether each relay leads back to all who enter it.

    @property
    def nodes(self) -> int:
        return len(self.arrive.weights)

    @property
    def relays(self) -> int:
        return len(self.leave.weights)

    @property
    def sources(self) -> int:
        return self.leave.push.rows

    def reversed(self) -> "RelayGraph":
        """The graph with every arc turned round."""
        if self.cliques:
            return self
        return self._replace(arrive=Hop(self.arrive.pull, self.arrive.push, self.arrive.weights))


def as_relays(graph: CliqueGraph | ArcGraph) -> RelayGraph:
    """The graph as it is, with the same numbers."""
    if isinstance(graph, CliqueGraph):
        return from_cliques(*graph, np.zeros(graph.members_of.rows, np.uint32), graph.size)
    own = singletons(np.arange(graph.size, dtype=np.uint32))
    leave = Hop(own, own, np.zeros(graph.size, np.uint32))
    arrive = Hop(graph.out, graph.into, np.ones(graph.size, np.uint32))
    return RelayGraph(leave, arrive, cliques=False)


def from_cliques(cliques_of: Csr, members_of: Csr, weights: Nodes, nodes: int) -> RelayGraph:
    """A factored graph whose first `nodes` sources are nodes."""
    offsets = cliques_of.offsets[: nodes + 1]
    of_nodes = Csr(offsets, cliques_of.targets[: offsets[-1]])
    leave = Hop(cliques_of, members_of, weights)
    arrive = Hop(members_of, of_nodes, np.ones(nodes, np.uint32))
    return RelayGraph(leave, arrive, cliques=True)
