"""`graph`: the best nodes of any graph, with no database."""

import unicodedata
from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from imdb_centrality import options as o
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.arrays import Flags
from imdb_centrality.methods import EVERYONE, Measure, Method, other_nodes
from imdb_centrality.networks.network import Network
from imdb_centrality.output.message import Message
from imdb_centrality.output.words import counted, listed
from imdb_centrality.progress import Progress
from imdb_centrality.search.ranking import Query, Ranking
from imdb_centrality.search.scores import closeness_fraction
from imdb_centrality.search.topk import top_k
from imdb_centrality.text.file import TextFile, numbered_lines

_SHOWN = 10


def search_network(
    network: Network,
    k: int,
    ties: bool,
    method: Method,
    threads: int | None,
    progress: Progress,
    measure: Measure = "closeness",
    among: Flags | None = None,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The top k, and one row on what it cost."""
    k = min(k, EVERYONE)
    with Workers(threads, progress) as workers:
        found = top_k(network.graph, Query(k, measure, among), method, workers)
    nodes, arcs = network.graph.size, len(network.graph.out.targets)
    ranking = _as_frame(found.ranking, network.ids, measure)
    ratio = found.arcs / (arcs * nodes) if arcs else None
    cost = pl.DataFrame(
        {
            "nodes": [nodes],
            "arcs": [arcs],
            "arcs_visited": [int(found.arcs)],
            "performance_ratio": pl.Series([ratio], dtype=pl.Float64),
            "search_seconds": [found.seconds],
            "method": [method],
        }
    )
    return ranking if ties else ranking.head(k), cost


def _as_frame(ranking: Ranking, ids: pl.Series, measure: Measure) -> pl.DataFrame:
    """The ranking's rows, made without polars' expressions, which hang in a forked process."""
    others, all_others = ranking.reach - 1, other_nodes(len(ids))
    numerators, denominators = closeness_fraction(ranking.reach, ranking.farness)
    mean_distances = ranking.farness / np.where(others, others, np.nan)
    # numpy divides, as polars would multiply by the reciprocal, which can change the last bit.
    harmonic = {"harmonic": ranking.scores / all_others} if measure == "harmonic" else {}
    return pl.DataFrame(
        {
            "rank": ranking.ranks,
            "id": ids.gather(ranking.nodes),
            "closeness": numerators / (float(all_others) * denominators),
            **harmonic,
            "mean_distance": pl.Series(mean_distances, nan_to_null=True),
            "reach": ranking.reach,
            "farness": ranking.farness,
        }
    )


def ids_in(path: Path) -> list[str]:
    """The node ids in a file, one on each line."""
    numbered = numbered_lines(TextFile(path).blocks())
    lines = (unicodedata.normalize("NFC", line) for _, line in numbered)
    return [id for line in lines if (id := line.replace("\u00a0", " ").strip())]


def flagged(
    network: Network, groups: Sequence[Sequence[Hashable]], progress: Progress, *, from_files: bool
) -> Flags:
    """The nodes that are in every group. Text also names the node that is written that way.

    As with people, only a file may name some that are not there.
    """
    ids = network.ids.to_list()
    number = {str(id): node for node, id in enumerate(ids)} | {id: n for n, id in enumerate(ids)}
    among = np.ones(len(ids), np.bool_)
    for group in groups:
        unknown = [id for id in group if id not in number]
        if unknown and not from_files:
            shown = listed([*map(repr, unknown)], "or", most=_SHOWN)
            raise CentralityError(
                Message("{}: the graph has no node {}. ", o.AMONG, shown)
                + f"Give only its own ids, such as {ids[0]!r}."
            )
        if unknown:
            progress.tell(
                Message("{}: left out {} of no node. ", o.AMONG, counted(len(unknown), "id"))
                + f"The first is {unknown[0]!r}."
            )
        among &= np.isin(np.arange(len(ids)), [number[id] for id in group if id in number])
    if not among.any():
        raise CentralityError(
            Message("{} leaves no node to rank. ", o.AMONG)
            + f"Give one id on each line, such as {ids[0]}."
        )
    return among
