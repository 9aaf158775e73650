"""Tables that no rule can read: the checks of the result, `--sql`, and the ways out of refusals."""

import re
import shlex
from pathlib import Path

import duckdb
import polars as pl
import pytest

import imdb_centrality as ic
from tests.helpers import Notes, account_of, cli, execute, needs_posix, stored_credits

CREDITS = {
    ("Ada Vale", "Low Tide", 1990),
    ("Bo Finch", "Low Tide", 1990),
    ("Bo Finch", "Far Hill", 1991),
    ("Cy Holt", "Far Hill", 1991),
}
WIKIDATA = "http://www.wikidata.org/entity/"
FILMS = "title,year\nLow Tide,1990\nFar Hill,1991"


def casts(first, second, header="title,year,cast"):
    return f"{header}\nLow Tide,1990,{first}\nFar Hill,1991,{second}"


def rows(header, *extra):
    """One row a credit: actor, title and year, and then one of `extra`."""
    credits = sorted(CREDITS, key=lambda credit: (credit[2], credit[0]))
    cells = zip(credits, extra or [""] * 4, strict=True)
    return "\n".join([header, *(f"{a},{t},{y}{more}" for (a, t, y), more in cells)]).strip()


def saved(source):
    """A file's text, or a folder's by the files' names."""
    files = source if isinstance(source, dict) else {"": source}
    for name, text in files.items():
        (path := Path("folder", f"{name}.csv") if name else Path("films.csv")).parent.mkdir(
            parents=True, exist_ok=True
        )
        path.write_text(text + "\n", "utf-8")
    return path.parts[0]


def read(source, **options):
    ic.ingest(saved(source), replace=True, progress=(notes := Notes()), **options)
    return stored_credits("imdb.duckdb"), notes.text


