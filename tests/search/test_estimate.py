import numpy as np
from scipy.stats import hypergeom

from imdb_centrality.search.estimate import (
    ALWAYS_EXACT_RANK,
    FIRST_PART,
    estimate,
    least_exact_score,
    sample_of,
)

NODES = 300_000
SCORES = np.arange(NODES, 0, -1.0)  # So node v has rank v + 1.


def samples(count):
    return (
        np.concatenate(
            [
                SCORES[sample_of(np.ones(NODES, np.bool_), part, seed)]
                for part in (slice(FIRST_PART), slice(FIRST_PART, None))
            ]
        )
        for seed in range(count)
    )


def test_intervals_cover_the_true_rank_about_as_often_as_they_claim():
    covered, widths = [], []
    for node, sample in zip(
        np.linspace(9000, NODES - 9000, 600, dtype=int), samples(600), strict=True
    ):
        rank, low, high = estimate(SCORES[node], sample, NODES)
        assert low <= rank <= high
        covered.append(low <= node + 1 <= high)
        widths.append(high - low)
    assert 0.925 <= np.mean(covered) <= 0.975
    assert max(widths) < 0.035 * NODES


def test_high_ranks_are_exact_and_low_ones_are_not():
    [sample] = samples(1)
    hits = np.count_nonzero(sample >= least_exact_score(sample, NODES))
    # The chance that so many of a sample come from above the last place that must be exact.
    assert hypergeom.sf(hits - 1, NODES, ALWAYS_EXACT_RANK, len(sample)) < 0.001
    last_exact = [NODES + 1 - least_exact_score(sample, NODES) for sample in samples(100)]
    assert max(last_exact) < 3 * ALWAYS_EXACT_RANK
