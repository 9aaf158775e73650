"""The array types that graphs are made of.

Each alias carries its numba type, so a kernel's annotations are also its signature. Node numbers
are unsigned, which spares compiled code the check for negative indices.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.errors import CentralityError

Nodes = Annotated[NDArray[np.uint32], "uint32[::1]"]
Counts = Annotated[NDArray[np.int64], "int64[::1]"]
Floats = Annotated[NDArray[np.float64], "float64[::1]"]
Flags = Annotated[NDArray[np.bool_], "boolean[::1]"]
Bits = Annotated[NDArray[np.uint8], "uint8[::1]"]
CountRows = Annotated[NDArray[np.int64], "int64[:, ::1]"]
FloatRows = Annotated[NDArray[np.float64], "float64[:, ::1]"]

MAX_ERAS = 8  # So a set of eras is one byte.
MAX_NODES = 2**31 - 1
NO_NODE = UNREACHABLE = 2**32 - 1


class Csr(NamedTuple):
    """Adjacency lists, end to end: row `v` is `targets[offsets[v] : offsets[v + 1]]`."""

    offsets: Counts
    targets: Nodes

    @property
    def rows(self) -> int:
        return len(self.offsets) - 1

    def degrees(self) -> Counts:
        return np.diff(self.offsets)

    def row(self, node: int) -> Nodes:
        return self.targets[self.offsets[node] : self.offsets[node + 1]]

    def rows_with(self, node: int) -> Nodes:
        """The rows that list a node. It reads them all."""
        arcs = np.flatnonzero(self.targets == np.uint32(node))
        return (np.searchsorted(self.offsets, arcs, "right") - 1).astype(np.uint32)


class CliqueGraph(NamedTuple):
    """An undirected graph, factored: nodes are linked when they share a clique, such as a cast.

    Every node is in at least one clique, and no clique lists a node twice.

    It may have grown in *eras*, which are searched together. Each earlier one is a graph itself:
    the first so many cliques, and their members. The last is the whole.
    """

    members_of: Csr
    size: int
    earlier: tuple[int, ...] = ()

    def cliques(self, era: int) -> slice:
        return slice((*self.earlier, None)[era])


class ArcGraph(NamedTuple):
    """A graph with every arc listed, none twice and no loops. If undirected, `into` is `out`."""

    out: Csr
    into: Csr
    directed: bool

    @property
    def size(self) -> int:
        return self.out.rows

    def cliques(self, era: int) -> slice:
        """It has one era, which holds everything."""
        return slice(None)


Graph = CliqueGraph | ArcGraph


def offsets_of(degrees: NDArray[np.integer]) -> Counts:
    """Where each row of a CSR starts, and where the last one ends."""
    offsets = np.zeros(len(degrees) + 1, np.int64)
    np.cumsum(degrees, out=offsets[1:])
    return offsets


def singletons(nodes: Nodes) -> Csr:
    """A CSR with one of `nodes` in each row."""
    return Csr(np.arange(len(nodes) + 1), nodes)


def nodes_where(flags: Flags) -> Nodes:
    """The nodes whose flag is set, in rising order."""
    return np.flatnonzero(flags).astype(np.uint32)


def has_company(graph: CliqueGraph, era: int = -1) -> Flags:
    """Who shares a clique with anyone, and so has a score above 0."""
    sizes, linked = graph.members_of.degrees(), np.zeros(graph.size, np.bool_)
    shared = np.zeros(len(sizes), np.bool_)
    shared[graph.cliques(era)] = sizes[graph.cliques(era)] > 1
    linked[graph.members_of.targets[np.repeat(shared, sizes)]] = True
    return linked


def check_size(nodes: int) -> None:
    """Refuse a graph whose nodes cannot be numbered."""
    if nodes > MAX_NODES:
        raise CentralityError(
            f"The graph has {nodes:,} nodes, and the limit is {MAX_NODES:,}. Use a part of it."
        )
