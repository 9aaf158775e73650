import random
from math import log, sqrt

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.rivals.__main__ import main
from benchmarks.rivals.components import largest_component
from benchmarks.rivals.forest import Offer, cheapest_parents
from benchmarks.rivals.okamoto import is_wrong, run_trials, toprank
from benchmarks.rivals.olsen import olsen
from benchmarks.rivals.schedule import estimates, schedule
from tests import naive, worlds


def linked(casts):
    graph = naive.costars(casts)
    return len(graph), [(actor, other) for actor in graph for other in graph[actor]], False


# Film worlds bring islands, and the ties of rings, chains and cliques.
networks = worlds.networks() | worlds.film_worlds.map(linked)
ks = st.sampled_from([1, 2, 10, 1000])


@given(networks, ks, worlds.seeds)
@settings(max_examples=150)
def test_olsen_equals_the_oracle(network, k, seed):
    graph = worlds.as_arcs(*network)
    right = {node: tuple(totals) for _, node, *totals in naive.ranking(naive.network(*network), k)}
    assert olsen(graph, k, schedule(graph, seed)).best == right


@given(worlds.networks(), worlds.seeds)
@settings(max_examples=40)
def test_olsen_counts_the_arcs_of_nodes_that_are_nearer_than_through_the_parent(network, seed):
    graph, plain = worlds.as_arcs(*network), naive.network(*network)
    plan, line, arcs = schedule(graph, seed), [{}], 0
    for node, depth in zip(plan.nodes.tolist(), plan.depths.tolist(), strict=True):
        line[depth + 1 :] = [naive.distances(plain, node)]
        old, new = line[-2:]
        arcs += sum(len(plain[other]) for other in new if new[other] <= old.get(other, np.inf))
    assert olsen(graph, graph.size, plan).arcs == arcs


def test_olsen_skips_the_hopeless():
    graph = worlds.as_arcs(*linked(worlds.side_by_side(worlds.chain(60))))
    plan = schedule(graph, 0)
    assert olsen(graph, 1, plan).arcs < olsen(graph, graph.size, plan).arcs


def test_sketches_are_near_the_truth():
    network = linked(worlds.side_by_side(worlds.crowd(150, 90, 0), worlds.ring(30)))
    graph, true = worlds.as_arcs(*network), naive.measures(naive.network(*network))
    means = np.mean([estimates(graph, seed) for seed in range(50)], axis=0)
    assert np.allclose(means.T, [true[node] for node in range(graph.size)], rtol=0.1, atol=0.2)


@given(st.integers(1, 12), worlds.seeds)
def test_the_forest_is_as_cheap_as_that_of_networkx(size, seed):
    rng = random.Random(seed)
    costs = {tuple(rng.choices(range(size), k=2)): rng.randrange(9) for _ in range(3 * size)}
    costs |= {(size, node): rng.randrange(30) for node in range(size)}
    parents = cheapest_parents(size, [Offer(cost, *ends) for ends, cost in costs.items()])
    ours = list(zip(parents, range(size), strict=True))
    offers = nx.DiGraph((*ends, {"weight": cost}) for ends, cost in costs.items())
    offers.remove_edges_from(list(nx.selfloop_edges(offers)))
    assert nx.is_arborescence(nx.DiGraph(ours))
    assert sum(map(costs.get, ours)) == nx.minimum_spanning_arborescence(offers).size("weight")


@given(networks, ks, st.sampled_from([0, 0.03, 1]), worlds.seeds)
@settings(max_examples=80)
def test_toprank_is_what_a_run_of_its_own_would_give(network, k, constant, seed):
    whole = nx.DiGraph(naive.network(*network))
    graph, numbers = largest_component(worlds.as_arcs(*network))
    components = list(nx.strongly_connected_components(whole))
    assert set(numbers) in components
    assert len(numbers) == max(map(len, components))
    plain = nx.convert_node_labels_to_integers(whole.subgraph(numbers.tolist()), ordering="sorted")
    (_, sample), farness = run_trials(graph, [seed + 1, seed])

    drawn = set(sample.nodes.tolist())
    searches = [naive.distances(plain.reverse(copy=False), node) for node in drawn]
    means = {node: sum(found[node] for found in searches) / len(drawn) for node in plain}
    diameter = 2 * min(max(found.values()) for found in searches)
    margin = 2 * constant * sqrt(log(len(plain)) / len(drawn)) * diameter
    limit = sorted(means.values())[:k][-1] + margin
    candidates = {node for node in plain if means[node] <= limit}
    true = {node: total for node, (_, total) in naive.measures(plain).items()}
    best = sorted(candidates, key=lambda node: (true[node], node))[:k]
    searched = len(drawn) + len(candidates if graph.directed else candidates - drawn)

    guess = toprank(graph, k, constant, sample, farness)
    assert (guess.best.tolist(), guess.arcs) == (best, searched * plain.size())
    missed = [node for node in plain if node not in best and true[node] < true[best[-1]]]
    assert is_wrong(guess, farness) == bool(missed)


def test_toprank_errs_when_its_margin_is_small():
    graph = worlds.as_arcs(101, worlds.chain(100), False)
    samples, farness = run_trials(graph, range(20))
    narrow, wide = (
        [is_wrong(toprank(graph, 1, constant, sample, farness), farness) for sample in samples]
        for constant in (0, 1)
    )
    assert any(narrow)
    assert not any(wide)


def test_toprank_refuses_a_graph_in_pieces():
    with pytest.raises(ValueError, match="strongly connected"):
        run_trials(worlds.as_arcs(2, [(0, 1)], True), [0])


def test_the_tables_have_rows_for_each_network_in_the_folder(tmp_path, capsys):
    with pytest.raises(SystemExit, match="has none of: polblogs"):
        main(tmp_path)
    _, edges, _ = linked(worlds.side_by_side(worlds.crowd(60, 40, 0)))
    for name in ("polblogs", "ca-GrQc"):
        (tmp_path / f"{name}.txt").write_text("".join(f"{a} {b}\n" for a, b in edges))
    main(tmp_path, sketches=2, samples=3)
    tables = capsys.readouterr().out
    assert tables.count("| polblogs |") == tables.count("| ca-GrQc |") == 4
