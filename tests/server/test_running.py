"""Starting and stopping the server, and other programs at work beside it."""

import shutil
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest

import imdb_centrality as ic
from imdb_centrality import server
from imdb_centrality.server import site
from imdb_centrality.store.database import Store
from imdb_centrality.store.served import Quota, ServedStore
from tests.helpers import (
    KILLED,
    Notes,
    cli,
    cli_rows,
    execute,
    finish,
    killed_after,
    needs_posix,
    start,
)
from tests.server import world

ENDLESS = """
import pathlib, time, imdb_centrality.search.topk as topk
topk.top_k_of_series = lambda *_: pathlib.Path("searching").touch() or time.sleep(120)
"""


@contextmanager
def as_process(*words, **how):
    with start("serve", "--port", 0, *words, **how) as process:
        try:
            url = process.stdout.readline().strip()
            with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
                yield process, client
        finally:
            process.kill()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@needs_posix("signals")
def test_a_read_only_file_is_served_until_it_is_stopped_during_a_search(own, tmp_path, stop):
    Path(own).chmod(0o444)
    (scratch := tmp_path / "scratch").mkdir()
    before = Path(own).read_bytes()
    with (
        as_process(prelude=ENDLESS, env={"TMPDIR": str(scratch)}) as (process, client),
        ThreadPoolExecutor(2) as pool,
    ):
        assert str(client.base_url).startswith("http://127.0.0.1:")
        assert client.get("/api/top").json()[0]["rank"] == 1
        waiting = [pool.submit(client.get, f"/api/top?year={year}") for year in (1993, 1994)]
        assert any(Path("searching").exists() or time.sleep(0.1) for _ in range(1200))
        assert list(scratch.iterdir())
        process.send_signal(stop)
        _, notes = finish(process, 130)
    assert "Warning" not in notes
    for response in (request.result() for request in waiting):  # One runs, and one is queued.
        assert (response.status_code, "is stopping" in response.json()["error"]) == (503, True)
    assert (Path(own).read_bytes(), list(scratch.iterdir())) == (before, [])


def test_a_read_only_file_of_release_2_answers_every_question():
    script = Path(__file__).parents[1] / "store" / "format_2.sql"
    execute("imdb.duckdb", script.read_text("utf-8"))
    Path("imdb.duckdb").chmod(0o444)
    with world.serving("imdb.duckdb") as client:
        top = client.get("/api/top?window=500&k=2").json()
        assert client.get("/api/actor", params={"who": top[0]["id"]}).json()
        assert client.get("/").status_code == 200
    assert top == ic.Database().top(window=500, k=2).to_dicts()


def test_past_the_limit_on_growth_visitors_are_answered_and_add_nothing(own, monkeypatch):
    def stored():
        with Store(Path(own)).read() as connection:
            return connection.execute("select view, year from snapshots order by all").fetchall()

    def ask(votes):
        rows = client.get(f"/api/actor?who=p3&min-votes={votes}").json()
        assert rows == reference.actor("p3", min_votes=votes).to_dicts()

    reference, studied = ic.Database(shutil.copy(own, "reference.duckdb")), stored()
    quota = Quota(Path(own))
    monkeypatch.setattr(site, "Quota", lambda _: quota)
    with world.serving(own, notes := Notes()) as client:
        with Store(Path(own)).write() as connection:
            connection.execute("create table theirs as select random() as x from range(300000)")
        before = Path(own).stat().st_size
        ask(1)
        assert len(kept := stored()) > len(studied)
        assert quota.used == Path(own).stat().st_size - before  # Only what visitors add counts.
        quota.used, full = quota.bytes + 1, Path(own).stat().st_mtime_ns
        ask(2)
        ask(3)
        assert (Path(own).stat().st_mtime_ns, notes.text.count("visitors may add")) == (full, 1)
        ic.Database(own).study(years=[1992, 1993])  # What a command stores is kept, and is seen.
        assert 1993 in {row["year"] for row in client.get("/api/leaders").json()}
        ask(2)
    assert stored() == sorted([*kept, ("", 1992), ("", 1993)])


@pytest.mark.parametrize(("size", "allowed"), [(1, 100), (50, 100), (80, 160)])
def test_the_limit_leaves_room_for_one_more_transaction(size, allowed):
    with Path("sparse").open("wb") as file:
        file.truncate(size * 10**6)
    assert Quota(Path("sparse")).bytes / 10**6 == allowed / 2


