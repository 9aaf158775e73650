"""The searches behind a place: scoring a year's sample, and ranking everyone above a score."""

from collections.abc import Iterator

import numpy as np

from imdb_centrality.app.history import History, Snapshot
from imdb_centrality.app.knowledge import Knowledge
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.searcher import searching
from imdb_centrality.search import estimate
from imdb_centrality.search.arrays import Flags, has_company
from imdb_centrality.search.board import Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.methods import EVERYONE
from imdb_centrality.search.ranking import Ranking
from imdb_centrality.search.topk import Ground, top_of_each_era


def prove(
    scope: Scope, history: History, years: dict[int, Knowledge], ahead: bool
) -> Iterator[list[Knowledge]]:
    """Settle these years, a run at a time. `ahead` proves more ranks than are asked for."""

    def settle(run: list[int], meter: Meter) -> list[Knowledge]:
        snapshot, eras = history.snapshot(*run), [years[year] for year in run]
        ranked = [history.ranked(snapshot, year) for year in run]
        for known, flags in zip(eras, ranked, strict=True):
            known.size = known.size or history.size(snapshot, known.year, flags)
        ground = Ground(snapshot.graph, searcher.workers, deep=True)

        def search(wanted: dict[int, tuple[Flags, float]], meter: Meter) -> dict[int, Ranking]:
            """In some of the eras, rank some of the nodes down to a floor."""
            nobody = np.zeros(snapshot.graph.size, np.bool_), 0.0
            goals = [
                Goal(EVERYONE, scope.view.measure, *wanted.get(era, nobody))
                for era in range(len(run))
            ]
            rankings = top_of_each_era(ground, goals, meter)[0] if wanted else []
            return {era: rankings[era] for era in wanted}

        for share in (0.05, 0.3):  # The glance, and the rest.
            samples = {
                era: (estimate.sample_of(ranked[era], part), 0.0)
                for era, known in enumerate(eras)
                if (part := known.next_part(ahead))
            }
            for era, sample in search(samples, meter.part(share)).items():
                eras[era].add_sample(sample.scores)
        proofs = {}
        for era, known in enumerate(eras):
            if alone := [asked.actor for asked in known.unproved() if asked.score == 0]:
                linked = has_company(snapshot.graph, era) & ranked[era]
                known.ranks |= dict.fromkeys(alone, 1 + int(np.count_nonzero(linked)))
            if known.unproved():
                proofs[era] = ranked[era], known.floor(ahead)
        for era, ranking in search(proofs, meter).items():
            _take_in(eras[era], snapshot, ranking)
        return eras

    with searching(scope, history) as searcher:
        yield from searcher.each(searcher.runs(sorted(years)), settle)


def _take_in(known: Knowledge, snapshot: Snapshot, ranking: Ranking) -> None:
    actors = snapshot.actors[ranking.nodes]
    for row in np.flatnonzero(np.isin(actors, [asked.actor for asked in known.asked])):
        known.ranks[int(actors[row])] = int(ranking.ranks[row])
    kept = len(ranking.top(estimate.ALWAYS_EXACT_NODES).nodes)
    known.new_standings = {"rank": ranking.ranks[:kept], "actor": actors[:kept]}
