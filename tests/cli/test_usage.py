"""Wrong usage exits with 2, and is explained in our own words."""

import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from imdb_centrality.cli.app import app


def complaint(line):
    result = CliRunner().invoke(app, line)
    assert result.exit_code == 2
    return result.output.rpartition("Error: ")[2]


@pytest.mark.parametrize(
    ("line", "message"),
    [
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
