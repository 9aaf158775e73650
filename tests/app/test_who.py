"""Who is meant by a name, and questions about a whole list of people."""

from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.store import who
from tests import naive
from tests.helpers import Notes, cli
from tests.interface.play import run_command
from tests.random_world import World
from tests.server.world import serving

# Each has an id, a name, and a year, votes and a genre for each film.
PEOPLE = [
    ("old", "Bo Finch", [(1931, 90, "Drama"), (1932, 5, "Drama"), (1933, 5, "Drama")]),
    ("young", "Bo Finch", [(1995, 50, "Horror")]),
    ("busy", "Cy Marsh", [(1951, 5, "Drama"), (1952, 5, "Drama"), (1953, 5, "Drama")]),
    ("famous", "Cy Marsh", [(1996, 9000, "Horror")]),
    ("plain", "Dee Holt", [(1931, 5, "Drama"), (1932, 5, "Drama"), (1933, 5, "Drama")]),
    ("acute", "Dée Holt", [(1933, 5, "Drama")]),
    ("grave", "Dèe Holt", [(1933, 5, "Drama")]),
    ("stray", "Zoe Quill", [(1940, 5, "Drama")]),
    ("star", "Zoë Quill", [(1941, 5, "Drama"), (1942, 5, "Drama"), (1943, 5, "Drama")]),
]
CREDITS = pl.DataFrame(
    [(id, name, f"{id} {film[0]}", *film) for id, name, films in PEOPLE for film in films],
    ["actor_id", "actor", "title", "year", "votes", "genres"],
    orient="row",
)


@pytest.fixture(scope="module")
def by_id(tmp_path_factory):
    return ic.ingest(CREDITS, tmp_path_factory.mktemp("ids") / "imdb.duckdb")


@pytest.fixture(scope="module")
def by_name(tmp_path_factory):
    path = tmp_path_factory.mktemp("names") / "imdb.duckdb"
    ic.ingest(CREDITS.drop("actor_id"), path)
    return path


@pytest.mark.parametrize(
    ("name", "options", "meant"),
    [
        ("Bo Finch", {}, "old"),
        ("Bo Finch", {"year": 1995}, "old"),
        ("Bo Finch", {"year": 1995, "window": 10}, None),
        ("Bo Finch", {"genres": "horror"}, None),
        ("Cy Marsh", {}, None),
        ("Cy Marsh", {"year": 1960}, "busy"),
        ("Cy Marsh", {"year": 1999, "window": 10}, "famous"),
        ("Cy Marsh", {"min_votes": 100}, "famous"),
        ("Dee Holt", {}, "plain"),
        ("holt, DÉE", {}, "acute"),
        ("Dêe Holt", {}, "plain"),
        ("Zoe Quill", {}, "star"),
    ],
)
def test_which_namesake_is_taken(by_id, name, options, meant):
    for question in (by_id.actor, lambda *who, **how: by_id.distances(*who, at=0, **how)):
        if meant:
            assert {*question(name, **options)["id"]} == {meant}
        else:
            with pytest.raises(ic.CentralityError, match=f"2 people are called {name!r}"):
                question(name, **options)


def test_without_ids_a_plain_name_fits_both_spellings_and_each_can_be_named(by_name):
    def meant(name):
        return ic.Database(by_name).actor(name, year=1999)["id"].item()

    assert [*map(meant, ["Zoe Quill", "id:Zoe Quill"])] == ["Zoë Quill", "Zoe Quill"]
    with serving(by_name) as client:
        page = client.get("/actor/Zoe Quill").text
        typed = client.get("/search?text=Zoe Quill").headers["location"]
    assert ("<h1>Zoe Quill" in page, "who=id%3AZoe+Quill" in page) == (True, True)
    assert "most namesakes cannot be told apart" in page
    assert typed == "./actor/Zo%C3%AB%20Quill"


def test_a_search_counts_what_it_leaves_out_and_knows_people_by_their_most_voted_films():
    films = {"title": [*"ABCDD"], "year": 2000, "votes": [5, 900, None, 70, 70]}
    ic.ingest(pl.DataFrame({"actor": [*["Al Reed"] * 4, "Bo Reed"], **films}))
    out, notes = cli("search", "reed", "--limit", "1", "--format", "csv")
    assert out.splitlines()[1:] == ["Al Reed,Al Reed,4,2000,2000,B (2000); D (2000); A (2000)"]
    assert "2 names match" in notes
    assert "match" not in cli("search", "reed", "--limit", "2")[1]


