import pytest
from hypothesis import given
from hypothesis import strategies as st

from imdb_centrality import CentralityError
from imdb_centrality.graph import costars
from imdb_centrality.graph.arrays import check_size
from tests import naive, worlds


def lists(csr):
    return [csr.row(node).tolist() for node in range(csr.rows)]


@given(worlds.networks())
def test_rows_are_sorted_without_loops_or_repeats(network):
    graph, plain = worlds.as_arcs(*network), naive.network(*network)
    assert lists(graph.out) == [sorted(plain[node]) for node in plain]
    assert lists(graph.into) == [[tail for tail in plain if node in plain[tail]] for node in plain]


@given(worlds.film_worlds, st.sampled_from([40, 300, 10**6]))
def test_the_costar_graph_is_the_same_in_pieces_of_any_size(monkeypatch, casts, piece):
    monkeypatch.setattr(costars, "PIECE_WALKS", piece)
    plain = naive.costars(casts)
    expected = [sorted(plain[node]) for node in range(len(plain))]
    graph = costars.costar_graph(worlds.as_hypergraph(casts), sum(map(len, expected)) // 2)
    assert lists(graph.out) == expected


def test_too_many_nodes_are_refused():
    check_size(2**31 - 1)
    with pytest.raises(CentralityError, match="2,147,483,648 nodes"):
        check_size(2**31)
