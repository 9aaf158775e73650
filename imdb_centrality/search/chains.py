"""All shortest paths between two nodes of a hypergraph, by bidirectional BFS (Pohl, 1971).

A BFS starts from each end, and the one with the smaller frontier takes the next step.
Once they meet, walking back from the meeting nodes keeps just what lies on a shortest path. Paths
may be far too many to list, so the result is their *links*: a node, a hyperedge and the next node.

So little of the graph is visited that numpy is enough, which saves the time that it takes to load
numba.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from imdb_centrality.graph.arrays import Csr, Hypergraph, Nodes, all_nodes, offsets_of, sorted_by

Link = tuple[int, int, int]

# Building the index of each node's hyperedges takes about as long as this many passes through all
# the members.
_MOST_PASSES = 24


class Members(NamedTuple):
    """Pairs of a hyperedge and one of its members, sorted by hyperedge."""

    hyperedges: Nodes
    nodes: Nodes

    def where(self, column: Nodes, wanted: Nodes) -> "Members":
        is_kept = np.isin(column, wanted)
        return Members(self.hyperedges[is_kept], self.nodes[is_kept])

    def pairs(self) -> Iterator[tuple[int, int]]:
        return zip(self.hyperedges.tolist(), self.nodes.tolist(), strict=True)

    def of(self, hyperedge: int) -> list[int]:
        first, stop = self.hyperedges.searchsorted(np.array([hyperedge, hyperedge + 1], np.uint32))
        return list(self.nodes[first:stop].tolist())


class Step(NamedTuple):
    """One step of all the paths. Within a hyperedge, each of its tails links to each head."""

    tails: Members
    heads: Members

    def size(self) -> int:
        """The number of links."""
        tails, heads = (np.unique_counts(side.hyperedges).counts for side in self)
        return int(tails @ heads)

    def links(self) -> Iterator[Link]:
        """By tail, then hyperedge, then head."""
        for tail, hyperedge in sorted(pair[::-1] for pair in self.tails.pairs()):
            yield from ((tail, hyperedge, head) for head in sorted(self.heads.of(hyperedge)))


def shortest_paths(
    memberships: "Memberships", start: int, end: int, hyperedges: slice = slice(None)
) -> list[Step] | None:
    """The steps from `start` to `end` through a range of the hyperedges, or None if no path."""
    graph = memberships.graph
    first, stop, _ = hyperedges.indices(graph.members.rows)
    forward, backward = _HalfBfs(graph, start), _HalfBfs(graph, end)
    meeting = forward.frontier[forward.frontier == end]
    while not len(meeting):
        side, other = sorted([forward, backward], key=lambda side: len(side.frontier))
        own = memberships.of(side.frontier)
        side.expand(own[(own >= first) & (own < stop)])
        if not len(side.frontier):
            return None
        meeting = side.frontier[other.is_seen[side.frontier]]
    there = [Step(nearer, farther) for nearer, farther in forward.walk_back(meeting)]
    onward = [Step(farther, nearer) for nearer, farther in backward.walk_back(meeting)]
    return there[::-1] + onward


def first_path(steps: list[Step]) -> list[Link]:
    """The path that takes the lowest hyperedge, and then the lowest node, at each step."""
    path: list[Link] = []
    for tails, heads in steps:
        node = path[-1][2] if path else int(tails.nodes[0])
        hyperedge = int(tails.hyperedges[tails.nodes == node][0])
        path.append((node, hyperedge, min(heads.of(hyperedge))))
    return path


class Paths:
    """The shortest paths as sequences of nodes, in lexicographic order.

    Any one of them can be had without listing those before it, and their `number` has no limit.
    """

    def __init__(self, steps: list[Step]) -> None:
        self._start, self._end = int(steps[0].tails.nodes[0]), int(steps[-1].heads.nodes[0])
        self._exits: dict[int, list[int]] = defaultdict(list)  # The hyperedges that lead onward.
        self._heads: dict[int, list[int]] = defaultdict(list)  # Where each hyperedge leads.
        self._paths_from = {self._end: 1}
        for tails, heads in reversed(steps):
            for hyperedge, node in heads.pairs():
                self._heads[hyperedge].append(node)
            for hyperedge, node in tails.pairs():
                self._exits[node].append(hyperedge)
            by_exits: dict[tuple[int, ...], int] = {}  # Most of a large cast have the same exits.
            for node in set(tails.nodes.tolist()):
                if (exits := tuple(self._exits[node])) not in by_exits:
                    by_exits[exits] = sum(self._paths_from[head] for head in self._successors(node))
                self._paths_from[node] = by_exits[exits]
        self.number = self._paths_from[self._start]

    def nth(self, index: int) -> list[int]:
        """The nodes of one path, counted from 0."""
        path = [self._start]
        while path[-1] != self._end:
            for head in sorted(self._successors(path[-1])):
                if index < self._paths_from[head]:
                    break
                index -= self._paths_from[head]
            path.append(head)
        return path

    def hyperedges(self, tail: int, head: int) -> list[int]:
        """All that join two neighbours on a path, in ascending order."""
        return [hyperedge for hyperedge in self._exits[tail] if head in self._heads[hyperedge]]

    def _successors(self, node: int) -> set[int]:
        return {head for hyperedge in self._exits[node] for head in self._heads[hyperedge]}


class _HalfBfs:
    """One half of the bidirectional BFS: that from one end."""

    def __init__(self, graph: Hypergraph, source: int) -> None:
        self._members = graph.members
        self.frontier = np.array([source], np.uint32)
        self.is_seen = np.zeros(graph.size, np.bool_)
        self.is_seen[source] = True
        self._levels: list[tuple[Nodes, Members]] = []  # Each frontier, and all that it reached.

    def expand(self, hyperedges: Nodes) -> None:
        """Take one step, given the hyperedges of the frontier."""
        reached = Members(*self._members.entries(hyperedges))
        self._levels.append((self.frontier, reached))
        self.frontier = _distinct(reached.nodes[~self.is_seen[reached.nodes]])
        self.is_seen[self.frontier] = True

    def walk_back(self, nodes: Nodes) -> Iterator[tuple[Members, Members]]:
        """Walk from these nodes back to the source. Each step is its nearer and farther ends."""
        for frontier, reached in reversed(self._levels):
            farther = reached.where(reached.nodes, nodes)
            nearer = reached.where(reached.hyperedges, farther.hyperedges)
            nearer = nearer.where(nearer.nodes, frontier)
            yield nearer, farther
            nodes = nearer.nodes


class Memberships:
    """Finds the hyperedges of some nodes: by a pass through all of them, or later by an index.

    A caller that needs many paths in one graph should reuse one instance, and so its index.
    """

    def __init__(self, graph: Hypergraph) -> None:
        self.graph, self._passes = graph, 0
        self._index: Csr | None = None

    def of(self, nodes: Nodes) -> Nodes:
        if self._index is not None or self._passes >= _MOST_PASSES:
            return _distinct(self.index().entries(nodes)[1])
        self._passes += 1
        members, is_wanted = self.graph.members, np.zeros(self.graph.size, np.bool_)
        is_wanted[nodes] = True
        arcs = np.flatnonzero(is_wanted[members.targets])
        return _distinct((members.offsets.searchsorted(arcs, "right") - 1).astype(np.uint32))

    def index(self) -> Csr:
        if self._index is None:
            members = self.graph.members
            hyperedges = np.repeat(all_nodes(members.rows), members.degrees())
            offsets = offsets_of(np.bincount(members.targets, minlength=self.graph.size))
            self._index = Csr(offsets, sorted_by(members.targets, hyperedges))
        return self._index


def _distinct(numbers: Nodes) -> Nodes:
    """In ascending order. For these sizes, sorting is faster than the hashing of `np.unique`."""
    ordered = np.sort(numbers)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])
