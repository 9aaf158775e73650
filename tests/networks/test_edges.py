import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from imdb_centrality.networks.edges import numbered

IDS = [
    st.integers(-3, 9),
    st.integers(-(2**63), 2**63 - 1),
    st.integers(0, 40).map(lambda n: n << 40),
]


@given(st.one_of(st.lists(st.tuples(id, id), min_size=1) for id in IDS), st.sampled_from([0, 99]))
def test_integers_are_numbered_in_order_by_table_or_by_hash(monkeypatch, edges, hash_from):
    monkeypatch.setattr("imdb_centrality.networks.edges.HASH_FROM", hash_from)
    tails, heads = (
        pl.Series(end[:1]).append(pl.Series(end[1:], dtype=int)) for end in zip(*edges, strict=True)
    )
    ids, *ends = numbered(tails, heads)[:3]
    assert ids.to_list() == sorted({id for edge in edges for id in edge})
    assert list(zip(*map(ids.gather, ends), strict=True)) == edges
