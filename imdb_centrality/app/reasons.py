"""Why an actor stands where they do: what their score would be without each of their films."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from imdb_centrality.app.chains import require_films
from imdb_centrality.app.history import History
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.plain.detours import without_each
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.totals import FARNESS, REACH, fraction_of
from imdb_centrality.search.workers import Workers
from imdb_centrality.store.people import resolve

_Losses = list[tuple[int, float, int, int]]

_COLUMNS = {
    "film_id": str,
    "film": str,
    "year": int,
    "loss": float,
    "reach_without": int,
    "farness_without": int,
}


def why(scope: Scope, who: str, year: int | None) -> Rows:
    with scope.store.read():
        year, person = year_or_last(scope, year), resolve(scope.store, who)
        require_films(scope, [person], year)
    with weighing(scope, [(person.actor, year)]) as losses:
        [rows] = losses()
    measure = "closeness" if scope.view.measure == "closeness" else "harmonic closeness"
    return rows.captioned(
        f"The {measure} that {person.name} would lose without each film, in "
        f"{scope.shown.films(year)}"
    )


@contextmanager
def weighing(scope: Scope, cases: Sequence[tuple[int, int]]) -> Iterator[Callable[[], list[Rows]]]:
    """Start on each (actor, year), and give a function that waits for the rows of `why` for each.

    Each actor must be in that year's graph. The caller may do other work meanwhile.
    """
    history = History(scope, [year for _, year in cases])
    harmonic = scope.view.measure == "harmonic"

    def measure(case: tuple[int, int]) -> _Losses:
        snapshot = history.snapshot(case[1])
        own, cliques, without = without_each(Paths(snapshot.graph), snapshot.node_of(case[0]))
        score, others = fraction_of(own[0].tolist(), harmonic), max(snapshot.graph.size - 1, 1)
        films = [
            (film, (score - fraction_of(row, harmonic)) / others, row[REACH], row[FARNESS])
            for film, row in zip(snapshot.films[cliques].tolist(), without.tolist(), strict=True)
        ]
        films.sort(key=lambda film: -film[1])  # Equal losses stay in order of year, then id.
        return [(film, float(loss), reach, farness) for film, loss, reach, farness in films]

    def named(tasks: list[Callable[[], _Losses]]) -> list[Rows]:
        measured = [task() for task in tasks]
        films = [film for rows in measured for film, *_ in rows]
        names = {film: name for film, *name in scope.query("film_names", films=films).data}
        return [Rows(_COLUMNS, [(*names[at], *rest) for at, *rest in rows]) for rows in measured]

    with Workers(scope.threads, scope.progress) as workers:
        largest_first = sorted(cases, key=lambda case: -history.credits(case[1]))
        started = {case: workers.beside(partial(measure, case)) for case in largest_first}
        yield partial(named, [started[case] for case in cases])
