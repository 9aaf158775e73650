"""Votes, countries and lists as people have them. `test_views.py` checks the ranks."""

import json
from pathlib import Path

import duckdb
import igraph
import networkx as nx
import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.app import export
from tests import samples
from tests.helpers import Notes, cli, execute

FILMS = [
    ("tt0000001", "Salt Road", 1990),
    ("tt0000002", "Tea, Then Ruin", 1991),
    ("tt0000003", "The Last Café", 1992),
    ("tt0000004", "Twin", 1993),
    ("tt0000005", "Twin", 1993),
    ("tt0000006", "1917", 1994),
]


@pytest.fixture(scope="module")
def films_db(tmp_path_factory):
    """Each film has one actor, who is named by its number."""
    rows = [(*film, str(number)) for number, film in enumerate(FILMS, 1)]
    path = tmp_path_factory.mktemp("films") / "films.duckdb"
    ic.ingest(pl.DataFrame(rows, ["title_id", "title", "year", "actor"], orient="row"), path)
    return path


def chosen(path, **view):
    """The actors of the view's films, and the notes."""
    ic.Database(path, progress=(notes := Notes())).export("chosen.csv", year=2000, **view)
    return "".join(pl.read_csv("chosen.csv", infer_schema=False)["actor"].sort()), notes.text


LISTS = {
    "ids": "tt0000002\ntt0000003\n",
    "ids on one line": "tt0000002, tt0000003",
    "addresses": "https://m.imdb.com/de/title/tt0000002/?ref_=x\n\n imdb.com/title/TT0000003 \n",
    "titles": "Tea, Then Ruin (1991)\nThe Last Café (1992)\n",
    "titles, loosely": "tea then ruin [1991]\nLast Cafe, The (1992)\n",
    "one column": 'Film,,\n"Tea, Then Ruin (1991)",,\nThe Last Café (1992),,\n',
    "no headings": '"Tea, Then Ruin",1991\nThe Last Café,1992\n',
    "IMDb": "Position,Const,Title,URL,Year\n1,tt0000002,Other,x,1900\n2,tt0000003,Names,y,1900\n",
    "Letterboxd": 'Date,Name,Year,Letterboxd URI\n1990-01-02,"Tea, Then Ruin",1991,x\n'
    "1990-01-02,The Last Café,1992,y\n",
    "a list of Letterboxd": "Letterboxd list export v7\nDate,Name,Tags,URL,Description\n"
    "2020-01-01,Mine,,x,\n\nPosition,Name,Year,URL\n"
    '1,"Tea, Then Ruin",1991,x\n2,The Last Café,1992,y',
    "a title row": "My films;;\n;;\nid;title;year\n1;Tea, Then Ruin;1991.0\n2;The Last Café;1992\n",
    "numbers": "movieId\timdbId\n5\t2\n6\t0000003\n",
    "an odd heading": "title|rating|where\nx|4|tt0000002\ny|5|tt0000003\n",
    "a long description": 'Date,Name,URL,Description\n2020-01-01,Mine,x,"' + "Week\n" * 300 + '"\n'
    'Position,Name,Year,URL\n1,"Tea, Then Ruin",1991,x\n2,The Last Café,1992,y',
    "double colons": "1::Tea, Then Ruin (1991)::Drama\n2::Last Café, The (1992)::Drama|War",
    "ratings": 'original_title,year,IMDb\n"Tea, Then Ruin",1991,1.0\nThe Last Café,1992,6',
    "remakes": 'Title,Year,Remake of\n"Tea, Then Ruin",1991,tt0000001\n'
    "The Last Café,1992,tt0000006",
    "JSON": json.dumps([{"id": "tt0000002"}, {"id": "tt0000003"}]),
}


@pytest.mark.parametrize("form", LISTS)
def test_a_list_however_it_is_saved(films_db, form):
    for encoding, end in (("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")):
        Path("list.txt").write_text(LISTS[form], encoding, newline=end)
        found, notes = chosen(films_db, films="list.txt")
        assert (found, "left out" in notes) == ("23", False)


def test_lines_that_match_nothing_or_several_are_counted(films_db):
    lines = ["Twin (1993)", "Salt Road (1980)", "1918", "tt0000099 Salt Road (1990)", "1917 (1994)"]
    Path("list.txt").write_text("\n".join(lines))
    found, notes = chosen(films_db, films="list.txt")
    assert found == "6"
    assert "left out 3 lines of 5, matching no film here, such as 'Salt Road (1980)' on" in notes
    assert "left out 1 line that matches several films" in notes


def test_ids_are_read_in_an_encoding_that_cannot_be_told(films_db):
    Path("list.csv").write_text("Const,Title\ntt0000001,Солёная дорога\n", "cp1251")
    assert chosen(films_db, films="list.csv")[0] == "1"


