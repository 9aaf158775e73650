"""Named actors' ranks through the years: read from the database, or found and stored."""

from collections.abc import Sequence

from imdb_centrality.app.rankings import studied_depths
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import OTHER_YEARS, Years, asked_years, study_years
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed, listed_years
from imdb_centrality.store.people import Person, resolve


def actor(scope: Scope, names: Sequence[str], asked: Years, exact: bool) -> Rows:
    """Each one's place in each year that is asked for, or else in the studied years."""
    if not names:
        raise CentralityError("Nobody was named. Give a name, an id or an IMDb address.")
    with scope.store.read():
        people = list({p.actor: p for p in (resolve(scope.store, who) for who in names)}.values())
        years = _usual_years(scope, people) if asked == Years() else study_years(scope, asked)
    rows = places(scope, people, years, exact)
    found = {(row["id"], row["year"]) for row in rows.dicts()}
    for person in people:
        _explain_gaps(scope, person, years, [y for y in years if (person.id, y) not in found])
    if not all(row["rank_exact"] for row in rows.dicts()):
        scope.progress.note(
            "Where rank_exact is false, the rank is an estimate from a sample, and rank_low to "
            "rank_high is its 95% interval. --exact computes it."
        )
    return rows.captioned(scope.shown.describe(years[0] if len(years) == 1 else None))


def _usual_years(scope: Scope, people: list[Person]) -> list[int]:
    """The studied years, unless they would leave someone with no row: then those of `study`."""
    why = "No year has been studied"
    if studied := sorted(studied_depths(scope)):
        ranked = {actor for actor, _ in _ranked(scope, [p.actor for p in people], studied)}
        if not (absent := [plain(p.name) for p in people if p.actor not in ranked]):
            scope.progress.note(f"Taking the studied years: {listed_years(studied)}. {OTHER_YEARS}")
            return asked_years(scope, studied)
        why = f"No studied year ({listed_years(studied)}) ranks {listed(absent, 'or')}"
    years = study_years(scope, Years())
    scope.progress.note(f"{why}, so these are the default: {listed_years(years)}. {OTHER_YEARS}")
    return years


def _explain_gaps(scope: Scope, person: Person, years: list[int], unranked: list[int]) -> None:
    name = plain(person.name)
    if years[-1] < person.first_year:
        scope.progress.note(f"{name} has no film before {person.first_year}. Name later --years.")
    elif gaps := [str(year) for year in unranked if year >= person.first_year]:
        when = "any of these years" if unranked == years and len(years) > 1 else listed(gaps, "or")
        scope.progress.note(f"{name} is not among those whom this view ranks in {when}.")


def places(scope: Scope, people: Sequence[Person], years: list[int], exact: bool = False) -> Rows:
    """A row for each person, and each year in which the view ranks them."""
    actors = [person.actor for person in people]
    find_places(scope, actors, years, exact)
    return scope.query("places", actors=actors, years=years)


def find_places(scope: Scope, actors: list[int], years: list[int], exact: bool) -> None:
    """Store each place that is not yet known."""
    with scope.store.read():
        placed = scope.query("placed", actors=actors, years=years).data
        known = {(actor, year) for actor, year, _, is_exact in placed if is_exact or not exact}
        wanted = [pair for pair in _ranked(scope, actors, years) if pair not in known]
    if wanted:
        from imdb_centrality.app.placer import place

        place(scope, wanted, exact)


def film_years(scope: Scope, actors: list[int]) -> dict[int, list[int]]:
    """For each actor, the year of each of their films of the view."""
    made: dict[int, list[int]] = {actor: [] for actor in actors}
    for actor, year in scope.query("filmographies", actors=actors).data:
        made[actor].append(year)
    return made


def _ranked(scope: Scope, actors: list[int], years: list[int]) -> list[tuple[int, int]]:
    """Each (actor, year) that the view ranks."""
    until = dict.fromkeys(actors, years[-1])
    if scope.view.among:
        named = [actor for actor in actors if scope.listed is None or actor in scope.listed]
        until = dict(scope.query("named_members", actors=named).data)
    return [
        (actor, year)
        for actor, made in film_years(scope, list(until)).items()
        for year in years
        if year <= until[actor] and any(map(scope.view.working_years(year).__contains__, made))
    ]
