"""`actor`: named actors' ranks through the years. `ranks.py` finds them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from imdb_centrality import options as o
from imdb_centrality.app.distances import steps_between
from imdb_centrality.app.ranks import find_ranks, ranked_in
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.snapshots import studied_depths
from imdb_centrality.app.years import OTHER_YEARS, Years, asked_years, study_years
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed, listed_years
from imdb_centrality.store.people import Person
from imdb_centrality.store.who import Who, resolve

Watcher = Callable[[Rows], None]  # It takes the rows so far, with provisional estimates among them.


class ActorQuery(NamedTuple):
    """What `actor` is asked."""

    whos: tuple[str, ...]
    years: Years = Years()
    exact: bool = False
    steps_to: str | None = None  # A WHO, to whom each one's distance is wanted.
    file: Path | None = None  # With more WHOs, one on each line.


def actor(
    scope: Scope, query: ActorQuery, watcher: Watcher | None = None, with_unranked: bool = False
) -> Rows:
    """Each one's rank in each year that is asked for, or else in the studied years.

    In a single year and `with_unranked`, those whom the view does not rank get a row of nulls.
    """
    whos, asked, exact, steps_to, file = query
    named = [*map(Who, whos)]
    if file:
        from imdb_centrality.app.lists import whos_in

        named += whos_in(scope.store, file)
    if not named:
        raise CentralityError(f"{file} names nobody. Write a name, an id or an IMDb address in it.")
    with scope.batch():
        years = None if asked == Years() else study_years(scope, asked)
        ends = [] if steps_to is None else [Who(steps_to)]
        everyone = resolve(scope.store, [*named, *ends], scope.within(years))
        people = list(dict.fromkeys(everyone[: len(named)]))
        years = years or _usual_years(scope, people)
    rows = ranks_of(scope, people, years, exact, watcher)
    found = {(row["id"], row["year"]) for row in rows.dicts()}
    for person in people:
        _explain_gaps(scope, person, years, [y for y in years if (person.id, y) not in found])
    if not all(row["rank_exact"] for row in rows.dicts()):
        scope.progress.tell(
            "Where rank_exact is false, the rank is an estimate from a sample, and rank_low to "
            + Message("rank_high is its 95% interval. {} computes it.", o.EXACT)
        )
    if with_unranked and people[1:] and not years[1:]:
        rows = _with_the_unranked(rows, people, years[0])
    return _with_steps(scope, rows, people, everyone[-1]) if ends else rows


def ranks_of(
    scope: Scope,
    people: Sequence[Person],
    years: list[int],
    exact: bool = False,
    watcher: Watcher | None = None,
) -> Rows:
    """A row for each person, and each year in which the view ranks them."""
    actors = [person.actor for person in people]

    def stored() -> Rows:
        rows = scope.query("actor", actors=actors, years=years)
        return rows.captioned(scope.shown.describe(years[0] if len(years) == 1 else None))

    find_ranks(scope, actors, years, exact, (lambda: watcher(stored())) if watcher else None)
    return stored()


def _with_the_unranked(rows: Rows, people: list[Person], year: int) -> Rows:
    found = {row["id"]: row for row in rows.dicts()}
    every = [found.get(p.id, {"year": year, "id": p.id, "name": p.name}) for p in people]
    return Rows(rows.columns, [tuple(map(row.get, rows.columns)) for row in every], rows.caption)


def _with_steps(scope: Scope, rows: Rows, people: list[Person], whom: Person) -> Rows:
    keys, numbers = rows.select("year", "id").data, {person.id: person.actor for person in people}
    steps = steps_between(scope, whom.actor, [*numbers.values()], sorted({y for y, _ in keys}))
    data = [
        (*row, steps.get((numbers[id], year)))
        for row, (year, id) in zip(rows.data, keys, strict=True)
    ]
    return Rows(rows.columns | {"steps": int}, data, f"{rows.caption}, with steps to {whom.name}")


def _usual_years(scope: Scope, people: list[Person]) -> list[int]:
    """The studied years, unless they would leave someone with no row: then those of `study`."""
    why = "No year has been studied"
    if studied := sorted(studied_depths(scope)):
        ranked = {actor for actor, _ in ranked_in(scope, [p.actor for p in people], studied)}
        if not (absent := [plain(p.name) for p in people if p.actor not in ranked]):
            scope.progress.tell(
                f"Taking the studied years: {listed_years(studied)}. " + OTHER_YEARS
            )
            return asked_years(scope, studied)
        why = f"No studied year ({listed_years(studied)}) ranks {listed(absent, 'or')}"
    years = study_years(scope, Years())
    scope.progress.tell(f"{why}, so these are the default: {listed_years(years)}. " + OTHER_YEARS)
    return years


def _explain_gaps(scope: Scope, person: Person, years: list[int], unranked: list[int]) -> None:
    name = plain(person.name)
    if years[-1] < person.first_year:
        advice = Message("Name later {}.", o.YEARS)
        scope.progress.tell(f"{name} has no film before {person.first_year}. " + advice)
    elif gaps := [str(year) for year in unranked if year >= person.first_year]:
        when = "any of these years" if unranked == years and len(years) > 1 else listed(gaps, "or")
        scope.progress.note(f"{name} is not among those whom this view ranks in {when}.")
