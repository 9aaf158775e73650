"""Film tables: one world gives the same credits in every shape, and what is in doubt is refused."""

import json
import random
import re
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.films.options import ReadOptions
from imdb_centrality.output.message import shell_words
from tests.helpers import Notes, account_of, cli, stored_credits

NAMES = [
    *("Ada Vale", "Bo Finch, Jr.", "Cy O'Marsh", 'Di "Dot" Holt', "Élo Žák", "李 明", "NA", "None"),
    *("Fay", "=Gil Sum", "'-Hal Dash", r"Ivo Back\slash", "Jo Reed (II)", "Kit {x} [y]: Lee"),
]
TITLES = ["Salt Road", "Tea, Then Ruin", "Up/Down", '"Q" (is) it', "1917", "Null", "@Home", "Don't"]


def world(seed):
    dice = random.Random(seed)
    return [
        {"id": n, "title": title, "year": year, "cast": dice.sample(NAMES, dice.randint(1, 5))}
        for n, (title, year) in enumerate((t, y) for t in TITLES for y in (1990, 1991))
    ]


def frame(films, cast=list):
    return pl.DataFrame([{**film, "cast": cast(film["cast"])} for film in films])


def long(films):
    return frame(films).explode("cast").rename({"cast": "actor"})


def people(cast):
    return [
        {"cast_id": 1, "character": "'name': 'x'", "id": NAMES.index(n), "name": n} for n in cast
    ]


def saved(content, name="films"):
    (path := Path(name)).parent.mkdir(exist_ok=True)
    if isinstance(content, pl.DataFrame):
        (content.write_parquet if name.endswith("parquet") else content.write_csv)(path)
    else:
        path.write_text(content, "utf-8")
    return path.parts[0]


def folder(**tables):
    return [saved(table, f"folder/{name}.csv") for name, table in tables.items()][-1]


def across(films):
    stars = {f"Star{n + 1}": pl.col("cast").list.get(n, null_on_oob=True) for n in range(5)}
    return frame(films).select("title", "year", **stars)


def like_cs50(films):
    ids = pl.col("actor").replace_strict(NAMES, range(len(NAMES)))
    return folder(
        movies=frame(films).drop("cast"),
        people=pl.DataFrame({"id": range(len(NAMES)), "name": NAMES}),
        stars=long(films).select(person_id=ids, movie_id="id"),
        directors=frame(films).select(person_id=0, movie_id="id"),
        ratings=frame(films).select(movie_id="id", rating=5),
    )


def exported(films):
    ic.ingest(long(films), "first.duckdb").export("films.csv")
    return "films.csv"


SHAPES = {
    "one row a credit": lambda w: saved(long(w)),
    "commas": lambda w: saved(frame(w, ", ".join)),
    "bars": lambda w: saved(frame(w, "|".join)),
    "semicolons": lambda w: saved(frame(w, "; ".join)),
    "Python lists": lambda w: saved(frame(w, repr)),
    "JSON lists": lambda w: saved(frame(w, json.dumps)),
    "numpy's lists": lambda w: saved(frame(w, lambda c: "[" + "\n ".join(map(repr, c)) + "]")),
    "Python objects": lambda w: saved(frame(w, lambda c: repr(people(c)))),
    "nested objects": lambda w: saved(
        frame(w, lambda c: json.dumps([{"id": 1, "person": p} for p in people(c)]))
    ),
    "Parquet lists": lambda w: saved(frame(w), "films.parquet"),
    "Parquet objects": lambda w: saved(frame(w, people), "films.parquet"),
    "across": lambda w: saved(across(w)),
    "JSON": lambda w: saved(json.dumps(w)),
    "JSON Lines": lambda w: saved(frame(w, people).write_ndjson()),
    "JSON, wrapped": lambda w: saved(json.dumps({"page": 1, "results": w}, indent=1)),
    "JSON, by id": lambda w: saved(json.dumps({film["id"]: film for film in w})),
    "JSON of pandas": lambda w: saved(pd.DataFrame(w).to_json()),
    "slashes": lambda w: saved(
        "".join("/".join([f"{f['title']} ({f['year']})", *f["cast"]]) + "\n" for f in w)
    ),
    "years in titles": lambda w: saved(
        frame(w, "|".join).select("cast", title=pl.format("{} ({})", "title", "year"))
    ),
    "stacked": lambda w: folder(a=frame(w[:5], repr), b=frame(w[5:], repr)),
    "three tables": like_cs50,
    "credits with titles": lambda w: folder(
        credits=long(w).select("id", name="actor"),
        movies=frame(w).select("id", name="title", date="year"),
    ),
    "casts with titles": lambda w: folder(
        credits=frame(w, lambda c: repr(people(c))).select("cast", "title", movie_id="id"),
        movies=frame(w).drop("cast"),
    ),
    "polars": frame,
    "polars, lazy": lambda w: long(w).lazy(),
    "pandas": lambda w: pd.DataFrame(w).set_index("title"),
    "our export": exported,
}


