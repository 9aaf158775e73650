import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality.compiler.workers import Workers
from imdb_centrality.graph.bipartite import as_bipartite
from imdb_centrality.graph.costars import costar_graph, count_pairs
from imdb_centrality.methods import EVERYONE, MEASURES, METHODS
from imdb_centrality.progress import ProgressShare
from imdb_centrality.search.ranking import Query
from imdb_centrality.search.topk import SearchResult, prepare, top_k, top_k_of_series
from tests import naive, worlds
from tests.helpers import retune

ks = st.sampled_from([1, 2, 3, 10, 40, 1000])
# Tiny batches bring bundles, retries and landmarks into play in graphs that the oracle can manage.
batch_sizes = st.sampled_from([2, 7, 512])


def shrink(monkeypatch, batch):
    retune(monkeypatch, batch=batch, renumber_from_nodes=batch, landmarks_from=2 * batch)


def rows(found):
    ranking = found.ranking
    columns = ranking.ranks, ranking.nodes, ranking.reach, ranking.farness
    return list(zip(*(column.tolist() for column in columns), strict=True))


def explicit(graph, workers):
    return costar_graph(graph, count_pairs(as_bipartite(graph), 1, workers)[0])


@st.composite
def queries(draw, size):
    """Any k and measure, among everyone, a few or nobody."""
    share = draw(st.sampled_from([None, None, 0.5, 0.05, 0]))
    among = (
        None if share is None else np.random.default_rng(draw(worlds.seeds)).random(size) < share
    )
    return Query(draw(ks), draw(st.sampled_from(MEASURES)), among)


def oracle(plain, query):
    among = None if query.among is None else [node for node in plain if query.among[node]]
    return naive.ranking(plain, query.k, query.measure, among)


@given(worlds.film_worlds.map(naive.costars) | worlds.networks().map(lambda n: naive.network(*n)))
@settings(max_examples=60)
def test_the_oracle_agrees_with_networkx(graph):
    theirs = nx.closeness_centrality(nx.DiGraph(graph).reverse())  # It measures inward.
    ours = {
        node: float(naive.score(reach, farness) / max(len(graph) - 1, 1))
        for _, node, reach, farness in naive.ranking(graph)
    }
    assert ours == pytest.approx(theirs, rel=1e-12)
    theirs = nx.harmonic_centrality(nx.DiGraph(graph).reverse())
    ours = {node: float(naive.scored(graph, node, "harmonic")[0]) for node in graph}
    assert ours == pytest.approx(theirs, rel=1e-12)


@given(worlds.film_worlds, st.sampled_from(MEASURES))
@settings(max_examples=20)
def test_the_two_oracles_agree(casts, measure):
    by_scipy = naive.ranking_by_scipy(*worlds.as_network(casts)[:2], measure)
    assert by_scipy == naive.ranking(naive.costars(casts), None, measure)


@given(worlds.film_worlds, st.data(), batch_sizes)
@settings(max_examples=300)
def test_batched_equals_the_oracle_on_film_worlds(workers, monkeypatch, casts, data, batch):
    shrink(monkeypatch, batch)
    graph = worlds.as_hypergraph(casts)
    query = data.draw(queries(graph.size))
    assert rows(top_k(graph, query, "batched", workers)) == oracle(naive.costars(casts), query)


@given(worlds.series(), st.data(), batch_sizes)
@settings(max_examples=200)
def test_each_snapshot_of_one_search_equals_the_oracle(workers, monkeypatch, graphs, data, batch):
    shrink(monkeypatch, batch)
    graph, snapshots = graphs
    query = data.draw(queries(graph.size))
    prepared = prepare(graph, data.draw(st.sampled_from([1, EVERYONE])), workers, ProgressShare())
    rankings, _ = top_k_of_series(prepared, [query] * len(snapshots), ProgressShare())
    for ranking, plain in zip(rankings, snapshots, strict=True):
        assert rows(SearchResult(ranking, 0, 0)) == oracle(plain, query)


@given(worlds.film_worlds, st.data())
@settings(max_examples=60)
def test_the_other_methods_equal_the_oracle_on_film_worlds(workers, casts, data):
    graph = worlds.as_hypergraph(casts)
    query = data.draw(queries(graph.size))
    expected = oracle(naive.costars(casts), query)
    assert rows(top_k(graph, query, "textbook", workers)) == expected
    assert rows(top_k(explicit(graph, workers), query, "bfscut", workers)) == expected


@given(worlds.networks(), st.data(), batch_sizes)
@settings(max_examples=300)
def test_every_method_equals_the_oracle_on_networks(workers, monkeypatch, network, data, batch):
    shrink(monkeypatch, batch)
    graph, query = worlds.as_arcs(*network), data.draw(queries(network[0]))
    expected = oracle(naive.network(*network), query)
    for method in METHODS:
        assert rows(top_k(graph, query, method, workers)) == expected


@given(worlds.film_worlds, st.data(), batch_sizes)
@settings(max_examples=60)
def test_a_least_score_ranks_everyone_down_to_it(workers, monkeypatch, casts, data, batch):
    shrink(monkeypatch, batch)
    graph, plain = worlds.as_hypergraph(casts), naive.costars(casts)
    measure, node = data.draw(st.sampled_from(MEASURES)), data.draw(st.sampled_from(list(plain)))
    everyone = naive.ranking(plain, None, measure)
    [rank] = (rank for rank, other, *_ in everyone if other == node)
    query = Query(measure=measure, least_score=float(naive.scored(plain, node, measure)[0]))
    assert rows(top_k(graph, query, "batched", workers)) == [r for r in everyone if r[0] <= rank]


