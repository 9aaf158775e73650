"""Estimated and exact ranks, with the limits shrunk until a small graph counts as large."""

import os
import re
import shutil
import signal
from contextlib import suppress
from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.app import rank_plan
from imdb_centrality.app.actor import ActorQuery, actor
from imdb_centrality.app.scope import Scope
from imdb_centrality.app.years import Years
from imdb_centrality.search import estimate, topk
from imdb_centrality.store.database import Store
from tests import naive, worlds
from tests.helpers import (
    KILLED,
    cached_files,
    cli,
    cli_rows,
    execute,
    finish,
    killed_after,
    needs_posix,
    start,
)

LIMITS = {"ALWAYS_EXACT_NODES": 300, "ALWAYS_EXACT_RANK": 20, "STRATA": 24, "_OFFSET": 10}
SHRUNK = f"import imdb_centrality.search.estimate as e; vars(e).update({LIMITS})\n"
CASTS = worlds.side_by_side(worlds.crowd(700, 400, seed=3))
YEARS = [2000, 2001, 2002, 2003]
TRUE = {
    year: {str(a): rank for rank, a, *_ in naive.ranking(naive.costars(CASTS[: 100 * step]))}
    for step, year in enumerate(YEARS, 1)
}
BY_RANK = list(TRUE[2003])


