import numpy as np
import polars as pl
import pytest
import scipy.sparse

import imdb_centrality as ic
from tests import samples
from tests.helpers import stored_credits

EDGES = [(10, 9), (9, 2), (2, 2), (9, 10)]


@pytest.mark.parametrize(
    "edges",
    [EDGES, np.array(EDGES), tuple(np.array(EDGES, np.uint8).T), pl.DataFrame(EDGES, orient="row")],
    ids=["pairs", "array", "two arrays", "frame"],
)
def test_edges_in_any_container(edges):
    assert ic.top_closeness(edges).rows() == [
        (1, 9, 1.0, 1.0, 3, 2),
        (2, 2, 2 / 3, 1.5, 3, 3),
        (2, 10, 2 / 3, 1.5, 3, 3),
    ]
    assert ic.top_closeness(edges, 2)["id"].to_list() == [9, 2]
    assert ic.top_closeness(edges, directed=True).row(-1) == (3, 2, 0.0, None, 1, 0)


def test_text_ids_that_are_numbers_sort_as_numbers():
    edges = [("hub", leaf) for leaf in ("b", "10", "9", "B")]
    assert ic.top_closeness(edges)["id"].to_list() == ["hub", "9", "10", "B", "b"]


def test_every_row_of_a_matrix_is_a_node_and_a_stored_zero_is_no_edge():
    matrix = scipy.sparse.csr_array(([1, 0], ([0, 1], [1, 2])), shape=(4, 4))
    assert ic.top_closeness(matrix, directed=True).select("id", "closeness").rows() == [
        (0, 1 / 3),
        (1, 0),
        (2, 0),
        (3, 0),
    ]


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([], "not edges"),
        ([(1, 2, 3)], "not edges"),
        ([(1.5, 2.5)], "not edges"),
        (([1, 2], [3]), "not edges"),
        (([1, None], [3, 4]), "some are null"),
        (scipy.sparse.coo_array((2, 3)), "square"),
        (scipy.sparse.coo_array((2**31, 2**31)), "the limit is 2,147,483,647"),
        ("nowhere.txt", "cannot be read"),
    ],
)
def test_what_is_not_a_graph(edges, message):
    with pytest.raises(ic.CentralityError, match=message):
        ic.top_closeness(edges)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_exported_credits_can_be_ingested(db, suffix):
    assert db.export(f"out.{suffix}", year=1955) == 5
    ic.ingest(f"out.{suffix}", "again.duckdb")
    assert stored_credits("again.duckdb") == {row for row in samples.KEPT if row[2] <= 1955}


def test_exported_pairs_are_an_edge_list(db):
    assert db.export("pairs.csv", year=1955, costars=True) == 4
    assert ic.top_closeness("pairs.csv").rows() == db.top(1955).drop("year", "name").rows()
    with pytest.raises(ic.CentralityError, match=r"\.csv or \.parquet"):
        db.export("imdb.duckdb")
