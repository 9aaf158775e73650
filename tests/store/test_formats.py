"""Databases of every released format. The scripts are frozen: if one fails, write a migration."""

import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from tests import samples
from tests.helpers import KILLED, Notes, cli, execute, killed_after

DATABASE = Path("imdb.duckdb")
OLD_CLIENT = Path(__file__).parents[2] / ".venv" / "duckdb-1.2"


def restore(version):
    execute(DATABASE, Path(__file__).with_name(f"format_{version}.sql").read_text("utf-8"))


def assert_whole():
    ic.Database()  # It is migrated now, with a note.
    db = ic.Database(progress=(notes := Notes()))
    assert db.top(1955, k=2).select("rank", "name", "reach", "farness").rows() == [
        (1, "Anton Brisk", 4, 3),
        (2, "Marsh, Odile", 4, 4),
    ]
    assert db.actor("renee ovale", years=[1961]).select("rank", "rank_exact").rows() == [(5, True)]
    assert db.snapshots().select("year", "method", "k", "pairs").rows() == [(1955, "batched", 2, 4)]
    assert not notes.text
    assert db.top(1961, k=None)["rank"].to_list() == [1, 2, 3, 3, 5, 6]
    assert "Resuming: 1 actor already" in notes.text
    assert db.path("Zoë Quill", "NA")["film"].to_list() == ["The Salt Road", "Tea, Then Ruin"]
    assert db.account().row(0) == ("titles", "read", 5)
    assert "Anton Brisk" in db.report().read_text("utf-8")


@pytest.mark.parametrize("version", [1, 2, 3, 4])
@pytest.mark.parametrize("read_only", [False, True])
def test_it_opens_whole(version, read_only):
    restore(version)
    DATABASE.chmod(0o444 if read_only else 0o644)
    before = DATABASE.read_bytes()
    assert_whole()
    assert (DATABASE.read_bytes() == before) == read_only


@pytest.mark.parametrize(
    ("module", "function", "call"),
    [("imdb_centrality.store.duck", "script", 3), ("duckdb", "DuckDBPyConnection.commit", 1)],
    ids=["half done", "before a checkpoint"],
)
@pytest.mark.parametrize("version", [1, 3])
def test_a_kill_during_the_migration(module, function, call, version):
    restore(version)
    cli("snapshots", prelude=killed_after(module, function, call), code=KILLED)
    assert_whole()


def test_format_1_has_some_views_at_once_and_the_rest_after_ingest(tmp_path):
    restore(1)
    db = ic.Database(progress=(notes := Notes()))
    view = {"window": 7, "among": "active", "measure": "harmonic"}
    assert db.top(1961, **view)["name"].to_list() == ["NA", "Renée O’Vale", "Pim Lark"]
    for needy in ({"genres": "comedy"}, {"among": "actresses"}, {"among": "living"}):
        with pytest.raises(ic.CentralityError, match=r"release 1 did not store.*ingest\("):
            db.top(**needy)
    ic.ingest(samples.sample_dump(tmp_path / "dump"), invented=True, progress=notes)
    assert "the same credits, so results are kept" in notes.text
    assert db.top(genres="comedy")["name"].to_list() == ["Anton Brisk", "NA"]
    assert len(db.snapshots(**view)) == 1
    assert_whole()


def test_format_2_gains_votes_by_the_same_ingest_and_keeps_its_results(tmp_path):
    restore(2)
    db, view = ic.Database(), {"window": 7, "genres": "comedy,western", "measure": "harmonic"}
    before = db.snapshots(), db.snapshots(**view)
    with pytest.raises(ic.CentralityError, match=r"release 2 did not store.*title\.ratings"):
        db.top(min_votes=10)
    dump = samples.write_ratings(samples.sample_dump(tmp_path / "dump"), {"tt0000002": 10})
    ic.ingest(dump, invented=True)
    assert all(map(len, before))
    assert all(map(pl.DataFrame.equals, before, (db.snapshots(), db.snapshots(**view))))
    assert db.top(min_votes=10)["name"].to_list() == ["Anton Brisk", "NA"]


def test_a_corrected_reading_discards_the_results_and_says_so(tmp_path):
    restore(1)
    execute(DATABASE, "insert into credits values (3, 0)")
    db = ic.ingest(
        samples.sample_dump(tmp_path / "dump"), invented=True, progress=(notes := Notes())
    )
    assert "computed anew" in notes.text
    assert db.snapshots().is_empty()


@pytest.mark.parametrize(
    ("misread", "view"),
    [
        ("update films set genres = null where year = 1950", {"genres": "comedy"}),
        ("update people set actress = true", {"among": "actresses"}),
        ("update people set born = 1901", {"among": "living"}),
        ("update people set died = 2000", {"among": "living"}),
    ],
)
def test_a_corrected_fact_discards_only_the_results_that_rest_on_it(tmp_path, misread, view):
    people = [[f"nm{n}", f"Person {n}", 1900, None, "actor", None] for n in (1, 2)]
    films = [samples.title("tt1", "Old", 1950), samples.title("tt2", "New", 1955, genres="Comedy")]
    casts = [samples.credit(film[0], person[0]) for film in films for person in people]
    dump = samples.write_dump(tmp_path / "dump", films, casts, people)
    db = ic.ingest(dump)
    execute(DATABASE, misread)
    db.top()
    db.top(**view)
    assert len(db.snapshots(**view)) == 1
    db = ic.ingest(samples.write_ratings(dump, {"tt1": 10}))  # New votes have it read again.
    assert (len(db.snapshots()), len(db.snapshots(**view))) == (1, 0)


