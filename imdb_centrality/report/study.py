"""Everything that a report says, gathered from the database."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from imdb_centrality.app.fits import Point, series_of
from imdb_centrality.app.places import places
from imdb_centrality.app.rankings import rankings, stored_rankings, studied_depths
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
    store: Store, actors: Sequence[str], k: int | None, about: str | None, threads: int | None
) -> Study:
    """Take in every studied year, by default at the depth that most of them have."""
    depths = studied_depths(store)
    if not depths:
        raise CentralityError("There are no rankings to report. Run `imdb-centrality study` first.")
    people = _subjects(store, actors)
    if k is None:
        votes = Counter(min(depth, _DEEPEST_BY_DEFAULT) for depth in depths.values())
        k = max(votes, key=lambda depth: (votes[depth], depth))
    check_search(k, "batched")
    years = list(depths)
    if shallow := [year for year in years if depths[year] < k]:
        rankings(store, shallow, k, False, "batched", threads)

    rows = stored_rankings(store, years, k, ties=True)
    boards: Boards = {year: [] for year in years}
    for year, *entry in rows.select("year", *Entry._fields).data:
        boards[year].append(Entry(*entry))
    snapshots = store.query("snapshots")
    return Study(
        k=k,
        rankings=rows,
        boards=boards,
        snapshots=snapshots,
        sizes={row["year"]: row for row in snapshots.dicts()},
        costs=series_of(snapshots),
        profiles=[
            Profile(person, places(store, person, years, False, threads)) for person in people
        ],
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
