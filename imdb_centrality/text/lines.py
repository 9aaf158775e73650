"""Text as frames of lines, for the formats that are parsed with polars."""

from collections.abc import Iterator
from itertools import chain

import polars as pl

from imdb_centrality.text.file import Block

FRAME_BYTES = 2**24


def line_frames(blocks: Iterator[Block]) -> Iterator[pl.DataFrame]:
    """The lines that are not blank, as `line` (the number) and `text`. No frame is empty."""
    for first in blocks:
        data = bytearray()
        for block in chain([first], blocks):
            data += block.data
            if len(data) >= FRAME_BYTES:
                break
        # The blank line keeps polars from taking the first bytes for a compression's magic.
        lines = pl.read_lines(b"\n" + data, name="text").with_row_index(
            "line", first.first_line - 1
        )
        if len(lines := lines.filter(pl.col("text").str.contains(r"\S"))):
            yield lines
