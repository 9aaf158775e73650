"""What the server's pages show beside the commands' rows: a year, a film, a person, the leaders."""

from collections.abc import Iterable
from typing import NamedTuple

from imdb_centrality.app.scope import Scope
from imdb_centrality.app.snapshots import studied_depths
from imdb_centrality.app.top import TopOptions, look_up, ranked_within
from imdb_centrality.app.years import Years, last_year, study_years, year_or_last, years_with_films
from imdb_centrality.budget import Effort
from imdb_centrality.errors import CentralityError, NotFoundError
from imdb_centrality.output.message import Text
from imdb_centrality.output.rows import Rows
from imdb_centrality.report.figures.network import MOST_DRAWN
from imdb_centrality.report.findings import is_sparse, sparse_years
from imdb_centrality.report.words import few_films, film_noun
from imdb_centrality.store import people
from imdb_centrality.store.people import Person
from imdb_centrality.store.view import Career, View
from imdb_centrality.store.who import NamesakesError, resolve

_COSTARS = 5


class ChosenYear(NamedTuple):
    """The year that a page speaks of, and what a reader should know about it."""

    year: int
    fault: Text | None  # Why the year that was asked for cannot be had. `year` is then the nearest.
    shown: View
    choices: range  # The years that the controls offer.
    last_of_data: int  # The last in which any film came out.
    few_films: str | None  # If it is sparse, a clause that says how.
    last_covered: int  # The last year up to this one that is not sparse.
    nearest_with_films: int  # It is this year, unless its snapshot is empty.


def chosen_year(scope: Scope, asked: int | None) -> ChosenYear:
    """It raises only if the view cannot be had in any year."""
    years, last, fault = years_with_films(scope), last_year(scope), None
    try:
        year = year_or_last(scope, asked)
    except CentralityError as error:
        year, fault = _nearest(years, asked or last), error.message
    sparse = sparse_years(scope.releases, range(min(year, last) + 1))
    has_films, made = any(y in scope.view.film_years(year) for y in years), scope.all_releases
    return ChosenYear(
        year,
        fault,
        scope.shown,
        range(min(*made, year), max([year, *(y for y in made if y <= last)]) + 1),
        last,
        few_films(sparse, scope.releases, film_noun(scope.shown)) if sparse else None,
        sparse.years.start - 1 if sparse else year,
        year if has_films else _nearest(years, year),
    )


def _nearest(years: Iterable[int], to: int) -> int:
    return min(years, key=lambda year: abs(year - to))


class Ranking(NamedTuple):
    top: Rows  # With details.
    also_tied: int  # How many more share the last one's rank.
    links: Rows  # Among those who are drawn as a network.
    actors: int  # In the snapshot.
    ranked: int


def ranking(scope: Scope, year: int, k: int) -> Ranking:
    top = look_up(scope, [year], TopOptions(k, details=True))
    drawn = [id for (id,) in top.select("id").data[:MOST_DRAWN]]
    also_tied = len(ranked_within(scope, [year], k).data) - len(top.data)
    with scope.batch():
        links = scope.query("links_among", year=year, ids=drawn)
        [size] = [size for size in scope.query("sizes").dicts() if size["year"] == year]
    return Ranking(top, also_tied, links, size["actors"], size["ranked"])


class Firmness(NamedTuple):
    name: str  # The leader's.
    is_shared: bool
    share: float | None  # It is unknown if first place is shared, or has too many contenders.
    trials: int


def firmness(scope: Scope, year: int) -> Firmness:
    """How often first place holds, as a report has it."""
    from imdb_centrality.app.stability import USUAL_TRIALS, first_shares

    with scope.budget.turn(Effort.LONG_SEARCH):  # No ranking of one year waits in that queue.
        [(name,), *tied] = ranked_within(scope, [year], 1).select("name").data
        shares = {} if tied else first_shares(scope, [year], USUAL_TRIALS)
    return Firmness(name, bool(tied), shares.get(year), USUAL_TRIALS.number)


