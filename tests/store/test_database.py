import sqlite3
from pathlib import Path

import duckdb
import pytest

import imdb_centrality as ic
from imdb_centrality.films import staging
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from tests import samples, worlds
from tests.helpers import Notes, another_process_can_write, execute, needs_posix, stored_credits
from tests.programs import python


def write_sqlite(path):
    connection = sqlite3.connect(path)
    connection.execute("create table notes (text)")
    connection.close()


@pytest.mark.parametrize(
    "write",
    [
        lambda path: path.write_text("actor,title\n"),
        Path.touch,
        write_sqlite,
        lambda path: execute(path, "create table people as select 1 as id"),
    ],
    ids=["text", "empty", "SQLite", "another DuckDB"],
)
def test_a_file_that_is_not_ours_is_left_alone(tmp_path, credits_file, write):
    write(path := tmp_path / "theirs.duckdb")
    before = path.read_bytes()
    for attempt in (lambda: ic.Database(path), lambda: ic.ingest(credits_file, path, replace=True)):
        with pytest.raises(ic.CentralityError, match=r"not an imdb-centrality database.*`db`"):
            attempt()
    assert path.read_bytes() == before


def test_a_missing_newer_or_damaged_database(db, credits_file, tmp_path):
    with pytest.raises(ic.CentralityError, match=r"no database at .*ingest"):
        ic.Database("elsewhere.duckdb")
    (tmp_path / "cut.duckdb").write_bytes((tmp_path / "imdb.duckdb").read_bytes()[:20_000])
    with pytest.raises(ic.CentralityError, match=r"is damaged or cut short"):
        ic.Database("cut.duckdb")
    execute("imdb.duckdb", "update imdb_centrality set format_version = 5")
    for attempt in (db.top, lambda: ic.ingest(credits_file, replace=True)):
        with pytest.raises(ic.CentralityError, match=r"format version 5.*Upgrade"):
            attempt()


def test_the_same_source_keeps_its_results_and_another_needs_replace(credits_file):
    ic.ingest(credits_file).top()
    moved = credits_file.rename("moved.csv")
    db = ic.ingest(moved, roles="ACTRESS,actor")
    assert len(db.snapshots()) == 1
    with pytest.raises(ic.CentralityError, match="replace=True"):
        ic.ingest(moved, genres="comedy")
    with pytest.raises(ic.CentralityError, match="No credits are left"):
        ic.ingest(moved, genres="horror", replace=True)
    assert (len(db.snapshots()), stored_credits("imdb.duckdb")) == (1, samples.KEPT)
    ic.ingest(moved, genres="comedy", replace=True)
    assert db.snapshots().is_empty()
    assert db.top()["name"].to_list() == ["Anton Brisk", "NA"]


def test_results_are_not_stored_with_data_that_replaced_theirs(db, credits_file, tmp_path):
    store = Store(tmp_path / "imdb.duckdb")
    store.query("table_sizes")
    ic.ingest(credits_file, replace=True)
    with pytest.raises(ic.CentralityError, match="replaced meanwhile"), store.write():
        pass


def test_a_read_only_database_answers_and_stays_as_it_is(db, credits_file, tmp_path):
    stored, path = db.top(1955), tmp_path / "imdb.duckdb"
    path.chmod(0o444)
    before, db = path.read_bytes(), ic.Database(progress=(notes := Notes()))
    assert db.top(1955).equals(stored)
    assert not notes.text
    assert db.top(1961, k=1)["name"].to_list() == ["Anton Brisk"]
    assert db.actor("Pim Lark", years=[1961])["rank"].to_list() == [6]
    assert "read-only, so new results will not be kept" in notes.text
    with pytest.raises(ic.CentralityError, match="read-only"):
        ic.ingest(credits_file, replace=True)
    assert path.read_bytes() == before


def test_ingest_takes_more_memory_where_it_must(tmp_path, monkeypatch):
    monkeypatch.setattr(staging, "MEMORY_LIMIT", 2**22)
    ic.ingest(worlds.as_credits(worlds.chain(20_000), tmp_path / "chain.csv"))
    assert len(stored_credits("imdb.duckdb")) == 40_000


def test_the_sql_is_found_in_a_checkout_that_is_not_installed(monkeypatch):
    installed = duck.script("sql/schema/data")
    monkeypatch.setitem(duck._SQL_PACKAGES, "sql", "imdb_centrality.not_installed")
    assert duck.script.__wrapped__("sql/schema/data") == installed


def test_duckdb_installs_nothing_from_the_network():
    setting = "select current_setting('autoinstall_known_extensions')"
    assert duck.connect().execute(setting).fetchall() == [(False,)]


def test_duckdb_draws_no_progress_bar_in_an_interactive_session(db):
    """DuckDB takes a program that has no file for one."""
    program = """
    from pathlib import Path
    from imdb_centrality.store import database, duck

    store = database.Store(Path("imdb.duckdb"))
    for opening in (duck.connect, store.read, store.write):
        with opening() as connection:
            print(*connection.execute("select current_setting('enable_progress_bar')").fetchone())
    """
    assert python(program).split() == ["False"] * 3


def test_a_write_that_fails_is_rolled_back_and_unlocks_the_file(db):
    for failing in ("select error('No luck')", "from nowhere"):
        with (  # noqa: PT012
            pytest.raises((duckdb.Error, ic.CentralityError)),
            Store(Path("imdb.duckdb")).write() as connection,
        ):
            connection.execute("delete from credits")
            connection.execute(failing)
        assert stored_credits("imdb.duckdb") == samples.KEPT
    assert another_process_can_write()


@needs_posix("modes")
def test_the_log_of_a_private_database_is_private(db):
    Path("imdb.duckdb").chmod(0o600)
    log = Path("imdb.duckdb.wal")
    with Store(Path("imdb.duckdb")).write() as connection:
        connection.execute("create table mine as select 1; commit; begin")
        assert (log.stat().st_mode & 0o777, log.stat().st_size > 0) == (0o600, True)
    db.top()
    Store(Path("imdb.duckdb")).prepare_to_store()
    assert (log.exists(), execute("imdb.duckdb", "from mine")) == (False, [(1,)])


@pytest.mark.parametrize("slash", "/\\")
def test_an_address_that_is_given_as_a_path_shows_no_password(slash):
    for call in (ic.ingest, ic.top_closeness, ic.Database):
        with pytest.raises(ic.CentralityError, match=r"\*\*\*@example") as caught:
            call(slash.join(["https:", "", "me:s3cret@example.invalid", "films.csv"]))
        assert "s3cret" not in str(caught.value)