def read(source, **options):
    db = ic.ingest(source, replace=True, progress=(notes := Notes()), **options)
    return stored_credits("imdb.duckdb"), notes.text, db


def casts(text, **options):
    found = {}
    for name, title, _ in sorted(read(saved(text), **options)[0]):
        found.setdefault(title, []).append(name)
    return found


@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES)))
def test_every_shape_gives_the_same_credits(seed, shape):
    films = world(seed)
    credits, notes, _ = read(SHAPES[shape](films))
    assert credits == {(name, f["title"], f["year"]) for f in films for name in f["cast"]}
    assert notes.startswith("Read ")


def test_and_so_the_same_ranking():
    rankings = [
        set(read(SHAPES[shape](world(0)))[2].top(k=None).select("rank", "name", "farness").rows())
        for shape in ("one row a credit", "Python objects", "three tables")
    ]
    assert rankings[0] == rankings[1] == rankings[2]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('cast,title,year\n"A, B",X,1990\n"C D, E F",X,1990', {}, ["A, B", "C D, E F"]),
        ('title,year,cast\nX,1990,"A, B"\nY,,"B, C"', {}, ["A", "B"]),
        ('title,year,cast\nX,1990,"A B, C D and E F"', {}, ["A B", "C D", "E F"]),
        ('movies,year,stars\nX,1990,"Director:\nE F\n| Stars:\nA B, \nC D\n"', {}, ["A B", "C D"]),
        ('title,year,cast\nX,1990,"Vale, Ada; Finch, Bo"', {}, ["Finch, Bo", "Vale, Ada"]),
        ('title,year,cast\nX,1990,"A B (voice, old), and C D,"', {}, ["A B (voice, old)", "C D"]),
        ('title,year,cast\nX,1990,"[A B, C D]"', {}, ["A B", "C D"]),
        ('title,year,cast\nX,1990,"Ann, Bob"', {"cast_separator": ","}, ["Ann", "Bob"]),
        ('title,year,cast\nX,1990,"A B, C D"', {"cast_separator": ""}, ["A B, C D"]),
        ("Name,Year,Actor 1,Actor 2,stars\nX,(I) (1990),A,B,4.5", {}, ["A", "B"]),
        ("film,year,actor,actress\nX,1990,A,B", {}, ["A", "B"]),
        ("film,year,p,q\nX,1990,A,B", {"columns": {"actor": "p,q"}}, ["A", "B"]),
        ("film,year,first name,last name\nX,1990,A,B", {}, ["A B"]),
        ('film,when,made by,who\nX,1990,E F,"A B, C D, G H"', {}, ["A B", "C D", "G H"]),
        ("actor,title,year,role\nA,X,1990,Himself\nB,X,1990,Herself", {}, ["A", "B"]),
        ("actor,title,year,job\nA,X,1990,\nB,X,1990,Lead\nC,X,1990,Writer", {}, ["A", "B"]),
        ("actor,title,year,job\nA,X,1990,Actor\nC,X,1990,Writer", {"roles": "writer"}, ["C"]),
        ("actor,title,year,job\nC,X,1990,Writer", {"columns": {"role": ""}}, ["C"]),
        ("actor,title,year,type\nA,X,1990,TV Show\nB,Y,1990,Movie", {"types": "tvSeries"}, ["A"]),
        ("actor,title,year,type\nA,X,1990,TV Show\nB,Y,1990,Movie", {"types": "TV show"}, ["A"]),
        ("actor,title,year,listed_in\nA,X,1990,Dramas\nB,Y,1990,Documentaries", {}, ["A"]),
        ("actor,title,year,genres\nA,X,1990,\"[{'id': 1, 'name': 'War'}]\"\nB,Y,1990,[]",
         {"genres": "war"}, ["A"]),
        ("actor,title,year,adult\nA,X,1990,False\nB,Y,1990,True", {}, ["A"]),
        ("title,year,star1,star2,star3\nX,1990,A,NA,NA\nX,1990,B,NA,NA", {}, ["A", "B"]),
        ("actor,title,year\nUnknown,X,1990\nNA,X,1990", {"nobody": ["NA"]}, ["Unknown"]),
        ("actor_id,actor,title,year\nNA,A,X,1990\nNA,B,X,1990\n7,Unknown,X,1990",
         {}, ["A", "B"]),
        ("actor_id,actor,title,year\n1,A,Y,\n1,N/A,X,1990\n2,Cameo,X,1990", {}, ["A", "Cameo"]),
        ("actor_id,actor,title,year\n0,A,X,1990\n0,Unknown,Y,1990", {}, ["A"]),
        ("actor,title,year\nA,X,1990\nSin datos,X,1990\nUnbekannt,X,1990", {}, ["A"]),
        ("actor,title,year,profession\nA,X,1990,actor\nB,X,1990,director", {}, ["A", "B"]),
        ("cast,plot,title,year\nA,one\rtwo,X,1990", {}, ["A"]),
        ("X/A/B\nY (1990)/C\nZ/D", {"layout": "slashes", "columns": {"year": "title"}}, None),
        (
            '{"Title": "X", "Year": "1990", "Actors": "A B, C D", "Type": "movie"}\n'
            '{"Title": "Y", "Year": "1990", "Actors": "N/A", "Type": "movie"}\n'
            '{"Title": "Z", "Year": "1990–1993", "Actors": "A B, E F", "Type": "series"}\n'
            '{"Response": "False"}',
            {},
            ["A B", "C D"],
        ),
        (
            '{"title": "X", "year": 1990, '
            '"credits": {"cast": [{"name": "A"}], "crew": [{"name": "B"}]}}',
            {},
            ["A"],
        ),
    ],
)  # fmt: skip
def test_what_is_guessed_and_what_overrides_it(text, options, expected):
    assert casts(text + "\n", **options) == ({"X": expected} if expected else {"Y": ["C"]})


