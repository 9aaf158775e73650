"""`actor`: named actors' ranks through the years.

There is one rule. A rank must be exact if the snapshot is small, the rank is high, the score is 0,
or `--exact` is given (`search/estimate.py` has the limits). Any other is the exact rank if one is
stored, and otherwise an estimate.

`find_ranks` stores the missing ones, in three steps:

1. One scan of the films gives an actor's score in every year.
2. In a large snapshot, a sample is scored. It shows whether the rank must be exact, and if not it
   gives the estimate.
3. For an exact rank, everyone with at least that score is ranked. The top of that is stored too.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from imdb_centrality.app.loader import SnapshotLoader
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.snapshots import studied_depths
from imdb_centrality.app.years import OTHER_YEARS, Years, asked_years, study_years
from imdb_centrality.compiler import preloading
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.arrays import Flags, Floats
from imdb_centrality.output.escape import plain
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import listed, listed_years
from imdb_centrality.progress import ProgressShare
from imdb_centrality.search import estimate
from imdb_centrality.search.methods import EVERYONE
from imdb_centrality.store.people import Person, resolve
from imdb_centrality.store.results import ActorRank, Columns, SnapshotSize, saving

if TYPE_CHECKING:  # These load numba, which a stored answer should not wait for.
    from imdb_centrality.app.searches import Searcher
    from imdb_centrality.search.ranking import Ranking

# One question about a low rank should not fill the file with a whole ranking of each year.
_MOST_RANKS_STORED = 250_000


def actor(scope: Scope, names: Sequence[str], asked: Years, exact: bool) -> Rows:
    """Each one's rank in each year that is asked for, or else in the studied years."""
    if not names:
        raise CentralityError("Nobody was named. Give a name, an id or an IMDb address.")
    with scope.store.read():
        people = list({p.actor: p for p in (resolve(scope.store, who) for who in names)}.values())
        years = _usual_years(scope, people) if asked == Years() else study_years(scope, asked)
    rows = ranks_of(scope, people, years, exact)
    found = {(row["id"], row["year"]) for row in rows.dicts()}
    for person in people:
        _explain_gaps(scope, person, years, [y for y in years if (person.id, y) not in found])
    if not all(row["rank_exact"] for row in rows.dicts()):
        scope.progress.note(
            "Where rank_exact is false, the rank is an estimate from a sample, and rank_low to "
            "rank_high is its 95% interval. --exact computes it."
        )
    return rows.captioned(scope.shown.describe(years[0] if len(years) == 1 else None))


def ranks_of(scope: Scope, people: Sequence[Person], years: list[int], exact: bool = False) -> Rows:
    """A row for each person, and each year in which the view ranks them."""
    actors = [person.actor for person in people]
    find_ranks(scope, actors, years, exact)
    return scope.query("actor", actors=actors, years=years)


def _usual_years(scope: Scope, people: list[Person]) -> list[int]:
    """The studied years, unless they would leave someone with no row: then those of `study`."""
    why = "No year has been studied"
    if studied := sorted(studied_depths(scope)):
        ranked = {actor for actor, _ in _ranked_in(scope, [p.actor for p in people], studied)}
        if not (absent := [plain(p.name) for p in people if p.actor not in ranked]):
            scope.progress.note(f"Taking the studied years: {listed_years(studied)}. {OTHER_YEARS}")
            return asked_years(scope, studied)
        why = f"No studied year ({listed_years(studied)}) ranks {listed(absent, 'or')}"
    years = study_years(scope, Years())
    scope.progress.note(f"{why}, so these are the default: {listed_years(years)}. {OTHER_YEARS}")
    return years


def _explain_gaps(scope: Scope, person: Person, years: list[int], unranked: list[int]) -> None:
    name = plain(person.name)
    if years[-1] < person.first_year:
        scope.progress.note(f"{name} has no film before {person.first_year}. Name later --years.")
    elif gaps := [str(year) for year in unranked if year >= person.first_year]:
        when = "any of these years" if unranked == years and len(years) > 1 else listed(gaps, "or")
        scope.progress.note(f"{name} is not among those whom this view ranks in {when}.")


