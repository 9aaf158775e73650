import pytest

import imdb_centrality as ic
from imdb_centrality.search import place
from tests import samples, worlds
from tests.helpers import Notes, cli
from tests.samples import credit, person, title

FILMS = {
    "nm0000001": ("Søren Ødegård-Straße", 1),
    "nm0000002": ("Dean Marlo", 6),
    "nm0000003": ("Dean Marlo", 2),
    "nm0000004": ("Marlo Dean", 9),
    "nm0000005": ("Ivy Twin", 5),
    "nm0000006": ("Ivy Twin", 2),
    "nm0000007": ("Renée O’Vale", 1),
    "nm12345678": ("林 小雨", 1),
}


@pytest.fixture(scope="module")
def namesakes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("namesakes")
    titles = [title(f"tt{film}", f"Film {film}", 1950 + film) for film in range(9)]
    credits = [credit(f"tt{film}", id) for id, (_, films) in FILMS.items() for film in range(films)]
    people = [person(id, name) for id, (name, _) in FILMS.items()]
    ic.ingest(samples.write_dump(folder, titles, credits, people), folder / "x.duckdb")
    return folder / "x.duckdb"


@pytest.mark.parametrize(
    ("who", "id"),
    [
        ("nm0000003", "nm0000003"),
        (" NM0000003 ", "nm0000003"),
        ("https://m.imdb.com/de/name/nm12345678/?ref_=x", "nm12345678"),
        ("soren odegard strasse", "nm0000001"),
        ("ØDEGÅRD-STRASSE, SØREN", "nm0000001"),
        ("renee o'vale", "nm0000007"),
        ("OVale Rene\u0301e", "nm0000007"),
        ("Marlo Dean", "nm0000004"),
        ("Dean, Marlo", "nm0000004"),
        ("Marlo, Dean", "nm0000002"),
        ("林 小雨", "nm12345678"),
    ],
)
def test_names_as_people_type_them(namesakes, who, id):
    assert ic.Database(namesakes).distances(who, at=0)["id"].to_list() == [id]


def test_namesakes(namesakes):
    db = ic.Database(namesakes, progress=(notes := Notes()))
    db.distances("dean marlo")
    assert "Taking nm0000002" in notes.text
    assert "Others of that name: nm0000003" in notes.text
    with pytest.raises(
        ic.CentralityError, match=r"2 people.*\n.*nm0000005.*1950-1954; Film 0.*\n.*nm0000006"
    ):
        db.distances("Ivy Twin")


@pytest.mark.parametrize(
    ("who", "advice"),
    [
        ("Ivy Twinn", "Ivy Twin"),
        ("odegard", "Søren"),
        ("'; drop table people; --", "search"),
        ("", "search"),
        ("%", "search"),
    ],
)
def test_an_unknown_name_gets_near_matches(namesakes, who, advice):
    with pytest.raises(ic.CentralityError, match=f"(?s)Nobody.*{advice}"):
        ic.Database(namesakes).actor(who)


def test_search(namesakes):
    db = ic.Database(namesakes)
    assert db.search("dean marlo")["id"].to_list() == ["nm0000002", "nm0000003", "nm0000004"]
    assert db.search("marl", limit=1).select("name", "films").rows() == [("Marlo Dean", 9)]
    for misspelt in ("Renee Ovael", "Ovael Renee", "ovalle"):
        assert db.search(misspelt).rows() == [
            ("nm0000007", "Renée O’Vale", 1, 1950, 1950, "Film 0 (1950)")
        ]
    assert db.search("qqqq").is_empty()


def test_an_actor_through_the_years(db):
    columns = "year", "rank", "films", "actors", "percentile", "best"
    assert db.actor("NA").select(columns).rows() == [
        (1955, 4, 1, 4, 25.0, False),
        (1960, 4, 1, 4, 25.0, False),
        (1961, 2, 2, 6, pytest.approx(500 / 6), True),
    ]
    db.top(1955)
    assert db.actor("NA")["year"].to_list() == [1955]
    assert db.actor("NA", years=[1950]).is_empty()


def test_an_estimate_is_marked_in_every_format_until_it_is_computed(tmp_path, monkeypatch):
    for name, value in [("ALWAYS_EXACT_NODES", 100), ("ALWAYS_EXACT_RANK", 5), ("SAMPLE", 80)]:
        monkeypatch.setattr(place, name, value)
    db = ic.ingest(worlds.as_credits(worlds.chain(200), tmp_path / "chain.csv"))
    [estimate] = db.actor("30").to_dicts()
    assert not estimate["rank_exact"]
    assert estimate["rank_low"] < 140 < estimate["rank_high"]
    marks = {
        "table": "estimate: ",
        "json": '"rank_exact": false',
        "csv": ",false,",
        "markdown": "| no |",
    }
    for format, mark in marks.items():
        out, notes = cli("actor", "30", "--format", format)
        assert mark in out
        assert "95% interval" in notes
    db.top(k=1)
    assert "≈" in db.report(actors="30").read_text("utf-8")
    for exact in (True, False):
        row = db.actor("30", exact=exact).select("rank", "rank_exact", "rank_low", "rank_high")
        assert row.rows() == [(140, True, 140, 140)]


def test_distances(db):
    assert db.distances("Zoë Quill").rows() == [(0, 1), (1, 2), (2, 1), (3, 1), (None, 1)]
    assert db.distances("Zoë Quill", year=1950).rows() == [(0, 1), (1, 2)]
    assert db.distances("Pim Lark").rows() == [(0, 1), (None, 5)]
    assert db.distances("Zoë Quill", at=1)["name"].to_list() == ["Anton Brisk", "Marsh, Odile"]
    with pytest.raises(ic.CentralityError, match="no film by 1950: the first is from 1955"):
        db.distances("NA", year=1950)


def test_path(db):
    assert db.path("Zoë Quill", "NA").rows() == [
        (
            1,
            "nm0000006",
            "Zoë Quill",
            "tt0000001",
            "The Salt Road",
            1950,
            "nm0000001",
            "Anton Brisk",
        ),
        (2, "nm0000001", "Anton Brisk", "tt0000002", "Tea, Then Ruin", 1955, "nm0000003", "NA"),
    ]
    db = ic.Database(progress=(notes := Notes()))
    assert db.path("NA", "Pim Lark").is_empty()
    assert db.path("NA", "nm0000003").is_empty()
    assert "No chain of films links NA and Pim Lark by 1961" in notes.text
    assert "same person" in notes.text
