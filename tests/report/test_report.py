import re
import shlex
from xml.etree import ElementTree

import polars as pl
import pytest

import imdb_centrality as ic
from imdb_centrality.report.findings import longest_reigns, moves, regulars, reigns
from imdb_centrality.report.method import CREDIT
from imdb_centrality.report.study import Entry
from imdb_centrality.report.words import ordinal
from tests import worlds
from tests.helpers import cli


def boards(*years):
    """Each year is a string of one-letter actors, with a space between places."""
    return {
        2000 + year: [
            Entry(1 + len("".join(text.split()[:place])), actor, actor, 0.5, 2.0)
            for place, tied in enumerate(text.split())
            for actor in tied
        ]
        for year, text in enumerate(years)
    }


def spelled(found):
    return [("".join(entry.id for entry in reign.leaders), reign.years) for reign in found]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def texts(svg):
    return [node.text for node in ElementTree.parse(svg).iterfind(".//{*}text")]


def test_findings():
    study = boards("a b c", "ab c", "b c a", "d b c")
    assert spelled(reigns(study)) == [("a", [2000]), ("ab", [2001]), ("b", [2002]), ("d", [2003])]
    assert spelled(longest_reigns(study)) == [("a", [2000, 2001]), ("b", [2001, 2002])]
    changes = sorted(moves(study, 3), key=lambda move: move.gain)
    assert (changes[0].entry.id, *changes[0][1:]) == ("a", (2001, 2002), 1, 3, -2)
    assert (changes[-1].entry.id, *changes[-1][1:]) == ("d", (2002, 2003), None, 1, 3)
    assert ([entry.id for entry in regulars(study)[0]], regulars(study)[1]) == (["b", "c"], 4)


def test_ordinals():
    found = " ".join(map(ordinal, [1, 2, 3, 11, 12, 21, 113, 8427]))
    assert found == "1st 2nd 3rd 11th 12th 21st 113th 8,427th"


def test_what_a_report_says(db, tmp_path):
    db.study(years=[1950, 1955, 1961], k=3)
    report = db.report(actors=["NA"], about="A *small* world.")
    text, brisk = report.read_text("utf-8"), "[Anton Brisk](https://www.imdb.com/name/nm0000001/)"
    for sentence in [
        f"In 1961, **{brisk}** stood at the centre of 6 actors, on average 1.25 steps",
        f"3 snapshots in a row, by {brisk} from 1950 to 1961",
        "from outside the top 3 in 1955 to 2nd in 1961",
        "ranked best in 1961: 2nd of 6 actors",
        r"> A \*small\* world.",
        "| batched, k = 3 | power |",
        "Short casts",
        CREDIT,
    ]:
        assert sentence in text
    linked = set(re.findall(r"\]\(([\w.-]+)\)", text))
    assert linked == contents(report.parent).keys() - {"report.md"}
    assert "Anton Brisk" in texts(report.parent / "ranks.svg")
    assert {"batched, k = 3", "the paper's BFSCut, k = 10 (quoted)"} <= {
        *texts(report.parent / "cost.svg")
    }
    assert pl.read_csv(report.parent / "rankings.csv").equals(
        db.study(years=[1950, 1955, 1961], k=3, ties=True)
    )

    assert contents(db.report("again", actors=["NA"], about="A *small* world.").parent) == contents(
        report.parent
    )
    (report.parent / "mine.txt").touch()
    db.report()
    assert contents(report.parent).keys() - linked == {"report.md", "mine.txt"}
    assert not (report.parent / "actor-1.svg").exists()


def test_its_commands_reproduce_it(credits_file, tmp_path):
    db = ic.ingest(credits_file, "first.duckdb", genres="drama,comedy", columns={"actor": "Actor"})
    db.study(every=2, k=2)
    first = db.report("first", actors="NA")
    for line in re.findall(r"^    imdb-centrality (.*)", first.read_text("utf-8"), re.MULTILINE):
        cli(*shlex.split(line))
    for name in ("rankings.csv", "actors.csv", "ranks.svg"):
        assert contents(tmp_path / "reports/latest")[name] == contents(first.parent)[name]


def test_kevin_bacon_by_default_and_no_credit_line_for_invented_data(tmp_path):
    (tmp_path / "c.csv").write_text("actor,title,year\nKevin Bacon,An Invented Film,1990\n")
    db = ic.ingest("c.csv", invented=True)
    with pytest.raises(ic.CentralityError, match=r"no rankings.*study"):
        db.report()
    db.study()
    text = db.report().read_text("utf-8")
    assert "## Kevin Bacon" in text
    assert "The data is invented" in text
    assert CREDIT not in text


@pytest.mark.parametrize(("snapshots", "k"), [(1, 1), (1, 100), (86, 1), (86, 100)])
def test_any_number_of_snapshots_and_any_k_fit_a_page(tmp_path, snapshots, k):
    casts = worlds.side_by_side(worlds.crowd(300, 3 * 86, seed=6), [list(range(150))])
    years = [1940 + film // 3 % 86 for film in range(len(casts))]
    db = ic.ingest(worlds.as_credits(casts, tmp_path / "c.csv", years))
    db.study(start=2026 - snapshots, every=1, k=k)
    report = db.report()
    headers = [
        line for line in report.read_text("utf-8").splitlines() if line.startswith("| Place")
    ]
    assert max(header.count("|") for header in headers) <= 6
    assert len({year for header in headers for year in re.findall(r"\d+", header)}) == snapshots
    assert all(texts(svg) for svg in report.parent.glob("*.svg"))