def test_roles_and_years_of_life_serve_the_groups():
    rows = "A,X,1990,ACTRESS,1900,1980\nB,X,1990,ACTOR,1950-03-04,\n"
    db = read(saved(f"name,title,year,role,birth,death_year\n{rows}"))[2]
    assert [db.top(among=group)["name"].to_list() for group in ("actresses", "living")] == [
        ["A"],
        ["B"],
    ]


def test_what_is_dropped_or_merged_is_counted_and_told():
    rows = ["X,1990,A B|N/A", "X,1990,A B|C D", "Y,PG,A B|C D", "Z,1991,C D|E F", "W,1991,"]
    _, notes, db = read(saved("\n".join(["title,year,cast", *rows])))
    account = account_of(db)
    assert (account["credits", "dropped: no year"], account["credits", "dropped: no actor"]) == (
        2,
        2,
    )
    assert account["rows", "of a film that is listed before: merged"] == 1
    assert "line 4: 'PG' is not a year" in notes
    assert "Took 'N/A' for nobody" in notes


def test_ids_keep_films_of_one_title_and_year_apart():
    rows = ["1,X,1990,A B|C D", "2,X,1990,E F|G H", "3,X,1990,E F|G H"]
    assert (
        account_of(read(saved("\n".join(["id,title,year,cast", *rows])))[2])["titles", "kept"] == 2
    )


