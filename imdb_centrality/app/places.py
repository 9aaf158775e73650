"""One actor's rank through the years."""

from collections.abc import Iterable

from imdb_centrality.app.rankings import studied_depths
from imdb_centrality.app.years import checked_years, study_years
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import Person, resolve


def actor(
    store: Store, who: str, years: Iterable[int] | None, exact: bool, threads: int | None
) -> Rows:
    """The actor's place in each of `years`, or else in the studied years, or the default ones."""
    person = resolve(store, who)
    if years is None:
        years = list(studied_depths(store)) or study_years(store)
    rows = places(store, person, checked_years(store, years), exact, threads)
    if not rows.data:
        store.progress.note(
            f"{plain(person.name)} has no film before {person.first_year}. Name later --years."
        )
    if not all(row["rank_exact"] for row in rows.dicts()):
        store.progress.note(
            "Where rank_exact is false, the rank is an estimate from a sample, and rank_low to "
            "rank_high is its 95% interval. --exact computes it."
        )
    return rows


def places(
    store: Store, person: Person, years: list[int], exact: bool, threads: int | None
) -> Rows:
    """A row for each year from the debut on. Those not yet stored are searched for."""
    years = [year for year in years if year >= person.first_year]
    rows = store.query("places", actor=person.actor, years=years)
    stored = {row["year"] for row in rows.dicts() if row["rank_exact"] or not exact}
    if missing := [year for year in years if year not in stored]:
        from imdb_centrality.app.searcher import for_each_year

        for_each_year(
            store,
            missing,
            threads,
            lambda searcher, year: searcher.place(year, person.actor, exact),
        )
        rows = store.query("places", actor=person.actor, years=years)
    return rows
