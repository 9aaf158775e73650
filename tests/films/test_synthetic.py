import duckdb
import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.films.synthetic import TRUTH, write_dump


@pytest.mark.parametrize("profile", ["paper", "today"])
def test_the_default_filter_keeps_exactly_the_invented_credits(tmp_path, profile):
    write_dump(profile, tmp_path / "dump", scale=0.002)
    ic.ingest("dump").export("kept.parquet", year=2025)
    kept = pl.read_parquet("kept.parquet").select(
        pl.col("actor_id", "title_id").str.slice(2).cast(pl.Int64), "year"
    )
    assert sorted(kept.rows()) == sorted(pl.read_parquet(tmp_path / "dump" / TRUTH).rows())
    with duckdb.connect("imdb.duckdb") as connection:
        assert connection.execute("select invented from source").fetchall() == [(True,)]
