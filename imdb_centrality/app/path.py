"""`path`: a shortest chain of films between two actors."""

from imdb_centrality.app.loader import snapshot_with
from imdb_centrality.app.scope import Scope
from imdb_centrality.errors import CentralityError
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.store.people import BACON, namesakes


def path(scope: Scope, who: str, whom: str | None, year: int | None) -> Rows:
    """A shortest chain of films, by default to Kevin Bacon.

    It has no rows if there is none, or if the two are one person.
    """
    if whom is None and not namesakes(scope.store, BACON):
        raise CentralityError(f"{BACON} has no film in this database. Name the other end too.")
    year, people, snapshot = snapshot_with(scope, year, [who, BACON if whom is None else whom])
    start, end = (snapshot.node_of(person.actor) for person in people)
    from imdb_centrality.search.scan import shortest_path

    chain = shortest_path(snapshot.graph, start, end)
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
    rows = scope.query("path", actors=actors, films=films)
    return rows.captioned(f"From {first} to {second}, in {scope.shown.films(year)}")
