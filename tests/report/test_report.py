import gzip
import random
import re
import shlex
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.films.origin import origin_of
from imdb_centrality.report.privacy import origin_without_folders
from imdb_centrality.store.database import Store
from tests import samples, worlds
from tests.helpers import cached_files, cli, needs_posix
from tests.report.reading import contents, crowded, prose, rendered, texts

CREDIT = "Information courtesy of IMDb (https://www.imdb.com). Used with permission."


def test_what_a_report_says_in_both_forms(db):
    db.study(years=[1950, 1955, 1961], k=3)
    report = db.report(actors=["NA"], about="A *small*\nworld.")
    for form in (report, report.with_suffix(".html")):
        for sentence in [
            "The centre of the film world, 1950–1961",
            "In 1961, Anton Brisk was the most central of the 6 actors in this source’s films up "
            "to 1961.",
            "The 4 actors within reach were on average 1.25 steps away.",
            "2 years, not counting those with few films, by Anton Brisk from 1950 to 1961",
            "Biggest rise into the top 3: NA, from 4th in 1955 to 2nd in 1961.",
            "Without The Salt Road (1950), 2 actors would have been farther from Anton Brisk",
            "stood highest in 1961: 2nd of 6.",
            "A *small* world.",
            "Short casts",
            f"imdb-centrality {ic.__version__}",
            CREDIT,
        ]:
            assert sentence in prose(form)
    text = report.read_text("utf-8")
    assert CREDIT in text
    assert "[Anton Brisk](https://www.imdb.com/name/nm0000001/)" in text
    linked = set(re.findall(r"\]\(([\w.-]+)\)", text))
    assert linked == contents(report.parent).keys() - {"report.md"}
    assert "Anton Brisk" in texts(report.parent / "ranks.svg")
    assert "batched, k = 3" in texts(report.parent / "cost.svg")
    rankings = db.study(years=[1950, 1955, 1961], k=3, ties=True)
    assert pl.read_csv(report.parent / "rankings.csv").equals(rankings)
    again = db.report("again", actors=["NA"], about="A *small* world.")
    assert contents(again.parent) == contents(report.parent)


def test_a_move_within_the_top_is_no_rise_into_it_and_no_fall_from_it(tmp_path):
    casts = [[0, 1], [1, 2], [2, 3], [1, 4], [3, 0], [3, 1], [3, 4]]
    db = ic.ingest(worlds.as_credits(casts, tmp_path / "c.csv", [1990] * 4 + [1991] * 3))
    text = prose(db.report(years=[1990, 1991], k=5))
    assert "Actor 3 ▲4" in text
    assert "Actor 2 ▼1" in text
    assert "Biggest" not in text


def test_a_debut_is_no_rise_and_a_return_is_no_debut(tmp_path):
    casts = [[1, 2], [2, 3], [4, 5], [5, 6], [9, 1], [9, 4], [9, 7]]
    db = ic.ingest(
        worlds.as_credits(casts, tmp_path / "c.csv", [2001] * 2 + [2002] * 2 + [2003] * 3)
    )
    text = prose(db.report(years=[2001, 2002, 2003], window=1))
    assert "2003\nActor 9\nno film here yet" in text
    assert "Longest reign" not in text  # That nobody had one is no finding.
    assert "Actor 9 debut" in text
    assert "Actor 1 back" in text
    assert "Biggest rise" not in text


def test_it_says_where_the_data_mislead(tmp_path):
    casts = [[0, 1], [0, 2], *([n, n + 100] for n in range(3, 22)), [1, 50]]
    db = ic.ingest(worlds.as_credits(casts, tmp_path / "c.csv", [1990] * 21 + [2003]))
    text = prose(db.report(years=[1990, 1995, 2000, 2005]))
    sparse = "there is only 1 film here for 1991–2005, against 21 for 1990 alone"
    _, lead, _, caution, *_ = filter(None, text.splitlines())
    assert lead.startswith("In 1990, Actor 0 was")  # No year that is barely covered heads it.
    assert sparse in caution
    assert "Actor 0 could reach only 2 of the 40 other actors" in caution
    assert text.count("could reach only 2 of") == text.count(sparse) == 1
    assert "for 1990 alone" not in prose(db.report(years=[1990]))


