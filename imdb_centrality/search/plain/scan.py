"""Searches from one node through many runs of cliques at once, such as the films of each year.

Each run has a lane: a bit in one word for each node. A level goes through the cliques in the order
in which they lie, so it needs no list of each node's cliques, which takes longer to make than this
takes to finish. In a deep graph that would be slow, and plain searches take over.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from imdb_centrality.compiler.jit import kernel, wide
from imdb_centrality.compiler.lanes import lowest_bit, prefetch
from imdb_centrality.search.arrays import (
    UNREACHABLE,
    Bits,
    CliqueGraph,
    Counts,
    Csr,
    Nodes,
    nodes_where,
)
from imdb_centrality.search.plain.paths import Paths

RUNS = 32
_PASSES = 24  # Through all the cliques, before a scan gives up.


class _Scan(NamedTuple):
    seen: Nodes  # For each node, a set of lanes.
    fresh: Bits  # A bit for each node that the last level changed.
    distances: Nodes  # In the lane that came last.
    waiting: Nodes  # For each clique, the lanes that may yet enter it.
    cliques: Nodes  # Those that have any.
    entered: Nodes  # Those that this level enters,
    entering: Nodes  # with these lanes.


def levels_in(graph: CliqueGraph, source: int, runs: Sequence[slice]) -> list[Counts]:
    """For each of up to RUNS runs, how many nodes lie at each distance through it."""
    if (found := _scan(graph, source, runs)) is None:
        paths = Paths(graph)
        return [paths.levels(source, run) for run in runs]
    return [np.trim_zeros(np.ascontiguousarray(sizes), "b") for sizes in found[0]]


def distances_from(graph: CliqueGraph, source: int) -> Nodes:
    """The distance to every node, or UNREACHABLE."""
    found = _scan(graph, source, [slice(None)])
    return Paths(graph).distances(source) if found is None else found[1]


def chain(graph: CliqueGraph, start: int, end: int) -> list[tuple[int, int, int]] | None:
    """Steps (node, clique, next node), or None if there is no chain.

    Of all the shortest, it is the one that takes the lowest clique, then node, at each step.
    """
    to_go, members_of = distances_from(graph, end), graph.members_of
    if to_go[start] == UNREACHABLE:
        return None
    own = Paths(graph).relays.leave.push.row if to_go[start] > _PASSES else members_of.rows_with
    steps, node = [], start
    while node != end:
        for clique in own(node).tolist():
            members = members_of.row(clique)
            if len(closer := members[to_go[members] < to_go[node]]):
                steps.append((node, clique, int(closer.min())))
                node = steps[-1][-1]
                break
    return steps


def _scan(graph: CliqueGraph, source: int, runs: Sequence[slice]) -> tuple[Counts, Nodes] | None:
    waiting = np.zeros(graph.members_of.rows, np.uint32)
    for lane, run in enumerate(runs):
        waiting[run] |= 1 << lane
    seen, fresh = np.zeros(graph.size, np.uint32), np.zeros(graph.size // 8 + 1, np.uint8)
    distances, cliques = np.full(graph.size, UNREACHABLE, np.uint32), nodes_where(waiting > 0)
    seen[source], fresh[source >> 3], distances[source] = 2 ** len(runs) - 1, 1 << (source & 7), 0
    scan = _Scan(seen, fresh, distances, waiting, cliques, *np.empty((2, len(cliques)), np.uint32))
    levels, left, budget = [np.ones(len(runs), np.int64)], len(cliques), _PASSES * len(cliques)
    while levels[-1].any():
        if (budget := budget - left - len(cliques) // 8) < 0:
            return None
        steps = np.zeros(RUNS + 1, np.int64)
        left = _advance(graph.members_of, scan, left, len(levels), steps)
        levels.append(steps.cumsum()[: len(runs)])
    return np.array(levels).T, distances


@kernel
def _advance(members_of: Csr, scan: _Scan, left: int, level: int, steps: Counts) -> int:
    """Take a level, and return how many cliques are left.

    `steps` gets how many more nodes each lane found than the lane before it.
    """
    offsets, members = members_of
    seen, fresh, distances, waiting, cliques, entered, entering = scan
    kept = count = 0
    for clique in cliques[:left]:
        lanes = 0
        for arc in range(np.uint64(offsets[clique]), np.uint64(offsets[np.uint32(clique + 1)])):
            member = members[arc]
            if fresh[np.uint32(member >> 3)] >> (member & 7) & 1:
                lanes |= seen[member] & waiting[clique]
                if lanes == waiting[clique]:
                    break
        entered[count], entering[count] = clique, lanes
        count += lanes != 0
        waiting[clique] ^= lanes
        cliques[kept] = clique
        kept += waiting[clique] != 0
    fresh[:] = 0
    for place in range(count):
        clique = entered[place]
        for arc in range(np.uint64(offsets[clique]), np.uint64(offsets[clique + 1])):
            prefetch(seen, members[min(arc + np.uint64(48), np.uint64(len(members) - 1))])
            member = members[arc]
            new = wide(entering[place] & ~seen[member])
            if new:
                seen[member] |= new
                fresh[np.uint32(member >> 3)] |= 1 << (member & 7)
                distances[member] = level
                edges, sign = new ^ (new << 1), 1  # Lanes mostly come in one run.
                while edges:
                    steps[lowest_bit(edges)] += sign
                    edges, sign = edges & (edges - 1), -sign
    return kept
