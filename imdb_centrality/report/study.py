"""Everything that a report says, gathered from the database."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from imdb_centrality.app.fits import Point, series_of
from imdb_centrality.app.places import places
from imdb_centrality.app.rankings import Top, leaders, studied_depths, study
from imdb_centrality.app.scope import Scope
from imdb_centrality.errors import CentralityError
from imdb_centrality.films.origin import Origin, origin_of
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.methods import check_search
from imdb_centrality.store.database import Store
from imdb_centrality.store.people import Person, clear_favourite, namesakes, resolve

_DEEPEST_BY_DEFAULT = 100
_USUAL_SUBJECT = "Kevin Bacon"


class Entry(NamedTuple):
    rank: int
    id: str
    name: str
    closeness: float
    mean_distance: float | None


Boards = dict[int, list[Entry]]  # Each year's top k with its ties, in rising years.


class Profile(NamedTuple):
    person: Person
    places: Rows


@dataclass(frozen=True)
class Study:
    k: int
    rankings: Rows
    boards: Boards
    snapshots: Rows
    sizes: dict[int, dict[str, Any]]
    costs: dict[tuple[str, int], list[Point]]
    profiles: list[Profile]
    origin: Origin
    coverage: dict[str, Any]
    about: str | None


def gather(
    scope: Scope, years: list[int] | None, actors: Sequence[str], k: int | None, about: str | None
) -> Study:
    """Take in the years, or every studied one, by default at the depth that most of them have."""
    store, depths = scope.store, studied_depths(scope)
    if not depths and years is None:
        raise CentralityError("There are no rankings to report. Run `imdb-centrality study` first.")
    people = _subjects(store, actors)
    depths = depths if years is None else {year: depths.get(year, 10) for year in years}
    if k is None:
        votes = Counter(min(depth, _DEEPEST_BY_DEFAULT) for depth in depths.values())
        k = max(votes, key=lambda depth: (votes[depth], depth))
    check_search(k, "batched")
    studied = studied_depths(scope)
    if shallow := [year for year in depths if studied.get(year, 0) < k]:
        study(scope, shallow, Top(k), 100)

    rows = leaders(scope, list(depths), k)
    years = sorted({year for year, *_ in rows.data})
    boards: Boards = {year: [] for year in years}
    for year, *entry in rows.select("year", *Entry._fields).data:
        boards[year].append(Entry(*entry))
    snapshots = scope.query("snapshots")
    return Study(
        k=k,
        rankings=rows,
        boards=boards,
        snapshots=snapshots,
        sizes={row["year"]: row for row in snapshots.dicts()},
        costs=series_of(snapshots),
        profiles=[Profile(person, places(scope, [person], years)) for person in people],
        origin=origin_of(store),
        coverage=store.query("coverage").dicts()[0],
        about=about,
    )


def _subjects(store: Store, actors: Sequence[str]) -> list[Person]:
    if actors:
        people = [resolve(store, who) for who in actors]
        return list({person.actor: person for person in people}.values())
    usual = clear_favourite(namesakes(store, _USUAL_SUBJECT))
    return [usual] if usual else []
