import random
from collections import Counter
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality.graph.arrays import UNREACHABLE
from imdb_centrality.graph.bipartite import as_bipartite
from imdb_centrality.graph.costars import count_pairs
from imdb_centrality.methods import MEASURES
from imdb_centrality.search import chains, scan
from imdb_centrality.search.leave_one_out import leave_one_out
from imdb_centrality.search.reduction import without_leaves
from imdb_centrality.search.scores import FARNESS, REACH, fractions_of
from tests import naive, worlds


@given(worlds.film_worlds, worlds.seeds)
@settings(max_examples=40)
def test_distances_equal_the_oracles(workers, casts, seed):
    graph, plain = worlds.as_hypergraph(casts), naive.costars(casts)
    for start in list(plain)[seed % 3 :: 3]:
        expected, end = naive.distances(plain, start), (start * 7 + seed) % len(plain)
        found = enumerate(scan.distances_from(graph, start).tolist())
        assert {node: distance for node, distance in found if distance != UNREACHABLE} == expected

        steps = chains.shortest_paths(chains.Memberships(graph), start, end)
        assert (None if steps is None else len(steps)) == expected.get(end)


@given(worlds.film_worlds, worlds.seeds, st.sampled_from([0, 2, 24]))
@settings(max_examples=80)
def test_all_shortest_paths_equal_the_oracles(monkeypatch, casts, seed, passes):
    monkeypatch.setattr(chains, "_MOST_PASSES", passes)
    rng = random.Random(seed)
    start, end = (rng.choice(rng.choice(casts)) for _ in range(2))
    expected, paths = naive.shortest_chains(dict(enumerate(casts)), start, end)
    if steps := chains.shortest_paths(chains.Memberships(worlds.as_hypergraph(casts)), start, end):
        links = [(n, *link) for n, step in enumerate(steps, 1) for link in step.links()]
        assert (links, sum(step.size() for step in steps)) == (sorted(expected), len(expected))
        found = chains.Paths(steps)
        assert [found.nth(n) for n in range(found.number)] == sorted(map(list, paths))
        for a, b in pairwise(found.nth(0)):
            assert found.hyperedges(a, b) == [
                n for n, cast in enumerate(casts) if {a, b} <= {*cast}
            ]
        node = start
        for n, link in enumerate(chains.first_path(steps), 1):
            assert (n, *link) == min(other for other in expected if other[:2] == (n, node))
            node = link[-1]
    else:
        assert not expected


def test_paths_are_counted_beyond_64_bits():
    layers = [[0], *([3 * n + 1, 3 * n + 2, 3 * n + 3] for n in range(50)), [151]]
    graph = worlds.as_hypergraph([near + far for near, far in pairwise(layers)])
    paths = chains.Paths(chains.shortest_paths(chains.Memberships(graph), 0, 151))
    assert paths.number == 3**50
    assert paths.nth(3**50 - 1) == [layer[-1] for layer in layers]


@given(worlds.film_worlds, worlds.seeds, st.sampled_from(MEASURES))
@settings(max_examples=150)
def test_totals_without_each_film_equal_the_oracles(workers, casts, seed, measure):
    graph, source = worlds.as_hypergraph(casts), casts[seed % len(casts)][0]
    _, films, without, farther, sole = leave_one_out(graph, source)
    assert films.tolist() == [film for film, cast in enumerate(casts) if source in cast]
    scores = fractions_of(without, measure == "harmonic")
    before = naive.distances(naive.costars(casts), source)
    for film, row, found in zip(films.tolist(), without.tolist(), scores, strict=True):
        others = [*casts[:film], {*casts[film]} - {source}, [source], *casts[film + 1 :]]
        plain = naive.costars(others)
        score, *totals = naive.scored(plain, source, measure)
        assert [row[REACH], row[FARNESS]] == totals
        assert abs(found - score) < 1e-15
        after = naive.distances(plain, source)
        moved, index = {n for n in before if after.get(n) != before[n]}, films.tolist().index(film)
        assert (farther[index], {*sole[index].tolist()}) == (len(moved), moved & {*casts[film]})


@given(worlds.film_worlds)
@settings(max_examples=30)
def test_pairs_are_counted_once_in_each_snapshot(workers, casts):
    ends = 0, len(casts) // 3, len(casts) // 2, len(casts)
    graph = worlds.as_hypergraph(casts)._replace(earlier=ends[:-1])
    pairs = [sum(map(len, naive.costars(casts[:end]).values())) // 2 for end in ends]
    assert count_pairs(without_leaves(graph, workers).graph, len(ends), workers) == pairs
    assert count_pairs(as_bipartite(graph), 1, workers) == pairs[-1:]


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