@pytest.mark.parametrize(
    ("filter", "view", "title", "lead"),
    [
        ({}, {"genres": "comedy"}, "most central actors in comedy films, 1955", "comedy films up"),
        ({"genres": "comedy"}, {}, "most central actors in comedy films, 1955", "comedy films up"),
        ({"types": "movie"}, {}, "most central actors in cinema films", "source’s cinema films up"),
        ({"roles": "actor"}, {}, "in film, counting only actor credits", "only actor credits"),
        ({"exclude_genres": "western"}, {}, "in film, leaving out western", "leaving out western"),
        ({}, {"among": "active"}, "most central active actors in film", "2 active actors"),
        ({}, {"window": 3}, "film world, 1953–1955", "source’s films of 1953–1955"),
        ({}, {"measure": "harmonic"}, "by harmonic closeness", "ranked by harmonic closeness"),
    ],
)
def test_the_title_and_the_lead_name_the_view(db, tmp_path, filter, view, title, lead):
    if filter:
        db = ic.ingest(samples.sample_dump(tmp_path / "dump"), "filtered.duckdb", **filter)
    first, rest = prose(db.report(years=[1955], **view)).split("\n", 1)
    assert title in first
    assert lead in rest.partition("Who led")[0]


def test_named_actors_share_a_chart(db):
    report = db.report(years=[1950, 1961], actors=["NA", "Zoë Quill"])
    assert {"NA", "Zoë Quill"} <= {*texts(report.parent / "actors.svg")}
    assert re.findall(r'src="(actor.*?)"', rendered(report)) == ["actors.svg"]
    assert {"actor-1.svg", "actor-2.svg"} <= contents(report.parent).keys()


def test_run_reports_on_its_own_years_only(credits_file):
    before = contents(ic.run(credits_file, k=1).parent)
    ic.Database().study(year=1957)
    assert contents(ic.run(credits_file, k=1).parent) == before
    assert "1957" in prose(ic.Database().report())


def test_a_year_with_an_empty_view_is_left_out_each_time(db):
    for _ in range(2):
        assert "There are 2 snapshots" in prose(db.report(years=[1950, 1953, 1955], window=1))


@pytest.mark.parametrize("studied", [False, True], ids=["alone", "after-studies"])
def test_its_commands_reproduce_it(tmp_path, studied):
    source = Path("-it's here.csv")
    source.write_text(samples.CREDITS, "utf-8")
    Path("some names.txt").write_text("NA\nAnton Brisk\nPim Lark\n")
    view = {"among": "some names.txt", "window": 20, "measure": "harmonic"}
    db = ic.ingest(source, "my.duckdb", genres="drama,comedy", columns={"actor": "Actor"})
    if studied:
        db.study(every=2, k=2, **view)
        db.study(years=[1952], k=3, method="bfscut", **view)
    first = db.report("first", actors="NA", about='It\'s "$5".', start=1950, every=2, k=3, **view)
    Path("my.duckdb").unlink()
    recipe = first.read_text("utf-8").partition("## To reproduce it")[2]
    for line in re.findall(r"^    (imdb-centrality .*)", recipe, re.MULTILINE):
        cli(*shlex.split(line)[1:])
    made, again = contents(first.parent), contents(tmp_path / "reports/latest")
    timed = {"snapshots.csv", "report.md"}  # The latter has the checksum of the former.
    assert {name for name in made if made[name] != again[name]} <= timed
    assert prose(first) == prose(tmp_path / "reports/latest/report.md")


def test_the_command_for_the_papers_method_works_as_printed(tmp_path):
    db, start = crowded(tmp_path / "c.csv", years=3), 2023
    assert "What the search costs" not in prose(db.report(year=2025))
    text = db.report(start=start, every=1, among="active").read_text("utf-8")
    [line] = re.findall(r"^    (imdb-centrality .* bfscut .*)", text, re.MULTILINE)
    cli(*shlex.split(line)[1:])
    text = prose(db.report(start=start, every=1, among="active"))
    assert "bfscut, k = 10:" in text
    assert "To measure bfscut" not in text