def test_a_kill_loses_nothing(own):
    prelude = killed_after("imdb_centrality.store.results", "Results.add_tops", call=2)
    with as_process(prelude=prelude) as (process, client):
        first = client.get("/api/top?year=1993").json()
        with pytest.raises(httpx.TransportError):
            client.get("/api/top?year=1994")
        finish(process, KILLED)
    stored = execute(own, "select distinct year from named_rankings order by year")
    assert [year for (year,) in stored] == [1990, 1993, 1995, 2000, 2005]
    assert ic.Database(own).top(1993).to_dicts() == first


def test_commands_work_beside_it_and_it_notices_new_data(own, credits_file):
    def keep_asking():
        deadline = time.monotonic() + 200
        while is_busy and time.monotonic() < deadline:
            statuses.add(client.get("/api/top").status_code)

    with world.serving(own) as client, ThreadPoolExecutor(2) as pool:
        is_busy, statuses = True, set()
        askers = [pool.submit(keep_asking) for _ in range(2)]
        try:
            old = client.get("/api/why?who=p3").json()
            finish(start("study", "--years", "1992,1993"))
            assert {1992, 1993} < {row["year"] for row in client.get("/api/leaders").json()}
            finish(start("ingest", credits_file, "--replace"))
        finally:
            is_busy = False
        assert [asker.result() for asker in askers] == [None, None]
        assert (statuses, bool(old)) == ({200}, True)
        for address in ("why?who=p3", "path?who=p3&whom=p0"):
            assert client.get(f"/api/{address}").status_code == 404
        assert client.get("/api/search?text=a").json() == cli_rows("search", "a")
        assert "is invented" not in client.get("/").text


def test_a_database_that_is_locked_or_gone_is_a_503_for_as_long_as_that_lasts(own, monkeypatch):
    monkeypatch.setattr(ServedStore, "lock_wait_seconds", 0.3)
    holding = f"import duckdb; held = duckdb.connect({own!r}); print(flush=True); input()"
    with world.serving(own, notes := Notes()) as client:
        client.get("/api/why?who=p3")
        with start("--version", prelude=holding, stdin=-1) as holder, suppress(BrokenPipeError):
            holder.stdout.readline()
            with ThreadPoolExecutor(3) as pool:
                *_, locked = pool.map(client.get, [f"/api/top?k={k}" for k in (1, 2, 3)])
        Path(own).rename("away")
        gone, page = client.get("/api/search?text=ada"), client.get("/")
        Path("away").rename(own)
        assert client.get("/api/top").status_code == 200
    assert [response.status_code for response in (locked, gone, page)] == [503] * 3
    assert "locked" in locked.text
    assert "duckdb" not in locked.text + gone.text + page.text
    assert "There is no database at" in notes.text


def test_what_stops_it_from_starting_is_explained(own, monkeypatch):
    monkeypatch.setattr(server, "give_back_large_blocks", lambda: None)
    with socket.create_server(("127.0.0.1", 0)) as other:
        out, error = cli("serve", "--port", port := other.getsockname()[1], code=1)
    cause = "" if sys.platform == "win32" else "Address already in use"  # Windows translates it.
    assert (out, f"port {port}: {cause}" in error, "--port 0" in error) == ("", True, True)
    for options, words in [({"port": 70_000}, "from 0 to 65535"), ({"host": ""}, "no such host")]:
        with pytest.raises(ic.CentralityError, match=words):
            ic.Database(own).serve(**options)
    assert "no database at" in cli("serve", "--port", 0, "--db", "none.duckdb", code=1)[1]


def test_any_address_but_loopback_gets_a_warning(own, monkeypatch):
    """It listens on loopback all the same."""
    monkeypatch.setattr(server, "ip_address", lambda _: SimpleNamespace(is_loopback=False))
    with world.serving(own, notes := Notes()):
        assert "no accounts, and IMDb's data may not be republished" in notes.text


def test_from_python_it_prints_its_address_and_opens_it(own, monkeypatch, capsys):
    opened = []

    def open_and_stop(url):
        opened.append((url, httpx.get(url, trust_env=False, timeout=120).status_code))
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(server.webbrowser, "open", open_and_stop)
    monkeypatch.setattr(server, "give_back_large_blocks", lambda: None)
    with pytest.raises(KeyboardInterrupt):
        ic.Database(own).serve(port=0, open=True)
    assert opened == [(capsys.readouterr().out.strip(), 200)]
