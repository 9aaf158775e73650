"""No ceiling is below the true score; that is, no bound on farness exceeds the true farness."""

import random
import threading

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from imdb_centrality.search.arrays import Csr, offsets_of
from imdb_centrality.search.batched import plan, runner
from imdb_centrality.search.batched.batch import Starts, run_batch
from imdb_centrality.search.batched.ground import Ground
from imdb_centrality.search.batched.runner import Runner
from imdb_centrality.search.batched.sweep import new_sweep
from imdb_centrality.search.batched.walks import count_walks, cut_by_members, cut_by_walks
from imdb_centrality.search.board import Board, Goal
from imdb_centrality.search.meter import Meter
from imdb_centrality.search.methods import MEASURES
from imdb_centrality.search.paper.reach import reach_of
from imdb_centrality.search.plain.paths import Paths
from imdb_centrality.search.plain.single import search_singly
from imdb_centrality.search.thin.landmarks import Landmarks
from imdb_centrality.search.totals import scores_of
from tests import naive, worlds

measures = st.sampled_from(MEASURES)


def networks(directed=None):
    """Like `worlds.histories`: a graph, and the oracle's graph of each of its eras."""
    return worlds.networks(directed).map(lambda n: (worlds.as_arcs(*n), [naive.network(*n)]))


def prepared(workers, graphs, measure, seed):
    """A search whose threshold in each era is some node's very score, and each source's scores."""
    (graph, eras), rng = graphs, random.Random(seed)
    true = [{v: float(naive.scored(plain, v, measure)[0]) for v in plain} for plain in eras]
    goals = [Goal(measure=measure, floor=rng.choice(list(era.values()))) for era in true]
    search = Runner(Ground(graph, workers), goals, Meter())
    scores = np.full((len(eras), search.ground.graph.sources), -1.0)
    for row, era in zip(scores, true, strict=True):
        row[search.ground.source_of[list(era)]] = list(era.values())
    return search, search.ledger, scores


def truly_below(ledger, scores):
    return np.packbits(scores < ledger.cut.thresholds[:, None], 0, "little")[0]


@given(networks())
@settings(max_examples=200)
def test_alpha_and_omega_enclose_the_reach(workers, graphs):
    graph, [plain] = graphs
    [alpha], [omega] = reach_of(graph)
    for node, (reach, _) in naive.measures(plain).items():
        assert alpha[node] <= reach <= omega[node]
        assert graph.directed or alpha[node] == omega[node]
        assert (alpha[node] == 1) == (omega[node] == 1)


def test_the_largest_component_is_counted_once(workers):
    # Node 0 has two ways into the cycle 3, 4, 5, which has two ways to node 8.
    edges = [(0, 1), (0, 2), (1, 3), (2, 4), (3, 4), (4, 5), (5, 3), (5, 6), (5, 7), (6, 8), (7, 8)]
    [alpha], [omega] = reach_of(worlds.as_arcs(20, edges, directed=True))
    assert (alpha[3], omega[3]) == (6, 6)
    assert (alpha[0], omega[0]) == (8, 9)


@given(worlds.histories())
def test_each_era_has_its_own_components(workers, graphs):
    graph, eras = graphs
    search = Runner(Ground(graph, workers), [Goal()] * len(eras), Meter())
    for sizes, plain in zip(search.ledger.cut.reach.omega, eras, strict=True):
        true = [len(naive.distances(plain, v)) if v in plain else 0 for v in range(graph.size)]
        assert sizes[search.ground.source_of].tolist() == true


@given(worlds.histories() | networks(), measures, worlds.seeds)
def test_walks(workers, graphs, measure, seed):
    search, ledger, scores = prepared(workers, graphs, measure, seed)
    cut_by_walks(count_walks(search.ground.graph), ledger.cut, ledger.pending, ledger.below)
    assert not (ledger.below & ~truly_below(ledger, scores)).any()


@given(worlds.histories() | networks(), measures, worlds.seeds)
@settings(max_examples=150)
def test_bundles_of_any_sources_in_any_eras(workers, graphs, measure, seed):
    search, ledger, scores = prepared(workers, graphs, measure, seed)
    rng, sources = random.Random(seed), search.ground.graph.sources
    bundles = [rng.sample(range(sources), rng.randint(1, min(5, sources))) for _ in range(100)]
    lanes = Csr(offsets_of([len(b) for b in bundles]), np.concatenate(bundles).astype(np.uint32))
    present = ledger.pending[lanes.targets].tolist()
    eras = np.array([bits & rng.randrange(256) or bits for bits in present], np.uint8)
    sweep = new_sweep(search.ground.graph, len(scores))
    outcome, _ = run_batch(search.ground.graph, ledger.cut, Starts(lanes, eras), sweep)
    ceilings = outcome.ceilings.repeat(lanes.degrees(), axis=0).T
    searched = np.unpackbits(eras[None], 0, len(scores), "little") > 0
    assert (ceilings >= scores[:, lanes.targets])[searched].all()
    assert np.isfinite(ceilings[searched & (ledger.cut.reach.alpha[:, lanes.targets] > 0)]).any()


@given(worlds.histories(), measures, worlds.seeds)
def test_folded_sources_follow_their_cliques(workers, graphs, measure, seed):
    search, ledger, scores = prepared(workers, graphs, measure, seed)
    nodes, truth = search.ground.graph.nodes, truly_below(ledger, scores) & ledger.pending
    ledger.below[:nodes] = truth[:nodes]
    folded = np.arange(nodes, search.ground.graph.sources, dtype=np.uint32)
    cut_by_members(search.ground.graph, folded, ledger.pending, ledger.below)
    assert not (ledger.below & ~truth).any()


@given(worlds.histories() | networks(), measures, worlds.seeds)
def test_a_whole_search(workers, monkeypatch, graphs, measure, seed):
    monkeypatch.setattr(runner, "BATCH", 4)
    search, ledger, scores = prepared(workers, graphs, measure, seed)
    plan.prune(search)
    assert not ledger.pending.any()
    assert not (ledger.below & ~truly_below(ledger, scores)).any()


@given(worlds.histories() | networks(directed=False), worlds.seeds)
def test_landmarks(workers, graphs, seed):
    (graph, eras), rng = graphs, random.Random(seed)
    era = rng.randrange(len(eras))
    nodes, true = np.array(sorted(eras[era]), np.uint32), naive.measures(eras[era])
    start = int(rng.choice(nodes))
    bounds = Landmarks(Paths(graph), graph.cliques(era), start, nodes, Board(Goal(3)))
    assert {*nodes[bounds.inside].tolist()} == {*naive.distances(eras[era], start)}
    bounds.search(nodes[bounds.inside], threading.Event())
    assert all(
        f <= true[v][1] for v, f in zip(bounds.bounds.nodes, bounds.bounds.farness, strict=True)
    )


@given(worlds.histories() | networks(), measures, worlds.seeds)
def test_bundles_without_lanes(workers, graphs, measure, seed):
    search, ledger, scores = prepared(workers, graphs, measure, seed)
    era = seed % len(scores)
    sources, board = (
        np.random.default_rng(seed).permutation(ledger.left(era=era)),
        ledger.boards[era],
    )
    search_singly(search.ground.graph, era, ledger.cut, sources, board, workers, lambda _: None)
    scored, totals = board.scored()
    assert {*np.flatnonzero(scores[era] >= board.threshold[0])} <= {*scored}
    assert np.allclose(scores_of(totals, measure == "harmonic"), scores[era, scored], rtol=1e-12)