def _ranked_in(scope: Scope, actors: list[int], years: list[int]) -> list[tuple[int, int]]:
    """Each (actor, year) that the view ranks."""
    return [
        (actor, year)
        for actor, career in scope.careers(actors).items()
        for year in years
        if scope.view.is_ranked(year, career.has_film_in, career.member_until)
    ]


class _Score(NamedTuple):
    actor: int
    reach: int
    farness: int
    score: float


@dataclass
class _YearRanks:
    """What is known of one year's ranks, and what that leaves to do for the actors asked about."""

    year: int
    all_exact: bool
    size: SnapshotSize | None
    sample: Floats  # The scores of the sample, or of its first part, or of none.
    exact_ranks: dict[int, int]  # By actor.
    scores: list[_Score] = field(default_factory=list)
    # These two have been found, and are yet to be stored.
    new_samples: list[Floats] = field(default_factory=list)
    new_top: Columns | None = None

    def least_exact_score(self) -> float:
        """The score from which a rank is known to have to be exact."""
        if self.all_exact or self.size is None or self.size.ranked <= estimate.ALWAYS_EXACT_NODES:
            return 0.0
        if not len(self.sample):
            return np.inf
        return estimate.least_exact_score(self.sample, self.size.ranked)

    def to_rank_exactly(self) -> list[_Score]:
        """Those whose exact rank is needed and unknown. That of a score of 0 is a mere count."""
        least = self.least_exact_score()
        return [s for s in self._without_rank() if s.score == 0 or s.score >= least]

    def next_sample_part(self) -> slice | None:
        """The part of the sample to score next, if someone may yet get an estimate."""
        if len(self.sample) == estimate.SAMPLE or self._without_rank() == self.to_rank_exactly():
            return None
        return slice(estimate.FIRST_PART, None) if len(self.sample) else slice(estimate.FIRST_PART)

    def needs_search(self) -> bool:
        return self.size is None or bool(self.next_sample_part() or self.to_rank_exactly())

    def rows(self, harmonic: bool) -> list[ActorRank]:
        assert self.size is not None
        rows = []
        for actor, reach, farness, score in self.scores:
            rank, low, high = self.exact_ranks.get(actor), None, None
            if rank is None:
                rank, low, high = estimate.estimate(score, self.sample, self.size.ranked)
            value = score / self.size.others if harmonic else None
            rows.append(ActorRank(self.year, actor, rank, low, high, reach, farness, value))
        return rows

    def _without_rank(self) -> list[_Score]:
        return [score for score in self.scores if score.actor not in self.exact_ranks]


def find_ranks(scope: Scope, actors: list[int], years: list[int], exact: bool) -> None:
    """Store each of these ranks that is not yet known, or with `exact` is only estimated."""
    with scope.store.read():
        stored = scope.query("stored_ranks", actors=actors, years=years).data
        known = {
            (actor, year)
            for actor, year, _, is_exact, has_score in stored
            if has_score and (is_exact or not exact)
        }
        wanted = [pair for pair in _ranked_in(scope, actors, years) if pair not in known]
    if not wanted:
        return
    years = sorted({year for _, year in wanted})
    with preloading("imdb_centrality.search.scan", scope.progress):
        scope.store.prepare_to_store()
        with scope.store.read():
            loader, by_year = SnapshotLoader(scope, years), _what_is_stored(scope, years, exact)
    for actor, year, rank, is_exact, _ in stored:
        if is_exact and year in by_year:
            by_year[year].exact_ranks[actor] = rank

    _score_actors(scope, loader, wanted, by_year)
    to_search = [year for year in years if by_year[year].needs_search()]
    _save(scope, [by_year[year] for year in years if year not in to_search])
    if to_search:
        from imdb_centrality.app.searches import searching

        with searching(scope, loader) as searcher:
            job = partial(_search_series, searcher, by_year)
            for series in searcher.each(searcher.group_into_series(to_search), job):
                _save(scope, series)