def test_the_advice_to_add_a_placeholder_keeps_those_that_were_found():
    path = saved("actor,title,year\nUnknown,X,1990\nNA,X,1990\nA,X,1990\n")
    assert re.search("`(--nobody |nobody=.)NA,Unknown.*replace", read(path)[1])
    assert ic.ingest(path, "again.duckdb", nobody="NA,Unknown").top()["name"].to_list() == ["A"]


def test_a_table_in_which_nobody_meets():
    notes = read(saved("title,year,actor\nX,1990,Ada Vale\nY,1990,Bo Finch\n"))[1]
    assert "No film has two actors" in notes


def test_a_folder_tells_what_it_left_out_and_what_found_no_title():
    like_cs50(world(1))
    saved(frame(world(1)[1:]).drop("cast"), "folder/movies.csv")
    _, notes, db = read("folder")
    assert "Left out directors.csv and ratings.csv" in notes
    assert account_of(db)["credits", "dropped: unknown title"] == len(world(1)[0]["cast"])


def test_a_frame_is_known_by_its_contents():
    ic.ingest(frame(world(1)))
    ic.ingest(frame(world(1)), progress=(notes := Notes()))
    assert "already holds" in notes.text
    with pytest.raises(ic.CentralityError, match="holds other data"):
        ic.run(pd.DataFrame(world(2)))


def test_a_reading_spells_itself_as_options():
    reading = ReadOptions("cp850", {"actor_id": "", "actor": "p"}, True, "table", "+", "x,y")
    cli("ingest", saved("p,title,year\nA+x+B,X,1990\n"), *shell_words(reading.settings()))
    ic.ingest("films", progress=(notes := Notes()), **vars(reading))
    assert "already holds" in notes.text


FILM = '{"title": "X", "year": 1990, "cast": %s}'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('title,year,cast\nX,1990,"Ann, Bob"\n', "line 2: 'Ann, Bob' .*`cast_separator=.,.`"),
        ("title,year,cast\nX,1990,['A']\nY,1990,\"['A', 'B\"\n", "line 3: .* cut short"),
        ("title,year,cast\nX,1990,[{'who': 'A'}]\n", 'line 2: .*no "name"'),
        ("title,year,cast\nX,1990,\"['A', print(1)]\"\n", "line 2: .*no list of names"),
        ("title,year,cast\nX,1990," + "[" * 10**5 + "]" * 10**5, "line 2: .*limit of 32"),
        ("title,year,cast\nX,PG,A\nY,R,A\nZ,1990,A\n", "line 2: 'PG' is not a year.*{.year.: "),
        (FILM % ("[" * 40 + "]" * 40), "limit of 32"),
        ("[" * 10**6, "limit of 32"),
        (FILM % json.dumps(["A B"] * 200_000), "object 1: .*limit of 1 MiB"),
        (FILM % r'["\ud800"]', "cannot be read"),
        ("[" + FILM % '["A"]' + ",\n", "line 1: not valid JSON"),
        ('[{"title": "X", "year": 1990}]', "is JSON with no 'actor' among its keys"),
        ("[[1, 2]]", "item 1 is no object"),
        ('actor,movies\nA,"X (1990), Y (1991)"\n', "several films in each cell"),
        ("title,year,cast\nX,1990,\n", "names nobody"),
        ("SQLite format 3\0", "cannot be read as SQLite"),
        ('<?xml version="1.0"?>', "seems to be XML"),
        ("-- films\nCREATE TABLE t (a int);", "seems to be SQL"),
        ("person_id,movie_id\n1,2\n", "give their folder"),
    ],
    ids=lambda value: value[:30],
)  # fmt: skip
def test_refusals(text, message):
    with pytest.raises(ic.CentralityError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"a": "id,title,year\n1,X,1990\n", "b": "id,name\n1,A\n"}, "says who is in which film"),
        ({"a": "id,title,year\n1,X,1990\n", "b": "movie_id,name\n2,A\n"}, '{"title_id": '),
        ({"a": "actor,title,year\n", "b": "actor_id,actor,title,year\n"}, "not the same headings"),
    ],
)
def test_folders_that_do_not_fit(tables, message):
    with pytest.raises(ic.CentralityError, match=message):
        read(folder(**tables))
