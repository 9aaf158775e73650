"""Any graph, with no database."""

from collections.abc import Hashable, Iterable, Sequence
from os import PathLike
from typing import Any

import polars as pl

from imdb_centrality.api import arguments as a
from imdb_centrality.errors import CentralityError
from imdb_centrality.progress import SILENT, Progress
from imdb_centrality.search.methods import Measure, Method, check_measure, check_search


def top_closeness(
    edges: Any,
    k: int | None = 10,
    *,
    directed: bool | None = None,
    ties: bool = False,
    measure: Measure = "closeness",
    among: a.StrPath | Iterable[Hashable] | None = None,
    method: Method = "batched",
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: Progress = SILENT,
) -> pl.DataFrame:
    """The k nodes of greatest closeness in any unweighted graph, exactly; or all, with `k=None`.

    A node that reaches r of the n nodes, itself included, at distances that add up to f has
    closeness (r - 1)^2 / ((n - 1) f). See Borassi, Crescenzi and Marino, arXiv 1507.01490.

    `edges` is a networkx or igraph graph, which keeps its own direction unless told; a list, array
    or frame with a row for each edge; a tuple (tails, heads) of two arrays; a scipy sparse matrix,
    whose every row is a node; or the path of a graph file. `among` is the nodes to rank, or the
    path of a file of them. The arguments from `header` to `encoding` are those of `graph`.

    >>> top_closeness([("a", "b"), ("b", "c")], k=1).row(0)
    (1, 'b', 1.0, 1.0, 3, 2)
    """
    from imdb_centrality.app.networks import flagged, ids_in, search_network
    from imdb_centrality.networks.hints import make_hints
    from imdb_centrality.networks.network import from_file, from_listing
    from imdb_centrality.networks.objects import from_object, is_graph

    top, threads = a.top_of(k, ties, method), a.threads_of(threads)
    progress = a.progress_of(progress)
    check_search(top.k, method)
    check_measure(measure)
    directed = _flag(directed, "directed")
    hints = make_hints(
        _flag(header, "header"),
        columns if columns is None or isinstance(columns, str) else map(str, a.each(columns)),
        None if delimiter is None else a.text_of(delimiter, "delimiter"),
        _flag(comments, "comments"),
        None if encoding is None else a.text_of(encoding, "encoding"),
    )
    if isinstance(among, str | PathLike):
        among = ids_in(a.path_of(among, "among"), progress)
    group = None if among is None else _hashable(a.each(among))
    if isinstance(edges, str | PathLike):
        network = from_file(a.path_of(edges, "edges"), bool(directed), hints, progress)
    else:
        directed = is_graph(edges) if directed is None else directed
        network = from_listing(from_object(edges, hints.columns), directed)
    flags = None if group is None else flagged(network, [group], progress)
    return search_network(network, top.k, top.ties, method, threads, progress, measure, flags)[0]


def _flag(value: Any, name: str) -> bool | None:
    """Text is refused, since "no" would count as true."""
    if value is not None and (isinstance(value, Iterable) or value not in (0, 1)):
        raise CentralityError(f"{name} takes True or False, not {value!r:.40}.")
    return None if value is None else bool(value)


def _hashable(ids: list[Any]) -> list[Hashable]:
    try:
        return list(dict.fromkeys(ids))
    except TypeError as error:
        raise CentralityError(
            "among takes node ids, or a file of them. A list, a set or a dict cannot be an id."
        ) from error
