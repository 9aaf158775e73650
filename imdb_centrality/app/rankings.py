"""Rankings: read from the database, and searched for only if they are not there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.compiler.early import loading
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed, listed_years
from imdb_centrality.search.methods import EVERYONE, Method, check_search
from imdb_centrality.store.results import saving


@dataclass(frozen=True)
class Top:
    """The best `k`, found by `method`; with `ties`, also all who tie with the last."""

    k: int = 10
    ties: bool = False
    method: Method = "batched"

    def __post_init__(self) -> None:
        check_search(self.k, self.method)
        object.__setattr__(self, "k", min(self.k, EVERYONE))


def study(scope: Scope, years: list[int], top: Top, depth: int = 1) -> Rows:
    """The top k of each year that is not empty. Each missing one is stored as soon as it is found.

    With a `depth`, the default method searches at least that deep, which spares `leaders` a search.
    The others are run for their cost, so they go no deeper than k.
    """
    with scope.store.read():  # Opening the file takes longer than the queries.
        if not (missing := _unstudied(scope, years, top)):
            return _stored(scope, years, top)
    deep = replace(top, k=max(top.k, depth)) if top.method == "batched" else top
    _search(scope, missing, deep.k, top.method, studied_as=top.k)
    return _stored(scope, years, top)


def top_of(scope: Scope, year: int | None, top: Top) -> Rows:
    return study(scope, [year_or_last(scope, year)], top)


def leaders(scope: Scope, years: list[int], depth: int) -> Rows:
    """Everyone of rank `depth` or better. A search for them does not make a year a studied one."""
    known = {
        size["year"]
        for size in scope.query("sizes").dicts()
        if size["listed"] >= min(depth, size["ranked"])
    }
    if missing := [year for year in years if year not in known]:
        _search(scope, missing, depth, "batched", studied_as=None)
    return _stored(scope, years, Top(depth, ties=True))


def search_alone(scope: Scope, years: list[int], top: Top) -> None:
    """Search each year by itself, and store its cost, unless that is stored already."""
    stored = scope.query("snapshots").select("year", "method", "k", "shared").data
    missing = [year for year in years if (year, top.method, top.k, False) not in stored]
    if missing := _not_empty(scope, missing):
        scope.progress.note(
            f"Measuring the cost of {top.method} for k = {top.k}, a year at a time: "
            f"{listed_years(missing)}."
        )
        _search(scope, missing, top.k, top.method, studied_as=top.k, alone=True)


def snapshots(scope: Scope, forget: Sequence[int] = ()) -> Rows:
    """The view's stored searches, with their sizes and costs, once some years are forgotten."""
    if forget:
        _forget(scope, sorted({*forget}))
    rows = scope.query("snapshots")
    if not rows.data:
        scope.progress.note(f"No year has been studied. Run {scope.command('study')}.")
    return rows.captioned(scope.shown.describe())


def _forget(scope: Scope, years: list[int]) -> None:
    """Their ranks stay stored, as they are still true."""
    studied = studied_depths(scope)
    if known := [year for year in years if year in studied]:
        with saving(scope.store, scope.key) as results:
            results.drop_searches(known)
        scope.progress.note(f"Dropped {listed_years(known)} from the studied years.")
    if unknown := [year for year in years if year not in studied]:
        scope.progress.note(f"Not among this view's studied years: {listed_years(unknown)}.")


def studied_depths(scope: Scope) -> dict[int, int]:
    """For each year whose ranking was asked for, the greatest k."""
    depths: dict[int, int] = {}
    for year, _, depth in scope.query("depths").data:
        depths[year] = max(depth, depths.get(year, 0))
    return depths


def _search(
    scope: Scope,
    years: list[int],
    k: int,
    method: Method,
    studied_as: int | None,
    alone: bool = False,
) -> None:
    from imdb_centrality.app.history import History

    with loading("imdb_centrality.app.ranker", scope.progress):
        scope.store.prepare_to_store()
        history = History(scope, years)
    from imdb_centrality.app.ranker import rank_years

    rank_years(scope, history, years, k, method, studied_as, alone)


def _unstudied(scope: Scope, years: list[int], top: Top) -> list[int]:
    depths = scope.query("depths").data
    done = {year for year, method, depth in depths if method == top.method and depth >= top.k}
    return _not_empty(scope, [year for year in years if year not in done])


def _not_empty(scope: Scope, years: list[int]) -> list[int]:
    """The years but for those in which the view is known to rank nobody."""
    sizes = scope.query("sizes").dicts() if years else []
    empty = {size["year"] for size in sizes if not size["ranked"]}
    return [year for year in years if year not in empty]


def _stored(scope: Scope, years: list[int], top: Top) -> Rows:
    rows = scope.query("top", years=years, k=top.k, ties=top.ties)
    if not rows.data:
        raise scope.empty(years[-1])
    if empty := sorted({*years} - {year for year, *_ in rows.data}):
        scope.progress.note(
            f"Skipped {listed(list(map(str, empty)))}, where the view is empty: it ranks nobody."
        )
    return rows.captioned(scope.shown.describe(years[0] if len(years) == 1 else None))
