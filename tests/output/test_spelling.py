"""Each front spells a message's parts for itself, and leaves its text alone."""

import doctest
import pickle
from pathlib import Path

import pytest

import imdb_centrality as ic
from imdb_centrality import options as o
from imdb_centrality.output import message as module
from imdb_centrality.output.message import Message, command, for_python, for_shell, together
from imdb_centrality.server.parameters import for_visitors
from imdb_centrality.server.rendering import message_as_html
from tests.helpers import Notes, cli, needs_posix


@pytest.mark.parametrize(
    ("part", "in_shell", "in_python"),
    [
        (o.REPLACE, "--replace", "`replace=True`"),
        (o.START, "--from", "`start`"),
        (o.COLUMN["year"], "--year-column", '`columns={"year": ...}`'),
        (o.K.of(10), "`-k 10`", "`k=10`"),
        (o.DIRECTED.of(False), "`--undirected`", "`directed=False`"),
        (o.DB.of(Path("a b")), "`--db 'a b'`", '`db="a b"`'),
        (o.NOBODY.of("007"), "`--nobody 007`", '`nobody="007"`'),
        (o.FILMS.of("--from"), "`--films --from`", '`films="--from"`'),
        (
            together(o.COLUMN["actor"].of("Who"), o.SQL.of("from t"), o.COLUMN["title_id"].of("")),
            "`--actor-column Who --sql 'from t' --title-id-column ''`",
            '`sql="from t", columns={"actor": "Who", "title_id": ""}`',
        ),
        (
            command("study", o.START.of(1950), o.DB.of("x")),
            "`imdb-centrality study --from 1950 --db x`",
            "`study(start=1950)`",
        ),
        (
            command("ingest", o.SOURCE.of("-it's"), o.DB.of("x")),
            '`imdb-centrality ingest "./-it\'s" --db x`',
            '`ingest("-it\'s", db="x")`',
        ),
        (command("ingest", o.SOURCE), "`imdb-centrality ingest SOURCE`", "`ingest(SOURCE)`"),
        (command("why", o.WHO.of("-M-")), "`imdb-centrality why -- -M-`", '`why("-M-")`'),
    ],
)
@needs_posix("quoting")
def test_a_part(part, in_shell, in_python):
    error = pickle.loads(pickle.dumps(ic.CentralityError("Try " + Message("{}", part) + ".")))
    assert (for_shell(error.message), str(error)) == (f"Try {in_shell}.", f"Try {in_python}.")


def test_a_visitor_is_told_of_parameters():
    message = Message("<{}> {}, {}", o.MIN_VOTES, o.START.of(1950), command("top", o.ALL.of(True)))
    assert for_visitors(message) == "<`min-votes`> `from=1950`, `imdb-centrality top --all`"
    assert message_as_html(message).startswith("&lt;<code>min-votes</code>&gt; <code>from=1950<")


@pytest.mark.parametrize("text", ["my --from list", "`--to 5`", "`imdb-centrality top`", "{} {0}"])
def test_no_front_rewrites_the_users_own_text(db, text):
    with pytest.raises(ic.CentralityError) as caught:
        db.top(films=text)
    message = caught.value.message
    assert text in str(caught.value)
    assert text in cli("top", "--films", text, code=1)[1]
    assert text in for_visitors(message)
    assert text in message_as_html(message)
    assert for_python(Message("{}{}", text, o.K)) == f"{text}`k`"


def test_a_note_reaches_python_with_keywords(db):
    ic.Database(progress=(notes := Notes())).actor("NA")
    assert "give `years`, or `start`, `end` and `every`" in notes.text


def test_advice_on_a_source_is_given_once_and_not_published():
    rows = ["Ada Vale,A,1990", "Bo Finch,A,1990", "Unknown,A,1990"]
    Path("films.csv").write_text("\n".join(["actor,title,year", *rows, ""]))
    report = ic.run("films.csv", progress=(notes := Notes())).read_text("utf-8")
    assert "ingest again with `nobody` and `replace=True`" in notes.text
    assert ("Took 'Unknown' for nobody" in report, "ingest again" in report) == (True, False)


def test_the_modules_example():
    assert doctest.testmod(module) == (0, 3)
