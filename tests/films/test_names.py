"""People whom a table knows by name alone, and what a database of an earlier release keeps."""

import json
import random
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.app.sources import identify
from imdb_centrality.films.options import make_filter
from imdb_centrality.films.origin import origin_of
from imdb_centrality.progress import SILENT
from imdb_centrality.store.database import Store
from imdb_centrality.text.containers import Unpacker
from tests import samples
from tests.films import test_legacy as legacy
from tests.helpers import Notes, account_of, execute, stored_credits

TWO_LIVES = "actor,title,year\nAl Ray,X,1921\nJo Pike,X,1921\nJo Pike,Y,2015\nZoë Lark,Y,2015\n"


def careers(rows, columns=("actor", "year"), **options):
    """The years of each id's films. Each row is a film of its own."""
    frame = pl.DataFrame(rows, columns, orient="row").with_row_index("title")
    ic.ingest(frame, replace=True, **options)
    found = {}
    for id, year, _ in sorted(stored_credits("imdb.duckdb", "people.id, year, film")):
        found.setdefault(id, []).append(year)
    return found


def stored_origin():
    return origin_of(Store(Path("imdb.duckdb"), SILENT, None))


def test_spellings_are_one_person_who_is_shown_by_the_commonest():
    names = ["Jo D’Arc", "Jo D’Arc", "JO D'ARC", "Jo D&#39;Arc", "AL RAY", "Al Ray", "al ray"]
    names += ["Zoë Lark", "Zo&euml; Lark", "Zo&euml; Lark", "Zoe Lark", "Em &amp; Em"]
    rows = [(name, 1990) for name in names]
    assert {id: len(years) for id, years in careers(rows).items()} == {
        "Jo D’Arc": 4,
        "Al Ray": 3,
        "Zoë Lark": 3,
        "Zoe Lark": 1,
        "Em &amp; Em": 1,
    }
    assert account_of(ic.Database())["names", "another spelling of a name: merged"] == 5
    assert {*careers(rows, names_as_written=True)} == {*names}


@pytest.mark.parametrize("mark", [", ", "; "])
def test_an_entity_parts_no_cast_and_a_credit_that_merges_is_counted(mark):
    casts = [["Al Ray", "Jo D&apos;Arc", "Jo D'Arc"], ["Jo D&apos;Arc", "Em Oak"]]
    db = ic.ingest(pl.DataFrame({"title": [*"XY"], "year": 1990, "cast": map(mark.join, casts)}))
    assert db.top().select("name", "farness").row(0) == ("Jo D'Arc", 2)
    credits = {outcome: n for (item, outcome), n in account_of(db).items() if item == "credits"}
    assert credits == {"read": 5, "dropped: repeated": 1, "kept": 4}


def test_long_careers_are_split_as_a_plain_count_says():
    dice = random.Random(0)
    years = {f"P{n} Q": sorted(dice.sample(range(1915, 2020), 2 + n % 7)) for n in range(200)}
    years |= {"Just Short": [1920, 1995], "Just Long": [1920, 1996]}
    years |= {"No Pause": [1920, 1940, 1960, 1980, 2000], "A Pause": [1920, 1940, 1961, 1980, 2000]}
    expected = {}
    for name, own in years.items():
        gap, cut = max((own[n] - own[n - 1], -n) for n in range(1, len(own)))
        if own[-1] - own[0] > 75 and gap > 20:
            expected |= {f"{name} (I)": own[:-cut], f"{name} (II)": own[-cut:]}
        else:
            expected[name] = own
    assert careers([(name, year) for name in years for year in years[name]]) == expected
    assert account_of(ic.Database())["names", "of several people: split"] == len(expected) - 204
    assert {*execute("imdb.duckdb", "select name from people")} == {(name,) for name in years}
    assert stored_origin().by_name_alone


def test_only_kept_credits_count_and_spellings_are_merged_first():
    rows = [
        *[("Al Ray", 1920, "Documentary", "actor"), ("Al Ray", 2010, "War", "actor")],
        *[("Em Oak", 1920, "War", "director"), ("Em Oak", 2010, "War", "actor")],
        *[("JO PIKE", 1920, "War", "actor"), ("Jo Pike", 2010, "War", "actor")],
        ("Jo Pike (I)", 1970, "War", "actor"),
    ]
    assert careers(rows, ("actor", "year", "genres", "role")) == {
        "Al Ray": [2010],
        "Em Oak": [2010],
        "Jo Pike (I)": [1970],
        "Jo Pike (II)": [1920],
        "Jo Pike (III)": [2010],
    }