class Film(NamedTuple):
    title: str
    year: int
    genres: str | None
    countries: str | None
    votes: int | None
    cast: Rows  # By falling number of films, counted over each whole career.


def film(scope: Scope, id: str) -> Film:
    with scope.batch():
        if not (found := scope.query("film", id=id).data):
            raise NotFoundError(f"No film in this database has the id {id!r}.")
        [(number, title, year, genres, countries, votes)] = found
        _, actors = scope.arrays("credits_of_films", low=number, high=number)
        cast = scope.store.catalog.careers(actors.tolist())
    cast.data.sort(key=lambda person: (-person[3], person[0]))
    return Film(title, year, genres, countries, votes, cast.without("actor"))


class Candidates(NamedTuple):
    """Those who may be meant by a text, as `search` lists them."""

    text: str
    rows: Rows
    matches: int  # How many names have all its words. The rows may be fewer, or have guesses too.
    error: CentralityError | None = None  # Why none of them is simply taken.

    @property
    def is_shared_name(self) -> bool:
        return isinstance(self.error, NamesakesError)


def candidates(scope: Scope, text: str, most: int) -> Candidates:
    with scope.batch():
        rows = people.search(scope.store, text, most)
        return Candidates(text, rows, people.count_matches(scope.store, text))


def identify(scope: Scope, who: str, year: int | None, most: int) -> Person | Candidates:
    try:
        return resolve(scope.store, [who], scope.within(None if year is None else [year]))[0]
    except (NotFoundError, NamesakesError) as error:
        return candidates(scope, who.removeprefix(people.EXACTLY), most)._replace(error=error)


def namesakes(scope: Scope, person: Person) -> list[Person]:
    return [other for other in people.all_spellings(scope.store, person.name) if other != person]


class Profile(NamedTuple):
    born: int | None
    died: int | None
    career: Career
    year: int  # The one asked for, or else the last whose snapshot holds them.
    nearest_ranked: int | None  # The year nearest to that in which the view ranks them, if any.
    costars: Rows  # Those who share most films of the view with them.


def profile(scope: Scope, person: Person, asked: int | None) -> Profile:
    actors, view = [person.actor], scope.view
    with scope.batch():
        [(_, born, died)] = scope.query("lives", actors=actors).data
        year, career = year_or_last(scope, asked), scope.careers(actors)[person.actor]
        costars = scope.query("frequent_costars", actors=actors, most=_COSTARS)
    if asked is None and career.years and not career.has_film_in(view.film_years(year)):
        year = max((made for made in career.years if made <= year), default=career.years[0])
    years = range(person.first_year, max(year, person.last_year) + 1)
    ranked = [y for y in years if view.is_ranked(y, career.has_film_in, career.member_until)]
    return Profile(born, died, career, year, _nearest(ranked, year) if ranked else None, costars)


class Leaders(NamedTuple):
    tops: Rows  # The top ten of each year, with ties.
    careers: dict[str, Career]  # Of those who were ever first, by id.
    sparse: set[int]  # Those of the years that are.

    @property
    def firsts(self) -> Rows:
        return Rows(self.tops.columns, [row for row in self.tops.data if row[1] == 1])


def leaders(scope: Scope, asked: Years) -> Leaders:
    """By default in the studied years; or in those of `study`, if fewer than two are studied."""
    studied = studied_depths(scope) if asked == Years() else {}
    years = sorted(year for year in studied if year <= last_year(scope))
    years = years if years[1:] else study_years(scope, asked)
    tops = ranked_within(scope, years, TopOptions().k)
    with scope.batch():
        ids = {actor: id for actor, id, _ in scope.query("leaders", years=years, k=1).data}
        careers = scope.careers([*ids])
    sparse = {year for year in years if is_sparse(scope.releases, year)}
    return Leaders(tops, {ids[actor]: career for actor, career in careers.items()}, sparse)
