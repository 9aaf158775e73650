"""`stability`: how a ranking holds when films are dropped at random.

Each trial scores only the *contenders*, a top of the true ranking. That top is doubled until nobody
in its lower half enters the top k in any trial, so those below it are very unlikely to matter.
"""

from contextlib import suppress

import numpy as np

from imdb_centrality import options as o
from imdb_centrality.app.loader import ready_to_search
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.top import TopOptions, look_up, ranked_within
from imdb_centrality.budget import Effort
from imdb_centrality.compiler.workers import Workers
from imdb_centrality.errors import CentralityError
from imdb_centrality.graph.arrays import FloatRows, IntRows, Nodes
from imdb_centrality.output.message import Message
from imdb_centrality.output.rows import Rows
from imdb_centrality.output.words import counted
from imdb_centrality.progress import progress_bar
from imdb_centrality.search.trials import Trials, TrialScorer

_LEAST_CONTENDERS, _CONTENDERS_PER_PLACE = 20, 5
_SMALL_SNAPSHOT = 2_000  # With no more actors than this, all who are ranked are contenders.
_MOST_SCORES = 20_000_000  # Contenders times trials. They take about half a GiB.
_MOST_FOR_FIRST_PLACE = 1_000  # Contenders. A report should not wait long for its trials.
# Those of reports and pages, whose sentences speak of a tenth of the films.
USUAL_TRIALS = Trials(o.TRIALS.default, missing=0.1, seed=o.SEED.default)
_OTHER_TOTALS = ("mean_distance", "reach", "farness")
_COLUMNS = {"first_share": float, "top_share": float, "rank_p5": int, "rank_p95": int}


class TooManyScoresError(CentralityError):
    """Too many would have to be scored, as where thousands tie."""


def stability(scope: Scope, years: list[int], k: int, trials: Trials) -> Rows:
    """The true top k of each year, each with how they rank over the trials."""
    if not 0 <= trials.missing < 1:
        limits = "{} must be at least 0 and below 1, not {}. For a tenth of the films, give {}."
        raise CentralityError(Message(limits, o.MISSING, trials.missing, o.MISSING.of(0.1)))
    depth = max(_LEAST_CONTENDERS, _CONTENDERS_PER_PLACE * k)
    with scope.budget.turn(Effort.LONG_SEARCH):
        # Searching twice as deep costs little more, and spares a second search after a doubling.
        ranked_years = sorted({row[0] for row in ranked_within(scope, years, 2 * depth).data})
        top = look_up(scope, ranked_years, TopOptions(k)).without(*_OTHER_TOTALS)
        sizes = scope.query("sizes").dicts()
        depths = {
            s["year"]: s["ranked"] if s["actors"] <= _SMALL_SNAPSHOT else depth for s in sizes
        }
        most = _MOST_SCORES // trials.number
        figures = [
            _figures(ranks, k)
            for year in ranked_years
            for ranks in _ranks_in_trials(scope, year, k, depths[year], trials, most)[:k]
        ]
    caption = (
        f"{top.caption}, in {counted(trials.number, 'trial')} that each lack "
        f"{100 * trials.missing:g}% of the films at random"
    )
    data = [(*row, *own) for row, own in zip(top.data, figures, strict=True)]
    return Rows(top.columns | _COLUMNS, data, caption)


def first_shares(scope: Scope, years: list[int], trials: Trials) -> dict[int, float]:
    """How often each year's leader stays first. A year with too many contenders is left out."""
    shares = {}
    for year in reversed(years):  # The last has most films, so those of the others are then cached.
        with suppress(TooManyScoresError):
            ranks = _ranks_in_trials(
                scope, year, 1, _LEAST_CONTENDERS, trials, _MOST_FOR_FIRST_PLACE
            )
            shares[year] = float(np.mean(ranks[0] == 1))
    return shares


def _figures(ranks: IntRows, k: int) -> tuple[float, float, int, int]:
    """The `_COLUMNS` of someone who has these ranks. Each percentile is one of the ranks."""
    low, high = np.percentile(ranks, [5, 95], method="inverted_cdf")
    return float(np.mean(ranks == 1)), float(np.mean(ranks <= k)), int(low), int(high)


def _ranks_in_trials(
    scope: Scope, year: int, k: int, depth: int, trials: Trials, most: int
) -> IntRows:
    """A row for each contender, best first, with their rank in each trial. `most` limits them."""
    loader = ready_to_search(scope, [year], "search.trials", [])
    snapshot, size, films = loader.snapshot(year), loader.size(year), scope.view.film_years(year)
    [keys] = scope.arrays("film_keys", first=films[0], last=films[-1])
    scores, harmonic = np.empty((0, trials.number)), scope.view.measure == "harmonic"
    with Workers(scope.threads, scope.progress, scope.budget.niceness) as workers:
        scorer = TrialScorer(snapshot.graph, keys, trials, workers)
        while True:
            actors = _contenders(scope, year, depth, most)
            with progress_bar(scope.progress, f"Trials of {year}") as progress:
                added = scorer.scores(snapshot.nodes_of(actors[len(scores) :]), harmonic, progress)
            ranks = _ranks(scores := np.concatenate([scores, added]))
            if len(actors) == size.ranked or ranks[len(actors) // 2 :].min() > k:
                return ranks
            depth = 2 * len(actors)


def _contenders(scope: Scope, year: int, depth: int, most: int) -> Nodes:
    """Everyone of rank `depth` or better, in the true order."""
    ranked_within(scope, [year], depth)
    [actors] = scope.arrays("contenders", year=year, k=depth)
    if len(actors) > most:
        raise TooManyScoresError(
            f"In {year}, each trial would score {len(actors):,} people, and with so many trials "
            f"the limit is {most:,}. " + Message("Lower {}, {} or {}.", o.TRIALS, o.K, o.MISSING)
        )
    return np.asarray(actors, np.uint32)


def _ranks(scores: FloatRows) -> IntRows:
    """In each column, 1 plus the number of greater scores."""
    ranks = np.empty(scores.shape, np.int32)
    for trial, column in enumerate(scores.T):
        ranks[:, trial] = 1 + len(column) - np.sort(column).searchsorted(column, "right")
    return ranks
