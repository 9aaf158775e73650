"""Finding named actors' places, and keeping what that proves for the next who is asked about.

One search gives an actor's score in a year. Its rank is then read from the standings, if an earlier
search went that deep, or estimated from the year's sample, or else proved by ranking everyone above
it. Whether a rank is an estimate depends on the sample alone, never on what happens to be stored.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from imdb_centrality.app.history import Snapshot
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.searcher import Searcher, searching
from imdb_centrality.search import estimate
from imdb_centrality.search.arrays import Flags, Floats, has_company
from imdb_centrality.search.board import Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.methods import EVERYONE
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.ranking import Ranking
from imdb_centrality.search.topk import top_of_each_era
from imdb_centrality.search.totals import scores_of, totals_of
from imdb_centrality.store.results import Place, Size, saving


class _Asked(NamedTuple):
    actor: int
    reach: int
    farness: int
    score: float


class _Year(NamedTuple):
    """What is known of one year."""

    size: Size
    sample: Floats | None
    ranks: dict[int, int]  # Of those asked about.
    proved: dict[str, object] | None = None  # New rows for `standings`.


def place(scope: Scope, wanted: list[tuple[int, int]], exact: bool) -> None:
    """Store the place of each (actor, year). The view must rank them all."""
    with searching(scope, sorted({year for _, year in wanted})) as searcher:
        _Placer(scope, searcher, wanted, exact).run()


class _Placer:
    def __init__(
        self, scope: Scope, searcher: Searcher, wanted: list[tuple[int, int]], exact: bool
    ) -> None:
        self._scope, self._searcher, self._exact = scope, searcher, exact
        self._asked = self._measure(wanted)
        with scope.store.read():
            sizes = scope.query("sizes").select(*Size._fields).data
            samples = dict(scope.query("samples", years=list(self._asked)).data)
            standings = scope.query("standings", actors=[actor for actor, _ in wanted]).data
            [(asked_before,)] = scope.query("has_standings").data
        # Who asks about a second actor will ask about more, so then one search serves them all.
        self._for_anyone = asked_before and not exact
        self._known = {
            size[0]: _Year(
                Size(*size),
                np.array(samples[size[0]]) if size[0] in samples else None,
                {actor: rank for actor, year, rank in standings if year == size[0]},
            )
            for size in sizes
            if size[0] in self._asked
        }

    def run(self) -> None:
        ready = [known for known in self._known.values() if self._is_settled(known)]
        self._save(ready)
        rest = sorted(self._asked.keys() - {known.size.year for known in ready})
        for run in self._searcher.each(self._searcher.runs(rest), self._settle):
            self._save(run)

    def _measure(self, wanted: list[tuple[int, int]]) -> dict[int, list[_Asked]]:
        whole, view = self._searcher.history.whole, self._scope.view
        paths = Paths(whole.graph)
        paths.relays  # noqa: B018  (made once, before the threads need it)
        wanted = sorted(wanted, key=lambda pair: -pair[1])  # The longest searches first.
        totals = totals_of(
            self._searcher.workers.map(
                lambda pair: paths.levels(
                    whole.node_of(pair[0]), whole.cliques(view.film_years(pair[1]))
                ),
                wanted,
            )
        )
        scores = scores_of(totals, view.measure == "harmonic").tolist()
        asked = defaultdict(list)
        for (actor, year), row, score in zip(wanted, totals.tolist(), scores, strict=True):
            asked[year].append(_Asked(actor, row[0], row[1], score))
        return asked

    def _needs_sample(self, size: Size) -> bool:
        return size.ranked > estimate.ALWAYS_EXACT_NODES and not self._exact

    def _exact_from(self, known: _Year) -> float:
        """The least score, other than 0, whose rank must be exact."""
        if known.sample is None or not self._needs_sample(known.size):
            return 0.0
        return estimate.exact_from(known.sample, known.size.ranked)

    def _unproved(self, known: _Year) -> list[_Asked]:
        least = self._exact_from(known)
        return [
            asked
            for asked in self._asked[known.size.year]
            if not 0 < asked.score < least and asked.actor not in known.ranks
        ]

    def _lacks_sample(self, known: _Year) -> bool:
        return known.sample is None and self._needs_sample(known.size)

    def _is_settled(self, known: _Year) -> bool:
        return not self._lacks_sample(known) and not self._unproved(known)

    def _settle(self, years: list[int], meter: Meter) -> list[_Year]:
        history = self._searcher.history
        snapshot = history.snapshot(*years)
        ranked = [history.ranked(snapshot, year) for year in years]
        run = [
            self._known.get(year) or _Year(history.size(snapshot, year, flags), None, {})
            for year, flags in zip(years, ranked, strict=True)
        ]
        sampling, proving = meter.split([1, 2])
        samples = {
            era: (estimate.sample_of(ranked[era]), 0.0)
            for era, known in enumerate(run)
            if self._lacks_sample(known)
        }
        for era, sample in self._search(snapshot, samples, sampling).items():
            run[era] = run[era]._replace(sample=sample.scores)

        proofs = {}
        for era, known in enumerate(run):
            unproved = self._unproved(known)
            if alone := [asked.actor for asked in unproved if asked.score == 0]:
                linked = has_company(snapshot.graph, era) & ranked[era]
                known.ranks.update(dict.fromkeys(alone, 1 + int(np.count_nonzero(linked))))
            if scores := [asked.score for asked in unproved if asked.score > 0]:
                floor = self._exact_from(known) if self._for_anyone else min(scores)
                proofs[era] = ranked[era], floor
        for era, ranking in self._search(snapshot, proofs, proving).items():
            actors, unproved = snapshot.actors[ranking.nodes], self._unproved(run[era])
            for row in np.flatnonzero(np.isin(actors, [asked.actor for asked in unproved])):
                run[era].ranks[int(actors[row])] = int(ranking.ranks[row])
            kept = len(ranking.top(estimate.ALWAYS_EXACT_NODES).nodes)
            proved = {"rank": ranking.ranks[:kept], "actor": actors[:kept]}
            run[era] = run[era]._replace(proved=proved)
        return run

    def _search(
        self, snapshot: Snapshot, wanted: dict[int, tuple[Flags, float]], meter: Meter
    ) -> dict[int, Ranking]:
        """In some of the eras, rank some of the nodes down to a floor."""
        rankings: list[Ranking] = []
        nobody = (np.zeros(snapshot.graph.size, np.bool_), 0.0)
        if wanted:
            goals = [
                Goal(EVERYONE, self._scope.view.measure, *wanted.get(era, nobody))
                for era in range(len(snapshot.graph.earlier) + 1)
            ]
            rankings, _ = top_of_each_era(snapshot.graph, goals, self._searcher.workers, meter)
        meter.finish()
        return {era: rankings[era] for era in wanted}

    def _save(self, years: list[_Year]) -> None:
        if not years:
            return
        with saving(self._scope.store, self._scope.key) as results:
            results.add_sizes([known.size for known in years if known.size.year not in self._known])
            for known in years:
                year, before = known.size.year, self._known.get(known.size.year)
                if known.sample is not None and (before is None or before.sample is None):
                    results.add_sample(year, known.sample.tolist())
            results.deepen("standings", {y.size.year: y.proved for y in years if y.proved})
            results.add_places([place for known in years for place in self._places(known)])

    def _places(self, known: _Year) -> list[Place]:
        size, least, places = known.size, self._exact_from(known), []
        for actor, reach, farness, score in self._asked[size.year]:
            if known.sample is not None and 0 < score < least:
                rank, low, high = estimate.estimate(score, known.sample, size.ranked)
            else:
                rank = low = high = known.ranks[actor]
            harmonic = score / max(size.actors - 1, 1)
            places.append(
                Place(
                    size.year,
                    actor,
                    reach,
                    farness,
                    harmonic if self._scope.view.measure == "harmonic" else None,
                    rank,
                    not 0 < score < least,
                    low,
                    high,
                )
            )
        return places