@cached_files
def ingest_crowd():
    ic.ingest(worlds.as_credits(CASTS, "c.csv", [2000 + film // 100 for film in range(len(CASTS))]))


@pytest.fixture
def crowd(monkeypatch):
    """Its first year is small, and its others are large. `other.duckdb` is a copy."""
    for name, value in LIMITS.items():
        monkeypatch.setattr(estimate, name, value)
    monkeypatch.setattr(rank_plan, "_SAMPLED_FROM_NODES", 100)
    ingest_crowd()
    shutil.copy("imdb.duckdb", "other.duckdb")
    assert len(TRUE[2000]) < LIMITS["ALWAYS_EXACT_NODES"] < len(TRUE[2002])
    return ic.Database()


def assert_right(rows):
    for year, id, rank, exact in rows.select("year", "id", "rank", "rank_exact").rows():
        assert rank == TRUE[year][id] if exact else TRUE[year][id] > 20 and len(TRUE[year]) > 300


def test_an_estimate_is_marked_in_every_format_until_it_is_computed(crowd):
    who, true = BY_RANK[200], TRUE[2003][BY_RANK[200]]
    [row] = crowd.actor(who, year=2003).to_dicts()
    assert not row["rank_exact"]
    assert row["rank_low"] < true < row["rank_high"]
    marks = {
        "table": "estimate: ",
        "json": '"rank_exact": false',
        "csv": ",false,",
        "markdown": "| no |",
    }
    for format, mark in marks.items():
        out, notes = cli("actor", who, "--year", 2003, "--format", format)
        assert mark in out
        assert "95% interval" in notes
    crowd.study(year=2003, k=1)
    assert "≈" in crowd.report(actors=who).read_text("utf-8")
    for exact in (True, False):
        row = crowd.actor(who, exact=exact).select("rank", "rank_exact", "rank_low", "rank_high")
        assert row.rows() == [(true, True, true, true)]


@pytest.mark.parametrize("view", [{}, {"measure": "harmonic"}, {"window": 3}])
def test_no_row_depends_on_earlier_questions_or_on_the_other_years(crowd, view):
    actors = [BY_RANK[rank] for rank in (0, 3, 18, 40, 300, -1)]
    together = ic.Database("other.duckdb").actor(actors, years=YEARS, **view).drop("best")
    one_by_one = [crowd.actor(who, year=year, **view) for who in actors for year in YEARS]
    assert pl.concat(one_by_one).drop("best").equals(together)
    assert {*together["rank_exact"]} == {True, False}
    if not view:
        assert_right(together)
    assert crowd.snapshots().is_empty()


def test_a_top_that_is_extended_step_by_step_is_the_true_one(crowd):
    for rank in (2, 9, 30, 90, 250):
        assert_right(crowd.actor(BY_RANK[rank], years=YEARS, exact=True))
        stored = execute("imdb.duckdb", "select year, rank, id from named_rankings")
        for year in {year for year, *_ in stored}:
            top = {id: rank for its_year, rank, id in stored if its_year == year}
            assert top == {id: r for id, r in TRUE[year].items() if r <= len(top)}
    assert crowd.actor(BY_RANK[200], BY_RANK[400], year=2003)["rank_exact"].to_list() == [
        True,
        False,
    ]


def test_an_exact_rank_that_is_stored_takes_the_place_of_an_estimate(crowd):
    asked = BY_RANK[100], BY_RANK[300]
    assert crowd.actor(asked, year=2003)["rank_exact"].to_list() == [False, False]
    crowd.study(year=2003, k=150)
    rows = crowd.actor(asked)
    assert rows["rank_exact"].to_list() == [True, False]
    assert_right(rows)
    assert execute("imdb.duckdb", "select count(*) = count(distinct actor) from rankings") == [
        (True,)
    ]


def test_in_prepared_years_nobody_needs_a_search(crowd, monkeypatch):
    expected = ic.Database("other.duckdb").actor(BY_RANK[:400:7], years=YEARS)
    crowd.study(years=YEARS, prepare=True)
    monkeypatch.setattr(topk, "prepare", None)
    crowd.study(years=YEARS, prepare=True)
    assert crowd.actor(BY_RANK[:400:7]).equals(expected)


def test_a_watcher_sees_every_year_estimated_before_any_is_proved(crowd):
    seen = []
    final = actor(
        Scope(Store(Path("imdb.duckdb"))),
        ActorQuery((BY_RANK[0],), Years(only=tuple(YEARS))),
        seen.append,
    )
    whole = next(rows.frame() for rows in seen if len(rows.data) == len(final.data))
    assert not whole["rank_exact"].any()
    assert whole["closeness"].equals(final.frame()["closeness"])
    assert seen[-1] == final
    assert final.frame()["rank_exact"].all()


def test_a_provisional_estimate_survives_a_kill_and_is_not_taken_for_final(crowd):
    words = ["actor", BY_RANK[3], BY_RANK[300], "--year", 2003]
    cli(*words, prelude=SHRUNK + killed_after("imdb_centrality.app.ranks", "_save", 3), code=KILLED)
    assert execute("imdb.duckdb", "select provisional from rankings") == [(True,), (True,)]
    no_second_sample = "import imdb_centrality.search.sampling as s; s.rough_order = None"
    rows = cli_rows(*words, prelude=SHRUNK + no_second_sample)
    assert rows == ic.Database("other.duckdb").actor(*words[1:3], year=2003).to_dicts()
    assert [row["rank_exact"] for row in rows] == [True, False]


@needs_posix("terminals")
@pytest.mark.parametrize("notes_too", [True, False])
def test_a_terminal_shows_estimates_at_once_and_ctrl_c_keeps_them(crowd, notes_too):
    never_proving = (
        "import time, imdb_centrality.app.rank_searches as r\n"
        "r._SeriesSearch._extend_tops = lambda *_: time.sleep(200)"
    )
    ours, theirs = os.openpty()
    process = start(
        *("actor", BY_RANK[3], "--year", 2003),
        prelude=SHRUNK + never_proving,
        env={"TERM": "xterm", "COLUMNS": "120"},
        **dict.fromkeys(["stdout", "stderr"][: 1 + notes_too], theirs),
    )
    os.close(theirs)
    screen = b""
    while b"Ctrl-C stops" not in screen:
        screen += os.read(ours, 2**16)
    process.send_signal(signal.SIGINT)
    with suppress(OSError):  # That is how a terminal ends.
        while more := os.read(ours, 2**16):
            screen += more
    os.close(ours)
    finish(process, 130)
    drawn, _, left = screen.decode().rpartition("Ctrl-C stops")
    assert re.search(r"2003 +estimate: \d", drawn)
    assert re.search(r"2003 +estimate: \d", left)
