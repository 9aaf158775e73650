"""Storing what searches find. Each function is one transaction."""

from typing import NamedTuple

import polars as pl

from imdb_centrality.store import duck
from imdb_centrality.store.database import Store


class Size(NamedTuple):
    """A row of `snapshots`."""

    year: int
    actors: int
    films: int
    credits: int
    pairs: int


class Cost(NamedTuple):
    arcs_visited: int
    build_seconds: float
    search_seconds: float


def save_ranking(
    store: Store, size: Size, method: str, k: int, cost: Cost, ranking: pl.DataFrame
) -> None:
    """Record a search, and its rows (rank, actor, reach, farness) unless deeper ones are there."""
    with store.write() as connection, duck.showing(connection, "found", ranking):
        _save_size(connection, size)
        connection.execute(
            "insert or replace into searches values (?, ?, ?, ?, ?, ?)",
            [size.year, method, k, *cost],
        )
        connection.execute(duck.script("sql/save_ranking"), {"year": size.year})
        if method == "batched" and k >= size.actors:
            for table in ("unfinished_scores", "unfinished_costs"):
                connection.execute(f"delete from {table} where year = ?", [size.year])


def save_place(store: Store, size: Size, actor: int, place: tuple[int, ...]) -> None:
    """Record one actor's reach, farness, rank, rank_exact, rank_low and rank_high."""
    with store.write() as connection:
        _save_size(connection, size)
        connection.execute(
            "insert or replace into places values (?, ?, ?, ?, ?, ?, ?, ?)",
            [size.year, actor, *place],
        )


def save_part(store: Store, year: int, scores: pl.DataFrame, arcs: int, seconds: float) -> None:
    """Record some rows (actor, reach, farness) of a whole ranking, and what they cost."""
    with store.write() as connection, duck.showing(connection, "part", scores):
        connection.execute("insert into unfinished_scores select ?, * from part", [year])
        connection.execute("insert into unfinished_costs values (?, ?, ?)", [year, arcs, seconds])


def load_parts(store: Store, year: int) -> tuple[pl.DataFrame, int, float]:
    """All that `save_part` has recorded for a year."""
    with store.read() as connection:
        scores = duck.frame(connection, "from unfinished_scores where year = $year", year=year)
        costs = connection.execute("from unfinished_costs where year = ?", [year]).fetchall()
    return scores, sum(arcs for _, arcs, _ in costs), sum(seconds for *_, seconds in costs)


def _save_size(connection: duck.Connection, size: Size) -> None:
    connection.execute("insert or ignore into snapshots values (?, ?, ?, ?, ?)", list(size))
