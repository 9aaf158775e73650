"""Storing what searches find. Each `saving` block is one transaction, on one view."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from imdb_centrality.search.methods import other_nodes
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store

Columns = Mapping[str, Any]  # Arrays, under the names of a table's columns.


class SnapshotSize(NamedTuple):
    """A row of `snapshots`."""

    year: int
    actors: int
    ranked: int
    films: int
    credits: int
    pairs: int | None

    @property
    def others(self) -> int:
        return other_nodes(self.actors)


class SearchCost(NamedTuple):
    """A row of `searches`."""

    year: int
    method: str
    k: int
    arcs_visited: int
    build_seconds: float
    search_seconds: float
    shared: bool  # True if the cost includes other years, or a larger k.


class ActorRank(NamedTuple):
    """A row of `rankings`."""

    year: int
    actor: int
    rank: int
    rank_low: int | None  # With `rank_high`, an estimate's 95% interval. An exact rank has none.
    rank_high: int | None
    reach: int
    farness: int
    harmonic: float | None
    provisional: bool  # True for an estimate that the same question will replace.


class Results:
    def __init__(self, connection: duck.Connection, view: str) -> None:
        self._connection, self._view = connection, view

    def add_sizes(self, sizes: Sequence[SnapshotSize]) -> None:
        keep_pairs = "on conflict do update set pairs = coalesce(excluded.pairs, pairs)"
        self._insert(f"snapshots (view, {', '.join(SnapshotSize._fields)})", sizes, keep_pairs)

    def add_costs(self, costs: Sequence[SearchCost]) -> None:
        """A cost that was measured alone replaces a shared one, and is never replaced."""
        columns = ", ".join(f"{name} = excluded.{name}" for name in SearchCost._fields[3:])
        self._insert(
            "searches", costs, f"on conflict do update set {columns} where searches.shared"
        )

    def drop_costs(self, years: list[int]) -> None:
        self._delete("searches", years)

    def add_tops(self, years: Mapping[int, Columns]) -> None:
        """Store or extend the top of each year's ranking. It must skip nobody and split no tie."""
        if not years:
            return
        import numpy as np

        tops = list(years.values())
        columns = {name: np.concatenate([top[name] for top in tops]) for name in tops[0]}
        year = np.repeat(list(years), [len(top["actor"]) for top in tops])
        self._merge_ranks({**columns, "year": year, "rank_low": np.full(len(year), np.nan)})
        # The next rank after a tie skips as many as are in it.
        ranks = [top["rank"] for top in tops]
        depths = [int(rank[-1] - 1 + np.count_nonzero(rank == rank[-1])) for rank in ranks]
        self._execute("deepen", years=list(years), depths=depths)

    def add_ranks(self, rows: Sequence[ActorRank]) -> None:
        if rows:
            import numpy as np

            # DuckDB reads NaN as null, and every integer here fits a float.
            self._merge_ranks(
                dict(zip(ActorRank._fields, np.array(rows, float).T.copy(), strict=True))
            )

    def add_samples(self, years: Mapping[int, Sequence[Any]]) -> None:
        """Each year has three arrays. DuckDB reads them from text far sooner than from lists."""
        rows = [
            (year, *(str(array.tolist()) for array in arrays)) for year, arrays in years.items()
        ]
        self._insert("samples (view, year, widths, actors, scores)", rows)

    def add_unfinished(self, year: int, rows: Columns, arcs: int, seconds: float) -> None:
        """Store some rows of a whole ranking, and what they cost."""
        with duck.showing(self._connection, "found", rows):
            sql = "insert into unfinished_scores by name select ? as view, ? as year, * from found"
            self._connection.execute(sql, [self._view, year])
        self._insert("unfinished_costs", [(year, arcs, seconds)])

    def drop_unfinished(self, years: list[int]) -> None:
        self._delete("unfinished_scores", years)
        self._delete("unfinished_costs", years)

    def _merge_ranks(self, columns: Columns) -> None:
        with duck.showing(self._connection, "found", columns):
            self._execute("drop_superseded")
            self._execute("add_ranks")

    def _execute(self, name: str, **parameters: object) -> None:
        self._connection.execute(*duck.statement(name, view=self._view, **parameters))

    def _delete(self, table: str, years: list[int]) -> None:
        if years:
            sql = f"delete from {table} where view = ? and list_contains(?, year)"
            self._connection.execute(sql, [self._view, years])

    def _insert(self, table: str, rows: Sequence[tuple[Any, ...]], on_conflict: str = "") -> None:
        if rows:
            values = ", ".join([f"(?{', ?' * len(rows[0])})"] * len(rows))
            cells = [cell for row in rows for cell in (self._view, *row)]
            self._connection.execute(f"insert into {table} values {values} {on_conflict}", cells)


@contextmanager
def saving(store: Store, view: str) -> Iterator[Results]:
    with store.write() as connection:
        yield Results(connection, view)
