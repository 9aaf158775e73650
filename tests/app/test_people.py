import shutil

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.search import estimate
from tests import naive, worlds
from tests.helpers import Notes, cli, execute


def test_an_actor_through_the_years(db):
    columns = "year", "rank", "films", "actors", "percentile", "best"
    assert db.actor("NA").select(columns).rows() == [
        (1955, 4, 1, 4, 25.0, False),
        (1960, 4, 1, 4, 25.0, False),
        (1961, 2, 2, 6, pytest.approx(500 / 6), True),
    ]
    db.top(1955)
    assert db.actor("NA")["year"].to_list() == [1955]
    assert db.actor("NA", years=[1950]).is_empty()


def test_an_estimate_is_marked_in_every_format_until_it_is_computed(tmp_path, monkeypatch):
    for name, value in [
        ("ALWAYS_EXACT_NODES", 100),
        ("ALWAYS_EXACT_RANK", 5),
        ("SAMPLE", 80),
        ("FIRST_PART", 20),
    ]:
        monkeypatch.setattr(estimate, name, value)
    db = ic.ingest(worlds.as_credits(worlds.chain(200), tmp_path / "chain.csv"))
    [row] = db.actor("30").to_dicts()
    assert not row["rank_exact"]
    assert row["rank_low"] < 140 < row["rank_high"]
    marks = {
        "table": "estimate: ",
        "json": '"rank_exact": false',
        "csv": ",false,",
        "markdown": "| no |",
    }
    for format, mark in marks.items():
        out, notes = cli("actor", "30", "--format", format)
        assert mark in out
        assert "95% interval" in notes
    db.top(k=1)
    assert "≈" in db.report(actors="30").read_text("utf-8")
    for exact in (True, False):
        row = db.actor("30", exact=exact).select("rank", "rank_exact", "rank_low", "rank_high")
        assert row.rows() == [(140, True, 140, 140)]


def test_distances(db):
    assert db.distances("Zoë Quill").rows() == [(0, 1), (1, 2), (2, 1), (3, 1), (None, 1)]
    assert db.distances("Zoë Quill", year=1950).rows() == [(0, 1), (1, 2)]
    assert db.distances("Pim Lark").rows() == [(0, 1), (None, 5)]
    assert db.distances("Zoë Quill", at=1)["name"].to_list() == ["Anton Brisk", "Marsh, Odile"]
    with pytest.raises(ic.CentralityError, match="no film by 1950: the first is from 1955"):
        db.distances("NA", year=1950)


def test_path(db):
    assert db.path("Zoë Quill", "NA").rows() == [
        (
            1,
            "nm0000006",
            "Zoë Quill",
            "tt0000001",
            "The Salt Road",
            1950,
            "nm0000001",
            "Anton Brisk",
        ),
        (2, "nm0000001", "Anton Brisk", "tt0000002", "Tea, Then Ruin", 1955, "nm0000003", "NA"),
    ]
    db = ic.Database(progress=(notes := Notes()))
    assert db.path("NA", "Pim Lark").is_empty()
    assert db.path("NA", "nm0000003").is_empty()
    assert "No chain of films links NA and Pim Lark by 1961" in notes.text
    assert "same person" in notes.text


def test_estimates_and_exact_ranks_do_not_depend_on_earlier_questions(tmp_path, monkeypatch):
    for name, value in [("ALWAYS_EXACT_NODES", 300), ("ALWAYS_EXACT_RANK", 20), ("SAMPLE", 200)]:
        monkeypatch.setattr(estimate, name, value)
    monkeypatch.setattr(estimate, "FIRST_PART", 40)
    casts = worlds.side_by_side(worlds.crowd(700, 400, seed=3))
    made = [2000 + film // 100 for film in range(len(casts))]
    db = ic.ingest(worlds.as_credits(casts, tmp_path / "c.csv", made))
    shutil.copy("imdb.duckdb", "other.duckdb")
    true = {
        2000 + step: {
            a: rank for rank, a, *_ in naive.ranking(naive.costars(casts[: 100 * step + 100]))
        }
        for step in range(4)
    }
    actors = [list(true[2003])[rank] for rank in (0, 3, 18, 40, 300)]
    together = ic.Database("other.duckdb").actor(actors, years=list(true))
    assert pl.concat(db.actor(actor, years=list(true)) for actor in actors).equals(together)
    assert {*together["rank_exact"]} == {True, False}
    for year, id, rank, exact in together.select("year", "id", "rank", "rank_exact").rows():
        assert rank == true[year][int(id)] if exact else true[year][int(id)] > 20
    assert db.snapshots().is_empty()


def test_an_exact_rank_that_is_stored_takes_the_place_of_an_estimate(tmp_path, monkeypatch):
    limits = {"ALWAYS_EXACT_NODES": 160, "ALWAYS_EXACT_RANK": 5, "SAMPLE": 80, "FIRST_PART": 20}
    for name, value in limits.items():
        monkeypatch.setattr(estimate, name, value)
    db = ic.ingest(worlds.as_credits(worlds.chain(200), tmp_path / "chain.csv"))
    assert db.actor(40, 10)["rank_exact"].to_list() == [False, False]
    assert db.top(k=1)["id"].to_list() == ["100"]
    db.actor(30, exact=True)  # It ranks everyone from the middle of the chain out to 30 and 170.
    rows = db.actor(40, 150, 10)
    assert rows["rank_exact"].to_list() == [True, True, False]
    assert rows["rank"].to_list()[:2] == [120, 100]
    assert execute("imdb.duckdb", "select count(*), max(rank) from named_rankings") == [(141, 140)]
    assert execute("imdb.duckdb", "select count(*) from rankings") == [(142,)]
