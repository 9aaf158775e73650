"""Lists of films and of people: how their lines find them, and what is said of that."""

from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from tests import samples
from tests.helpers import Notes

FILMS = [
    ("f1", "Twin", 1990, 30),
    ("f2", "Twin", 1990, 10),
    ("f3", "Pair", 1991, 29),
    ("f4", "Pair", 1991, 10),
    ("f5", "Café", 1992, None),
    ("f6", "Brace", 1993, None),
    ("f7", "Brace", 1993, None),
    ("f8", "Film, Film, Film", 1968, None),
    ("f9", "The Long Crossing", 1970, None),
]


@pytest.fixture(scope="module")
def films(tmp_path_factory):
    """Each film has one actor, who is named by its id."""
    rows = pl.DataFrame(FILMS, ["title_id", "title", "year", "votes"], orient="row")
    return ic.ingest(rows.with_columns(actor="title_id"), tmp_path_factory.mktemp("db") / "db")


def chosen(db, text, encoding="utf-8"):
    Path("list.csv").write_text(text, encoding)
    return sorted(db.top(year=2000, films="list.csv")["name"])


def test_of_several_films_only_one_with_three_times_the_votes_is_taken(films):
    assert chosen(films, "Twin (1990)\nPair (1991)\nCafé (1992)\nBrace (1993)\n") == ["f1", "f5"]
    with pytest.raises(
        ic.CentralityError, match=r"'Pair \(1991\)' on line 1 fits several.*'f[34]'"
    ):
        chosen(films, "Pair (1991)\n")


def test_ids_are_read_whatever_stands_beside_them(films):
    text = "title_id,title,year\nf5,Café,1992\nf2,Twin,1990\nf0,Été,1999\n"
    assert chosen(films, text, "cp1252") == ["f2", "f5"]


@pytest.mark.parametrize(
    "text", ["Twin (1990)\nCafé (1992)\n", "id,title,year\n1,Café,1992\n2,Twin,1990\n"]
)
def test_titles_are_not_guessed(films, text):
    with pytest.raises(ic.CentralityError, match="line 2: byte 0xe9 is not UTF-8"):
        chosen(films, text, "cp1252")


@pytest.mark.parametrize(
    ("line", "found", "way"),
    [
        ("Long Crossing, The (Traversée, La) (1970)", ["f9"], "1 line by another title in"),
        ("Late Boat (a.k.a. Long Crossing, The) (1971)", ["f9"], "1 line in the year before or"),
        ("the long crossing", ["f9"], "1 line with no year given"),
        ("Twin (1991)", [], "1 line of 2, matching no film here"),  # It would be either of two.
        ("The Long Crossing (1972)", [], "1 line of 2, matching no film here"),
    ],
)
def test_each_looser_way_is_counted_in_a_note(films, line, found, way):
    db = ic.Database(films._store().path, progress=(notes := Notes()))
    assert chosen(db, f"Film, Film, Film (1968)\n{line}") == ["f8", *found]
    assert way in notes.text


def test_lines_that_nearly_match_are_named_first_and_a_report_has_the_counts(films):
    lines = [*(f"Nothing {n} (1970)" for n in range(9)), "The Long Crosing (1970)", "Café (1980)"]
    db = ic.Database(films._store().path, progress=(notes := Notes()))
    report = db.report(year=2000, films=[*lines, "f1", ("cafe", 1992)]).read_text("utf-8")
    named = "'Café (1980)' on line 11, 'The Long Crosing (1970)' on line 10, 'Nothing 0 (1970)'"
    assert named in notes.text
    assert notes.text.count("'Nothing") == 3
    assert "We left out 11 lines of 13, matching no film here. We matched 1 line without" in report
    assert "--films given-films.txt" in report
    assert Path("reports/latest/given-films.txt").read_text("utf-8").endswith("f1\ncafe (1992)\n")


def test_a_film_of_the_dumps_is_found_by_its_original_title(tmp_path):
    dump = samples.sample_dump(tmp_path / "dump")
    [basics] = dump.glob("title.basics*")
    rows = pl.read_csv(basics, separator="\t", quote_char=None, infer_schema=False)
    basics.unlink()
    rows.with_columns(originalTitle="Le " + pl.col("tconst")).write_csv(
        dump / "title.basics.tsv", separator="\t", quote_style="never"
    )
    db, (id, year) = ic.ingest(dump), rows.select("tconst", "startYear").row(0)
    assert db.top(films=[(f"le {id[:2]} {id[2:]}", year)]).equals(db.top(films=[id]))


@pytest.mark.parametrize(
    "text",
    [
        "Position,Const,Name,Known For\n1,7,Bo Finch,X\n2,9,,Y",
        "id;name\n8;Bo Finch\n7;Cy Holt",  # Ids that are not theirs only count the rows.
        'Name\n"Finch, Bo"\nCy Holt',
        '[{"actor_id": 7}, {"actor_id": 9}]',
    ],
)
def test_people_are_listed_in_a_table_by_id_or_by_name(text):
    people = {"actor_id": [7, 8, 9], "actor": ["Bo Finch", "Al Reed", "Cy Holt"]}
    Path("people.csv").write_text(text)
    db = ic.ingest(pl.DataFrame({**people, "title": "X", "year": 1990}))
    assert db.top(among="people.csv")["id"].to_list() == ["7", "9"]
