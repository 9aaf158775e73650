import random
from collections import Counter
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality.graph.arrays import UNREACHABLE
from imdb_centrality.graph.costars import count_pairs
from imdb_centrality.search import scan
from imdb_centrality.search.leave_one_out import leave_one_out
from imdb_centrality.search.methods import MEASURES
from imdb_centrality.search.scores import FARNESS, REACH, fractions_of
from tests import naive, worlds


@given(worlds.film_worlds, worlds.seeds)
@settings(max_examples=40)
def test_distances_and_chains_equal_the_oracles(workers, casts, seed):
    graph, plain = worlds.as_hypergraph(casts), naive.costars(casts)
    for start in list(plain)[seed % 3 :: 3]:
        expected, end = naive.distances(plain, start), (start * 7 + seed) % len(plain)
        found = enumerate(scan.distances_from(graph, start).tolist())
        assert {node: distance for node, distance in found if distance != UNREACHABLE} == expected
        chain = scan.shortest_path(graph, start, end)
        assert (None if chain is None else len(chain)) == expected.get(end)
        if chain:
            assert (chain[0][0], chain[-1][2]) == (start, end)
            assert all(tail in casts[film] and head in casts[film] for tail, film, head in chain)
            assert all(step[2] == following[0] for step, following in pairwise(chain))


@given(worlds.film_worlds, worlds.seeds, st.sampled_from(MEASURES))
@settings(max_examples=150)
def test_totals_without_each_film_equal_the_oracles(workers, casts, seed, measure):
    graph, source = worlds.as_hypergraph(casts), casts[seed % len(casts)][0]
    _, films, without = leave_one_out(graph, source)
    assert films.tolist() == [film for film, cast in enumerate(casts) if source in cast]
    scores = fractions_of(without, measure == "harmonic")
    for film, row, found in zip(films.tolist(), without.tolist(), scores, strict=True):
        others = [*casts[:film], {*casts[film]} - {source}, [source], *casts[film + 1 :]]
        score, *totals = naive.scored(naive.costars(others), source, measure)
        assert [row[REACH], row[FARNESS]] == totals
        assert abs(found - score) < 1e-15


@given(worlds.film_worlds)
@settings(max_examples=30)
def test_pairs_are_counted_once_in_each_prefix(workers, casts):
    pairs = count_pairs(worlds.as_hypergraph(casts), workers)
    for films in {0, len(casts) // 2, len(casts)}:
        assert pairs[films] == sum(map(len, naive.costars(casts[:films]).values())) // 2


@given(worlds.film_worlds, worlds.seeds, st.sampled_from([1, 5, scan.MAX_RANGES]))
@settings(max_examples=60)
def test_a_lane_for_each_range_of_films(workers, casts, seed, lanes):
    rng = random.Random(seed)
    runs = [slice(*sorted(rng.choices(range(len(casts) + 1), k=2))) for _ in range(lanes)]
    source = rng.choice(rng.choice(casts))
    found = scan.level_sizes(worlds.as_hypergraph(casts), source, runs)
    for run, levels in zip(runs, found, strict=True):
        distances = naive.distances(naive.costars([*casts[run], [source]]), source)
        assert dict(enumerate(levels.tolist())) == Counter(distances.values())
