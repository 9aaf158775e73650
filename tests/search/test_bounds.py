"""No ceiling is below the true score; that is, no bound on farness exceeds the true farness."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality.search.arrays import Csr, offsets_of
from imdb_centrality.search.batched import plan as batched
from imdb_centrality.search.batched.batch import run_batch
from imdb_centrality.search.batched.plan import Batched
from imdb_centrality.search.batched.sweep import new_sweep
from imdb_centrality.search.batched.walks import count_walks, inherit_ceilings
from imdb_centrality.search.board import Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.paper.reach import reach_of
from imdb_centrality.search.plain.landmarks import landmark_ceilings
from imdb_centrality.search.plain.single import Cut
from tests import naive, worlds

film_graphs = worlds.film_worlds.map(lambda casts: (worlds.as_cliques(casts), naive.costars(casts)))


def networks(directed=None):
    return worlds.networks(directed).map(lambda n: (worlds.as_arcs(*n), naive.network(*n)))


def true_scores(plain):
    measured = naive.measures(plain)
    return [naive.score(*measured[node]) for node in range(len(plain))]


def assert_above(ceilings, plain):
    assert all(c >= s for c, s in zip(ceilings.tolist(), true_scores(plain), strict=True))


@given(networks())
@settings(max_examples=200)
def test_alpha_and_omega_enclose_the_reach(workers, graphs):
    graph, plain = graphs
    alpha, omega = reach_of(graph)
    for node, (reach, _) in naive.measures(plain).items():
        assert alpha[node] <= reach <= omega[node]
        assert graph.directed or alpha[node] == omega[node]
        assert (alpha[node] == 1) == (omega[node] == 1)


def test_the_largest_component_is_counted_once(workers):
    # Node 0 has two ways into the cycle 3, 4, 5, which has two ways to node 8.
    edges = [(0, 1), (0, 2), (1, 3), (2, 4), (3, 4), (4, 5), (5, 3), (5, 6), (5, 7), (6, 8), (7, 8)]
    alpha, omega = reach_of(worlds.as_arcs(20, edges, directed=True))
    assert (alpha[3], omega[3]) == (6, 6)
    assert (alpha[0], omega[0]) == (8, 9)


@given(film_graphs | networks())
def test_walks(workers, graphs):
    graph, plain = graphs
    search = Batched(graph, Goal(), workers, Meter())
    assert_above(
        count_walks(search.graph, search.reach, False, workers).ceilings[search.source_of], plain
    )


@given(film_graphs | networks(), worlds.seeds, st.sampled_from([0.0, 1.0, 10.0, 40.0]))
@settings(max_examples=150)
def test_bundles_of_any_sources(workers, graphs, seed, threshold):
    graph, plain = graphs
    search, rng = Batched(graph, Goal(), workers, Meter()), random.Random(seed)
    sources = search.graph.sources
    bundles = [rng.sample(range(sources), rng.randint(1, min(5, sources))) for _ in range(100)]
    starts = Csr(offsets_of([len(b) for b in bundles]), np.concatenate(bundles).astype(np.uint32))
    sweep = new_sweep(search.graph)
    outcome = run_batch(
        search.graph, Cut(search.reach, False, np.array([threshold])), starts, sweep
    )
    ceilings = np.full(sources, np.inf)
    np.minimum.at(ceilings, starts.targets, outcome.ceilings.repeat(starts.degrees()))
    assert_above(ceilings[search.source_of], plain)


@given(film_graphs)
def test_folded_sources_inherit(workers, graphs):
    graph, plain = graphs
    search = Batched(graph, Goal(), workers, Meter())
    ceilings = np.empty(search.graph.sources)
    ceilings[search.source_of] = np.nextafter(np.array(true_scores(plain), float), np.inf)
    folded = np.arange(search.graph.nodes, search.graph.sources, dtype=np.uint32)
    ceilings[folded] = np.inf
    inherit_ceilings(search.graph, folded, ceilings)
    assert_above(ceilings[search.source_of], plain)


@given(film_graphs | networks(directed=False), worlds.seeds)
def test_landmarks(workers, graphs, seed):
    graph, plain = graphs
    assert_above(landmark_ceilings(graph, seed % graph.size)[0], plain)


def test_landmarks_are_exact_on_a_chain(workers):
    casts = worlds.chain(20)
    ceilings, _ = landmark_ceilings(worlds.as_cliques(casts), 7)
    assert np.allclose(ceilings, np.array(true_scores(naive.costars(casts)), float), rtol=1e-11)


@given(film_graphs | networks(), st.sampled_from([1, 5]))
def test_a_whole_search(workers, monkeypatch, graphs, k):
    monkeypatch.setattr(batched, "BATCH", 4)
    graph, plain = graphs
    search = Batched(graph, Goal(k), workers, Meter())
    search.prune()
    assert_above(search.ceilings[search.source_of], plain)