def _what_is_stored(scope: Scope, years: list[int], exact: bool) -> dict[int, _YearRanks]:
    rows = scope.query("sizes").select(*SnapshotSize._fields).data
    sizes = {row[0]: SnapshotSize(*row) for row in rows}
    samples = dict(scope.query("samples", years=years).data)
    return {
        year: _YearRanks(year, exact, sizes.get(year), np.array(samples.get(year, [])), {})
        for year in years
    }


def _score_actors(
    scope: Scope,
    loader: SnapshotLoader,
    wanted: list[tuple[int, int]],
    by_year: dict[int, _YearRanks],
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
            by_year[year].scores.append(_Score(actor, reach, farness, score))

    tasks = [
        (actor, years[first : first + scan.MAX_RANGES])
        for actor, years in years_of.items()
        for first in range(0, len(years), scan.MAX_RANGES)
    ]
    with Workers(scope.threads, scope.progress) as workers:
        workers.map(scan_from, tasks)


def _search_series(
    searcher: "Searcher", by_year: dict[int, _YearRanks], years: list[int], progress: ProgressShare
) -> list[_YearRanks]:
    """Steps 2 and 3, for years that share their searches."""
    from imdb_centrality.app.searches import as_columns
    from imdb_centrality.search import topk
    from imdb_centrality.search.ranking import Query

    scope, series = searcher.scope, [by_year[year] for year in years]
    snapshot, is_ranked, sizes = searcher.loader.series(years)
    for known, size in zip(series, sizes, strict=True):
        known.size = size
    prepared = topk.prepare(snapshot.graph, EVERYONE, searcher.workers, progress)

    def rank(wanted: dict[int, tuple[Flags, float]], share: float) -> dict[int, "Ranking"]:
        """In some of the snapshots, rank some of the nodes down to a least score."""
        if not wanted:
            return {}
        nobody = np.zeros(snapshot.graph.size, np.bool_), 0.0
        queries = [
            Query(EVERYONE, scope.view.measure, *wanted.get(index, nobody))
            for index in range(len(years))
        ]
        rankings, _ = topk.top_k_of_series(prepared, queries, progress.part(share))
        return {index: rankings[index] for index in wanted}

    for share in (0.05, 0.3):  # The sample's first part, and then the rest.
        parts = {
            index: (estimate.sample_of(is_ranked[index], part), 0.0)
            for index, known in enumerate(series)
            if (part := known.next_sample_part())
        }
        for index, sample in rank(parts, share).items():
            series[index].sample = np.concatenate([series[index].sample, sample.scores])
            series[index].new_samples.append(sample.scores)

    tops = {}
    for index, known in enumerate(series):
        if isolated := [s.actor for s in known.to_rank_exactly() if s.score == 0]:
            better = np.count_nonzero(snapshot.graph.has_neighbour(index) & is_ranked[index])
            known.exact_ranks |= dict.fromkeys(isolated, 1 + int(better))
        if others := known.to_rank_exactly():
            tops[index] = is_ranked[index], min(s.score for s in others)
    for index, ranking in rank(tops, 1).items():
        known, actors = series[index], snapshot.actors[ranking.nodes]
        for row in np.flatnonzero(np.isin(actors, [s.actor for s in known.scores])):
            known.exact_ranks[int(actors[row])] = int(ranking.ranks[row])
        kept = ranking.top(_MOST_RANKS_STORED)
        known.new_top = as_columns(scope, snapshot, sizes[index], kept)
    return series


def _save(scope: Scope, years: list[_YearRanks]) -> None:
    if not years:
        return
    with saving(scope.store, scope.key) as results:
        results.add_sizes([known.size for known in years if known.size is not None])
        for known in years:
            for scores in known.new_samples:
                results.add_sample(known.year, scores.tolist())
        results.add_tops({known.year: known.new_top for known in years if known.new_top})
        harmonic = scope.view.measure == "harmonic"
        results.add_ranks([row for known in years for row in known.rows(harmonic)])
