"""Kills, locks, full disks and limits, with real processes."""

import gzip
import signal
import subprocess
import sys

import pytest

import imdb_centrality as ic
from imdb_centrality.store import database
from tests import samples, worlds
from tests.helpers import cli, cli_rows, finish, killed_after, start, stored_credits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and limits")


def limited(resource, amount):
    return f"import resource; resource.setrlimit(resource.RLIMIT_{resource}, ({amount},) * 2)"


def names_in(folder):
    return sorted(file.name for file in folder.iterdir())


@pytest.mark.parametrize("step", ["Staging.take", "Staging.finish"])
def test_a_kill_during_ingest(db, credits_file, tmp_path, step):
    before = db.top()
    words = "ingest", samples.sample_dump(tmp_path / "dump"), "--genres", "comedy", "--replace"
    cli(*words, prelude=killed_after("imdb_centrality.films.staging", step), code=-9)
    assert len(db.snapshots()) == 1
    assert db.top().equals(before)
    cli(*words)
    assert len(stored_credits("imdb.duckdb")) == 2
    assert names_in(tmp_path) == ["credits.csv", "dump", "imdb.duckdb"]


@pytest.mark.parametrize(
    ("function", "module", "kept"),
    [
        ("Results.add_sizes", "imdb_centrality.store.results", [1950]),
        ("DuckDBPyConnection.commit", "duckdb", [1950]),
    ],
    ids=["within a transaction", "before a checkpoint"],
)
def test_a_kill_during_study(db, function, module, kept):
    year_by_year = "from imdb_centrality.app import searches; searches._SAVE_SECONDS = 0"
    cli("study", prelude=year_by_year + killed_after(module, function, call=2), code=-9)
    assert db.snapshots()["year"].to_list() == kept
    _, notes = cli("study")
    assert "1950:" not in notes
    assert db.snapshots()["year"].to_list() == [1950, 1955, 1960, 1961]
    assert db.top(1955)["rank"].to_list() == [1, 2, 2, 4]


def test_the_log_of_a_killed_writer_does_not_leak_into_new_data(db, credits_file, tmp_path):
    cli("study", prelude=killed_after("duckdb", "DuckDBPyConnection.commit", call=2), code=-9)
    assert (tmp_path / "imdb.duckdb.wal").exists()
    (tmp_path / "imdb.duckdb").unlink()
    assert ic.ingest(credits_file).snapshots().is_empty()


def test_a_kill_during_report(db, tmp_path):
    db.top(1950)
    folder = db.report().parent
    before = {file.name: file.read_bytes() for file in folder.iterdir()}
    db.study()
    cli("report", prelude=killed_after("pathlib", "Path.write_bytes", call=3), code=-9)
    assert {name: (folder / name).read_bytes() for name in before} == before
    cli("report")
    assert "1950–1961" in (folder / "report.md").read_text("utf-8")
    assert not [name for name in names_in(folder) if name.startswith(".")]


@pytest.mark.parametrize(
    "command",
    [
        "ingest credits.csv --replace",
        "study",
        "report",
        "export out.csv",
        "export out.parquet",
        "demo",
    ],
)
def test_a_full_disk(db, credits_file, command):
    """A limit on the size of files stands in for it: writes fail in the same places."""
    before = db.top(1950)
    _, notes = cli(*command.split(), prelude=limited("FSIZE", 200), code=1)
    assert "cannot be written" in notes
    assert "File too large" in notes
    assert db.top(1950).equals(before)
    assert len(db.snapshots()) == 1
    cli(*command.split())


def test_a_second_process_waits_for_a_lock_but_not_for_ever(db, monkeypatch):
    hold = "import duckdb; db = duckdb.connect('imdb.duckdb'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold], **pipes) as holder:
        holder.stdout.readline()
        monkeypatch.setattr(database.Store, "lock_wait_seconds", 0.2)
        with pytest.raises(ic.CentralityError, match="locked by another program"):
            db.snapshots()
        waiting = start("search", "brisk")
        assert "Waiting" in waiting.stderr.readline()
        holder.communicate(b"\n")
    assert "Anton Brisk" in finish(waiting)[0]


def test_two_studies_at_once_store_each_row_once(db):
    first, second = (start("study", "--every", 1, "--format", "csv") for _ in range(2))
    assert finish(first)[0] == finish(second)[0]
    assert len(db.snapshots()) == 12
    assert db.top(1955)["rank"].to_list() == [1, 2, 2, 4]


def test_a_long_search_lets_others_query_and_answers_ctrl_c(tmp_path):
    """Searching the ring would take many minutes, so only an answered Ctrl-C ends it in time."""
    casts = [[0, 1], *worlds.ring(300_000)]
    ic.ingest(worlds.as_credits(casts, tmp_path / "ring.csv", [1990] + [2000] * 300_000))
    process = start("study", "--years", "1990,2000")
    assert any(line.startswith("1990:") for line in process.stderr)
    assert len(cli_rows("top", "--year", 1990)) == 2
    process.send_signal(signal.SIGINT)
    assert "Interrupted" in finish(process, code=130)[1]
    assert [row["year"] for row in cli_rows("snapshots")] == [1990]


CAP = limited("DATA", 3 * 2**30)


def test_an_endless_line_is_refused_within_a_cap_on_memory(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"x" * 2**24) * 1000)  # 16 GB of one line.
    for command in ("ingest", "graph"):
        assert "limit of 1 MiB" in cli(command, "bomb.gz", prelude=CAP, code=1)[1]


def test_a_huge_cast_is_ranked_but_its_explicit_graph_is_refused(tmp_path):
    ic.ingest(worlds.as_credits([range(40_000)], tmp_path / "crowd.csv"))
    _, notes = cli("top", "--method", "bfscut", "--threads", 2, prelude=CAP, code=1)
    assert "1,599,960,000 arcs" in notes
    assert "default method, batched" in notes
    assert [row["closeness"] for row in cli_rows("top", "--threads", 2, prelude=CAP)] == [1.0] * 10
