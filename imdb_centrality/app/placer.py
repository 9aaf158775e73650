"""Finding named actors' places: one scan for each one's scores, and searches only if needed."""

from collections import defaultdict

import numpy as np

from imdb_centrality.app.history import History
from imdb_centrality.app.knowledge import Asked, Knowledge
from imdb_centrality.app.scope import Scope
from imdb_centrality.compiler.early import loading
from imdb_centrality.store.results import Size, saving


def place(scope: Scope, wanted: list[tuple[int, int]], exact: bool) -> None:
    """Store the place of each (actor, year). The view must rank them all."""
    years = sorted({year for _, year in wanted})
    with loading("imdb_centrality.search.plain.scan", scope.progress):
        scope.store.prepare_to_store()
        with scope.store.read():
            history = History(scope, years)
            known = _stored(scope, years, [actor for actor, _ in wanted], exact)
            [(asked_before,)] = scope.query("has_standings").data
    _measure(scope, history, wanted, known)
    _save(scope, [year for year in known.values() if year.is_settled()])
    if rest := {year: known[year] for year in years if not known[year].is_settled()}:
        from imdb_centrality.app.prover import prove

        # Who asks about a second actor will ask about more, so then each search goes deeper.
        for run in prove(scope, history, rest, ahead=asked_before and not exact):
            _save(scope, run)


def _stored(scope: Scope, years: list[int], actors: list[int], exact: bool) -> dict[int, Knowledge]:
    sizes = {row[0]: Size(*row) for row in scope.query("sizes").select(*Size._fields).data}
    samples = dict(scope.query("samples", years=years).data)
    ranks: dict[int, dict[int, int]] = defaultdict(dict)
    for actor, year, rank in scope.query("standings", actors=actors).data:
        ranks[year][actor] = rank
    return {
        year: Knowledge(year, exact, sizes.get(year), np.array(samples.get(year, [])), ranks[year])
        for year in years
    }


def _measure(
    scope: Scope, history: History, wanted: list[tuple[int, int]], known: dict[int, Knowledge]
) -> None:
    from imdb_centrality.search.plain.scan import RUNS, levels_in
    from imdb_centrality.search.totals import scores_of, totals_of
    from imdb_centrality.search.workers import Workers

    whole, careers = history.whole, defaultdict(list)
    for actor, year in sorted(wanted):
        careers[actor].append(year)

    def measure(part: tuple[int, list[int]]) -> None:
        actor, years = part
        runs = [whole.cliques(scope.view.film_years(year)) for year in years]
        totals = totals_of(levels_in(whole.graph, whole.node_of(actor), runs))
        scores = scores_of(totals, scope.view.measure == "harmonic").tolist()
        for year, (reach, farness, *_), score in zip(years, totals.tolist(), scores, strict=True):
            known[year].asked.append(Asked(actor, reach, farness, score))

    parts = [
        (actor, years[first : first + RUNS])
        for actor, years in careers.items()
        for first in range(0, len(years), RUNS)
    ]
    with Workers(scope.threads, scope.progress) as workers:
        workers.map(measure, parts)


def _save(scope: Scope, years: list[Knowledge]) -> None:
    if not years:
        return
    with saving(scope.store, scope.key) as results:
        results.add_sizes([known.size for known in years if known.size is not None])
        for known in years:
            for scores in known.new_samples:
                results.add_sample(known.year, scores.tolist())
        results.deepen("standings", {y.year: y.new_standings for y in years if y.new_standings})
        harmonic = scope.view.measure == "harmonic"
        results.add_places([place for known in years for place in known.places(harmonic)])
