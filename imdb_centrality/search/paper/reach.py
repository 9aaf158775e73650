"""How many nodes each source reaches: exactly if undirected, else between two bounds."""

from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel
from imdb_centrality.search.arrays import ArcGraph, Counts, Csr, Flags, Nodes
from imdb_centrality.search.paper.dag import Dag, condense
from imdb_centrality.search.relays import RelayGraph, as_relays


class Reach(NamedTuple):
    """alpha <= reach <= omega for each source. Where alpha is 1, so is omega."""

    alpha: Counts
    omega: Counts


def reach_of(graph: ArcGraph) -> Reach:
    """The paper's preprocessing."""
    return _directed_reach(graph.out) if graph.directed else component_sizes(as_relays(graph))


def component_sizes(graph: RelayGraph) -> Reach:
    """The reach of each source of an undirected graph."""
    parents = np.arange(graph.relays, dtype=np.uint32)
    sizes = np.empty(graph.sources, np.int64)
    _size_components(graph, parents, graph.leave.weights.astype(np.int64), sizes)
    return Reach(sizes, sizes)


@kernel
def _size_components(graph: RelayGraph, parents: Nodes, totals: Counts, sizes: Counts) -> None:
    """Union-find over the relays: each node joins those that lead to it with its own first."""
    leave, into = graph.leave.push, graph.arrive.pull
    for node in range(len(graph.arrive.weights)):
        own = leave.targets[leave.offsets[node]]
        totals[own] += 1
        root = _find(parents, own)
        for arc in range(into.offsets[node], into.offsets[node + 1]):
            other = _find(parents, into.targets[arc])
            if other != root:
                parents[max(root, other)] = min(root, other)
                root = min(root, other)
    # A parent is never above its child, so one rising pass flattens every tree.
    for relay in range(len(parents)):
        parents[relay] = parents[parents[relay]]
        if parents[relay] != relay:
            totals[parents[relay]] += totals[relay]
    for source in range(len(sizes)):
        sizes[source] = totals[parents[leave.targets[leave.offsets[source]]]]


@inline
def _find(parents: Nodes, relay: int) -> int:
    while parents[relay] != relay:
        parents[relay] = parents[parents[relay]]
        relay = parents[relay]
    return relay


def _directed_reach(out: Csr) -> Reach:
    """Section 2.4 of the paper: dynamic programming over the DAG of strong components."""
    dag = condense(out)
    largest = int(dag.weights.argmax())
    below = np.zeros(len(dag.weights), np.bool_)
    _mark_below(dag.arcs, largest, below)
    bounds = Reach(np.empty_like(dag.weights), np.empty_like(dag.weights))
    reach = int(dag.weights[below].sum())
    _bound_components(dag, largest, reach, below, np.zeros_like(dag.weights), bounds)
    return Reach(bounds.alpha[dag.component_of], bounds.omega[dag.component_of])


@kernel
def _mark_below(arcs: Csr, top: int, below: Flags) -> None:
    below[top] = True
    for component in range(top, -1, -1):
        if below[component]:
            for arc in range(arcs.offsets[component], arcs.offsets[component + 1]):
                below[arcs.targets[arc]] = True


@kernel
def _bound_components(
    dag: Dag, largest: int, its_reach: int, below: Flags, outside: Counts, bounds: Reach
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
            heaviest = max(heaviest, bounds.alpha[other])
            paths += bounds.omega[other]
            paths_outside += outside[other]
        weight = dag.weights[component]
        if not below[component]:
            outside[component] = min(weight + paths_outside, everyone - its_reach)
        bounds.alpha[component] = its_reach if component == largest else weight + heaviest
        bounds.omega[component] = min(weight + paths, its_reach + outside[component])
