"""What went wrong only on Windows. `make test-windows` runs this under Wine.

Those tests that can run elsewhere do so, as the same must hold there.
"""

import json
import os
import shutil
import socket
import struct
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import httpx
import pytest

import imdb_centrality as ic
from imdb_centrality.output.shell import shell_line, unescaped, windows_line
from imdb_centrality.store import duck
from imdb_centrality.store.database import Store
from tests.helpers import cli, finish, start, stored_credits
from tests.programs import python

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows, or Wine")

# It ends the process with an error unless the thread that first imported polars is still alive.
WATCH_POLARS = """
import atexit, os, sys, threading
importers = []
sys.addaudithook(
    lambda event, args: event == "import" and args[0].startswith("polars")
    and importers.append(threading.current_thread())
)
atexit.register(lambda: importers[0].is_alive() or os._exit(3))
"""


def test_polars_outlives_its_import_in_the_api(db):
    program = """
    import imdb_centrality as ic
    asking = threading.Thread(target=lambda: ic.Database().top())
    asking.start(), asking.join()
    print(ic.Database().export("credits.csv"), ic.Database().export("pairs.csv", costars=True) > 0)
    """
    assert python(WATCH_POLARS, program) == f"{len(stored_credits('imdb.duckdb'))} True\n"


def test_polars_outlives_its_import_for_the_costar_graph(db):
    assert "Zo" in cli("study", "--method", "bfscut", "--every", 5, prelude=WATCH_POLARS)[0]


ODD_WORDS = ["a b", "it's", "*", "a,b", "-a.b", "@a", "(a;b) {c} #d", "1e3", "Zoë", "c:\\d e\\"]
ODD_WORDS += ['say "hi" & <go> | ^', "“a”", "$$ $x `y`", "%PATH%", "a\nb", '\\u0041 \\"']


@on_windows
def test_a_printed_command_runs_in_cmd_and_its_words_arrive_as_they_are():
    Path("my films.csv").write_text("the title,year,cast\nX,1990,Al Reed|Bo Finch\n")
    names = [f"{word}." for word in ODD_WORDS if "\n" not in word]
    actors = ", ".join(f"$w${name}$w$" for name in names)
    sql = f'select "the title" as title, year,\nunnest([{actors}]) as actor from "my films"'
    options = ["--sql", sql, "--cast-separator", "", "--nobody", "", "--names-as-written"]
    line = shell_line(
        ["ingest", "my films.csv", *options], [sys.executable, "-m", "imdb_centrality"]
    )
    ran = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert {name for name, *_ in stored_credits("imdb.duckdb")} == {*names}


@pytest.mark.skipif(not shutil.which("pwsh"), reason="PowerShell is not on the PATH")
@pytest.mark.parametrize("passing", ["Standard", "Legacy"])  # As from version 7.3 on, and before.
def test_powershell_passes_on_the_words_of_a_line_for_windows(passing):
    Path("my echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = windows_line(["my echo.py", *ODD_WORDS, "--nobody", ""], [sys.executable])
    script = f"$PSNativeCommandArgumentPassing = '{passing}'\n{line}"
    Path("line.ps1").write_text(script, "utf-8-sig")
    offline = {**os.environ, "POWERSHELL_TELEMETRY_OPTOUT": "1", "POWERSHELL_UPDATECHECK": "Off"}
    out = subprocess.check_output(["pwsh", "-NoProfile", "-File", "line.ps1"], env=offline)
    assert unescaped(json.loads(out)) == [*ODD_WORDS, "--nobody="]


def test_a_line_for_windows_does_not_open_with_a_quote():
    """PowerShell would take it for text."""
    line = windows_line(["--years", "1,2"], [r"C:\Program Files\python.exe"])
    assert line == r'C:\"Program Files\python.exe" --years "1,2"'


def test_an_escaped_word_is_read_back_on_any_system(db):
    cli("report", "--year", 1961, "--about", "--escaped", r"Ke\u0024ha", "--out", r"o\u0041")
    assert "Ke$ha" in Path(r"o\u0041", "report.html").read_text("utf-8")


def test_a_path_may_start_with_a_tilde_and_no_other_word_is_expanded(db, tmp_path):
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    cli("report", "--year", 1961, "--out", "~/out", "--about", "$$ %OS%", env=home)
    assert "$$ %OS%" in Path("out/report.html").read_text("utf-8")


def test_the_server_survives_connections_that_are_reset(db):
    with start("serve", "--port", 0, prelude=WATCH_POLARS) as server:
        try:
            url = httpx.URL(server.stdout.readline().strip())
            for _ in range(300):
                with socket.create_connection((url.host, url.port), timeout=20) as connection:
                    linger = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)
                    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
            assert httpx.get(url.join("api/top"), trust_env=False, timeout=120).is_success
        finally:
            server.kill()
        assert "Traceback" not in server.stderr.read()


@contextmanager
def held_as_by_excel(path):
    import _winapi

    share_for_reading = 1
    handle = _winapi.CreateFile(
        path, _winapi.GENERIC_READ, share_for_reading, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@on_windows
def test_a_lock_is_known_in_any_language(db, monkeypatch):
    def in_german(*_):
        raise duckdb.IOException(
            'Cannot open file "imdb.duckdb": Der Prozess kann nicht zugreifen.'
        )

    monkeypatch.setattr(duck, "read", in_german)
    monkeypatch.setattr(Store, "lock_wait_seconds", 0.2)
    with held_as_by_excel("imdb.duckdb"), pytest.raises(ic.CentralityError, match="is locked by"):
        db.account()


@on_windows
def test_a_file_that_excel_holds_is_named_and_nothing_is_replaced(db):
    before = db.report("out", year=1961).read_bytes()
    with held_as_by_excel("out/rankings.csv"), pytest.raises(ic.CentralityError) as refusal:
        db.report("out", year=1955)
    assert "rankings.csv is open in another program" in str(refusal.value)
    assert (Path("out/report.md").read_bytes(), [*Path("out").glob("kept*")]) == (before, [])


def test_a_closed_pipe_ends_quietly(db):
    process = start("search", "a")
    process.stdout.close()
    assert (process.stderr.read(), process.wait(120)) == ("", 0)


def test_ctrl_c_stops_a_search_at_once(db):
    """The search never ends, so only a wait that lets the signal through ends the process."""
    prelude = """if True:
    import signal, threading, time
    from imdb_centrality.app import searches
    from imdb_centrality.compiler.workers import Workers

    def endless(_):
        time.sleep(0.5)
        signal.raise_signal(signal.SIGINT)
        time.sleep(15)
        print("Not stopped.", flush=True)

    searches.rank_years = lambda *_: Workers(2).map(endless, [1])
    """
    out, notes = finish(start("top", prelude=prelude), code=130)
    assert (out, "Interrupted" in notes) == ("", True)


def test_a_report_that_git_has_checked_out_with_crlf_is_still_ours(db):
    db.report("out", year=1961, actors=["NA", "Zoë Quill"])
    for file in Path("out").iterdir():
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    db.report("out", year=1955, actors=["Zoë Quill"])
    assert [*Path("out").glob("kept*"), *Path("out").glob("actor-2*")] == []
