"""Storing what searches find, for one view. Each `saving` block is one transaction."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from imdb_centrality.store import duck
from imdb_centrality.store.database import Store

Columns = Mapping[str, Any]  # Arrays, under the names of a table's columns.


class Size(NamedTuple):
    """A row of `snapshots`."""

    year: int
    actors: int
    ranked: int
    films: int
    credits: int
    pairs: int | None


class Search(NamedTuple):
    """A row of `searches`."""

    year: int
    method: str
    k: int
    arcs_visited: int
    build_seconds: float
    search_seconds: float
    shared: bool  # False only for the cost of this year alone, to the depth k.


class Place(NamedTuple):
    """A row of `places`."""

    year: int
    actor: int
    reach: int
    farness: int
    harmonic: float | None
    rank: int
    rank_exact: bool
    rank_low: int  # With `rank_high`, a 95% interval. Both are `rank` if that is exact.
    rank_high: int


class Results:
    def __init__(self, connection: duck.Connection, view: str) -> None:
        self._connection, self._view = connection, view

    def add_sizes(self, sizes: Sequence[Size]) -> None:
        keep_pairs = "on conflict do update set pairs = coalesce(excluded.pairs, pairs)"
        self._insert("insert into snapshots", sizes, keep_pairs)

    def add_searches(self, searches: Sequence[Search]) -> None:
        """A cost that was measured alone replaces a shared one, and is never replaced."""
        costs = ", ".join(f"{name} = excluded.{name}" for name in Search._fields[3:])
        if_shared = f"on conflict do update set {costs} where searches.shared"
        self._insert("insert into searches", searches, if_shared)

    def drop_searches(self, years: list[int]) -> None:
        self._delete("searches", years)

    def add_places(self, places: Sequence[Place]) -> None:
        self._insert("insert or replace into places", places)

    def add_sample(self, year: int, scores: list[float]) -> None:
        self._insert("insert into samples", [(year, scores)])

    def deepen(self, table: str, years: Mapping[int, Columns]) -> None:
        """Add the rows that lie below those which `rankings` or `standings` has for each year.

        Every search gives the same rows, so the stored ones are the start of any deeper ranking.
        """
        stored = f"select max(rank) from {table} where view = $view and year = found.year"
        self._append(
            table, years, f"where rank > coalesce(({stored}), 0) order by year, rank, actor"
        )

    def add_part(self, year: int, rows: Columns, arcs: int, seconds: float) -> None:
        """Record some rows of a whole ranking, and what they cost."""
        self._append("unfinished_scores", {year: rows})
        self._insert("insert into unfinished_costs", [(year, arcs, seconds)])

    def drop_parts(self, years: list[int]) -> None:
        self._delete("unfinished_scores", years)
        self._delete("unfinished_costs", years)

    def _delete(self, table: str, years: list[int]) -> None:
        if years:
            sql = f"delete from {table} where view = ? and list_contains(?, year)"
            self._connection.execute(sql, [self._view, years])

    def _insert(self, opening: str, rows: Sequence[tuple[Any, ...]], closing: str = "") -> None:
        if rows:
            values = ", ".join([f"(?{', ?' * len(rows[0])})"] * len(rows))
            cells = [cell for row in rows for cell in (self._view, *row)]
            self._connection.execute(f"{opening} values {values} {closing}", cells)

    def _append(self, table: str, years: Mapping[int, Columns], condition: str = "") -> None:
        if not years:
            return
        import numpy as np
        import polars as pl

        # numpy joins the years, since `pl.concat` would hang in a forked process.
        parts = list(years.values())
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        lengths = [len(part["actor"]) for part in parts]
        rows = pl.DataFrame({**columns, "year": np.repeat(list(years), lengths)})
        sql = f"insert into {table} by name select $view as view, * from found {condition}"
        with duck.showing(self._connection, "found", rows):
            self._connection.execute(sql, {"view": self._view})


@contextmanager
def saving(store: Store, view: str) -> Iterator[Results]:
    with store.write() as connection:
        yield Results(connection, view)