def test_format_2_keeps_its_views():
    restore(2)
    ic.Database()
    db = ic.Database(progress=(notes := Notes()))
    view = {"window": 7, "genres": "comedy,western", "measure": "harmonic"}
    assert db.top(1955, k=1, **view).select("name", "harmonic").rows() == [("Anton Brisk", 1)]
    assert db.actor("NA", years=1955, **view)["rank"].to_list() == [4]
    assert "searched" not in notes.text


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_migration_says_so_once(version):
    restore(version)
    said = cli("snapshots")[1]
    assert f"Migrated imdb.duckdb from format {version} to 4" in said
    assert "Older releases of imdb-centrality can no longer open it" in said
    assert "Migrated" not in cli("snapshots")[1]


def test_a_cost_that_an_earlier_release_may_have_shared_counts_as_shared():
    restore(2)
    execute(DATABASE, "insert into searches values ('', 1955, 'bfscut', 2, 2, 9, 0.0, 0.0)")
    assert ic.Database().snapshots().select("method", "shared").rows() == [
        ("batched", True),
        ("bfscut", False),
    ]


@pytest.mark.parametrize("version", [None, 1, 2, 3], ids=lambda n: f"format {n or 4}")
def test_a_client_of_duckdb_1_2_reads_every_table_and_view(version, credits_file):
    if not OLD_CLIENT.is_dir() and not os.environ.get("CI"):
        pytest.skip("DuckDB 1.2 is not in .venv/duckdb-1.2, where `make test` installs it")
    restore(version) if version else ic.ingest(credits_file)
    expected = ic.Database().top(1955, k=1).select("name", "closeness").rows()
    program = """
import duckdb
assert duckdb.__version__.startswith("1.2.")
connection = duckdb.connect("imdb.duckdb", read_only=True)
for (name,) in connection.execute("show tables").fetchall():
    connection.execute(f"from {name}").fetchall()
query = "select name, closeness from named_rankings where view = '' and year = 1955 and rank = 1"
print(connection.execute(query).fetchall())
"""
    client = subprocess.run(
        [sys.executable, "-c", program],
        env={**os.environ, "PYTHONPATH": str(OLD_CLIENT)},
        capture_output=True,
        text=True,
    )
    assert client.stdout == f"{expected}\n", client.stderr


def test_the_three_tables_of_ranks_in_format_2_become_one():
    restore(2)
    execute(
        DATABASE,
        """
        delete from places; delete from standings;
        insert into places values ('', 1961, 0, 5, 5, null, 3, false, 1, 4),
                                  ('', 1961, 4, 5, 9, null, 4, false, 3, 6);
        insert into standings values ('', 1961, 1, 0), ('', 1961, 2, 2), ('', 1955, 1, 0);
        """,
    )
    db = ic.Database()
    query = """
        select year, actor, rank, reach, rank_low, rank_high from rankings
        where view = '' and (year = 1961 or actor = 0) order by all
    """
    untouched = [(1955, 0, 1, 4, None, None), (1961, 0, 1, 5, None, None)]
    estimated = (1961, 4, 4, 5, 3, 6)
    assert execute(DATABASE, query) == [*untouched, (1961, 2, 2, None, None, None), estimated]
    assert db.actor("NA", year=1961).select("rank", "reach").rows() == [(2, 5)]
    assert execute(DATABASE, query) == [*untouched, (1961, 2, 2, 5, None, None), estimated]


def test_format_3_keeps_what_it_added():
    restore(3)
    db = ic.Database(progress=(notes := Notes()))
    view = {"min_votes": 10, "countries": "peru"}
    assert db.top(1955, k=1, **view)["name"].to_list() == ["Anton Brisk"]
    assert db.snapshots(**view)["shared"].to_list() == [False]
    [row] = db.actor("renee ovale", year=1961, window=20).select("rank", "rank_low").rows()
    assert row == (6, 2)  # It was estimated under limits that suit so small a graph.
    assert execute(DATABASE, "select count(*) from samples where widths is not null") == [(2,)]
    assert execute(DATABASE, "select count(*) from snapshot_credits") == [(5,)]
    assert "searched" not in notes.text


def test_a_migration_keeps_the_studied_years_and_what_the_user_added():
    restore(3)
    execute(
        DATABASE,
        """
        create index by_title on films (title);
        create index by_rank on rankings (rank);
        create table mine as select 7 as x;
        create view firsts as select name from named_rankings where view = '' and rank = 1;
        """,
    )
    assert ic.Database().actor("NA")["year"].to_list() == [1955]
    assert ic.Database().snapshots()["threads"].to_list() == [None]
    assert execute(DATABASE, "from mine, firsts") == [(7, "Anton Brisk")]
    assert execute(DATABASE, "select count(*) from duckdb_indexes()") == [(2,)]


def test_format_4_keeps_what_it_added():
    restore(4)
    assert ic.Database().snapshots()["threads"].to_list() == [2]
    assert execute(DATABASE, "select count(original_title) from films") == [(1,)]


@pytest.mark.parametrize("version", [None, 1, 2, 3], ids=lambda n: f"from {n or 'a source'}")
def test_every_database_has_the_frozen_schema_of_format_4(version, credits_file):
    """If this fails, the change needs a new format version, a migration and a script."""
    restore(4)
    DATABASE.rename("frozen.duckdb")
    restore(version) if version else ic.ingest(credits_file)
    ic.Database()
    columns = "select table_name, column_name, data_type, is_nullable, column_default"
    views = "select sql from duckdb_views() where not internal"
    for query in (f"{columns} from duckdb_columns() where not internal", views):
        assert sorted(execute(DATABASE, query), key=str) == sorted(
            execute("frozen.duckdb", query), key=str
        )
