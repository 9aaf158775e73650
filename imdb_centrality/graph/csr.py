"""From edges to adjacency lists, by two counting sorts.

The first groups the arcs by head. Turning that round groups them by tail, with each row's heads
rising, so that repeats stand side by side.
"""

from typing import Annotated

import numpy as np
import polars as pl
from numpy.typing import NDArray

from imdb_centrality.compiler.jit import kernel
from imdb_centrality.compiler.lanes import prefetch
from imdb_centrality.search.arrays import ArcGraph, CliqueGraph, Csr, check_size
from imdb_centrality.search.relays import transposed

Ends = Annotated[NDArray[np.uint32], "Array(uint32, 1, 'C', readonly=True)"]


def adjacency(edges: pl.DataFrame, tail: str, head: str, rows: int) -> Csr:
    """The CSR from column `tail` to column `head`, with each row sorted and free of repeats."""
    tails, heads = _ends(edges[tail].to_numpy()), _ends(edges[head].to_numpy())
    by_head = _grouped(heads, tails, int(heads.max(initial=0)) + 1, both_ways=False)
    return distinct(transposed(by_head, rows), loops=True)


def clique_graph(memberships: pl.DataFrame, nodes: int, cliques: int) -> CliqueGraph:
    """The factored graph of a frame with the columns `node` and `clique`, numbered from 0."""
    check_size(nodes)
    return CliqueGraph(adjacency(memberships, "clique", "node", cliques), nodes)


def arc_graph(edges: pl.DataFrame, nodes: int, *, directed: bool) -> ArcGraph:
    """`linked`, for a frame with the columns `tail` and `head`."""
    return linked(edges["tail"].to_numpy(), edges["head"].to_numpy(), nodes, directed=directed)


def linked(tails: Ends, heads: Ends, nodes: int, *, directed: bool) -> ArcGraph:
    """The graph of these edges, without its loops and repeats."""
    check_size(nodes)
    by_head = _grouped(_ends(heads), _ends(tails), nodes, both_ways=not directed)
    out = distinct(transposed(by_head, nodes), loops=False)
    del by_head
    return ArcGraph(out, transposed(out, nodes) if directed else out, directed)


def _ends(numbers: NDArray[np.integer]) -> Ends:
    """Of one type, so that the kernel is compiled once."""
    ends = np.ascontiguousarray(numbers, np.uint32).view()
    ends.flags.writeable = False
    return ends


def _grouped(keys: Ends, values: Ends, rows: int, *, both_ways: bool) -> Csr:
    offsets = np.zeros(rows + 2, np.int64)
    targets = np.empty(len(keys) * (1 + both_ways), np.uint32)
    _group(keys, values, both_ways, Csr(offsets, targets))
    return Csr(offsets[:-1], targets)


def distinct(csr: Csr, *, loops: bool) -> Csr:
    """Without repeats that stand side by side. The arrays are reused."""
    arcs = _close_up(csr, loops)
    return Csr(csr.offsets, csr.targets[:arcs])


@kernel
def _group(keys: Ends, values: Ends, both_ways: bool, csr: Csr) -> None:
    """The offsets start a place late, and filling the rows moves them back."""
    offsets, last = csr.offsets, len(keys) - 1
    for _ in range(1 + both_ways):
        for key in keys:
            offsets[key + 2] += 1
        keys, values = (values, keys) if both_ways else (keys, values)
    for row in range(2, len(offsets)):
        offsets[row] += offsets[row - 1]
    for _ in range(1 + both_ways):
        for arc in range(len(keys)):
            prefetch(offsets, keys[min(arc + 32, last)] + 1)
            prefetch(csr.targets, offsets[keys[min(arc + 16, last)] + 1])
            slot = keys[arc] + 1
            csr.targets[offsets[slot]] = values[arc]
            offsets[slot] += 1
        keys, values = values, keys


@kernel
def _close_up(csr: Csr, loops: bool) -> int:
    """Drop the repeats from sorted rows, in place. Returns how many arcs are left."""
    start = kept = 0
    for row in range(len(csr.offsets) - 1):
        previous = -1
        for target in csr.targets[start : csr.offsets[row + 1]]:
            csr.targets[kept] = target
            kept += target != previous and (loops or target != row)
            previous = target
        start, csr.offsets[row + 1] = csr.offsets[row + 1], kept
    return kept
