"""What a person sees, at 80 and at 120 columns."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import pytest
import typer
from typer.testing import CliRunner

import imdb_centrality as ic
from imdb_centrality.cli import output
from imdb_centrality.cli.app import app
from tests import worlds
from tests.helpers import retune

NAMES = ["Maximiliana Wetherby-Featherstonehaugh", "Bartholomew Oakenshield", "Kevin Bacon"]
TITLE = "The Extraordinarily Uncomfortable Circumstances of a Harbourmaster"


def shown(*words, width):
    with patch.object(output, "screen_width", lambda: width):
        result = CliRunner().invoke(app, words, env={"COLUMNS": str(width)}, terminal_width=width)
    assert result.exit_code == 0, result.output
    assert max(map(len, result.stdout.splitlines())) <= width
    assert "(s)" not in result.output
    return result


@pytest.mark.parametrize("command", typer.main.get_command(app).commands)
def test_help(command):
    text = shown(command, "--help", width=80).stdout
    assert not re.search(r"\[\[|[{<]|>=|\w-\n", text)


@pytest.mark.parametrize("width", [80, 120])
def test_tables_fit_and_break_no_word(tmp_path, width):
    rows = [(0, 1990), (1, 1990), (1, 1995), (2, 1995)]
    lines = [f"{NAMES[actor]},{TITLE},{year}\n" for actor, year in rows]
    (tmp_path / "c.csv").write_text("actor,title,year\n" + "".join(lines))
    ic.ingest("c.csv")
    for words, texts in [
        (["study"], NAMES),
        (["top"], NAMES),
        (["movers"], NAMES),
        (["actor", *NAMES], NAMES),
        (["why", NAMES[1]], [TITLE]),
        (["path", NAMES[0]], [*NAMES, TITLE]),
        (["search", "a"], [*NAMES, TITLE]),
        (["snapshots"], ["batched"]),
    ]:
        assert {*" ".join(texts).split()} <= {*shown(*words, width=width).stdout.split()}
    said = shown("distances", "bacon kevin", width=width).output
    assert "from Kevin Bacon, in all films up to 1995. The mean is 1.50" in said


@pytest.mark.parametrize(
    "question", ["top(k=None)", "study(every=1, k=40)", "actor(7, years=[1999, 2000])"]
)
def test_one_bar_shows_the_whole_job(tmp_path, monkeypatch, question):
    retune(monkeypatch, batch=16, batches_per_save=3)
    bars = []

    class Watching(ic.Progress):
        @contextmanager
        def task(self, description, total=None):
            bars.append((total, steps := []))
            yield steps.append

    casts = worlds.side_by_side(worlds.crowd(900, 600, seed=1))
    ic.ingest(
        worlds.as_credits(casts, tmp_path / "c.csv", [1998 + n // 100 // 2 for n in range(600)])
    )
    eval(f"db.{question}", {"db": ic.Database(threads=1, progress=Watching())})
    [(total, steps)] = bars
    assert sum(steps) == total
    assert min(steps) >= 0
    assert max(steps) < 0.5 * total


@pytest.mark.parametrize("started_as", ["script", "module"])
def test_the_commands_to_try_next_run_as_printed(credits_file, started_as):
    """As after `make demo`, the program is not on the PATH."""
    pty = pytest.importorskip("pty", reason="this system has no pseudo-terminals")
    script = [Path(sys.executable).with_name("imdb-centrality")]
    program = script if started_as == "script" else [sys.executable, "-m", "imdb_centrality"]
    env = {**os.environ, "PATH": os.defpath}
    screen, terminal = pty.openpty()
    words = ["run", credits_file, "--db", "my films.duckdb", "--among", "active"]
    subprocess.run([*program, *words], stdout=terminal, env=env, check=True, timeout=300)
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # Linux ends a closed terminal with an error.
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    lines = shown.decode().partition("Try next")[2].splitlines()[1:]
    assert len(lines) == 4
    for line in lines if started_as == "script" else lines[:1]:
        subprocess.run(line, shell=True, env=env, check=True, timeout=300)
