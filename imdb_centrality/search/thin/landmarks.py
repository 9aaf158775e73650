"""Ceilings on closeness from whole searches, each of which bounds everyone in its component.

In an undirected graph d(v, w) >= |d(s, v) - d(s, w)| for any landmark s (Bergamini et al., arXiv
1704.01077). That is tight only for the w that lie in line with s and v. So the component is cut
into sectors around its middle, and v's distances to each sector are bounded by whichever landmark
does best there. The sectors part the nodes, so their bounds add up to one on farness.
"""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import kernel, wide
from imdb_centrality.search.arrays import UNREACHABLE, Bits, CountRows, Counts, Flags, Nodes
from imdb_centrality.search.board import Board
from imdb_centrality.search.bounds import SAFETY
from imdb_centrality.search.paper.reach import Sizes
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.totals import totals_of

SECTORS = 32
FEWEST = 600  # Fewer sources than this in a component are soon searched without landmarks.
_COMPONENTS = 8
_WORTH = 4  # A landmark costs about as much as so many lanes, and should rule out more.
_TRIAL = 48  # The landmarks over which that is judged.
_POLLED = 64  # Of a relay's nodes, in looking for a parent.


def search_by_landmarks(
    paths: Paths,
    cliques: slice,
    sources: Nodes,
    node_of: Nodes,
    reach: NDArray[np.int32],
    board: Board,
    stopped: threading.Event,
) -> Nodes:
    """Score or rule out what pays, in the largest components. Returns the sources so settled."""
    settled = [sources[:0]]
    for _ in range(_COMPONENTS):
        sources = sources[reach[sources] >= max(board.threshold[0], FEWEST)]
        if len(sources) < max(FEWEST, 0 if board.threshold[0] else _WORTH * board.goal.k):
            break
        start = int(node_of[sources[np.argmax(reach[sources])]])
        component = Landmarks(paths, cliques, start, node_of[sources], board)
        inside = sources[component.inside]
        settled.append(np.delete(inside, component.search(inside, stopped)))
        sources = sources[~component.inside]
    return np.concatenate(settled)


class _Bounds(NamedTuple):
    """For some nodes, no more than the sums of their distances."""

    nodes: Nodes
    by_sector: Sizes  # In units of 2^shift.
    farness: Counts
    shift: int


class Landmarks:
    """Bounds on the farness of those of `nodes` that are `inside` the component of `start`."""

    def __init__(
        self, paths: Paths, cliques: slice, start: int, nodes: Nodes, board: Board
    ) -> None:
        self._paths, self._cliques, self._board = paths, cliques, board
        members, distances = paths.search(start, cliques)
        self._arcs, self._others = paths.arcs(members), len(members) - 1
        board.count_arcs(self._arcs)
        self.inside: Flags = distances[nodes] != UNREACHABLE
        nodes, greatest_sum = nodes[self.inside], 2 * int(distances[members[-1]]) * len(members)
        by_sector, farness = np.zeros((len(nodes), SECTORS), np.int32), np.zeros(len(nodes), int)
        self.bounds = _Bounds(nodes, by_sector, farness, max(greatest_sum.bit_length() - 31, 0))
        self._left = np.arange(len(nodes), dtype=np.uint32)  # Places in `bounds`, likeliest last.

        # The middle is as near as can be to both ends.
        landmarks = [self._search(int(members[-1]))]
        landmarks.append(self._search(int(landmarks[0][0][-1])))
        spread = sum(np.square(away.take(members), dtype=np.float64) for _, away in landmarks)
        middle = self._search(int(members[np.argmin(spread)]))
        self._sectors = np.zeros(len(distances), np.uint8)
        parents, sizes, numbers = np.ones((3, len(distances)), np.uint32)
        _cut_sectors(paths.relays, *middle, parents, sizes, numbers, self._sectors)
        for landmark in (*landmarks, middle):
            self._tighten(*landmark)

    def search(self, sources: Nodes, stopped: threading.Event) -> Nodes:
        """Score the likeliest, and take it for a landmark, while that pays. Returns who is left."""
        counts: list[int] = []
        while len(self._left) and not stopped.is_set():
            place, self._left = self._left[-1], self._left[:-1]
            levels = self._tighten(*self._search(int(self.bounds.nodes[place])))
            self._board.record(sources[place : place + 1], totals_of([levels]))
            if self._board.threshold[0]:
                counts.append(len(self._left))
            if len(counts) > _TRIAL and counts[-_TRIAL] - counts[-1] < _TRIAL * _WORTH < counts[-1]:
                break
        return self._left

    def _tighten(self, members: Nodes, distances: Nodes) -> Counts:
        """Take in one landmark's search. Returns the sizes of its levels."""
        gaps = np.zeros((int(distances[members[-1]]) + 3, SECTORS), np.int64)
        levels, threshold = np.empty(len(gaps) - 2, np.int64), self._board.threshold[0]
        _sum_gaps(members, distances, self._sectors, gaps, levels)
        farthest = SAFETY * float(self._others) ** 2 / threshold if threshold else np.inf
        self._left = self._left[: _raise(gaps, distances, self.bounds, self._left, farthest)]
        return levels

    def _search(self, node: int) -> tuple[Nodes, Nodes]:
        self._board.count_arcs(self._arcs)
        return self._paths.search(node, self._cliques)


