"""Rankings: read from the database, and searched for only if they are not there."""

from collections.abc import Iterable

from imdb_centrality.app.years import year_or_last
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.methods import EVERYONE, Method, check_search
from imdb_centrality.store.database import Store


def rankings(
    store: Store, years: Iterable[int], k: int, ties: bool, method: Method, threads: int | None
) -> Rows:
    """The top k of each year. Each missing one is stored as soon as it is found."""
    check_search(k, method)
    k, years = min(k, EVERYONE), list(years)
    if missing := _unranked(store, years, k, method):
        from imdb_centrality.app.searcher import for_each_year

        for_each_year(
            store, missing, threads, lambda searcher, year: searcher.rank(year, k, method)
        )
    return stored_rankings(store, years, k, ties)


def top(
    store: Store, year: int | None, k: int | None, ties: bool, method: Method, threads: int | None
) -> Rows:
    """One year's top k or, with no k, its whole ranking."""
    k = EVERYONE if k is None else min(k, EVERYONE)
    check_search(k, method)
    with store.read():  # Opening the file takes longer than the three queries.
        years = [year_or_last(store, year)]
        if not _unranked(store, years, k, method):
            return stored_rankings(store, years, k, ties)
    return rankings(store, years, k, ties, method, threads)


def _unranked(store: Store, years: list[int], k: int, method: Method) -> list[int]:
    depths = {year: depth for year, how, depth in store.query("depths").data if how == method}
    return [year for year in years if depths.get(year, 0) < k]


def stored_rankings(store: Store, years: list[int], k: int, ties: bool) -> Rows:
    return store.query("top", years=years, k=k, ties=ties)


def studied_depths(store: Store) -> dict[int, int]:
    """For each year that has a stored ranking, how deep it goes."""
    depths: dict[int, int] = {}
    for year, _, depth in store.query("depths").data:
        depths[year] = max(depth, depths.get(year, 0))
    return depths
