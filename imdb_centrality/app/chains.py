"""How far actors are from one another, and through which films."""

from collections.abc import Sequence

import numpy as np

from imdb_centrality.app.history import History, Snapshot
from imdb_centrality.app.places import film_years
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.compiler.early import loading
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.arrays import UNREACHABLE
from imdb_centrality.store.people import Person, namesakes, resolve

BACON = "Kevin Bacon"


def distances(scope: Scope, who: str, year: int | None, at: int | None) -> Rows:
    """How many actors lie at each distance or, with `at`, who lies at that one."""
    if at is not None and not 0 <= at < UNREACHABLE:
        raise CentralityError(f"{at} is not a distance. Give 1 for those who share a film.")
    year, [person], snapshot = _locate(scope, year, [who])
    from imdb_centrality.search.plain.scan import distances_from

    found = distances_from(snapshot.graph, snapshot.node_of(person.actor))
    origin = f"from {person.name}, in {scope.shown.films(year)}"
    if at is not None:
        rows = scope.query("people_at", distance=at, actors=snapshot.actors[found == at].tolist())
        if not rows.data:
            scope.progress.note(f"Nobody is at distance {at}.")
        return rows.captioned(f"Those at distance {at} {origin}")

    counts = np.bincount(found[found != UNREACHABLE]).tolist()
    levels: list[tuple[int | None, int]] = list(enumerate(counts))
    if unreachable := len(found) - sum(counts):
        levels.append((None, unreachable))
    summary = "Nobody else is within reach"
    if others := sum(counts) - 1:
        mean = sum(distance * count for distance, count in enumerate(counts)) / others
        summary = f"The mean is {mean:.2f}, over {scope.shown.count(others, 'other')} within reach"
    return Rows({"distance": int, "actors": int}, levels, f"Distances {origin}. {summary}.")


def path(scope: Scope, who: str, whom: str | None, year: int | None) -> Rows:
    """A shortest chain of films, by default to Kevin Bacon.

    It has no rows if there is none, or if the two are one person.
    """
    if whom is None and not namesakes(scope.store, BACON):
        raise CentralityError(f"{BACON} has no film in this database. Name the other end too.")
    year, people, snapshot = _locate(scope, year, [who, BACON if whom is None else whom])
    start, end = (snapshot.node_of(person.actor) for person in people)
    from imdb_centrality.search.plain import scan

    chain = scan.chain(snapshot.graph, start, end)
    first, second = (plain(person.name) for person in people)
    if chain is None:
        narrowed = f" in {scope.shown.films(year)}" if scope.key else f" by {year}"
        scope.progress.note(f"No chain of films links {first} and {second}{narrowed}.")
    elif not chain:
        scope.progress.note("These are the same person, so the chain has no steps.")
    if whom is None:
        number = "no Bacon number" if chain is None else f"a Bacon number of {len(chain)}"
        scope.progress.note(f"{first} has {number}, in {scope.shown.films(year)}.")
    actors = snapshot.actors[[start, *(node for *_, node in chain or [])]].tolist()
    films = snapshot.films[[film for _, film, _ in chain or []]].tolist()
    rows = scope.query("chain", actors=actors, films=films)
    return rows.captioned(f"From {first} to {second}, in {scope.shown.films(year)}")


def require_films(scope: Scope, people: Sequence[Person], year: int) -> None:
    """Refuse anyone who is not in the view's graph of this year."""
    for person in people:
        person.require_debut(year)
    if not scope.key:
        return
    made = film_years(scope, [person.actor for person in people])
    for person in people:
        if not any(made_in in scope.view.film_years(year) for made_in in made[person.actor]):
            raise CentralityError(
                f"{plain(person.name)} is in none of the {scope.shown.films(year)}. Choose "
                "another --year, or widen the view."
            )


def _locate(scope: Scope, year: int | None, names: list[str]) -> tuple[int, list[Person], Snapshot]:
    with loading("imdb_centrality.search.plain.scan", scope.progress), scope.store.read():
        year = year_or_last(scope, year)
        people = [resolve(scope.store, who) for who in names]
        require_films(scope, people, year)
        snapshot = History(scope, [year]).whole
    return year, people, snapshot