def test_a_split_name_is_told_by_its_numeral_in_any_case():
    lives = pl.DataFrame({"actor": "Bo Finch", "title": ["A", "B"], "year": [1915, 2005]})
    db = ic.ingest(lives)
    assert db.actor("bo finch (ii)", year=2005)["id"].to_list() == ["Bo Finch (II)"]
    assert db.actor("Bo Finch", year=1950)["id"].to_list() == ["Bo Finch (I)"]


FAULTS = r"(?s)3 names.*'Bo Fich'. Did you mean.*old.*2 people are called 'Cy Marsh'.*'Qqq'"


def test_one_error_names_every_who_at_fault(by_id):
    names = ["Bo Fich", "Dee Holt", "Cy Marsh", "Qqq"]
    Path("class.txt").write_text("\n".join(names[:3]))
    for ask in (
        lambda: by_id.actor(names),
        lambda: by_id.actor(names="class.txt", steps_to="Qqq"),
        lambda: by_id.top(among=names),
        lambda: by_id.report(actors=names),
    ):
        with pytest.raises(ic.CentralityError, match=FAULTS):
            ask()
    with pytest.raises(ic.CentralityError, match=r"(?s)2 names.*Bo Fich.*Qqq"):
        by_id.path("Bo Fich", "Qqq")
    with pytest.raises(ic.CentralityError, match=r"class.txt, line 3: 2 people"):
        by_id.top(among="class.txt")


def test_faults_beyond_a_limit_are_counted(by_id, monkeypatch):
    monkeypatch.setattr(who, "_MOST_FAULTS", 1)
    with pytest.raises(ic.CentralityError, match=r"(?s)3 names.*'Qqq'.*the other 2"):
        by_id.actor("Qqq", "Www", "Xxx")


def test_a_file_for_among_may_name_people_who_are_not_here(by_id):
    Path("winners.txt").write_text("Dée Holt\n\nNobody Much\n", "utf-8")
    db = ic.Database(by_id._path, progress=(notes := Notes()))
    assert db.top(among="winners.txt")["id"].to_list() == ["acute"]
    assert "left out 1 name of nobody with a film here" in notes.text
    assert "'Nobody Much', on line 3" in notes.text


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    return World(3, tmp_path_factory.mktemp("world"))


@pytest.mark.parametrize("view", [{}, {"window": 4}, {"among": "actresses"}])
def test_steps_are_the_distances_in_each_snapshot(world, view):
    years = [1991, 1997, 2003]
    whom = next(
        cast[0] for cast, year in zip(world.casts, world.years, strict=True) if year == 1995
    )
    rows = world.db.actor(names=world.file, years=years, steps_to=f"Actor {whom}", **view)
    graphs = {year: world.graph(year, **view) for year in years}
    true = {y: naive.distances(graph, whom) if whom in graph else {} for y, graph in graphs.items()}
    assert rows.columns[-1] == "steps"
    assert rows["steps"].to_list() == [true[y].get(int(id)) for y, id in rows["year", "id"].rows()]
    assert 0 < rows["steps"].null_count() < len(rows)
    listed = [f"Actor {actor}" for actor in world.listed]
    assert rows.drop("steps").equals(world.db.actor(listed, years=years, **view))


def test_in_one_year_the_table_has_a_row_for_each_person(db):
    Path("class.txt").write_text("zoe quill\nPim Lark\nbrisk, anton\nantonbrisk\n")
    command = "imdb-centrality actor --names class.txt --year 1955 --steps-to NA"
    _caption, heading, _, *rows = run_command(command).splitlines()
    assert (heading.split()[:3], heading.split()[-1]) == (["year", "name", "rank"], "steps")
    assert [(row.split()[1:4], row.split()[-1]) for row in rows] == [
        (["Zoë", "Quill", "2"], "2"),
        (["Pim", "Lark", "not"], "ranked"),
        (["Anton", "Brisk", "1"], "1"),
    ]
