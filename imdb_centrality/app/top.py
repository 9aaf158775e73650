"""`top` and `study`: rankings. Only `study` bears on the years of later questions."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from imdb_centrality.app.scope import Scope
from imdb_centrality.app.snapshots import studied_depths
from imdb_centrality.app.years import year_or_last
from imdb_centrality.budget import Effort
from imdb_centrality.methods import EVERYONE, Method
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed
from imdb_centrality.store.database import ReadOnlyError
from imdb_centrality.store.results import SearchRequest

_DETAILS_AT_ONCE = 50_000  # Rows. Counting their co-stars then takes a few hundred megabytes.


@dataclass(frozen=True)
class TopOptions:
    """The best `k`, found by `method`; with `ties`, also all who tie with the last."""

    k: int = 10
    ties: bool = False
    method: Method = "batched"
    details: bool = False  # Whether to add the columns of `sql/details.sql`.

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", min(self.k, EVERYONE))


def top(scope: Scope, year: int | None, wanted: TopOptions) -> Rows:
    """The ranking of one year, by default the last."""
    return rankings(scope, [year_or_last(scope, year)], wanted)


def study(scope: Scope, years: list[int], wanted: TopOptions, depth: int = 1) -> Rows:
    """The `rankings`, whose years then count as studied."""
    rows, studied = rankings(scope, years, wanted, depth), studied_depths(scope)
    if new := [year for year in {row[0] for row in rows.data} if studied.get(year, 0) < wanted.k]:
        with suppress(ReadOnlyError), scope.saving() as results:
            results.mark_studied(new, wanted.k)
    return rows


def rankings(scope: Scope, years: list[int], wanted: TopOptions, depth: int = 1) -> Rows:
    """The top k of each year that is not empty. The cost of each search by the method is stored.

    With a `depth`, the default method searches at least that deep, which spares a report a second
    search. The other methods are run for their cost, so they go no deeper than k.
    """
    k = max(wanted.k, depth) if wanted.method == "batched" else wanted.k
    return look_up(scope, years, wanted, SearchRequest(k, wanted.method, cost_k=wanted.k))


def ranked_within(scope: Scope, years: list[int], depth: int) -> Rows:
    """Everyone of rank `depth` or better, as `look_up` finds them."""
    return look_up(scope, years, TopOptions(depth, ties=True))


def look_up(
    scope: Scope, years: list[int], wanted: TopOptions, how: SearchRequest | None = None
) -> Rows:
    """The same rows as `rankings`. By default the cost of a search for them is not stored."""
    how = how or SearchRequest(wanted.k)
    with scope.batch():  # Opening the file takes longer than the queries.
        if not (missing := missing_years(scope, years, how)):
            return _stored(scope, years, wanted)
    search(scope, missing, how)
    return _stored(scope, years, wanted)


def missing_years(scope: Scope, years: list[int], how: SearchRequest) -> list[int]:
    """Those that lack the whole top that this search would store, or the cost that it would."""
    k, method = (how.cost_k, how.method) if how.cost_k else (how.k, None)
    threads = 1 if scope.threads == 1 else None  # Only on one are the arcs the same in every run.
    with scope.batch():
        done = scope.query("done_years", k=k, method=method, alone=how.alone, threads=threads).data
        broken = scope.broken_tops(years)
    return [year for year in years if (year,) not in done or year in broken]


def search(scope: Scope, years: list[int], how: SearchRequest) -> None:
    """Load the years, and pass them to `searches.rank_years`."""
    from imdb_centrality.app.loader import ready_to_search

    with scope.budget.turn(Effort.LONG_SEARCH if years[1:] else Effort.SHORT_SEARCH):
        if years := missing_years(scope, years, how):  # Others may have searched during the wait.
            loader = ready_to_search(scope, years, "app.searches", scope.broken_tops(years))
            from imdb_centrality.app.searches import rank_years

            rank_years(scope, loader, years, how)


def _stored(scope: Scope, years: list[int], wanted: TopOptions) -> Rows:
    ties = wanted.ties or wanted.k == EVERYONE  # Then the rows need not be numbered.
    rows = scope.query("top", years=years, k=wanted.k, ties=ties)
    if not rows.data:
        raise scope.nobody_to_rank(years[-1])
    if empty := sorted({*years} - {row[0] for row in rows.data}):
        scope.progress.note(
            f"Skipped {listed(list(map(str, empty)))}, where the view is empty: it ranks nobody."
        )
    if wanted.details:
        rows = _with_details(scope, rows, wanted.k)
    return rows.captioned(scope.shown.describe(years[0] if len(years) == 1 else None))


def _with_details(scope: Scope, rows: Rows, k: int) -> Rows:
    """The rows of a top k, each with the actor's career in that snapshot, and years of life."""
    keys = rows.select("year", "id").data
    years, parts = sorted({year for year, _ in keys}), 1 + len(keys) // _DETAILS_AT_ONCE
    details: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    with scope.progress.task("Counting co-stars", parts if parts > 1 else 0) as advance:
        for part in range(parts):
            found = scope.query("details", years=years, k=k, part=part, parts=parts)
            details |= {row[:2]: row[2:] for row in found.data}
            advance(1)
    data = [row + details[key] for row, key in zip(rows.data, keys, strict=True)]
    return Rows(rows.columns | found.without("year", "id").columns, data, rows.caption)
