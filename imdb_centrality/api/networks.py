"""Any graph, with no database."""

from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from imdb_centrality.api import arguments as a
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.search.methods import Method


def top_closeness(
    edges: Any,
    k: int = 10,
    *,
    directed: bool = False,
    ties: bool = False,
    method: Method = "batched",
    threads: int | None = None,
    progress: Progress = SILENT,
) -> pl.DataFrame:
    """The k nodes of greatest closeness in any unweighted graph, exactly.

    A node that reaches r of the n nodes, itself included, at distances that add up to f has
    closeness (r - 1)^2 / ((n - 1) f). See Borassi, Crescenzi and Marino, arXiv 1507.01490.

    `edges` is a list, array or polars frame with a row for each edge; a tuple (tails, heads) of
    two arrays; a scipy sparse matrix, whose every row is a node; or the path of an edge list.

    >>> top_closeness([("a", "b"), ("b", "c")], k=1).row(0)
    (1, 'b', 1.0, 1.0, 3, 2)
    """
    from imdb_centrality.app.networks import search_network
    from imdb_centrality.networks.network import from_arrays, from_file

    if isinstance(edges, str | PathLike):
        network = from_file(Path(edges), directed, None, None, progress)
    else:
        network = from_arrays(edges, directed)
    k, threads = a.whole(k, "k"), a.threads_of(threads)
    return search_network(network, k, ties, method, threads, progress)[0]
