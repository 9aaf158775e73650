import os
import re
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import worlds

NAME = "imdb_centrality"
KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


@given(worlds.networks(), st.sampled_from(KINDS), st.data())
def test_it_gives_networkxs_own_values(network, kind, data):
    size, edges, _ = network
    graph = kind()
    name = data.draw(st.sampled_from([lambda node: 3 * node, lambda node: (node, "x")]))
    graph.add_nodes_from(map(name, reversed(range(size))))
    graph.add_edges_from((name(tail), name(head)) for tail, head in edges)
    node = st.sampled_from(list(graph))
    given = {"u": data.draw(st.none() | node), "wf_improved": data.draw(st.booleans())}
    found = nx.closeness_centrality(graph, **given, backend=NAME)
    assert repr(found) == repr(nx.closeness_centrality(graph, **given))

    bunch = st.none() | node | st.lists(node | st.just("nobody"))
    given = {"nbunch": data.draw(bunch), "sources": data.draw(bunch)}
    found = nx.harmonic_centrality(graph, **given, backend=NAME)
    assert found == pytest.approx(nx.harmonic_centrality(graph, **given), rel=1e-13, abs=0)


@pytest.mark.parametrize("function", [nx.closeness_centrality, nx.harmonic_centrality])
@pytest.mark.parametrize(
    "graph",
    [nx.Graph(), nx.empty_graph(1), nx.path_graph(90), nx.path_graph(9).subgraph([1, 2, 5])],
)
def test_corner_cases(function, graph):
    assert function(graph, backend=NAME) == pytest.approx(function(graph), rel=1e-13, abs=0)


def test_a_change_to_the_graph_is_seen():
    graph = nx.path_graph(3)
    assert nx.closeness_centrality(graph, 0, backend=NAME) == 2 / 3
    graph.add_edge(0, 2)
    assert nx.closeness_centrality(graph, 0, backend=NAME) == 1


def test_a_missing_node_is_networkxs_own_error():
    with pytest.raises(nx.NodeNotFound):
        nx.closeness_centrality(nx.path_graph(3), 7, backend=NAME)
    with pytest.raises(nx.NetworkXError):
        nx.harmonic_centrality(nx.path_graph(3), 7, backend=NAME)


@pytest.mark.parametrize("function", [nx.closeness_centrality, nx.harmonic_centrality])
def test_weights_are_left_to_networkx(function):
    graph = nx.Graph([(0, 1, {"weight": 4})])
    with nx.config.backend_priority(algos=[NAME]):
        assert function(graph, None, "weight") == function(graph, distance="weight")
        assert function(graph, distance="weight") == {0: 0.25, 1: 0.25}
    with pytest.raises(NotImplementedError):
        function(graph, distance="weight", backend=NAME)


def python(*words, **env):
    done = subprocess.run(
        [sys.executable, *words], env=os.environ | env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_importing_networkx_loads_no_engine():
    program = "import sys, networkx as nx; nx.diameter(nx.path_graph(3)); print(*sys.modules)"
    modules = python("-c", program, NETWORKX_BACKEND_PRIORITY=NAME).split()
    assert "imdb_centrality.backend" in modules
    assert {"duckdb", "numba", "polars"}.isdisjoint(modules)


COUNTING = """
import collections, sys, pytest
from imdb_centrality.backend import interface
calls = collections.Counter()
for name in ("closeness_centrality", "harmonic_centrality"):
    def counting(*args, name=name, real=getattr(interface, name), **options):
        calls[name] += 1
        return real(*args, **options)
    setattr(interface, name, counting)
code = pytest.main(sys.argv[1:])
print("calls:", calls["closeness_centrality"], calls["harmonic_centrality"])
sys.exit(code)
"""


def test_networkxs_own_tests_pass_and_reach_it():
    """What is declined falls back to networkx, so only the count shows that anything was ours."""
    tests = "networkx.algorithms.centrality.tests.test_{}_centrality"
    words = ["-p", "no:cacheprovider", "--pyargs", *map(tests.format, ["closeness", "harmonic"])]
    out = python("-c", COUNTING, *words, NETWORKX_TEST_BACKEND=NAME, NETWORKX_FALLBACK_TO_NX="1")
    calls = re.search(r"calls: (\d+) (\d+)", out).groups()
    assert min(map(int, calls)) >= 10, out
