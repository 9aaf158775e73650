"""Strong components. In an undirected graph they are the connected ones."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from imdb_centrality.graph.arrays import ArcGraph, Counts, Csr


def components_of(graph: ArcGraph) -> Counts:
    """The number of each node's component."""
    _, numbers = connected_components(_matrix(graph.out), connection="strong")
    return np.asarray(numbers, np.int64)


def largest_component(graph: ArcGraph) -> tuple[ArcGraph, Counts]:
    """That component as a graph, and the number that each of its nodes has in the whole."""
    components = components_of(graph)
    nodes = np.flatnonzero(components == np.bincount(components).argmax())
    out = _among(graph.out, nodes)
    into = _among(graph.into, nodes) if graph.directed else out
    return ArcGraph(out, into, graph.directed), nodes


def _among(arcs: Csr, nodes: Counts) -> Csr:
    part = _matrix(arcs)[nodes][:, nodes]
    return Csr(part.indptr.astype(np.int64), part.indices.astype(np.uint32))


def _matrix(arcs: Csr) -> csr_array:
    ones = np.ones(len(arcs.targets), np.bool_)
    return csr_array((ones, arcs.targets, arcs.offsets), (arcs.rows, arcs.rows))
