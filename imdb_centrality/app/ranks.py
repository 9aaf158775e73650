"""Finding and storing named actors' ranks, for `actor`, `movers` and reports.

The work goes in three steps, and what each finds is stored at once:

1. One scan of the films gives an actor's score in every year.
2. The snapshot is sampled. The sample's first draws give a *provisional* estimate.
3. If the rank must be exact, the stored top of the ranking is extended down to the actor. If that
   is not yet known, the other draws are scored first. They tell, and give the final estimate.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from imdb_centrality.app.loader import Series, SnapshotLoader
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.year_ranks import ActorScore, YearRanks
from imdb_centrality.compiler import preloading
from imdb_centrality.effort import Effort, require
from imdb_centrality.progress import ProgressShare
from imdb_centrality.search import estimate
from imdb_centrality.search.estimate import Sample
from imdb_centrality.search.methods import EVERYONE
from imdb_centrality.store.results import SnapshotSize, saving

if TYPE_CHECKING:  # These load numba, which a stored answer should not wait for.
    from imdb_centrality.app.searches import Searcher
    from imdb_centrality.search.prepare import PreparedGraph

# One question about a low rank should not fill the file with a whole ranking of each year.
_MOST_RANKS_STORED = 250_000


def ranked_in(scope: Scope, actors: list[int], years: list[int]) -> list[tuple[int, int]]:
    """Each (actor, year) that the view ranks."""
    return [
        (actor, year)
        for actor, career in scope.careers(actors).items()
        for year in years
        if scope.view.is_ranked(year, career.has_film_in, career.member_until)
    ]


def find_ranks(
    scope: Scope,
    actors: list[int],
    years: list[int],
    exact: bool,
    watcher: Callable[[], None] | None = None,
) -> None:
    """Store each of these ranks that is not yet final, or with `exact` is only estimated.

    A `watcher` is called before any work, and whenever more is stored.
    """
    with scope.store.read():
        stored = scope.query("stored_ranks", actors=actors, years=years).data
        known = {
            (actor, year)
            for actor, year, _, is_exact, is_final in stored
            if is_final and (is_exact or not exact)
        }
        if not (wanted := [pair for pair in ranked_in(scope, actors, years) if pair not in known]):
            return
    require(Effort.PASS)
    years = sorted({year for _, year in wanted})
    with preloading(["search.scan"], scope.progress, scope.threads):
        scope.store.prepare_to_store()
        with scope.store.read():
            if watcher:
                watcher()
            loader, by_year = SnapshotLoader(scope, years), _what_is_stored(scope, years, exact)
    for actor, year, rank, is_exact, _ in stored:
        if is_exact and year in by_year:
            by_year[year].exact_ranks[actor] = rank
    _score_actors(scope, loader, wanted, by_year)
    _complete(scope, loader, by_year, watcher)


def prepare_years(scope: Scope, years: list[int]) -> None:
    """Store enough that nobody's rank in these years needs more than step 1."""
    with preloading(["search.sampling"], scope.progress, scope.threads):
        scope.store.prepare_to_store()
        with scope.store.read():
            loader, by_year = SnapshotLoader(scope, years), _what_is_stored(scope, years, False)
            last_scores = dict(scope.query("last_top_scores").data)
    for year, known in by_year.items():
        known.prepared_down_to = last_scores.get(year, np.inf)
    _complete(scope, loader, by_year, None)
    scope.progress.note("These years are prepared: no actor's rank in them needs a search.")


def _what_is_stored(scope: Scope, years: list[int], exact: bool) -> dict[int, YearRanks]:
    rows = scope.query("sizes")
    sizes = {row[0]: SnapshotSize(*row) for row in rows.select(*SnapshotSize._fields).data}
    depths = dict(rows.select("year", "complete_to").data)
    samples = {
        year: Sample(np.array(widths), np.array(actors, np.uint32), np.array(scores))
        for year, widths, actors, scores in scope.query("samples", years=years).data
    }
    return {
        year: YearRanks(year, sizes.get(year), samples.get(year), depths.get(year, 0), exact)
        for year in years
    }


