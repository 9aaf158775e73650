"""A graph whose nodes have ids, from a file or from arrays."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.csr import arc_graph
from imdb_centrality.networks.edges import read_edges
from imdb_centrality.progress import Progress
from imdb_centrality.search.arrays import ArcGraph, check_size
from imdb_centrality.text.file import TextFile


class Network(NamedTuple):
    graph: ArcGraph
    ids: pl.Series  # Of each node, in the order that breaks ties.


def from_file(
    path: Path, directed: bool, header: bool | None, encoding: str | None, progress: Progress
) -> Network:
    file = TextFile(path, encoding)
    edges = read_edges(file, header)
    network = _numbered(edges, directed)
    loops = int((edges["tail"] == edges["head"]).sum())
    distinct = len(network.graph.out.targets) // (1 if directed else 2)
    if repeats := len(edges) - loops - distinct:
        file.note(f"{repeats:,} line(s) repeat an edge, which counts once.")
    if loops:
        file.note(f"{loops:,} self-loop(s): the node counts, the loop does not.")
    for note in file.notes:
        progress.note(note)
    return network


def from_arrays(edges: Any, directed: bool) -> Network:
    """From a sparse matrix, a frame or array with a row for each edge, or a tuple of two arrays."""
    if hasattr(edges, "tocoo"):
        return _from_matrix(edges, directed)
    try:
        if isinstance(edges, tuple):
            frame = pl.DataFrame([pl.Series(str(end), ids) for end, ids in enumerate(edges)])
        else:
            frame = edges if isinstance(edges, pl.DataFrame) else pl.DataFrame(edges, orient="row")
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise _not_edges(str(error).splitlines()[0]) from error
    if frame.width != 2 or not len(frame):
        raise _not_edges(f"their shape is {frame.shape}")
    if all(dtype.is_integer() for dtype in frame.dtypes):
        frame = frame.cast(pl.Int64)
    elif frame.dtypes != [pl.String] * 2:
        raise _not_edges(f"their types are {frame.dtypes}")
    if frame.null_count().sum_horizontal().item():
        raise _not_edges("some are null")
    return _numbered(frame.select(tail=pl.nth(0), head=pl.nth(1)), directed)


def _numbered(edges: pl.DataFrame, directed: bool) -> Network:
    ids = pl.concat([edges["tail"], edges["head"]]).unique().alias("id").to_frame()
    order = [pl.col("id")]
    if ids["id"].dtype == pl.String:  # The rule of `id_number` in staging.sql.
        digits = pl.col("id").str.extract(r"^(?:nm|tt)?(-?[0-9]+)$")
        order.insert(0, digits.cast(pl.Int128, strict=False))
    in_order = ids.sort(order, nulls_last=True)["id"]
    numbers = pl.int_range(len(in_order), dtype=pl.UInt32, eager=True)
    edges = edges.select(pl.all().replace_strict(in_order, numbers))
    return Network(arc_graph(edges, len(in_order), directed=directed), in_order)


def _from_matrix(matrix: Any, directed: bool) -> Network:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise CentralityError(f"An adjacency matrix is square and not empty, not {matrix.shape}.")
    nodes = matrix.shape[0]
    check_size(nodes)
    tails, heads = matrix.nonzero()
    edges = pl.DataFrame({"tail": tails, "head": heads})
    return Network(arc_graph(edges, nodes, directed=directed), pl.Series(np.arange(nodes)))


def _not_edges(cause: str) -> CentralityError:
    return CentralityError(
        f"These are not edges: {cause}. Give pairs of integers or of strings, a tuple "
        "(tails, heads) of two such arrays, or a scipy sparse matrix."
    )