def spider(first, levels):
    """Arcs from node `first` to so many nodes at each distance, and the next free number."""
    edges, parent, free = [], first, first + 1
    for size in levels:
        edges += [(parent, node) for node in range(free, free + size)]
        parent, free = free, free + size
    return edges, free


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1, 10, 25], ids=["shallow", "deeper than 42", "deeper still"])
def test_harmonic_ties_between_unequal_levels(workers, method, scale):
    """1/2 + 1/6 is 1/3 + 1/3, at any scale. A third root has 1/2 + 1/7, and is just behind."""
    edges, roots, free = [], [], 0
    for extra in ([2, 6], [3, 3], [2, 7]):
        levels = [1 + sum(d == e * scale for e in extra) for d in range(1, 7 * scale + 1)]
        roots.append(free)
        more, free = spider(free, levels)
        edges += more
    query = Query(3, "harmonic", np.isin(np.arange(free), roots))
    ranking = top_k(worlds.as_arcs(free, edges, True), query, method, workers).ranking
    assert (ranking.nodes.tolist(), ranking.ranks.tolist()) == (roots, [1, 1, 3])
    assert ranking.scores[0] == pytest.approx(ranking.scores[1], rel=1e-15)


@pytest.mark.parametrize(
    "casts",
    [
        pytest.param([[0]], id="one actor"),
        pytest.param([[0], [1], [2]], id="nobody has a co-star"),
        pytest.param([[0, 1, 2, 3, 4], [5, 6], [6, 7]], id="one-film actors lead"),
        pytest.param([[0, 1, 2], [2]], id="one-film actors tie with a two-film one"),
        pytest.param(worlds.ring(700), id="everyone ties"),
        pytest.param(worlds.chain(700), id="a long chain"),
    ],
)
@pytest.mark.parametrize("k", [1, 3, 5000])
def test_named_shapes(workers, casts, k):
    found = top_k(worlds.as_hypergraph(casts), Query(k), "batched", workers)
    assert rows(found) == naive.ranking(naive.costars(casts), k)


@pytest.fixture(scope="module")
def large():
    """Many batches' worth, with two large islands and a chain; and its whole ranking."""
    islands = worlds.crowd(4_500, 3_500, 1), worlds.crowd(2_000, 1_250, 2), worlds.chain(300)
    casts = worlds.side_by_side(*islands)
    return worlds.as_hypergraph(casts), naive.ranking_by_scipy(*worlds.as_network(casts)[:2])


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("k", [1, 10, 700])
def test_threads_change_nothing(large, threads, k):
    graph, everyone = large
    expected = [row for row in everyone if row[0] <= k]
    with Workers(threads) as workers:
        assert rows(top_k(graph, Query(k), "batched", workers)) == expected


def test_bundles_spare_most_batches(large, workers):
    graph, _ = large
    pruned, whole = (top_k(graph, Query(k), "batched", workers).arcs for k in (10, graph.size))
    assert pruned < whole / 3


def test_textbook_visits_every_reachable_arc_and_bfscut_fewer(workers):
    star = worlds.as_arcs(6, [(0, leaf) for leaf in range(1, 6)], directed=False)
    assert top_k(star, Query(1), "textbook", workers).arcs == 6 * 10
    with Workers(1) as one:
        # The hub reads all 10 arcs. Each leaf is cut on its degree, before it reads any.
        assert top_k(star, Query(1), "bfscut", one).arcs == 10


def test_a_film_with_50_000_actors(workers):
    found = top_k(worlds.as_hypergraph([list(range(50_000))]), Query(10), "batched", workers)
    assert rows(found) == [(1, actor, 50_000, 49_999) for actor in range(50_000)]
    assert found.arcs < 1000


def test_a_chain_of_100_000_films(workers):
    graph = worlds.as_hypergraph(worlds.chain(100_000))
    found = top_k(graph, Query(2), "batched", workers)
    middle = 50_000 * 50_001
    assert rows(found) == [
        (1, 50_000, 100_001, middle),
        (2, 49_999, 100_001, middle + 1),
        (2, 50_001, 100_001, middle + 1),
    ]
    assert found.arcs < 0.05 * graph.size * 400_000  # What the textbook method reads.


def test_a_ring_costs_about_what_the_textbook_method_does(workers):
    graph = worlds.as_hypergraph(worlds.ring(6000))
    ours, textbook = (
        top_k(graph, Query(10), method, workers) for method in ("batched", "textbook")
    )
    assert rows(ours) == rows(textbook) == [(1, actor, 6000, 3000**2) for actor in range(6000)]
    assert ours.arcs < 1.05 * textbook.arcs  # The batches that give up add a few passes.


def road_map(measure):
    """Large enough for the probe, landmarks and blocks: a grid with gaps, and so with islands."""
    rng, side = random.Random(1), 70
    edges = [(v, v + 1) for v in range(side**2) if (v + 1) % side and rng.random() < 0.7]
    edges += [(v, v + side) for v in range(side**2 - side) if rng.random() < 0.7]
    return worlds.as_arcs(side**2, edges, False), naive.ranking_by_scipy(side**2, edges, measure)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_road_map(workers, measure):
    graph, everyone = road_map(measure)
    textbook = top_k(graph, Query(measure=measure), "textbook", workers)
    assert rows(textbook) == everyone
    for k in (1, 10, 10_000):
        ours = top_k(graph, Query(k, measure), "batched", workers)
        assert rows(ours) == [row for row in everyone if row[0] <= k]
        assert ours.arcs < textbook.arcs / (20 if measure == "closeness" and k <= 10 else 2)