def _score_actors(
    scope: Scope,
    loader: SnapshotLoader,
    wanted: list[tuple[int, int]],
    by_year: dict[int, YearRanks],
) -> None:
    """Step 1: find the score of each (actor, year)."""
    from imdb_centrality.compiler.workers import Workers
    from imdb_centrality.search import scan
    from imdb_centrality.search.scores import scores_of, totals_of

    whole, years_of = loader.whole, defaultdict(list)
    for actor, year in sorted(wanted):
        years_of[actor].append(year)

    def scan_from(task: tuple[int, list[int]]) -> None:
        actor, years = task
        ranges = [whole.hyperedges(scope.view.film_years(year)) for year in years]
        totals = totals_of(scan.level_sizes(whole.graph, whole.node_of(actor), ranges))
        scores = scores_of(totals, scope.view.measure == "harmonic").tolist()
        for year, (reach, farness, *_), score in zip(years, totals.tolist(), scores, strict=True):
            by_year[year].scores.append(ActorScore(actor, reach, farness, score))

    tasks = [
        (actor, years[first : first + scan.MAX_RANGES])
        for actor, years in years_of.items()
        for first in range(0, len(years), scan.MAX_RANGES)
    ]
    with Workers(scope.threads, scope.progress) as workers:
        workers.map(scan_from, tasks)


def _complete(
    scope: Scope,
    loader: SnapshotLoader,
    by_year: dict[int, YearRanks],
    watcher: Callable[[], None] | None,
) -> None:
    """Steps 2 and 3. Every year gets through step 2 before any starts on step 3."""

    def save(years: list[YearRanks]) -> None:
        if years:
            _save(scope, years)
            if watcher:
                watcher()

    def search(
        job: Callable[..., list[YearRanks]],
        years: list[int],
        alone: list[int],
        description: str,
        effort: Effort,
    ) -> None:
        if not years:
            return
        require(effort)
        from imdb_centrality.app.searches import searching

        with searching(scope, loader, description) as searcher:
            groups = searcher.group_into_series([year for year in years if year not in alone])
            latest_first = sorted(groups + [[year] for year in alone], reverse=True)
            for series in searcher.each(latest_first, partial(job, searcher, by_year)):
                save(series)

    is_watched = watcher is not None
    save([k for k in by_year.values() if k.has_rows() and (is_watched or not k.needs_search())])
    years = [y for y in by_year if by_year[y].needs_first_draws(loader.credits(y), is_watched)]
    search(partial(_take_samples, is_watched), years, [], "Estimating", Effort.SEARCH)
    years = [year for year in by_year if by_year[year].needs_search()]
    deep = [year for year in years if by_year[year].goes_deep()]
    search(_finish_ranks, years, deep, "Searching", Effort.STUDY)


def _take_samples(
    is_watched: bool,
    searcher: "Searcher",
    by_year: dict[int, YearRanks],
    years: list[int],
    progress: ProgressShare,
) -> list[YearRanks]:
    """Step 2, for years that share their searches."""
    from imdb_centrality.search import sampling, topk

    series, known = _load(searcher, by_year, years)
    wanted = [s for s, year in enumerate(known) if year.needs_first_draws(0, is_watched)]
    if not wanted:
        return known
    prepared = topk.prepare(series.snapshot.graph, 1, searcher.workers, progress)
    advance = progress.step(0.5, len(wanted))

    def draw(snapshot: int) -> None:
        among, measure = series.is_ranked[snapshot], searcher.scope.view.measure
        sample = estimate.draw(sampling.rough_order(prepared, snapshot, among, measure))
        known[snapshot].sample = sample._replace(drawn=series.snapshot.actors[sample.drawn])
        advance(1)

    searcher.workers.map(draw, reversed(wanted))
    _score_draws(searcher, series, prepared, {s: known[s] for s in wanted}, progress)
    return known