AWARDS = (
    rows("name,film,year,category", *[",BEST ACTOR"] * 4) + "\nDi Marsh,Low Tide,1990,FILM EDITING"
)
ROLES = "title,name\nLow Tide,Ada Vale\nLow Tide,Bo Finch\nFar Hill,Bo Finch\nFar Hill,Cy Holt"
READ = {
    "ids of 0": (
        rows("name,title,year,person_id", ",0", ",7", ",7", ",0"),
        "id '0' to stand for no",
    ),
    "film ids of -1": (rows("name,title,year,movie_id", *[",-1"] * 4), "id '-1' to stand for no"),
    "prose": (
        casts(
            '"Ada Vale, and, Bo Finch"',
            '"Narrated by, Bo Finch, (, Cy Holt, ), with the voices of"',
        ),
        "for nobody, and dropped 5 credits",
    ),
    "double spaces": (
        casts('"Ada Vale, Bo Finch"', '"Bo  Finch, Cy Holt"'),
        "busiest actor is 'Bo",
    ),
    "by title": (
        {"films": FILMS, "roles": ROLES, "directors": "title,name\nFar Hill,Di"},
        "Left out",
    ),
    "wiki links": (
        casts('"[[Ada Vale]], [[Bo Finch (actor)|Bo]]"', '"[[Bo Finch (actor)|Bob]], Cy Holt"'),
        "busiest actor is 'Bo Finch'",
    ),
    "Wikidata": (
        "item,itemLabel,publicationDate,castMember,castMemberLabel\n"
        + "\n".join(
            f"{WIKIDATA}Q{y},{t},{y + late}-01-01T00:00:00Z,{WIKIDATA}Q{ord(a[0])},{a}"
            for a, t, y in CREDITS
            for late in (0, 1)
        ),
        "actor id in 'castMember'",
    ),
    "documentaries in other languages": (
        casts("Drama,Ada Vale|Bo Finch", ",Bo Finch|Cy Holt", "title,year,genre,cast")
        + "\nA,1990,Dokumentarfilm,Di|Ed\nB,1990,Film documentaire,Di\nC,1990,документальный,Ed",
        "genres in 'genre'",
    ),
    "stray quotes in unused cells": (
        casts(
            '"Low" is a word,Ada Vale|Bo Finch',
            '"Hi, "Bo" says",Bo Finch|Cy Holt',
            "title,year,plot,cast",
        ),
        "actor in 'cast'",
    ),
    "nested": (
        {
            "a/1990/films": "title,year,cast\nLow Tide,1990,Ada Vale|Bo Finch",
            "a/1991/films": "title,year,cast\nFar Hill,1991,Bo Finch|Cy Holt",
        },
        "'Low Tide' (1990) has 'Ada Vale' and 'Bo Finch'",
    ),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read_rightly_and_said(case):
    source, note = READ[case]
    credits, notes = read(source)
    assert (credits, execute("imdb.duckdb", "select count(*) from people")) == (CREDITS, [(3,)])
    assert note in notes


def test_years_as_people_spell_them():
    years = ["-1990", "Oct 24, 1990, Wide", "I 1990", "1990/1991", "1990年", "(II) (1990 Video)"]
    others = ["PG", "19900", "x1990", "It is set in the year 1990"]
    frame = pl.DataFrame({"year": years * 20 + others}).with_row_index("title")
    ic.ingest(frame.with_columns(actor=pl.lit("A")))
    assert execute("imdb.duckdb", "select year, count(*) from films group by 1") == [(1990, 120)]


def test_spellings_that_are_merged_are_counted():
    read(READ["double spaces"][0])
    assert account_of(ic.Database())["actor ids", "with several names: merged"] == 1


def test_a_name_keeps_its_spaces_unless_it_is_also_written_with_others():
    found = read("actor,title,year\nA  B,X  Y,1990\nC  D,X Y,1990\nC   D,Z  Z,1990")[0]
    assert found == {("A  B", "X Y", 1990), ("C D", "X Y", 1990), ("C D", "Z  Z", 1990)}


def test_real_names_are_no_prose():
    names = ["k.d. lang", "An", "The Edge", "With Lee", "!!!", "Of Monsters"]
    assert {c[0] for c in read(casts("|".join(names), "An"))[0]} == {*names}


REFUSED = {
    "no headings": (rows(""), "headings are missing"),
    "no headings, but a cell that could be one": (
        rows("", *[",Movie"] * 4),
        "headings are missing",
    ),
    "no headings, and types before the titles": (
        "\n".join(f"Movie,{t},{y},{a}" for a, t, y in sorted(CREDITS)),
        "headings are missing",
    ),
    "odd headings": (rows("wer,was,wann"), "no column 'actor'"),
    "no cast": (rows("who,title,year,cast", *"," * 4), "names nobody"),
    "crew": (AWARDS, "column 'category' seems to tell cast from crew"),
    "crew under any heading": (AWARDS.replace("category", "credit"), "'credit' seems to tell"),
    "crew in a folder": (
        {
            "films": FILMS,
            "roles": ROLES.replace("\n", ",Best Actress\n").replace("Best Actress", "won", 1)
            + ",Lead actor\nFar Hill,Di Marsh,Best Original Song",
        },
        "'won' seems to tell cast from crew",
    ),
    "two people under one id": (
        rows("name,title,year,person_id", ",1", ",2", ",2", ",1"),
        "'1' has 2, such as 'Ada Vale' and 'Cy Holt'",
    ),
    "two people under the id of an object": (
        casts(
            "\"[{'id': 1, 'name': 'Ada Vale'}, {'id': 2, 'name': 'Bo Finch'}]\"",
            "\"[{'id': 1, 'name': 'Bo Finch'}, {'id': 2, 'name': 'Cy Holt'}]\"",
        ),
        "ids in 'cast', 2 have several names",
    ),
    "two films under one id": (
        rows("name,title,year,movie_id", ",1", ",1", ",1", ",2"),
        "several titles and years",
    ),
    "a film for each row": (
        rows("name,title,year,movie_id", ",1", ",2", ",3", ",4"),
        "no film has",
    ),
    "short casts": (casts("Ada Vale + Bo Finch", "Bo Finch + Cy Holt"), "seems to be a whole cast"),
    "one cast among credits": (
        rows("actor,title,year") + "\nBo Finch|Cy Holt,Far Hill,1991",
        "line 6: 'Bo Finch|Cy Holt' seems to be several people",
    ),
    "a placeholder of another language": (
        rows("actor,title,year") + "\nEi tietoa,Low Tide,1990\nEi tietoa,Far Hill,1991",
        "more credits than 'Ei tietoa'",
    ),
    "long names": (
        casts("Ada Vale and Bo Finch and others", "Bo Finch and Cy Holt and others"),
        "far longer",
    ),
    "billing for ids": (rows("name,title,year,person_id", *[",1"] * 4), "1 has several names"),
    "objects": (
        casts(
            "\"[{'who': 'Ada Vale'}, {'who': 'Bo Finch'}]\"",
            "\"[{'who': 'Bo Finch'}, {'who': 'Cy Holt'}]\"",
        ),
        'no "name"',
    ),
    "films in a cell": (
        "actor,movies\nAda Vale,Low Tide (1990); Low Tide (1990)\n"
        'Bo Finch,"Low Tide (1990), Far Hill (1991)"\nCy Holt,Far Hill (1991)',
        "several films in each cell",
    ),
    "lists of films": (
        "actor,movies\nAda Vale,['Low Tide (1990)']\n"
        "Bo Finch,\"['Low Tide (1990)', 'Far Hill (1991)']\"\nCy Holt,['Far Hill (1991)']",
        "several films in each cell",
    ),
    "years elsewhere": (rows("actor,title,made,year", *[",PG"] * 4), "is not a year"),
    "the days on which the films were watched": (
        re.sub(r",(\d{4})", r" (\1),2020-05-01", rows("actor,title,date")),
        "the years in 'date' are not those in the titles",
    ),
    "years in prose": (
        re.sub(r"(\d{4})", r"it was made some time in \1", rows("actor,title,year")),
        "is not a year",
    ),
    "titles that repeat": (
        {"films": FILMS + "\nTwin,1950\nTwin,1980", "roles": ROLES + "\nTwin,Di"},
        "several films under 1 title",
    ),
    "an odd key": (
        {
            "films": "code,title,year\na,Low Tide,1990\nb,Far Hill,1991",
            "roles": "code,name\na,Ada Vale\na,Bo Finch\nb,Bo Finch\nb,Cy Holt",
        },
        "who is in which film",
    ),
    "ids headed as titles and people": (
        {
            "movies": "movie,title,year\n1,Low Tide,1990\n2,Far Hill,1991",
            "parts": "order,movie,people\n1,1,1\n2,1,2\n1,2,2\n2,2,3",
            "peoples": "people,latin\n1,Ada Vale\n2,Bo Finch\n3,Cy Holt",
        },
        "who is in which film",
    ),
    "a numbered cast": (
        casts("Ada Vale,Bo Finch", "Bo Finch,Cy Holt", "title,year,Rolle 1,Rolle 2"),
        "no column 'actor'",
    ),
    "a numbered cast whose last column starts empty": (
        "title,year,Rolle 1,Rolle 2,Rolle 3\nLow Tide,1990,Ada Vale,Bo Finch,\n"
        "Far Hill,1991,Bo Finch,Cy Holt,",
        "Rolle 1,Rolle 2,Rolle 3",
    ),
    "headings that only number the columns": (rows("V1,V2,V3"), "no column 'actor'"),
    "a heading that looks like a pattern": (rows("^wer$,*,line"), "no column 'actor'"),
    "odd headings, and crew": (
        AWARDS.replace("name,", "nominee,").replace("BEST ACTOR", "Best Actor"),
        "no column 'actor'",
    ),
    "characters beside the actors, with no headings": (
        {
            "films": '"F1";"Low Tide";"1990";"a, b"\n"F2";"Far Hill";"1991";"c, d"',
            "parts": "F1;Old Man;Ada Vale\nF1;Doctor Pell;Bo Finch\nF2;Mister Gray;Bo Finch\n"
            "F2;Tall Cook;Cy Holt",
        },
        "who is in which film",
    ),
    "prizes beside the casts": (
        {
            "films": "id,title,year\nf1,Low Tide,1990\nf2,Far Hill,1991",
            "kto": "movie_id,kto\nf1,Ada Vale\nf1,Bo Finch\nf2,Bo Finch\nf2,Cy Holt",
            "prizes": "year,film,actor\n1990,Other,Di Marsh",
        },
        "kto seems to have more credits",
    ),
    "names beside ids, under an odd key": (
        casts(
            "\"[{'id': 1, 'isim': 'Ada Vale'}, {'id': 2, 'isim': 'Bo Finch'}]\"",
            "\"[{'id': 2, 'isim': 'Bo Finch'}, {'id': 3, 'isim': 'Cy Holt'}]\"",
        ),
        'no "name"',
    ),
    "two odd keys": (
        {
            "films": "code,title,year\na,Low Tide,1990\nb,Far Hill,1991",
            "parts": "code,nr\na,1\na,2\nb,2\nb,3",
            "folk": "nr,name\n1,Ada Vale\n2,Bo Finch\n3,Cy Holt",
        },
        "who is in which film",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_ends_with_a_way_out_that_works_as_printed(case):
    source, cause = REFUSED[case]
    with pytest.raises(ic.CentralityError, match=cause) as refusal:
        read(source)
    [options] = re.findall("`([^`]*)`.$", str(refusal.value.message))
    cli("ingest", saved(source), *shlex.split(options))
    assert stored_credits("imdb.duckdb") == CREDITS


@pytest.mark.parametrize(
    "text",
    [
        casts("Northern Pictures", "Northern Pictures", "title,year,firma"),
        casts("1990-01-01", "1990-01-01", "title,year,premiere"),
        "1\t/m/a\t1990\tOld Man\tF\tAda Vale\n1\t/m/a\t1990\tTall Cook\tF\tBo Finch\n"
        "2\t/m/b\t1991\tMister Gray\tF\tBo Finch\n2\t/m/b\t1991\tDoctor Pell\tF\tCy Holt",
    ],
    ids=["studios", "dates", "no titles"],
)
def test_with_no_way_out_that_works_the_columns_are_shown_and_none_is_offered(text):
    with pytest.raises(
        ic.CentralityError, match=r"there is no cast.*\('1990', '1991'\)"
    ) as refusal:
        read(text)
    assert "`" not in str(refusal.value.message)


def test_a_refusal_of_the_cells_shows_the_columns_but_does_not_deny_the_cast():
    with pytest.raises(ic.CentralityError, match=r"several people.*\('Ann, Bob'\)") as refusal:
        read('title,year,cast\nX,1990,"Ann, Bob"')
    assert "no cast" not in str(refusal.value)


def test_a_stray_quote_in_a_cell_that_is_used_is_refused():
    with pytest.raises(ic.CentralityError, match="line 2: a quote is not closed, or is out of"):
        read('title,year,cast\n"Low" Tide,1990,Ada Vale|Bo Finch')


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        ("Zoë,X,1990\nRené,X,1990".encode("cp1252"), 'add `encoding="cp1252"`'),
        ("Paweł Żurek,X,1990".encode("cp1250"), "would read .*Pawe³"),
        ("Zoë,Été,1990\n".encode() + b"Ren\xe9,X,1990", "would garble them. Mend it"),
    ],
)
def test_an_encoding_is_offered_only_if_it_reads_well(data, advice):
    Path("films.csv").write_bytes(b"actor,title,year\n" + data)
    with pytest.raises(ic.CentralityError, match=advice):
        ic.ingest("films.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [(ROLES, "no column 'year'"), (ROLES.replace("title,name", "title,wer"), "no column 'actor'")],
)
def test_a_table_with_no_years_can_be_one_snapshot(text, cause):
    with pytest.raises(ic.CentralityError, match=f"{cause}.*give all films one year") as refusal:
        read(text)
    [keywords] = re.findall("`([^`]*)`.$", str(refusal.value))
    assert eval(f"read(text, {keywords})")[0] == {(a, t, 2000) for a, t, _ in CREDITS}


def test_a_repeated_heading_of_votes_gives_way_to_another():
    notes = read(rows("actor,title,year,votes,Votes,vote_count", *[",1,2,3"] * 4))[1]
    assert "votes in 'vote_count'" in notes


def test_a_first_line_of_data_is_never_lost():
    text = "Low Tide (1990),Ada Vale|Bo Finch|Di Ash\nFar Hill (1991),Bo Finch|Cy Holt"
    assert read(text, columns={"actor": "column1"})[0] == {*CREDITS, ("Di Ash", "Low Tide", 1990)}


def test_casts_that_only_spaces_part_are_refused_unless_they_are_meant():
    text = casts("Ada Vale Bo Finch Di Marsh", '"Bo Finch Cy Holt, Jr. Gus Lake"')
    text += "\nTin Cup,1992,Ada Vale Gus Lake Jo Birch\nRed Sea,1993,Jo Birch Di Marsh Cy Holt"
    with pytest.raises(ic.CentralityError, match="cannot be told apart"):
        read(text)
    assert "far longer than names are" in read(text, cast_separator="")[1]


def test_names_without_spaces_may_be_separated_by_them():
    text = casts("AdaVale BoFinch", "BoFinch CyHolt")
    with pytest.raises(ic.CentralityError, match='`cast_separator=" "`'):
        read(text)
    assert read(text, cast_separator=" ")[0] == {(a.replace(" ", ""), *f) for a, *f in CREDITS}


@pytest.mark.parametrize(
    "source",
    [
        REFUSED["crew"][0],
        REFUSED["two people under one id"][0],
        REFUSED["a film for each row"][0],
        REFUSED["short casts"][0],
        REFUSED["the days on which the films were watched"][0],
        "\n".join(["title,year,cast", *(f"F{n},1990,A{n} B|C{n} D|self" for n in range(4))]),
        "\n".join(["title,year,cast", *(f"F{n},1990,A{n} B|Drama" for n in range(12))]),
    ],
    ids=range(7),
)
def test_a_result_that_looks_wrong_can_be_declared_right(source):
    with pytest.raises(ic.CentralityError) as refusal:
        read(source)
    [keywords] = re.findall("give `([^`]*)`", str(refusal.value))
    eval(f"read(source, {keywords})")
    account = account_of(ic.Database())
    assert account["credits", "kept"] == account["credits", "read"]


@pytest.mark.parametrize("other", ["BO FINCH", "Finch, Bo", "B. Finch", "Bo Fínch Jr.", "Бо Финч"])
def test_an_id_with_two_spellings_of_one_name_is_one_person(other):
    read(f'actor_id,actor,title,year\n1,Bo Finch,X,1990\n1,"{other}",Y,1991\n2,Cy Holt,Y,1991')
    assert account_of(ic.Database())["actors", "kept"] == 2


def test_a_stage_name_in_a_large_table_is_believed_but_three_names_are_not():
    lines = ["actor_id,actor,title,year", *(f"{n},A{n} B{n},X,1990" for n in range(1, 200))]
    assert "They were merged" in read("\n".join([*lines, "1,Ada Vale,Y,1991"]))[1]
    family = ["f,Ada Vale,X,1990", "f,Cyrus Vale,Y,1991", "f,Robin Vale,Z,1991"]
    with pytest.raises(ic.CentralityError, match="'f' has 3"):
        read("\n".join([*lines, *family]))


def test_nobody_can_be_named_in_a_table_of_people():
    tables = {
        "movies": "id,title,year\n1,X,1990",
        "people": "id,name\n5,A\n6,Unknown",
        "stars": "person_id,movie_id\n5,1\n6,1\n7,1",
    }
    assert read(tables)[0] == {("A", "X", 1990), ("7", "X", 1990)}
    assert read(tables, nobody="Unknown,7")[0] == {("A", "X", 1990)}


@needs_posix("quoting")
def test_a_query_sees_each_file_as_text_under_its_name():
    tables = {
        "My Films.2020": "Saved from a sheet;;\nid;title;year\n01; Low Tide ;1990",
        "My Films.2021": "id,title,year\n1,Far Hill,1991",
        "cast": "film,who,who\n01,Ada Vale,Bo Finch\n1,Bo Finch,Cy Holt",
        "broken": "\0",
    }
    sql = 'select title, year, [who, who_2] as stars from "my films" join "cast" on film = id;'
    credits, notes = read(tables, sql=sql)
    assert (credits, "is 2 files, stacked" in notes) == (CREDITS, True)
    ic.ingest("folder", sql=sql, progress=(notes := Notes())).report("out", year=1991)
    assert "already holds" in notes.text
    assert shlex.join(["--sql", sql]) in Path("out/report.md").read_text("utf-8")
    with pytest.raises(ic.CentralityError, match="holds other data"):
        ic.ingest("folder", sql=sql.replace(";", " limit 1"))


def test_a_query_may_end_in_a_comment_and_hold_a_pivot():
    tall = "film,key,value\n" + "\n".join(
        f"{n},{key},{value}"
        for n, credit in enumerate(CREDITS)
        for key, value in zip(["actor", "title", "year"], credit, strict=True)
    )
    sql = "select *, 'é;' as x from (pivot films on key using first(value)); -- A note; and more"
    assert read(tall, sql=sql.replace("*,", "actor, title, year,"))[0] == CREDITS


def test_slashes_still_part_a_cast_after_a_query():
    text = "Low Tide (1990)/Vale, Ada/Finch, Bo\nFar Hill (1991)/Holt, Cy"
    found = read(text, sql="from films where title like 'L%'")[0]
    assert {name for name, *_ in found} == {"Vale, Ada", "Finch, Bo"}


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        (
            "select nom from films",
            r'Binder Error.*"nom".*films, with title \(.Low Tide.*roles',
        ),
        ("from film", r"Catalog Error.*films, with title.*roles"),
        ("selec 1", "Parser Error"),
        ("select title::integer from films", "Conversion Error"),
        ("from films where false", "gives no rows"),
        ("", "must be one query"),
        ("copy films to 'folder/roles.csv'", "must be one query"),
        ("set enable_external_access = true; from films", "must be one query"),
        ("from read_csv('folder/roles.csv')", "Permission Error"),
    ],
)
def test_a_query_that_fails_changes_nothing(sql, message):
    with pytest.raises(ic.CentralityError, match=message):
        read({"films": FILMS, "roles": ROLES}, sql=sql)
    assert [*map(str, Path().iterdir())] == ["folder"]
    assert Path("folder/roles.csv").read_text() == ROLES + "\n"


def test_a_duckdb_relation_is_a_source():
    values = ", ".join(map(str, CREDITS))
    connection = duckdb.connect()
    relation = connection.sql(
        f"select t as title, make_date(y, 1, 1) as year, list(a) as stars, interval 1 day as long "
        f"from (values {values}) as credits (a, t, y) group by all"
    )
    ic.ingest(relation)
    assert stored_credits("imdb.duckdb") == CREDITS
    ic.ingest(relation, "late.duckdb", sql="from frame where year > '1991'")
    assert len(stored_credits("late.duckdb")) == 2
    connection.close()
    with pytest.raises(ic.CentralityError, match="relation cannot be read"):
        ic.ingest(relation)
