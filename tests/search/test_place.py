from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality.search import place
from imdb_centrality.search.batched import plan as batched
from imdb_centrality.search.plain.paths import UNREACHABLE, distances_from, shortest_chain
from imdb_centrality.search.topk import top_k
from tests import naive, worlds


@given(worlds.film_worlds, st.sampled_from([7, 512]))
@settings(max_examples=25)
def test_every_actors_rank_equals_the_oracles(workers, monkeypatch, casts, batch):
    monkeypatch.setattr(batched, "BATCH", batch)
    graph = worlds.as_cliques(casts)
    for rank, node, reach, farness in naive.ranking(naive.costars(casts)):
        assert place.place_of(graph, node, workers) == (reach, farness, rank, True, rank, rank)


@given(worlds.film_worlds, worlds.seeds)
@settings(max_examples=40)
def test_distances_and_chains_equal_the_oracles(workers, casts, seed):
    graph, plain = worlds.as_cliques(casts), naive.costars(casts)
    for start in plain:
        expected, end = naive.distances(plain, start), (start * 7 + seed) % len(plain)
        found = enumerate(distances_from(graph, start)[0].tolist())
        assert {node: distance for node, distance in found if distance != UNREACHABLE} == expected
        chain = shortest_chain(graph, start, end)
        assert (None if chain is None else len(chain)) == expected.get(end)
        if chain:
            assert (chain[0][0], chain[-1][2]) == (start, end)
            assert all(tail in casts[film] and head in casts[film] for tail, film, head in chain)
            assert all(step[2] == following[0] for step, following in pairwise(chain))


@pytest.fixture
def sampled(workers, monkeypatch):
    """A graph that counts as large, and its whole ranking."""
    monkeypatch.setattr(place, "ALWAYS_EXACT_NODES", 1000)
    monkeypatch.setattr(place, "ALWAYS_EXACT_RANK", 100)
    monkeypatch.setattr(place, "SAMPLE", 400)
    graph = worlds.as_cliques(worlds.side_by_side(worlds.crowd(4000, 2500, seed=3)))
    return graph, top_k(graph, graph.size, "batched", workers).ranking


def test_intervals_cover_the_true_rank_about_as_often_as_they_claim(workers, sampled):
    graph, ranking = sampled
    covered, widths = [], []
    for seed, spot in enumerate(np.linspace(400, graph.size - 300, 600).astype(int)):
        found = place.place_of(graph, int(ranking.nodes[spot]), workers, seed=seed)
        assert not found.exact
        assert found.low <= found.rank <= found.high
        covered.append(found.low <= ranking.ranks[spot] <= found.high)
        widths.append(found.high - found.low)
    assert 0.925 <= np.mean(covered) <= 0.975
    assert max(widths) < 0.1 * graph.size


def test_high_places_and_those_insisted_on_are_exact(workers, sampled):
    graph, ranking = sampled
    for spot, insist in [
        (0, False),
        (50, False),
        (99, False),
        (2000, True),
        (graph.size - 1, False),
    ]:
        found = place.place_of(graph, int(ranking.nodes[spot]), workers, insist=insist)
        assert (found.rank, found.exact) == (ranking.ranks[spot], True)