@kernel
def _cut_sectors(
    graph: RelayGraph,
    members: Nodes,
    distances: Nodes,
    parents: Nodes,
    sizes: Nodes,
    numbers: Nodes,
    sectors: Bits,
) -> None:
    """Equal runs of a walk round the search's tree. Any sectors are sound; these are narrow."""
    leave, arrive = graph.leave.push, graph.arrive.push
    for node in members[:0:-1]:
        parents[node] = members[0]
        for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
            others = arrive.targets[arrive.offsets[relay] : arrive.offsets[relay + 1]]
            for other in others[:_POLLED]:
                if distances[other] < distances[node]:
                    parents[node] = other
        sizes[parents[node]] += sizes[node]
    for node in members[1:]:
        number = numbers[parents[node]]
        numbers[parents[node]] += sizes[node]
        numbers[node] = number + 1
        sectors[node] = wide(number) * SECTORS // len(members)


@kernel
def _sum_gaps(
    members: Nodes, distances: Nodes, sectors: Bits, gaps: CountRows, levels: Counts
) -> None:
    """For each level i and sector, the sum of |i - j| over the sector's nodes, at levels j.

    The last two rows are scratch.
    """
    total, slope = gaps[-1], gaps[-2]
    for node in members:
        gaps[distances[node], sectors[node]] += 1
    for level in range(len(levels)):
        for sector in range(SECTORS):
            total[sector] += level * gaps[level, sector]
            slope[sector] -= gaps[level, sector]
    for level in range(len(levels)):
        size = 0
        for sector in range(SECTORS):
            here, gaps[level, sector] = gaps[level, sector], total[sector]
            slope[sector] += 2 * here
            total[sector] += slope[sector]
            size += here
        levels[level] = size


@kernel
def _raise(gaps: CountRows, distances: Nodes, bounds: _Bounds, left: Nodes, farthest: float) -> int:
    """Keep in `left` those whose farness may be within `farthest`, and count them."""
    nodes, by_sector, farness, shift = bounds
    kept, best, least = 0, 0, np.inf
    for place in left:
        own, offered, total = by_sector[place], gaps[distances[nodes[place]]], 0
        for sector in range(len(own)):
            own[sector] = max(own[sector], np.int32(offered[sector] >> shift))
            total += wide(own[sector])
        farness[place] = total = total << shift
        if total < least:
            best, least = kept, total
        left[kept] = place
        kept += total <= farthest
    if kept:
        left[best], left[kept - 1] = left[kept - 1], left[best]
    return kept
