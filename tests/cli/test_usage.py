"""Wrong usage exits with 2, and is explained in our own words."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

from imdb_centrality.cli.app import app
from tests.helpers import cli


def complaint(line):
    result = CliRunner().invoke(app, line)
    assert result.exit_code == 2
    return result.output.rpartition("Error: ")[2]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tpo", "There is no command 'tpo'. Did you mean top?"),
        ("--db a top", "Name a command first, and put options such as '--db' after it."),
        ("--version=1", "--version takes no value."),
        ("top -k ten", "-k takes a whole number, not 'ten'."),
        ("top --threads 0", "--threads takes a whole number of at least 1, not '0'."),
        ("top --format xml", "--format takes table, json, csv or markdown, not 'xml'."),
        ("ingest a --layout b", "--layout takes table, json or slashes, not 'b'."),
        ("top --yaer 1990", "top has no option '--yaer'. Did you mean --year?"),
        ("top --year", "--year needs a value after it."),
        ("top --ties=1", "--ties takes no value."),
        ("why", "WHO is missing. A name"),
        ("why Kevin Bacon", "why did not expect 'Bacon'. Put a name that has spaces in quotes"),
        ("graph a -k 1 --all", "Give either -k or --all."),
        ("study --years soon", "--years: 'soon' is not like 1980,2000."),
    ],
)
def test_wrong_usage(line, message):
    assert complaint(line).startswith(message)


def test_a_file_that_may_not_be_read(monkeypatch):
    Path("edges.txt").touch()
    monkeypatch.setattr(os, "access", lambda *_: False)  # The superuser may read anything.
    assert complaint("graph edges.txt").startswith("edges.txt cannot be read: permission is denied")


def run_as_printed(notes):
    """The output of the first command that the notes name, run with nothing on the PATH."""
    words = shlex.split(re.search("`(.+?)`", notes)[1])
    environment = {**os.environ, "PATH": ""}
    return subprocess.run(words, env=environment, check=True, capture_output=True, text=True).stdout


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
