"""Running searches on snapshots, and storing what they find. Importing this loads numba."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from imdb_centrality.app.snapshot import Snapshot, load_snapshot
from imdb_centrality.graph.costars import costar_graph
from imdb_centrality.search.arrays import Counts, Graph, Nodes, nodes_where
from imdb_centrality.search.batched.plan import BATCH, Batched
from imdb_centrality.search.methods import EVERYONE, Method
from imdb_centrality.search.place import place_of
from imdb_centrality.search.plain.degrees import count_neighbours
from imdb_centrality.search.scores import Ranking
from imdb_centrality.search.topk import rank_scored, top_k
from imdb_centrality.search.workers import Workers
from imdb_centrality.store.database import Store
from imdb_centrality.store.results import (
    Cost,
    Size,
    load_parts,
    save_part,
    save_place,
    save_ranking,
)

PART = 32 * BATCH  # The sources that each thread measures between two saves of a whole ranking.


class _Known(NamedTuple):
    """What one snapshot can tell the next."""

    films: int
    actors: Nodes
    degrees: Counts
    leaders: Nodes


class Searcher:
    """Searches snapshots in rising years. Each starts from what the one before it found."""

    def __init__(self, store: Store, workers: Workers) -> None:
        self._store, self._workers = store, workers
        nobody = np.empty(0, np.uint32)
        self._known = _Known(0, nobody, np.empty(0, np.int64), nobody)

    def rank(self, year: int, k: int, method: Method) -> None:
        """Find and store the top k."""
        started = time.perf_counter()
        snapshot, size = self._build(year)
        graph: Graph = snapshot.graph
        if method == "bfscut":
            with self._store.progress.task("Listing co-stars"):
                graph = costar_graph(snapshot.graph, self._known.degrees)
        build_seconds = time.perf_counter() - started

        if method == "batched" and k >= size.actors:
            ranking, arcs, seconds = self._rank_all(snapshot)
        else:
            hints = np.searchsorted(snapshot.actors, self._known.leaders).astype(np.uint32)
            ranking, leaders, arcs, seconds = top_k(graph, k, method, self._workers, hints)
            self._known = self._known._replace(leaders=snapshot.actors[leaders])
        rows = _scores(snapshot, ranking.nodes, ranking.reach, ranking.farness)
        rows = rows.with_columns(rank=ranking.ranks)
        stored_k = size.actors if k == EVERYONE else k
        save_ranking(self._store, size, method, stored_k, Cost(arcs, build_seconds, seconds), rows)
        self._store.progress.note(f"{year}: {size.actors:,} actors, searched in {seconds:.2f} s.")

    def place(self, year: int, actor: int, exact: bool) -> None:
        """Find and store the rank of one actor who has a film by then."""
        snapshot, size = self._build(year)
        place = place_of(snapshot.graph, snapshot.node_of(actor), self._workers, insist=exact)
        save_place(self._store, size, actor, place)

    def _build(self, year: int) -> tuple[Snapshot, Size]:
        snapshot = load_snapshot(self._store, year)
        casts, known = snapshot.graph.members_of, self._known
        # Only those who are in a new film can have new co-stars.
        degrees = np.zeros(snapshot.graph.size, np.int64)
        degrees[np.isin(snapshot.actors, known.actors, kind="table")] = known.degrees
        working = np.zeros(snapshot.graph.size, np.bool_)
        working[casts.targets[casts.offsets[known.films] :]] = True
        degrees[working] = count_neighbours(snapshot.graph, nodes_where(working), self._workers)
        self._known = _Known(casts.rows, snapshot.actors, degrees, known.leaders)
        pairs = int(degrees.sum()) // 2
        return snapshot, Size(year, len(degrees), casts.rows, len(casts.targets), pairs)

    def _rank_all(self, snapshot: Snapshot) -> tuple[Ranking, int, float]:
        """Measure everyone, in stored parts, starting after those of an earlier attempt."""
        earlier, arcs_before, seconds_before = load_parts(self._store, snapshot.year)
        started = saved = time.perf_counter()
        search = Batched(snapshot.graph, self._workers)
        board, source_of = search.board, search.source_of
        done = source_of[np.searchsorted(snapshot.actors, earlier["actor"].to_numpy())]
        board.record(done, earlier["reach"].to_numpy(), earlier["farness"].to_numpy())
        if len(done):
            self._store.progress.note(f"Resuming: {len(done):,} actors are already measured.")

        remaining, step = nodes_where(board.reach == 0), PART * self._workers.threads
        with self._store.progress.task("Measuring everyone", len(remaining)) as advance:
            for start in range(0, len(remaining), step):
                unmeasured, arcs = board.reach == 0, board.arcs
                search.settle(remaining[start : start + step])
                if start + step < len(remaining):
                    nodes = nodes_where((unmeasured & (board.reach > 0))[source_of])
                    sources = source_of[nodes]
                    part = _scores(snapshot, nodes, board.reach[sources], board.farness[sources])
                    now = time.perf_counter()
                    save_part(self._store, snapshot.year, part, board.arcs - arcs, now - saved)
                    saved = now
                advance(len(remaining[start : start + step]))
        ranking = rank_scored(board, source_of)
        return ranking, arcs_before + board.arcs, seconds_before + time.perf_counter() - started


def for_each_year(
    store: Store, years: list[int], threads: int | None, search: Callable[[Searcher, int], None]
) -> None:
    """Call `search` on each year in rising order, with one searcher for them all."""
    store.prepare_to_store()
    progress = store.progress
    with Workers(threads, progress) as workers, progress.task("Snapshots", len(years)) as advance:
        searcher = Searcher(store, workers)
        for year in sorted(years):
            search(searcher, year)
            advance(1)


def _scores(snapshot: Snapshot, nodes: Nodes, reach: Counts, farness: Counts) -> pl.DataFrame:
    return pl.DataFrame({"actor": snapshot.actors[nodes], "reach": reach, "farness": farness})
