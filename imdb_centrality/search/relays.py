"""One shape for every graph: a step is two hops, from a node to a relay and on to a node.

In a factored graph the relays are the cliques. In a plain graph each node has a relay of its own,
which leads to its neighbours.
"""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import ArcGraph, Bits, CliqueGraph, Csr, Nodes, singletons


class Hop(NamedTuple):
    """Arcs from one layer to the other, listed at their tails (`push`) and heads (`pull`)."""

    push: Csr
    pull: Csr
    weights: Nodes  # How many of the original nodes are found on reaching each head.
    eras: Bits  # The first in which each head is there.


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
        return self._replace(
            arrive=self.arrive._replace(push=self.arrive.pull, pull=self.arrive.push)
        )


def as_relays(graph: CliqueGraph | ArcGraph) -> RelayGraph:
    """The graph as it is, with the same numbers, and as one era."""
    if isinstance(graph, CliqueGraph):
        into, out = transposed(graph.members_of, graph.size), graph.members_of
        leave, arrive = (into, out), (out, into)
    else:
        own = singletons(np.arange(graph.size, dtype=np.uint32))
        leave, arrive = (own, own), (graph.out, graph.into)
    relays = arrive[0].rows
    return RelayGraph(
        Hop(*leave, np.zeros(relays, np.uint32), np.zeros(relays, np.uint8)),
        Hop(*arrive, np.ones(graph.size, np.uint32), np.zeros(graph.size, np.uint8)),
        cliques=isinstance(graph, CliqueGraph),
    )


def transposed(csr: Csr, columns: int) -> Csr:
    """For each target, the rows that list it, rising."""
    offsets = np.zeros(columns + 2, np.int64)
    turned = Csr(offsets, np.empty(len(csr.targets), np.uint32))
    _transpose(csr, turned)
    return Csr(offsets[:-1], turned.targets)


@kernel
def _transpose(csr: Csr, turned: Csr) -> None:
    """A counting sort. The offsets start a place late, and filling the rows moves them back."""
    offsets, last = turned.offsets, len(csr.targets) - 1
    for target in csr.targets:
        offsets[target + 2] += 1
    for column in range(2, len(offsets)):
        offsets[column] += offsets[column - 1]
    for row in range(len(csr.offsets) - 1):
        for arc in range(csr.offsets[row], csr.offsets[row + 1]):
            prefetch(offsets, csr.targets[min(arc + 32, last)] + 1)
            prefetch(turned.targets, offsets[csr.targets[min(arc + 16, last)] + 1])
            slot = csr.targets[arc] + 1
            turned.targets[offsets[slot]] = row
            offsets[slot] += 1
