"""Wrong usage exits with 2, and names its cause."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

from imdb_centrality.cli.app import app
from tests.helpers import cli


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("tpo", ["'tpo'", "'top'"]),
        ("--db a top", ["--db"]),
        ("top -k ten", ["-k", "integer"]),
        ("top --threads 0", ["--threads", "1"]),
        ("top --format xml", ["--format", "xml", "markdown"]),
        ("ingest a --layout b", ["--layout", "slashes"]),
        ("top --yaer 1990", ["--yaer", "--year"]),
        ("top --year", ["--year"]),
        ("top --ties=1", ["--ties"]),
        ("why", ["WHO"]),
        ("why Kevin Bacon", ["Bacon"]),
        ("why Kevin \x1b[2J", ["[2J"]),
        ("why NA --among living", ["--among"]),
        ("actor", ["--names"]),
        ("graph a -k 1 --all", ["Give either -k or --all."]),
        ("study --years soon", ["--years: 'soon' is not like 1980,2000."]),
    ],
)
def test_wrong_usage(db, line, named):
    complaint = cli(*line.split(), code=2)[1].rpartition("Error: ")[2]
    assert [word for word in named if word not in complaint] == []
    assert "\x1b" not in complaint


def run_as_printed(notes):
    """The output of the first command that the notes name, run with nothing on the PATH."""
    line = re.search("(?:`|Try ')(.+?)(?:`|' for)", notes)[1]
    return subprocess.check_output(line, shell=True, env=os.environ | {"PATH": ""}, text=True)


def test_the_help_that_is_named_runs_as_printed(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "--window" in run_as_printed(cli("top", "--yaer", code=2)[1])


def test_a_database_given_as_a_graph_gets_a_command_that_ranks_it(db, monkeypatch):
    monkeypatch.setenv("PATH", "")
    leader = db.top()["name"][0]
    Path("imdb.duckdb").rename("my films.duckdb")
    assert leader in run_as_printed(cli("graph", "my films.duckdb", code=1)[1])


@pytest.mark.parametrize(("name", "section"), [("run", "The filter"), ("top", "The view")])
def test_help_groups_the_options_by_job(name, section):
    sections = re.split(r"\n\n(?=\S)", CliRunner().invoke(app, [name, "--help"]).output)[1:]
    assert max(len(re.findall(r"(?m)^  -", text)) for text in sections) <= 13
    assert [text[: len(section)] for text in sections if "\n  --genres " in text] == [section]