def test_uneven_years_get_a_command_for_an_even_series(db):
    text = db.report(years=[1950, 1952, 1961], among="active").read_text("utf-8")
    line = re.search(r"even series.\n\n    imdb-centrality (.*)", text)[1]
    assert line == "report --from 1950 --to 1961 --every 2 --among active"
    cli(*shlex.split(line))
    assert "unevenly" not in prose(Path("reports/latest/report.md"))


def test_it_stays_small_where_thousands_tie():
    pairs = pl.int_range(12_000, eager=True)
    ic.ingest(
        pl.DataFrame(
            {
                "actor_id": pairs,
                "actor": "A" + pairs.cast(str),
                "title": pairs // 2,
                "year": 2000 + pairs // 6_000,
            }
        )
    )
    report = ic.Database().report(years=[2000, 2001])
    assert "and 11,996 more were equally central" in prose(report)
    assert report.with_suffix(".html").stat().st_size < 100_000


def test_a_date_is_given_only_if_the_files_record_one(credits_file):
    assert "dated" not in prose(ic.run(credits_file))
    noon = datetime(2020, 2, 3, 12).timestamp()
    Path("c.csv.gz").write_bytes(gzip.compress(credits_file.read_bytes(), mtime=noon))
    assert "“c.csv.gz”, dated 2020-02-03" in prose(ic.run("c.csv.gz", replace=True))


def test_run_compares_with_another_database_and_checks_it_first(db):
    with pytest.raises(ic.CentralityError, match="no database at none"):
        ic.run(db="new.duckdb", against="none", base_url="http://127.0.0.1:1")
    report = ic.run(
        samples.sample_dump(Path("dump")), db="new.duckdb", against=Path("imdb.duckdb").absolute()
    )
    assert "First place has not changed." in prose(report)
    assert "--against imdb.duckdb --db new.duckdb" in prose(report)


def test_the_contents_lead_to_each_heading_in_both_forms(tmp_path):
    Path("c.csv").write_text("actor,title,year\nWho led,A,2000\nBo,A,2000\n")
    report = ic.ingest("c.csv").report(years=[2000], actors="Who led")
    links = re.findall(r"\]\(#(.*)\)", report.read_text("utf-8"))
    assert len(links) == rendered(report).count("<h2>")
    assert links[1:5] == ["who-led", "why-they-led", "the-centre-as-a-network", "who-led-1"]
    page = report.with_suffix(".html").read_text("utf-8")
    assert re.findall('<a href="#(.*?)"', page)[1:] == re.findall('<h2 id="(.*?)"', page) != []


@pytest.mark.parametrize("kind", ["file", "relative", "folder", "query", "dumps"])
@needs_posix("quoting")
def test_no_file_of_a_report_names_a_folder(tmp_path, kind):
    def saved(path, text):
        (file := tmp_path / "home-0" / path).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, "utf-8")
        return file

    # The note on the unreadable year quotes the table's path.
    table = saved("home-1/cast/home-2/all.csv", samples.CREDITS + "Bo,Lost,soon,Drama\n")
    source, reading = {
        "file": (table, {}),
        "relative": (table.relative_to(tmp_path), {}),
        "folder": (table.parents[1], {}),
        "query": (table, {"sql": f'from "all" /* {table} */'}),
        "dumps": (samples.sample_dump(table.with_name("dump")), {}),
    }[kind]
    films = saved("home-3/list.txt", "The Salt Road (1950)\nTea, Then Ruin (1955)\n")
    among = [saved(f"home-4/{name}", "NA\nAnton Brisk\n") for name in ("list.txt", "living")]
    db = ic.ingest(source, tmp_path / "home-0" / "home-5" / "my.duckdb", **reading)
    report = db.report(years=[1950, 1955], films=films, among=among, actors="NA")
    for name, content in contents(report.parent).items():
        assert not re.search(rf"home-\d|{re.escape(tmp_path.name)}", content.decode()), name
    assert "--films list.txt --among ./living,2-list.txt" in prose(report)
    assert ("first at all.csv, line 12" in prose(report)) == (kind not in ("query", "dumps"))