@pytest.mark.parametrize("text", ["", "Const,Title\n", "Salt Lake\n", "tt0000099\n"])
def test_a_list_that_matches_no_film(films_db, text):
    Path("list.txt").write_text(text)
    with pytest.raises(ic.CentralityError, match=r"No line of list\.txt.* such as 'tt0000001'"):
        chosen(films_db, films="list.txt")


def test_a_list_is_known_by_the_films_that_it_names(db):
    Path("a.txt").write_text("tt0000001\ntt0000002\n")
    assert len(db.top(films="a.txt")) == 4
    Path("b.txt").write_text("Tea, Then Ruin (1955)\nThe Salt Road (1950)\n")
    Path("a.txt").write_text("tt0000002\n")
    assert (len(db.snapshots(films="b.txt")), len(db.top(films="a.txt"))) == (1, 2)


def test_votes_as_tables_write_them():
    votes = {"12345": 12345, "12,345": 12345, "12.345": 12345, "12 345": 12345, "12345.0": 12345}
    votes |= {"48K": 48000, "1.2M": 1200000, "1,2M": 1200000, "(4.1K)": 4100, "1.5E+06": 1500000}
    votes |= {"1,23,456": 123456, "7 votes": 7, "N/A": None, "": None, "many": None, "7.5": None}
    rows = pl.DataFrame({"title": [f"[{text}]" for text in votes], "Votes": [*votes]})
    ic.ingest(rows.with_columns(actor=pl.lit("A"), year=1990), progress=(notes := Notes()))
    found = dict(execute("imdb.duckdb", "select title[2:-2], votes from films"))
    assert found == votes
    assert (
        "no votes for 2 titles whose cell cannot be read, first at a data frame, row 15"
        in notes.text
    )


@pytest.mark.parametrize(
    "cells",
    [
        ["Chile, Peru", "PERU", "Togo/Chile", "N/A"],
        ["Chile|Peru", "peru.", "Togo; Chile", ""],
        ["['Chile', 'Peru']", '[{"iso": "PE", "name": "Peru"}]', "[Togo, Chile]", "['Peru"],
    ],
)
def test_countries_as_tables_write_them(cells):
    rows = pl.DataFrame({"actor": [*"1234"], "title": [*"abcd"], "year": 1990, "Country": cells})
    db = ic.ingest(rows)
    assert [chosen("imdb.duckdb", countries=c)[0] for c in ("peru", "TOGO, Peru")] == ["12", "123"]
    with pytest.raises(ic.CentralityError, match=r"Did you mean Chile\? The commonest are Chile,"):
        db.top(countries="Chili")


def test_a_comma_within_the_name_of_a_country():
    countries = ["Korea, South", "Iran, Islamic Republic of, Korea, South, Peru", "Korea, North"]
    db = ic.ingest(
        pl.DataFrame({"actor": [*"ABC"], "title": [*"XYZ"], "year": 1990, "country": countries})
    )
    assert db.top(countries="Korea, South")["name"].to_list() == ["A", "B"]
    assert db.top(countries="Peru")["name"].to_list() == ["B"]


def test_a_folder_joins_votes_and_countries_but_not_those_of_reviews_or_releases():
    tables = {
        "movies": "id,title,year\n1,X,1990\n2,Y,1990",
        "stars": "movie_id,name\n1,A\n1,B\n2,A",
        "ratings": "movie_id,rating,votes\n1,8,500\n2,7,40",
        "countries": "movie_id,country\n1,Peru\n1,Togo",
        "reviews": "movie_id,text,votes\n2,Good,900\n2,Bad,7",
        "releases": "movie_id,country,date\n2,Chile,1991-01-01",
    }
    Path("tables").mkdir()
    for name, text in tables.items():
        Path(f"tables/{name}.csv").write_text(text + "\n")
    ic.ingest("tables")
    found = execute("imdb.duckdb", "select title, votes, countries from films")
    assert found == [("X", 500, ["Peru", "Togo"]), ("Y", 40, None)]


def test_new_ratings_need_no_replace_and_drop_only_what_rests_on_votes(tmp_path):
    db = ic.ingest(dump := samples.sample_dump(tmp_path / "dump"), progress=(notes := Notes()))
    db.top(), db.top(genres="comedy")
    with pytest.raises(ic.CentralityError, match=r"votes of films.*title\.ratings"):
        db.top(min_votes=10)
    with pytest.raises(ic.CentralityError, match=r"dumps have no countries.*`films`"):
        db.top(countries="Peru")
    for votes, actors in (({"tt0000001": 10, "tt0000002": 9}, 3), ({"tt0000002": 10}, 2)):
        ic.ingest(samples.write_ratings(dump, votes), progress=notes)
        views = execute("imdb.duckdb", "select distinct view from searches order by 1")
        assert (views, len(db.top(min_votes=10))) == ([("",), ("--genres Comedy",)], actors)
    assert notes.text.count("Read the new votes") == 2
    with pytest.raises(ic.CentralityError, match="no films here that have at least 11 votes"):
        db.top(min_votes=11)

    for _ in range(2):  # The same file again, and then none, change nothing.
        ic.ingest(dump, progress=(notes := Notes()))
        assert ("already holds" in notes.text, len(db.snapshots(min_votes=10))) == (True, 1)
        (dump / "title.ratings.tsv.gz").unlink(missing_ok=True)
    with pytest.raises(ic.CentralityError, match="line 2: 'x' is not a number of votes"):
        ic.ingest(samples.write_ratings(dump, {"tt0000001": "x"}))


