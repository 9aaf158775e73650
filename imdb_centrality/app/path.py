"""`path`: a shortest chain of films between two actors, or all of them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from imdb_centrality import options as o
from imdb_centrality.app.loader import SnapshotLoader, people_in_year
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import years_with_films
from imdb_centrality.budget import TooManyRowsError
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.films import FilmGraph
from imdb_centrality.output.escape import plain
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.search.chains import Link, Paths, Step, first_path, shortest_paths
from imdb_centrality.store.people import BACON, Person, namesakes

MAX_LINKS = 2_000_000
_MOST_HOPS = 500  # A page has fewer chains if they would have many more steps than this.

_COLUMNS = {
    "step": int,
    **dict.fromkeys(["from_id", "from_name", "film_id", "film"], str),
    "year": int,
    **dict.fromkeys(["to_id", "to_name"], str),
}


class Hop(NamedTuple):
    """One step of a chain."""

    films: list[tuple[str, str, int]]  # The id, title and year of each that the two people share.
    id: str  # Of the person to whom it leads.
    name: str


class Chains(NamedTuple):
    """Some of the shortest chains between two people, counted as sequences of people."""

    number: int  # Of all of them. It is 0 if no chain links the two.
    links: int  # How many rows `path --all` has.
    page: int  # From 1.
    first: int  # The index of the first chain on that page.
    some: list[list[Hop]]


def path(scope: Scope, who: str, whom: str | None, year: int | None, every: bool = False) -> Rows:
    """A shortest chain of films, by default to Kevin Bacon; or the links of `every` one.

    It has no rows if there is none, or if the two are one person.
    """
    if whom is None and not namesakes(scope.store, BACON):
        raise CentralityError(f"{BACON} has no film in this database. Name the other end too.")
    year, people = people_in_year(scope, year, [who, BACON if whom is None else whom])
    loader = SnapshotLoader(scope, [year])
    steps = _shortest(scope, loader, people[0], people[1], year)
    first, second = (plain(person.name) for person in people)
    links: list[list[Link]] = []
    if steps is None:
        narrowed = f" in {scope.shown.describe_films(year)}" if scope.key else f" by {year}"
        scope.progress.note(f"No chain of films links {first} and {second}{narrowed}.")
    elif not steps:
        scope.progress.note("These are the same person, so the chain has no steps.")
    elif every:
        links = _all_links(scope, steps)
    else:
        links = [[link] for link in first_path(steps)]
    if whom is None:
        number = "no Bacon number" if steps is None else f"a Bacon number of {len(steps)}"
        scope.progress.note(f"{first} has {number}, in {scope.shown.describe_films(year)}.")
    caption = f"From {first} to {second}, in {scope.shown.describe_films(year)}"
    return _as_rows(scope, loader.loaded, links).captioned(caption)


def some_chains(
    scope: Scope, start: Person, end: Person, year: int, page: int, most: int
) -> Chains:
    """The chains on one page, or on the last, if each page has the `most`. The two must differ."""
    loader = SnapshotLoader(scope, [year])
    if not (steps := _shortest(scope, loader, start, end, year)):
        return Chains(0, 0, 1, 0, [])
    paths, most = Paths(steps), min(most, 1 + _MOST_HOPS // len(steps))
    page = min(page, 1 + (paths.number - 1) // most)
    first = most * (page - 1)
    chains = [paths.nth(index) for index in range(first, min(first + most, paths.number))]
    shared = {pair: paths.hyperedges(*pair) for chain in chains for pair in pairwise(chain)}
    hyperedges = (hyperedge for own in shared.values() for hyperedge in own)
    person, film = _names(scope, loader.loaded, (head for _, head in shared), hyperedges)
    hops = {pair: Hop([film[n] for n in own], *person[pair[1]]) for pair, own in shared.items()}
    some = [[hops[pair] for pair in pairwise(chain)] for chain in chains]
    return Chains(paths.number, sum(step.size() for step in steps), page, first, some)


def nearest_linked_year(scope: Scope, start: Person, end: Person, year: int) -> int | None:
    """Of the years whose snapshot links the two, if there are any, the one nearest to this."""
    releases = years_with_films(scope)
    loader = SnapshotLoader(scope, releases)
    if shortest_paths(loader.memberships, start.actor, end.actor) is None:
        return None  # Not even the films of all years together link them.
    years = sorted(range(releases[0], releases[-1] + 1), key=lambda other: abs(other - year))
    return next((y for y in years if _shortest(scope, loader, start, end, y) is not None), None)


def _shortest(
    scope: Scope, loader: SnapshotLoader, start: Person, end: Person, year: int
) -> list[Step] | None:
    films = loader.loaded.hyperedges(scope.view.film_years(year))
    return shortest_paths(loader.memberships, start.actor, end.actor, films)


def _all_links(scope: Scope, steps: list[Step]) -> list[list[Link]]:
    """The links of each step."""
    most = min(MAX_LINKS, scope.budget.most_rows)
    if (size := sum(step.size() for step in steps)) > most:
        raise TooManyRowsError(
            f"The shortest chains have {size:,} links, and the limit is {most:,}. Leave out "
            + Message("{} for one chain, or narrow the view.", o.ALL)
        )
    chains = Paths(steps).number
    scope.progress.note(
        f"There {'is' if chains == 1 else 'are'} {counted(chains, 'shortest chain')} of "
        f"{counted(len(steps), 'step')}, counted as sequences of people, with "
        f"{counted(size, 'link')} in all."
    )
    return [list(step.links()) for step in steps]


def _as_rows(scope: Scope, snapshot: FilmGraph, steps: list[list[Link]]) -> Rows:
    """A row for each link of each step."""
    nodes = (node for step in steps for link in step for node in link[::2])
    person, film = _names(scope, snapshot, nodes, (link[1] for step in steps for link in step))
    rows = [
        (number, *person[tail], *film[hyperedge], *person[head])
        for number, step in enumerate(steps, 1)
        for tail, hyperedge, head in step
    ]
    return Rows(_COLUMNS, rows)


def _names(
    scope: Scope, snapshot: FilmGraph, nodes: Iterable[int], hyperedges: Iterable[int]
) -> tuple[dict[int, Any], dict[int, Any]]:
    """The id and name of each node, and the id, title and year of each hyperedge."""
    nodes, hyperedges = sorted({*nodes}), sorted({*hyperedges})
    with scope.batch():
        people = scope.store.catalog.careers(snapshot.actors[nodes].tolist()).data
        films = scope.store.catalog.film_names(snapshot.films[hyperedges].tolist()).data
    # Nodes and hyperedges are in the order of the database's numbers.
    return (
        {node: row[1:3] for node, row in zip(nodes, sorted(people), strict=True)},
        {hyperedge: row[1:] for hyperedge, row in zip(hyperedges, sorted(films), strict=True)},
    )
