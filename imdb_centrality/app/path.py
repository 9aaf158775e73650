"""`path`: a shortest chain of films between two actors, or all of them."""

from imdb_centrality.app.loader import FilmGraph, snapshot_with
from imdb_centrality.app.scope import Scope
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.search.chains import Link, Step, count_paths, first_path, shortest_paths
from imdb_centrality.store.people import BACON, namesakes

MAX_LINKS = 2_000_000

_COLUMNS = {
    "step": int,
    **dict.fromkeys(["from_id", "from_name", "film_id", "film"], str),
    "year": int,
    **dict.fromkeys(["to_id", "to_name"], str),
}


def path(scope: Scope, who: str, whom: str | None, year: int | None, every: bool = False) -> Rows:
    """A shortest chain of films, by default to Kevin Bacon; or the links of `every` one.

    It has no rows if there is none, or if the two are one person.
    """
    if whom is None and not namesakes(scope.store, BACON):
        raise CentralityError(f"{BACON} has no film in this database. Name the other end too.")
    year, people, snapshot = snapshot_with(scope, year, [who, BACON if whom is None else whom])
    steps = shortest_paths(snapshot.graph, *(snapshot.node_of(person.actor) for person in people))
    first, second = (plain(person.name) for person in people)
    links: list[list[Link]] = []
    if steps is None:
        narrowed = f" in {scope.shown.films(year)}" if scope.key else f" by {year}"
        scope.progress.note(f"No chain of films links {first} and {second}{narrowed}.")
    elif not steps:
        scope.progress.note("These are the same person, so the chain has no steps.")
    else:
        links = _all_links(scope, steps) if every else [[link] for link in first_path(steps)]
    if whom is None:
        number = "no Bacon number" if steps is None else f"a Bacon number of {len(steps)}"
        scope.progress.note(f"{first} has {number}, in {scope.shown.films(year)}.")
    caption = f"From {first} to {second}, in {scope.shown.films(year)}"
    return _named(scope, snapshot, links).captioned(caption)


def _all_links(scope: Scope, steps: list[Step]) -> list[list[Link]]:
    if (size := sum(step.size() for step in steps)) > MAX_LINKS:
        raise CentralityError(
            f"The shortest chains have {size:,} links, and the limit is {MAX_LINKS:,}. Leave out "
            "--all for one chain, or narrow the view."
        )
    links = [list(step.links()) for step in steps]
    chains = count_paths([link for step in links for link in step])
    scope.progress.note(
        f"There {'is' if chains == 1 else 'are'} {counted(chains, 'shortest chain')} of "
        f"{counted(len(steps), 'step')}, counted as sequences of people, with "
        f"{counted(size, 'link')} in all."
    )
    return links


def _named(scope: Scope, snapshot: FilmGraph, steps: list[list[Link]]) -> Rows:
    """A row for each link of each step."""
    nodes = sorted({node for step in steps for link in step for node in link[::2]})
    hyperedges = sorted({hyperedge for step in steps for _, hyperedge, _ in step})
    with scope.store.read():
        people = scope.query("actor_names", actors=snapshot.actors[nodes].tolist()).data
        films = scope.query("film_names", films=snapshot.films[hyperedges].tolist()).data
    # Nodes and hyperedges are in the order of the database's numbers.
    person = {node: row[1:] for node, row in zip(nodes, sorted(people), strict=True)}
    film = {hyperedge: row[1:] for hyperedge, row in zip(hyperedges, sorted(films), strict=True)}
    rows = [
        (number, *person[tail], *film[hyperedge], *person[head])
        for number, step in enumerate(steps, 1)
        for tail, hyperedge, head in step
    ]
    return Rows(_COLUMNS, rows)