def _finish_ranks(
    searcher: "Searcher", by_year: dict[int, YearRanks], years: list[int], progress: ProgressShare
) -> list[YearRanks]:
    """Step 3, for years that share their searches."""
    from imdb_centrality.search import topk

    series, known = _load(searcher, by_year, years)
    graph = series.snapshot.graph
    for snapshot, year in enumerate(known):
        if isolated := [s.actor for s in year.to_rank_exactly() if s.score == 0]:
            better = np.count_nonzero(graph.has_neighbour(snapshot) & series.is_ranked[snapshot])
            year.exact_ranks |= dict.fromkeys(isolated, 1 + int(better))
    if any(year.needs_search() for year in known):
        prepared = topk.prepare(graph, EVERYONE, searcher.workers, progress)
        to_draw = {s: year for s, year in enumerate(known) if year.needs_other_draws()}
        _score_draws(searcher, series, prepared, to_draw, progress.part(0.3))
        _extend_tops(searcher, series, prepared, known, progress)
    return known


def _load(
    searcher: "Searcher", by_year: dict[int, YearRanks], years: list[int]
) -> tuple[Series, list[YearRanks]]:
    series = searcher.loader.series(years)
    for size in series.sizes:
        by_year[size.year].size = size
    return series, [by_year[year] for year in years]


def _score_draws(
    searcher: "Searcher",
    series: Series,
    prepared: "PreparedGraph",
    by_snapshot: dict[int, YearRanks],
    progress: ProgressShare,
) -> None:
    """Score each sample's first draws or, if that has been done, its others."""
    from imdb_centrality.search.sampling import exact_scores

    samples = {snapshot: year.sample for snapshot, year in by_snapshot.items() if year.sample}
    if not samples:
        return
    nodes = {
        snapshot: series.snapshot.actors.searchsorted(sample.next_draws).astype(np.uint32)
        for snapshot, sample in samples.items()
    }
    found = exact_scores(prepared, nodes, searcher.scope.view.measure, progress)
    for snapshot, new in found.items():
        year, sample = by_snapshot[snapshot], samples[snapshot]
        year.sample = sample._replace(scores=np.concatenate([sample.scores, new]))
        year.has_new_sample = True


def _extend_tops(
    searcher: "Searcher",
    series: Series,
    prepared: "PreparedGraph",
    known: list[YearRanks],
    progress: ProgressShare,
) -> None:
    """Rank those below each stored top, as far down as is needed.

    A stored top splits no tie, so a rank among the others is short by just its length.
    """
    from imdb_centrality.app.searches import as_columns
    from imdb_centrality.search import topk
    from imdb_centrality.search.ranking import Query

    scope, (snapshot, is_ranked, sizes) = searcher.scope, series
    nobody = Query(EVERYONE, scope.view.measure, np.zeros(snapshot.graph.size, np.bool_))
    queries, lengths = [nobody] * len(known), {}
    for index, year in enumerate(known):
        if (least := year.score_to_rank_down_to()) is not None:
            actors, ranks = scope.arrays("top_ranks", year=year.year)
            year.take_ranks(actors, ranks)  # Another program may have ranked them meanwhile.
            others = is_ranked[index].copy()
            others[snapshot.actors.searchsorted(actors.view(np.uint32))] = False
            queries[index] = nobody._replace(among=others, least_score=least)
            lengths[index] = len(actors)
    if not lengths:
        return
    rankings, _ = topk.top_k_of_series(prepared, queries, progress)
    for index, length in lengths.items():
        ranking = rankings[index]._replace(ranks=length + rankings[index].ranks)
        known[index].take_ranks(snapshot.actors[ranking.nodes], ranking.ranks)
        if len((kept := ranking.top(_MOST_RANKS_STORED)).nodes):
            known[index].new_top = as_columns(scope, snapshot, sizes[index], kept)


def _save(scope: Scope, years: list[YearRanks]) -> None:
    with saving(scope.store, scope.key) as results:
        results.add_sizes([known.size for known in years if known.size is not None])
        results.add_samples({k.year: k.sample for k in years if k.sample and k.has_new_sample})
        results.add_tops({known.year: known.new_top for known in years if known.new_top})
        harmonic = scope.view.measure == "harmonic"
        results.add_ranks([row for known in years for row in known.rows(harmonic)])
    for known in years:
        known.has_new_sample, known.new_top = False, None