def test_a_search_by_votes_is_not_stored_under_newer_ones(tmp_path):
    dump = samples.write_ratings(samples.sample_dump(tmp_path / "dump"), {"tt0000001": 10})

    class Meddling(ic.Progress):
        def task(self, description, total=None):
            if description == "Searching":
                ic.ingest(samples.write_ratings(dump, {"tt0000002": 10}))
            return super().task(description, total)

    with pytest.raises(ic.CentralityError, match="replaced meanwhile"):
        ic.ingest(dump, progress=Meddling()).top(min_votes=10)


def test_the_command_line_names_the_choice_and_a_report_repeats_it():
    rows = ["A B|C D,X,1990,Peru,2K", "C D|E F,Y,1991,Peru,3K", "E F|G H,Z,1991,Togo,4K"]
    Path("films.csv").write_text("\n".join(["cast,title,year,land,n", *rows]))
    Path("mine.txt").write_text("X (1990)\nY (1991)\nZ (1991)\n")
    view = ["--min-votes", "1000", "--countries", "peru", "--films", "mine.txt"]
    cli("run", "films.csv", "--countries-column", "land", "--votes-column", "n", *view)
    words = "that come from Peru and have at least 1,000 votes and are listed in mine.txt"
    out = cli("top", "--details", "-k", 1, *view)[0].splitlines()
    assert out[0] == f"All films up to 1991 {words}"
    assert out[-1].split()[-4:] == ["2", "2", "1990", "1991"]
    report = Path("reports/latest/report.md").read_text("utf-8")
    assert report.startswith(f"# The most central actors in films {words}")
    assert " ".join(view) in report


def test_snapshot_credits_has_the_edges_of_each_studied_year(db):
    db.study(years=[1950, 1961]), db.top(1955, window=10), db.actor("NA", year=1958)
    with duckdb.connect("imdb.duckdb") as connection:
        view = connection.sql("from snapshot_credits")
        assert view.columns == ["year", "actor_id", "actor", "film_id", "film", "film_year"]
        rows = view.select("year, actor, film, film_year").fetchall()
    assert sorted(rows) == sorted((y, *c) for y in (1950, 1961) for c in samples.KEPT if c[2] <= y)


def test_graphml_keeps_names_as_text():
    names = ['</data> & "Q"', "=1+1", "李 {} 明", "Bell\x07"]
    db = ic.ingest(pl.DataFrame({"actor": names, "title": "X", "year": 1990}), cast_separator="")
    assert db.export("all.graphml") == 6
    expected = sorted(name.replace("\x07", r"\x07") for name in names)
    graph = nx.read_graphml("all.graphml")
    assert sorted(graph) == sorted(dict(graph.nodes.data("label")).values()) == expected
    assert sorted(igraph.Graph.Read_GraphML("all.graphml").vs["label"]) == expected
    assert sorted(ic.top_closeness("all.graphml")["id"]) == expected


def test_refusals_of_export_why_and_path(db, monkeypatch):
    monkeypatch.setattr("imdb_centrality.app.path.MAX_LINKS", 1)
    for call, message in [
        (lambda: db.export("x.csv", k=3), "End the name of x.csv in .graphml"),
        (lambda: db.export("x.graphml", among="active"), "Give `k` as well"),
        (lambda: db.export("x.graphml", k=0), "at least 1"),
        (lambda: db.why("NA", k=0), "at least 1"),
        (lambda: db.path("NA", "Zoë Quill", all=True), "2 links, and the limit is 1"),
    ]:
        with pytest.raises(ic.CentralityError, match=message):
            call()


def test_chains_and_pairs_that_are_beyond_counting_are_told_first(monkeypatch):
    rungs = [
        (f"{film + step}{side}", film) for film in range(80) for step in (0, 1) for side in "ab"
    ]
    ic.ingest(pl.DataFrame(rungs, ["actor", "title"], orient="row").with_columns(year=1990))
    db = ic.Database(progress=(notes := Notes()))
    db.path("0a", "80a", all=True)
    assert "There are about 10^24 shortest chains of 80 steps" in notes.text
    monkeypatch.setattr(export, "_MANY_PAIRS", 100)
    db.export("pairs.csv", costars=True)
    assert "Writing up to 480 rows" in notes.text
