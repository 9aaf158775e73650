"""Storing what searches find, and dropping what new data makes untrue.

Each `saving` block is one transaction, on one view.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from imdb_centrality.store import duck
from imdb_centrality.store.database import Store

Columns = Mapping[str, Any]  # Arrays, under the names of a table's columns.

_DATA = ("source", "source_files", "source_counts", "source_notes", "people", "films", "credits")
_RESULTS = (
    "snapshots",
    "searches",
    "rankings",
    "samples",
    "unfinished_scores",
    "unfinished_costs",
)
# Every result rests on `_CREDITS`, and on each of the `_FACTS` that its view's key names.
_CREDITS = ("select actor, id from people", "select film, id, year from films", "from credits")
_FACTS = {
    "--genres": "select film, genres from films",
    "actresses": "select actor, actress from people",
    "living": "select actor, born, died from people",
}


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
        """n - 1, by which a score is divided to give the measure. It is never 0."""
        return max(self.actors - 1, 1)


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
        """Store the top of each year's ranking, which must skip nobody and split no tie."""
        if not years:
            return
        import numpy as np

        tops = list(years.values())
        columns = {name: np.concatenate([top[name] for top in tops]) for name in tops[0]}
        lengths = [len(top["actor"]) for top in tops]
        self._merge_ranks({**columns, "year": np.repeat(list(years), lengths)})
        # As no tie is split, n rows hold everyone of rank n or better.
        self._execute("deepen", years=list(years), depths=lengths)

    def add_ranks(self, rows: Sequence[ActorRank]) -> None:
        if rows:
            import numpy as np

            # DuckDB reads NaN as null, and every integer here fits a float.
            self._merge_ranks(
                dict(zip(ActorRank._fields, np.array(rows, float).T.copy(), strict=True))
            )

    def add_sample(self, year: int, scores: list[float]) -> None:
        self._insert("samples", [(year, scores)])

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
        """A stored row gives way only to an exact rank, and only if it lacks that or its score."""
        with duck.showing(self._connection, "found", columns):
            is_exact = "found.rank_low is null" if "rank_low" in columns else "true"
            self._connection.execute(
                "delete from rankings using found where view = ? and rankings.year = found.year "
                f"and rankings.actor = found.actor and {is_exact} "
                "and (rankings.rank_low is not null or rankings.reach is null)",
                [self._view],
            )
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


def renew(store: Store, built: Path, *, keep_results: bool) -> None:
    """Take the data of the database `built`. Results are kept only if they are still true."""
    with duck.read(built, store.threads) as new, store.write() as old:

        def same(query: str) -> bool:
            ordered = f"{query} order by all"
            return duck.frame(old, ordered).equals(duck.frame(new, ordered))

        kept = keep_results and all(map(same, _CREDITS))
        # The empty text is in every view's key.
        stale = [option for option, facts in _FACTS.items() if not same(facts)] if kept else [""]
        for table in _RESULTS:
            for option in stale:
                old.execute(f"delete from {table} where contains(view, ?)", [option])
        for table in _DATA:
            with duck.showing(old, "fresh", duck.frame(new, f"from {table}")):
                old.execute(f"truncate {table}")
                old.execute(f"insert into {table} by name from fresh")
    if kept:
        store.progress.note("Read again by this release: the same credits, so results are kept.")
    elif keep_results:
        store.progress.note(
            "Read again by this release, whose corrected reading gives other credits. The stored "
            "results no longer hold, and will be computed anew."
        )
