"""Storing what searches find. `Scope.saving` gives the `Results` of one transaction."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from imdb_centrality.methods import EVERYONE, Method, other_nodes
from imdb_centrality.output.escape import plain
from imdb_centrality.output.words import listed_years
from imdb_centrality.store import duck

Columns = Mapping[str, Any]  # Arrays, under the names of a table's columns.

TABLES = ("snapshots", "searches", "rankings", "samples", "unfinished_scores", "unfinished_costs")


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


class SearchRequest(NamedTuple):
    """A search for the top k, and how it is to be recorded."""

    k: int
    method: Method = "batched"
    cost_k: int | None = None  # If given, its cost is stored, as that of a search to this depth.
    alone: bool = False  # If True, each year is searched by itself from scratch, to measure it.


class SearchCost(NamedTuple):
    """A row of `searches`."""

    year: int
    method: str
    k: int
    arcs_visited: int
    build_seconds: float
    search_seconds: float
    shared: bool  # True if the cost includes other years, or a larger k.
    threads: int | None  # None if the search went on from an earlier one.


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
    """The results of one view."""

    def __init__(self, connection: duck.Connection, view: str) -> None:
        self._connection, self._view = connection, view
        self.notes: list[str] = []  # One for each time that it has dropped ranks.

    def add_sizes(self, sizes: Sequence[SnapshotSize]) -> None:
        keep_pairs = "on conflict do update set pairs = coalesce(excluded.pairs, pairs)"
        self._insert(f"snapshots (view, {', '.join(SnapshotSize._fields)})", sizes, keep_pairs)

    def add_costs(self, costs: Sequence[SearchCost]) -> None:
        self._insert("searches", costs, duck.script("sql/keep_better_cost"))

    def mark_studied(self, years: list[int], k: int) -> None:
        self._update_snapshots(f"studied_to = greatest(studied_to, {k:d})", years)

    def drop_costs(self, years: list[int]) -> None:
        self._delete("searches", years)
        self._update_snapshots("studied_to = null", years)

    def add_tops(self, years: Mapping[int, Columns]) -> None:
        """Store or extend the top of each year's ranking. It must skip nobody and split no tie.

        Each stored top is then checked, and dropped if it lacks a rank, so that no transaction
        commits a broken one.
        """
        if not years:
            return
        import numpy as np

        tops = list(years.values())
        columns = {name: np.concatenate([top[name] for top in tops]) for name in tops[0]}
        year = np.repeat(list(years), [len(top["actor"]) for top in tops])
        columns |= {"year": year, "rank_low": np.full(len(year), np.nan)}
        self._merge_ranks(columns, "deepen")
        self.drop_broken_tops(list(years))

    def drop_broken_tops(self, years: list[int]) -> None:
        """Drop each top whose ranks are inconsistent, and all exact ranks of its year."""
        found = self._execute("broken_tops", years=years, depth=EVERYONE).fetchall()
        if not (broken := [year for (year,) in found]):
            return
        self._delete("rankings", broken, "rank_low is null")
        self._update_snapshots("complete_to = 0", broken)
        view = f" under {plain(self._view)}" if self._view else ""
        self._record_drop(
            f"The stored ranks of {listed_years(broken)}{view} were not whole, and may have been "
            "wrong. They are dropped, and will be searched again."
        )

    def drop_all(self) -> None:
        for table in TABLES:
            self._connection.execute(f"delete from {table} where view = ?", [self._view])
        self._record_drop("Dropped all that was stored for this view.")

    def add_ranks(self, rows: Sequence[ActorRank]) -> None:
        if rows:
            import numpy as np

            # DuckDB reads NaN as null, and every integer here fits a float.
            columns = np.array(rows, float).T.copy()
            self._merge_ranks(dict(zip(ActorRank._fields, columns, strict=True)))

    def add_samples(self, years: Mapping[int, Sequence[Any]]) -> None:
        """Each year has three arrays. DuckDB reads them far faster as text than as lists."""
        rows = [
            (year, *(str(array.tolist()) for array in arrays)) for year, arrays in years.items()
        ]
        self._insert("samples (view, year, widths, actors, scores)", rows)

    def add_unfinished(self, year: int, rows: Columns, arcs: int, seconds: float) -> None:
        """Store some rows of a whole ranking, and what they cost."""
        with duck.registered(self._connection, "found", rows):
            sql = "insert into unfinished_scores by name select ? as view, ? as year, * from found"
            self._connection.execute(sql, [self._view, year])
        self._insert("unfinished_costs", [(year, arcs, seconds)])

    def drop_unfinished(self, years: list[int]) -> None:
        self._delete("unfinished_scores", years)
        self._delete("unfinished_costs", years)

    def drops(self) -> int:
        """How often the view's ranks were dropped. A running search checks it for a change."""
        [(dropped,)] = self._connection.execute("select dropped from source").fetchall()
        return list(dropped or []).count(self._view)

    def _record_drop(self, note: str) -> None:
        self.notes.append(note)
        sql = "update source set dropped = list_append(coalesce(dropped, []), ?)"
        self._connection.execute(sql, [self._view])

    def _merge_ranks(self, columns: Columns, *then: str) -> None:
        with duck.registered(self._connection, "found", columns):
            for script in ("drop_superseded", "add_ranks", *then):
                self._execute(script)

    def _execute(self, name: str, **parameters: object) -> duck.Connection:
        return self._connection.execute(*duck.statement(name, view=self._view, **parameters))

    def _update_snapshots(self, change: str, years: list[int]) -> None:
        sql = f"update snapshots set {change} where view = ? and list_contains(?, year)"
        self._connection.execute(sql, [self._view, years])

    def _delete(self, table: str, years: list[int], condition: str = "true") -> None:
        if years:
            sql = f"delete from {table} where view = ? and list_contains(?, year) and {condition}"
            self._connection.execute(sql, [self._view, years])

    def _insert(self, table: str, rows: Sequence[tuple[Any, ...]], on_conflict: str = "") -> None:
        if rows:
            values = ", ".join([f"(?{', ?' * len(rows[0])})"] * len(rows))
            cells = [cell for row in rows for cell in (self._view, *row)]
            self._connection.execute(f"insert into {table} values {values} {on_conflict}", cells)
