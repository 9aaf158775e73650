"""How far actors are from one another, and through which films."""

import numpy as np
import polars as pl

from imdb_centrality.app.snapshot import Snapshot, load_snapshot
from imdb_centrality.app.years import year_or_last
from imdb_centrality.compiler.jit import load_kernels
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.plain.paths import UNREACHABLE, distances_from, shortest_chain
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import resolve


def distances(store: Store, who: str, year: int | None, at: int | None) -> Rows:
    """How many actors lie at each distance or, with `at`, who lies at that one."""
    if at is not None and not 0 <= at < UNREACHABLE:
        raise CentralityError(f"{at} is not a distance. Give 1 for co-stars, 2 for theirs.")
    snapshot, [node] = _locate(store, year, who)
    found, _ = distances_from(snapshot.graph, node)
    if at is not None:
        there = pl.DataFrame({"actor": snapshot.actors[found == at]})
        with store.read() as connection, duck.showing(connection, "there", there):
            return duck.query(connection, "people_at", distance=at)
    counts = np.bincount(found[found != UNREACHABLE]).tolist()
    rows: list[tuple[int | None, int]] = list(enumerate(counts))
    if unreachable := len(found) - sum(counts):
        rows.append((None, unreachable))
    return Rows({"distance": int, "actors": int}, rows)


def path(store: Store, who: str, whom: str, year: int | None) -> Rows:
    """A shortest chain of films. It has no rows if there is none, or if the two are one person."""
    snapshot, [start, end] = _locate(store, year, who, whom)
    chain = shortest_chain(snapshot.graph, start, end)
    if chain is None:
        store.progress.note(plain(f"No chain of films links {who} and {whom} by {snapshot.year}."))
    elif not chain:
        store.progress.note("These are the same person, so the chain has no steps.")
    tails, films, heads = np.array(chain or [], np.int64).reshape(-1, 3).T
    columns = {
        "from_actor": snapshot.actors[tails],
        "film": films,
        "to_actor": snapshot.actors[heads],
    }
    steps = pl.DataFrame(columns).with_row_index("step", 1)
    with store.read() as connection, duck.showing(connection, "steps", steps):
        return duck.query(connection, "chain")


def _locate(store: Store, year: int | None, *names: str) -> tuple[Snapshot, list[int]]:
    year = year_or_last(store, year)
    people = [resolve(store, who) for who in names]
    for person in people:
        person.require_debut(year)
    load_kernels(store.progress)
    snapshot = load_snapshot(store, year)
    return snapshot, [snapshot.node_of(person.actor) for person in people]
