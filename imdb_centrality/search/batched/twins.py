"""Nodes of an undirected graph that must tie, so that a whole ranking searches from only one.

Two nodes with the same neighbours, apart from each other, can swap places without changing the
graph. Leaves of one hub are such twins, and so are the authors of just one paper.
"""

import numpy as np

from imdb_centrality.compiler.jit import inline, kernel, wide
from imdb_centrality.search.arrays import NO_NODE, Csr, Nodes

_MIX = 0x9E3779B1


def twins(links: Csr) -> Nodes:
    """For each node, one that stands for it: itself, or a lower twin that stands for itself."""
    chosen, marks = np.arange(links.rows, dtype=np.uint32), np.full(links.rows, NO_NODE, np.uint32)
    _find(links, np.full(4 * links.rows + 1, NO_NODE, np.uint32), marks, chosen)
    return chosen


@kernel
def _find(links: Csr, table: Nodes, marks: Nodes, chosen: Nodes) -> None:
    """A hash of the neighbours, with the node and without, suggests a twin, which is checked."""
    offsets, targets = links
    for node in range(len(chosen)):
        own, hashed = targets[offsets[node] : offsets[node + 1]], 0
        for other in own:
            hashed += _scrambled(other)
            marks[other] = node
        marks[node] = node
        for key in (hashed, hashed + _scrambled(node)):
            slot = key % len(table)
            twin = table[slot]
            if twin != NO_NODE and offsets[twin + 1] - offsets[twin] == len(own):
                # It has as many neighbours, and each is ours, or is this node in its own place.
                same = True
                for other in targets[offsets[twin] : offsets[twin + 1]]:
                    same &= marks[other] == node
                if same:
                    chosen[node] = twin
                    break
        else:
            table[hashed % len(table)] = table[(hashed + _scrambled(node)) % len(table)] = node


@inline
def _scrambled(node: int) -> int:
    mixed = (wide(node) + 1) * _MIX & 2**32 - 1
    return (mixed ^ mixed >> 15) * 0x2C1B3C6D >> 24 & 2**31 - 1
