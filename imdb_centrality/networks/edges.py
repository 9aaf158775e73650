"""Edge lists: as SNAP, networkx, pandas, R, igraph and Gephi write them, or a spreadsheet."""

import re
from collections.abc import Iterator
from itertools import chain

import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.networks import sample as s
from imdb_centrality.networks.hints import Hints
from imdb_centrality.networks.layout import guess_layout
from imdb_centrality.networks.listing import Listing, as_integers, numbered
from imdb_centrality.networks.lookalikes import refuse_sizes
from imdb_centrality.networks.rows import read_rows
from imdb_centrality.networks.sample import Layout
from imdb_centrality.output.escape import FORMULA
from imdb_centrality.text.file import Block, TextFile

_ENDS = pl.col("tail", "head")


def read_edge_list(file: TextFile, blocks: Iterator[Block], hints: Hints) -> Listing:
    lines, blocks = opening(blocks)
    layout = guess_layout(file, lines, hints)
    edges = typed(file, _unguarded(read_rows(file, blocks, layout, hints), layout))
    if not len(edges):
        raise CentralityError(
            f"{file.path} has no edges. Write two node ids on each line"
            + (", or give --no-comments if ids open with # or %." if lines[1:] else ".")
        )
    texts = [text for line, text in lines if line >= layout.first_line]
    rows = [s.cells_of(text, layout.delimiter) for text in texts if not re.match(s.MARKED, text)]
    listing = numbered(edges["tail"], edges["head"])
    if hints.header is None and not layout.first_line and rows:
        if edges["tail"].dtype.is_integer():
            refuse_sizes(file, rows[0], edges[1:])
        elif len(edges) > 2 and not edges[1:].select(_among(edges.row(0))).item():
            file.note("the first row's ids are in no other row. If it is a header, give --header.")
    known = {*layout.ends, *(at for at, heading in enumerate(layout.headings) if not heading)}
    if any(
        cell not in ("", "{}") for row in rows for at, cell in enumerate(row) if at not in known
    ):
        file.note("has more than two columns. The others are ignored: edges have no weights.")
    if layout.beside:
        kinds = edges[str(layout.beside[0])].str.to_lowercase()
        if kinds.is_in(["directed", "undirected"]).fill_null(False).all():
            return listing._replace(one_way=(kinds == "directed").to_numpy())
    return listing


def opening(blocks: Iterator[Block]) -> tuple[list[tuple[int, str]], Iterator[Block]]:
    """The first lines that are not empty, with their numbers; and all the blocks again."""
    lines: list[tuple[int, str]] = []
    taken, rows = [], 0
    for block in blocks:
        taken.append(block)
        for number, found in enumerate(re.finditer(rb"(.*)\n", block.data), block.first_line):
            if not re.match(s.EMPTY, text := found[1].decode()):
                marked = bool(re.match(s.MARKED, text))
                if not marked or len(lines) < 2 * s.SAMPLE:
                    lines.append((number, text))
                if (rows := rows + (not marked)) == s.SAMPLE:
                    return lines, chain(taken, blocks)
    return lines, iter(taken)


def typed(file: TextFile, edges: pl.DataFrame) -> pl.DataFrame:
    """With integers for ends if every id is one, and otherwise text."""
    if edges["tail"].dtype != pl.String:
        return edges
    tails, heads = as_integers(edges["tail"]), as_integers(edges["head"])
    if not (others := tails.null_count() + heads.null_count()):
        return edges.with_columns(tail=tails, head=heads)
    odd = pl.concat([edges["tail"].filter(tails.is_null()), edges["head"].filter(heads.is_null())])
    if odd.str.contains(r"^[0-9](\.[0-9]+)?E\+[0-9]+$").all():
        raise CentralityError(
            f"{file.path} has ids such as {odd[0]}, which a spreadsheet may have rounded. Save "
            "them again with all their digits."
        )
    if others < len(edges):
        file.note(f"most ids are whole numbers, but {odd[0][:40]!r} is not: all are read as text.")
    return edges


def _among(ids: tuple[str, ...]) -> pl.Expr:
    return pl.any_horizontal(_ENDS.is_in(ids[:2])).any()


def _unguarded(edges: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Without the apostrophes that `export` puts before formulas, if it put one before each."""
    if layout.headings[:2] != ("source", "target") or edges["tail"].dtype != pl.String:
        return edges
    formula = _ENDS.str.contains(FORMULA)
    if edges.select(pl.any_horizontal(formula & ~_ENDS.str.starts_with("'")).any()).item():
        return edges
    return edges.with_columns(_ENDS.str.replace(f"^'({FORMULA[1:]})", "$1"))
