"""The best nodes of any graph, with no database."""

import unicodedata
from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from imdb_centrality.errors import CentralityError
from imdb_centrality.networks.network import Network
from imdb_centrality.output.words import counted
from imdb_centrality.progress import Progress
from imdb_centrality.search.arrays import Flags
from imdb_centrality.search.methods import EVERYONE, Measure, Method, check_measure, check_search
from imdb_centrality.search.topk import Goal, top_k
from imdb_centrality.search.workers import Workers
from imdb_centrality.text.file import TextFile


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
    check_search(k, method)
    check_measure(measure)
    k = min(k, EVERYONE)
    with Workers(threads, progress) as workers:
        found = top_k(network.graph, Goal(k, measure, among), method, workers)
    nodes, arcs = network.graph.size, len(network.graph.out.targets)
    others, farness = pl.col("reach") - 1, pl.col("farness").replace(0, None).cast(pl.Float64)
    harmonic = {"harmonic": pl.col("scores") / max(nodes - 1, 1)} if measure == "harmonic" else {}
    ranking = pl.DataFrame(found.ranking._asdict()).select(
        rank="ranks",
        id=network.ids.gather(found.ranking.nodes),
        closeness=(others * others / ((nodes - 1) * farness)).fill_null(0.0),
        **harmonic,
        mean_distance=farness / others,
        reach="reach",
        farness="farness",
    )
    cost = pl.select(
        nodes=pl.lit(nodes, pl.Int64),
        arcs=pl.lit(arcs, pl.Int64),
        arcs_visited=pl.lit(found.arcs, pl.Int64),
        performance_ratio=pl.lit(found.arcs / (arcs * nodes) if arcs else None, pl.Float64),
        search_seconds=found.seconds,
        method=pl.lit(method),
    )
    return ranking if ties else ranking.head(k), cost


def ids_in(path: Path, progress: Progress) -> list[str]:
    """The node ids in a file, one on each line."""
    file = TextFile(path)
    text = b"".join(block.data for block in file.blocks()).decode()
    for note in file.notes:
        progress.note(note)
    lines = unicodedata.normalize("NFC", text).replace("\u00a0", " ").split("\n")
    return [id for line in lines if (id := line.strip())]


def flagged(network: Network, groups: Sequence[Sequence[Hashable]], progress: Progress) -> Flags:
    """The nodes that are in every group. Text also names the node that is written that way."""
    ids = network.ids.to_list()
    number = {str(id): node for node, id in enumerate(ids)} | {id: n for n, id in enumerate(ids)}
    among = np.ones(len(ids), np.bool_)
    for group in groups:
        if unknown := [id for id in group if id not in number]:
            progress.note(
                f"--among: left out {counted(len(unknown), 'id')} of no node. The first is "
                f"{unknown[0]!r}."
            )
        among &= np.isin(np.arange(len(ids)), [number[id] for id in group if id in number])
    if not among.any():
        raise CentralityError(
            f"--among leaves no node to rank. Give one id on each line, such as {ids[0]}."
        )
    return among
