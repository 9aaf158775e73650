"""How many nodes each source reaches: exactly if undirected, else between two bounds."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.search.arrays import ArcGraph, Counts, Csr, Flags, Nodes
from imdb_centrality.search.paper.dag import Dag, condense
from imdb_centrality.search.relays import RelayGraph, as_relays

Sizes = Annotated[NDArray[np.int32], "int32[:, ::1]"]  # For each era and source.


class Reach(NamedTuple):
    """alpha <= reach <= omega. Where alpha is 1, so is omega; before a debut both are 0."""

    alpha: Sizes
    omega: Sizes


def reach_of(graph: ArcGraph) -> Reach:
    """The paper's preprocessing."""
    return _directed_reach(graph.out) if graph.directed else component_sizes(as_relays(graph))


def component_sizes(graph: RelayGraph, eras: int = 1) -> Reach:
    """The reach of each source of an undirected graph."""
    sizes = np.zeros((eras, graph.sources), np.int32)
    forest = np.arange(graph.nodes, dtype=np.uint32), np.ones(graph.nodes, np.uint32)
    _size_components(graph, *forest, sizes)
    return Reach(sizes, sizes)


@kernel
def _size_components(graph: RelayGraph, parents: Nodes, totals: Nodes, sizes: Sizes) -> None:
    """Union-find over the nodes, an era at a time: each relay joins all whom it links."""
    leave, arrive = graph.leave, graph.arrive.push
    for era in range(len(sizes)):
        for relay in range(len(leave.weights)):
            start, stop = arrive.offsets[relay], arrive.offsets[relay + 1]
            if leave.eras[relay] != era or start == stop:
                continue
            root = _find(parents, leave.pull.targets[leave.pull.offsets[relay]])
            totals[root] += leave.weights[relay]
            for arc in range(start, stop):
                if parents[arrive.targets[arc]] != root:
                    other = _find(parents, arrive.targets[arc])
                    if other != root:
                        root, other = min(root, other), max(root, other)
                        parents[other] = root
                        totals[root] += totals[other]
        # A parent is never above its child, so one rising pass flattens every tree.
        for node in range(len(parents)):
            parents[node] = parents[parents[node]]
            sizes[era, node] = totals[parents[node]] * (graph.arrive.eras[node] <= era)
        for source in range(len(parents), sizes.shape[1]):
            relay = leave.push.targets[leave.push.offsets[source]]
            if leave.eras[relay] <= era:
                first = arrive.offsets[relay]
                linked = first < arrive.offsets[relay + 1]
                size = totals[parents[arrive.targets[first]]] if linked else leave.weights[relay]
                sizes[era, source] = size


@inline
def _find(parents: Nodes, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


def _directed_reach(out: Csr) -> Reach:
    """Section 2.4 of the paper: dynamic programming over the DAG of strong components."""
    dag = condense(out)
    largest = int(dag.weights.argmax())
    below = np.zeros(len(dag.weights), np.bool_)
    _mark_below(dag.arcs, largest, below)
    alpha, omega, outside = np.zeros((3, len(dag.weights)), np.int64)
    reach = int(dag.weights[below].sum())
    _bound_components(dag, largest, reach, below, outside, alpha, omega)
    return Reach(*(end.astype(np.int32).take(dag.component_of)[None] for end in (alpha, omega)))


@kernel
def _mark_below(arcs: Csr, top: int, below: Flags) -> None:
    below[top] = True
    for component in range(top, -1, -1):
        if below[component]:
            for arc in range(arcs.offsets[component], arcs.offsets[component + 1]):
                below[arcs.targets[arc]] = True


@kernel
def _bound_components(
    dag: Dag,
    largest: int,
    its_reach: int,
    below: Flags,
    outside: Counts,
    alpha: Counts,
    omega: Counts,
) -> None:
    """Alpha follows the heaviest path, and omega adds up all paths, so may count a node twice.

    The reach of the largest component is known. Counting it once, and adding up only the paths
    `outside` it, gives a second omega, far lower for the components above it.
    """
    everyone = len(dag.component_of)
    for component in range(len(below)):
        heaviest = paths = paths_outside = 0
        for arc in range(dag.arcs.offsets[component], dag.arcs.offsets[component + 1]):
            other = dag.arcs.targets[arc]
            heaviest = max(heaviest, alpha[other])
            paths += omega[other]
            paths_outside += outside[other]
        weight = dag.weights[component]
        if not below[component]:
            outside[component] = min(weight + paths_outside, everyone - its_reach)
        alpha[component] = its_reach if component == largest else weight + heaviest
        omega[component] = min(weight + paths, its_reach + outside[component])
