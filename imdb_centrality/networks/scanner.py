"""Lines of plain integers, read in one compiled pass.

It is only a short cut: it gives up on any block that holds a line which `edges` might read in
another way, or refuse.
"""

import numpy as np
import polars as pl

from imdb_centrality.compiler.bytes import Bytes
from imdb_centrality.compiler.jit import kernel, wide
from imdb_centrality.networks.sample import Layout
from imdb_centrality.search.arrays import Counts

_NEWLINE, _TAB, _SPACE, _QUOTE, _APOSTROPHE, _ZERO, _OPEN, _CLOSE = b"\n\t \"'0{}"
_MOST_DIGITS = 18


def scan(data: bytes, layout: Layout) -> pl.DataFrame | None:
    """The columns `tail` and `head` of some whole lines, or None if any is not plain."""
    if layout.delimiter is None or layout.beside or not data.isascii():
        return None
    text, width = np.frombuffer(data, np.uint8), layout.width or len(data)
    tails, heads = np.empty((2, np.count_nonzero(text == _NEWLINE)), np.int64)
    mark = ord(layout.delimiter)
    edges = _scan(text, mark, *layout.ends, width, layout.attributes, tails, heads)
    return None if edges < 0 else pl.DataFrame({"tail": tails[:edges], "head": heads[:edges]})


@kernel
def _scan(
    text: Bytes,
    mark: int,
    tail_at: int,
    head_at: int,
    width: int,
    attributes: bool,
    tails: Counts,
    heads: Counts,
) -> int:
    """The number of edges, or -1. `text` ends in a newline, which stops every inner loop."""
    also, blank = (_TAB, _TAB) if mark == _SPACE else (mark, _SPACE)  # These part, and pad.
    at = edges = 0
    while at < len(text):
        if text[at] == _NEWLINE:
            at += 1
            continue
        for cell in range(max(tail_at, head_at) + 1):
            if cell:
                if text[at] != mark and text[at] != also:
                    return -1
                at += 1
            while text[at] == _SPACE or text[at] == blank:
                at += 1
            start, number = at, 0
            while text[at] >= _ZERO and text[at] <= _ZERO + 9:
                number = 10 * number + wide(text[at]) - _ZERO
                at += 1
            if not 0 < at - start <= _MOST_DIGITS or (text[start] == _ZERO and at - start > 1):
                return -1
            if cell == tail_at:
                tails[edges] = number
            elif cell == head_at:
                heads[edges] = number
        edges += 1
        if text[at] == _NEWLINE:
            at += 1
            continue
        if text[at] != mark and text[at] != also:
            return -1
        start, cells = at, max(tail_at, head_at) + 1
        while text[at] != _NEWLINE:
            if text[at] == _QUOTE or (text[at] < _SPACE and text[at] != _TAB):
                return -1
            if mark == _SPACE:
                cells += text[at] <= _SPACE and text[at + 1] > _SPACE
            else:
                cells += text[at] == mark
            at += 1
        if attributes:
            opened = text[start + 1] == _OPEN and text[at - 1] == _CLOSE
            if not opened or (at - start > 3 and text[start + 2] != _APOSTROPHE):
                return -1
        elif cells > width:
            return -1
        at += 1
    return edges
