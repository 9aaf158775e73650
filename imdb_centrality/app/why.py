"""`why`: what an actor's score would be without each of their films."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from imdb_centrality.app.loader import SnapshotLoader, require_films
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import year_or_last
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.output.rows import Rows
from imdb_centrality.search.leave_one_out import leave_one_out
from imdb_centrality.search.methods import check_search, other_nodes
from imdb_centrality.search.scores import FARNESS, REACH, fractions_of
from imdb_centrality.store.people import resolve

_Losses = list[tuple[int, float, int, int]]  # A film's number, and the last three of the columns.

_COLUMNS = {
    "film_id": str,
    "film": str,
    "year": int,
    "loss": float,
    "reach_without": int,
    "farness_without": int,
}


def why(scope: Scope, who: str, year: int | None, k: int | None = None) -> Rows:
    """A row for each of the actor's films, or for the `k` that matter most."""
    if k is not None:
        check_search(k, "batched")
    with scope.store.read():
        year, person = year_or_last(scope, year), resolve(scope.store, who)
        require_films(scope, [person], year)
    with finding_losses(scope, [(person.actor, year)]) as losses:
        [rows] = losses()
    measure = "closeness" if scope.view.measure == "closeness" else "harmonic closeness"
    return replace(rows, data=rows.data[:k]).captioned(
        f"The {measure} that {person.name} would lose without each film, in "
        f"{scope.shown.films(year)}"
    )


@contextmanager
def finding_losses(
    scope: Scope, cases: Sequence[tuple[int, int]]
) -> Iterator[Callable[[], list[Rows]]]:
    """Start on each (actor, year), and give a function that waits for the rows of `why` for each.

    Each actor must be in that year's graph. The caller may do other work meanwhile.
    """
    loader = SnapshotLoader(scope, [year for _, year in cases])
    harmonic = scope.view.measure == "harmonic"

    def measure(case: tuple[int, int]) -> _Losses:
        actor, year = case
        snapshot = loader.snapshot(year)
        own, hyperedges, without = leave_one_out(snapshot.graph, snapshot.node_of(actor))
        [score], others = fractions_of(own, harmonic), other_nodes(snapshot.graph.size)
        numbers, scores = snapshot.films[hyperedges].tolist(), fractions_of(without, harmonic)
        films = [
            (film, (score - lower) / others, totals[REACH], totals[FARNESS])
            for film, lower, totals in zip(numbers, scores, without.tolist(), strict=True)
        ]
        films.sort(key=lambda film: -film[1])  # Equal losses stay in order of year, then id.
        return [(film, float(loss), reach, farness) for film, loss, reach, farness in films]

    def named(tasks: list[Callable[[], _Losses]]) -> list[Rows]:
        measured = [task() for task in tasks]
        films = [film for rows in measured for film, *_ in rows]
        names = {film: name for film, *name in scope.query("film_names", films=films).data}
        return [Rows(_COLUMNS, [(*names[f], *rest) for f, *rest in rows]) for rows in measured]

    with Workers(scope.threads, scope.progress) as workers:
        largest_first = sorted(cases, key=lambda case: -loader.credits(case[1]))
        started = {case: workers.start(partial(measure, case)) for case in largest_first}
        yield partial(named, [started[case] for case in cases])