def test_a_source_that_was_named_by_a_dot_or_on_windows(db):
    origin = replace(
        origin_of(Store(Path("imdb.duckdb"))), notes=[r"See C:\Users\al\dump\name.basics.tsv.gz."]
    )
    shown = origin_without_folders(replace(origin, path=r"C:\Users\al\dump"))
    assert (shown.path, shown.notes) == ("dump", ["See name.basics.tsv.gz."])
    shown = origin_without_folders(replace(origin, path=".", notes=["It ends."]))
    assert (shown.path, shown.notes) == ("dump", ["It ends."])


def test_kevin_bacon_by_default_and_no_credit_line_for_invented_data(tmp_path):
    (tmp_path / "c.csv").write_text("actor,title,year\nKevin Bacon,An Invented Film,1990\n")
    db = ic.ingest("c.csv", invented=True)
    text = db.report().read_text("utf-8")
    assert "## Kevin Bacon" in text
    assert "The data is invented" in text
    assert CREDIT not in text


@pytest.mark.parametrize("name", ["1. X", "- X", "+ X", "# X", "> X", "al@example.org", "*X*"])
def test_a_name_opens_no_list_and_makes_no_link(tmp_path, name):
    pl.DataFrame({"actor": [name, "B"], "title": name, "year": 2000}).write_csv("c.csv")
    report = ic.ingest("c.csv").report(years=[2000], actors=name, about=name)
    assert f"\n{name} is in 1 film here" in prose(report)
    assert f"Without {name} (2000)" in prose(report)
    assert not re.search(r"<ol|<h1>X|<li>X", rendered(report))
    assert "al@example" not in rendered(report).split("<pre>")[0]


def test_namesakes_are_told_apart(tmp_path):
    Path("c.csv").write_text("actor_id,actor,title,year\np1,Al Ash,A,2000\np2,Al Ash,A,2000\n")
    assert "Al Ash (p1) and Al Ash (p2) were" in prose(ic.run("c.csv"))


@cached_files
def ingest_30_years():
    casts = worlds.side_by_side(worlds.crowd(300, 3 * 30, seed=6), [list(range(150))])
    years = [1996 + film // 3 % 30 for film in range(len(casts))]
    ic.ingest(worlds.as_credits(casts, "c.csv", years))


@pytest.mark.parametrize(("snapshots", "k"), [(1, 1), (1, 100), (30, 1), (30, 100)])
def test_any_number_of_snapshots_and_any_k_fit_a_page(snapshots, k):
    ingest_30_years()
    report = ic.Database().report(start=2026 - snapshots, every=1, k=k)
    headers = re.findall(r"^\| Place.*", report.read_text("utf-8"), re.MULTILINE)
    assert all(header.count("|") <= 6 for header in headers)
    years = {year for header in headers for year in re.findall(r"\d+", header)}
    assert len(years) == (0 if (snapshots, k) == (1, 1) else snapshots)
    assert all(texts(svg) for svg in report.parent.glob("*.svg"))


@pytest.mark.parametrize("seed", range(4))
def test_any_small_world_and_view_can_be_told(tmp_path, seed):
    """With islands, ties, loners and gaps, as these are where sentences and scales run out."""
    rng = random.Random(seed)
    casts = worlds.crowd(rng.choice([2, 12, 60]), rng.choice([2, 9, 30]), seed, 1 + seed % 3)
    made = [rng.choice([2000, 2001, 2005, 2012]) for _ in casts]
    db = ic.ingest(worlds.as_credits(casts, tmp_path / "c.csv", made))
    for view in ({}, {"window": 2, "measure": "harmonic"}, {"among": "active"}):
        years = sorted({*made, *rng.sample(range(min(made), 2021), 2)})
        report = db.report(years=years, k=rng.choice([1, 3, 200]), actors=str(casts[0][0]), **view)
        assert "Who led" in prose(report)
        assert not re.search(r"\b(nan|inf|None)\b", prose(report))
        assert all(texts(svg) for svg in report.parent.glob("*.svg"))
