"""Ceilings on closeness from whole searches, each of which bounds everyone in its component.

In an undirected graph d(v, w) >= |d(s, v) - d(s, w)| for any landmark s (Bergamini et al., arXiv
1704.01077). That is tight only for the w that lie in line with s and v. So the component is cut into
sectors around its middle, and v's distances to each sector are bounded by whichever landmark does
best there. The sectors part the nodes, so their bounds add up to one on farness.
"""

import os
import threading

import numpy as np
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.search.arrays import Bits, CountRows, Counts, Nodes
from imdb_centrality.search.board import Board
from imdb_centrality.search.bounds import SAFETY
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.relays import RelayGraph
from imdb_centrality.search.totals import totals_of

SECTORS = 32
_ENDS = 4  # Searches from the graph's ends, which find its middle.
_COMPONENTS = 8
# Landmarks stop when so many of them have ruled out fewer than this each: lanes are then cheaper.
_TRIAL, _LEAST_YIELD = 48, 3
FAR = int(os.environ.get("FAR", 2))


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
    settled, tried = [sources[:0]], 0
    while len(sources) > _TRIAL and (tried := tried + 1) <= _COMPONENTS:
        if board.goal.k >= len(sources) and not board.threshold[0]:
            break
        start = sources[np.argmax(reach[sources])]
        if SAFETY * (reach[start] - 1) < board.threshold[0] or reach[start] < _TRIAL:
            break
        component = Landmarks(paths, cliques, int(node_of[start]), node_of[sources], board)
        inside = sources[component.places]
        settled.append(inside[component.search(inside, stopped)])
        sources = np.delete(sources, component.places)
    return np.concatenate(settled)


class Landmarks:
    """Bounds on the farness of those of `nodes` that are in the component of `start`."""

    def __init__(
        self, paths: Paths, cliques: slice, start: int, nodes: Nodes, board: Board
    ) -> None:
        self._paths, self._cliques, self._board = paths, cliques, board
        members, distances = self._search(start)
        self.places = np.flatnonzero(distances[nodes] < len(members))  # Among `nodes`.
        self.nodes = nodes[self.places]
        self.farness = np.zeros(len(self.nodes), np.int64)  # No more than the truth.
        self._by_sector = np.zeros((len(self.nodes), SECTORS), np.int64)
        self._others = len(members) - 1

        ends, nearest, spread = [], distances[members], np.zeros(len(members))
        for _ in range(_ENDS):
            ends.append(self._search(int(members[nearest.argmax()])))
            away = ends[-1][1][members]
            nearest = np.minimum(nearest, away) if ends[1:] else away
            spread += np.square(away, dtype=np.float64)
        around, distances = self._search(int(members[spread.argmin()]))
        self._sectors = np.empty(len(distances), np.uint8)
        parents, sizes, firsts = np.ones((3, len(distances)), np.uint32)
        _cut_sectors(paths.relays, around, distances, parents, sizes, firsts, self._sectors)
        self._rim = np.zeros(SECTORS, np.uint32) + around[-1]
        self._rim[self._sectors[around]] = around
        self._first = [(around, distances), *ends]

    def search(self, sources: Nodes, stopped: threading.Event) -> NDArray[np.bool_]:
        """Take the likeliest node as the next landmark, and now and then one on the rim."""
        left, counts = np.arange(len(self.nodes), dtype=np.uint32), []
        rim = self._rim[np.argsort(np.arange(SECTORS) * 13 % SECTORS)].tolist()
        self.tighten(*self._first.pop(0), left)
        while len(left) and not stopped.is_set():
            if self._first and len(counts):
                self.tighten(*self._first.pop(), left)
            elif rim and len(counts) % FAR and len(left) > 2 * self._board.goal.k % 2**31:
                self.tighten(*self._search(rim.pop()), left)
            else:
                best = self.farness[left].argmin()
                place, left = left[best], np.delete(left, best)
                levels = self.tighten(*self._search(int(self.nodes[place])), left)
                self._board.record(sources[place : place + 1], totals_of([levels]))
            threshold = self._board.threshold[0]
            left = left[threshold * self.farness[left] <= SAFETY * float(self._others) ** 2]
            counts.append(len(left))
            if (
                len(counts) > _TRIAL
                and counts[-_TRIAL] - len(left) < _TRIAL * _LEAST_YIELD < len(left)
                and threshold
            ):
                break
        if os.environ.get("V"):
            print(len(counts), counts[::5])
        settled = np.ones(len(self.nodes), np.bool_)
        settled[left] = False
        return settled

    def tighten(self, members: Nodes, distances: Nodes, places: Nodes) -> Counts:
        """Raise some of the bounds by one landmark's search. Returns the sizes of its levels."""
        gaps = np.zeros((int(distances[members[-1]]) + 1, SECTORS), np.int64)
        levels = np.zeros(len(gaps), np.int64)
        _sum_gaps(members, distances, self._sectors, gaps, levels, np.zeros((2, SECTORS), np.int64))
        _raise(gaps, distances, self.nodes, places, self._by_sector, self.farness)
        return levels

    def _search(self, node: int) -> tuple[Nodes, Nodes]:
        found = self._paths.search(node, self._cliques)
        self._board.count_arcs(self._paths.arcs(found[0]))
        return found


@kernel
def _cut_sectors(
    graph: RelayGraph,
    members: Nodes,
    distances: Nodes,
    parents: Nodes,
    sizes: Nodes,
    firsts: Nodes,
    sectors: Bits,
) -> None:
    """Equal runs of a walk round the search's tree. Any sectors are sound; these are narrow."""
    leave, arrive = graph.leave.push, graph.arrive.push
    for node in members[:0:-1]:
        parents[node] = members[0]
        for relay in leave.targets[leave.offsets[node] : leave.offsets[node + 1]]:
            for other in arrive.targets[
                arrive.offsets[relay] : min(arrive.offsets[relay + 1], arrive.offsets[relay] + 64)
            ]:
                if distances[other] < distances[node]:
                    parents[node] = other
        sizes[parents[node]] += sizes[node]
    sectors[members[0]] = 0
    for node in members[1:]:
        number = firsts[parents[node]]
        firsts[parents[node]] += sizes[node]
        firsts[node] = number + 1
        sectors[node] = np.int64(number) * SECTORS // len(members)


@kernel
def _sum_gaps(
    members: Nodes,
    distances: Nodes,
    sectors: Bits,
    gaps: CountRows,
    levels: Counts,
    sums: CountRows,
) -> None:
    """For each level i and sector, the sum of |i - j| over the sector's nodes, at levels j."""
    for node in members:
        gaps[distances[node], sectors[node]] += 1
    total, slope = sums[0], sums[1]
    for level in range(len(gaps)):
        for sector in range(SECTORS):
            total[sector] += level * gaps[level, sector]
            slope[sector] -= gaps[level, sector]
    for level in range(len(gaps)):
        size = 0
        for sector in range(SECTORS):
            here, gaps[level, sector] = gaps[level, sector], total[sector]
            slope[sector] += 2 * here
            total[sector] += slope[sector]
            size += here
        levels[level] = size


@kernel
def _raise(
    gaps: CountRows, distances: Nodes, nodes: Nodes, places: Nodes, best: CountRows, farness: Counts
) -> None:
    for place in places:
        level, total = distances[nodes[place]], 0
        for sector in range(SECTORS):
            best[place, sector] = max(best[place, sector], gaps[level, sector])
            total += best[place, sector]
        farness[place] = total