def test_years_of_birth_tell_namesakes_apart():
    rows = [
        *[("Jo Pike", 1990, "1901", "1995"), ("Jo Pike", 1980, "1965", None)],
        *[("Jo Pike", 1981, None, None), ("Jo Pike", 1982, "1965-03-04", None)],
        *[("Al Ray", 1980, "1950", None), ("Al Ray", 1990, "N/A", None)],
    ]
    assert careers(rows, ("actor", "year", "born", "died")) == {
        "Al Ray": [1980, 1990],
        "Jo Pike (I)": [1980, 1981, 1982],
        "Jo Pike (II)": [1990],
    }
    lives = execute("imdb.duckdb", "select born, died from people order by id")
    assert lives == [(1950, None), (1965, None), (1901, 1995)]


def test_a_life_from_a_table_of_people_goes_to_the_namesake_whom_it_fits():
    Path("tables").mkdir()
    Path("tables/films.csv").write_text("title,year\nX,1921\nY,2015\n")
    Path("tables/roles.csv").write_text("title,name\nX,Jo Pike\nY,Jo Pike\nX,Al Ray\nY,Em Oak\n")
    Path("tables/people.csv").write_text("name,born\nJo Pike,1980\n")
    ic.ingest("tables")
    lives = execute("imdb.duckdb", "select id, born from people where id like 'Jo%' order by id")
    assert lives == [("Jo Pike (I)", None), ("Jo Pike (II)", 1980)]


def test_an_id_is_believed():
    rows = [("1", "Jo Pike", 1920), ("1", "Jo Pike", 2010), ("2", "JO PIKE", 2010)]
    assert careers(rows, ("actor_id", "actor", "year")) == {"1": [1920, 2010], "2": [2010]}
    assert not stored_origin().by_name_alone


def load_as_release_3(source, **options):
    """It read the source as these options do, and recorded none of them."""
    ic.ingest(source, **options).top()
    files = {
        key: record.checksum
        for key, record in identify(Path(source), Unpacker(Path(), ExitStack())).records().items()
    }
    filter = {name: value for name, value in asdict(make_filter()).items() if name != "billed"}
    reading = {"encoding": None, "columns": {}, "invented": False}
    identity = json.dumps([files, filter, reading], sort_keys=True)
    execute(
        "imdb.duckdb",
        f"update source set reader = 3, fingerprint = sha256($${identity}$$), "
        f"filter = $${json.dumps(filter)}$$, options = $${json.dumps(reading)}$$",
    )


def keeps_its_results(source, **options):
    db = ic.ingest(source, progress=(notes := Notes()), **options)
    return "results are kept" in notes.text and len(db.snapshots()) == 1


def test_an_earlier_database_has_its_people_until_the_next_ingest():
    Path("films.csv").write_text(TWO_LIVES, "utf-8")
    load_as_release_3("films.csv", names_as_written=True)
    assert (len(ic.Database().top()), stored_origin().by_name_alone) == (3, True)
    db = ic.ingest("films.csv", progress=(notes := Notes()))
    assert "computed anew" in notes.text
    assert len(db.top()) == 4
    with pytest.raises(ic.CentralityError, match="holds other data"):
        ic.ingest("films.csv", names_as_written=True)


def test_asking_for_what_release_3_did_needs_no_replace():
    Path("films.csv").write_text(TWO_LIVES, "cp1252")
    options = {"encoding": "cp1252", "names_as_written": True}
    load_as_release_3("films.csv", **options)
    with pytest.raises(ic.CentralityError, match="is not UTF-8"):
        ic.ingest("films.csv")
    with pytest.raises(ic.CentralityError, match="the filter changed"):
        ic.ingest("films.csv", exclude_genres="", **options)
    assert keeps_its_results("films.csv", **options)
    ic.run("films.csv", year=2015, progress=(notes := Notes()), **options)
    assert "already holds" in notes.text


def test_nor_does_going_without_the_list_of_genres():
    Path("lists").mkdir()
    for name, casts in (("actors", legacy.ACTORS), ("actresses", legacy.ACTRESSES)):
        Path(f"lists/{name}.list").write_text(legacy.OPENING + casts + legacy.CLOSING, "latin-1")
    load_as_release_3("lists", exclude_genres="")
    assert keeps_its_results("lists", exclude_genres="")
    assert "There is no genres.list" in stored_origin().notes[0]


def test_the_names_of_dumps_are_as_written_anyway():
    ic.ingest(dump := samples.sample_dump(Path("dump")), names_as_written=True)
    ic.ingest(dump, progress=(notes := Notes()))
    assert ("already holds" in notes.text, stored_origin().by_name_alone) == (True, False)
